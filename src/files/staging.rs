//! Writes a set of files whole or not at all.
//!
//! The files are written into a hidden folder beside their places, and then renamed one by one. A
//! rename replaces a file in one step, so none is ever missing or cut short. Ctrl-C leaves the old
//! state or the new one. A kill can leave some of each, and the hidden folder, which the next command
//! that writes there removes.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::guard::Guard;
use super::paths::folder_of;
use crate::error::{Error, Result};

const PREFIX: &str = ".fractour-staging-";
/// Whoever works in a hidden folder holds a lock on this file in it.
const LOCK: &str = "lock";
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The hidden folders of this process. Whoever changes the disk holds this lock meanwhile.
static UNFINISHED: Mutex<Vec<Scratch>> = Mutex::new(Vec::new());

/// A hidden folder, and the folders that were made for it. Dropping it removes what is left of them.
pub(crate) struct Scratch {
    dir: PathBuf,
    lock: Option<File>,
    /// Outer ones first.
    new_folders: Vec<PathBuf>,
}

/// Files that wait for their names.
pub(crate) struct Staging<'a> {
    guard: &'a Guard,
    dir: PathBuf,
    /// The file called by a position in this list waits in `dir`.
    targets: Vec<PathBuf>,
}

/// Until this is dropped, Ctrl-C waits.
pub(crate) fn undisturbed() -> MutexGuard<'static, Vec<Scratch>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits for files that are being renamed, removes all that still wait, and calls `end` before any
/// more can be written.
pub(crate) fn abandon_writing(end: impl FnOnce()) {
    let mut unfinished = undisturbed();
    unfinished.clear();
    end();
}

/// Writes one file. A link is written through, and a device or a pipe directly.
pub(crate) fn write_file(guard: &Guard, path: &Path, bytes: &[u8]) -> Result<()> {
    let is_stream = |found: fs::Metadata| !found.is_file() && !found.is_dir();
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let way: Vec<PathBuf> = std::iter::successors(Some(path.to_owned()), follow)
        .take(MOST_LINKS)
        .collect();
    // These lead to a plain file if the shell has redirected them.
    let is_descriptor = |step: &PathBuf| step.starts_with("/dev/fd") || step.starts_with("/proc");
    if way.iter().any(is_descriptor) || path.metadata().is_ok_and(is_stream) {
        guard.check_is_no_input(path)?;
        return match fs::write(path, bytes) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::io(path, error)),
            _ => Ok(()),
        };
    }
    let target = &way[way.len() - 1];
    let mut staging =
        Staging::open(guard, folder_of(target)).map_err(|error| Error::io(path, error))?;
    staging.write(target, &[bytes])?;
    staging.commit()
}

impl<'a> Staging<'a> {
    /// The files are to lie in `folder` or below it.
    pub fn open(guard: &'a Guard, folder: &Path) -> io::Result<Self> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let mut unfinished = undisturbed();
        let mut scratch = Scratch {
            dir: PathBuf::new(),
            lock: None,
            new_folders: Vec::new(),
        };
        make_folders(folder, &mut scratch.new_folders)?;
        remove_abandoned(folder);
        // Machines that share a disk can have the same process number.
        let dir = loop {
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let dir = folder.join(format!("{PREFIX}{}-{number}", std::process::id()));
            match fs::create_dir(&dir) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                made => break made.map(|()| dir)?,
            }
        };
        scratch.dir.clone_from(&dir);
        // The lock gets its name once it is held. Where nothing can be locked, nothing is tidied.
        let unnamed = dir.join("new-lock");
        if scratch
            .lock
            .insert(File::create_new(&unnamed)?)
            .try_lock()
            .is_ok()
        {
            fs::rename(unnamed, dir.join(LOCK))?;
        }
        unfinished.push(scratch);
        Ok(Self {
            guard,
            dir,
            targets: Vec::new(),
        })
    }

    fn staged(&self, position: usize) -> PathBuf {
        self.dir.join(position.to_string())
    }

    /// Writes the pieces of one file out of sight, if the guard allows its place.
    pub fn write(&mut self, target: &Path, pieces: &[impl AsRef<[u8]>]) -> Result<()> {
        crate::interrupt::check_cancelled();
        self.guard.check(target)?;
        let write = || {
            let _undisturbed = undisturbed();
            let mut file = BufWriter::new(File::create_new(self.staged(self.targets.len()))?);
            pieces
                .iter()
                .try_for_each(|piece| file.write_all(piece.as_ref()))?;
            file.flush()?;
            if let Ok(former) = target.metadata() {
                // Not every file system has permissions.
                _ = file.get_ref().set_permissions(former.permissions());
            }
            // A network file system may tell of a full quota only on a sync, which takes too long for
            // each of many small files.
            match self.targets.len() {
                0 => file.get_ref().sync_all(),
                _ => Ok(()),
            }
        };
        write().map_err(|error| Error::io(target, error))?;
        self.targets.push(target.to_owned());
        Ok(())
    }

    /// Gives every file its name. If one cannot have it, the former files come back.
    pub fn commit(self) -> Result<()> {
        let mut unfinished = undisturbed();
        let own = unfinished
            .iter_mut()
            .find(|scratch| scratch.dir == self.dir);
        let Some(Scratch { new_folders, .. }) = own else {
            return Err(Error::io(&self.dir, "the writing was abandoned"));
        };
        let former = |position: usize| self.dir.join(format!("former-{position}"));
        for (position, target) in self.targets.iter().enumerate() {
            let mut place = || {
                make_folders(folder_of(target), new_folders)?;
                self.guard.note(target, &self.staged(position))?;
                // Nothing can fail after the last.
                if target.is_file() && position + 1 < self.targets.len() {
                    let kept = former(position);
                    fs::hard_link(target, &kept).or_else(|_| fs::copy(target, &kept).map(drop))?;
                }
                replace(&self.staged(position), target)
            };
            if let Err(error) = place() {
                for (position, placed) in self.targets[..position].iter().enumerate() {
                    _ = match former(position).symlink_metadata() {
                        Ok(_) => replace(&former(position), placed),
                        Err(_) => fs::remove_file(placed),
                    };
                }
                return Err(Error::io(target, error));
            }
        }
        new_folders.clear();
        Ok(())
    }
}

impl Drop for Staging<'_> {
    fn drop(&mut self) {
        undisturbed().retain(|scratch| scratch.dir != self.dir);
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        empty(&self.dir);
        // Some systems cannot remove a file that is open.
        self.lock = None;
        _ = fs::remove_dir_all(&self.dir);
        for folder in self.new_folders.iter().rev() {
            _ = fs::remove_dir(folder);
        }
    }
}

/// A rename, also into a subfolder that lies on another disk.
fn replace(from: &Path, target: &Path) -> io::Result<()> {
    match fs::rename(from, target) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices => {
            let beside = target.with_file_name(format!("{PREFIX}{}.tmp", std::process::id()));
            let copied = fs::copy(from, &beside).and_then(|_| fs::rename(&beside, target));
            copied.inspect_err(|_| _ = fs::remove_file(&beside))
        }
        renamed => renamed,
    }
}

fn make_folders(folder: &Path, made: &mut Vec<PathBuf>) -> io::Result<()> {
    let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();
    for folder in missing.into_iter().rev() {
        match fs::create_dir(folder) {
            Ok(()) => made.push(folder.to_owned()),
            // Another command has made it, or its path ends in `..`.
            Err(_) if folder.is_dir() => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Removes all but the lock, by which the folder is still known as abandoned if this is cut short.
fn empty(scratch: &Path) {
    let files = fs::read_dir(scratch).into_iter().flatten().flatten();
    for file in files.filter(|file| file.file_name() != LOCK) {
        _ = fs::remove_file(file.path());
    }
}

/// Removes the hidden folders of commands that were killed.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder.join("."))
        .into_iter()
        .flatten()
        .flatten()
    {
        let is_scratch = entry.file_name().to_string_lossy().starts_with(PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        let is_abandoned = || {
            let lock = File::options()
                .read(true)
                .write(true)
                .open(entry.path().join(LOCK));
            lock.is_ok_and(|lock| lock.try_lock().is_ok())
        };
        if is_scratch && is_abandoned() {
            empty(&entry.path());
            _ = fs::remove_dir_all(entry.path());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_at_the_last_file_brings_the_old_ones_back() {
        let (dir, guard) = (tempfile::tempdir().unwrap(), Guard::default());
        let path = |name: &str| dir.path().join(name);
        fs::write(path("old"), "old").unwrap();
        let mut staging = Staging::open(&guard, dir.path()).unwrap();
        for name in ["old", "new/deep/file", "blocked"] {
            staging.write(&path(name), &["new"]).unwrap();
        }
        fs::create_dir(path("blocked")).unwrap();
        assert!(staging.commit().is_err());
        assert_eq!(fs::read(path("old")).unwrap(), b"old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }

    #[test]
    fn only_the_folder_of_a_command_that_is_gone_is_tidied() {
        let (dir, guard) = (tempfile::tempdir().unwrap(), Guard::default());
        let abandoned = dir.path().join(format!("{PREFIX}0-0"));
        fs::create_dir(&abandoned).unwrap();
        fs::write(abandoned.join(LOCK), "").unwrap();
        let mut at_work = Staging::open(&guard, dir.path()).unwrap();
        at_work.write(&dir.path().join("a"), &["a"]).unwrap();
        write_file(&guard, &dir.path().join("b"), b"b").unwrap();
        at_work.commit().unwrap();
        assert!(!abandoned.exists());
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 2);
    }
}
