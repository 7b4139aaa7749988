//! A curve of three points, as its chord plus a profile times the offset of its middle.
//!
//! A fractal interpolant through three points has Takagi's function as its profile, and with a free
//! parameter of 1/4 that is a parabola. So one test serves Bézier curves, Chaikin arcs and fractals.
//! It walks along the contour and the curve together, so it is safe, and refuses a few that fit.

use super::band::Band;
use crate::codec::{Frame, Offset, nearest};
use crate::geometry::{Edge, Point};

pub(crate) const PARABOLA: [f64; 2] = [0.25; 2];
const DEPTH: u32 = 7;
const EDGES: usize = 1 << DEPTH;
/// A curve is cut into edges until the rest is below this share of the tolerance.
const TAIL_SHARE: f64 = 0.02;
/// The search looks as far ahead as a smooth arc stays within so many tolerances.
const LOOSE: f64 = 2.3;

/// An estimate this far from the nearest bulge is tried with the one on its other side too.
const NEARLY_HALFWAY: f64 = 0.35;

pub(super) struct Profile {
    heights: Vec<Point>,
    /// After each depth: how far the curve can lie from its edges, for a unit offset.
    tails: Vec<f64>,
    /// The mean height, and the centroid's.
    area: f64,
    centroid: f64,
}

fn takagi(d: f64, index: usize) -> f64 {
    let tent = |depth: u32| {
        let phase = (index << depth) % EDGES;
        2.0 * phase.min(EDGES - phase) as f64 / EDGES as f64
    };
    (0..DEPTH)
        .rev()
        .fold(0.0, |finer, depth| tent(depth) + d * finer)
}

impl Profile {
    pub fn of([dx, dy]: [f64; 2]) -> Self {
        let heights: Vec<Point> = (0..=EDGES)
            .map(|index| Point::new(takagi(dx, index), takagi(dy, index)))
            .collect();
        let roughest = dx.abs().max(dy.abs());
        // Up to 1/4 the peak is in the middle.
        let peak = if roughest <= 0.25 {
            1.0
        } else {
            1.0 / (1.0 - roughest)
        };
        let tails = std::iter::successors(Some(peak), |tail| Some(tail * roughest))
            .take(DEPTH as usize + 1)
            .collect();
        let mean = |power: fn(Point) -> f64| {
            heights.iter().copied().map(power).sum::<f64>() / (2 * EDGES) as f64
        };
        let area = mean(|height| height.x + height.y);
        Self {
            centroid: mean(Point::length_squared) / (2.0 * area),
            heights,
            tails,
            area,
        }
    }

    /// The offset of the middle, along and across the chord, that gives the stretch's area and
    /// centroid.
    #[inline]
    pub fn estimate(&self, band: &Band, stops: [usize; 2], ends: [Point; 2]) -> Point {
        let (area, centroid) = band.lens(stops, ends);
        let chord = ends[1] - ends[0];
        let length = chord.length().max(1.0);
        let along = (centroid - ends[0].midpoint(ends[1])).dot(chord) / (self.centroid * length);
        Point::new(along.clamp(-length, length), area / (self.area * length))
    }

    /// Whether the curve and the points are within the tolerance of each other. Their ends are.
    pub fn follows(
        &self,
        points: &[Point],
        [start, end]: [Point; 2],
        middle: Point,
        tolerance: f64,
    ) -> bool {
        let size = middle.length();
        let depth = (0..DEPTH as usize)
            .find(|&depth| size * self.tails[depth] <= TAIL_SHARE * tolerance)
            .unwrap_or(DEPTH as usize);
        let room = tolerance - size * self.tails[depth];
        if room <= 0.0 {
            return false;
        }
        let (edges, room) = (1 << depth, room * room);
        let stride = (end - start) * (1.0 / edges as f64);
        let vertex = |index: usize| {
            start + stride * index as f64 + middle.scaled(self.heights[index * EDGES / edges])
        };
        let (mut reached, mut ahead) = (1, vertex(1));
        let mut edge = Edge::between(start, ahead);
        for pair in points.windows(2) {
            let is_last = std::ptr::eq(&pair[1], &points[points.len() - 1]);
            while reached < edges
                && (is_last
                    || (pair[1] - ahead).dot(edge.along) >= 0.0
                    || edge.distance_squared(pair[1]) > room)
            {
                // Each vertex that is passed must lie near the contour's edge.
                if Edge::between(pair[0], pair[1]).distance_squared(ahead) > room {
                    return false;
                }
                reached += 1;
                edge = Edge::between(ahead, vertex(reached));
                ahead = vertex(reached);
            }
            if !is_last && edge.distance_squared(pair[1]) > room {
                return false;
            }
        }
        true
    }

    /// The farthest stop to which a curve from `from` is worth trying.
    pub fn reach(&self, band: &Band, from: usize) -> usize {
        let (mut reach, mut span, mut misses) = (from + 2, 4, 0);
        while misses < 2 && reach < band.last() {
            let to = (from + span).min(band.last());
            let ends = [band.points[from], band.points[to]];
            let chord = (ends[1] - ends[0]).unit();
            let parts = self.estimate(band, [from, to], ends);
            let middle = chord * parts.x + chord.perpendicular() * parts.y;
            let fits = |middle: Point| {
                self.follows(
                    &band.points[from..=to],
                    ends,
                    middle,
                    LOOSE * band.tolerance,
                )
            };
            if fits(middle) || fits(chord.perpendicular() * parts.y) {
                (reach, misses) = (to, 0);
            } else {
                misses += 1;
            }
            span += 1 + span / 6;
        }
        (reach + (reach - from) / 8).min(band.last())
    }
}

/// The bends on the lattice that are nearest to an estimate.
pub(super) fn bends_near(frame: Frame, estimate: Point) -> impl Iterator<Item = Offset> {
    let bulge = nearest(estimate.y);
    let other = bulge + if estimate.y > bulge as f64 { 1 } else { -1 };
    let is_close = (estimate.y - bulge as f64).abs() > NEARLY_HALFWAY;
    let bulges = [Some(bulge), is_close.then_some(other)]
        .into_iter()
        .flatten()
        .filter(|&across| across != 0);
    bulges.flat_map(move |across| {
        let step = frame.slide_step(across);
        let slide = nearest(estimate.x / step as f64);
        let slides = [Some(slide - slide.signum()), (slide != 0).then_some(slide)];
        slides.into_iter().flatten().map(move |slide| Offset {
            along: slide * step,
            across,
        })
    })
}
