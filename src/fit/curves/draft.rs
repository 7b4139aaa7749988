//! A chain of cells along a contour that is edited and refitted a few cells at a time.

use super::window::{Goal, Span, Window, line_span};
use crate::fit::Samples;
use crate::geometry::Point;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// A Bézier line from the cell's point to the next cell's.
    Line,
    /// A quadratic from the cell's point to the next cell's, with this control point.
    Curve(Point),
    /// A B-spline's control point, with the arc between the midpoints of its two edges.
    Smooth,
    /// A doubled control point, with the two lines that meet in it.
    Sharp,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub point: Point,
    pub role: Role,
    /// The fractional sample index at which the cell's stretch of the contour starts, within one lap.
    pub entry: f64,
    /// The samples that the stretch covers.
    pub extent: f64,
    /// A bound on the Hausdorff distance between the cell's curve and its stretch.
    pub error: f64,
}

/// An open chain has a cell for each end point, and those never move.
#[derive(Clone)]
pub(super) struct Chain<'a> {
    pub samples: &'a Samples,
    pub cells: Vec<Cell>,
}

/// Refitted cells, which can take the place of the `replaced` cells from `first` on.
pub(super) struct Edit {
    first: usize,
    replaced: usize,
    cells: Vec<Cell>,
}

impl Edit {
    pub fn error(&self) -> f64 {
        self.cells.iter().map(|cell| cell.error).fold(0.0, f64::max)
    }
}

impl Chain<'_> {
    pub fn cell(&self, index: usize) -> Cell {
        self.cells[index % self.cells.len()]
    }

    pub fn before(&self, index: usize) -> Cell {
        self.cell(index + self.cells.len() - 1)
    }

    pub fn error(&self) -> f64 {
        self.cells.iter().map(|cell| cell.error).fold(0.0, f64::max)
    }

    pub fn is_end(&self, index: usize) -> bool {
        !self.samples.closed && (index == 0 || index + 1 >= self.cells.len())
    }

    /// Puts `new` in the place of `count` cells from `index` on, and refits them with `margin` cells to each side.
    /// The new cells must cover the same samples; their `entry` is not read.
    pub fn attempt(&self, index: usize, count: usize, new: &[Cell], margin: usize, goal: Goal) -> Edit {
        let (total, closed) = (self.cells.len(), self.samples.closed);
        let behind = margin.min(if closed { (total - count) / 2 } else { index });
        let ahead = margin.min(if closed { total - count - behind } else { total - index - count });
        let (first, replaced) = ((index + total - behind) % total, behind + count + ahead);
        let old = |range: std::ops::Range<usize>| range.map(|offset| self.cell(first + offset));
        let mut cells: Vec<Cell> =
            old(0..behind).chain(new.iter().copied()).chain(old(behind + count..replaced)).collect();
        let whole = closed && replaced == total;
        let outside = [
            (closed || first > 0).then(|| self.before(first).point),
            (closed || first + replaced < total).then(|| self.cell(first + replaced).point),
        ];

        let (window, parts) = self.window(&cells, self.cells[first].entry, outside, whole);
        let window = window.refit(self.samples, goal);
        let mut extra = cells.len() + 2;
        for (position, (cell, spans)) in cells.iter_mut().zip(parts).enumerate() {
            cell.point = window.variables[position];
            if let Role::Curve(control) = &mut cell.role {
                *control = window.variables[extra];
                extra += 1;
            }
            cell.entry = if closed {
                window.anchors[spans.start] % self.samples.count as f64
            } else {
                window.anchors[spans.start]
            };
            cell.extent = window.anchors[spans.end] - window.anchors[spans.start];
            cell.error = window.errors[spans].iter().copied().fold(0.0, f64::max);
        }
        Edit { first, replaced, cells }
    }

    /// The variables are the cells' points, the two points outside, and the curves' control points.
    fn window(
        &self,
        cells: &[Cell],
        entry: f64,
        outside: [Option<Point>; 2],
        whole: bool,
    ) -> (Window, Vec<std::ops::Range<usize>>) {
        let count = cells.len();
        let variables = cells.iter().map(|cell| cell.point).chain(outside.map(Option::unwrap_or_default)).collect();
        let mut window = Window { variables, anchors: vec![entry], ..Window::default() };
        let limit = (self.samples.points.len() - 1) as f64;
        let mut parts = Vec::with_capacity(count);
        for (own, cell) in cells.iter().enumerate() {
            let before = if own > 0 {
                Some(own - 1)
            } else if whole {
                Some(count - 1)
            } else {
                outside[0].map(|_| count)
            };
            let after = if own + 1 < count {
                Some(own + 1)
            } else if whole {
                Some(0)
            } else {
                outside[1].map(|_| count + 1)
            };
            let (start, first_span) = (window.anchors[window.spans.len()], window.spans.len());
            let spans: Vec<Span> = match (cell.role, before, after) {
                (Role::Line, _, Some(after)) => vec![line_span(own, after)],
                (Role::Curve(control), _, Some(after)) => {
                    window.free.push(window.variables.len());
                    window.variables.push(control);
                    vec![[[own; 2], [window.variables.len() - 1; 2], [after; 2]]]
                }
                (Role::Smooth, Some(before), Some(after)) => vec![[[before, own], [own; 2], [own, after]]],
                (Role::Sharp | Role::Smooth, ..) => {
                    let arriving = before.map(|before| [[before, own], [own; 2], [own; 2]]);
                    arriving.into_iter().chain(after.map(|after| [[own; 2], [own; 2], [own, after]])).collect()
                }
                _ => Vec::new(),
            };
            let end = (start + cell.extent).min(limit);
            if spans.len() == 2 {
                window.anchors.push(self.nearest_sample(cell.point, start, end));
            }
            window.anchors.extend(spans.first().map(|_| end));
            window.spans.extend(spans);
            parts.push(first_span..window.spans.len());
            // A point may move only if every span that depends on it is here.
            let is_spline = matches!(cell.role, Role::Smooth | Role::Sharp);
            if whole || (own > 0 && after.is_some() && (own + 1 < count || !is_spline)) {
                window.free.push(own);
            }
        }
        (window, parts)
    }

    fn nearest_sample(&self, point: Point, start: f64, end: f64) -> f64 {
        let positions = (start as usize + 1..end.ceil() as usize).map(|index| index as f64).chain([start, end]);
        let distances = positions.map(|position| ((self.samples.at(position) - point).length_squared(), position));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(start, |(_, position)| position)
    }

    pub fn apply(&mut self, mut edit: Edit) {
        // An edit that runs over the end of the list puts its last cells at the start.
        let over = (edit.first + edit.replaced).saturating_sub(self.cells.len());
        let wrapped = edit.cells.split_off(edit.cells.len() - over.min(edit.cells.len()));
        self.cells.splice(edit.first..edit.first + edit.replaced - over, edit.cells);
        self.cells.splice(..over, wrapped);
    }

    /// Refits around every `stride`th cell, and keeps what lowers the error there.
    pub fn relax(&mut self, margin: usize, stride: usize, goal: Goal) {
        for index in (0..self.cells.len()).step_by(stride) {
            let edit = self.attempt(index, 1, &[self.cells[index]], margin, goal);
            if edit.error() < (0..edit.replaced).map(|offset| self.cell(edit.first + offset).error).fold(0.0, f64::max)
            {
                self.apply(edit);
            }
        }
    }
}
