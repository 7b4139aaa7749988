//! The lines from one point that pass near a growing list of points (Imai and Iri; Chan and Chin).
//!
//! A ray passes within the tolerance of a point if its direction lies in a cone. Intersecting the
//! cones point by point tests every line from one knot in linear time. The test is for rays, so a
//! contour that runs beyond a line's end and comes back needs a direct check.

use crate::geometry::Point;

/// The directions from `apex` in which a ray stays within the tolerance of every point so far.
pub(in crate::fit) struct Cone {
    apex: Point,
    tolerance: f64,
    /// The right and the left border, once a point has been farther away than the tolerance.
    borders: Option<[Point; 2]>,
    /// The squared distance of the farthest point.
    reach: f64,
}

pub(in crate::fit) enum Verdict {
    Fits,
    Misses,
    /// The ray fits, but some point may lie too far beyond the line's end.
    Unsure,
}

impl Cone {
    pub fn new(apex: Point, tolerance: f64) -> Self {
        crate::interrupt::check(64);
        Self {
            apex,
            tolerance,
            borders: None,
            reach: 0.0,
        }
    }

    /// Returns whether any direction is left.
    pub fn add(&mut self, point: Point) -> bool {
        let to_point = point - self.apex;
        let distance = to_point.length_squared();
        self.reach = self.reach.max(distance);
        let tangent = distance - self.tolerance * self.tolerance;
        if tangent <= 0.0 {
            return true;
        }
        let (forward, sideways) = (
            to_point * tangent.sqrt(),
            to_point.perpendicular() * self.tolerance,
        );
        let own = [forward - sideways, forward + sideways];
        let Some(old) = self.borders else {
            self.borders = Some(own);
            return true;
        };
        let tighter = |side: usize| {
            if holds(old, own[side]) {
                Some(own[side])
            } else {
                holds(own, old[side]).then_some(old[side])
            }
        };
        self.borders = tighter(0).zip(tighter(1)).map(Into::into);
        self.borders.is_some()
    }

    /// Whether the line from the apex to `end` stays within the tolerance of every point.
    pub fn judge(&self, end: Point) -> Verdict {
        let to_end = end - self.apex;
        let length = to_end.length_squared();
        if self.borders.is_some_and(|borders| !holds(borders, to_end)) {
            Verdict::Misses
        } else if length >= self.reach {
            Verdict::Fits
        } else if length.sqrt() + self.tolerance < self.reach.sqrt() {
            Verdict::Misses
        } else {
            Verdict::Unsure
        }
    }
}

fn holds([right, left]: [Point; 2], direction: Point) -> bool {
    right.cross(direction) >= 0.0
        && direction.cross(left) >= 0.0
        && (right.dot(direction) >= 0.0 || left.dot(direction) >= 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn a_cone_agrees_with_the_distance_to_the_segment(walk in prop::collection::vec((-1..=2i32, -1..=1i32), 2..30), tolerance in 0.5..3.0) {
            let steps = walk.into_iter().scan(Point::ZERO, |at, (x, y)| { *at += Point::new(x.into(), y.into()); Some(*at) });
            let path: Vec<Point> = steps.collect();
            let (mut cone, mut open) = (Cone::new(Point::ZERO, tolerance), true);
            for (index, &end) in path.iter().enumerate() {
                open = open && cone.add(end);
                let fits = crate::geometry::polyline::farthest_from(&path[..=index], Point::ZERO, end).1 <= tolerance;
                match if open { cone.judge(end) } else { Verdict::Misses } {
                    Verdict::Fits => prop_assert!(fits),
                    Verdict::Misses => prop_assert!(!fits),
                    Verdict::Unsure => {}
                }
            }
        }
    }
}
