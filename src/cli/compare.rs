//! `compare`.

use std::path::Path;

use super::arguments::Force;
use super::run::lock_report;
use super::{Ending, console};
use crate::error::{Error, Result};
use crate::files::{Guard, Replace, extension_of};
use crate::input::report_files;
use crate::report;
use crate::run::{Folder, Manifest, Outcome, guard_run};

/// The folder stays locked while its outcome is read. None of its files is replaced.
fn open(dir: &Path) -> Result<(Outcome, Folder)> {
    let (folder, manifest) = lock_report(dir, Replace::Forced)?;
    Ok((Outcome::load(manifest, &folder)?, folder))
}

/// Guards a report's own files, and all that its run read.
fn guard_report(guard: Guard, dir: &Path) -> Result<Guard> {
    let own = report_files(dir).into_iter().map(|file| dir.join(file));
    Ok(guard_run(guard.reading(own), dir, &Manifest::read(dir)?))
}

pub(super) fn compare([a, b]: [&Path; 2], output: Option<&Path>, force: &Force) -> Result<Ending> {
    let mut guard = Guard::new(force.replace());
    if let Some(output) = output {
        if !["csv", "tex", "md"].contains(&extension_of(output).as_str()) {
            return Err(Error::io(
                output,
                "the output must end in .csv, .tex or .md",
            ));
        }
        guard = [a, b].into_iter().try_fold(guard, guard_report)?;
        guard.check(output)?;
    }
    let before = open(a)?;
    let is_one_folder = a.canonicalize().ok() == b.canonicalize().ok();
    let after = (!is_one_folder).then(|| open(b)).transpose()?;
    let outcomes = [&before.0, &after.as_ref().unwrap_or(&before).0];
    let names = format!("{} and {}", a.display(), b.display());
    let comparison = report::compare(outcomes).map_err(|error| error.at(names))?;
    console::say(format_args!(
        "A is {}, and B is {}.",
        a.display(),
        b.display()
    ));
    console::list("warning", &comparison.warnings);
    if let Some(output) = output {
        let bytes = match extension_of(output).as_str() {
            "tex" => comparison.latex.as_bytes(),
            "md" => comparison.markdown.as_bytes(),
            _ => &comparison.csv,
        };
        console::write(&guard, Some(output), bytes)?;
    }
    console::print(comparison.text.as_bytes())
}
