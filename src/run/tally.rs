//! What the statistics need of one dataset, gathered in one pass over its shapes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rayon::prelude::*;

use super::columns::Columns;
use super::results::{ShapeOutcome, ShapeResults};
use super::{Drift, Row};
use crate::error::{Error, Result};
use crate::experiment::{Dataset, FitId, Plan, RenderId};

/// A number of a limit curve, or of the part of it that a rendering received.
#[derive(Clone, Copy)]
pub(crate) enum OfCurve {
    Segments,
    Bits,
    Error,
}

/// The further numbers of a fit.
#[derive(Clone, Copy)]
pub(crate) enum OfFit {
    Numbers,
    Seconds,
    /// Of a tuned method: its calls, and the time of the one that gave the fit.
    Tries,
    CallSeconds,
    Crossings,
    /// Those from here on have columns only in an experiment that perturbs its shapes.
    CleanHausdorff,
    CleanMeanDistance,
    KnotShift,
}

/// Those of a rendering. A metric is the mean over the repeats.
#[derive(Clone, Copy)]
pub(crate) enum OfRendering {
    Numbers,
    Points,
    Metric(usize),
}

const CURVE_COLUMNS: usize = 3;
const FIT_COLUMNS: usize = CURVE_COLUMNS + 5;

/// A value for each shape, or none where it failed.
pub(crate) type ShapeValues = Vec<Option<f64>>;

/// The rows of one fit that failed on one shape in one way.
pub(crate) struct FailedRows {
    pub shape: usize,
    pub fit_id: FitId,
    pub error: Error,
    pub rows: usize,
}

#[derive(Clone, Default)]
pub(crate) struct FitTally {
    /// The shapes on which it met its target.
    pub fitted: usize,
    pub is_self_reported: bool,
    /// The shapes on which a dense curve is counted as a polygon.
    pub dense_polygons: usize,
    /// The shapes on which some try of `tune` failed.
    pub with_failed_tries: usize,
    /// How many maps have each dx and dy, by the bits of the two.
    pub picks: BTreeMap<(u64, u64), f64>,
    /// Its first column, and that of each of its renderings.
    first: usize,
    renderings: Vec<(RenderId, usize)>,
}

pub(crate) struct Tally {
    pub fits: Vec<FitTally>,
    /// By shape. A shape that could not be read has none.
    pub failures: Vec<FailedRows>,
    metrics: usize,
    columns: Columns,
}

/// What one shape adds.
#[derive(Default)]
struct Share {
    values: Vec<f64>,
    failures: Vec<(FitId, Error, usize)>,
    /// Each fit that has picks, was tuned, is dense or reports its own cost.
    remarkable: Vec<(FitId, crate::pipeline::Verdict)>,
}

fn layout(plan: &Plan, dataset: &Dataset) -> (Vec<FitTally>, usize) {
    let (mut fits, mut width) = (Vec::new(), 0);
    for planned in &dataset.fits {
        let mut fit = FitTally {
            first: width,
            ..FitTally::default()
        };
        width += FIT_COLUMNS
            + if plan.is_perturbed() {
                Drift::COLUMNS.len()
            } else {
                0
            };
        for &render in &planned.renders {
            fit.renderings.push((render, width));
            width += 2
                + plan.metrics.len()
                + if plan.renders[render].received().is_some() {
                    CURVE_COLUMNS
                } else {
                    0
                };
        }
        fits.push(fit);
    }
    (fits, width)
}

impl Share {
    fn of(results: &ShapeResults<'_>, plan: &Plan, fits: &[FitTally], width: usize) -> Self {
        let mut share = Self {
            values: vec![f64::NAN; width],
            ..Self::default()
        };
        for ((fit_id, tally), outcome) in (0..).map(FitId).zip(fits).zip(&results.fits) {
            share.add_failures(
                results,
                fit_id,
                plan.rows(&plan.datasets[results.dataset].fits[fit_id])
                    .count(),
            );
            if let Some(fit) = outcome.fit.as_ref().ok().filter(|fit| {
                fit.is_self_reported
                    || fit.is_dense_polygon
                    || fit.tuned.is_some()
                    || !fit.picks.is_empty()
            }) {
                share.remarkable.push((fit_id, fit.clone()));
            }
            let Some(fit) = results.good_fit(fit_id) else {
                continue;
            };
            let count = |count: Option<usize>| count.map_or(f64::NAN, |count| count as f64);
            let values = [
                fit.segments as f64,
                count(fit.bits),
                fit.error,
                fit.numbers as f64,
                fit.seconds.into(),
                count(fit.calls().map(|calls| calls.count)),
                fit.calls().map_or(f64::NAN, |calls| calls.seconds.into()),
                count(fit.crossings),
            ];
            share.values[tally.first..][..FIT_COLUMNS].copy_from_slice(&values);
            if let Some(drift) = results.drift(fit_id) {
                let values = drift.values().map(|value| value.unwrap_or(f64::NAN));
                share.values[tally.first + FIT_COLUMNS..][..values.len()].copy_from_slice(&values);
            }
            let mut rest = &outcome.rows[..];
            for &(render, first) in &tally.renderings {
                let rows = rest
                    .split_off(..plan.renders[render].row_count())
                    .unwrap_or_default();
                if rows.iter().all(|row| row.failure.is_none()) {
                    share.values[first..]
                        .iter_mut()
                        .zip(values_of(rows))
                        .for_each(|(slot, value)| *slot = value);
                }
            }
        }
        share
    }

    /// Of one shape's draws. What failed in one of them has no value.
    fn mean(mut draws: Vec<Self>) -> Self {
        let (count, mut mean) = (draws.len() as f64, draws.remove(0));
        for draw in draws {
            mean.values
                .iter_mut()
                .zip(draw.values)
                .for_each(|(sum, value)| *sum += value);
            mean.failures.extend(draw.failures);
        }
        mean.values.iter_mut().for_each(|sum| *sum /= count);
        mean
    }

    fn add_failures(&mut self, results: &ShapeResults<'_>, fit_id: FitId, rows: usize) {
        let first = self.failures.len();
        for error in (0..rows).filter_map(|row| results.failure(fit_id, row)) {
            match self.failures[first..]
                .iter_mut()
                .find(|known| known.1.cause == error.cause)
            {
                Some(known) => known.2 += 1,
                None => self.failures.push((fit_id, error.clone(), 1)),
            }
        }
    }
}

/// The columns of one rendering, from its repeats.
fn values_of(rows: &[Row]) -> impl Iterator<Item = f64> {
    let mean = |metric: usize| {
        Some(rows.iter().map(|row| row.values[metric]).sum::<f64>() / rows.len() as f64)
            .filter(|mean| mean.is_finite())
            .unwrap_or(f64::NAN)
    };
    let received = rows[0]
        .received
        .iter()
        .flat_map(|part| [part.segments as f64, part.bits as f64, part.error]);
    [rows[0].numbers.into(), rows[0].points.into()]
        .into_iter()
        .chain((0..rows[0].values.len()).map(mean))
        .chain(received)
}

impl Tally {
    /// `draws` has the shapes once for each draw of their noise, and at least once.
    pub(super) fn of<'a>(
        plan: &Plan,
        dataset: &Dataset,
        draws: &[&'a [ShapeOutcome]],
        read: &(dyn Fn(&'a ShapeOutcome) -> Result<ShapeResults<'a>> + Sync),
        scratch: PathBuf,
    ) -> Result<Self> {
        let (fits, width) = layout(plan, dataset);
        let shapes = draws[0];
        let mut tally = Self {
            fits,
            failures: Vec::new(),
            metrics: plan.metrics.len(),
            columns: Columns::new(width, shapes.len(), scratch)?,
        };
        let size = tally.columns.shapes_per_batch();
        for (first, batch) in (0..).step_by(size).zip(shapes.chunks(size)) {
            let of_shape = |shape: usize| {
                let draws = draws.iter().filter_map(|shapes| shapes.get(shape));
                let shares =
                    draws.map(|draw| Ok(Share::of(&read(draw)?, plan, &tally.fits, width)));
                shares.collect::<Result<_>>().map(Share::mean)
            };
            let shares: Vec<Share> = (first..first + batch.len())
                .into_par_iter()
                .map(of_shape)
                .collect::<Result<Vec<_>>>()?;
            let values: Vec<Vec<f64>> = (first..)
                .zip(shares)
                .map(|(shape, share)| tally.add(shape, share))
                .collect();
            tally.columns.add_batch(&values)?;
        }
        Ok(tally)
    }

    /// Gives the shape's values back.
    fn add(&mut self, shape: usize, share: Share) -> Vec<f64> {
        self.fits
            .iter_mut()
            .for_each(|fit| fit.fitted += usize::from(!share.values[fit.first].is_nan()));
        self.failures.extend(
            share
                .failures
                .into_iter()
                .map(|(fit_id, error, rows)| FailedRows {
                    shape,
                    fit_id,
                    error,
                    rows,
                }),
        );
        for (fit_id, fit) in share.remarkable {
            let tally = &mut self.fits[fit_id.0];
            tally.is_self_reported |= fit.is_self_reported;
            tally.dense_polygons += usize::from(fit.is_dense_polygon);
            tally.with_failed_tries +=
                usize::from(fit.tuned.is_some_and(|tuned| tuned.failed_tries > 0));
            for (pair, count) in fit.picks.iter().filter(|_| fit.missed.is_none()) {
                *tally
                    .picks
                    .entry((pair.x.to_bits(), pair.y.to_bits()))
                    .or_default() += f64::from(*count);
            }
        }
        share.values
    }

    pub fn of_curve(&self, fit_id: FitId, what: OfCurve) -> ShapeValues {
        self.columns
            .column(self.fits[fit_id.0].first + what as usize)
    }

    pub fn of_fit(&self, fit_id: FitId, what: OfFit) -> ShapeValues {
        self.columns
            .column(self.fits[fit_id.0].first + CURVE_COLUMNS + what as usize)
    }

    fn first_of(&self, fit_id: FitId, render: RenderId) -> usize {
        let mut renderings = self.fits[fit_id.0].renderings.iter();
        renderings
            .find(|(own, _)| *own == render)
            .expect("a fit has its own renderings")
            .1
    }

    pub fn of_rendering(&self, fit_id: FitId, render: RenderId, what: OfRendering) -> ShapeValues {
        let offset = match what {
            OfRendering::Numbers => 0,
            OfRendering::Points => 1,
            OfRendering::Metric(metric) => 2 + metric,
        };
        self.columns.column(self.first_of(fit_id, render) + offset)
    }

    /// Only a render with `received` below 1 has these.
    pub fn of_received(&self, fit_id: FitId, render: RenderId, what: OfCurve) -> ShapeValues {
        self.columns
            .column(self.first_of(fit_id, render) + 2 + self.metrics + what as usize)
    }
}
