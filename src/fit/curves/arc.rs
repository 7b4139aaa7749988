//! The circular arc between two knots that stays within a tolerance of a piece.
//!
//! The arcs between two points have one parameter, here the tangent of half their angle. Each point
//! of the piece allows an interval of it, so one pass over the points tests all arcs at once.

use crate::fit::Piece;
use crate::geometry::Point;
use crate::model::Conic;

/// An arc turns by at most 169 degrees. At a half turn, its control point would be at infinity.
const STEEPEST: f64 = 10.0;
/// A first look at every so many points refuses most pieces.
const GLANCE: usize = 16;

/// Coordinates along a chord and across it, from its middle.
pub(super) struct ChordAxes {
    middle: Point,
    along: Point,
    pub half_length: f64,
}

impl ChordAxes {
    pub fn of([start, end]: [Point; 2]) -> Option<Self> {
        (start != end).then(|| Self {
            middle: start.midpoint(end),
            along: (end - start).unit(),
            half_length: start.distance(end) / 2.0,
        })
    }

    #[inline]
    pub fn local(&self, point: Point) -> Point {
        let offset = point - self.middle;
        Point::new(
            self.along.dot(offset),
            self.along.perpendicular().dot(offset),
        )
    }

    pub fn global(&self, point: Point) -> Point {
        self.middle + self.along * point.x + self.along.perpendicular() * point.y
    }

    /// The arc whose half angle is a is within the tolerance of a point if this vector's product with
    /// (sin a, cos a) is.
    #[inline]
    fn lifted(&self, local: Point, tolerance: f64) -> Point {
        let power = local.length_squared() - self.half_length * self.half_length;
        Point::new(
            (power - tolerance * tolerance) / (2.0 * self.half_length),
            local.y,
        )
    }
}

pub(super) fn arc_within(piece: &Piece<'_>, tolerance: f64) -> Option<Conic> {
    crate::interrupt::check(piece.points.len());
    let axes = ChordAxes::of(piece.ends)?;
    let mut range = [-STEEPEST, STEEPEST];
    for &point in piece.points.iter().step_by(GLANCE).chain(piece.points) {
        range = narrowed(range, axes.lifted(axes.local(point), tolerance), tolerance)?;
    }
    let [low, high] = range.map(|tangent| tangent / (1.0 + (1.0 + tangent * tangent).sqrt()));
    // Edges cut inside an arc, so a flatter one may pass where the middle one does not.
    let flatter = if low + high > 0.0 { 0.1 } else { 0.9 };
    let mut bulges = [0.5, flatter]
        .into_iter()
        .map(|share| low + (high - low) * share);
    let bulge = bulges.find(|&bulge| holds_edges(piece, &axes, bulge, tolerance))?;
    Some(Conic::arc(piece.ends, bulge))
}

/// What is left of a range of tangents once a point has had its say.
#[inline]
fn narrowed([mut low, mut high]: [f64; 2], lifted: Point, tolerance: f64) -> Option<[f64; 2]> {
    let spare = lifted.length_squared() - tolerance * tolerance;
    if spare <= 0.0 {
        // It is within the tolerance of an end.
        return Some([low, high]);
    }
    // The directions (sin a, cos a) that will do lie in a wedge about that of the arc through the point.
    let through = Point::new(lifted.y, -lifted.x);
    for side in [-1.0, 1.0] {
        let inward = through * tolerance + lifted * (side * spare.sqrt());
        match inward.x {
            slope if slope > 0.0 => low = low.max(-inward.y / slope),
            slope if slope < 0.0 => high = high.min(-inward.y / slope),
            _ if inward.y < 0.0 => return None,
            _ => {}
        }
    }
    (low <= high).then_some([low, high])
}

/// Whether the arc, which is near all points, is wider than the tolerance and near the edges between them too.
fn holds_edges(piece: &Piece<'_>, axes: &ChordAxes, bulge: f64, tolerance: f64) -> bool {
    let square = bulge * bulge;
    let direction = Point::new(2.0 * bulge, 1.0 - square) * (1.0 / (1.0 + square));
    let curvature = direction.x.abs() / axes.half_length;
    let outward =
        |point: Point| bulge.signum() * axes.lifted(axes.local(point), tolerance).dot(direction);
    let holds = |edge: &[Point]| {
        // Along an edge this height is a parabola, which dips by `sag` times t (1 - t).
        let (from, to) = (outward(edge[0]), outward(edge[1]));
        let sag = curvature * (edge[1] - edge[0]).length_squared() / 2.0;
        (to - from).abs() >= sag || from - (sag + from - to).powi(2) / (4.0 * sag) >= -tolerance
    };
    curvature * tolerance < 1.0 && piece.points.windows(2).all(holds)
}
