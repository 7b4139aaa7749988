//! Writing the files of a report folder.

use std::fs::File;
use std::io::Write;
use std::path::Path;

/// A network file system may tell of a full quota only when a file is synced.
pub(super) fn write_synced(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes).and_then(|()| file.sync_all())
}
