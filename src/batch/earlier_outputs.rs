//! An output that is written among its inputs is noted there, so that the next `fit` does not take
//! it for more of them. Once the user has changed it, or put another file in its place, it is theirs.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use crate::contour::Source;
use crate::files::{Authorship, Ledger, folder_of};

/// An older release listed such outputs here, by their names alone.
const LIST: &str = ".fractour-fits";

/// The lists and the ledgers that have been read, by their folder.
#[derive(Default)]
pub(super) struct EarlierOutputs {
    lists: HashMap<PathBuf, BTreeSet<PathBuf>>,
    ledgers: HashMap<PathBuf, Ledger>,
}

impl EarlierOutputs {
    /// A file that the user `is_named` is passed over only on proof.
    pub fn includes(&mut self, source: &Source, is_named: bool) -> bool {
        match self.authorship(&source.path) {
            Authorship::EarlierFit => true,
            Authorship::Ours | Authorship::Changed => false,
            Authorship::Unknown => !is_named && self.is_listed(source),
        }
    }

    fn is_listed(&mut self, source: &Source) -> bool {
        source.folders().any(|folder| {
            let names = self
                .lists
                .entry(folder.to_owned())
                .or_insert_with(|| read(folder));
            (source.path.strip_prefix(folder)).is_ok_and(|name| names.contains(name))
        })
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
