//! What fractour has written in a folder that holds a user's files.
//!
//! A name alone proves nothing, since the user can have put another file in its place. So each line
//! has a hash too. Lines are only ever added, before their file gets its name: commands that run side
//! by side lose none, and a kill leaves both the old file and the new one accounted for.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::hash::sha256_of_file;
use super::paths::folder_of;

const NAME: &str = ".fractour-written";
/// Stands before the hash of an [`Authorship::EarlierFit`].
const EARLIER_FIT: &str = "fit:";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Authorship {
    /// It holds just what fractour wrote under that name.
    Ours,
    /// The same, where `fit` wrote it into a folder that it reads, and would take it for a shape next time.
    EarlierFit,
    /// fractour wrote a file of that name, and this is another.
    Changed,
    Unknown,
}

/// The hashes that each name has had.
#[derive(Default)]
pub(crate) struct Ledger(HashMap<String, Vec<String>>);

/// A file's name on one line.
fn name_of(file: &Path) -> String {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    serde_json::Value::from(name).to_string()
}

impl Ledger {
    pub fn of(folder: &Path) -> Self {
        let path = folder.join(NAME);
        // Reading a pipe would never end.
        let bytes = path.is_file().then(|| fs::read(path).ok()).flatten();
        let mut ledger = Self::default();
        for line in String::from_utf8_lossy(&bytes.unwrap_or_default()).lines() {
            if let Some((hash, name)) = line.split_once(' ') {
                ledger
                    .0
                    .entry(name.to_owned())
                    .or_default()
                    .push(hash.to_owned());
            }
        }
        ledger
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `file` lies in the ledger's folder.
    pub fn authorship(&self, file: &Path) -> Authorship {
        let Some(hashes) = self.0.get(&name_of(file)) else {
            return Authorship::Unknown;
        };
        let hash = file.is_file().then(|| sha256_of_file(file).ok()).flatten();
        match hash {
            Some(hash) if hashes.contains(&format!("{EARLIER_FIT}{hash}")) => {
                Authorship::EarlierFit
            }
            Some(hash) if hashes.contains(&hash) => Authorship::Ours,
            _ => Authorship::Changed,
        }
    }

    /// Notes that `file` in this folder is about to get the bytes that `content` holds.
    pub(super) fn note(
        &mut self,
        file: &Path,
        content: &Path,
        authorship: Authorship,
    ) -> io::Result<()> {
        let mark = if authorship == Authorship::EarlierFit {
            EARLIER_FIT
        } else {
            ""
        };
        let (name, hash) = (name_of(file), format!("{mark}{}", sha256_of_file(content)?));
        let line = format!("{hash} {name}\n");
        let hashes = self.0.entry(name).or_default();
        if hashes.contains(&hash) {
            return Ok(());
        }
        hashes.push(hash);
        let path = folder_of(file).join(NAME);
        // A folder can come from someone else, with a link of this name.
        if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::other(format!(
                "{} is no plain file; remove it",
                path.display()
            )));
        }
        let mut ledger = File::options().append(true).create(true).open(path)?;
        ledger.write_all(line.as_bytes())
    }
}
