//! The base polygon of reverse Chaikin, for a tolerance or a budget.
//!
//! The contour is resampled to the base's count times a power of two, and halved again. The error
//! depends much on where the base points fall, and does not fall steadily with their count. So
//! several phases are tried, and a bisection on the count is followed by a scan below its answer.
//! The result is the least that was found.

use std::cell::RefCell;

use super::resampler::Resampler;
use crate::fit::{Shape, Target};
use crate::geometry::{Bounds, Edge, Point};
use crate::metric::limit_miss;
use crate::model::{Filter, Model, Multiresolution, Segment};

/// The search for a tolerance ends at this many base points for each sample.
const MOST_OVERSAMPLING: usize = 64;
const MOST_BASE_POINTS: usize = 1 << 22;
/// The search looks below its best count for about this many points' worth of work.
const SCAN_WORK: usize = 12_000;
/// Counts are tried at least this fraction apart, so that a longer contour takes no more tries.
const COUNT_RESOLUTION: usize = 256;
/// The base points are tried at this many shifts within one of their steps, for a tolerance and for
/// a budget.
const TOLERANCE_PHASES: usize = 4;
const BUDGET_PHASES: usize = 8;
const MOST_HARD_POINTS: usize = 24;
/// Each halving of an arc quarters its distance from its chord.
const HALVINGS: usize = 4;

pub(crate) fn fit_base_polygon(shape: &Shape, target: Target, filter: Filter) -> Model {
    let search = BaseSearch {
        shape,
        resampler: Resampler::new(shape.samples()),
        filter,
        hard_points: RefCell::default(),
    };
    match target {
        Target::Tolerance(tolerance) => Model::of_multiresolution(search.fewest(tolerance)),
        Target::Budget(count) => {
            let models = search
                .phases(count, BUDGET_PHASES)
                .map(Model::of_multiresolution);
            let measured = models.map(|model| (shape.distance_to(&model), model));
            measured
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .expect("there is a first phase")
                .1
        }
    }
}

struct BaseSearch<'a> {
    shape: &'a Shape,
    resampler: Resampler<'a>,
    filter: Filter,
    /// Points of the contour that earlier tries missed, the latest first. Most tries miss one of them
    /// too, and need no measuring.
    hard_points: RefCell<Vec<Point>>,
}

impl BaseSearch<'_> {
    /// The decompositions with `count` base points, in up to `most` phases.
    fn phases(&self, count: usize, most: usize) -> impl Iterator<Item = Multiresolution> {
        let step = self
            .resampler
            .samples
            .count
            .div_ceil(count)
            .next_power_of_two();
        let fine = self.resampler.resample(count * step);
        (0..step).step_by((step / most).max(1)).map(move |shift| {
            let shifted = [&fine[shift..], &fine[..shift]].concat();
            Multiresolution::decompose(shifted, step.ilog2() as usize, self.filter)
        })
    }

    fn within(&self, tolerance: f64, count: usize, phases: usize) -> Option<Multiresolution> {
        let contour = self.shape.index();
        let reach = tolerance + contour.bounds().resolution(1e-8);
        let mut hard_points = self.hard_points.borrow_mut();
        self.phases(count, phases).find(|curve| {
            if let Some(missed) = hard_points
                .iter()
                .position(|&point| misses(&curve.base, point, reach))
            {
                hard_points[..=missed].rotate_right(1);
                return false;
            }
            let miss = limit_miss(contour, curve.limit().iter().map(Segment::span), tolerance);
            if let Some(miss) = miss.filter(|miss| miss.on_first) {
                hard_points.insert(0, miss.point);
                hard_points.truncate(MOST_HARD_POINTS);
            }
            miss.is_none()
        })
    }

    /// The least count found that meets the tolerance, or else the largest tried.
    fn fewest(&self, tolerance: f64) -> Multiresolution {
        let samples = self.resampler.samples.count;
        let most = (MOST_OVERSAMPLING * samples).min(MOST_BASE_POINTS.max(2 * samples));
        let (mut low, mut high) = (2, (samples / 8).max(3));
        let mut best = loop {
            match self.within(tolerance, high, 1) {
                Some(curve) => break curve,
                None if high >= most => {
                    return self.phases(high, 1).next().expect("there is a first phase");
                }
                None => (low, high) = (high, (2 * high).min(most)),
            }
        };
        let stride = |count: usize| (count / COUNT_RESOLUTION).max(1);
        while best.base.len() - low > stride(best.base.len()) {
            let middle = low.midpoint(best.base.len());
            match self.within(tolerance, middle, TOLERANCE_PHASES) {
                Some(curve) => best = curve,
                None => low = middle,
            }
        }
        let patience = (SCAN_WORK / samples.max(best.base.len())).max(3);
        loop {
            let (count, stride) = (best.base.len(), stride(best.base.len()));
            let mut lower = (3..=count - stride).rev().step_by(stride).take(patience);
            match lower.find_map(|count| self.within(tolerance, count, TOLERANCE_PHASES)) {
                Some(curve) => best = curve,
                None => return best,
            }
        }
    }
}

/// True only if the whole limit curve of the base polygon is farther than `reach` from the point.
fn misses(base: &[Point], point: Point, reach: f64) -> bool {
    let (mut before, mut own) = (base[base.len() - 2], base[base.len() - 1]);
    base.iter().all(|&after| {
        let arc = [before.midpoint(own), own, own.midpoint(after)];
        (before, own) = (own, after);
        Bounds::of(&arc).distance_squared(point) > reach * reach
            || arc_misses(arc, point, reach, HALVINGS)
    })
}

/// The same for the quadratic with these control points.
fn arc_misses(
    [start, control, end]: [Point; 3],
    point: Point,
    reach: f64,
    halvings: usize,
) -> bool {
    let sag = control.distance(start.midpoint(end)) / 2.0;
    let distance = Edge::between(start, end).distance_squared(point).sqrt();
    if distance - sag > reach || distance + sag <= reach || halvings == 0 {
        return distance - sag > reach;
    }
    let (left, right) = (start.midpoint(control), control.midpoint(end));
    let middle = left.midpoint(right);
    [[start, left, middle], [middle, right, end]]
        .into_iter()
        .all(|half| arc_misses(half, point, reach, halvings - 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::points;

    #[test]
    fn a_curve_misses_a_point_only_beyond_the_reach() {
        // The arc nearest to the corner has its middle at (1, 1).
        let square = points(&[[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]]);
        let verdicts = [1.40, 1.42].map(|reach| misses(&square, Point::ZERO, reach));
        assert_eq!(verdicts, [true, false]);
    }
}
