//! One quadratic through given ends that meets a tolerance. The optimal search asks this most of all.
//!
//! It is the fit of `least_squares`, with its one unknown point written out. Most pieces do not fit, and
//! a sparse copy of a long one shows that at a fraction of the cost.

use super::quadratic::{DAMPING, Feet, Quadratic, Tracks, Weighing};
use crate::fit::Piece;
use crate::fit::piece::TIE;
use crate::geometry::Point;
use crate::geometry::lanes::*;

const MOST_ROUNDS: usize = 30;
/// The sparse copy has this many points.
const SPARSE: usize = LANES;

/// The control point, if one was found.
pub(super) fn parabola_within(
    piece: &Piece<'_>,
    tolerance: f64,
    tracks: &mut Tracks,
) -> Option<Point> {
    crate::interrupt::check(piece.points.len());
    vectorised!(simd => fit(simd, piece, tolerance, tracks)).map(|control| piece.ends[0] + control)
}

/// The normal equations of one round.
struct Round<S: Simd> {
    normal: [Lanes<S>; 3],
    gradient: Points<S>,
    squares: Lanes<S>,
    weight: Lanes<S>,
}

impl<S: Simd> Round<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = simd.all(0.0);
        Self {
            normal: [zero; 3],
            gradient: simd.all_at(Point::ZERO),
            squares: zero,
            weight: zero,
        }
    }

    #[inline(always)]
    fn add(&mut self, feet: Feet<S>, metric: [Lanes<S>; 3], weight: Lanes<S>) {
        let (pull, basis) = (feet.pull(metric), (feet.t + feet.t) * (1.0 - feet.t));
        self.squares += pull.dot(feet.offset);
        self.weight += weight;
        self.gradient = self.gradient + pull * basis;
        for (total, entry) in self.normal.iter_mut().zip(metric) {
            *total += entry * (basis * basis);
        }
    }

    /// The step, and the weighted mean square that is left after it.
    #[inline(always)]
    fn solve(&self) -> (Point, f64) {
        let weight = sum(self.weight) + 1e-290;
        let (xx, xy, yy) = (
            sum(self.normal[0]) + 1e-9 * weight,
            sum(self.normal[1]),
            sum(self.normal[2]) + 1e-9 * weight,
        );
        let gradient = Point::new(sum(self.gradient.x), sum(self.gradient.y));
        let step = Point::new(
            yy * gradient.x - xy * gradient.y,
            xx * gradient.y - xy * gradient.x,
        ) * (1.0 / (xx * yy - xy * xy));
        (step, (sum(self.squares) - step.dot(gradient)) / weight)
    }
}

/// Coordinates are taken from the piece's start.
#[inline(always)]
fn fit<S: Simd>(simd: S, piece: &Piece<'_>, tolerance: f64, tracks: &mut Tracks) -> Option<Point> {
    let (last, chord) = (piece.points.len() - 1, piece.ends[1] - piece.ends[0]);
    let per_length = 1.0 / (piece.lengths[last] - piece.lengths[0]);
    let share = |index: usize| (piece.lengths[index] - piece.lengths[0]) * per_length;
    let mut control = chord * 0.5;
    let is_long = last > 2 * SPARSE;
    if is_long {
        let (mut points, mut shares) = ([Point::ZERO; SPARSE + 2], [0.0; SPARSE + 2]);
        for step in 0..SPARSE + 2 {
            let index = step * last / (SPARSE + 1);
            (points[step], shares[step]) = (piece.points[index], share(index));
        }
        tracks.fill(simd, &points, piece.ends[0]);
        tracks.t[..shares.len()].copy_from_slice(&shares);
        control = from_chord(simd, tracks, SPARSE + 1, chord);
        control = reweigh(simd, tracks, SPARSE + 1, [control, chord], tolerance, None)?;
    }
    tracks.fill(simd, piece.points, piece.ends[0]);
    for (t, length) in tracks.t.iter_mut().zip(piece.lengths) {
        *t = (length - piece.lengths[0]) * per_length;
    }
    tracks.t[last + 1..=last + LANES].fill(1.0);
    if is_long {
        let curve = Quadratic::of(simd, [Point::ZERO, control, chord]);
        for first in (1..last).step_by(LANES) {
            store(
                curve
                    .project(tracks.points(simd, first), simd.load(&tracks.t, first))
                    .t,
                &mut tracks.t,
                first,
            );
        }
    } else {
        control = from_chord(simd, tracks, last, chord);
    }
    let end_errors = [
        piece.points[0].distance(piece.ends[0]),
        piece.points[last].distance(piece.ends[1]),
    ];
    reweigh(
        simd,
        tracks,
        last,
        [control, chord],
        tolerance,
        Some(end_errors),
    )
}

/// The least-squares control point where the points keep their chord-length parameters.
#[inline(always)]
fn from_chord<S: Simd>(simd: S, tracks: &Tracks, last: usize, chord: Point) -> Point {
    let (line, mut round) = (
        Quadratic::of(simd, [Point::ZERO, chord * 0.5, chord]),
        Round::new(simd),
    );
    for first in (1..last).step_by(LANES) {
        let weight = simd
            .first(last - first)
            .select(simd.all(1.0), simd.all(0.0));
        round.add(
            line.at(tracks.points(simd, first), simd.load(&tracks.t, first)),
            [weight, simd.all(0.0), weight],
            weight,
        );
    }
    chord * 0.5
        + if last > 1 {
            round.solve().0
        } else {
            Point::ZERO
        }
}

/// Lawson's rounds over the points between the first and the `last`, until they are shown to fit or to miss.
/// With the errors of the two ends, the edges between the points must fit too. Without, the points are a sparse
/// copy, which passes unless two rounds show that it misses.
#[inline(always)]
fn reweigh<S: Simd>(
    simd: S,
    tracks: &mut Tracks,
    last: usize,
    [mut control, chord]: [Point; 2],
    tolerance: f64,
    end_errors: Option<[f64; 2]>,
) -> Option<Point> {
    let weighing = Weighing::toward_least_maximum(tolerance);
    for count in 0..MOST_ROUNDS {
        let (curve, mut round) = (
            Quadratic::of(simd, [Point::ZERO, control, chord]),
            Round::new(simd),
        );
        let mut largest = simd.all(0.0);
        for first in (1..last).step_by(LANES) {
            let feet = curve.project(tracks.points(simd, first), simd.load(&tracks.t, first));
            let error = simd
                .first(last - first)
                .select(feet.offset.dot(feet.offset).sqrt(), simd.all(0.0));
            let weight = simd.load(&tracks.weight, first) * weighing.factors(error);
            let weight = simd.first(last - first).select(weight, simd.all(0.0));
            store(feet.t, &mut tracks.t, first);
            store(weight, &mut tracks.weight, first);
            store(error, &mut tracks.error, first);
            largest = largest.max(error);
            round.add(feet, feet.metric(weight, DAMPING), weight);
        }
        let largest = largest.reduce_max();
        // No curve nearby has a smaller maximum than the least weighted mean square.
        let (step, floor) = round.solve();
        let is_hopeless = floor > tolerance * tolerance || floor.is_nan();
        let is_done = match end_errors {
            None => largest <= tolerance || count > 0 && !is_hopeless,
            Some([at_start, at_end]) => {
                (
                    tracks.t[0],
                    tracks.error[0],
                    tracks.t[last],
                    tracks.error[last],
                ) = (0.0, at_start, 1.0, at_end);
                largest <= tolerance
                    && curve.bound(&tracks.t, &tracks.error, last) <= tolerance * TIE
            }
        };
        if is_done || is_hopeless {
            return is_done.then_some(control);
        }
        control += step;
    }
    None
}
