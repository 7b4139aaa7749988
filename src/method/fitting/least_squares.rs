//! One Bézier curve through given ends, by least squares or toward the least maximum error.
//!
//! Each round projects the points onto the curve and takes a Gauss-Newton step on their distances
//! to its tangents. For the maximum error the points are reweighted by their errors (Lawson).

use nalgebra::{SMatrix, SVector};

use crate::geometry::{Point, larger, smaller};
use crate::ifs::bernstein;
use crate::segment::Piece;

/// The weight of a point's offset along the tangent, which keeps control points from sliding away.
pub(super) const DAMPING: f64 = 0.003;
const LEAST_SQUARES_ROUNDS: usize = 4;
const MINIMAX_ROUNDS: usize = 16;
/// A control point that must lie on a tangent is held there with this weight.
const STIFFNESS: f64 = 1e4;

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// Gives up early if the curve is far beyond `give_up`.
    LeastSquares { give_up: f64 },
    /// Ends as soon as the curve is shown to meet, or to miss, the tolerance.
    Within(f64),
}

/// Buffers that the fits of one shape reuse.
#[derive(Default)]
pub(super) struct LeastSquares {
    /// Each point's parameter on the curve.
    parameters: Vec<f64>,
    weights: Vec<f64>,
}

/// A point and the tangent of a curve, from its control points.
#[inline(always)]
pub(super) fn evaluate<const N: usize>(control: &[Point; N], t: f64) -> (Point, Point) {
    let mut points = *control;
    for level in (2..N).rev() {
        for i in 0..level {
            points[i] = points[i].lerp(points[i + 1], t);
        }
    }
    (points[0].lerp(points[1], t), (points[1] - points[0]) * (N - 1) as f64)
}

/// Moves a parameter toward the foot of `point`. Returns it, the offset from the curve, and the tangent.
#[inline(always)]
pub(super) fn project<const N: usize>(control: &[Point; N], point: Point, t: f64) -> (f64, Point, Point) {
    let (on_curve, tangent) = evaluate(control, t);
    let step = (point - on_curve).dot(tangent) / larger(tangent.length_squared(), 1e-290);
    let t = smaller(larger(t + smaller(larger(step, -0.25), 0.25), 0.0), 1.0);
    let (on_curve, tangent) = evaluate(control, t);
    (t, point - on_curve, tangent)
}

/// The curve strays from its chord over a parameter step h by at most this times h².
pub(super) fn bend<const N: usize>(control: &[Point; N]) -> f64 {
    let largest = control.windows(3).map(|p| (p[1] - p[0].midpoint(p[2])).length_squared()).fold(0.0, larger);
    ((N - 1) * (N - 2)) as f64 * largest.sqrt() / 4.0
}

/// How an offset from the curve counts: across the tangent fully, along it a little, and in every
/// direction at an end. The entries are xx, xy and yy.
#[inline(always)]
pub(super) fn metric(t: f64, tangent: Point, damping: f64) -> [f64; 3] {
    let share = if (t > 0.0) & (t < 1.0) { (1.0 - damping) / larger(tangent.length_squared(), 1e-290) } else { 0.0 };
    [1.0 - share * tangent.x * tangent.x, -share * tangent.x * tangent.y, 1.0 - share * tangent.y * tangent.y]
}

#[inline(always)]
pub(super) fn weigh([xx, xy, yy]: [f64; 3], offset: Point) -> Point {
    Point::new(xx * offset.x + xy * offset.y, xy * offset.x + yy * offset.y)
}

impl LeastSquares {
    /// The `N` control points and a bound on their Hausdorff distance from the piece. `U` is the
    /// number of unknowns, 2(N - 2). The curve leaves each end along its handle, if that has one.
    pub fn fit<const N: usize, const U: usize>(
        &mut self,
        piece: &Piece<'_>,
        handles: [Option<Point>; 2],
        aim: Aim,
    ) -> (Vec<Point>, f64) {
        let (origin, length) = (piece.ends[0], piece.lengths[piece.points.len() - 1] - piece.lengths[0]);
        let chord = piece.ends[1] - origin;
        let mut control: [Point; N] = std::array::from_fn(|i| chord * (i as f64 / (N - 1) as f64));
        self.parameters.clear();
        self.parameters.extend(piece.lengths.iter().map(|along| (along - piece.lengths[0]) / length));
        self.weights.clear();
        self.weights.resize(piece.points.len(), 1.0);
        let (rounds, limit) = match aim {
            Aim::LeastSquares { give_up } => (LEAST_SQUARES_ROUNDS, give_up),
            Aim::Within(tolerance) => (MINIMAX_ROUNDS, tolerance),
        };
        let mut best = (control, f64::INFINITY);
        for round in 0..=rounds {
            let reweigh = matches!(aim, Aim::Within(_)) && round > 0;
            let mut pass = if round == 0 {
                self.pass::<N, U, false>(piece, &control, 0.0)
            } else {
                self.pass::<N, U, true>(piece, &control, if reweigh { 1.0 / limit } else { 0.0 })
            };
            if round > 0 && pass.bound < best.1 {
                best = (control, pass.bound);
            }
            for (slot, end, handle) in [(0, 0, handles[0]), (U - 2, N - 1, handles[1])] {
                if let Some(handle) = handle {
                    pass.hold_on_line(slot, control[slot / 2 + 1] - control[end], handle.perpendicular());
                }
            }
            let ridge = SMatrix::<f64, U, U>::identity() * (1e-9 * pass.weight);
            let Some(step) = (pass.normal + ridge).cholesky().map(|factor| factor.solve(&pass.gradient)) else { break };
            // No curve nearby has a smaller maximum than the least weighted mean square.
            let least = (pass.squares - step.dot(&pass.gradient)) / pass.weight;
            if (reweigh && best.1 <= limit) || (round > 0 && least > limit * limit) {
                break;
            }
            (1..N - 1).for_each(|i| control[i] += Point::new(step[2 * i - 2], step[2 * i - 1]));
            for (inner, end, handle) in [(1, 0, handles[0]), (N - 2, N - 1, handles[1])] {
                if let Some(handle) = handle {
                    control[inner] =
                        control[end] + handle * (control[inner] - control[end]).dot(handle).max(0.05 * length);
                }
            }
        }
        let mut points: Vec<Point> = best.0.iter().map(|&point| origin + point).collect();
        points[N - 1] = piece.ends[1];
        (points, best.1)
    }

    /// One walk over the points. Without `PROJECT`, they keep their chord-length parameters.
    #[inline(always)]
    fn pass<const N: usize, const U: usize, const PROJECT: bool>(
        &mut self,
        piece: &Piece<'_>,
        control: &[Point; N],
        per_error: f64,
    ) -> Pass<U> {
        let mut pass =
            Pass { normal: SMatrix::zeros(), gradient: SVector::zeros(), squares: 0.0, weight: 1e-290, bound: 0.0 };
        let (origin, last, bend) = (piece.ends[0], piece.points.len() - 1, bend(control));
        let (mut previous_t, mut previous_error) = (0.0, piece.points[0].distance(origin));
        for ((&point, t), weight) in
            piece.points[..last].iter().zip(&mut self.parameters).zip(&mut self.weights).skip(1)
        {
            let (offset, metric) = if PROJECT {
                let (moved, offset, tangent) = project(control, point - origin, *t);
                *t = moved;
                (offset, metric(moved, tangent, DAMPING))
            } else {
                (point - origin - evaluate(control, *t).0, [1.0, 0.0, 1.0])
            };
            if PROJECT {
                let error = offset.length();
                pass.bound =
                    larger(pass.bound, larger(error, previous_error) + bend * (*t - previous_t) * (*t - previous_t));
                (previous_t, previous_error) = (*t, error);
                if per_error > 0.0 {
                    *weight *= error * per_error + 0.02;
                }
            }
            let (basis, pull) = (bernstein::<N>(*t), weigh(metric, offset) * *weight);
            pass.squares += pull.dot(offset);
            pass.weight += *weight;
            for i in 0..U / 2 {
                pass.gradient[2 * i] += basis[i + 1] * pull.x;
                pass.gradient[2 * i + 1] += basis[i + 1] * pull.y;
                for j in 0..U / 2 {
                    let share = *weight * basis[i + 1] * basis[j + 1];
                    pass.normal[(2 * i, 2 * j)] += share * metric[0];
                    pass.normal[(2 * i + 1, 2 * j)] += share * metric[1];
                    pass.normal[(2 * i, 2 * j + 1)] += share * metric[1];
                    pass.normal[(2 * i + 1, 2 * j + 1)] += share * metric[2];
                }
            }
        }
        let end_error = piece.points[last].distance(piece.ends[1]);
        pass.bound =
            larger(pass.bound, larger(end_error, previous_error) + bend * (1.0 - previous_t) * (1.0 - previous_t));
        pass
    }
}

/// The normal equations of one round.
struct Pass<const U: usize> {
    normal: SMatrix<f64, U, U>,
    gradient: SVector<f64, U>,
    squares: f64,
    weight: f64,
    /// Each edge is paired with the arc between its ends' feet, and the arcs cover the curve, so
    /// the worst pair bounds the Hausdorff distance.
    bound: f64,
}

impl<const U: usize> Pass<U> {
    fn hold_on_line(&mut self, slot: usize, from_end: Point, across: Point) {
        let (stiffness, miss, across) = (STIFFNESS * (1.0 + self.weight), from_end.dot(across), [across.x, across.y]);
        self.squares += stiffness * miss * miss;
        for i in 0..2 {
            self.gradient[slot + i] -= stiffness * miss * across[i];
            (0..2).for_each(|j| self.normal[(slot + i, slot + j)] += stiffness * across[i] * across[j]);
        }
    }
}
