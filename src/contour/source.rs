//! A file that holds shapes, and its name among the others.

use std::path::{Path, PathBuf};

/// A file of a dataset.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    /// The path inside the dataset, with `/` between its parts.
    pub file: String,
    /// `file` without its extension, unless that would not tell it from another.
    pub name: String,
    pub class: String,
}

impl Source {
    /// The folders from its own up to that of its dataset.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.path
            .ancestors()
            .skip(1)
            .take(self.file.split('/').count())
    }
}
