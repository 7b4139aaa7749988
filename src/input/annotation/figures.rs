//! The simple figures that annotation tools offer, as points.

use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::model::turn;

/// So many edges keep an ellipse within 1e-5 of its size.
const ELLIPSE_EDGES: u32 = 512;

/// Points from x, y, x, y and so on.
pub(super) fn paired(numbers: &[f64]) -> Result<Vec<Point>> {
    match numbers.as_chunks::<2>() {
        (pairs, []) => Ok(pairs.iter().copied().map(Point::from).collect()),
        _ => Err(Error::unreadable(format!(
            "{} coordinates make no pairs of x and y",
            numbers.len()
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

pub(super) fn no_outline(kind: &str) -> Error {
    Cause::NoOutline.because(format!("a \"{kind}\" with these points is no outline"))
}
