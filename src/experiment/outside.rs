//! What an outside method's rows depend on: its command, and its files' hashes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::digest;
use crate::error::{Error, Result};
use crate::files::sha256;
use crate::home;
use crate::method::Settings;
use crate::method::outside::{FILES, Program, result_files};

/// The manifest's record of an outside method.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// Empty for results in files.
    pub command: String,
    /// The SHA-256 of each file, by its path from the experiment's folder.
    pub files: BTreeMap<String, String>,
    /// The same for the user's further modules that its workers loaded. Only a run can tell these.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub modules: BTreeMap<String, String>,
}

impl Provenance {
    /// `depends` holds further files, or globs.
    pub(super) fn of(
        kind: &str,
        settings: &Settings,
        depends: &[String],
        folder: &Path,
    ) -> Result<Self> {
        let program = Program::of(kind, settings)?;
        let mut paths: Vec<PathBuf> = program
            .iter()
            .flat_map(|program| program.files(folder))
            .map(Into::into)
            .collect();
        if kind == FILES {
            paths.extend(result_files(settings, folder)?);
        }
        for pattern in depends {
            paths.extend(matching(&home::expanded(pattern), folder)?);
        }
        let hash = |path: PathBuf| {
            let bytes = std::fs::read(folder.join(&path))
                .map_err(|error| Error::io(&folder.join(&path), error))?;
            Ok((path.to_string_lossy().replace('\\', "/"), sha256(&bytes)))
        };
        Ok(Self {
            command: program
                .map(|program| program.in_words())
                .unwrap_or_default(),
            files: paths.into_iter().map(hash).collect::<Result<_>>()?,
            modules: BTreeMap::new(),
        })
    }

    pub(super) fn fingerprint(&self) -> String {
        let parts: Vec<&str> = self
            .files
            .iter()
            .flat_map(|(path, hash)| [path.as_str(), hash])
            .collect();
        format!("{:032x}", digest(&parts))
    }
}

fn matching(pattern: &str, folder: &Path) -> Result<Vec<PathBuf>> {
    if folder.join(pattern).is_file() {
        return Ok(vec![pattern.into()]);
    }
    let root = std::path::absolute(folder.join(".")).map_err(|error| Error::io(folder, error))?;
    let whole = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(pattern);
    let found = glob::glob(&whole.to_string_lossy())
        .into_iter()
        .flatten()
        .flatten()
        .filter(|path| path.is_file());
    let found: Vec<PathBuf> = found
        .map(|path| path.strip_prefix(&root).unwrap_or(&path).to_owned())
        .collect();
    if found.is_empty() {
        return Err(Error::invalid(format!(
            "`depends` names \"{pattern}\", which is no file and matches none"
        )));
    }
    Ok(found)
}
