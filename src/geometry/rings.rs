//! Which of a figure's rings are outlines, and which are holes in them.

use ordered_float::OrderedFloat;

use super::{Bounds, Figure, Point, polyline};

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
    let mut by_area: Vec<usize> = (0..rings.len()).filter(|&ring| rings[ring].1).collect();
    by_area.sort_by_cached_key(|&ring| OrderedFloat(polyline::signed_area(rings[ring].0).abs()));
    for (rank, &ring) in by_area.iter().enumerate() {
        // A hole can share vertices with its outline, so a vertex would not tell.
        let inner = inner_point(rings[ring].0, bounds[ring]);
        parents[ring] = by_area[rank + 1..].iter().copied().find(|&larger| {
            bounds[larger].contains(inner) && polyline::encloses(rings[larger].0, inner)
        });
        crate::interrupt::check(by_area.len() - rank);
    }
    parents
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
