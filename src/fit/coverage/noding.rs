//! Gives polylines a vertex wherever another one touches or crosses them.

use ordered_float::OrderedFloat;

use crate::error::{Cause, Result};
use crate::geometry::{Figure, Index, Point};
use crate::interrupt;

/// A vertex lies on an edge if it is within so many roundings of the coordinates.
const ROUNDINGS: f64 = 16.0;
/// A map has few crossings. Shapes that are merely stacked have quadratically many.
const MOST_CROSSINGS: usize = 200_000;

/// For each vertex of a figure, the one that its edge leads to. The end of an open line stays there.
pub(super) fn successors(figure: &Figure) -> Vec<usize> {
    let mut next: Vec<usize> = (1..=figure.points.len()).collect();
    for run in &figure.runs {
        next[run.end - 1] = if run.closed { run.start } else { run.end - 1 };
    }
    next
}

/// Where two edges pass through each other, away from their ends.
pub(super) fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let [side_c, side_d] = [c, d].map(|point| (b - a).cross(point - a));
    let [side_a, side_b] = [a, b].map(|point| (d - c).cross(point - c));
    let differ = |one: f64, other: f64| one < 0.0 && other > 0.0 || one > 0.0 && other < 0.0;
    (differ(side_c, side_d) && differ(side_a, side_b))
        .then(|| a.lerp(b, side_a / (side_a - side_b)))
}

/// The same polylines, which now meet at their vertices alone.
pub(super) fn node(figure: &Figure) -> Result<Figure> {
    let noise = ROUNDINGS * figure.bounds().resolution(0.0);
    let touching = with_vertices(figure, touches(figure, noise));
    let crossings = crossings(&touching)?;
    Ok(with_vertices(&touching, crossings))
}

/// The vertices that lie within each edge.
fn touches(figure: &Figure, noise: f64) -> Vec<Vec<Point>> {
    let (index, next) = (Index::new(figure), successors(figure));
    let mut added = vec![Vec::new(); next.len()];
    for &point in &figure.points {
        interrupt::check(64);
        for edge in index.edges_near(point, noise) {
            let is_apart = |end: usize| figure.points[end].distance(point) > noise;
            if is_apart(edge) && is_apart(next[edge]) {
                added[edge].push(point);
            }
        }
    }
    added
}

/// The points at which each edge is crossed.
fn crossings(figure: &Figure) -> Result<Vec<Vec<Point>>> {
    let next = successors(figure);
    // Both copies of a shared edge must get the very same point, so the order of all is fixed.
    let ends = |edge: usize| {
        let [a, b] = [edge, next[edge]].map(|vertex| figure.points[vertex]);
        if a.key() < b.key() { [a, b] } else { [b, a] }
    };
    let (mut added, mut count) = (vec![Vec::new(); next.len()], 0);
    Index::new(figure).for_each_close_pair(&mut |first, second| {
        interrupt::check(1);
        let (mut one, mut other) = (ends(first), ends(second));
        if other.map(Point::key) < one.map(Point::key) {
            std::mem::swap(&mut one, &mut other);
        }
        if let Some(point) = crossing(one, other) {
            added[first].push(point);
            added[second].push(point);
            count += 1;
        }
        count <= MOST_CROSSINGS
    });
    if count > MOST_CROSSINGS {
        return Err(Cause::TooLarge.because(format!(
            "the outlines cross each other more than {MOST_CROSSINGS} times, so they are no \
             neighbours on one map or image; fit them without `shared_borders`"
        )));
    }
    Ok(added)
}

fn with_vertices(figure: &Figure, mut added: Vec<Vec<Point>>) -> Figure {
    let (mut noded, next) = (Figure::default(), successors(figure));
    for run in &figure.runs {
        for edge in run.start..run.end {
            let (start, end) = (figure.points[edge], figure.points[next[edge]]);
            let (along, inner) = (end - start, &mut added[edge]);
            inner.retain(|&point| point != start && point != end);
            inner.sort_by_key(|&point| OrderedFloat((point - start).dot(along)));
            inner.dedup();
            noded.points.push(start);
            noded.points.append(inner);
        }
        noded.end_run(run.closed);
    }
    noded
}
