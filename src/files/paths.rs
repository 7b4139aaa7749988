//! What a path says, and which file it leads to.

use std::path::{Component, Path, PathBuf};

/// In lower case, and empty if there is none.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Empty for a name alone.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The direct way to an existing file below the working folder. Other paths stay as they are.
pub(crate) fn direct(path: &Path) -> PathBuf {
    let below = || {
        let (path, here) = (
            path.canonicalize().ok()?,
            Path::new(".").canonicalize().ok()?,
        );
        let rest = path.strip_prefix(here).ok()?;
        (!rest.as_os_str().is_empty()).then(|| rest.to_owned())
    };
    below().unwrap_or_else(|| path.to_owned())
}

/// Where a path leads, also if its last parts are yet to be made.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let mut place = Path::new(".").canonicalize().unwrap_or_default();
    for part in path.components() {
        match part {
            Component::ParentDir => _ = place.pop(),
            _ => place.push(part),
        }
        place = place.canonicalize().unwrap_or(place);
    }
    place
}

/// The same for all the names and links of one file.
#[cfg(unix)]
pub(super) type Identity = (u64, u64);

#[cfg(unix)]
pub(super) fn identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|file| (file.dev(), file.ino()))
}

#[cfg(not(unix))]
pub(super) type Identity = PathBuf;

#[cfg(not(unix))]
pub(super) fn identity(path: &Path) -> Option<Identity> {
    path.canonicalize().ok()
}
