//! An output that is written among its inputs is listed there, so that the next `fit` does not take
//! it for more of them. Once the user has changed it, or put another file in its place, it is theirs.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::contour::Source;
use crate::error::{Error, Result};
use crate::files::{Authorship, Guard, Ledger, folder_of, write_file};

const LIST: &str = ".fractour-fits";

/// The lists and the ledgers that have been read, by their folder.
#[derive(Default)]
pub(super) struct EarlierOutputs {
    lists: HashMap<PathBuf, BTreeSet<PathBuf>>,
    ledgers: HashMap<PathBuf, Ledger>,
}

impl EarlierOutputs {
    pub fn includes(&mut self, source: &Source) -> bool {
        let is_listed = source.folders().any(|folder| {
            let names = self
                .lists
                .entry(folder.to_owned())
                .or_insert_with(|| read(folder));
            (source.path.strip_prefix(folder)).is_ok_and(|name| names.contains(name))
        });
        is_listed && self.authorship(&source.path) != Authorship::Changed
    }

    fn authorship(&mut self, file: &Path) -> Authorship {
        let folder = folder_of(file);
        let ledger = self.ledgers.entry(folder.to_owned());
        ledger
            .or_insert_with(|| Ledger::of(folder))
            .authorship(file)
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
    let lines: String = names
        .iter()
        .map(|name| format!("{}\n", name.display()))
        .collect();
    let path = folder.join(LIST);
    // A folder can come from someone else, with a link of this name.
    if path.is_symlink() {
        _ = std::fs::remove_file(&path);
    }
    write_file(&Guard::default(), &path, lines.as_bytes())?;
    // A new subfolder held no input, so the guard has noted nothing there.
    let guard = Guard::default().reading(files);
    let note = |file: &PathBuf| {
        guard
            .note(file, file)
            .map_err(|error| Error::io(file, error))
    };
    files.iter().try_for_each(note)
}
