//! The user's own modules that each program's workers say they have loaded.
//!
//! They are kept for the program and not for one fit: a worker loads a module once for all its fits,
//! and fits share their tries. So a fit may be recomputed without need, but is never left stale.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value as Json;

use super::Program;
use crate::method::Settings;

/// Each file's path from the experiment's folder, and its SHA-256. One that was edited between the
/// starts of two workers is here twice.
pub(crate) type Modules = BTreeSet<(String, String)>;

type ByProgram = BTreeMap<(Program, PathBuf), Modules>;

fn loaded() -> MutexGuard<'static, ByProgram> {
    static LOADED: Mutex<ByProgram> = Mutex::new(BTreeMap::new());
    LOADED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes in the `modules` of any line from a worker.
pub(super) fn note(key: &(Program, PathBuf), reply: &Json) {
    for (path, hash) in reply["modules"].as_object().into_iter().flatten() {
        let module = (path.clone(), hash.as_str().unwrap_or_default().to_owned());
        loaded().entry(key.clone()).or_default().insert(module);
    }
}

/// For a new run in the same process.
pub(super) fn forget(key: &(Program, PathBuf)) {
    loaded().remove(key);
}

/// What the workers of a method have loaded so far.
pub(crate) fn loaded_modules(kind: &str, settings: &Settings, folder: &Path) -> Modules {
    let program = Program::of(kind, settings).ok().flatten();
    program
        .and_then(|program| loaded().get(&(program, folder.to_owned())).cloned())
        .unwrap_or_default()
}
