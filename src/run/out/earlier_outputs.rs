//! An output that is written among its inputs is listed there, so that the next `fit` does not take
//! it for more of them. Nothing else tells such a file from the user's own.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::contour::Source;
use crate::error::{Error, Result};
use crate::run::disk::write_synced;

const LIST: &str = ".fractour-fits";

/// The lists that have been read, by their folder.
#[derive(Default)]
pub(super) struct EarlierOutputs(HashMap<PathBuf, BTreeSet<PathBuf>>);

impl EarlierOutputs {
    pub fn includes(&mut self, source: &Source) -> bool {
        let depth = source.file.split('/').count();
        let mut folders = source.path.ancestors().skip(1).take(depth);
        folders.any(|folder| {
            let names = self
                .0
                .entry(folder.to_owned())
                .or_insert_with(|| read(folder));
            (source.path.strip_prefix(folder)).is_ok_and(|name| names.contains(name))
        })
    }
}

fn read(folder: &Path) -> BTreeSet<PathBuf> {
    let path = folder.join(LIST);
    // Reading a pipe would never end.
    let text = path.is_file().then(|| std::fs::read_to_string(path).ok());
    let text = text.flatten().unwrap_or_default();
    text.lines().map(PathBuf::from).collect()
}

/// Adds files to the list of the output's folder. Their paths are canonical.
pub(super) fn list(output: &Path, files: &[PathBuf]) -> Result<()> {
    if files.is_empty() {
        return Ok(());
    }
    let mut folder = (output.canonicalize()).map_err(|error| Error::io(output, error))?;
    if !folder.is_dir() {
        folder.pop();
    }
    let mut names = read(&folder);
    names.retain(|name| folder.join(name).exists());
    names.extend(
        files
            .iter()
            .filter_map(|file| Some(file.strip_prefix(&folder).ok()?.to_owned())),
    );
    let lines = names.iter().map(|name| format!("{}\n", name.display()));
    let path = folder.join(LIST);
    write_synced(&path, lines.collect::<String>().as_bytes()).map_err(|error| {
        Error::io(
            &path,
            format!("{error}; the next `fit` will read this output as input"),
        )
    })
}
