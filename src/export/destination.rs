//! Where each written file goes, and where none may go.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf, is_separator};

use super::format::OutlineFormat;
use crate::contour::Source;
use crate::error::{Error, Result};
use crate::files::{Guard, Staging, extension_of, folder_of, resolved};

/// The text chunk that tells our masks from a user's pictures. It follows the header.
pub(super) const MARK: [&str; 2] = ["Software", "fractour"];

pub(super) struct Destination {
    pub path: PathBuf,
    pub is_folder: bool,
    format: OutlineFormat,
    guard: Guard,
    /// The source for which each path is written.
    taken: HashMap<String, PathBuf>,
}

impl Destination {
    pub fn new(
        path: &Path,
        format: OutlineFormat,
        sources: &[Source],
        guard: Guard,
    ) -> Result<Self> {
        let mut destination = Self {
            path: path.to_owned(),
            is_folder: names_a_folder(path, format)?,
            format,
            guard,
            taken: HashMap::new(),
        };
        if destination.is_folder {
            for source in sources {
                destination.claim(without_extension(&source.file), &source.path)?;
            }
            destination.taken.clear();
        } else {
            destination.check(path)?;
            if sources.len() > 1 && !format.joins_sources() {
                return Err(destination.needs_a_folder());
            }
        }
        Ok(destination)
    }

    /// The path for a file of this name, which has no extension yet. Each is given out once.
    pub fn claim(&mut self, name: &str, source: &Path) -> Result<PathBuf> {
        let path = match self.is_folder {
            true => (self.path).join(format!("{name}.{}", self.format.extension())),
            false => self.path.clone(),
        };
        self.check(&path)?;
        let mut key = path.to_string_lossy().into_owned();
        if cfg!(any(windows, target_os = "macos")) {
            key = key.to_lowercase();
        }
        match self.taken.insert(key, source.to_owned()) {
            None => Ok(path),
            Some(_) if !self.is_folder => Err(self.needs_a_folder()),
            Some(other) if other == source => Err(Error::io(
                source,
                format!("two of its images would be written as {}", path.display()),
            )),
            Some(other) => Err(Error::invalid(format!(
                "{} and {} would both be written as {}; rename one, or leave it out",
                other.display(),
                source.display(),
                path.display()
            ))),
        }
    }

    /// A mask must not replace a user's picture, wherever that lies.
    fn check(&self, path: &Path) -> Result<()> {
        self.guard.check(path)?;
        if self.format == OutlineFormat::Png && is_foreign_picture(&resolved(path)) {
            let reason = "a mask would replace this picture, which fractour did not write";
            self.guard.refuse(path, reason)?;
        }
        Ok(())
    }

    /// Where the files wait until all are written.
    pub fn staging(&self) -> Result<Staging<'_>> {
        let folder = if self.is_folder {
            &self.path
        } else {
            folder_of(&self.path)
        };
        Staging::open(&self.guard, folder).map_err(|error| Error::io(&self.path, error))
    }

    fn needs_a_folder(&self) -> Error {
        Error::invalid(format!(
            "{}: these shapes make several {} files, so the output must be a folder",
            self.path.display(),
            self.format.name()
        ))
    }
}

/// Whether a file is a PNG that fractour did not write. A mask is named after its picture, and an
/// annotation does not always tell where that lies.
fn is_foreign_picture(path: &Path) -> bool {
    let mut start = Vec::new();
    _ = std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start));
    let mark = MARK.join("\0");
    start.starts_with(b"\x89PNG")
        && !start
            .windows(mark.len())
            .any(|bytes| bytes == mark.as_bytes())
}

fn names_a_folder(path: &Path, format: OutlineFormat) -> Result<bool> {
    if path.is_dir() || path.to_string_lossy().ends_with(is_separator) {
        return Ok(true);
    }
    let extension = extension_of(path);
    let is_own = match format {
        OutlineFormat::GeoJson => extension.contains("json"),
        OutlineFormat::Coco => extension.ends_with("json") || extension == "jsonl",
        _ => extension == format.extension(),
    };
    if !is_own && OutlineFormat::of_path(path).is_some() {
        return Err(Error::invalid(format!(
            "{}: a {} file ends in .{}; for a folder of this name, end it with a slash",
            path.display(),
            format.name(),
            format.extension()
        )));
    }
    Ok(!is_own && format != OutlineFormat::Coco)
}

/// A path with slashes, less the extension of its last part.
pub(super) fn without_extension(file: &str) -> &str {
    match file.rsplit_once('.') {
        Some((stem, end)) if !end.contains('/') && !stem.is_empty() && !stem.ends_with('/') => stem,
        _ => file,
    }
}

/// A name from inside a file as one part of a path, which every system takes and no folder escapes.
pub(super) fn plain_name(name: &str) -> String {
    /// Leaves room for a number and an extension within the usual 255.
    const MOST_BYTES: usize = 200;
    let is_refused = |letter: char| letter.is_control() || "/\\:*?\"<>|".contains(letter);
    let name = name[..name.floor_char_boundary(MOST_BYTES)].replace(is_refused, "_");
    match name.strip_prefix('.') {
        Some(rest) => format!("_{rest}"),
        None if name.is_empty() => "_".to_owned(),
        None => name,
    }
}
