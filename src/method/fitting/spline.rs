//! Fits a uniform quadratic B-spline: control points are doubled at sharp corners, added where the
//! error is worst and, for the optimal segmentation, removed wherever the rest can make up for them.

use super::CurveFitter;
use super::chain::{Cell, Chain, Edit, Role};
use super::window::Goal;
use crate::error::{Error, Result};
use crate::geometry::{Point, polyline};
use crate::ifs::Segment;
use crate::segment::{Corner, Cutting, PieceFitter, Samples, Segmentation, Shape, Split, Target};

/// A corner whose opening angle has a larger cosine than this, about 100°, starts with a doubled point.
const SHARP: f64 = -0.17;
/// The cells to each side that move when a point is added, and when one is removed.
const GROWTH_MARGIN: usize = 2;
const REMOVAL_MARGIN: usize = 4;
/// With a budget, up to this many control points start where the contour bulges most.
const MOST_SEEDS: usize = 64;
/// With a tolerance, a gap of more samples than this between the first control points may be divided at once.
const LONG_GAP: usize = 64;
const MOST_ROUNDS: usize = 60;
const MOST_REMOVAL_SWEEPS: usize = 6;

struct Spline<'a> {
    chain: Chain<'a>,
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
    let start = |corner_share: usize| Spline::start(&samples, corners.clone(), corner_share, cutting, smooth);
    let spline = match cutting.target {
        Target::Tolerance(tolerance) => {
            let mut spline = start(usize::MAX);
            let polygon =
                polyline::simplify(&samples.points[..=samples.count], tolerance * if smooth { 0.5 } else { 1.0 });
            if !spline.grow_to_tolerance(tolerance, 2 * polygon.len() + 16) {
                return Ok(arcs(
                    &through_polygon(&samples, &polygon, smooth.then_some(tolerance / 2.0)),
                    samples.closed,
                ));
            }
            for _ in 0..if optimal { MOST_REMOVAL_SWEEPS } else { 0 } {
                spline.chain.relax(REMOVAL_MARGIN, 2, Goal::Tightest);
                if !spline.remove_within(tolerance, 0, !smooth) {
                    break;
                }
            }
            spline
        }
        Target::Budget(budget) => {
            // Corners can use up a small budget, so the fit is also grown from fewer of them, and from none.
            let grown = |corner_share: usize| {
                let mut spline = start(corner_share);
                spline.grow_to_budget(budget);
                spline
            };
            let others = [budget / 2, 0].into_iter().filter(|_| !corners.is_empty()).map(grown);
            let mut spline = others
                .fold(grown(budget), |best, other| if other.chain.error() < best.chain.error() { other } else { best });
            if optimal {
                spline.redistribute(budget);
            }
            spline
        }
    };
    let copies = |cell: &Cell| std::iter::repeat_n(cell.point, if cell.role == Role::Sharp { 2 } else { 1 });
    Ok(arcs(&spline.chain.cells.iter().flat_map(copies).collect::<Vec<_>>(), samples.closed))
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

/// Halves each long gap that is far from any one quadratic. Growth would do the same, at many refits for each halving.
fn divide_long_gaps(samples: &Samples, cuts: &[usize], tolerance: f64) -> Vec<usize> {
    let mut fitter = CurveFitter::new(2);
    let mut pending: Vec<usize> = cuts.iter().rev().copied().collect();
    let mut divided: Vec<usize> = pending.pop().into_iter().collect();
    while let (Some(&from), Some(&to)) = (divided.last(), pending.last()) {
        if to - from > LONG_GAP && fitter.fit_within(&samples.piece(from, to), 4.0 * tolerance).is_none() {
            pending.push(Split::Middle.position(samples, from, to));
        } else {
            divided.extend(pending.pop());
        }
    }
    divided
}

impl<'a> Spline<'a> {
    /// A control point at each of the sharpest corners, up to `share` segments, and enough others to follow the shape.
    fn start(samples: &'a Samples, mut corners: Vec<Corner>, share: usize, cutting: &Cutting, smooth: bool) -> Self {
        let is_sharp = |corner: &Corner| smooth || corner.sharpness > SHARP;
        let budget = if let Target::Budget(budget) = cutting.target { budget } else { usize::MAX };
        corners.sort_by(|a, b| b.sharpness.total_cmp(&a.sharpness));
        let mut spent = 2 * usize::from(!samples.closed);
        corners.retain(|corner| {
            spent += 1 + usize::from(is_sharp(corner));
            spent <= share
        });
        let doubled: std::collections::HashSet<usize> =
            corners.iter().filter(|corner| is_sharp(corner)).map(|corner| corner.index).collect();
        let split = if cutting.segmentation == Segmentation::DouglasPeucker { Split::Farthest } else { Split::Middle };
        let mut cuts = split.first_cuts(samples, &corners, usize::MAX);
        if let (Target::Tolerance(tolerance), Split::Farthest, false) = (cutting.target, split, smooth) {
            let rough = polyline::simplify(samples.piece(cuts[0], cuts[0] + samples.count).points, 4.0 * tolerance);
            cuts = if rough.len() > cuts.len() { rough.iter().map(|offset| cuts[0] + offset).collect() } else { cuts };
        }
        if let Target::Tolerance(tolerance) = cutting.target {
            cuts = divide_long_gaps(samples, &cuts, tolerance);
        }
        while samples.closed && cuts.len() - 1 < 3 && cuts.len() + doubled.len() <= budget {
            let longest = (1..cuts.len()).max_by_key(|&i| cuts[i] - cuts[i - 1]).unwrap_or(1);
            cuts.insert(longest, split.position(samples, cuts[longest - 1], cuts[longest]));
        }
        if budget < usize::MAX {
            // One long cell among short ones folds the control polygon, and adding points does not undo that.
            while 4 * (cuts.len() + doubled.len()) <= (3 * budget).min(4 * MOST_SEEDS) {
                let bulge = |&i: &usize| samples.piece(cuts[i - 1], cuts[i]).line_error().to_bits();
                let Some(worst) = (1..cuts.len()).filter(|&i| cuts[i] - cuts[i - 1] > 1).max_by_key(bulge) else {
                    break;
                };
                cuts.insert(worst, Split::Farthest.position(samples, cuts[worst - 1], cuts[worst]));
            }
        }
        let gap = |i: usize| cuts.get(i + 1).map_or(0.0, |next| (next - cuts[i]) as f64);
        let count = cuts.len() - usize::from(samples.closed);
        let cell = |i: usize| {
            let behind = if i > 0 {
                gap(i - 1)
            } else if samples.closed {
                gap(count - 1)
            } else {
                0.0
            };
            let is_end = !samples.closed && (i == 0 || i + 1 == count);
            Cell {
                point: samples.piece(cuts[i], cuts[i]).ends[0],
                role: if is_end || doubled.contains(&(cuts[i] % samples.count)) { Role::Sharp } else { Role::Smooth },
                entry: (cuts[i] as f64 - behind / 2.0).rem_euclid(samples.count as f64),
                extent: (behind + gap(i)) / 2.0,
                error: f64::INFINITY,
            }
        };
        let goal = if cutting.segmentation == Segmentation::Optimal { Goal::Tightest } else { Goal::LeastSquares };
        let mut chain = Chain { samples, cells: (0..count).map(cell).collect() };
        chain.relax(GROWTH_MARGIN, 2, goal);
        Self { chain, smooth, goal }
    }

    fn segment_count(&self) -> usize {
        let doubled = self.chain.cells.iter().filter(|cell| cell.role == Role::Sharp).count();
        self.chain.cells.len() + doubled - 2 * usize::from(!self.chain.samples.closed)
    }

    /// The best way to give the cell at `index` one more control point.
    fn add_point(&self, index: usize) -> Edit {
        let (chain, cell) = (&self.chain, self.chain.cells[index]);
        let (before, after) = (chain.before(index).point, chain.cell(index + 1).point);
        let half = Cell { extent: cell.extent / 2.0, ..cell };
        let toward = |neighbour: Point, share: f64| Cell {
            point: cell.point.lerp(neighbour, share),
            role: Role::Smooth,
            ..half
        };
        let options = match cell.role {
            Role::Sharp if chain.is_end(index) && index == 0 => vec![[half, toward(after, 0.4)]],
            Role::Sharp if chain.is_end(index) => vec![[toward(before, 0.4), half]],
            Role::Sharp => vec![[toward(before, 0.4), half], [half, toward(after, 0.4)]],
            _ => vec![[toward(before, 0.2), toward(after, 0.2)]],
        };
        let edits = options.iter().map(|cells| chain.attempt(index, 1, cells, GROWTH_MARGIN, self.goal));
        edits
            .min_by(|a, b| a.error().total_cmp(&b.error()))
            .unwrap_or_else(|| chain.attempt(index, 1, &[cell], 0, self.goal))
    }

    /// Gives up, and returns false, at `most` control points.
    fn grow_to_tolerance(&mut self, tolerance: f64, most: usize) -> bool {
        for _ in 0..MOST_ROUNDS {
            let mut index = 0;
            while index < self.chain.cells.len() && self.chain.cells.len() < most {
                let cell = self.chain.cells[index];
                let is_peak =
                    cell.error >= self.chain.before(index).error && cell.error >= self.chain.cell(index + 1).error;
                if cell.error > tolerance && is_peak {
                    // Doubling a point, or undoing that, stores nothing more, so it is tried first.
                    let may_toggle = !self.smooth && !self.chain.is_end(index);
                    let toggled =
                        may_toggle.then(|| self.chain.attempt(index, 1, &[toggled(cell)], GROWTH_MARGIN, self.goal));
                    let edit = toggled
                        .filter(|edit| edit.error() <= tolerance.max(0.7 * cell.error))
                        .unwrap_or_else(|| self.add_point(index));
                    self.chain.apply(edit);
                    index += 2;
                }
                index += 1;
            }
            if self.chain.error() <= tolerance {
                return true;
            }
        }
        false
    }

    fn grow_to_budget(&mut self, budget: usize) {
        for _ in self.segment_count()..budget {
            let cells = &self.chain.cells;
            // A cell with no sample of its own cannot be helped.
            let need = |index: &usize| (cells[*index].extent >= 1.5, cells[*index].error.to_bits());
            self.chain.apply(self.add_point((0..cells.len()).max_by_key(need).unwrap_or(0)));
        }
        self.chain.relax(GROWTH_MARGIN, 2, self.goal);
    }

    /// Removes points while the error stays within `tolerance` and more than `least` segments are left.
    fn remove_within(&mut self, tolerance: f64, least: usize, may_toggle: bool) -> bool {
        let (mut index, mut removed, mut segments) = (0, false, self.segment_count());
        while index < self.chain.cells.len() && self.chain.cells.len() > 3 && segments > least {
            let (first, second) = (self.chain.cells[index], self.chain.cell(index + 1));
            let extent = first.extent + second.extent;
            let is_fixed = |offset: usize| {
                self.chain.is_end(index + offset)
                    || (self.smooth && self.chain.cell(index + offset).role == Role::Sharp)
            };
            let merged = match (is_fixed(0), is_fixed(1), first.role, second.role) {
                (true, true, ..) => Vec::new(),
                (true, false, ..) | (false, false, Role::Sharp, Role::Smooth) => vec![Cell { extent, ..first }],
                (false, true, ..) | (false, false, Role::Smooth, Role::Sharp) => vec![Cell { extent, ..second }],
                _ => {
                    let between = Cell { point: first.point.midpoint(second.point), extent, ..first };
                    [between].into_iter().chain(may_toggle.then_some(toggled(between))).collect()
                }
            };
            let mut edits = merged
                .iter()
                .map(|&cell| self.chain.attempt(index, 2, &[cell], REMOVAL_MARGIN, Goal::Within(tolerance)));
            match edits.find(|edit| edit.error() <= tolerance) {
                Some(edit) => {
                    self.chain.apply(edit);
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
        let plain = self.chain.clone();
        self.grow_to_budget(budget + budget / 3 + 1);
        let mut tolerance = self.chain.error().max(plain.error() / 4.0);
        while self.segment_count() > budget && tolerance < plain.error() {
            self.remove_within(tolerance, budget, false);
            tolerance *= 1.08;
        }
        self.grow_to_budget(budget);
        if self.segment_count() != budget || self.chain.error() > plain.error() {
            self.chain = plain;
        }
    }
}

fn toggled(cell: Cell) -> Cell {
    Cell { role: if cell.role == Role::Sharp { Role::Smooth } else { Role::Sharp }, ..cell }
}
