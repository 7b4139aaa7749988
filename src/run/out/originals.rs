//! Finds a report's input files again, which lie wherever its experiment file did.

use std::path::{Component, Path, PathBuf};

use crate::contour::Source;
use crate::experiment::Dataset;
use crate::files::sha256;
use crate::input::{REPORT_STORE, find_sources, read_bytes};
use crate::run::Folder;
use crate::run::disk::write_synced;
use crate::run::manifest::Input;

/// Holds the way from the report to its experiment's folder. That differs between machines, so it is
/// in the store and not in the manifest.
const WAY_BACK: &str = "experiment-folder";

/// Without this note the files are just sought in fewer places, so a failure is no error.
pub(crate) fn remember_experiment_folder(report: &Folder, experiment: &Path) {
    let experiment = Path::new(".").join(experiment).canonicalize();
    let (Ok(from), Ok(to)) = (report.dir.canonicalize(), experiment) else {
        return;
    };
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    let up = from.iter().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(to.components().skip(shared)).collect();
    _ = write_synced(
        &report.store().join(WAY_BACK),
        way.to_string_lossy().as_bytes(),
    );
}

/// The files that one dataset's paths lead to now.
pub(super) struct Originals(std::collections::HashMap<(String, String), PathBuf>);

impl Originals {
    /// A report that was moved, or that has no note of the way, is most often below its experiment
    /// or beside it.
    pub fn find(report: &Path, dataset: &Dataset, inputs: &[&Input]) -> Self {
        let note = report.join(REPORT_STORE).join(WAY_BACK);
        let way = note.is_file().then(|| std::fs::read_to_string(note).ok());
        let noted = way.flatten().map(|way| report.join(way));
        let guessed = [PathBuf::new(), report.join(".."), report.join("../..")];
        let mut found = noted.into_iter().chain(guessed).filter_map(|folder| {
            let (sources, _) = find_sources(&folder, &dataset.path).ok()?;
            let entry = |source: Source| ((source.file, source.name), source.path);
            Some(Self(sources.into_iter().map(entry).collect()))
        });
        let is_theirs = |files: &Self| inputs.iter().any(|input| files.path(input).is_some());
        found.find(is_theirs).unwrap_or(Self(Default::default()))
    }

    pub fn path(&self, input: &Input) -> Option<&Path> {
        let key = (input.file.clone(), input.shape.clone());
        self.0.get(&key).map(PathBuf::as_path)
    }

    pub fn into_paths(self) -> impl Iterator<Item = PathBuf> {
        self.0.into_values()
    }

    /// The file's content, if that is what the run read.
    pub fn unchanged(&self, input: &Input) -> Option<Vec<u8>> {
        let path = self.path(input).filter(|path| path.is_file())?;
        read_bytes(path)
            .ok()
            .filter(|bytes| sha256(bytes) == input.sha256)
    }
}
