//! The one rule for which files may be replaced.
//!
//! No command replaces a file that it reads, or that its run read, by whatever path or link. In a
//! folder that holds such an input, it replaces only a file that fractour wrote and that is unchanged
//! since. `--force` lifts the second rule, and never the first.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::hash::sha256_of_file;
use super::ledger::{Authorship, Ledger};
use super::paths::{Identity, folder_of, identity, resolved};
use crate::error::{Error, Result};

/// Whether `--force` was given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Replace {
    #[default]
    Guarded,
    Forced,
}

type PathTest = Box<dyn Fn(&Path) -> bool + Send + Sync>;

/// What one command may replace.
#[derive(Default)]
pub(crate) struct Guard {
    replace: Replace,
    inputs: HashMap<Identity, PathBuf>,
    input_folders: HashSet<Identity>,
    /// The hashes of inputs that cannot be found, as after a report was moved.
    lost_inputs: HashSet<String>,
    /// Tells the outputs that the same command would read next time.
    would_read: Option<PathTest>,
    /// Those that have been read, by their folder.
    ledgers: Mutex<HashMap<PathBuf, Ledger>>,
}

impl Replace {
    pub fn forced_if(force: bool) -> Self {
        if force { Self::Forced } else { Self::Guarded }
    }
}

impl Guard {
    pub fn new(replace: Replace) -> Self {
        Self {
            replace,
            ..Self::default()
        }
    }

    /// Adds files that are read. Those that do not exist need no guard.
    pub fn reading(mut self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        for file in files {
            let file = file.as_ref();
            let Some(input) = identity(file).filter(|_| file.is_file()) else {
                continue;
            };
            self.inputs.insert(input, file.to_owned());
            self.add_folder(folder_of(file));
            if file.is_symlink() {
                self.add_folder(folder_of(&resolved(file)));
            }
        }
        self
    }

    /// Adds files that were read, of which only the SHA-256 is known.
    pub fn having_read(mut self, hashes: impl IntoIterator<Item = String>) -> Self {
        self.lost_inputs.extend(hashes);
        self
    }

    /// Has the outputs that pass this test noted as [`Authorship::EarlierFit`].
    pub fn noting_fits(self, would_read: impl Fn(&Path) -> bool + Send + Sync + 'static) -> Self {
        Self {
            would_read: Some(Box::new(would_read)),
            ..self
        }
    }

    /// Counts a folder among those that hold an input, as one does whose subfolders are read.
    pub fn add_folder(&mut self, folder: &Path) {
        self.input_folders.extend(identity(&folder.join(".")));
    }

    /// Refuses a path at which nothing may be written.
    pub fn check(&self, path: &Path) -> Result<()> {
        match self.authorship(path)? {
            Authorship::Unknown => self.refuse(
                path,
                "this file lies among the inputs, and nothing shows that fractour wrote it",
            ),
            _ => Ok(()),
        }
    }

    /// The same for a file that a report lists as its own. An older report has left no more proof.
    pub fn check_listed(&self, path: &Path) -> Result<()> {
        self.authorship(path).map(drop)
    }

    pub(super) fn check_is_no_input(&self, path: &Path) -> Result<()> {
        match identity(path).and_then(|file| self.inputs.get(&file)) {
            Some(input) => Err(Error::io(input, "the output would overwrite the input")),
            None => Ok(()),
        }
    }

    /// Refuses a file that may be the user's own for a reason of the caller's, unless it is forced.
    pub fn refuse(&self, path: &Path, reason: &str) -> Result<()> {
        match self.replace {
            Replace::Forced => Ok(()),
            Replace::Guarded => Err(Error::io(
                path,
                format!("{reason}; move it, choose another output, or replace it with --force"),
            )),
        }
    }

    /// Refuses all that the name of a file cannot excuse. Where nothing needs proof, the file is ours.
    fn authorship(&self, path: &Path) -> Result<Authorship> {
        // `new/..` leads nowhere until the folder is made, which writing would do.
        let place = resolved(path);
        let Ok(found) = place.metadata() else {
            return Ok(Authorship::Ours);
        };
        self.check_is_no_input(&place)?;
        if !found.is_file() {
            let cause = "a file is to be written here, and this is a folder or a device";
            return Err(Error::io(path, cause));
        } else if found.permissions().readonly() {
            self.refuse(path, "this file is read-only")?;
        }
        let is_lost_input = |hash: String| self.lost_inputs.contains(&hash);
        if !self.lost_inputs.is_empty() && sha256_of_file(&place).is_ok_and(is_lost_input) {
            self.refuse(
                path,
                "this file has the very bytes of one that the run read",
            )?;
        }
        if !self.holds_an_input(folder_of(&place)) {
            return Ok(Authorship::Ours);
        }
        let authorship = self.with_ledger(folder_of(&place), |ledger| ledger.authorship(&place));
        if authorship == Authorship::Changed {
            let reason = "this file lies among the inputs, and has changed since fractour wrote it";
            self.refuse(path, reason)?;
        }
        Ok(authorship)
    }

    /// Makes sure that `target` can be replaced again, once it has the bytes that `content` holds. A
    /// ledger that another command has started is kept up too.
    pub fn note(&self, target: &Path, content: &Path) -> io::Result<()> {
        let folder = folder_of(target);
        let would_read = self.would_read.as_ref().is_some_and(|test| test(target));
        self.with_ledger(folder, |ledger| match would_read {
            true => ledger.note(target, content, Authorship::EarlierFit),
            false if ledger.is_empty() && !self.holds_an_input(folder) => Ok(()),
            false => ledger.note(target, content, Authorship::Ours),
        })
    }

    fn holds_an_input(&self, folder: &Path) -> bool {
        identity(&folder.join(".")).is_some_and(|folder| self.input_folders.contains(&folder))
    }

    fn with_ledger<T>(&self, folder: &Path, work: impl FnOnce(&mut Ledger) -> T) -> T {
        let mut ledgers = self.ledgers.lock().unwrap_or_else(PoisonError::into_inner);
        work(
            ledgers
                .entry(folder.to_owned())
                .or_insert_with(|| Ledger::of(folder)),
        )
    }
}
