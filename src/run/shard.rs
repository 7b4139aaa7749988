//! A fixed share of a run, and the marks by which `merge` knows that every share is done.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;
use std::{fmt, fs};

use crate::error::{Error, Result};
use crate::experiment::{Experiment, FitId, PROGRAM, digest};

use super::disk::write_synced;

const MOST_SHARDS: usize = 100_000;
/// With this many files a shard, whole files are dealt out, and with as many shapes in a file,
/// whole shapes. With fewer, single fits are.
const FILES_PER_SHARD: usize = 8;

/// A file's position among all of an experiment's.
#[derive(Clone, Copy)]
pub(super) struct FileId(pub usize);

/// Share `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match parts {
            Some((index, count)) if (1..=count).contains(&index) && count <= MOST_SHARDS => {
                Ok(Self { index, count })
            }
            _ => Err(Error::invalid(format!(
                "a shard is I/N with I from 1 to N, such as 2/8, and N at most {MOST_SHARDS}"
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}

impl Shard {
    /// The shard in a file name.
    pub(super) fn name(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }

    /// The shard, of as many as this one's, that has a whole file; `None` if they all share it.
    pub(super) fn owner_of_file(self, file: FileId, files: usize) -> Option<Self> {
        (files >= FILES_PER_SHARD * self.count).then(|| self.nth(file.0))
    }

    /// The shard that saves the list of a shared file's shapes, or one of their contours.
    pub(super) fn keeper_of(self, file: FileId, shape: usize) -> Self {
        self.nth(file.0 + shape)
    }

    /// Whether a shared file has enough shapes to deal them out whole.
    pub(super) fn deals_whole_shapes(self, shapes: usize) -> bool {
        shapes >= FILES_PER_SHARD * self.count
    }

    /// Each shape starts one shard later than the one before, so that no shard gets only the
    /// costliest method.
    pub(super) fn owner_of_fit(self, file: FileId, shape: usize, fit: FitId) -> Self {
        self.nth(file.0 + shape + fit.0)
    }

    /// Every shard of as many as this one's.
    pub(super) fn all(self) -> impl Iterator<Item = Self> {
        (0..self.count).map(move |turn| self.nth(turn))
    }

    fn nth(self, turn: usize) -> Self {
        Self {
            index: turn % self.count + 1,
            ..self
        }
    }

    pub(super) fn unmark(self, store: &Path) {
        _ = fs::remove_file(store.join(format!("{}.done", self.name())));
    }

    pub(super) fn mark_done(self, store: &Path, experiment: &Experiment) -> Result<()> {
        let path = store.join(format!("{}.done", self.name()));
        let staged = path.with_extension("staged");
        let written = write_synced(&staged, fingerprint(experiment).as_bytes())
            .and_then(|()| fs::rename(&staged, &path));
        written.map_err(|error| Error::io(&path, error))
    }

    /// One shard of a complete set that ran this experiment, or an error that names what is wrong.
    pub(super) fn complete_set(store: &Path, experiment: &Experiment) -> Result<Self> {
        let expected = fingerprint(experiment);
        let mut sets: BTreeMap<usize, BTreeMap<usize, bool>> = BTreeMap::new();
        for entry in fs::read_dir(store).into_iter().flatten().flatten() {
            let name = entry.file_name().to_string_lossy().replace("-of-", "/");
            if let Some(Self { index, count }) = name
                .strip_suffix(".done")
                .and_then(|name| name.parse().ok())
            {
                sets.entry(count).or_default().insert(
                    index,
                    fs::read_to_string(entry.path()).is_ok_and(|mark| mark == expected),
                );
            }
        }
        let mut problems = Vec::new();
        for (&count, done) in &sets {
            let named = |state: Option<bool>| {
                name_all(
                    (1..=count)
                        .filter(|index| done.get(index).copied() == state)
                        .map(|index| Self { index, count }),
                )
            };
            let (missing, mismatched) = (named(None), named(Some(false)));
            if missing.is_none() && mismatched.is_none() {
                return Ok(Self { index: 1, count });
            }
            problems.extend(missing.map(|shards| format!("missing or unfinished: {shards}")));
            problems.extend(mismatched.map(|shards| {
                format!(
                    "from another experiment, script, list of inputs or version of fractour: \
                     {shards}"
                )
            }));
        }
        let folder = store.parent().unwrap_or(store).display();
        Err(Error::invalid(match sets.len() {
            0 => format!(
                "{folder} holds no finished shard; run the experiment with --shard I/N first"
            ),
            1 => format!(
                "the shards in {folder} cannot be merged; {}",
                problems.join("; ")
            ),
            _ => {
                format!(
                    "the shards in {folder} were cut for different N, and no set is whole; {}",
                    problems.join("; ")
                )
            }
        }))
    }
}

pub(super) fn name_all(shards: impl Iterator<Item = Shard>) -> Option<String> {
    let names: Vec<String> = shards.map(|shard| format!("shard {shard}")).collect();
    let more = if names.len() > 50 {
        format!(" and {} more", names.len() - 50)
    } else {
        String::new()
    };
    (!names.is_empty()).then(|| names[..names.len().min(50)].join(", ") + &more)
}

/// What all shards must agree on. How the report is drawn is left out, and may change before the
/// merge.
fn fingerprint(experiment: &Experiment) -> String {
    let plan = &experiment.plan;
    let datasets: Vec<_> = plan
        .datasets
        .iter()
        .map(|dataset| {
            (
                &dataset.name,
                &dataset.reading,
                &dataset.fits,
                dataset.perturbation,
            )
        })
        .collect();
    let work = serde_json::json!([
        plan.seed,
        datasets,
        plan.methods,
        plan.renders,
        plan.metrics
    ])
    .to_string();
    let files = experiment
        .sources
        .iter()
        .flatten()
        .map(|source| source.file.as_str());
    format!(
        "{:032x}\n",
        digest(
            &[PROGRAM, &work]
                .into_iter()
                .chain(files)
                .collect::<Vec<_>>()
        )
    )
}
