//! Measures of a polyline, and ways to add or drop its points.

use super::{Bounds, Edge, Point};

/// The edges as pairs of ends, the closing edge last.
pub(crate) fn edges(points: &[Point], closed: bool) -> impl Iterator<Item = (Point, Point)> + '_ {
    let closing = points.last().zip(points.first()).filter(|_| closed);
    points
        .windows(2)
        .map(|pair| (pair[0], pair[1]))
        .chain(closing.map(|(&a, &b)| (a, b)))
}

pub(crate) fn length(points: &[Point], closed: bool) -> f64 {
    edges(points, closed).map(|(a, b)| a.distance(b)).sum()
}

/// The length up to each vertex; for a closed polyline, up to the first one again too.
pub(crate) fn arc_lengths(points: &[Point], closed: bool) -> Vec<f64> {
    let mut lengths = Vec::with_capacity(points.len() + 1);
    let mut total = 0.0;
    lengths.push(total);
    lengths.extend(edges(points, closed).map(|(a, b)| {
        total += a.distance(b);
        total
    }));
    lengths
}

/// The shoelace area, taken about the first point so that a far origin costs no digits.
pub(crate) fn signed_area(points: &[Point]) -> f64 {
    edges(points, true)
        .map(|(a, b)| (a - points[0]).cross(b - points[0]))
        .sum::<f64>()
        / 2.0
}

/// The step of a chain of 8-connected pixels, or `None` if the points are no such chain.
pub(crate) fn pixel_step(points: &[Point], closed: bool) -> Option<f64> {
    let first = *points.get(1)? - points[0];
    let step = first.x.abs().max(first.y.abs());
    let fits = |move_: f64| move_ == 0.0 || (move_.abs() - step).abs() <= 1e-6 * step;
    edges(points, closed)
        .all(|(a, b)| fits(b.x - a.x) && fits(b.y - a.y))
        .then_some(step)
}

/// Adds points so that no edge is longer than `longest`. The shape stays as it is.
pub(crate) fn densify(points: &[Point], closed: bool, longest: f64) -> Vec<Point> {
    let mut dense = Vec::with_capacity(points.len());
    for (a, b) in edges(points, closed) {
        let parts = (a.distance(b) / longest - 1e-6).ceil().max(1.0) as usize;
        dense.extend((0..parts).map(|part| a.lerp(b, part as f64 / parts as f64)));
    }
    dense.extend(points.last().filter(|_| !closed));
    dense
}

/// The part of a ring that lies in a box, by Sutherland and Hodgman's clipping.
pub(crate) fn clipped(ring: &[Point], bounds: Bounds) -> Vec<Point> {
    let (right, down) = (Point::new(1.0, 0.0), Point::new(0.0, 1.0));
    let sides = [
        (right, bounds.min),
        (down, bounds.min),
        (right * -1.0, bounds.max),
        (down * -1.0, bounds.max),
    ];
    let mut ring = ring.to_vec();
    for (inward, corner) in sides {
        let depth = |point: Point| inward.dot(point - corner);
        let mut kept = Vec::new();
        for (a, b) in edges(&ring, true) {
            kept.extend((depth(a) >= 0.0).then_some(a));
            if depth(a) * depth(b) < 0.0 {
                kept.push(a.lerp(b, depth(a) / (depth(a) - depth(b))));
            }
        }
        ring = kept;
    }
    ring
}

/// The first of the points that lie farthest from the segment, and its distance.
pub(crate) fn farthest_from(points: &[Point], start: Point, end: Point) -> (usize, f64) {
    let chord = Edge::between(start, end);
    let mut farthest = (0, 0.0);
    for (index, &point) in points.iter().enumerate() {
        let distance = chord.distance_squared(point);
        // The margin lets the first point of a parallel edge win over rounding noise further along
        // it.
        if distance > farthest.1 * (1.0 + 1e-11) {
            farthest = (index, distance);
        }
    }
    (farthest.0, farthest.1.sqrt())
}

/// Douglas and Peucker's simplification of an open polyline: the indices that it keeps.
pub(crate) fn simplify(points: &[Point], tolerance: f64) -> Vec<usize> {
    let mut kept = vec![0];
    let mut pending = vec![points.len() - 1];
    while let (Some(&from), Some(&to)) = (kept.last(), pending.last()) {
        let (offset, distance) = farthest_from(&points[from..to], points[from], points[to]);
        if distance > tolerance {
            pending.push(from + offset);
        } else {
            kept.extend(pending.pop());
        }
    }
    kept
}
