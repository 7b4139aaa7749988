//! A finished run, read back from its store. Every report is drawn from this, however it was run.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::evaluate::Traced;
use super::manifest::Input;
use super::store::{Place, Saved, Store};
use super::{Fit, Folder, Manifest, Row};
use crate::error::{Cause, Error, Result};
use crate::experiment::{FitId, MethodSetting, Plan, PlannedFit, indexed_by};
use crate::input::{Contour, Preview};
use crate::model::Model;

/// The numbers of a run. Its geometry stays on disk.
pub(crate) struct Outcome {
    pub manifest: Manifest,
    /// By dataset, then by input.
    pub shapes: Vec<ShapeOutcome>,
    store: Store,
    /// The inputs that were read last, since one file can hold many shapes.
    recent: Mutex<VecDeque<(usize, Arc<Saved>)>>,
}

pub(crate) struct ShapeOutcome {
    pub dataset: usize,
    pub input: usize,
    /// Which of its input's records this is.
    pub position: usize,
    pub name: String,
    pub class: String,
    pub traced: Traced,
    /// One for each of the dataset's fits; none if the shape failed.
    pub fits: Vec<FitOutcome>,
}

pub(crate) struct FitOutcome {
    pub fit: Result<Fit>,
    /// In the order of [`Plan::rows`]; none if the fit failed.
    pub rows: Vec<Row>,
}

fn incomplete(file: &str) -> Error {
    Cause::Io.because(format!(
        "the saved results of {file} are missing or damaged; run the experiment, or its shards, \
         again"
    ))
}

impl ShapeOutcome {
    /// Why a row failed, if it did.
    pub fn failure(&self, fit_id: FitId, row: usize) -> Option<&Error> {
        self.traced
            .size
            .as_ref()
            .err()
            .or_else(|| match &self.fits[fit_id] {
                FitOutcome {
                    fit: Err(error), ..
                } => Some(error),
                FitOutcome { fit: Ok(fit), rows } => {
                    rows[row].failure.as_deref().or(fit.missed.as_ref())
                }
            })
    }

    pub fn per_point(&self, bits: Option<usize>) -> Option<f64> {
        Some(bits? as f64 / self.traced.size.as_ref().ok()?.points as f64)
    }

    /// The fit, if there is one that met its target.
    pub fn good_fit(&self, fit_id: FitId) -> Option<&Fit> {
        self.fits
            .get(fit_id.0)?
            .fit
            .as_ref()
            .ok()
            .filter(|fit| fit.missed.is_none())
    }
}

impl Outcome {
    pub fn load(manifest: Manifest, folder: &Folder) -> Result<Self> {
        let (store, plan) = (Store::open(&folder.store())?, &manifest.experiment);
        let loader = Loader {
            plan,
            row_keys: plan.row_keys(),
            fit_keys: plan.methods.iter().map(MethodSetting::key).collect(),
        };
        let inputs = manifest
            .inputs
            .par_iter()
            .enumerate()
            .map(|(number, input)| {
                loader
                    .shapes(&store.read(&input.key, None)?, number, input)
                    .ok_or_else(|| incomplete(&input.file))
            });
        let shapes: Vec<Vec<ShapeOutcome>> = inputs.collect::<Result<_>>()?;
        let mut shapes: Vec<ShapeOutcome> = shapes.into_iter().flatten().collect();
        name_apart(&mut shapes);
        Ok(Self {
            manifest,
            shapes,
            store,
            recent: Mutex::default(),
        })
    }

    pub fn plan(&self) -> &Plan {
        &self.manifest.experiment
    }

    fn saved(&self, shape: &ShapeOutcome) -> Result<Arc<Saved>> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, saved)) = recent().iter().find(|(input, _)| *input == shape.input) {
            return Ok(saved.clone());
        }
        let saved = Arc::new(
            self.store
                .read(&self.manifest.inputs[shape.input].key, None)?,
        );
        let mut recent = recent();
        recent.push_front((shape.input, saved.clone()));
        recent.truncate(2 * rayon::current_num_threads());
        Ok(saved)
    }

    pub fn contour(&self, shape: &ShapeOutcome) -> Result<Contour> {
        self.saved(shape)?
            .get(Place::of_shape(shape.position))
            .ok_or_else(|| incomplete(&shape.name))
    }

    pub fn preview(&self, shape: &ShapeOutcome) -> Result<Option<Preview>> {
        Ok(self
            .saved(shape)?
            .get::<Option<Preview>>(Place::of_shape(shape.position))
            .flatten())
    }

    /// The model of a fit that did not fail.
    pub fn model(&self, shape: &ShapeOutcome, fit_id: FitId) -> Result<Model> {
        let method = &self.plan().methods[self.plan().datasets[shape.dataset].fits[fit_id].method];
        self.saved(shape)?
            .get(Place::of_shape(shape.position).with_fit(method.key()))
            .ok_or_else(|| incomplete(&shape.name))
    }

    /// Deletes the results of inputs that are gone or have changed, and of other versions.
    pub fn prune_store(mut self) -> Result<()> {
        let current: HashSet<&str> = self
            .manifest
            .inputs
            .iter()
            .map(|input| input.key.as_str())
            .collect();
        self.store.delete(|key, _| !current.contains(key))
    }
}

indexed_by!(FitId, FitOutcome);

/// Reads the numbers of a plan from the store. Each step gives `None` if something is missing.
struct Loader<'a> {
    plan: &'a Plan,
    row_keys: Vec<Vec<u64>>,
    fit_keys: Vec<u128>,
}

impl Loader<'_> {
    fn shapes(&self, saved: &Saved, number: usize, input: &Input) -> Option<Vec<ShapeOutcome>> {
        let mut shapes = Vec::new();
        for (position, traced) in saved
            .get::<Vec<Traced>>(Place::INPUT)?
            .into_iter()
            .enumerate()
        {
            let planned = self.plan.datasets[input.dataset]
                .fits
                .iter()
                .filter(|_| traced.size.is_ok());
            let fits = planned
                .map(|planned| self.fit(saved, position, planned))
                .collect::<Option<_>>()?;
            let name = traced.name_in(&input.shape);
            shapes.push(ShapeOutcome {
                dataset: input.dataset,
                input: number,
                position,
                name,
                class: if traced.class.is_empty() {
                    &input.class
                } else {
                    &traced.class
                }
                .clone(),
                traced,
                fits,
            });
        }
        Some(shapes)
    }

    fn fit(&self, saved: &Saved, position: usize, planned: &PlannedFit) -> Option<FitOutcome> {
        let place = Place::of_shape(position).with_fit(self.fit_keys[planned.method.0]);
        let (fit, mut found) = (saved.fit(place)?, saved.rows(place));
        let wanted = self.plan.rows(planned).filter(|_| fit.is_ok());
        let rows =
            wanted.map(|(render, repeat)| found.remove(&self.row_keys[render.0][repeat - 1]));
        let mut rows = rows.collect::<Option<Vec<Row>>>()?;
        rows.shrink_to_fit();
        Some(FitOutcome { rows, fit })
    }
}

/// A file can be called what another file's record is.
fn name_apart(shapes: &mut [ShapeOutcome]) {
    let mut taken = HashSet::new();
    for shape in shapes {
        while !taken.insert((shape.dataset, shape.name.clone())) {
            shape.name.push('+');
        }
    }
}
