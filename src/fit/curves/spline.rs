//! Fits a uniform quadratic B-spline: control points are doubled at sharp corners, added where the
//! error is worst and, for the optimal segmentation, removed wherever the rest can make up for
//! them.
//!
//! This is the curve that Chaikin's corner cutting converges to. A control point shapes three
//! arcs, so pieces cannot be fitted alone and there is no shortest path to search: the result is
//! the best of several local searches, with no proof that it is the least.

use std::sync::{Arc, Mutex, PoisonError};

use super::CurveFitter;
use super::draft::{Draft, Edit, Node};
use super::seeds::SplineSeeds;
use super::spline_budget::{least_error, searched_counts};
use super::spline_edits::{MARGIN, Spline, arcs};
use super::spline_exchange::with_fewer_points;
use super::window::Aim;
use crate::error::{Error, Result};
use crate::fit::Effort;
use crate::fit::shared::SharedWork;
use crate::fit::{Corner, Cutting, PieceFitter, Samples, Segmentation, Shape, Target};
use crate::geometry::{Point, polyline};
use crate::model::Segment;

/// A smooth contour is also fitted from graded seeds, with these multiples of the plain ones'
/// number.
const DENSITIES: [f64; 6] = [0.7, 1.0, 1.4, 2.0, 3.0, 4.5];

const MOST_REMOVAL_ROUNDS: usize = 6;

const MOST_UNCROSSINGS: usize = 64;

/// A denser contour with no corner is thinned to this many samples or up to twice as many, if that
/// takes no more than this share of the tolerance.
const ENOUGH_SAMPLES: usize = 16_384;
const THINNING_SHARE: f64 = 0.01;

/// Which splines are searched, and how far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SplineSearch {
    /// Only corners are doubled.
    Smooth,
    /// Any point may be doubled.
    Chaikin,
    /// The same, and an optimal fit to a tolerance goes on to exchange points, which is slow.
    Exchanging,
}

/// All that decides how a spline grows.
#[derive(PartialEq)]
struct GrowthStart {
    seeds: Vec<(usize, bool)>,
    samples: usize,
    smooth: bool,
    aim: Aim,
}

impl SharedWork for GrowthStart {
    type Outcome = SplineGrowth;
}

/// A spline's start, and the steps of its growth so far.
struct SplineGrowth {
    start: Vec<Node>,
    steps: Mutex<Vec<(Edit, Arc<Effort>)>>,
}

/// What all tries at one fit share.
struct SplineProblem<'a> {
    shape: &'a Shape,
    samples: &'a Samples,
    corners: Vec<Corner>,
    cutting: &'a Cutting,
    smooth: bool,
    exchanges: bool,
}

/// The Chaikin arcs of the fitted control polygon.
pub(crate) fn fit_spline(
    shape: &Shape,
    cutting: &Cutting,
    search: SplineSearch,
) -> Result<Vec<Segment>> {
    let smooth = search == SplineSearch::Smooth;
    // The fit sees the contour at its samples alone, so each arc needs a few.
    let factor = match cutting.target {
        Target::Tolerance(tolerance) => {
            (0.7 * shape.samples().step / tolerance).ceil().min(8.0) as usize
        }
        Target::Budget(..3) if shape.is_closed() => {
            return Err(Error::invalid(
                "a closed control polygon needs a `budget` of at least 3",
            ));
        }
        Target::Budget(1) => return Ok(vec![single_arc(shape.samples())]),
        Target::Budget(budget) => {
            let most = searched_counts(budget, cutting).map_or(budget, |counts| *counts.end());
            (3 * most).div_ceil(shape.samples().count)
        }
    };
    let samples = shape.samples().refined(factor);
    let uses_corners = smooth || cutting.cuts.segmentation != Segmentation::DouglasPeucker;
    let corners = if uses_corners {
        cutting.corners(shape, &samples)?
    } else {
        Vec::new()
    };
    let problem = SplineProblem {
        shape,
        samples: &samples,
        corners,
        cutting,
        smooth,
        exchanges: search == SplineSearch::Exchanging,
    };
    let control = match cutting.target {
        Target::Tolerance(tolerance) => match problem.thinned(tolerance) {
            Some((thin, distance)) => SplineProblem {
                samples: &thin,
                ..problem
            }
            .fit_to_tolerance(tolerance - distance),
            None => problem.fit_to_tolerance(tolerance),
        },
        Target::Budget(budget) => match searched_counts(budget, cutting) {
            Some(counts) => least_error(
                shape,
                problem.fit_to_budget(*counts.end()),
                *counts.start(),
                budget,
            )
            .unwrap_or_else(|| problem.fit_to_budget(budget))
            .control_points(),
            None => problem.fit_to_budget(budget).control_points(),
        },
    };
    Ok(arcs(&control, samples.closed))
}

fn single_arc(samples: &Samples) -> Segment {
    let whole = CurveFitter::new(2).fit(&samples.piece(0, samples.count)).0;
    let [start, end] = whole.ends();
    let middle = if let [_, middle, _] = whole.points[..] {
        middle
    } else {
        start
    };
    Segment::chaikin([start * 2.0 - middle, middle, end * 2.0 - middle])
}

impl<'a> SplineProblem<'a> {
    fn is_optimal(&self) -> bool {
        self.cutting.cuts.segmentation == Segmentation::Optimal
    }

    fn thinned(&self, tolerance: f64) -> Option<(Samples, f64)> {
        if !self.corners.is_empty() {
            return None;
        }
        let thinned = self.samples.thinned(ENOUGH_SAMPLES);
        thinned.filter(|(_, distance)| *distance <= THINNING_SHARE * tolerance)
    }

    fn aim(&self) -> Aim {
        if self.is_optimal() {
            Aim::Tightest
        } else {
            Aim::LeastSquares
        }
    }

    fn seeds(&self, corner_share: usize) -> SplineSeeds<'a> {
        SplineSeeds::new(
            self.samples,
            &self.corners,
            corner_share,
            self.cutting,
            self.smooth,
        )
    }

    fn start(&self, seeds: &SplineSeeds<'_>, aim: Aim) -> Spline<'a> {
        let mut draft = Draft {
            samples: self.samples,
            nodes: seeds.nodes(),
        };
        for _ in 0..if seeds.has_long_gaps() { 2 } else { 1 } {
            draft.relax(MARGIN, 2, aim);
        }
        Spline {
            draft,
            smooth: self.smooth,
            aim,
        }
    }

    fn fit_to_tolerance(&self, tolerance: f64) -> Vec<Point> {
        let lap = &self.samples.points[..=self.samples.count];
        let polygon = polyline::simplify(lap, tolerance * if self.smooth { 0.5 } else { 1.0 });
        // The optimal search starts from the plain fit too, and so never stores more.
        let aims = &[Aim::LeastSquares, Aim::Tightest][..1 + usize::from(self.is_optimal())];
        let grown = aims
            .iter()
            .filter_map(|&aim| self.smallest_grown(tolerance, 2 * polygon.len() + 16, aim));
        let thinned = grown.map(|spline| self.without_spare_points(spline, tolerance));
        let Some(mut spline) = thinned.min_by_key(|spline| spline.draft.nodes.len()) else {
            return through_polygon(
                self.samples,
                &polygon,
                self.smooth.then_some(tolerance / 2.0),
            );
        };
        if self.cutting.crossings.are_forbidden() {
            self.uncross(&mut spline, tolerance);
        }
        spline.control_points()
    }

    fn without_spare_points(&self, mut spline: Spline<'a>, tolerance: f64) -> Spline<'a> {
        for _ in (0..MOST_REMOVAL_ROUNDS).filter(|_| self.is_optimal()) {
            spline.draft.relax(MARGIN, 3, Aim::Tightest);
            if !spline.remove_within(tolerance, 0, !self.smooth) {
                break;
            }
        }
        if !(self.exchanges && self.is_optimal()) {
            return spline;
        }
        let smaller = with_fewer_points(spline.clone(), tolerance);
        let crosses = || !self.shape.crossings(smaller.arcs(), tolerance).is_empty();
        if self.cutting.crossings.are_forbidden() && crosses() {
            spline
        } else {
            smaller
        }
    }

    /// Adds control points where arcs cross, for as long as the tolerance holds.
    fn uncross(&self, spline: &mut Spline<'a>, tolerance: f64) {
        for _ in 0..MOST_UNCROSSINGS {
            let crossings = self.shape.crossings(spline.arcs(), spline.draft.error());
            let Some(pair) = crossings.first() else {
                return;
            };
            let [one, other] = pair.map(|arc| spline.node_of_arc(arc));
            let nodes = &spline.draft.nodes;
            let mut finer = spline.clone();
            finer
                .draft
                .apply(spline.add_point(if nodes[one].error >= nodes[other].error {
                    one
                } else {
                    other
                }));
            if !finer.grow_to_tolerance(tolerance, 2 * nodes.len(), &mut Vec::new()) {
                return;
            }
            *spline = finer;
        }
    }

    /// Grows each set of seeds to the tolerance, and gives one up at `most` nodes.
    fn smallest_grown(&self, tolerance: f64, mut most: usize, aim: Aim) -> Option<Spline<'a>> {
        let plain = self.seeds(usize::MAX);
        let graded = DENSITIES
            .into_iter()
            .filter(|_| plain.has_long_gaps())
            .map(|density| plain.graded(density));
        let mut best = None;
        for seeds in graded.chain([plain.clone()]) {
            if best.is_some() && seeds.gap_count() >= most {
                continue;
            }
            if let Some(spline) = self.grown_within(&seeds, tolerance, most, aim) {
                most = spline.draft.nodes.len() - 1;
                best = Some(spline);
            }
        }
        best
    }

    /// The growth from these seeds is the same at every tolerance, so the shape's fits share it.
    fn grown_within(
        &self,
        seeds: &SplineSeeds<'_>,
        tolerance: f64,
        most: usize,
        aim: Aim,
    ) -> Option<Spline<'a>> {
        let start = GrowthStart {
            seeds: seeds.key(),
            samples: self.samples.count,
            smooth: self.smooth,
            aim,
        };
        let growth = self.shape.shared.get(start, || SplineGrowth {
            start: self.start(seeds, aim).draft.nodes,
            steps: Mutex::default(),
        });
        let known = || growth.steps.lock().unwrap_or_else(PoisonError::into_inner);
        let draft = Draft {
            samples: self.samples,
            nodes: growth.start.clone(),
        };
        let (mut spline, mut steps) = (
            Spline {
                draft,
                smooth: self.smooth,
                aim,
            },
            std::mem::take(&mut *known()),
        );
        let is_within = spline.grow_to_tolerance(tolerance, most, &mut steps);
        *known() = steps;
        is_within.then_some(Spline {
            aim: self.aim(),
            ..spline
        })
    }

    fn grown(&self, seeds: &SplineSeeds<'_>, budget: usize, aim: Aim) -> Spline<'a> {
        let mut spline = self.start(seeds, aim);
        spline.grow_to_budget(budget);
        Spline {
            aim: self.aim(),
            ..spline
        }
    }

    fn fit_to_budget(&self, budget: usize) -> Spline<'a> {
        // Corners can use up a small budget, so the fit is also grown from fewer of them, and from
        // none.
        let shares = if self.corners.is_empty() {
            vec![0]
        } else {
            vec![budget, budget / 2, 0]
        };
        let plain = shares.into_iter().map(|share| self.seeds(share));
        let starts: Vec<SplineSeeds<'_>> = plain
            .flat_map(|plain| [plain.graded_for(budget), plain])
            .collect();
        let mut tries: Vec<(&SplineSeeds<'_>, Aim)> =
            starts.iter().map(|seeds| (seeds, self.aim())).collect();
        if self.is_optimal() {
            tries.extend(starts.iter().map(|seeds| (seeds, Aim::LeastSquares)));
        }
        let mut best = self.grown(tries[0].0, budget, tries[0].1);
        for &(seeds, aim) in &tries[1..] {
            let other = self.grown(seeds, budget, aim);
            if other.draft.error() < best.draft.error() {
                best = other;
            }
        }
        if self.is_optimal() {
            best.redistribute(budget);
        }
        best
    }
}

/// The last resort, where the tolerance is below the contour's own roughness: a control polygon
/// that draws a simplified polygon, with each vertex doubled or else rounded within `rounding`.
fn through_polygon(samples: &Samples, polygon: &[usize], rounding: Option<f64>) -> Vec<Point> {
    let vertices: Vec<Point> = polygon[usize::from(samples.closed)..]
        .iter()
        .map(|&index| samples.points[index])
        .collect();
    let count = vertices.len();
    let around = |(index, &vertex): (usize, &Point)| match rounding
        .filter(|_| samples.closed || (1..count - 1).contains(&index))
    {
        None => vec![vertex; 2],
        Some(radius) => {
            let toward =
                |other: Point| vertex.lerp(other, (radius / vertex.distance(other)).min(0.3));
            vec![
                toward(vertices[(index + count - 1) % count]),
                vertex,
                toward(vertices[(index + 1) % count]),
            ]
        }
    };
    vertices.iter().enumerate().flat_map(around).collect()
}
