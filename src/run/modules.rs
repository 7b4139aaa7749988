//! Whether the modules that an outside method had loaded for its saved fits are still the same.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::Manifest;
use super::evaluate::Traced;
use super::store::{Place, Store, Subject};
use crate::error::{Error, Result};
use crate::experiment::MethodSetting;
use crate::files::sha256;
use crate::method::outside::Modules;

/// The files' hashes as they are now. Each file is read once.
pub(super) struct ModuleHashes {
    folder: PathBuf,
    known: Mutex<HashMap<String, Option<String>>>,
}

impl ModuleHashes {
    /// `folder` is the experiment's.
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            known: Mutex::default(),
        }
    }

    /// `None` if the file is gone.
    fn of(&self, module: &str) -> Option<String> {
        let path = self.folder.join(module);
        let hash = || {
            let bytes = path.is_file().then(|| std::fs::read(&path).ok());
            bytes.flatten().map(|bytes| sha256(&bytes))
        };
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(module.to_owned()).or_insert_with(hash).clone()
    }

    pub fn are_current(&self, modules: &Modules) -> bool {
        modules
            .iter()
            .all(|(module, hash)| self.of(module).as_ref() == Some(hash))
    }
}

/// Stands for the hash of a module that the fits saw in several versions.
const MIXED: &str = "edited between fits";

/// Gives each outside method in the manifest the modules that its saved fits rest on.
pub(super) fn add_modules(manifest: &mut Manifest, store: &Store) -> Result<()> {
    if !manifest.runs_programs() {
        return Ok(());
    }
    let plan = &mut manifest.experiment;
    let keys: Vec<u128> = plan.methods.iter().map(MethodSetting::key).collect();
    for input in &manifest.inputs {
        let subject = Subject::input(&input.key);
        let shapes: Vec<Traced> = store.read(subject)?.get(Place::INPUT).unwrap_or_default();
        for shape in 0..shapes.len() {
            let saved = store.read(subject.shape(shape))?;
            for planned in &plan.datasets[input.dataset].fits {
                let Some(outside) = &mut plan.methods[planned.method.0].outside else {
                    continue;
                };
                let place = Place::of_shape(shape).with_fit(keys[planned.method.0]);
                for (module, hash) in saved.modules(place) {
                    let listed = outside.modules.entry(module).or_insert(hash.clone());
                    if *listed != hash {
                        *listed = MIXED.to_owned();
                    }
                }
            }
        }
    }
    Ok(())
}

/// A merge may run where the modules are not installed, so only one that differs stops it.
pub(super) fn check_unedited(manifest: &Manifest, folder: &Path) -> Result<()> {
    let now = ModuleHashes::new(folder);
    for method in &manifest.experiment.methods {
        for (module, hash) in method.outside.iter().flat_map(|outside| &outside.modules) {
            if hash == MIXED || now.of(module).is_some_and(|current| current != *hash) {
                return Err(Error::invalid(format!(
                    "{}, which \"{}\" imports, has changed since the shards ran; run them again",
                    folder.join(module).display(),
                    method.label
                )));
            }
        }
    }
    Ok(())
}
