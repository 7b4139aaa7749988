//! The kinds `python` and `command`: a pool of workers, and the protocol that they speak.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;
use serde_json::{Map, Value as Json, json};

use super::tuning::{Response, TunedParameter};
use super::worker::{Worker, tail};
use super::{PYTHON, Program, answer, modules};
use crate::contour::meets_tolerance;
use crate::error::{Cause, Error, Result};
use crate::fit::{Effort, Shape};
use crate::geometry::Point;
use crate::interrupt;
use crate::method::kind::Nature;
use crate::method::{Domain, Method, OPTION, Parameter, Settings, Value};
use crate::model::{Calls, Model};

const PROTOCOL_VERSION: u64 = 1;
/// MATLAB and large imports take their time.
const STARTING_TIME: Duration = Duration::from_secs(120);
const DEFAULT_TIMEOUT: i32 = 300;
const DEFAULT_TRIES: usize = 48;

pub(crate) struct Running {
    kind: &'static str,
    /// The workers that no thread is using.
    idle: Mutex<HashMap<(Program, PathBuf), Vec<Ready>>>,
}

/// A worker that has answered the greeting.
struct Ready {
    worker: Worker,
    asked: u64,
    /// The settings that it takes, if it said.
    takes: Option<Vec<String>>,
    /// Reading decimals would take a quick method longer than its own work.
    wants_base64: bool,
}

#[derive(Serialize)]
struct FitMessage<'a> {
    id: u64,
    shape: &'a str,
    closed: bool,
    seconds: f64,
    settings: &'a Map<String, Json>,
    points: EncodedPoints<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum EncodedPoints<'a> {
    Pairs(&'a [Point]),
    Base64(String),
}

/// A whole number goes as one, so that Python can count with it.
fn json_of(value: &Value) -> Json {
    let number = |&number: &f64| {
        if number.fract() == 0.0 && number.abs() < 1e15 {
            json!(number as i64)
        } else {
            json!(number)
        }
    };
    match value {
        Value::Number(one) => number(one),
        Value::Numbers(all) => all.iter().map(number).collect(),
        other => json!(other),
    }
}

/// The target, and the options under their own names.
fn settings_to_send(settings: &Settings) -> Map<String, Json> {
    let name = |key: &str| {
        key.strip_prefix(OPTION)
            .or(["tolerance", "budget"]
                .into_iter()
                .find(|&target| target == key))
            .map(str::to_owned)
    };
    settings
        .0
        .iter()
        .filter_map(|(key, value)| Some((name(key)?, json_of(value))))
        .collect()
}

impl Ready {
    fn start(program: &Program, folder: &Path) -> Result<Self> {
        let key = if program.function.is_some() {
            "interpreter"
        } else {
            "command"
        };
        let mut worker = Worker::start(program, folder).map_err(|error| {
            Cause::Crashed.because(format!(
                "{} cannot be started: {error}; install it, or give its path in `{key}`",
                program.words[0]
            ))
        })?;
        let greeting = json!({ "protocol": "fractour-method", "version": PROTOCOL_VERSION });
        let reply = answer::parse(&worker.ask(greeting.to_string().into(), STARTING_TIME)?)?;
        if let Some(error) = reply["error"].as_str() {
            let remedy = match error
                .split("No module named '")
                .nth(1)
                .and_then(|rest| rest.split(['\'', '.']).next())
            {
                Some(module) => format!(
                    "; install the package that has `{module}` with `{} -m pip install`, or name \
                     another Python in `interpreter`",
                    program.words[0]
                ),
                None => String::new(),
            };
            return Err(Cause::MethodError.because(format!(
                "the method cannot be loaded: {}{remedy}",
                tail(error)
            )));
        } else if reply["version"] != PROTOCOL_VERSION {
            return Err(Cause::BadAnswer.because(format!(
                "the method must answer the first line with {{\"version\": {PROTOCOL_VERSION}}}, \
                 which is the protocol that this fractour speaks"
            )));
        }
        modules::note(&(program.clone(), folder.to_owned()), &reply);
        Ok(Self {
            worker,
            asked: 0,
            wants_base64: reply["points"] == "base64",
            takes: serde_json::from_value(reply["settings"].clone()).unwrap_or_default(),
        })
    }

    /// Starting is no part of a fit, so it counts toward neither its `timeout` nor its time.
    fn start_untimed((program, folder): &(Program, PathBuf)) -> Result<Self> {
        interrupt::untimed(|| Effort::of(|| Self::start(program, folder)).0)
    }

    fn ask(&mut self, shape: &Shape, settings: &Map<String, Json>) -> Result<Json> {
        self.asked += 1;
        self.worker.forget_errors();
        let patience =
            interrupt::time_left().unwrap_or(Duration::from_secs(DEFAULT_TIMEOUT as u64));
        let bytes = || {
            shape
                .points()
                .iter()
                .flat_map(|point| [point.x, point.y])
                .flat_map(f64::to_le_bytes)
                .collect::<Vec<u8>>()
        };
        let points = if self.wants_base64 {
            EncodedPoints::Base64(BASE64_STANDARD.encode(bytes()))
        } else {
            EncodedPoints::Pairs(shape.points())
        };
        let request = FitMessage {
            id: self.asked,
            shape: &shape.origin.name,
            closed: shape.is_closed(),
            seconds: patience.as_secs_f64(),
            settings,
            points,
        };
        let line = serde_json::to_vec(&request).map_err(Error::unreadable)?;
        let reply = answer::parse(&self.worker.ask(line, patience)?)?;
        if reply["id"].as_f64() != Some(self.asked as f64) {
            return Err(
                Cause::BadAnswer.because("the method's answer lacks the `id` of its request")
            );
        }
        Ok(reply)
    }
}

impl Running {
    pub fn new(kind: &'static str) -> Self {
        Self {
            kind,
            idle: Mutex::default(),
        }
    }

    pub fn nature(settings: &Settings) -> Nature {
        match settings.get("tune") {
            Some(_) => Nature::TunedProgram,
            None => Nature::Program,
        }
    }

    fn idle(&self) -> MutexGuard<'_, HashMap<(Program, PathBuf), Vec<Ready>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn key(&self, settings: &Settings, folder: &Path) -> Result<(Program, PathBuf)> {
        let program = Program::of(self.kind, settings)?
            .ok_or_else(|| Error::invalid("this method runs no program"))?;
        Ok((program, folder.to_owned()))
    }

    fn take(&self, key: &(Program, PathBuf)) -> Result<Ready> {
        let idle = self.idle().get_mut(key).and_then(Vec::pop);
        idle.map_or_else(|| Ready::start_untimed(key), Ok)
    }

    /// Starts a worker, so that what is missing shows before any work.
    pub fn prepare(&self, settings: &Settings, folder: &Path) -> Result<()> {
        let key = self.key(settings, folder)?;
        if !self.idle().contains_key(&key) {
            modules::forget(&key);
        }
        let ready = self.take(&key)?;
        let mut options = settings
            .0
            .keys()
            .filter_map(|key| key.strip_prefix(OPTION))
            .chain(settings.text("tune"));
        if let Some(takes) = &ready.takes
            && let Some(option) = options.find(|&option| !takes.iter().any(|taken| taken == option))
        {
            return Err(Error::invalid(format!(
                "the method takes no option `{option}`; after the points and `closed`, it takes: \
                 {}",
                if takes.is_empty() {
                    "nothing".to_owned()
                } else {
                    takes.join(", ")
                }
            )));
        }
        self.idle().entry(key).or_default().push(ready);
        Ok(())
    }

    pub fn dismiss(&self) {
        self.idle().clear();
    }

    fn call(
        &self,
        key: &(Program, PathBuf),
        shape: &Shape,
        settings: &Map<String, Json>,
    ) -> Result<Model> {
        let mut ready = self.take(key)?;
        let reply = match ready.ask(shape, settings) {
            // What an earlier fit left behind must not fail this one.
            Err(error)
                if ready.asked > 1 && matches!(error.cause, Cause::Crashed | Cause::BadAnswer) =>
            {
                ready = Ready::start_untimed(key)?;
                ready.ask(shape, settings)
            }
            reply => reply,
        }?;
        modules::note(key, &reply);
        self.idle().entry(key.clone()).or_default().push(ready);
        answer::model_of(&reply, shape.is_closed())
    }
}

/// How a model stands to the settings' target.
fn respond(shape: &Shape, settings: &Settings, model: &Model) -> Response {
    let tolerance = settings.number("tolerance");
    let error = model.limit_distance(shape.index(), tolerance);
    let is_crossed = settings.flag("keep_simple") && shape.is_crossed_by(model, error);
    let bits = model.reported.and_then(|reported| reported.bits);
    let costs = [
        ("max_numbers", Some(model.numbers())),
        ("max_bits", bits),
        ("budget", Some(model.segment_count())),
    ];
    let load = costs
        .into_iter()
        .find_map(|(key, cost)| Some(cost? as f64 / settings.number(key)?));
    let Response { load, score } = match tolerance {
        Some(tolerance) => Response {
            load: meets_tolerance(error, tolerance, shape.index().bounds()).unwrap_or(error)
                / tolerance,
            score: bits.unwrap_or(model.numbers()) as f64,
        },
        None => Response {
            load: load.unwrap_or(0.0),
            score: if settings.asks_for_least_ise() {
                shape.ise_of(model)
            } else {
                error
            },
        },
    };
    Response {
        load: if is_crossed { load.max(1.01) } else { load },
        score,
    }
}

fn tuned_parameter<'a>(settings: &Settings, name: &'a str) -> TunedParameter<'a> {
    let range = [
        settings.number("tune_min").unwrap_or(0.0),
        settings.number("tune_max").unwrap_or(f64::INFINITY),
    ];
    TunedParameter {
        first: settings
            .number(&format!("{OPTION}{name}"))
            .filter(|&value| value > 0.0)
            .unwrap_or(1.0)
            .clamp(range[0], range[1]),
        name,
        is_thorough: settings.get("tune_tries").is_some(),
        range,
        is_whole: settings.flag("tune_whole"),
        most_tries: settings.count("tune_tries").unwrap_or(DEFAULT_TRIES),
    }
}

impl Method for Running {
    fn kind(&self) -> &str {
        self.kind
    }

    fn parameters(&self) -> Vec<Parameter> {
        let text =
            |name: &'static str, help: &'static str| Parameter::new(name, Domain::Text, help);
        let mut parameters = Parameter::outside();
        if self.kind == PYTHON {
            parameters.push(text(
                "function",
                "The Python function, as file.py:name or module:name",
            ));
            parameters.push(text(
                "interpreter",
                "The Python to run it with (default: python3)",
            ));
        } else {
            parameters.push(text(
                "command",
                "The program and its arguments, split into words with no shell",
            ));
        }
        parameters.extend([
            text(
                "tune",
                "The option to search for the best fit that meets the target",
            ),
            Parameter::positive("tune_min", "The least value to try"),
            Parameter::positive("tune_max", "The largest value to try"),
            Parameter::flag("tune_whole", "Whether to try whole numbers alone"),
            Parameter::integer(
                "tune_tries",
                2..=10_000,
                "The most values to try (default: 48)",
            ),
            Parameter::timeout().or(DEFAULT_TIMEOUT),
        ]);
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        Program::of(self.kind, settings)?;
        if let Some(key) = ["tolerance", "budget"].into_iter().find(|key| {
            settings.get(&format!("{OPTION}{key}")).is_some()
                && settings.get(key).is_some()
                && settings.text("tune") != Some(key)
        }) {
            return Err(Error::invalid(format!(
                "`options` has {key}, which the target of that name would overwrite; rename the \
                 option"
            )));
        }
        let stray = settings.0.keys().find(|key| key.starts_with("tune_"));
        match (settings.text("tune"), stray) {
            (None, Some(key)) => Err(Error::invalid(format!(
                "`{key}` needs `tune`, which names the option to search"
            ))),
            (Some(_), _) if settings.target().is_err() => Err(Error::invalid(
                "`tune` needs a target, such as a `tolerance` or `max_numbers`",
            )),
            _ if settings
                .number("tune_max")
                .is_some_and(|most| Some(most) < settings.number("tune_min")) =>
            {
                Err(Error::invalid("`tune_min` is above `tune_max`"))
            }
            _ => Ok(()),
        }
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (key, mut sent) = (
            self.key(settings, &shape.origin.folder)?,
            settings_to_send(settings),
        );
        let Some(name) = settings.text("tune") else {
            return self.call(&key, shape, &sent);
        };
        let mut count = 0;
        let ((model, time), mut tuned) = tuned_parameter(settings, name).tune(&mut |value| {
            count += 1;
            sent.insert(name.to_owned(), json_of(&Value::Number(value)));
            let (model, effort) = Effort::of(|| self.call(&key, shape, &sent));
            effort.charge();
            let model = model?;
            Ok((respond(shape, settings, &model), (model, effort.total())))
        })?;
        tuned.calls = Some(Calls {
            count,
            seconds: time.as_secs_f32(),
        });
        Ok(Model {
            tuned: Some(tuned),
            ..model
        })
    }
}
