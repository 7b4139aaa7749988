//! Writing the files of a report folder, which can come from someone else: never through a link.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// An empty file. What had its name is unlinked, since its bytes can be another file's too.
pub(super) fn create_anew(path: &Path) -> io::Result<File> {
    _ = fs::remove_file(path);
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .open(path)
}

/// A network file system may tell of a full quota only when a file is synced.
pub(super) fn write_synced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = create_anew(path)?;
    file.write_all(bytes).and_then(|()| file.sync_all())
}

/// Gives a file bytes of its own, if a hard link shares them, as after `cp -al`.
pub(super) fn unshare(path: &Path) -> io::Result<()> {
    if !path.metadata().is_ok_and(|found| may_be_shared(&found)) {
        return Ok(());
    }
    let own = path.with_extension("staged");
    let mut copy = create_anew(&own)?;
    io::copy(&mut File::open(path)?, &mut copy)?;
    copy.sync_all()?;
    drop(copy);
    fs::rename(own, path)
}

#[cfg(unix)]
fn may_be_shared(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

/// The standard library cannot count a file's names here.
#[cfg(not(unix))]
fn may_be_shared(_: &fs::Metadata) -> bool {
    true
}
