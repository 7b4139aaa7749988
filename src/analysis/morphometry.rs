//! A dataset's Fourier descriptors: their table, their principal components, and whether they keep the
//! classes apart, for the contours and for each setting's fits.

use rayon::prelude::*;

use super::neighbours::nearest_others;
use super::stats::{Spread, wilson_interval};
use super::view::View;
use crate::error::Result;
use crate::experiment::FitId;
use crate::fit::Descriptors;
use crate::run::ShapeOutcome;

/// A limit curve is described as a polygon within this share of its diagonal.
const FLATNESS: f64 = 1e-4;
/// The fits of as many settings are described together as have about so many values.
const VALUES_AT_ONCE: usize = 1 << 23;
/// With a first ellipse as round as this, a little noise can turn its axis far.
const NEARLY_ROUND: f64 = 0.95;

/// The descriptors of each shape that has some.
type Rows = Vec<Option<Vec<f64>>>;

pub(crate) struct Morphometry {
    pub harmonics: usize,
    pub rows: Rows,
    /// For each count of harmonics, the mean share of the power that they hold, and its spread.
    pub cumulative_power: Vec<(f64, Spread)>,
    /// The contours' first, and then each setting's. Empty unless it is asked for and there are two classes.
    pub accuracies: Vec<Accuracy>,
    /// The classes of one shape, which no neighbour can share.
    pub lone_classes: Vec<String>,
}

/// How often a shape's nearest neighbour is of its own class.
pub(crate) struct Accuracy {
    /// `None` for the contours.
    pub fit_id: Option<FitId>,
    /// Those that have a class and a closed contour.
    pub shapes: usize,
    /// Those of them that have no fit. They count as wrong.
    pub failed: usize,
    pub correct: usize,
}

impl Accuracy {
    pub fn share(&self) -> f64 {
        self.correct as f64 / self.shapes as f64
    }

    pub fn interval(&self) -> [f64; 2] {
        wilson_interval(self.correct, self.shapes)
    }
}

impl Morphometry {
    /// `None` unless the experiment asks for descriptors.
    pub fn of(view: &View<'_>) -> Result<Option<Self>> {
        let Some(harmonics) = view.plan.descriptors else {
            return Ok(None);
        };
        let describe = |shape: &ShapeOutcome| match shape.traced.size {
            Ok(_) => Ok(Descriptors::of(
                &view.outcome.results(shape)?.contour()?.figure,
                harmonics,
            )),
            Err(_) => Ok(None),
        };
        let all: Vec<Option<Descriptors>> = view
            .shapes
            .par_iter()
            .map(describe)
            .collect::<Result<Vec<_>>>()?;
        let power = |harmonic: usize| {
            let shares: Vec<f64> = all
                .iter()
                .flatten()
                .map(|one| one.cumulative_power[harmonic])
                .collect();
            super::stats::mean(&shares).zip(Spread::of(shares))
        };
        let mut found = Self {
            harmonics,
            cumulative_power: (0..harmonics).filter_map(power).collect(),
            rows: all.into_iter().map(|one| Some(one?.values)).collect(),
            accuracies: Vec::new(),
            lone_classes: Vec::new(),
        };
        if view.plan.classify {
            found.classify(view)?;
        }
        Ok(Some(found))
    }

    /// The shapes whose descriptors may turn with a little noise.
    pub fn nearly_round(&self) -> usize {
        self.rows
            .iter()
            .flatten()
            .filter(|row| row[3] > NEARLY_ROUND)
            .count()
    }

    fn classify(&mut self, view: &View<'_>) -> Result<()> {
        let is_tested =
            |&shape: &usize| self.rows[shape].is_some() && !view.shapes[shape].class.is_empty();
        let tested: Vec<&ShapeOutcome> = (0..self.rows.len())
            .filter(is_tested)
            .map(|shape| &view.shapes[shape])
            .collect();
        if tested.iter().all(|shape| shape.class == tested[0].class) {
            return Ok(());
        }
        let mut classes: Vec<&String> = tested.iter().map(|shape| &shape.class).collect();
        classes.sort();
        let lone = classes
            .chunk_by(|a, b| a == b)
            .filter(|members| members.len() == 1);
        self.lone_classes = lone.map(|members| members[0].clone()).collect();
        let contours = (0..self.rows.len())
            .filter(is_tested)
            .map(|shape| self.rows[shape].as_deref());
        self.accuracies
            .push(accuracy(None, &tested, &contours.collect::<Vec<_>>()));
        let fit_ids: Vec<FitId> = view.dataset.fit_ids().collect();
        for fit_ids in fit_ids.chunks(VALUES_AT_ONCE.div_ceil(4 * self.harmonics * tested.len())) {
            let describe = |shape: &&ShapeOutcome| {
                let results = view.outcome.results(shape)?;
                let of_fit = |&fit_id: &FitId| match results.good_fit(fit_id) {
                    Some(_) => Ok(Descriptors::of(
                        &results.model(fit_id)?.flattened(FLATNESS),
                        self.harmonics,
                    )
                    .map(|one| one.values)),
                    None => Ok(None),
                };
                fit_ids.iter().map(of_fit).collect::<Result<Rows>>()
            };
            let by_shape: Vec<Rows> = tested
                .par_iter()
                .map(describe)
                .collect::<Result<Vec<_>>>()?;
            for (position, &fit_id) in fit_ids.iter().enumerate() {
                let rows: Vec<_> = by_shape
                    .iter()
                    .map(|fits| fits[position].as_deref())
                    .collect();
                self.accuracies.push(accuracy(Some(fit_id), &tested, &rows));
            }
        }
        Ok(())
    }
}

/// Leaves each shape out in turn, and gives it the class of the nearest other one.
fn accuracy(fit_id: Option<FitId>, shapes: &[&ShapeOutcome], rows: &[Option<&[f64]>]) -> Accuracy {
    let described = shapes
        .iter()
        .zip(rows)
        .filter_map(|(shape, row)| Some((&shape.class, (*row)?)));
    let (classes, rows): (Vec<&String>, Vec<&[f64]>) = described.unzip();
    let is_right = |(own, nearest): &(usize, Option<usize>)| {
        nearest.is_some_and(|other| classes[other] == classes[*own])
    };
    Accuracy {
        fit_id,
        shapes: shapes.len(),
        failed: shapes.len() - rows.len(),
        correct: nearest_others(&rows)
            .into_iter()
            .enumerate()
            .filter(is_right)
            .count(),
    }
}
