//! Which of a figure's rings are outlines, and which are holes in them.

use std::cmp::Reverse;

use ordered_float::OrderedFloat;

use super::crossing::encloses;
use super::{Bounds, Figure, Point, polyline};
use crate::interrupt;

/// One connected part of an object. Its numbers count the figure's polylines.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub outline: usize,
    pub holes: Vec<usize>,
}

/// For each polyline, the smallest ring that it lies in. An open one lies in none, and holds none.
pub(crate) fn parents(figure: &Figure) -> Vec<Option<usize>> {
    let rings: Vec<(&[Point], bool)> = figure.polylines().collect();
    let mut parents = vec![None; rings.len()];
    if rings.len() < 2 {
        return parents;
    }
    let bounds: Vec<Bounds> = rings.iter().map(|ring| Bounds::of(ring.0)).collect();
    // A hole can share vertices with its outline, so a vertex would not tell.
    let inner = |ring: usize| inner_point(rings[ring].0, bounds[ring]);
    let probes: Vec<Point> = (0..rings.len()).map(inner).collect();
    let area = |ring: &(&[Point], bool)| OrderedFloat(polyline::signed_area(ring.0).abs());
    let sizes: Vec<_> = rings.iter().map(area).zip(0..rings.len()).collect();
    nest(&bounds, &probes, |ring, mut around| {
        around.retain(|&outer| rings[ring].1 && rings[outer].1 && sizes[outer] > sizes[ring]);
        around.sort_unstable_by_key(|&outer| sizes[outer]);
        let holds = |&outer: &usize| encloses(rings[outer].0, probes[ring]);
        parents[ring] = around.into_iter().find(holds);
    });
    parents
}

/// Offers each ring the others that may lie around it: those whose `bounds` hold its probe, which is
/// a point inside it. A sweep finds them, so many small rings take little time.
pub(crate) fn nest(bounds: &[Bounds], probes: &[Point], mut visit: impl FnMut(usize, Vec<usize>)) {
    let whole = bounds
        .iter()
        .fold(Bounds::EMPTY, |all, &one| all.union(one))
        .size();
    let summed = bounds.iter().fold(Point::ZERO, |sum, one| sum + one.size());
    // The sweep goes along the axis on which the boxes overlap less.
    let is_across = summed.x * whole.y <= summed.y * whole.x;
    let along = |point: Point| OrderedFloat(if is_across { point.x } else { point.y });
    let mut by_probe: Vec<usize> = (0..bounds.len()).collect();
    let mut waiting = by_probe.clone();
    by_probe.sort_by_key(|&ring| along(probes[ring]));
    waiting.sort_by_key(|&ring| Reverse(along(bounds[ring].min)));
    let mut open: Vec<usize> = Vec::new();
    for ring in by_probe {
        let probe = probes[ring];
        while let Some(next) = waiting.pop_if(|next| along(bounds[*next].min) <= along(probe)) {
            open.push(next);
        }
        interrupt::check(open.len());
        open.retain(|&other| along(bounds[other].max) >= along(probe));
        let holds = |&other: &usize| other != ring && bounds[other].contains(probe);
        visit(ring, open.iter().copied().filter(holds).collect());
    }
}

/// Whether each polyline is a hole. An island in a hole is none.
pub(crate) fn are_holes(parents: &[Option<usize>]) -> Vec<bool> {
    let depth = |ring: usize| std::iter::successors(parents[ring], |&outer| parents[outer]).count();
    (0..parents.len())
        .map(|ring| depth(ring) % 2 == 1)
        .collect()
}

/// The figure's parts, in the order of their outlines.
pub(crate) fn parts(figure: &Figure) -> Vec<Part> {
    let parents = parents(figure);
    let are_holes = are_holes(&parents);
    let mut parts: Vec<Part> = (0..parents.len())
        .map(|outline| Part {
            outline,
            holes: Vec::new(),
        })
        .collect();
    for (ring, parent) in parents.iter().enumerate() {
        if let (Some(parent), true) = (*parent, are_holes[ring]) {
            parts[parent].holes.push(ring);
        }
    }
    parts.retain(|part| !are_holes[part.outline]);
    parts
}

/// The rings with each hole running against the outlines, so that the non-zero rule leaves it empty.
pub(crate) fn oriented(figure: &Figure) -> Figure {
    let mut oriented = figure.clone();
    for (run, is_hole) in figure.runs.iter().zip(are_holes(&parents(figure))) {
        let ring = &mut oriented.points[run.start..run.end];
        if figure.runs.len() > 1 && (polyline::signed_area(ring) < 0.0) != is_hole {
            ring.reverse();
        }
    }
    oriented
}

/// The middle of the widest stretch that the ring encloses, near half its height.
fn inner_point(ring: &[Point], bounds: Bounds) -> Point {
    // Just off the middle, where a symmetric or a traced ring has no vertex.
    let y = bounds.min.y + 0.500_137 * bounds.size().y;
    let mut crossings: Vec<f64> = polyline::edges(ring, true)
        .filter(|(a, b)| (a.y > y) != (b.y > y))
        .map(|(a, b)| a.lerp(b, (y - a.y) / (b.y - a.y)).x)
        .collect();
    crossings.sort_by(f64::total_cmp);
    crossings
        .chunks_exact(2)
        .max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
        .map_or(ring[0], |ends| Point::new((ends[0] + ends[1]) / 2.0, y))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(corners: &[[f64; 2]]) -> Figure {
        let square = |&[low, high]: &[f64; 2]| {
            [[low, low], [high, low], [high, high], [low, high]].map(Point::from)
        };
        Figure::of_rings(corners.iter().map(|corners| square(corners).to_vec()))
    }

    #[test]
    fn an_island_in_a_hole_is_a_part_of_its_own() {
        let figure = squares(&[[4.0, 5.0], [0.0, 9.0], [20.0, 21.0], [2.0, 7.0]]);
        let found: Vec<_> = parts(&figure)
            .into_iter()
            .map(|part| (part.outline, part.holes))
            .collect();
        assert_eq!(found, [(0, vec![]), (1, vec![3]), (2, vec![])]);
    }

    #[test]
    fn a_hole_may_touch_its_outline() {
        assert_eq!(
            parents(&squares(&[[0.0, 9.0], [0.0, 3.0]])),
            [None, Some(0)]
        );
    }
}
