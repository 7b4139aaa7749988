//! Each rendering's results over a dataset's shapes.

use rayon::prelude::*;

use super::stats::{self, Spread};
use super::view::{Measure, Rendering, ShapeValues, View};
use crate::experiment::Plan;
use crate::run::OfFit;

/// About this many values are held at once.
const VALUES_AT_ONCE: usize = 1 << 20;

pub(crate) struct Summary {
    pub rendering: Rendering,
    /// The shapes that did not fail.
    pub shapes: usize,
    pub failed: usize,
    /// The shapes whose curve crosses itself, if that was counted.
    pub crossing: Option<usize>,
    pub segments: Option<f64>,
    pub points: Option<f64>,
    pub bits_per_point: Option<f64>,
    /// What the whole fit stores, whatever this rendering needs of it.
    pub fit_numbers: Option<f64>,
    /// The means of [`Measure::DRIFTS`], if the experiment has them.
    pub drifts: Vec<Option<f64>>,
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

/// For each group of shapes, the summary of each rendering.
pub(crate) fn summarise(view: &View<'_>, groups: &[&[usize]]) -> Vec<Vec<Summary>> {
    let measures = measures(view.plan);
    let renderings: Vec<Rendering> = view
        .dataset
        .fit_ids()
        .flat_map(|fit_id| view.renderings(fit_id))
        .collect();
    let at_once = VALUES_AT_ONCE.div_ceil(measures.len() * view.shapes.len().max(1));
    let mut summaries: Vec<Vec<Summary>> = groups
        .iter()
        .map(|_| Vec::with_capacity(renderings.len()))
        .collect();
    for renderings in renderings.chunks(at_once) {
        let statistics = describe(view, renderings, &measures, groups);
        for (&rendering, statistics) in renderings
            .iter()
            .zip(statistics.chunks(measures.len() * groups.len()))
        {
            let samples = [
                Measure::Points,
                Measure::Segments,
                Measure::BitsPerPoint,
                measures[0],
            ]
            .map(|measure| view.sample(rendering, measure));
            let fit_numbers = view.fit_sample(rendering.fit_id, Measure::Numbers);
            let drifts = Measure::DRIFTS
                .into_iter()
                .filter(|_| view.plan.is_perturbed());
            let drifts: Vec<ShapeValues> = drifts
                .map(|measure| view.sample(rendering, measure))
                .collect();
            let crossings = view
                .crossing_count(rendering.fit_id)
                .map(|_| view.tally.of_fit(rendering.fit_id, OfFit::Crossings));
            for (group, members) in groups.iter().enumerate() {
                let statistics = statistics
                    .iter()
                    .skip(group)
                    .step_by(groups.len())
                    .copied()
                    .collect();
                summaries[group].push(summary(
                    rendering,
                    members,
                    &samples,
                    crossings.as_ref(),
                    &fit_numbers,
                    &drifts,
                    statistics,
                ));
            }
        }
    }
    summaries
}

fn values_of(sample: &ShapeValues, members: &[usize]) -> Vec<f64> {
    members.iter().filter_map(|&shape| sample[shape]).collect()
}

fn worst_of(
    view: &View<'_>,
    measure: Measure,
    sample: &ShapeValues,
    members: &[usize],
) -> Option<f64> {
    let judged =
        |&shape: &usize| sample[shape].map(|value| (view.badness(measure, shape, value), value));
    let worst = members
        .iter()
        .filter_map(judged)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    worst.map(|(_, value)| value)
}

/// By rendering, then by measure, then by group. The bootstrap is quickest on many samples at once.
fn describe(
    view: &View<'_>,
    renderings: &[Rendering],
    measures: &[Measure],
    groups: &[&[usize]],
) -> Vec<Statistics> {
    let of_rendering = |&rendering: &Rendering| {
        let mut described = Vec::new();
        for &measure in measures {
            let sample = view.sample(rendering, measure);
            described.extend(groups.iter().map(|members| {
                let worst = worst_of(view, measure, &sample, members);
                (values_of(&sample, members), worst)
            }));
        }
        described
    };
    let described: Vec<_> = renderings.par_iter().map(of_rendering).flatten().collect();
    let (samples, worsts): (Vec<Vec<f64>>, Vec<Option<f64>>) = described.into_iter().unzip();
    let intervals = stats::mean_intervals(&samples, view.plan.seed);
    let mut statistics = Vec::with_capacity(samples.len());
    for ((values, interval), worst) in samples.into_iter().zip(intervals).zip(worsts) {
        let (mean, deviation, spread) = (
            stats::mean(&values),
            stats::deviation(&values),
            Spread::of(values),
        );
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

fn summary(
    rendering: Rendering,
    members: &[usize],
    [points, segments, bits_per_point, main]: &[ShapeValues; 4],
    crossings: Option<&ShapeValues>,
    fit_numbers: &ShapeValues,
    drifts: &[ShapeValues],
    statistics: Vec<Statistics>,
) -> Summary {
    let mut drawn = members.to_vec();
    drawn.retain(|&shape| points[shape].is_some());
    let points = values_of(points, members);

    Summary {
        rendering,
        shapes: points.len(),
        failed: members.len() - points.len(),
        crossing: crossings.map(|counts| {
            values_of(counts, members)
                .iter()
                .filter(|&&count| count > 0.0)
                .count()
        }),
        segments: stats::mean(&values_of(segments, members)),
        points: stats::mean(&points),
        bits_per_point: stats::mean(&values_of(bits_per_point, members)),
        fit_numbers: stats::mean(&values_of(fit_numbers, &drawn)),
        drifts: drifts
            .iter()
            .map(|sample| stats::mean(&values_of(sample, members)))
            .collect(),
        worst_shape: members
            .iter()
            .copied()
            .find(|&shape| main[shape].is_some() && main[shape] == statistics[0].worst),
        statistics,
    }
}

pub(crate) fn summarise_all(view: &View<'_>) -> Vec<Summary> {
    summarise(view, &[&(0..view.shapes.len()).collect::<Vec<_>>()]).swap_remove(0)
}
