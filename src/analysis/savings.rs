//! The mean saving in bits over a reference method at equal error: Bjøntegaard's rate (2001).
//!
//! On each shape, a series' logarithm of bits is taken as straight between its points, against the
//! logarithm of the error. The mean distance between two such lines, over the errors that both
//! cover, is the shape's value, and the rate is the mean of those. Bjøntegaard's cubics are not used,
//! since they swing between few points. Nothing is extrapolated.

use ordered_float::OrderedFloat;

use super::stats;
use super::view::{Measure, ShapeValues, View};
use crate::experiment::FitId;

/// A curve's points as the logarithms of error and bits, by rising error and falling bits.
type Frontier = Vec<(f64, f64)>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RateCurve {
    /// A whole stream for each target.
    Targets,
    /// The prefixes of one progressive stream.
    Received,
}

pub(crate) struct Saving {
    /// A fit of the series, and one of the reference.
    pub fit_ids: [FitId; 2],
    pub curve: RateCurve,
    /// The shapes on which both cover some range of errors.
    pub shapes: usize,
    /// The share of the reference's bits that is saved, and its 95% interval.
    pub saving: Option<f64>,
    pub interval: Option<[f64; 2]>,
    /// The medians of the shapes' least and largest common error.
    pub errors: [Option<f64>; 2],
}

/// Leaves out each point that another beats on both counts, and those of no error.
fn frontier(mut points: Vec<(f64, f64)>) -> Frontier {
    points.retain(|&(error, bits)| error > 0.0 && bits > 0.0);
    points.sort_by_key(|&(error, bits)| [error, bits].map(OrderedFloat));
    points.dedup_by(|later, kept| later.1 >= kept.1);
    points
        .into_iter()
        .map(|(error, bits)| (libm::log(error), libm::log(bits)))
        .collect()
}

fn area(curve: &Frontier, [low, high]: [f64; 2]) -> f64 {
    let part = |pair: &[(f64, f64)]| {
        let (from, to) = (pair[0].0.max(low), pair[1].0.min(high));
        let share = (f64::midpoint(from, to) - pair[0].0) / (pair[1].0 - pair[0].0);
        (to - from).max(0.0) * (pair[0].1 + (pair[1].1 - pair[0].1) * share)
    };
    curve.windows(2).map(part).sum()
}

/// The mean logarithm of the first's bits over the second's, and the range that it is over.
fn mean_gap(curves: [&Frontier; 2]) -> Option<(f64, [f64; 2])> {
    let range = [
        curves[0].first()?.0.max(curves[1].first()?.0),
        curves[0].last()?.0.min(curves[1].last()?.0),
    ];
    (range[0] < range[1]).then(|| {
        (
            (area(curves[0], range) - area(curves[1], range)) / (range[1] - range[0]),
            range,
        )
    })
}

/// One series' frontier on each shape.
fn frontiers(
    view: &View<'_>,
    fit_ids: &[FitId],
    curve: RateCurve,
) -> Option<(FitId, Vec<Frontier>)> {
    let measures = [Measure::FitError, Measure::Bits];
    let first = *fit_ids.iter().find(|fit_id| view.shown.contains(fit_id))?;
    let samples: Vec<[ShapeValues; 2]> = match curve {
        RateCurve::Targets => fit_ids
            .iter()
            .map(|&fit_id| measures.map(|measure| view.fit_sample(fit_id, measure)))
            .collect(),
        RateCurve::Received => view
            .arrivals(first)
            .into_iter()
            .map(|rendering| measures.map(|measure| view.sample(rendering, measure)))
            .collect(),
    };
    let of_shape = |shape: usize| {
        frontier(
            samples
                .iter()
                .filter_map(|[error, bits]| error[shape].zip(bits[shape]))
                .collect(),
        )
    };
    (samples.len() > 1 && view.cost(first) == Measure::Bits)
        .then(|| (first, (0..view.shapes.len()).map(of_shape).collect()))
}

/// The series with the label that `reference` names; else the first polygon, or else the first.
fn reference(view: &View<'_>, series: &[(FitId, Vec<Frontier>)]) -> usize {
    let position =
        |test: &dyn Fn(FitId) -> bool| series.iter().position(|(fit_id, _)| test(*fit_id));
    position(&|fit_id| view.setting(fit_id).label == view.plan.reference)
        .or_else(|| position(&|fit_id| view.setting(fit_id).kind == "polygon"))
        .unwrap_or(0)
}

pub(crate) fn savings(view: &View<'_>) -> Vec<Saving> {
    let series: Vec<&[FitId]> = view.compared_by_series().collect();
    let mut savings = Vec::new();
    for rivals in series.chunk_by(|a, b| view.comparison_of(a[0]) == view.comparison_of(b[0])) {
        for curve in [RateCurve::Targets, RateCurve::Received] {
            let mut all: Vec<_> = rivals
                .iter()
                .filter_map(|fit_ids| frontiers(view, fit_ids, curve))
                .collect();
            if all.len() > 1 {
                let reference = all.remove(reference(view, &all));
                savings.extend(all.iter().map(|one| saving(view, [one, &reference], curve)));
            }
        }
    }
    savings
}

fn saving(
    view: &View<'_>,
    [one, reference]: [&(FitId, Vec<Frontier>); 2],
    curve: RateCurve,
) -> Saving {
    let (gaps, ranges): (Vec<f64>, Vec<[f64; 2]>) = one
        .1
        .iter()
        .zip(&reference.1)
        .filter_map(|(a, b)| mean_gap([a, b]))
        .unzip();
    let saved = |gap: f64| 1.0 - libm::exp(gap);
    let median = |end: usize| {
        stats::Spread::of(ranges.iter().map(|range| libm::exp(range[end])).collect())
            .map(|spread| spread.median)
    };
    Saving {
        fit_ids: [one.0, reference.0],
        curve,
        shapes: gaps.len(),
        saving: stats::mean(&gaps).map(saved),
        interval: stats::mean_intervals(&[gaps], view.plan.seed)[0]
            .map(|[low, high]| [saved(high), saved(low)]),
        errors: [0, 1].map(median),
    }
}

impl Saving {
    /// Whether its whole interval is above zero.
    pub fn is_shown(&self) -> bool {
        self.interval.is_some_and(|[low, _]| low > 0.0)
    }

    /// Whether the reference has the same search, or one of the two is an outside method.
    pub fn is_fair(&self, view: &View<'_>) -> bool {
        view.share_a_search(&self.fit_ids)
    }

    /// The series and the reference, with their targets where the saving is of one stream each.
    pub fn titles(&self, view: &View<'_>) -> [String; 2] {
        self.fit_ids.map(|fit_id| match self.curve {
            RateCurve::Targets => view.series.name(view.series_of(fit_id)).to_owned(),
            RateCurve::Received => view.title(fit_id),
        })
    }

    /// The same as CSV files have them.
    pub fn names(&self, view: &View<'_>) -> [String; 2] {
        self.fit_ids.map(|fit_id| match self.curve {
            RateCurve::Targets => view.series.full_name(view.series_of(fit_id)).to_owned(),
            RateCurve::Received => view.full_title(fit_id),
        })
    }
}

impl RateCurve {
    pub fn name(self) -> &'static str {
        match self {
            Self::Targets => "targets",
            Self::Received => "received",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_constant_factor_is_the_rate_over_the_common_range() {
        let one = frontier(vec![(1.0, 800.0), (2.0, 400.0), (8.0, 100.0)]);
        let other = frontier(vec![(4.0, 250.0), (0.5, 2000.0), (3.0, 2500.0)]);
        let (gap, range) = mean_gap([&one, &other]).unwrap();
        assert_close(
            &[gap.exp(), range[0].exp(), range[1].exp()],
            &[0.8, 1.0, 4.0],
            1e-12,
        );
    }

    #[test]
    fn curves_that_share_no_errors_have_no_rate() {
        let [one, other] =
            [1.0, 4.0].map(|error| frontier(vec![(error, 800.0), (2.0 * error, 400.0)]));
        assert_eq!(mean_gap([&one, &other]), None);
    }
}
