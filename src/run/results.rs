//! One shape's fits, rows and geometry, read from the store when they are wanted.

use std::ops::Deref;

use super::evaluate::Traced;
use super::store::{Needed, Place, Saved};
use super::{Drift, Row};
use crate::contour::{Contour, Preview};
use crate::error::{Cause, Error, Result};
use crate::experiment::{Dataset, FitId, MethodSetting, Plan, PlannedFit, indexed_by};
use crate::model::Model;
use crate::pipeline::Verdict;

/// What is kept of every shape while a report is written.
pub(crate) struct ShapeOutcome {
    pub dataset: usize,
    pub input: usize,
    /// Which of its input's records this is.
    pub position: usize,
    pub name: String,
    pub class: String,
    pub traced: Traced,
    /// These are counted from the saved contour, so that a folder of any version has them.
    pub box_dimension: Option<f64>,
    pub rings: Option<usize>,
    /// By fit. Empty unless the experiment perturbs its shapes.
    pub drifts: Vec<Option<Drift>>,
}

pub(crate) struct ShapeResults<'a> {
    pub shape: &'a ShapeOutcome,
    /// One for each of the dataset's fits; none if the shape failed.
    pub fits: Vec<FitOutcome>,
    saved: Saved,
}

pub(crate) struct FitOutcome {
    pub fit: Result<Verdict>,
    /// In the order of [`Plan::rows`]; none if the fit failed.
    pub rows: Vec<Row>,
    place: Place,
}

indexed_by!(FitId, FitOutcome);

/// What names a plan's fits and rows in the store.
pub(super) struct StoreKeys {
    rows: Vec<Vec<u64>>,
    fits: Vec<u128>,
}

pub(crate) fn incomplete(name: &str) -> Error {
    Cause::Io.because(format!(
        "the saved results of {name} are missing or damaged; run the experiment, or its shards, \
         again"
    ))
}

impl StoreKeys {
    pub fn of(plan: &Plan) -> Self {
        Self {
            rows: plan.row_keys(),
            fits: plan.methods.iter().map(MethodSetting::key).collect(),
        }
    }

    pub fn needed_by(&self, plan: &Plan, dataset: &Dataset) -> Needed {
        let mut needed = Needed::new();
        for planned in &dataset.fits {
            let rows = plan.rows(planned);
            needed
                .entry(self.fits[planned.method.0])
                .or_default()
                .extend(rows.map(|(render, repeat)| self.rows[render.0][repeat - 1]));
        }
        needed
    }
}

impl ShapeOutcome {
    pub fn drift(&self, fit_id: FitId) -> Option<Drift> {
        *self.drifts.get(fit_id.0)?
    }
}

impl Deref for ShapeResults<'_> {
    type Target = ShapeOutcome;

    fn deref(&self) -> &ShapeOutcome {
        self.shape
    }
}

impl<'a> ShapeResults<'a> {
    pub(super) fn of(
        shape: &'a ShapeOutcome,
        saved: Saved,
        plan: &Plan,
        keys: &StoreKeys,
    ) -> Result<Self> {
        let outcome = |planned: &PlannedFit| {
            let place = Place::of_shape(shape.position).with_fit(keys.fits[planned.method.0]);
            let (fit, mut found) = (saved.fit(place)?, saved.rows(place));
            let wanted = plan.rows(planned).filter(|_| fit.is_ok());
            let rows = wanted
                .map(|(render, repeat)| found.remove(&keys.rows[render.0][repeat - 1]))
                .collect::<Option<_>>()?;
            Some(FitOutcome { fit, rows, place })
        };
        let planned = plan.datasets[shape.dataset]
            .fits
            .iter()
            .filter(|_| shape.traced.size.is_ok());
        let fits = planned
            .map(outcome)
            .collect::<Option<_>>()
            .ok_or_else(|| incomplete(&shape.name))?;
        Ok(Self { shape, fits, saved })
    }

    /// Why a row failed, if it did.
    pub fn failure(&self, fit_id: FitId, row: usize) -> Option<&Error> {
        self.shape
            .traced
            .size
            .as_ref()
            .err()
            .or_else(|| match &self.fits[fit_id] {
                FitOutcome {
                    fit: Err(error), ..
                } => Some(error),
                FitOutcome {
                    fit: Ok(fit), rows, ..
                } => rows[row].failure.as_deref().or(fit.missed.as_ref()),
            })
    }

    /// The fit, if there is one that met its target.
    pub fn good_fit(&self, fit_id: FitId) -> Option<&Verdict> {
        self.fits
            .get(fit_id.0)?
            .fit
            .as_ref()
            .ok()
            .filter(|fit| fit.missed.is_none())
    }

    pub fn contour(&self) -> Result<Contour> {
        self.saved
            .get(Place::of_shape(self.position))
            .ok_or_else(|| incomplete(&self.name))
    }

    pub fn preview(&self) -> Option<Preview> {
        self.saved
            .get::<Option<Preview>>(Place::of_shape(self.position))
            .flatten()
    }

    /// The model of a fit that did not fail.
    pub fn model(&self, fit_id: FitId) -> Result<Model> {
        self.saved
            .get(self.fits[fit_id].place)
            .ok_or_else(|| incomplete(&self.name))
    }
}
