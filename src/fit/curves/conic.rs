//! The conic between two knots that stays within a tolerance of a piece.
//!
//! In a chord's axes, with its ends at x = ±1, every conic through them is x² - 1 + bxy + cy² + dy = 0.
//! That is linear in b, c and d. Dividing by the gradient turns its value into a distance (Sampson),
//! and Lawson's reweighting leads least squares toward the least largest distance.

use nalgebra::{Matrix3, Vector3};

use super::arc::ChordAxes;
use crate::fit::Piece;
use crate::geometry::{Index, Point};
use crate::metric::limit_is_within;
use crate::model::{Conic, Segment};

const ROUNDS: usize = 10;
/// The rounds look at about so many points. The answer is checked against all.
const MOST_POINTS: usize = 48;
const WEIGHTS: std::ops::RangeInclusive<f64> = 0.1..=10.0;

pub(super) fn conic_within(piece: &Piece<'_>, tolerance: f64) -> Option<Segment> {
    crate::interrupt::check(ROUNDS * MOST_POINTS);
    let axes = ChordAxes::of(piece.ends)?;
    let looked_at = piece
        .points
        .iter()
        .step_by(piece.points.len().div_ceil(MOST_POINTS));
    let points: Vec<Point> = looked_at
        .map(|&point| axes.local(point) * (1.0 / axes.half_length))
        .collect();
    let allowed = tolerance / axes.half_length;
    // Each point's share in Lawson's sum, and the square of the gradient there.
    let mut emphases = vec![(1.0, 1.0); points.len()];
    let (mut best, mut least) = (None, allowed);
    for round in 0..ROUNDS {
        let Some(coefficients) = least_squares(&points, &emphases) else {
            break;
        };
        let (mut largest, mut squares, mut shares) = (0.0f64, 0.0, 0.0);
        for (&point, (share, steepness)) in points.iter().zip(&mut emphases) {
            *steepness = gradient(coefficients, point).length_squared() + 1e-12;
            let distance = (point.x * point.x - 1.0 + terms(point).dot(&coefficients)).abs()
                / steepness.sqrt();
            (largest, squares, shares) = (
                largest.max(distance),
                squares + *share * distance * distance,
                shares + *share,
            );
            // The first round only finds the gradients.
            *share *= if round > 0 {
                distance / allowed + 1e-3
            } else {
                1.0
            };
        }
        if largest <= least {
            (best, least) = (Some(coefficients), largest);
        }
        // No largest distance is below the weighted mean.
        if largest < 0.7 * allowed || round > 0 && squares > shares * least * least {
            break;
        }
    }
    let segment = Segment::of_conic(in_rational_form(best?, &axes, piece.ends)?);
    limit_is_within(&Index::of_open(piece.points), [segment.span()], tolerance).then_some(segment)
}

fn terms(Point { x, y }: Point) -> Vector3<f64> {
    Vector3::new(x * y, y * y, y)
}

fn gradient(coefficients: Vector3<f64>, Point { x, y }: Point) -> Point {
    let [b, c, d] = coefficients.into();
    Point::new(2.0 * x + b * y, b * x + 2.0 * c * y + d)
}

fn least_squares(points: &[Point], emphases: &[(f64, f64)]) -> Option<Vector3<f64>> {
    let (mut normal, mut pull) = (Matrix3::zeros(), Vector3::zeros());
    for (&point, (share, steepness)) in points.iter().zip(emphases) {
        let weighted = terms(point) * (share / steepness);
        normal += weighted * terms(point).transpose();
        pull += weighted * (1.0 - point.x * point.x);
    }
    Some(normal.cholesky()?.solve(&pull))
}

/// The control point is where the tangents at the ends meet.
fn in_rational_form(
    coefficients: Vector3<f64>,
    axes: &ChordAxes,
    [start, end]: [Point; 2],
) -> Option<Conic> {
    let [b, c, d] = coefficients.into();
    let control = Point::new(-b / d, 2.0 / d);
    let weight = 1.0 / (1.0 + c * control.y * control.y - control.x * control.x).sqrt();
    WEIGHTS.contains(&weight).then(|| Conic {
        points: [start, axes.global(control * axes.half_length), end],
        weight,
    })
}
