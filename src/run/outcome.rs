//! A finished run, read back from its store. Every report is drawn from this, however it was run.

use std::collections::{HashSet, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::evaluate::Traced;
use super::store::{Place, Saved, Store};
use super::{Fit, Folder, Manifest, Row};
use crate::error::{Cause, Error, Result};
use crate::experiment::{Plan, PlannedFit};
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
        "the saved results of {file} are missing or damaged; run the experiment, or its shards, again"
    ))
}

impl ShapeOutcome {
    /// Why a row failed, if it did.
    pub fn failure(&self, planned: usize, row: usize) -> Option<&Error> {
        self.traced.size.as_ref().err().or_else(|| match &self.fits[planned] {
            FitOutcome { fit: Err(error), .. } => Some(error),
            FitOutcome { fit: Ok(fit), rows } => rows[row].failure.as_deref().or(fit.missed.as_ref()),
        })
    }

    /// The fit, if there is one that met its target.
    pub fn good_fit(&self, planned: usize) -> Option<&Fit> {
        self.fits.get(planned)?.fit.as_ref().ok().filter(|fit| fit.missed.is_none())
    }
}

impl Outcome {
    pub fn load(manifest: Manifest, folder: &Folder) -> Result<Self> {
        let (store, plan) = (Store::open(&folder.store())?, &manifest.experiment);
        let row_keys = plan.row_keys();
        let fit_keys: Vec<u128> = plan.methods.iter().map(|method| method.key()).collect();
        let load = |(number, input): (usize, &super::manifest::Input)| {
            let saved = store.read(&input.key, None)?;
            let fit = |position: usize, planned: &PlannedFit| {
                let fit: Result<Fit> = saved.get(Place::of_shape(position).with_fit(fit_keys[planned.method]))?;
                let mut rows = saved.rows(Place::of_shape(position).with_fit(fit_keys[planned.method]));
                let rows = plan
                    .rows(planned)
                    .filter(|_| fit.is_ok())
                    .map(|(render, repeat)| rows.remove(&row_keys[render][repeat - 1]));
                let mut rows = rows.collect::<Option<Vec<Row>>>()?;
                rows.shrink_to_fit();
                Some(FitOutcome { rows, fit })
            };
            let shape = |(position, traced): (usize, Traced)| {
                let fits = plan.datasets[input.dataset].fits.iter().filter(|_| traced.size.is_ok());
                let fits = fits.map(|planned| fit(position, planned)).collect::<Option<_>>()?;
                let name =
                    if traced.id.is_empty() { input.shape.clone() } else { format!("{}#{}", input.shape, traced.id) };
                Some(ShapeOutcome {
                    dataset: input.dataset,
                    input: number,
                    position,
                    name,
                    class: input.class.clone(),
                    traced,
                    fits,
                })
            };
            let shapes = saved
                .get::<Vec<Traced>>(Place::INPUT)
                .and_then(|shapes| shapes.into_iter().enumerate().map(shape).collect());
            shapes.ok_or_else(|| incomplete(&input.file))
        };
        let shapes: Vec<Vec<ShapeOutcome>> = manifest.inputs.par_iter().enumerate().map(load).collect::<Result<_>>()?;
        let mut shapes: Vec<ShapeOutcome> = shapes.into_iter().flatten().collect();
        // A file can be called what another file's record is.
        let mut taken = HashSet::new();
        for shape in &mut shapes {
            while !taken.insert((shape.dataset, shape.name.clone())) {
                shape.name.push('+');
            }
        }
        Ok(Self { manifest, shapes, store, recent: Mutex::default() })
    }

    pub fn plan(&self) -> &Plan {
        &self.manifest.experiment
    }

    fn saved(&self, shape: &ShapeOutcome) -> Result<Arc<Saved>> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, saved)) = recent().iter().find(|(input, _)| *input == shape.input) {
            return Ok(saved.clone());
        }
        let saved = Arc::new(self.store.read(&self.manifest.inputs[shape.input].key, None)?);
        let mut recent = recent();
        recent.push_front((shape.input, saved.clone()));
        recent.truncate(2 * rayon::current_num_threads());
        Ok(saved)
    }

    pub fn contour(&self, shape: &ShapeOutcome) -> Result<Contour> {
        self.saved(shape)?.get(Place::of_shape(shape.position)).ok_or_else(|| incomplete(&shape.name))
    }

    pub fn preview(&self, shape: &ShapeOutcome) -> Result<Option<Preview>> {
        Ok(self.saved(shape)?.get::<Option<Preview>>(Place::of_shape(shape.position)).flatten())
    }

    /// The model of a fit that did not fail.
    pub fn model(&self, shape: &ShapeOutcome, planned: usize) -> Result<Model> {
        let method = &self.plan().methods[self.plan().datasets[shape.dataset].fits[planned].method];
        self.saved(shape)?
            .get(Place::of_shape(shape.position).with_fit(method.key()))
            .ok_or_else(|| incomplete(&shape.name))
    }

    /// Deletes the results of inputs that are gone or have changed, and of other versions.
    pub fn prune_store(mut self) -> Result<()> {
        let current: HashSet<&str> = self.manifest.inputs.iter().map(|input| input.key.as_str()).collect();
        self.store.delete(|key, _| !current.contains(key))
    }
}
