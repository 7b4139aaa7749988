//! The files of an experiment, in the one order that the run, its shards and the merge share.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::manifest::Input;
use super::modules::{add_modules, check_unedited};
use super::originals::{files_named, remember_experiment_folder};
use super::shard::{FileId, name_all};
use super::store::{Store, Subject};
use super::{Folder, Manifest, Shard};
use crate::contour::Source;
use crate::error::{Error, Result};
use crate::experiment::{Dataset, Experiment, keys};
use crate::files::{Guard, Replace};
use crate::input::read_bytes;
use crate::pipeline::{Objects, guard_sources};
use crate::plural::counted;

pub(super) struct InputFile<'a> {
    pub id: FileId,
    /// The dataset's position in the plan.
    position: usize,
    pub dataset: &'a Dataset,
    pub source: &'a Source,
    pub seed: u64,
}

impl InputFile<'_> {
    /// The file's entry in the manifest.
    pub fn describe(&self, bytes: &Result<Vec<u8>>) -> Input {
        Input::new(self.position, self.dataset, self.source, self.seed, bytes)
    }
}

impl Experiment {
    pub(super) fn files(&self) -> Vec<InputFile<'_>> {
        let mut files = Vec::new();
        for (position, (dataset, sources)) in
            self.plan.datasets.iter().zip(&self.sources).enumerate()
        {
            for source in sources {
                files.push(InputFile {
                    id: FileId(files.len()),
                    position,
                    dataset,
                    source,
                    seed: self.plan.seed,
                });
            }
        }
        files
    }

    /// Locks the report's folder, for a run that will replace none of the files that it reads.
    pub fn lock_folder(&self, shard: Option<Shard>, replace: Replace) -> Result<Folder> {
        let named = files_named(&self.path, &self.text, &self.plan);
        let sources = self.sources.iter().map(Vec::as_slice);
        let guard = sources.fold(Guard::new(replace).reading(named), guard_sources);
        let folder = Folder::lock(&self.output_dir, shard, guard)?;
        if shard.is_none() {
            remember_experiment_folder(&folder, self.folder());
        }
        Ok(folder)
    }

    /// The shapes of each dataset. Only files that can hold several are read.
    pub fn count_shapes(&self) -> Result<Vec<usize>> {
        let count = |(dataset, sources): (&Dataset, &Vec<Source>)| {
            let options = keys::read_options(&dataset.reading)?;
            let shapes = |source: &Source| Objects::count(&source.path, &options);
            Ok(sources.par_iter().map(shapes).sum())
        };
        self.plan
            .datasets
            .iter()
            .zip(&self.sources)
            .map(count)
            .collect()
    }

    /// The manifest for a folder in which a whole set of shards has finished.
    pub fn merge(&self, folder: &Folder) -> Result<Manifest> {
        let set = Shard::complete_set(&folder.store(), self)?;
        let (store, files) = (Store::open(&folder.store())?, self.files());
        let inputs: Vec<Input> = files
            .par_iter()
            .map(|file| file.describe(&read_bytes(&file.source.path)))
            .collect::<Vec<_>>();
        let changed: Vec<&InputFile<'_>> = files
            .iter()
            .filter(|file| !store.holds(Subject::input(&inputs[file.id.0].key)))
            .collect();
        let Some(first) = changed.first() else {
            let mut manifest = Manifest::new(self, inputs);
            add_modules(&mut manifest, &store)?;
            check_unedited(&manifest, self.folder())?;
            return Ok(manifest);
        };
        let owners: BTreeSet<Shard> = changed
            .iter()
            .filter_map(|file| set.owner_of_file(file.id, files.len()))
            .collect();
        Err(Error::invalid(format!(
            "{} changed since the shards ran, such as {}; run {} again",
            counted(changed.len(), "input"),
            first.source.path.display(),
            name_all(owners.into_iter())
                .or(name_all(set.all()))
                .unwrap_or_default()
        )))
    }
}
