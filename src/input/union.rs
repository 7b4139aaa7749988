//! The union of polygons, each filled by the even-odd rule.
//!
//! Every edge is cut where another meets it. A piece with the union on just one side is border, and
//! those pieces are linked into rings. Vertices stay as they are. Gaps and slivers that are thinner than
//! `PROBE` can leave a border open, and then there is no answer.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Cause, Result};
use crate::geometry::crossing::encloses;
use crate::geometry::noding::node;
use crate::geometry::{Bounds, Figure, Point, polyline};
use crate::interrupt;
use crate::limits;

/// Points within this share of the diagonal meet. It is far above rounding errors.
const TOUCH: f64 = 1e-11;
/// A piece's sides are looked at from this share of the diagonal: well beyond `TOUCH`.
const PROBE: f64 = 1e-9;

type PointKey = [u64; 2];
/// The border's pieces, by their start and their end. The union lies on their left.
type UnionBorder = BTreeMap<PointKey, BTreeMap<PointKey, (Point, Point)>>;

/// Polygons that overlap or share a stretch of border.
pub(super) struct Cluster {
    /// Their positions, in order.
    pub members: Vec<usize>,
    /// Outlines have a positive area, and holes a negative one. Empty for a lone polygon, and where
    /// the border does not close.
    pub rings: Vec<Vec<Point>>,
}

/// The clusters, in the order of their first members. No polygon repeats a point in a row.
pub(super) fn unite(polygons: &[&Figure]) -> Result<Vec<Cluster>> {
    let frames: Vec<Bounds> = polygons.iter().map(|polygon| polygon.bounds()).collect();
    let diagonal = Bounds::of(polygons.iter().flat_map(|polygon| &polygon.points)).diagonal();
    let (cut, junctions) = cut_where_they_meet(polygons, TOUCH * diagonal)?;
    let covering = |point: Point| -> Vec<usize> {
        interrupt::check(polygons.len());
        let covers = |&index: &usize| {
            frames[index].contains(point) && {
                interrupt::check(polygons[index].points.len());
                let rings = polygons[index].polylines();
                rings.filter(|ring| encloses(ring.0, point)).count() % 2 == 1
            }
        };
        (0..polygons.len()).filter(covers).collect()
    };

    let mut leaders: Vec<usize> = (0..polygons.len()).collect();
    let mut pieces = Vec::new();
    for &(own, ref ring) in &cut {
        let mut covered = [false; 2];
        for (number, (a, b)) in polyline::edges(ring, true).enumerate() {
            // What lies beside a ring changes only at a junction.
            if number == 0 || junctions.contains(&a.key()) {
                let aside = (b - a).unit().perpendicular() * (PROBE * diagonal);
                let sides = [a.midpoint(b) + aside, a.midpoint(b) - aside].map(covering);
                for &other in sides.iter().flatten() {
                    let [one, other] = [own, other].map(|index| leader(&leaders, index));
                    leaders[one.max(other)] = one.min(other);
                }
                covered = sides.map(|side| !side.is_empty());
            }
            match covered {
                [true, false] => pieces.push((own, a, b)),
                [false, true] => pieces.push((own, b, a)),
                _ => {}
            }
        }
    }

    let mut clusters: BTreeMap<usize, (Vec<usize>, UnionBorder)> = BTreeMap::new();
    for index in 0..polygons.len() {
        let (members, _) = clusters.entry(leader(&leaders, index)).or_default();
        members.push(index);
    }
    for (own, a, b) in pieces {
        let (_, border) = clusters.entry(leader(&leaders, own)).or_default();
        border.entry(a.key()).or_default().insert(b.key(), (a, b));
    }
    let finish = |(members, border): (Vec<usize>, UnionBorder)| Cluster {
        rings: match members.len() {
            1 => Vec::new(),
            _ => link(border).unwrap_or_default(),
        },
        members,
    };
    Ok(clusters.into_values().map(finish).collect())
}

/// The first member of a polygon's cluster.
fn leader(leaders: &[usize], mut index: usize) -> usize {
    while leaders[index] != index {
        index = leaders[index];
    }
    index
}

/// A ring, and the position of its polygon.
type OwnedRing = (usize, Vec<Point>);

/// The rings with a vertex wherever two edges meet, and those junctions.
fn cut_where_they_meet(
    polygons: &[&Figure],
    touch: f64,
) -> Result<(Vec<OwnedRing>, BTreeSet<PointKey>)> {
    let (mut figure, mut owners) = (Figure::default(), Vec::new());
    for (own, polygon) in polygons.iter().enumerate() {
        for (ring, _) in polygon.polylines() {
            figure.add_polyline(ring, true);
            owners.push(own);
        }
    }
    // Each crossing adds a point to two edges.
    let most = limits::POINTS.most as usize / 2;
    let noded = node(&figure, touch, most).ok_or_else(|| {
        Cause::TooLarge.because(format!("the object's parts cross more than {most} times"))
    })?;
    let rings = noded.polylines().map(|(ring, _)| ring.to_vec());
    let rings: Vec<OwnedRing> = owners.into_iter().zip(rings).collect();
    let mut seen = BTreeSet::new();
    let keys = rings
        .iter()
        .flat_map(|ring| &ring.1)
        .map(|point| point.key());
    let junctions = keys.filter(|&key| !seen.insert(key)).collect();
    Ok((rings, junctions))
}

/// Follows the border, and takes a ring off wherever it comes back to a point.
fn link(mut border: UnionBorder) -> Option<Vec<Vec<Point>>> {
    let mut rings = Vec::new();
    while let Some((_, onward)) = border.first_key_value() {
        let &(start, end) = onward.values().next()?;
        let (mut path, mut heading) = (vec![start], end - start);
        let mut places = BTreeMap::from([(start.key(), 0)]);
        loop {
            interrupt::check(1);
            let at = *path.last()?;
            let onward = border.get_mut(&at.key())?;
            // The sharpest turn to the left keeps to one part where two touch.
            let turn = |to: &Point| libm::atan2(heading.cross(*to - at), heading.dot(*to - at));
            let ends = onward.values().map(|&(_, end)| end);
            let next = ends.max_by(|a, b| turn(a).total_cmp(&turn(b)))?;
            onward.remove(&next.key());
            if onward.is_empty() {
                border.remove(&at.key());
            }
            heading = next - at;
            if let Some(&place) = places.get(&next.key()) {
                let ring = path.split_off(place);
                ring.iter()
                    .for_each(|point| _ = places.remove(&point.key()));
                rings.push(ring);
                if path.is_empty() {
                    break;
                }
            }
            places.insert(next.key(), path.len());
            path.push(next);
        }
    }
    Some(rings)
}

#[cfg(test)]
mod tests {
    use geo::{Area, BooleanOps};
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(400))]

        /// A coarse grid makes shared vertices, shared edges and triple crossings common.
        #[test]
        fn a_union_has_the_area_that_another_library_finds(corners in prop::collection::vec([(0..7, 0..7), (0..7, 0..7), (0..7, 0..7)], 2..6), step in prop_oneof![Just(1.0), Just(0.1)]) {
            let point = |(x, y): (i32, i32)| Point::new(f64::from(x) * step, f64::from(y) * step);
            let triangles: Vec<[Point; 3]> = corners.into_iter().map(|corners| corners.map(point)).filter(|triangle| polyline::signed_area(triangle).abs() > 1e-6).collect();
            prop_assume!(triangles.len() > 1);
            let figures: Vec<Figure> = triangles.iter().map(|triangle| Figure::polyline(triangle.to_vec(), true)).collect();
            let polygons: Vec<&Figure> = figures.iter().collect();
            let area = |cluster: &Cluster| match cluster.members[..] {
                [lone] => polyline::signed_area(&triangles[lone]).abs(),
                _ => cluster.rings.iter().map(|ring| polyline::signed_area(ring)).sum(),
            };
            let found: f64 = unite(&polygons).unwrap().iter().map(area).sum();
            let expected = triangles.iter().fold(geo::MultiPolygon::new(Vec::new()), |union, triangle| {
                union.union(&geo::Polygon::new(triangle.map(|p| (p.x, p.y)).to_vec().into(), Vec::new()))
            });
            prop_assert!((found - expected.unsigned_area()).abs() < 1e-5, "{found}");
        }
    }
}
