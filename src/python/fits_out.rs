//! `fit` of many shapes, and `export` of a report.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::settings_of;
use super::work::interruptibly;
use crate::batch::{Batch, Export};
use crate::error::{Error, Result};
use crate::experiment::keys;
use crate::export::OutlineFormat;
use crate::files::Replace;
use crate::method::{Parameter, Registry, Settings, suggestion};
use crate::pipeline::Written;
use crate::report::warnings_about;
use crate::threads::on_threads;

/// The output's path, the name of its format, the count of threads, and `force`.
type Target = (PathBuf, Option<String>, u16, bool);
/// The shapes that were written, their numbers, the warnings and the failures.
type Outcome = (usize, usize, Vec<String>, Vec<String>);

fn format_of(name: Option<String>) -> Result<Option<OutlineFormat>> {
    let known = |name: String| {
        let hint = suggestion(
            &name,
            OutlineFormat::ALL.into_iter().map(OutlineFormat::name),
        );
        OutlineFormat::named(&name)
            .ok_or(Error::invalid(format!("unknown format \"{name}\"{hint}")))
    };
    name.map(known).transpose()
}

fn outcome(written: Written) -> Outcome {
    (
        written.shapes,
        written.totals.numbers,
        warnings_about(&written),
        written.failures,
    )
}

/// `keys` are the method's and the reading keys together.
#[pyfunction]
pub(super) fn fit_files(
    python: Python<'_>,
    inputs: Vec<PathBuf>,
    method: String,
    keys: String,
    target: Target,
) -> PyResult<Outcome> {
    let (output, format, jobs, force) = target;
    interruptibly(python, move || {
        let mut settings = settings_of(&keys)?;
        let mut take = |parameters: Vec<Parameter>| {
            let given = parameters
                .iter()
                .filter_map(|parameter| settings.0.remove_entry(parameter.name));
            Parameter::complete(&parameters, &Settings(given.collect()))
        };
        let (reading, classes) = (take(keys::reading())?, take(keys::classes())?);
        let batch = Batch {
            inputs: &inputs,
            output: &output,
            format: format_of(format)?,
            replace: Replace::forced_if(force),
            method: &method,
            settings,
            reading,
            classes,
            shape: None,
            registry: &Registry::new(),
            observe: &|_| {},
        };
        on_threads(jobs, || batch.run()).map(outcome)
    })
}

#[pyfunction]
pub(super) fn export(
    python: Python<'_>,
    report: PathBuf,
    keys: String,
    target: Target,
) -> PyResult<Outcome> {
    let (output, format, jobs, force) = target;
    interruptibly(python, move || {
        let given = settings_of(&keys)?.0.into_iter();
        let export = Export {
            report: &report,
            wanted: &given
                .map(|(key, value)| (key, value.to_string()))
                .collect::<Vec<_>>(),
            output: &output,
            format: format_of(format)?,
            replace: Replace::forced_if(force),
            observe: &|_| {},
        };
        on_threads(jobs, || export.run()).map(outcome)
    })
}
