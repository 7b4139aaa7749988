//! Gives polylines a vertex wherever one touches or crosses another, or itself.

use std::collections::BTreeMap;

use ordered_float::OrderedFloat;

use super::crossing::crossing;
use super::{Figure, Index, Point};
use crate::interrupt;

/// For each vertex, the points to be added within its edge.
type Cuts = Vec<Vec<Point>>;

/// The same polylines, which now meet at common vertices alone. Points within `reach` of each other
/// become the first of them, and no other vertex moves.
///
/// `None` if there are more than `most_crossings`: stacked shapes have quadratically many.
pub(crate) fn node(figure: &Figure, reach: f64, most_crossings: usize) -> Option<Figure> {
    let (welded, touches) = touches(figure, reach);
    let touching = with_vertices(&welded, touches);
    let crossings = crossings(&touching, reach, most_crossings)?;
    Some(with_vertices(&touching, crossings))
}

/// The figure with its near vertices made one, and the vertices that lie within each edge.
fn touches(figure: &Figure, reach: f64) -> (Figure, Cuts) {
    let (index, next) = (Index::new(figure), figure.successors());
    let (mut welded, mut cuts) = (figure.clone(), vec![Vec::new(); next.len()]);
    for (vertex, &point) in figure.points.iter().enumerate() {
        interrupt::check(64);
        let is_near = |&end: &usize| figure.points[end].distance(point) <= reach;
        let edges = index.edges_near(point, reach);
        let ends = edges.iter().flat_map(|&edge| [edge, next[edge]]);
        let first = ends.filter(is_near).min().unwrap_or(vertex);
        welded.points[vertex] = welded.points[first];
        for edge in edges {
            if !is_near(&edge) && !is_near(&next[edge]) {
                cuts[edge].push(welded.points[vertex]);
            }
        }
    }
    (welded, cuts)
}

/// The points at which each edge is crossed.
fn crossings(figure: &Figure, reach: f64, most: usize) -> Option<Cuts> {
    let next = figure.successors();
    // Both copies of a shared edge must get the very same point, so the order of all is fixed.
    let ends = |edge: usize| {
        let [a, b] = [edge, next[edge]].map(|vertex| figure.points[vertex]);
        if a.key() < b.key() { [a, b] } else { [b, a] }
    };
    // So must three edges that cross in one place.
    let cell = |point: Point| {
        let offset = point - figure.points[0];
        [offset.x, offset.y].map(|along| (along / reach).round() as i64)
    };
    let mut known: BTreeMap<[i64; 2], Point> = BTreeMap::new();
    let (mut cuts, mut count) = (vec![Vec::new(); next.len()], 0);
    Index::new(figure).for_each_close_pair(&mut |first, second| {
        interrupt::check(1);
        let (mut one, mut other) = (ends(first), ends(second));
        if other.map(Point::key) < one.map(Point::key) {
            std::mem::swap(&mut one, &mut other);
        }
        if let Some(point) = crossing(one, other) {
            let point = *known.entry(cell(point)).or_insert(point);
            cuts[first].push(point);
            cuts[second].push(point);
            count += 1;
        }
        count <= most
    });
    (count <= most).then_some(cuts)
}

fn with_vertices(figure: &Figure, mut cuts: Cuts) -> Figure {
    let (mut noded, next) = (Figure::default(), figure.successors());
    for run in &figure.runs {
        let mut line = Vec::new();
        for edge in run.start..run.end {
            let (start, end) = (figure.points[edge], figure.points[next[edge]]);
            let inner = &mut cuts[edge];
            inner.sort_by_key(|&point| OrderedFloat((point - start).dot(end - start)));
            inner.retain(|&point| point != start && point != end);
            line.push(start);
            line.append(inner);
        }
        line.dedup();
        if run.closed && line.len() > 1 && line.first() == line.last() {
            line.pop();
        }
        noded.add_polyline(&line, run.closed);
    }
    noded
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noded(lines: &[&[[f64; 2]]]) -> Vec<Vec<[f64; 2]>> {
        let mut figure = Figure::default();
        for line in lines {
            figure.add_polyline(&line.iter().map(|&at| at.into()).collect::<Vec<_>>(), false);
        }
        let noded = node(&figure, 1e-9, 10).unwrap();
        let lines = noded.polylines();
        lines
            .map(|line| line.0.iter().map(|at| [at.x, at.y]).collect())
            .collect()
    }

    #[test]
    fn a_touch_and_a_crossing_become_common_vertices() {
        let lines = noded(&[
            &[[0.0, 0.0], [9.0, 0.0]],
            &[[6.0, -1.0], [6.0, 1.0]],
            &[[2.0, 0.0], [2.0, 1.0]],
        ]);
        assert_eq!(lines[0], [[0.0, 0.0], [2.0, 0.0], [6.0, 0.0], [9.0, 0.0]]);
        assert_eq!(lines[1], [[6.0, -1.0], [6.0, 0.0], [6.0, 1.0]]);
    }

    #[test]
    fn points_that_agree_to_rounding_become_one() {
        let lines = noded(&[&[[0.0, 0.0], [9.0, 0.0]], &[[9.0, 1e-13], [9.0, 5.0]]]);
        assert_eq!(lines[1], [[9.0, 0.0], [9.0, 5.0]]);
    }
}
