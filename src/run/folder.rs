//! A report folder: who may work in it, and how a finished report replaces the last one.
//!
//! A folder can come from someone else, so no link in it is followed to write or to delete.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use super::Shard;
use super::disk::write_synced;
use crate::error::{Cause, Error, Result};
use crate::files::{Guard, undisturbed};
use crate::input::{REPORT_MARK, REPORT_STORE, report_files, stays_inside};

/// The files that every report has, so that a clash shows before any work.
const ALWAYS_WRITTEN: [&str; 7] = [
    "results.csv",
    "summary.csv",
    "comparisons.csv",
    "shapes.csv",
    "timings.csv",
    "index.html",
    "manifest.json",
];

/// A locked report folder. The system frees the locks when the process ends, however it ends.
pub(crate) struct Folder {
    pub dir: PathBuf,
    guard: Guard,
    _locks: Vec<File>,
}

/// A report that is being written out of sight.
pub(crate) struct Stage<'a> {
    folder: &'a Folder,
    dir: PathBuf,
    next: AtomicUsize,
    /// Each staged file, by its name in the report.
    files: Mutex<Vec<(String, PathBuf)>>,
}

fn not_plain(path: &Path) -> Error {
    Error::io(
        path,
        "this is a link or a special file, and fractour writes nothing outside the report folder; \
         remove it, put a copy in its place, or choose another folder with --out",
    )
}

/// The folders in a file's name, from the innermost on.
fn folders_above(name: &str) -> impl Iterator<Item = &Path> {
    let folders = Path::new(name).ancestors().skip(1);
    folders.filter(|folder| *folder != Path::new(""))
}

impl Folder {
    /// Shards share the folder with each other; any other use has it alone.
    pub fn lock(dir: &Path, shard: Option<Shard>, guard: Guard) -> Result<Self> {
        let mut folder = Self {
            dir: dir.to_owned(),
            guard,
            _locks: Vec::new(),
        };
        folder.check_own_files_are_plain()?;
        if shard.is_none() {
            folder.check_ours(ALWAYS_WRITTEN.into_iter(), &report_files(dir))?;
        }
        let store = folder.store();
        fs::create_dir_all(&store).map_err(|error| {
            Error::io(dir, format!("the report folder cannot be made: {error}"))
        })?;
        let mark = dir.join(REPORT_MARK);
        File::options()
            .append(true)
            .create(true)
            .open(&mark)
            .map_err(|error| Error::io(&mark, error))?;
        let own = shard.map(|shard| (format!("{}.lock", shard.name()), false));
        for (name, shared) in [("folder.lock".to_owned(), shard.is_some())]
            .into_iter()
            .chain(own)
        {
            let path = store.join(name);
            let file = File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
                .map_err(|error| Error::io(&path, error))?;
            match if shared {
                file.try_lock_shared()
            } else {
                file.try_lock()
            } {
                Ok(()) => folder._locks.push(file),
                Err(TryLockError::WouldBlock) => {
                    return Err(Cause::Io.because(format!(
                        "{} is in use by another fractour run; wait for it, or choose another \
                         folder with --out",
                        dir.display()
                    )));
                }
                Err(TryLockError::Error(error)) => {
                    return Err(Error::io(
                        &path,
                        format!(
                            "the folder cannot be locked: {error}; use a file system that has \
                             flock"
                        ),
                    ));
                }
            }
        }
        Ok(folder)
    }

    pub fn store(&self) -> PathBuf {
        self.dir.join(REPORT_STORE)
    }

    /// Refuses a folder that has no saved results.
    pub fn require_store(dir: &Path, remedy: &str) -> Result<()> {
        match dir.join(REPORT_STORE).is_dir() {
            true => Ok(()),
            false => Err(Error::io(
                dir,
                format!("the folder has no saved results; {remedy}"),
            )),
        }
    }

    /// The list of files, the store and all in it are opened by name, which would follow a link.
    fn check_own_files_are_plain(&self) -> Result<()> {
        let check = |path: PathBuf| match path.symlink_metadata() {
            Ok(found) if !found.is_file() && !found.is_dir() => Err(not_plain(&path)),
            _ => Ok(()),
        };
        check(self.dir.join(REPORT_MARK))?;
        check(self.store())?;
        let mut entries = fs::read_dir(self.store()).into_iter().flatten().flatten();
        entries.try_for_each(|entry| check(entry.path()))
    }

    /// A link among the folders that lead to a file of the report.
    fn link_above(&self, name: &str) -> Option<PathBuf> {
        folders_above(name)
            .map(|folder| self.dir.join(folder))
            .find(|folder| folder.is_symlink())
    }

    /// `listed` are the files of the last report. No other file is replaced, wherever the folder lies.
    fn check_ours<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
        listed: &BTreeSet<String>,
    ) -> Result<()> {
        for name in names {
            let path = self.dir.join(name);
            let Ok(found) = path.symlink_metadata() else {
                continue;
            };
            self.guard.check_listed(&path)?;
            if !found.is_file() || !listed.contains(name) {
                self.guard
                    .refuse(&path, "fractour did not write this file")?;
            }
        }
        Ok(())
    }

    pub fn stage(&self) -> Result<Stage<'_>> {
        let dir = self.store().join("staging");
        _ = fs::remove_dir_all(&dir);
        fs::create_dir_all(&dir).map_err(|error| Error::io(&dir, error))?;
        Ok(Stage {
            folder: self,
            dir,
            next: AtomicUsize::new(0),
            files: Mutex::default(),
        })
    }
}

impl Stage<'_> {
    /// `name` is a path inside the report, with `/` between parts that are safe as file names.
    pub fn write_with(
        &self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<()> {
        // Names are made from the manifest, which can have been edited.
        if !stays_inside(name) {
            return Err(Error::invalid(format!(
                "{name:?} is no name for a file of a report"
            )));
        }
        let path = self
            .dir
            .join(self.next.fetch_add(1, Ordering::Relaxed).to_string());
        let write = || {
            let mut out = BufWriter::with_capacity(1 << 16, File::create(&path)?);
            content(&mut out).and_then(|()| out.flush())?;
            // Pictures and geometry can be very many, and nobody takes a cut one for whole.
            let is_table = !name.contains('/') || name.starts_with("tables/");
            if is_table {
                out.get_ref().sync_all()
            } else {
                Ok(())
            }
        };
        write().map_err(|error| Error::io(&self.folder.dir.join(name), error))?;
        self.files
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push((name.to_owned(), path));
        Ok(())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(name, |out| out.write_all(content.as_ref()))
    }

    /// Moves every file into place, and deletes what the last report had and this one has not.
    /// All that needs space is done before the first file is replaced.
    pub fn publish(self) -> Result<()> {
        let mut files =
            std::mem::take(&mut *self.files.lock().unwrap_or_else(PoisonError::into_inner));
        files.sort_by_key(|(name, _)| ALWAYS_WRITTEN.iter().position(|always| always == name));
        let root = &self.folder.dir;
        let mut old = report_files(root);
        old.retain(|name| self.folder.link_above(name).is_none());
        let new: BTreeSet<String> = files.iter().map(|(name, _)| name.clone()).collect();
        if let Some(link) = new.iter().find_map(|name| self.folder.link_above(name)) {
            return Err(not_plain(&link));
        }
        self.folder
            .check_ours(new.iter().map(String::as_str), &old)?;
        for parent in new
            .iter()
            .filter_map(|name| Path::new(name).parent())
            .collect::<BTreeSet<_>>()
        {
            fs::create_dir_all(root.join(parent))
                .map_err(|error| Error::io(&root.join(parent), error))?;
        }
        let list = |name: &str, names: &mut dyn Iterator<Item = &String>| {
            let path = self.dir.join(name);
            write_synced(
                &path,
                names
                    .fold(String::new(), |text, name| text + name + "\n")
                    .as_bytes(),
            )
            .map_err(|error| Error::io(&path, error))?;
            Ok((REPORT_MARK.to_owned(), path))
        };
        let place = |(name, staged): (String, PathBuf)| {
            fs::rename(staged, root.join(&name)).map_err(|error| Error::io(&root.join(name), error))
        };
        let (during, after) = (
            list("during", &mut old.union(&new))?,
            list("after", &mut new.iter())?,
        );
        for (name, staged) in &files {
            let target = root.join(name);
            let noted = self.folder.guard.note(&target, staged);
            noted.map_err(|error| Error::io(&target, error))?;
        }
        let _undisturbed = undisturbed();
        place(during)?;
        files.into_iter().try_for_each(place)?;
        let may_go = |name: &&String| self.folder.guard.check_listed(&root.join(name)).is_ok();
        for stale in old.difference(&new).filter(may_go) {
            _ = fs::remove_file(root.join(stale));
            // Only an empty folder can be removed.
            folders_above(stale).for_each(|folder| _ = fs::remove_dir(root.join(folder)));
        }
        place(after)
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.dir);
    }
}
