//! `manifest.json`: what was run, on what, by which program.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::contour::Source;
use crate::error::{Error, Result, check_format_version};
use crate::experiment::{Dataset, Experiment, MethodSetting, PROGRAM, Plan, digest};
use crate::files::sha256;
use crate::input::photograph_size;

const FORMAT: &str = "fractour-report";
const VERSION: u64 = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    format: String,
    format_version: u64,
    pub program_version: String,
    /// The version with a fingerprint of the source.
    pub program_build: String,
    pub random_generator: String,
    pub experiment_file: String,
    pub experiment_text: String,
    pub experiment: Plan,
    pub inputs: Vec<Input>,
}

/// One file of a dataset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Input {
    /// A position in the plan's datasets.
    pub dataset: usize,
    pub file: String,
    pub shape: String,
    pub class: String,
    /// Empty if the file could not be opened.
    pub sha256: String,
    /// Names the file's results in the store.
    pub key: String,
}

impl Input {
    pub(super) fn new(
        position: usize,
        dataset: &Dataset,
        source: &Source,
        seed: u64,
        bytes: &Result<Vec<u8>>,
    ) -> Self {
        let sha256 = bytes.as_ref().map_or(String::new(), |bytes| sha256(bytes));
        let failure = bytes.as_ref().err().map_or("", |error| &error.message);
        let mut reading = serde_json::json!(dataset.reading).to_string();
        if dataset.reading.text("image_size") == Some("picture") {
            reading += &serde_json::json!(photograph_size(&source.path)).to_string();
        }
        if let Some(form) = &dataset.perturbation {
            let seed = form.noise.map(|_| seed);
            reading += &format!("{} {seed:?}", form.identity());
        }
        // The name is in the key, since two copies of one file must not write one log at once.
        let key = digest(&[
            PROGRAM,
            &dataset.name,
            &source.file,
            &source.name,
            &reading,
            &sha256,
            failure,
        ]);
        Self {
            dataset: position,
            file: source.file.clone(),
            shape: source.name.clone(),
            class: source.class.clone(),
            sha256,
            key: format!("{key:032x}"),
        }
    }
}

impl Manifest {
    pub(super) fn new(experiment: &Experiment, inputs: Vec<Input>) -> Self {
        let has_conics = experiment
            .plan
            .methods
            .iter()
            .any(|method| ["arc", "conic"].contains(&method.kind.as_str()));
        Self {
            format: FORMAT.to_owned(),
            // Version 4 adds perturbed datasets and conics, which an older program would misread.
            format_version: if experiment.plan.is_perturbed() || has_conics {
                VERSION
            } else {
                3
            },
            program_version: env!("CARGO_PKG_VERSION").to_owned(),
            program_build: PROGRAM.to_owned(),
            random_generator: "PCG-64 MCG (rand_pcg::Pcg64Mcg)".to_owned(),
            experiment_file: experiment
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            experiment_text: experiment.text.clone(),
            experiment: experiment.plan.clone(),
            inputs,
        }
    }

    /// `dataset` is a position in the plan.
    pub fn inputs_of(&self, dataset: usize) -> impl Iterator<Item = &Input> {
        self.inputs
            .iter()
            .filter(move |input| input.dataset == dataset)
    }

    pub fn runs_programs(&self) -> bool {
        self.experiment
            .methods
            .iter()
            .any(MethodSetting::runs_program)
    }

    /// Whether `mean_distance`, `rms_distance` and `hd95` hold what the `_points` columns do now.
    pub fn averages_over_vertices(&self) -> bool {
        self.format_version < 2
    }

    pub fn read(dir: &Path) -> Result<Self> {
        let path = dir.join("manifest.json");
        let text = std::fs::read(&path).map_err(|error| {
            Error::io(
                &path,
                format!("{error}; this is no folder of a finished run"),
            )
        })?;
        let read = || {
            let document: serde_json::Value =
                serde_json::from_slice(&text).map_err(Error::unreadable)?;
            check_format_version(
                "report",
                document["format_version"].as_u64().unwrap_or(0),
                VERSION,
            )?;
            let manifest: Self = serde_json::from_value(document).map_err(Error::unreadable)?;
            let datasets = manifest.experiment.datasets.len();
            let is_whole = manifest.experiment.is_consistent()
                && manifest.inputs.iter().all(|input| input.dataset < datasets)
                && manifest.inputs.is_sorted_by_key(|input| input.dataset);
            if manifest.format == FORMAT && is_whole {
                Ok(manifest)
            } else {
                Err(Error::unreadable(
                    "this is not a manifest as fractour wrote it",
                ))
            }
        };
        read().map_err(|error| error.at(path.display()))
    }
}
