//! Running an experiment.

use std::path::{Path, PathBuf};

use super::rows::{Row, read_rows};
use crate::error::Result;
use crate::experiment::Experiment;
use crate::files::Replace;
use crate::method::Registry;
use crate::report::{self, Closing};
use crate::run::{Folder, Manifest, Outcome, Runner};
use crate::threads::on_threads;

/// One `fractour run`, which prints nothing. Each option is the flag of the same name.
///
/// ```
/// use fractour::{Registry, Run};
///
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("kite.csv"), "x,y\n0,0\n40,10\n50,50\n10,40\n")?;
/// let sweep = "[[dataset]]\npath = 'kite.csv'\n[[method]]\nkind = 'polygon'\ntolerance = [1, 2]";
/// std::fs::write(folder.path().join("sweep.toml"), sweep)?;
///
/// let run = Run::new(folder.path().join("sweep.toml")).out(folder.path().join("report"));
/// let rows = run.start(&Registry::new())?.rows()?;
/// assert_eq!((rows[1].tolerance, rows[1].numbers), (Some(2.0), Some(8)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Run {
    experiment: PathBuf,
    out: Option<PathBuf>,
    jobs: u16,
    fresh: bool,
    run_code: bool,
    replace: Replace,
}

/// The folder of a finished run.
#[derive(Clone, Debug)]
pub struct Report {
    folder: PathBuf,
    remarks: Vec<String>,
}

impl Run {
    /// A run of the experiment in this TOML file.
    pub fn new(experiment: impl Into<PathBuf>) -> Self {
        Self {
            experiment: experiment.into(),
            ..Self::default()
        }
    }

    /// The report's folder, in place of the experiment's own.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            out: Some(folder.into()),
            ..self
        }
    }

    /// The threads to use. With 0 there is one for each core.
    pub fn jobs(self, jobs: u16) -> Self {
        Self { jobs, ..self }
    }

    /// Whether no saved result is reused.
    pub fn fresh(self, fresh: bool) -> Self {
        Self { fresh, ..self }
    }

    /// Whether the experiment's `python` and `command` methods may run.
    pub fn run_code(self, run_code: bool) -> Self {
        Self { run_code, ..self }
    }

    /// Whether the report may replace files that fractour did not write. It never replaces an input.
    pub fn force(self, force: bool) -> Self {
        Self {
            replace: Replace::forced_if(force),
            ..self
        }
    }

    /// Computes what is not saved yet, and writes the report. A row that fails has its `status`.
    pub fn start(&self, registry: &Registry) -> Result<Report> {
        let experiment = Experiment::load(&self.experiment, registry)?;
        self.start_with(experiment, registry, "`run_code(true)`")
    }

    /// `permission` is how the caller's user allows code to run.
    pub(crate) fn start_with(
        &self,
        mut experiment: Experiment,
        registry: &Registry,
        permission: &str,
    ) -> Result<Report> {
        experiment.output_dir = self.out.clone().unwrap_or(experiment.output_dir);
        experiment.prepare_outside_methods(registry, self.run_code, permission)?;
        let folder = experiment.lock_folder(None, self.replace)?;
        let runner = Runner {
            experiment: &experiment,
            registry,
            shard: None,
            fresh: self.fresh,
            observe: &drop,
        };
        let closing = on_threads(self.jobs, || {
            let manifest = runner.run(&folder);
            registry.dismiss_workers();
            publish(manifest?, &folder, Some(false), Path::new("fractour"))
        })?;
        Ok(Report {
            folder: experiment.output_dir,
            remarks: [experiment.warnings, closing.failures, closing.warnings].concat(),
        })
    }
}

/// Writes the report from the saved results. A redrawn report may be older than those, so only a new
/// one prunes them: that has a `prune`, which says whether settings that are gone lose their results too.
pub(crate) fn publish(
    manifest: Manifest,
    folder: &Folder,
    prune: Option<bool>,
    program: &Path,
) -> Result<Closing> {
    let outcome = Outcome::load(manifest, folder)?;
    let closing = report::publish(&outcome, folder, program)?;
    if let Some(sheds_settings) = prune {
        outcome.prune_store(sheds_settings)?;
    }
    Ok(closing)
}

impl Report {
    /// Where `index.html` and the tables lie.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The failures and the warnings that the command would have printed.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The rows of `results.csv`.
    pub fn rows(&self) -> Result<Vec<Row>> {
        read_rows(&self.folder.join("results.csv"))
    }
}
