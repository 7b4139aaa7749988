//! Where a B-spline's control points start.
//!
//! Control points start at the corners, and then where one quadratic cannot follow the contour. A
//! uniform B-spline suits a smooth outline only if neighbouring gaps are alike, so seeds can also
//! be respaced to change gently. They are a heuristic: the fit checks the tolerance for itself.

use std::collections::HashSet;

use super::CurveFitter;
use super::draft::{Node, NodeRole};
use crate::fit::{Corner, Cutting, PieceFitter, Samples, Segmentation, Split, Target};
use crate::geometry::polyline;

/// A corner whose opening angle has a larger cosine than this, about 100°, starts with a doubled
/// point.
const SHARP: f64 = -0.17;
/// With a budget, up to this many control points start where the contour bulges most.
const MOST_SEEDS: usize = 64;
/// Between control points more samples apart than this, the contour is smooth enough for their
/// spacing to matter.
const LONG_GAP: usize = 64;
/// Tolerances from half to twice this many pixels have the same seeds, and so has each fourfold range beside that.
const MIDDLE_TOLERANCE: f64 = 1.4;
/// Enough to spread a doubling of the gaps over about five of them.
const SMOOTHING_ROUNDS: usize = 12;

#[derive(Clone)]
pub(super) struct SplineSeeds<'a> {
    samples: &'a Samples,
    /// Rising sample indices, with the first one again a lap later if the contour is closed.
    cuts: Vec<usize>,
    corners: HashSet<usize>,
    doubled: HashSet<usize>,
}

impl<'a> SplineSeeds<'a> {
    /// A point at each of the sharpest corners, up to `share` segments, and enough others to follow
    /// the shape.
    pub fn new(
        samples: &'a Samples,
        corners: &[Corner],
        share: usize,
        cutting: &Cutting,
        smooth: bool,
    ) -> Self {
        let is_sharp = |corner: &Corner| smooth || corner.sharpness > SHARP;
        let mut corners = corners.to_vec();
        corners.sort_by(|a, b| b.sharpness.total_cmp(&a.sharpness));
        let mut spent = 2 * usize::from(!samples.closed);
        corners.retain(|corner| {
            spent += 1 + usize::from(is_sharp(corner));
            spent <= share
        });
        let split = if cutting.cuts.segmentation == Segmentation::DouglasPeucker {
            Split::Farthest
        } else {
            Split::Middle
        };
        let mut seeds = Self {
            samples,
            cuts: split.first_cuts(samples, &corners, usize::MAX),
            corners: corners.iter().map(|corner| corner.index).collect(),
            doubled: corners
                .iter()
                .filter(|corner| is_sharp(corner))
                .map(|corner| corner.index)
                .collect(),
        };
        match cutting.target {
            Target::Tolerance(tolerance) => {
                // The same seeds have the same growth, in which a looser tolerance ends no later.
                let middle = MIDDLE_TOLERANCE * samples.step;
                let tolerance =
                    middle * libm::exp2(2.0 * (libm::log2(tolerance / middle) / 2.0).round());
                if split == Split::Farthest && !smooth {
                    seeds.follow_polygon(4.0 * tolerance);
                }
                seeds.divide_long_gaps(tolerance);
                seeds.enclose_area(split, usize::MAX);
            }
            Target::Budget(budget) => {
                seeds.enclose_area(split, budget);
                seeds.divide_bulges(budget);
            }
        }
        seeds
    }

    /// What tells these seeds from others on the same samples.
    pub fn key(&self) -> Vec<(usize, bool)> {
        self.cuts
            .iter()
            .map(|&cut| (cut, self.doubled.contains(&(cut % self.samples.count))))
            .collect()
    }

    pub fn gap_count(&self) -> usize {
        self.cuts.len() - 1
    }

    fn segment_count(&self) -> usize {
        self.gap_count() + self.doubled.len() + usize::from(!self.samples.closed)
    }

    pub fn has_long_gaps(&self) -> bool {
        self.samples.count > LONG_GAP * self.gap_count()
    }

    fn follow_polygon(&mut self, tolerance: f64) {
        let first = self.cuts[0];
        let rough = polyline::simplify(
            self.samples.piece(first, first + self.samples.count).points,
            tolerance,
        );
        if rough.len() > self.cuts.len() {
            self.cuts = rough.iter().map(|offset| first + offset).collect();
        }
    }

    /// Halves each long gap that no one quadratic follows. Growth would do the same, at many refits
    /// for each halving.
    fn divide_long_gaps(&mut self, tolerance: f64) {
        let mut fitter = CurveFitter::new(2);
        let mut pending: Vec<usize> = self.cuts.drain(1..).rev().collect();
        while let (Some(&from), Some(&to)) = (self.cuts.last(), pending.last()) {
            if to - from > LONG_GAP
                && fitter
                    .fit_within(&self.samples.piece(from, to), tolerance)
                    .is_none()
            {
                pending.push(Split::Middle.position(self.samples, from, to));
            } else {
                self.cuts.extend(pending.pop());
            }
        }
    }

    fn enclose_area(&mut self, split: Split, budget: usize) {
        while self.samples.closed && self.gap_count() < 3 && self.segment_count() < budget {
            let cuts = &mut self.cuts;
            let longest = (1..cuts.len())
                .max_by_key(|&i| cuts[i] - cuts[i - 1])
                .unwrap_or(1);
            cuts.insert(
                longest,
                split.position(self.samples, cuts[longest - 1], cuts[longest]),
            );
        }
    }

    /// One long node among short ones folds the control polygon, and adding points does not undo
    /// that.
    fn divide_bulges(&mut self, budget: usize) {
        let (samples, cuts) = (self.samples, &mut self.cuts);
        while 4 * (cuts.len() + self.doubled.len()) <= (3 * budget).min(4 * MOST_SEEDS) {
            let bulge = |&i: &usize| samples.piece(cuts[i - 1], cuts[i]).line_error().to_bits();
            let Some(worst) = (1..cuts.len())
                .filter(|&i| cuts[i] - cuts[i - 1] > 1)
                .max_by_key(bulge)
            else {
                break;
            };
            cuts.insert(
                worst,
                Split::Farthest.position(samples, cuts[worst - 1], cuts[worst]),
            );
        }
    }

    /// About `density` times as many points, at gaps that change gently from one corner to the
    /// next.
    pub fn graded(&self, density: f64) -> Self {
        self.respaced(|gaps| (gaps as f64 * density).ceil() as usize)
    }

    /// The same, with as many points as fit the budget.
    pub fn graded_for(&self, budget: usize) -> Self {
        let spare = budget.saturating_sub(self.segment_count());
        self.respaced(|gaps| gaps + gaps * spare / self.gap_count())
    }

    /// A uniform B-spline follows a smooth curve closely only where neighbouring gaps are alike.
    fn respaced(&self, count_for: impl Fn(usize) -> usize) -> Self {
        let is_corner = |cut: usize| self.corners.contains(&(cut % self.samples.count));
        let is_loop = self.samples.closed && self.corners.is_empty();
        let (mut cuts, mut first) = (vec![self.cuts[0]], 0);
        for last in (1..self.cuts.len())
            .filter(|&last| last == self.gap_count() || is_corner(self.cuts[last]))
        {
            let (run, count) = (&self.cuts[first..=last], count_for(last - first));
            let shares = smoothed_shares(run, is_loop);
            cuts.extend((1..=count).map(|step| {
                let place = (step * (last - first)) as f64 / count as f64;
                let gap = (place as usize).min(last - first - 1);
                let share = shares[gap] + (shares[gap + 1] - shares[gap]) * (place - gap as f64);
                run[0] + (share * (run[last - first] - run[0]) as f64).round() as usize
            }));
            first = last;
        }
        cuts.dedup();
        Self {
            cuts,
            ..self.clone()
        }
    }

    pub fn nodes(&self) -> Vec<Node> {
        let Self { samples, cuts, .. } = self;
        let gap = |i: usize| cuts.get(i + 1).map_or(0.0, |next| (next - cuts[i]) as f64);
        let count = cuts.len() - usize::from(samples.closed);
        let node = |i: usize| {
            // Before an open curve's first point this is the gap after its last, which is none.
            let behind = gap((i + count - 1) % count);
            let entry = (cuts[i] as f64 - behind / 2.0).rem_euclid(samples.count as f64);
            let extent = (behind + gap(i)) / 2.0;
            let point = samples.piece(cuts[i], cuts[i]).ends[0];
            let is_end = !samples.closed && (i == 0 || i + 1 == count);
            if is_end || self.doubled.contains(&(cuts[i] % samples.count)) {
                return Node {
                    point,
                    role: NodeRole::Sharp,
                    entry,
                    extent,
                    error: f64::INFINITY,
                };
            }
            // An arc rises half way from its chord to its control point. Short ones show only the
            // pixels' noise.
            let bulge = point
                - samples
                    .at(entry)
                    .lerp(samples.at(entry + extent), behind / 2.0 / extent);
            let point = if 2.0 * extent > LONG_GAP as f64 {
                point + bulge
            } else {
                point
            };
            Node {
                point,
                role: NodeRole::Smooth,
                entry,
                extent,
                error: f64::INFINITY,
            }
        };
        (0..count).map(node).collect()
    }
}

/// The share of the way from the first cut to the last at which each lies, once their gaps are
/// evened out.
fn smoothed_shares(cuts: &[usize], is_loop: bool) -> Vec<f64> {
    let mut gaps: Vec<f64> = cuts
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) as f64)
        .collect();
    let count = gaps.len();
    for _ in 0..SMOOTHING_ROUNDS {
        let beside = |i: usize| match is_loop {
            true => gaps[(i + count - 1) % count] * gaps[(i + 1) % count],
            false => gaps[i.saturating_sub(1)] * gaps[(i + 1).min(count - 1)],
        };
        gaps = (0..count)
            .map(|i| (gaps[i] * beside(i).sqrt()).sqrt())
            .collect();
    }
    let total: f64 = gaps.iter().sum();
    let shares = gaps.iter().scan(0.0, |sum, gap| {
        *sum += gap;
        Some(*sum / total)
    });
    [0.0].into_iter().chain(shares).collect()
}
