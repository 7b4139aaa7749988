//! Each rendering's results over a dataset's shapes.

use rayon::prelude::*;

use super::stats::{self, Spread};
use super::view::{MAIN_METRIC, Measure, Rendering, View, present};
use crate::experiment::Plan;

/// About this many values are held at once.
const VALUES_AT_ONCE: usize = 1 << 20;

pub(crate) struct Summary {
    pub rendering: Rendering,
    /// The shapes that did not fail.
    pub shapes: usize,
    pub segments: Option<f64>,
    pub points: Option<f64>,
    pub bits_per_point: Option<f64>,
    /// One for each of [`measures`].
    pub statistics: Vec<Statistics>,
    /// The position of the shape that is worst by the main metric.
    pub worst_shape: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Statistics {
    pub mean: Option<f64>,
    /// The mean's 95% interval.
    pub interval: Option<[f64; 2]>,
    pub deviation: Option<f64>,
    pub spread: Option<Spread>,
    pub worst: Option<f64>,
}

impl Summary {
    pub fn numbers(&self) -> Option<f64> {
        self.statistics[self.statistics.len() - 2].mean
    }
}

/// What is summarised. The main metric comes first, and the stored numbers and the bits last.
pub(crate) fn measures(plan: &Plan) -> Vec<Measure> {
    (0..plan.metrics.len())
        .map(Measure::Metric)
        .chain([Measure::FitError, Measure::Numbers, Measure::Bits])
        .collect()
}

pub(crate) fn summarise(view: &View<'_>) -> Vec<Summary> {
    let measures = measures(view.plan);
    let renderings: Vec<Rendering> = view
        .dataset
        .fit_ids()
        .flat_map(|fit_id| view.renderings(fit_id))
        .collect();
    let at_once = VALUES_AT_ONCE.div_ceil(measures.len() * view.shapes.len().max(1));
    let mut summaries = Vec::with_capacity(renderings.len());
    for renderings in renderings.chunks(at_once) {
        let statistics = describe(view, renderings, &measures);
        for (&rendering, statistics) in renderings.iter().zip(statistics.chunks(measures.len())) {
            summaries.push(summary(view, rendering, statistics));
        }
    }
    summaries
}

/// The bootstrap is quickest on many samples at once.
fn describe(view: &View<'_>, renderings: &[Rendering], measures: &[Measure]) -> Vec<Statistics> {
    let samples: Vec<Vec<f64>> = renderings
        .par_iter()
        .flat_map_iter(|&rendering| {
            measures
                .iter()
                .map(move |&measure| present(&view.sample(rendering, measure)))
        })
        .collect();
    let intervals = stats::mean_intervals(&samples, view.plan.seed);
    let mut statistics = Vec::with_capacity(samples.len());
    for ((values, interval), &measure) in samples
        .into_iter()
        .zip(intervals)
        .zip(measures.iter().cycle())
    {
        let (mean, deviation, spread) = (
            stats::mean(&values),
            stats::deviation(&values),
            Spread::of(values),
        );
        let worst = spread.map(|spread| {
            if view.more_is_better(measure) {
                spread.min
            } else {
                spread.max
            }
        });
        statistics.push(Statistics {
            mean,
            interval,
            deviation,
            spread,
            worst,
        });
    }
    statistics
}

fn summary(view: &View<'_>, rendering: Rendering, statistics: &[Statistics]) -> Summary {
    let points = present(&view.sample(rendering, Measure::Points));
    let is_worst = |value: &Option<f64>| value.is_some() && *value == statistics[0].worst;
    Summary {
        rendering,
        shapes: points.len(),
        segments: stats::mean(&present(&view.sample(rendering, Measure::Segments))),
        points: stats::mean(&points),
        bits_per_point: stats::mean(&present(&view.sample(rendering, Measure::BitsPerPoint))),
        statistics: statistics.to_vec(),
        worst_shape: view
            .sample(rendering, MAIN_METRIC)
            .iter()
            .position(is_worst),
    }
}
