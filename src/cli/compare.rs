//! `compare`.

use std::path::Path;

use super::run::lock_existing;
use super::{Ending, console};
use crate::error::{Error, Result};
use crate::files::extension_of;
use crate::input::report_files;
use crate::report;
use crate::run::{Folder, Manifest, Outcome};

/// The folder stays locked while its outcome is read.
fn open(dir: &Path) -> Result<(Outcome, Folder)> {
    Manifest::read(dir)?;
    let folder = lock_existing(dir, "run the experiment again")?;
    Ok((Outcome::load(Manifest::read(dir)?, &folder)?, folder))
}

fn check_output(output: &Path, dirs: [&Path; 2]) -> Result<()> {
    if !["csv", "tex", "md"].contains(&extension_of(output).as_str()) {
        return Err(Error::io(
            output,
            "the output must end in .csv, .tex or .md",
        ));
    }
    let mut inputs = dirs.into_iter().flat_map(|dir| {
        report_files(dir)
            .into_iter()
            .map(move |file| dir.join(file))
    });
    inputs.try_for_each(|input| console::check_apart(&input, Some(output)))
}

pub(super) fn compare([a, b]: [&Path; 2], output: Option<&Path>) -> Result<Ending> {
    output.map_or(Ok(()), |output| check_output(output, [a, b]))?;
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
        console::write(Some(output), bytes)?;
    }
    console::write(None, comparison.text.as_bytes())
}
