//! `fit` of many shapes, and `export` of a report.

use std::path::Path;

use indicatif::ProgressBar;

use super::arguments::{ExportArguments, FitArguments, InputArguments, Work, settings_of};
use super::{Ending, console, models};
use crate::batch::{Batch, Export};
use crate::error::{Error, Result};
use crate::experiment::keys;
use crate::export::OutlineFormat;
use crate::files::extension_of;
use crate::method::Registry;
use crate::pipeline::{Objects, Written};
use crate::report::{summary_line, warnings_about};
use crate::run::Event;

pub(super) fn fit(arguments: FitArguments, registry: &Registry) -> Result<Ending> {
    let reading = arguments.reading.settings()?;
    let keys = registry.get(&arguments.method)?.keys();
    let typed = arguments.keys.typed_for(&arguments.method, registry)?;
    let settings = settings_of(&typed, &keys).map_err(|error| error.at(&arguments.method))?;
    if makes_one_model(&arguments)? {
        let input = InputArguments {
            input: arguments.inputs[0].clone(),
            shape: arguments.shape.clone(),
            reading: arguments.reading.clone(),
        };
        return models::fit(&arguments, &input, &settings, registry);
    }
    let output = required(arguments.output.as_deref())?;
    write(&arguments.work, "shapes", &|observe| {
        Batch {
            inputs: &arguments.inputs,
            output,
            format: arguments.to,
            replace: arguments.work.force.replace(),
            method: &arguments.method,
            settings: settings.clone(),
            reading: reading.clone(),
            classes: arguments.classes.settings()?,
            shape: arguments.shape.as_deref(),
            registry,
            observe,
        }
        .run()
    })
}

/// Whether one shape of one file goes to a model file, or to standard output.
fn makes_one_model(arguments: &FitArguments) -> Result<bool> {
    let [input] = &arguments.inputs[..] else {
        return Ok(false);
    };
    let is_glob = !input.exists() && input.to_string_lossy().contains(['*', '?', '[']);
    if input.is_dir() || is_glob {
        return Ok(false);
    }
    let Some(output) = &arguments.output else {
        return Ok(matches!(arguments.to, None | Some(OutlineFormat::Json)));
    };
    match extension_of(output).as_str() {
        _ if arguments.to.is_some() => Ok(false),
        "bez" | "ch" => Ok(true),
        // A pipe can be read only once.
        "json" | "ftr" if arguments.shape.is_some() || !input.is_file() => Ok(true),
        "json" | "ftr" => {
            let options = keys::read_options(&arguments.reading.settings()?)?;
            Ok(Objects::count(input, &options) == 1)
        }
        _ => Ok(false),
    }
}

pub(super) fn export(arguments: &ExportArguments) -> Result<Ending> {
    let mut wanted = arguments.keys.typed()?;
    let names = [
        ("dataset", &arguments.dataset),
        ("label", &arguments.label),
        ("method", &arguments.method),
    ];
    let named = |(key, name): (&str, &Option<String>)| Some((key.to_owned(), name.clone()?));
    wanted.splice(..0, names.into_iter().filter_map(named));
    let asks_for_a_setting = wanted.iter().any(|(key, _)| key != "u") || arguments.to.is_some();
    if !arguments.input.is_dir() && (arguments.input.exists() || !asks_for_a_setting) {
        return export_model(arguments, &wanted);
    }
    if arguments.partial || arguments.probabilities.is_some() {
        return Err(Error::invalid(
            "--partial and --probabilities are for a model file, and this is a report",
        ));
    }
    let output = required(arguments.output.as_deref())?;
    write(&arguments.work, "files", &|observe| {
        Export {
            report: &arguments.input,
            wanted: &wanted,
            output,
            format: arguments.to,
            replace: arguments.work.force.replace(),
            observe,
        }
        .run()
    })
}

fn export_model(arguments: &ExportArguments, wanted: &[(String, String)]) -> Result<Ending> {
    let keys = wanted.iter().map(|(key, _)| key.as_str());
    let mut stray = keys
        .filter(|&key| key != "u")
        .chain(arguments.to.map(|_| "to"));
    if let Some(key) = stray.next() {
        return Err(Error::invalid(format!(
            "{}: --{} is for a report's folder, and this is a file",
            arguments.input.display(),
            key.replace('_', "-")
        )));
    }
    models::export(arguments, wanted.last().map(|(_, u)| u.as_str()))
}

fn required(output: Option<&Path>) -> Result<&Path> {
    output.ok_or_else(|| Error::invalid("name the file or the folder to write with -o"))
}

type Job<'a> = dyn Fn(&(dyn Fn(Event) + Sync)) -> Result<Written> + Sync + 'a;

/// Does the job with a bar that counts `things`, and says what came of it.
fn write(work: &Work, things: &str, job: &Job<'_>) -> Result<Ending> {
    let bar: ProgressBar = work.progress_bar(things, None);
    let observe = |event: Event| match event {
        Event::Planned(count) => bar.inc_length(count as u64),
        Event::Computed(count) | Event::Reused(count) => bar.inc(count as u64),
        _ => {}
    };
    let written = work.install(|| job(&observe));
    bar.finish_and_clear();
    let written = written?;
    console::list("warning", &warnings_about(&written));
    // No report holds the rest of a list that is cut short.
    for failure in &written.failures {
        console::say(format_args!("failed: {failure}"));
    }
    work.say(summary_line(&written));
    Ok(match written.failures.len() {
        0 => Ending::AllDone,
        _ => Ending::SomeFailed,
    })
}
