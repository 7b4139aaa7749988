//! Whether two edges cross or touch, and whether a ring goes round a point.
//!
//! Every decision rests on Shewchuk's exact orientation test, so no two of them contradict each
//! other. The place of a crossing is rounded.

use robust::{Coord, orient2d};

use super::{Bounds, Point, polyline};

/// An edge's start and end.
pub(crate) type Ends = [Point; 2];

/// What two edges have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Meeting {
    /// They pass through each other, away from their ends.
    Crossing(Point),
    /// An end of one lies on the other.
    Touch(Point),
    /// They run together along this stretch, which has the direction of the first.
    Overlap(Ends),
}

/// Twice the area of the triangle, with an exact sign: positive where the point is left of the edge.
fn side([start, end]: Ends, point: Point) -> f64 {
    let [start, end, point] = [start, end, point].map(|Point { x, y }| Coord { x, y });
    orient2d(start, end, point)
}

/// `None` if the edges are apart.
pub(crate) fn meeting(one: Ends, other: Ends) -> Option<Meeting> {
    let (bounds, other_bounds) = (Bounds::of(&one), Bounds::of(&other));
    if !bounds.meets(&other_bounds) {
        return None;
    }
    let ([a, b], [c, d]) = (one, other);
    let [side_a, side_b] = one.map(|end| side(other, end));
    let [side_c, side_d] = other.map(|end| side(one, end));
    let differ = |p: f64, q: f64| p < 0.0 && q > 0.0 || p > 0.0 && q < 0.0;
    if differ(side_a, side_b) && differ(side_c, side_d) {
        // Dividing last keeps a crossing on the grid exact.
        let along = |from: f64, to: f64| from + (to - from) * side_a / (side_a - side_b);
        let place = Point::new(along(a.x, b.x), along(a.y, b.y));
        return Some(Meeting::Crossing(place + Point::ZERO));
    }
    let ends = [
        (a, side_a, other_bounds),
        (b, side_b, other_bounds),
        (c, side_c, bounds),
        (d, side_d, bounds),
    ];
    let mut common = ends
        .into_iter()
        .filter(|&(end, side, bounds)| side == 0.0 && bounds.contains(end))
        .map(|(end, ..)| end);
    let first = common.next()?;
    Some(match common.find(|&end| end != first) {
        None => Meeting::Touch(first),
        Some(second) if (second - first).dot(b - a) > 0.0 => Meeting::Overlap([first, second]),
        Some(second) => Meeting::Overlap([second, first]),
    })
}

/// Where two edges pass through each other, away from their ends.
pub(crate) fn crossing(one: Ends, other: Ends) -> Option<Point> {
    match meeting(one, other)? {
        Meeting::Crossing(place) => Some(place),
        _ => None,
    }
}

/// How often a ring goes round a point, with the sign of its area.
pub(crate) fn winding(ring: &[Point], point: Point) -> i32 {
    let turn = |(a, b): (Point, Point)| match (a.y > point.y, b.y > point.y) {
        (false, true) if side([a, b], point) > 0.0 => 1,
        (true, false) if side([a, b], point) <= 0.0 => -1,
        _ => 0,
    };
    polyline::edges(ring, true).map(turn).sum()
}

/// Whether the point is inside the ring, by the even-odd rule.
pub(crate) fn encloses(ring: &[Point], point: Point) -> bool {
    winding(ring, point) % 2 != 0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edge([a, b, c, d]: [f64; 4]) -> Ends {
        [Point::new(a, b), Point::new(c, d)]
    }

    #[test]
    fn each_way_to_meet_is_told_apart() {
        let meets = |other| meeting(edge([0.0, 0.0, 4.0, 0.0]), edge(other));
        let at = |x| Point::new(x, 0.0);
        assert_eq!(
            meets([1.0, -1.0, 1.0, 2.0]),
            Some(Meeting::Crossing(at(1.0)))
        );
        assert_eq!(meets([2.0, 0.0, 3.0, 2.0]), Some(Meeting::Touch(at(2.0))));
        assert_eq!(meets([4.0, 0.0, 6.0, 0.0]), Some(Meeting::Touch(at(4.0))));
        assert_eq!(
            meets([6.0, 0.0, 3.0, 0.0]),
            Some(Meeting::Overlap([at(3.0), at(4.0)]))
        );
        assert_eq!(meets([3.0, -1.0, 9.0, 1.0]), None);
    }

    #[test]
    fn a_miss_by_one_rounding_is_no_touch() {
        let diagonal = edge([24.0, 24.0, -12.0, -12.0]);
        let above = 0.5f64.next_up();
        assert_eq!(meeting(diagonal, edge([0.5, above, 0.0, 9.0])), None);
        assert!(crossing(diagonal, edge([above, 0.5, 0.0, 9.0])).is_some());
    }
}
