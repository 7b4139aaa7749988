//! Signs that a list of points is no outline as it stands.

use crate::geometry::{Bounds, Point, polyline};

/// Fewer points than this tell too little.
const LEAST_POINTS: usize = 8;
/// Crossings are counted among this many first edges.
const EDGES_TRIED: usize = 300;

pub(super) const DROPPED_Z: &str =
    "the points have a z that varies, which was dropped: the outline is their view from above";

/// A warning for points in no order, or for an open curve that was closed by default.
pub(super) fn about_order(points: &[Point], is_closed_by_default: bool) -> Option<String> {
    if points.len() < LEAST_POINTS {
        return None;
    }
    let diagonal = Bounds::of(points).diagonal();
    if polyline::length(points, false) > 3.0 * diagonal && (is_sorted(points) || is_tangled(points))
    {
        return Some(
            "the points seem to be in no order, and were joined as they come; list them along the \
             outline, or give the image"
                .to_owned(),
        );
    }
    let longest = polyline::edges(points, false)
        .map(|(a, b)| a.distance(b))
        .fold(0.0, f64::max);
    let jump = points[0].distance(points[points.len() - 1]);
    (is_closed_by_default && jump > 5.0 * longest && jump > 0.1 * diagonal).then(|| {
        format!(
            "the curve was closed by a jump {:.0} times its longest step; if it is open, set \
             `open = true`",
            jump / longest
        )
    })
}

/// As a scan of an image's rows or columns lists them.
fn is_sorted(points: &[Point]) -> bool {
    let steps = || polyline::edges(points, false).map(|(a, b)| b - a);
    let is_one_way = |along: fn(Point) -> f64| {
        let stalls = steps().filter(|&step| along(step) == 0.0).count();
        4 * stalls >= points.len()
            && (steps().all(|step| along(step) >= 0.0) || steps().all(|step| along(step) <= 0.0))
    };
    // A square wave or a skyline goes one way too, but never jumps back to a row's start.
    let has_slants = steps().any(|step| step.x != 0.0 && step.y != 0.0);
    has_slants && (is_one_way(|step| step.x) || is_one_way(|step| step.y))
}

fn is_tangled(points: &[Point]) -> bool {
    let edges: Vec<(Point, Point)> = polyline::edges(points, false).take(EDGES_TRIED).collect();
    let parts = |(a, b): (Point, Point), (c, d): (Point, Point)| {
        (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0
    };
    let mut crossings = 0;
    for (number, &edge) in edges.iter().enumerate() {
        crossings += edges[..number]
            .iter()
            .filter(|&&other| parts(edge, other) && parts(other, edge))
            .count();
    }
    // A curve of many loops crosses itself as often, but goes on smoothly. Three in four random
    // steps turn back.
    let turns_back =
        |pair: &&[(Point, Point)]| (pair[0].1 - pair[0].0).dot(pair[1].1 - pair[1].0) < 0.0;
    3 * crossings >= edges.len() && 4 * edges.windows(2).filter(turns_back).count() >= edges.len()
}
