//! The fit of one arc.
//!
//! An arc is mended by pinning it to one of its own vertices, and fitting the stretches on both sides
//! again. Each stretch keeps the tolerance by itself, and an arc that is pinned everywhere is exact.

use super::network::NetworkArc;
use crate::contour::{BORDER_FLATNESS, meets_tolerance};
use crate::error::Result;
use crate::fit::Shape;
use crate::geometry::{Index, Point, decimals_for, polyline};
use crate::metric::{Divisible, flatten};
use crate::model::Segment;

/// A search gets this share of the tolerance. The rest is left for writing its fit as a polygon.
const SEARCH_SHARE: f64 = 1.0 - 1.5 * BORDER_FLATNESS;
const MOST_EDGES_PER_SEGMENT: usize = 256;
/// Below this share of its size, an arc is not worth a search.
const FINEST_SHARE: f64 = 1e-7;

/// A method's search for segments within a tolerance of one polyline.
pub(crate) type FitLine<'a> = &'a (dyn Fn(&Shape, f64) -> Result<Vec<Segment>> + Sync);

pub(super) struct FittedBorder<'a> {
    pub arc: &'a NetworkArc,
    pub tolerance: f64,
    pub stretches: Vec<PinnedStretch>,
}

/// The part of an arc between two pins.
#[derive(Default)]
pub(super) struct PinnedStretch {
    /// The first and the last of its vertices in the arc.
    pub from: usize,
    pub to: usize,
    /// Empty until it is fitted.
    pub segments: Vec<Segment>,
    /// The segments as a polyline, with both its ends.
    pub line: Vec<Point>,
    /// Where each segment ends in `line`.
    knots: Vec<usize>,
    pub error: f64,
}

impl<'a> FittedBorder<'a> {
    pub fn new(arc: &'a NetworkArc, tolerance: f64) -> Self {
        let mut border = Self {
            arc,
            tolerance,
            stretches: vec![PinnedStretch::between(0, arc.points.len() - 1)],
        };
        if !arc.is_closed && arc.points.first() == arc.points.last() {
            border.pin(0, 0);
        }
        border
    }

    pub fn is_fitted(&self) -> bool {
        (self.stretches.iter()).all(|stretch| !stretch.segments.is_empty())
    }

    /// Whether it is a ring without a pin.
    pub fn is_free(&self) -> bool {
        self.arc.is_closed && self.stretches.len() == 1
    }

    pub fn error(&self) -> f64 {
        let errors = self.stretches.iter().map(|stretch| stretch.error);
        errors.fold(0.0, f64::max)
    }

    pub fn source(&self, stretch: usize) -> &[Point] {
        let PinnedStretch { from, to, .. } = self.stretches[stretch];
        &self.arc.points[from..=to]
    }

    /// Whether a pin can still bring a stretch nearer to its source.
    pub fn can_mend(&self, stretch: usize) -> bool {
        let source = self.source(stretch);
        source.len() > 2 && self.stretches[stretch].line != source
    }

    /// Fits the stretches that wait for it.
    pub fn fit(&mut self, fit_line: FitLine<'_>) -> Result<()> {
        let mut at = 0;
        while at < self.stretches.len() {
            if !self.stretches[at].segments.is_empty() {
                at += 1;
            } else if let Some((segments, error)) = self.search(at, fit_line)? {
                self.stretches[at].set(segments, error, BORDER_FLATNESS * self.tolerance);
            } else {
                let source = self.source(at);
                let (far, _) = polyline::farthest_from(source, source[0], source[source.len() - 1]);
                self.pin(at, self.stretches[at].from + far);
            }
        }
        Ok(())
    }

    /// A stretch's segments and their error, unless the search misses the tolerance.
    fn search(&self, stretch: usize, fit_line: FitLine<'_>) -> Result<Option<(Vec<Segment>, f64)>> {
        let (source, is_free) = (self.source(stretch), self.is_free());
        let shape = Shape::of_points(source[usize::from(is_free)..].to_vec(), is_free);
        let bounds = shape.index().bounds();
        let is_too_fine = self.tolerance <= bounds.resolution(FINEST_SHARE);
        if source.len() == 2 || self.arc.is_buried || is_too_fine {
            let lines = polyline::edges(source, false).map(|(from, to)| Segment::line(from, to));
            return Ok(Some((lines.collect(), 0.0)));
        }
        let mut segments = fit_line(&shape, SEARCH_SHARE * self.tolerance)?;
        // Short numbers make a small file. They are rounded here, so that the map is checked with them.
        let decimals = decimals_for(BORDER_FLATNESS * self.tolerance.min(bounds.diagonal()));
        for point in segments.iter_mut().flat_map(|segment| &mut segment.points) {
            *point = point.rounded(decimals);
        }
        let ends = match is_free {
            true => [segments[0].ends()[0]; 2],
            false => [source[0], source[source.len() - 1]],
        };
        set_ends(&mut segments, ends);
        let error = shape.distance_to_segments(&segments);
        Ok(meets_tolerance(error, self.tolerance, bounds).map(|error| (segments, error)))
    }

    /// The vertex of the arc from which the segment nearest to `place` strays farthest.
    pub fn worst_vertex(&self, stretch: usize, place: Point) -> usize {
        let (source, fitted) = (self.source(stretch), &self.stretches[stretch]);
        let edge = Index::of_open(&fitted.line).nearest(place, 0, 0.0).edge;
        let segment = fitted.knots.partition_point(|&knot| knot <= edge);
        let segment = segment.min(fitted.knots.len() - 1);
        let start = segment.checked_sub(1).map_or(0, |last| fitted.knots[last]);
        let piece = &fitted.line[start..=fitted.knots[segment]];

        let index = Index::of_open(source);
        let [first, last] =
            [piece[0], piece[piece.len() - 1]].map(|knot| index.nearest(knot, 0, 0.0).edge);
        let count = source.len() - 1;
        // A free ring has no start, so a segment can pass the arc's.
        let (first, last) = match last < first {
            true if self.is_free() => (first, last + count),
            true => (last, first),
            false => (first, last),
        };
        let piece = Index::of_open(piece);
        let distance = |&vertex: &usize| piece.nearest(source[vertex], 0, 0.0).distance;
        let within = (first + 1..=last.max(first + 1)).map(|vertex| match self.is_free() {
            true => vertex % count,
            false => vertex.min(count - 1),
        });
        let worst = within.max_by(|a, b| distance(a).total_cmp(&distance(b)));
        fitted.from + worst.unwrap_or(first)
    }

    /// Cuts a stretch at a vertex of the arc, or as near to it as leaves two parts.
    pub fn pin(&mut self, stretch: usize, vertex: usize) {
        let PinnedStretch { from, to, .. } = self.stretches[stretch];
        let source = self.source(stretch);
        // No search takes a line that ends where it starts, so a loop is cut at its far end.
        let vertex = match vertex == from && source.first() == source.last() {
            true => from + polyline::farthest_from(source, source[0], source[0]).0,
            false => vertex.clamp(from + 1, to - 1),
        };
        let parts = [
            PinnedStretch::between(from, vertex),
            PinnedStretch::between(vertex, to),
        ];
        self.stretches.splice(stretch..=stretch, parts);
    }

    /// The segments along the arc, or against it.
    pub fn segments(&self, is_reversed: bool) -> Vec<Segment> {
        let all = self.stretches.iter().flat_map(|stretch| &stretch.segments);
        match is_reversed {
            true => all.rev().map(Segment::reversed).collect(),
            false => all.cloned().collect(),
        }
    }

    /// The fit as a polyline, in which the pins stand twice.
    pub fn line(&self) -> impl DoubleEndedIterator<Item = &Point> {
        self.stretches.iter().flat_map(|stretch| &stretch.line)
    }
}

impl PinnedStretch {
    fn between(from: usize, to: usize) -> Self {
        Self {
            from,
            to,
            ..Self::default()
        }
    }

    fn set(&mut self, segments: Vec<Segment>, error: f64, flatness: f64) {
        self.line = vec![segments[0].ends()[0]];
        for segment in &segments {
            let flat = flatten([segment.span()], flatness, MOST_EDGES_PER_SEGMENT);
            let inner = flat.iter().skip(1).map(|span| span.ends()[0]);
            for point in inner.chain([segment.ends()[1]]) {
                if self.line.last() != Some(&point) {
                    self.line.push(point);
                }
            }
            self.knots.push(self.line.len() - 1);
        }
        (self.segments, self.error) = (segments, error);
    }
}

/// A search works in a pose of its own, from which the ends can come back rounded.
fn set_ends(segments: &mut [Segment], [start, end]: [Point; 2]) {
    segments[0].points[0] = start;
    let last = &mut segments[segments.len() - 1].points;
    let count = last.len();
    last[count - 1] = end;
}
