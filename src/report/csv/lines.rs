//! CSV lines, and the columns that say what a row asked for.

use std::io::Write;

use crate::analysis::view::View;
use crate::escape::spreadsheet_text;
use crate::experiment::{Axis, Perturbation, Plan};
use crate::geometry::Number;
use crate::method::{OPTION, Settings, Value};
use crate::metric::Metric;
use crate::run::Drift;

const METHOD_COLUMNS: [&str; 6] = ["tolerance", "budget", "segmentation", "dx", "dy", "levels"];
const RENDER_COLUMNS: [&str; 3] = ["algorithm", "start", "iterations"];
pub(super) const WHICH_COLUMNS: [&str; 6] = ["id", "dataset", "shape", "class", "method", "label"];
pub(super) const GOT_COLUMNS: [&str; 5] =
    ["status", "segments", "numbers", "points", "fit_hausdorff"];

fn is_of_perturbations(column: &str) -> bool {
    Axis::ALL.map(Axis::name).contains(&column)
        || ["draw", "draws"].contains(&column)
        || Drift::COLUMNS.contains(&column)
}

/// CSV lines in memory, in which text cannot start a formula.
pub(super) struct Lines {
    writer: csv::Writer<Vec<u8>>,
    cell: Vec<u8>,
}

// Writing to memory cannot fail.
impl Lines {
    pub fn new() -> Self {
        Self {
            writer: csv::WriterBuilder::new()
                .flexible(true)
                .from_writer(Vec::new()),
            cell: Vec::new(),
        }
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        _ = self.writer.write_field(spreadsheet_text(text).as_bytes());
        self
    }

    pub fn texts(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        texts
            .into_iter()
            .fold(self, |lines, text| lines.text(text.as_ref()))
    }

    /// An empty cell where there is no finite number.
    pub fn number(&mut self, number: impl Into<Option<f64>>) -> &mut Self {
        self.cell.clear();
        if let Some(number) = number.into().filter(|number| number.is_finite()) {
            _ = write!(self.cell, "{}", Number(number));
        }
        _ = self.writer.write_field(&self.cell);
        self
    }

    pub fn numbers(
        &mut self,
        numbers: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> &mut Self {
        numbers
            .into_iter()
            .fold(self, |lines, number| lines.number(number))
    }

    fn value(&mut self, value: Option<&Value>) -> &mut Self {
        match value {
            Some(Value::Number(number)) => self.number(*number),
            Some(Value::Text(text)) => self.text(text),
            other => self.text(&other.map_or(String::new(), Value::to_string)),
        }
    }

    /// The headings of what a row asked for. `repeat` stands before the further keys, if it is
    /// wanted.
    pub fn asked_headings(&mut self, plan: &Plan, repeat: &str) -> &mut Self {
        let is_taken = |key: &str| {
            WHICH_COLUMNS.contains(&key)
                || GOT_COLUMNS.contains(&key)
                || [
                    "repeat",
                    "message",
                    "crossings",
                    "bits",
                    "self_reported",
                    "tuned",
                    "failed_tries",
                    "proven_least",
                    "fit_numbers",
                ]
                .contains(&key)
                || plan.is_perturbed() && is_of_perturbations(key)
                || Metric::ALL.iter().any(|metric| metric.name() == key)
        };
        let further = plan.further_columns.iter().map(|key| {
            let is_key = |name: &str| {
                METHOD_COLUMNS.contains(&name)
                    || RENDER_COLUMNS.contains(&name)
                    || plan.further_columns.iter().any(|other| other == name)
            };
            match key.strip_prefix(OPTION) {
                Some(name) if !is_taken(name) && !is_key(name) => name.to_owned(),
                _ if is_taken(key) => format!("asked_{key}"),
                _ => key.clone(),
            }
        });
        self.texts(METHOD_COLUMNS)
            .texts(RENDER_COLUMNS)
            .text(repeat)
            .texts(further)
    }

    pub fn asked(
        &mut self,
        plan: &Plan,
        method: &Settings,
        render: &Settings,
        repeat: Option<f64>,
    ) -> &mut Self {
        METHOD_COLUMNS
            .iter()
            .for_each(|key| _ = self.value(method.get(key)));
        RENDER_COLUMNS
            .iter()
            .for_each(|key| _ = self.value(render.get(key)));
        self.number(repeat);
        plan.further_columns.iter().fold(self, |lines, key| {
            lines.value(method.get(key).or(render.get(key)))
        })
    }

    /// Only an experiment with perturbations has their columns. `last` is `draw` or `draws`.
    pub fn form_headings(&mut self, plan: &Plan, last: &str) -> &mut Self {
        if plan.is_perturbed() {
            self.texts(Axis::ALL.map(Axis::name)).text(last);
        }
        self
    }

    /// The cells under [`Self::form_headings`]. `last` gives the last of them, where there is noise.
    pub fn form(&mut self, view: &View<'_>, last: fn(Perturbation) -> usize) -> &mut Self {
        if view.plan.is_perturbed() {
            let form = view.dataset.perturbation.unwrap_or_default();
            self.numbers(Axis::ALL.map(|axis| form.given(axis)))
                .number(form.noise.map(|_| last(form) as f64));
        }
        self
    }

    pub fn end(&mut self) {
        _ = self.writer.write_record(None::<&[u8]>);
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.writer.into_inner().unwrap_or_default()
    }
}
