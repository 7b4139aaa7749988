//! The simple figures that annotation tools offer, as points.

use crate::contour::Contour;
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::ReadOptions;
use crate::model::turn;
use crate::plural::counted;

/// So many edges keep an ellipse within 1e-5 of its size.
const ELLIPSE_EDGES: u32 = 512;

/// Points from x, y, x, y and so on.
pub(super) fn paired(numbers: &[f64]) -> Result<Vec<Point>> {
    match numbers.as_chunks::<2>() {
        (pairs, []) => Ok(pairs.iter().copied().map(Point::from).collect()),
        _ => Err(Error::unreadable(format!(
            "{} cannot be pairs of x and y",
            counted(numbers.len(), "coordinate")
        ))),
    }
}

pub(super) fn rectangle(corner: Point, opposite: Point) -> Vec<Point> {
    vec![
        corner,
        Point::new(opposite.x, corner.y),
        opposite,
        Point::new(corner.x, opposite.y),
    ]
}

/// `axes` are two conjugate radii.
pub(super) fn ellipse(centre: Point, axes: [Point; 2]) -> Vec<Point> {
    let at = |step: u32| {
        let around = turn(f64::from(step) / f64::from(ELLIPSE_EDGES));
        centre + axes[0] * around.x + axes[1] * around.y
    };
    (0..ELLIPSE_EDGES).map(at).collect()
}

/// A figure's two sides or radii, turned clockwise on the screen.
pub(super) fn turned_axes(size: Point, degrees: f64) -> [Point; 2] {
    let along = turn(degrees / 360.0);
    [along * size.x, along.perpendicular() * size.y]
}

pub(super) fn parallelogram(corner: Point, [one, other]: [Point; 2]) -> Vec<Point> {
    vec![corner, corner + one, corner + one + other, corner + other]
}

/// A drawn line is closed if it goes round and returns to its start.
pub(super) fn drawn_line(points: Vec<Point>, options: &ReadOptions) -> Result<Contour> {
    if options.open.is_none()
        && points.first() == points.last()
        && let Ok(ring) = Contour::new(points.clone(), true)
    {
        return Ok(ring);
    }
    Contour::new(points, options.closes(false))
}

pub(super) fn key_points() -> Error {
    Cause::NoOutline.because("key points are no outline")
}

pub(super) fn no_outline(kind: &str) -> Error {
    Cause::NoOutline.because(format!("a \"{kind}\" with these points is no outline"))
}
