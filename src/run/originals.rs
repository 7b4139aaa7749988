//! Finds a report's input files again, which lie wherever its experiment file did.

use std::path::{Component, Path, PathBuf};

use super::disk::write_synced;
use super::{Folder, Input, Manifest};
use crate::contour::Source;
use crate::experiment::{Dataset, Plan, class_tables};
use crate::files::{Guard, folder_of, sha256};
use crate::input::{REPORT_STORE, find_sources, read_bytes};
use crate::pipeline::guard_sources;

/// Holds the way from the report to its experiment's folder. That differs between machines, so it is
/// in the store and not in the manifest.
const WAY_BACK: &str = "experiment-folder";

/// Without this note the files are just sought in fewer places, so a failure is no error.
pub(super) fn remember_experiment_folder(report: &Folder, experiment: &Path) {
    if let Some(way) = report.way_to(experiment) {
        report.leave_note(WAY_BACK, &way.to_string_lossy());
    }
}

impl Folder {
    /// The relative path from this folder to something that exists.
    pub fn way_to(&self, place: &Path) -> Option<PathBuf> {
        let (from, to) = (
            self.dir.canonicalize().ok()?,
            Path::new(".").join(place).canonicalize().ok()?,
        );
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        let up = from.iter().skip(shared).map(|_| Component::ParentDir);
        Some(up.chain(to.components().skip(shared)).collect())
    }

    /// The same to a report's experiment file, if that can still be found.
    pub fn way_to_experiment(&self, manifest: &Manifest) -> Option<PathBuf> {
        let mut files =
            experiment_folders(&self.dir).map(|folder| folder.join(&manifest.experiment_file));
        self.way_to(&files.find(|file| file.is_file())?)
    }

    /// Writes a file into the store that nothing depends on.
    pub fn leave_note(&self, name: &str, text: &str) {
        _ = write_synced(&self.store().join(name), text.as_bytes());
    }
}

/// Where a report's experiment may lie, the likeliest first. A report that was moved, or that has no
/// note of the way, is most often below its experiment or beside it.
fn experiment_folders(report: &Path) -> impl Iterator<Item = PathBuf> {
    let note = report.join(REPORT_STORE).join(WAY_BACK);
    let way = note.is_file().then(|| std::fs::read_to_string(note).ok());
    let noted = way.flatten().map(|way| report.join(way));
    let guessed = [PathBuf::new(), report.join(".."), report.join("../..")];
    noted.into_iter().chain(guessed)
}

/// The experiment's file, and all that it names besides its shapes.
pub(super) fn files_named(experiment: &Path, text: &str, plan: &Plan) -> Vec<PathBuf> {
    let outside = plan.methods.iter().flat_map(|method| &method.outside);
    let of_methods = outside.flat_map(|outside| outside.files.keys().chain(outside.modules.keys()));
    let names = class_tables(text).into_iter().chain(of_methods.cloned());
    let paths = names.map(|name| folder_of(experiment).join(name));
    paths.chain([experiment.to_owned()]).collect()
}

/// Guards all that the run of a report read, as far as it can still be found.
pub(crate) fn guard_run(mut guard: Guard, report: &Path, manifest: &Manifest) -> Guard {
    let plan = &manifest.experiment;
    for (position, dataset) in plan.clean_datasets().iter().enumerate() {
        let inputs: Vec<&Input> = manifest.inputs_of(position).collect();
        let originals = Originals::find(report, dataset, &inputs);
        let sources: Vec<Source> = inputs
            .iter()
            .filter_map(|input| originals.source(input))
            .cloned()
            .collect();
        let lost = inputs
            .iter()
            .filter(|input| originals.source(input).is_none());
        guard = guard_sources(guard, &sources).having_read(lost.map(|input| input.sha256.clone()));
    }
    for folder in experiment_folders(report) {
        let experiment = folder.join(&manifest.experiment_file);
        guard = guard.reading(files_named(&experiment, &manifest.experiment_text, plan));
        if experiment.is_file() {
            break;
        }
    }
    guard
}

/// The files that one dataset's paths lead to now.
pub(crate) struct Originals(std::collections::HashMap<(String, String), Source>);

impl Originals {
    pub fn find(report: &Path, dataset: &Dataset, inputs: &[&Input]) -> Self {
        let mut found = experiment_folders(report).filter_map(|folder| {
            let (sources, _) = find_sources(&folder, &dataset.path).ok()?;
            let entry = |source: Source| ((source.file.clone(), source.name.clone()), source);
            Some(Self(sources.into_iter().map(entry).collect()))
        });
        let is_theirs = |files: &Self| inputs.iter().any(|input| files.path(input).is_some());
        found.find(is_theirs).unwrap_or(Self(Default::default()))
    }

    fn source(&self, input: &Input) -> Option<&Source> {
        self.0.get(&(input.file.clone(), input.shape.clone()))
    }

    pub fn path(&self, input: &Input) -> Option<&Path> {
        Some(&self.source(input)?.path)
    }

    /// The file's content, if that is what the run read.
    pub fn unchanged(&self, input: &Input) -> Option<Vec<u8>> {
        let path = self.path(input).filter(|path| path.is_file())?;
        read_bytes(path)
            .ok()
            .filter(|bytes| sha256(bytes) == input.sha256)
    }
}
