//! Fits a uniform quadratic B-spline: control points are doubled at sharp corners, added where the
//! error is worst and, for the optimal segmentation, removed wherever the rest can make up for them.
//!
//! This is the curve that Chaikin's corner cutting converges to. A control point shapes three
//! arcs, so pieces cannot be fitted alone and there is no shortest path to search: the result is
//! the best of several local searches, with no proof that it is the least.

use super::CurveFitter;
use super::draft::{Draft, Edit, Node, Role};
use super::seeds::Seeds;
use super::window::Goal;
use crate::error::{Error, Result};
use crate::fit::{Cutting, PieceFitter, Samples, Segmentation, Shape, Target};
use crate::geometry::{Point, polyline};
use crate::model::Segment;

/// The nodes to each side that move when a point is added, and when one is removed.
const GROWTH_MARGIN: usize = 2;
const REMOVAL_MARGIN: usize = 4;
/// A smooth contour is also fitted from graded seeds, with these multiples of the plain ones' number.
const DENSITIES: [f64; 6] = [0.7, 1.0, 1.4, 2.0, 3.0, 4.5];
const MOST_ROUNDS: usize = 60;
const MOST_REMOVAL_ROUNDS: usize = 6;

struct Spline<'a> {
    draft: Draft<'a>,
    /// Doubled points stay where IPAN99 put them.
    smooth: bool,
    goal: Goal,
}

/// The Chaikin arcs of the fitted control polygon. If `smooth`, only corners are doubled.
pub(crate) fn fit_spline(shape: &Shape, cutting: &Cutting, smooth: bool) -> Result<Vec<Segment>> {
    // The fit sees the contour at its samples alone, so each arc needs a few.
    let factor = match cutting.target {
        Target::Tolerance(tolerance) => (0.7 * shape.samples().step / tolerance).ceil().min(8.0) as usize,
        Target::Budget(..3) if shape.is_closed() => {
            return Err(Error::invalid("a closed control polygon needs a `budget` of at least 3"));
        }
        Target::Budget(1) => {
            let whole = CurveFitter::new(2).fit(&shape.samples().piece(0, shape.samples().count)).0;
            let [start, end] = whole.ends();
            let middle = if let [_, middle, _] = whole.points[..] { middle } else { start };
            return Ok(vec![Segment::chaikin([start * 2.0 - middle, middle, end * 2.0 - middle])]);
        }
        Target::Budget(budget) => (3 * budget).div_ceil(shape.samples().count),
    };
    let samples = shape.samples().refined(factor);
    let uses_corners = smooth || cutting.segmentation != Segmentation::DouglasPeucker;
    let corners = if uses_corners { cutting.corners(shape, &samples)? } else { Vec::new() };
    let optimal = cutting.segmentation == Segmentation::Optimal;
    let seeds = |corner_share: usize| Seeds::new(&samples, &corners, corner_share, cutting, smooth);
    let start = |seeds: &Seeds<'_>, goal: Goal| {
        let mut draft = Draft { samples: &samples, nodes: seeds.nodes() };
        (0..if seeds.has_long_gaps() { 2 } else { 1 }).for_each(|_| draft.relax(GROWTH_MARGIN, 2, goal));
        Spline { draft, smooth, goal }
    };
    let goal = if optimal { Goal::Tightest } else { Goal::LeastSquares };
    let spline = match cutting.target {
        Target::Tolerance(tolerance) => {
            let polygon =
                polyline::simplify(&samples.points[..=samples.count], tolerance * if smooth { 0.5 } else { 1.0 });
            let plain = seeds(usize::MAX);
            let graded = DENSITIES.into_iter().filter(|_| plain.has_long_gaps()).map(|density| plain.graded(density));
            let (mut best, mut most) = (None, 2 * polygon.len() + 16);
            for seeds in graded.chain([plain.clone()]) {
                if best.is_some() && seeds.gap_count() >= most {
                    continue;
                }
                let mut spline = start(&seeds, goal);
                if spline.grow_to_tolerance(tolerance, most) {
                    most = spline.draft.nodes.len() - 1;
                    best = Some(spline);
                }
            }
            let Some(mut spline) = best else {
                let control = through_polygon(&samples, &polygon, smooth.then_some(tolerance / 2.0));
                return Ok(arcs(&control, samples.closed));
            };
            for _ in 0..if optimal { MOST_REMOVAL_ROUNDS } else { 0 } {
                spline.draft.relax(REMOVAL_MARGIN, 2, Goal::Tightest);
                if !spline.remove_within(tolerance, 0, !smooth) {
                    break;
                }
            }
            spline
        }
        Target::Budget(budget) => {
            let grown = |seeds: &Seeds<'_>, goal: Goal| {
                let mut spline = start(seeds, goal);
                spline.grow_to_budget(budget);
                spline
            };
            // Corners can use up a small budget, so the fit is also grown from fewer of them, and from none.
            let shares = if corners.is_empty() { vec![0] } else { vec![budget, budget / 2, 0] };
            let starts: Vec<Seeds<'_>> =
                shares.into_iter().map(seeds).flat_map(|plain| [plain.graded_for(budget), plain]).collect();
            let mut spline = grown(&starts[0], goal);
            let others = starts[1..].iter().map(|seeds| grown(seeds, goal));
            for other in others.chain(starts.iter().filter(|_| optimal).map(|seeds| grown(seeds, Goal::LeastSquares))) {
                if other.draft.error() < spline.draft.error() {
                    spline = Spline { goal, ..other };
                }
            }
            if optimal {
                spline.redistribute(budget);
            }
            spline
        }
    };
    let copies = |node: &Node| std::iter::repeat_n(node.point, if node.role == Role::Sharp { 2 } else { 1 });
    Ok(arcs(&spline.draft.nodes.iter().flat_map(copies).collect::<Vec<_>>(), samples.closed))
}

fn arcs(control: &[Point], closed: bool) -> Vec<Segment> {
    let count = if closed { control.len() } else { control.len() - 2 };
    (0..count).map(|i| Segment::chaikin([0, 1, 2].map(|step| control[(i + step) % control.len()]))).collect()
}

/// The last resort, where the tolerance is below the contour's own roughness: a control polygon
/// that draws a simplified polygon, with each vertex doubled or else rounded within `rounding`.
fn through_polygon(samples: &Samples, polygon: &[usize], rounding: Option<f64>) -> Vec<Point> {
    let vertices: Vec<Point> =
        polygon[usize::from(samples.closed)..].iter().map(|&index| samples.points[index]).collect();
    let count = vertices.len();
    let around = |(index, &vertex): (usize, &Point)| match rounding
        .filter(|_| samples.closed || (1..count - 1).contains(&index))
    {
        None => vec![vertex; 2],
        Some(radius) => {
            let toward = |other: Point| vertex.lerp(other, (radius / vertex.distance(other)).min(0.3));
            vec![toward(vertices[(index + count - 1) % count]), vertex, toward(vertices[(index + 1) % count])]
        }
    };
    vertices.iter().enumerate().flat_map(around).collect()
}

impl Spline<'_> {
    fn segment_count(&self) -> usize {
        let doubled = self.draft.nodes.iter().filter(|node| node.role == Role::Sharp).count();
        self.draft.nodes.len() + doubled - 2 * usize::from(!self.draft.samples.closed)
    }

    /// The best way to give the node at `index` one more control point.
    fn add_point(&self, index: usize) -> Edit {
        let (draft, node) = (&self.draft, self.draft.nodes[index]);
        let (before, after) = (draft.before(index).point, draft.node(index + 1).point);
        let half = Node { extent: node.extent / 2.0, ..node };
        let toward = |neighbour: Point, share: f64| Node {
            point: node.point.lerp(neighbour, share),
            role: Role::Smooth,
            ..half
        };
        let options = match node.role {
            Role::Sharp if draft.is_end(index) && index == 0 => vec![[half, toward(after, 0.4)]],
            Role::Sharp if draft.is_end(index) => vec![[toward(before, 0.4), half]],
            Role::Sharp => vec![[toward(before, 0.4), half], [half, toward(after, 0.4)]],
            _ => vec![[toward(before, 0.2), toward(after, 0.2)]],
        };
        let edits = options.iter().map(|nodes| draft.attempt(index, 1, nodes, GROWTH_MARGIN, self.goal));
        edits
            .min_by(|a, b| a.error().total_cmp(&b.error()))
            .unwrap_or_else(|| draft.attempt(index, 1, &[node], 0, self.goal))
    }

    /// Gives up, and returns false, at `most` control points.
    fn grow_to_tolerance(&mut self, tolerance: f64, most: usize) -> bool {
        for _ in 0..MOST_ROUNDS {
            let mut index = 0;
            while index < self.draft.nodes.len() && self.draft.nodes.len() < most {
                let node = self.draft.nodes[index];
                let is_peak =
                    node.error >= self.draft.before(index).error && node.error >= self.draft.node(index + 1).error;
                if node.error > tolerance && is_peak {
                    // Doubling a point, or undoing that, stores nothing more, so it is tried first.
                    let may_toggle = !self.smooth && !self.draft.is_end(index);
                    let toggled =
                        may_toggle.then(|| self.draft.attempt(index, 1, &[toggled(node)], GROWTH_MARGIN, self.goal));
                    let edit = toggled
                        .filter(|edit| edit.error() <= tolerance.max(0.7 * node.error))
                        .unwrap_or_else(|| self.add_point(index));
                    self.draft.apply(edit);
                    index += 2;
                }
                index += 1;
            }
            if self.draft.error() <= tolerance {
                return true;
            }
        }
        false
    }

    fn grow_to_budget(&mut self, budget: usize) {
        for _ in self.segment_count()..budget {
            let nodes = &self.draft.nodes;
            // A node with no sample of its own cannot be helped.
            let need = |index: &usize| (nodes[*index].extent >= 1.5, nodes[*index].error.to_bits());
            self.draft.apply(self.add_point((0..nodes.len()).max_by_key(need).unwrap_or(0)));
        }
        self.draft.relax(GROWTH_MARGIN, 2, self.goal);
    }

    /// Removes points while the error stays within `tolerance` and more than `least` segments are left.
    fn remove_within(&mut self, tolerance: f64, least: usize, may_toggle: bool) -> bool {
        let (mut index, mut removed, mut segments) = (0, false, self.segment_count());
        while index < self.draft.nodes.len() && self.draft.nodes.len() > 3 && segments > least {
            let (first, second) = (self.draft.nodes[index], self.draft.node(index + 1));
            let extent = first.extent + second.extent;
            let is_fixed = |offset: usize| {
                self.draft.is_end(index + offset)
                    || (self.smooth && self.draft.node(index + offset).role == Role::Sharp)
            };
            let merged = match (is_fixed(0), is_fixed(1), first.role, second.role) {
                (true, true, ..) => Vec::new(),
                (true, false, ..) | (false, false, Role::Sharp, Role::Smooth) => vec![Node { extent, ..first }],
                (false, true, ..) | (false, false, Role::Smooth, Role::Sharp) => vec![Node { extent, ..second }],
                _ => {
                    let between = Node { point: first.point.midpoint(second.point), extent, ..first };
                    [between].into_iter().chain(may_toggle.then_some(toggled(between))).collect()
                }
            };
            let mut edits = merged
                .iter()
                .map(|&node| self.draft.attempt(index, 2, &[node], REMOVAL_MARGIN, Goal::Within(tolerance)));
            match edits.find(|edit| edit.error() <= tolerance) {
                Some(edit) => {
                    self.draft.apply(edit);
                    removed = true;
                    segments = if least > 0 { self.segment_count() } else { segments };
                }
                None => index += 1,
            }
        }
        removed
    }

    /// Overspends the budget and removes the cheapest points again, which moves them to where they help.
    fn redistribute(&mut self, budget: usize) {
        let plain = self.draft.clone();
        self.grow_to_budget(budget + budget / 3 + 1);
        let mut tolerance = self.draft.error().max(plain.error() / 4.0);
        while self.segment_count() > budget && tolerance < plain.error() {
            self.remove_within(tolerance, budget, false);
            tolerance *= 1.08;
        }
        self.grow_to_budget(budget);
        if self.segment_count() != budget || self.draft.error() > plain.error() {
            self.draft = plain;
        }
    }
}

fn toggled(node: Node) -> Node {
    Node { role: if node.role == Role::Sharp { Role::Smooth } else { Role::Sharp }, ..node }
}
