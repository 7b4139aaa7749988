//! One Bézier curve through given ends, by least squares or toward the least maximum error.
//!
//! Each round projects the points onto the curve and takes a Gauss-Newton step on their distances
//! to its tangents. For the maximum error the points are reweighted by their errors (Lawson).
//!
//! The search is local, and starts from chord-length parameters, so it can miss a curve that
//! exists. The distance that it returns is an upper bound.

use nalgebra::{SMatrix, SVector};

use super::quadratic::DAMPING;
use crate::fit::Piece;
use crate::geometry::lanes::vectorised;
use crate::geometry::{Point, larger, smaller};
use crate::model::bernstein;

const LEAST_SQUARES_ROUNDS: usize = 4;
const MINIMAX_ROUNDS: usize = 40;
/// A control point that must lie on a tangent is held there with this weight.
const STIFFNESS: f64 = 1e4;

const LANES: usize = 8;

type LaneArray = [f64; LANES];

#[derive(Clone, Copy)]
pub(super) enum Objective {
    /// Gives up early if the curve is far beyond `give_up`.
    LeastSquares { give_up: f64 },
    /// Ends as soon as the curve is shown to meet, or to miss, the tolerance.
    Within(f64),
}

/// Eight of a piece's inner points. Sums are kept lane by lane, so they round alike at any vector
/// width.
#[derive(Clone, Copy)]
struct SampleBlock {
    x: LaneArray,
    y: LaneArray,
    /// Each point's parameter on the curve.
    t: LaneArray,
    weight: LaneArray,
    error: LaneArray,
}

/// A buffer that the fits of one shape reuse.
#[derive(Default)]
pub(super) struct LeastSquares {
    blocks: Vec<SampleBlock>,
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
    (
        points[0].lerp(points[1], t),
        (points[1] - points[0]) * (N - 1) as f64,
    )
}

/// Moves a parameter toward the foot of `point`. Returns it, the offset from the curve, and the
/// tangent.
#[inline(always)]
fn project<const N: usize>(control: &[Point; N], point: Point, t: f64) -> (f64, Point, Point) {
    let (on_curve, tangent) = evaluate(control, t);
    let step = (point - on_curve).dot(tangent) / larger(tangent.length_squared(), 1e-290);
    let t = smaller(larger(t + smaller(larger(step, -0.25), 0.25), 0.0), 1.0);
    let (on_curve, tangent) = evaluate(control, t);
    (t, point - on_curve, tangent)
}

/// The curve strays from its chord over a parameter step h by at most this times h².
fn bend<const N: usize>(control: &[Point; N]) -> f64 {
    let largest = control
        .windows(3)
        .map(|p| (p[1] - p[0].midpoint(p[2])).length_squared())
        .fold(0.0, larger);
    ((N - 1) * (N - 2)) as f64 * largest.sqrt() / 4.0
}

/// A bound on the distance between an edge and the arc between its ends' feet, which are `step`
/// apart in the parameter. The distance lies below the line between the ends' `errors` plus a
/// parabola for the arc's sag.
#[inline(always)]
fn edge_bound(errors: [f64; 2], bend: f64, step: f64) -> f64 {
    let slope = 4.0 * bend * step * step;
    let excess = larger(slope - (errors[0] - errors[1]).abs(), 0.0);
    larger(errors[0], errors[1]) + excess * excess / larger(4.0 * slope, 1e-290)
}

/// How an offset from the curve counts: across the tangent fully, along it a little, and in every
/// direction at an end. The entries are xx, xy and yy.
#[inline(always)]
fn metric(t: f64, tangent: Point, damping: f64) -> [f64; 3] {
    let share = if (t > 0.0) & (t < 1.0) {
        (1.0 - damping) / larger(tangent.length_squared(), 1e-290)
    } else {
        0.0
    };
    [
        1.0 - share * tangent.x * tangent.x,
        -share * tangent.x * tangent.y,
        1.0 - share * tangent.y * tangent.y,
    ]
}

#[inline(always)]
fn weigh([xx, xy, yy]: [f64; 3], offset: Point) -> Point {
    Point::new(xx * offset.x + xy * offset.y, xy * offset.x + yy * offset.y)
}

impl LeastSquares {
    /// The `N` control points and a bound on their Hausdorff distance from the piece, unless the
    /// fit was given up. `U` is the number of unknowns, 2(N - 2). The curve leaves each end along
    /// its handle, if that has one.
    pub fn fit<const N: usize, const U: usize>(
        &mut self,
        piece: &Piece<'_>,
        handles: [Option<Point>; 2],
        objective: Objective,
    ) -> Option<(Vec<Point>, f64)> {
        crate::interrupt::check(piece.points.len());
        let (control, bound) = solve::<N, U>(&mut self.blocks, piece, handles, objective)?;
        let mut points: Vec<Point> = control.iter().map(|&point| piece.ends[0] + point).collect();
        points[N - 1] = piece.ends[1];
        Some((points, bound))
    }
}

/// Coordinates are taken from the piece's start.
fn solve<const N: usize, const U: usize>(
    blocks: &mut Vec<SampleBlock>,
    piece: &Piece<'_>,
    handles: [Option<Point>; 2],
    objective: Objective,
) -> Option<([Point; N], f64)> {
    vectorised!(_ => {
        let (length, chord) = (
            piece.lengths[piece.points.len() - 1] - piece.lengths[0],
            piece.ends[1] - piece.ends[0],
        );
        let mut control: [Point; N] = std::array::from_fn(|i| chord * (i as f64 / (N - 1) as f64));
        fill(blocks, piece, 1.0 / length);
        let (rounds, limit, per_error) = match objective {
            Objective::LeastSquares { give_up } => (LEAST_SQUARES_ROUNDS, give_up, 0.0),
            Objective::Within(tolerance) => (MINIMAX_ROUNDS, tolerance, 1.0 / tolerance),
        };
        let (mut best, mut to_beat) = (
            None,
            if per_error > 0.0 {
                limit
            } else {
                f64::INFINITY
            },
        );
        for round in 0..=rounds {
            let mut pass = match round {
                0 => walk::<N, U, false>(blocks, &control, 0.0),
                _ => walk::<N, U, true>(blocks, &control, per_error),
            };
            if round > 0
                && pass.largest <= to_beat
                && let bound = bound(blocks, piece, &control)
                && bound <= to_beat
            {
                (best, to_beat) = (Some((control, bound)), bound);
                if per_error > 0.0 {
                    break;
                }
            }
            for (slot, end, handle) in [(0, 0, handles[0]), (U - 2, N - 1, handles[1])] {
                if let Some(handle) = handle {
                    pass.hold_on_line(
                        slot,
                        control[slot / 2 + 1] - control[end],
                        handle.perpendicular(),
                    );
                }
            }
            let ridge = SMatrix::<f64, U, U>::identity() * (1e-9 * pass.weight);
            let Some(step) = (pass.normal + ridge)
                .cholesky()
                .map(|factor| factor.solve(&pass.gradient))
            else {
                break;
            };
            // No curve nearby has a smaller maximum than the least weighted mean square.
            if round > 0 && pass.squares - step.dot(&pass.gradient) > pass.weight * limit * limit {
                break;
            }
            (1..N - 1).for_each(|i| control[i] += Point::new(step[2 * i - 2], step[2 * i - 1]));
            for (inner, end, handle) in [(1, 0, handles[0]), (N - 2, N - 1, handles[1])] {
                if let Some(handle) = handle {
                    control[inner] = control[end]
                        + handle
                            * (control[inner] - control[end])
                                .dot(handle)
                                .max(0.05 * length);
                }
            }
        }
        best
    })
}

/// Spare lanes hold the start point with no weight.
#[inline(always)]
fn fill(blocks: &mut Vec<SampleBlock>, piece: &Piece<'_>, per_length: f64) {
    let inner = 1..piece.points.len() - 1;
    blocks.clear();
    for (points, lengths) in piece.points[inner.clone()]
        .chunks(LANES)
        .zip(piece.lengths[inner].chunks(LANES))
    {
        let mut block = SampleBlock {
            x: [0.0; LANES],
            y: [0.0; LANES],
            t: [0.0; LANES],
            weight: [0.0; LANES],
            error: [0.0; LANES],
        };
        let mut set = |lane: usize| {
            (block.x[lane], block.y[lane]) = (
                points[lane].x - piece.ends[0].x,
                points[lane].y - piece.ends[0].y,
            );
            (block.t[lane], block.weight[lane]) =
                ((lengths[lane] - piece.lengths[0]) * per_length, 1.0);
        };
        if points.len() == LANES && lengths.len() == LANES {
            (0..LANES).for_each(&mut set)
        } else {
            (0..points.len()).for_each(set)
        }
        blocks.push(block);
    }
}

/// Each edge is paired with the arc between its ends' feet, and the arcs cover the curve, so the
/// worst pair bounds the Hausdorff distance.
#[inline(always)]
fn bound<const N: usize>(blocks: &[SampleBlock], piece: &Piece<'_>, control: &[Point; N]) -> f64 {
    let (last, bend) = (piece.points.len() - 1, bend(control));
    let feet = (0..last - 1).map(|i| {
        (
            blocks[i / LANES].t[i % LANES],
            blocks[i / LANES].error[i % LANES],
        )
    });
    let mut previous = (0.0, piece.points[0].distance(piece.ends[0]));
    feet.chain([(1.0, piece.points[last].distance(piece.ends[1]))])
        .fold(0.0, |bound, (t, error)| {
            let (previous_t, previous_error) = std::mem::replace(&mut previous, (t, error));
            larger(
                bound,
                edge_bound([previous_error, error], bend, t - previous_t),
            )
        })
}

/// One walk over the points. Without `PROJECT`, they keep their chord-length parameters.
#[inline(always)]
fn walk<const N: usize, const U: usize, const PROJECT: bool>(
    blocks: &mut [SampleBlock],
    control: &[Point; N],
    per_error: f64,
) -> Pass<U> {
    let (mut normal, mut gradient) = ([[[0.0; LANES]; U]; U], [[0.0; LANES]; U]);
    let [mut squares, mut weights, mut largest] = [[0.0; LANES]; 3];
    let kept = if per_error > 0.0 { 0.02 } else { 1.0 };
    for block in blocks {
        for lane in 0..LANES {
            let point = Point::new(block.x[lane], block.y[lane]);
            let (t, offset, metric) = if PROJECT {
                let (t, offset, tangent) = project(control, point, block.t[lane]);
                (block.t[lane], block.error[lane]) = (t, offset.length());
                block.weight[lane] *= block.error[lane] * per_error + kept;
                largest[lane] = larger(largest[lane], block.error[lane]);
                (t, offset, metric(t, tangent, DAMPING))
            } else {
                (
                    block.t[lane],
                    point - evaluate(control, block.t[lane]).0,
                    [1.0, 0.0, 1.0],
                )
            };
            let (basis, weight) = (bernstein::<N>(t), block.weight[lane]);
            let pull = weigh(metric, offset) * weight;
            squares[lane] += pull.dot(offset);
            weights[lane] += weight;
            for row in 0..U {
                gradient[row][lane] += basis[row / 2 + 1] * [pull.x, pull.y][row % 2];
                for column in 0..row + 1 {
                    normal[row][column][lane] += weight
                        * basis[row / 2 + 1]
                        * basis[column / 2 + 1]
                        * metric[row % 2 + column % 2];
                }
            }
        }
    }
    let sum = |l: LaneArray| ((l[0] + l[4]) + (l[2] + l[6])) + ((l[1] + l[5]) + (l[3] + l[7]));
    let mut pass = Pass {
        normal: SMatrix::zeros(),
        gradient: SVector::zeros(),
        squares: sum(squares),
        weight: sum(weights) + 1e-290,
        largest: largest.into_iter().fold(0.0, larger),
    };
    for row in 0..U {
        pass.gradient[row] = sum(gradient[row]);
        for (column, &lanes) in normal[row].iter().enumerate().take(row + 1) {
            (pass.normal[(row, column)], pass.normal[(column, row)]) = (sum(lanes), sum(lanes));
        }
    }
    pass
}

/// The normal equations of one round.
struct Pass<const U: usize> {
    normal: SMatrix<f64, U, U>,
    gradient: SVector<f64, U>,
    squares: f64,
    weight: f64,
    /// The farthest that a point is from its foot.
    largest: f64,
}

impl<const U: usize> Pass<U> {
    fn hold_on_line(&mut self, slot: usize, from_end: Point, across: Point) {
        let (stiffness, miss, across) = (
            STIFFNESS * (1.0 + self.weight),
            from_end.dot(across),
            [across.x, across.y],
        );
        self.squares += stiffness * miss * miss;
        for i in 0..2 {
            self.gradient[slot + i] -= stiffness * miss * across[i];
            (0..2).for_each(|j| {
                self.normal[(slot + i, slot + j)] += stiffness * across[i] * across[j]
            });
        }
    }
}
