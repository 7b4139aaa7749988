//! One quadratic against a stretch of samples: their feet on it, a bound on the distance between the two, and the
//! sums of a Gauss-Newton step. This is the inner loop of the fits of lines, quadratics and B-splines.

use crate::geometry::lanes::*;
use crate::geometry::{Point, larger};

/// The weight of a point's offset along the tangent, which keeps control points from sliding away.
pub(super) const DAMPING: f64 = 0.003;
/// Reweighting keeps this share of a weight where there is no error, so that no point is forgotten.
const KEPT_WEIGHT: f64 = 0.02;

/// The curve `start + t × speed + t² × turn`.
#[derive(Clone, Copy)]
pub(super) struct Quadratic<S> {
    simd: S,
    start: Point,
    speed: Point,
    turn: Point,
}

/// The feet of points on a curve.
#[derive(Clone, Copy)]
pub(super) struct Feet<S: Simd> {
    pub t: Lanes<S>,
    /// From the foot to the point.
    pub offset: Points<S>,
    pub tangent: Points<S>,
}

/// What is kept of each sample from round to round. Each list has a block to spare, so that any can be read whole.
#[derive(Default)]
pub(super) struct Tracks {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub t: Vec<f64>,
    pub weight: Vec<f64>,
    pub error: Vec<f64>,
}

/// How a round weighs the samples. Lawson's rule multiplies each weight by the sample's error, which turns least
/// squares toward the least maximum.
#[derive(Clone, Copy)]
pub(super) struct Weighing {
    per_error: f64,
    kept: f64,
    pub damping: f64,
}

/// The normal equations over a quadratic's three control points.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// The entries xx, xy and yy, each times t⁰ to t⁴.
    moments: [[f64; 3]; 5],
    /// The weighted offsets, times t⁰ to t².
    pulls: [[f64; 2]; 3],
    pub squares: f64,
    pub weight: f64,
    /// The farthest that a sample is from its foot.
    pub largest: f64,
}

impl<S: Simd> Quadratic<S> {
    #[inline(always)]
    pub fn of(simd: S, [start, control, end]: [Point; 3]) -> Self {
        Self {
            simd,
            start,
            speed: (control - start) * 2.0,
            turn: (end - control) - (control - start),
        }
    }

    #[inline(always)]
    pub fn at(&self, points: Points<S>, t: Lanes<S>) -> Feet<S> {
        let turned = self.simd.all_at(self.turn) * t;
        let secant = self.simd.all_at(self.speed) + turned;
        Feet {
            t,
            offset: points - self.simd.all_at(self.start) - secant * t,
            tangent: secant + turned,
        }
    }

    /// One Newton step from `t` toward the feet.
    #[inline(always)]
    pub fn project(&self, points: Points<S>, t: Lanes<S>) -> Feet<S> {
        let Feet {
            offset, tangent, ..
        } = self.at(points, t);
        let step = offset.dot(tangent) / (tangent.dot(tangent) + 1e-290);
        self.at(
            points,
            (t + step).max((t - 0.25).max(0.0)).min((t + 0.25).min(1.0)),
        )
    }

    /// A bound on the Hausdorff distance from samples with these parameters and errors, the stretch's ends among them.
    ///
    /// Each edge is paired with the arc between its ends' feet, and the arcs cover the curve. The distance lies below
    /// the line between the ends' errors plus a parabola for the arc's sag. Both lists need a block to spare.
    #[inline(always)]
    pub fn bound(&self, t: &[f64], errors: &[f64], edges: usize) -> f64 {
        let (simd, bend) = (self.simd, self.turn.length());
        let mut bound = simd.all(0.0);
        for first in (0..edges).step_by(LANES) {
            let step = simd.load(t, first + 1) - simd.load(t, first);
            let (before, after) = (simd.load(errors, first), simd.load(errors, first + 1));
            let slope = step * step * bend;
            let excess = (slope - (before - after).abs()).max(0.0);
            let own = before.max(after) + excess * excess / (slope * 4.0 + 1e-290);
            bound = bound.max(simd.first(edges - first).select(own, bound));
        }
        bound.reduce_max()
    }

    /// Moves the samples `first..end` toward their feet and reweighs them.
    #[inline(always)]
    pub fn walk(&self, tracks: &mut Tracks, first: usize, end: usize, weighing: Weighing) -> Sums {
        let (simd, zero) = (self.simd, self.simd.all(0.0));
        let (mut moments, mut pulls) = ([[zero; 3]; 5], [[zero; 2]; 3]);
        let [mut squares, mut weights, mut largest] = [zero; 3];
        // A whole block is written, so the samples beyond the end get their values back.
        let beyond = [simd.load(&tracks.t, end), simd.load(&tracks.weight, end)];
        for first in (first..end).step_by(LANES) {
            let feet = self.project(tracks.points(simd, first), simd.load(&tracks.t, first));
            let is_inside = simd.first(end - first);
            let error = is_inside.select(feet.offset.dot(feet.offset).sqrt(), zero);
            let weight =
                is_inside.select(simd.load(&tracks.weight, first), zero) * weighing.factors(error);
            store(feet.t, &mut tracks.t, first);
            store(weight, &mut tracks.weight, first);
            store(error, &mut tracks.error, first);

            let mut metric = feet.metric(weight, weighing.damping);
            let mut pull = feet.pull(metric);
            squares += pull.dot(feet.offset);
            weights += weight;
            largest = largest.max(error);
            for sums in &mut moments {
                *sums = [
                    sums[0] + metric[0],
                    sums[1] + metric[1],
                    sums[2] + metric[2],
                ];
                metric = [metric[0] * feet.t, metric[1] * feet.t, metric[2] * feet.t];
            }
            for sums in &mut pulls {
                *sums = [sums[0] + pull.x, sums[1] + pull.y];
                pull = pull * feet.t;
            }
        }
        store(beyond[0], &mut tracks.t, end);
        store(beyond[1], &mut tracks.weight, end);
        let mut sums = Sums {
            squares: sum(squares),
            weight: sum(weights),
            largest: largest.reduce_max(),
            ..Sums::default()
        };
        for (total, lanes) in sums.moments.iter_mut().zip(&moments) {
            *total = [sum(lanes[0]), sum(lanes[1]), sum(lanes[2])];
        }
        for (total, lanes) in sums.pulls.iter_mut().zip(&pulls) {
            *total = [sum(lanes[0]), sum(lanes[1])];
        }
        sums
    }
}

impl<S: Simd> Feet<S> {
    /// How an offset counts: across the tangent fully, along it a little, and in every direction at an end. The
    /// entries are xx, xy and yy.
    #[inline(always)]
    pub fn metric(&self, weight: Lanes<S>, damping: f64) -> [Lanes<S>; 3] {
        let Self { t, tangent, .. } = *self;
        let share = (damping - 1.0) / (tangent.dot(tangent) + 1e-290);
        let along = tangent * (t.simd_gt(0.0) & t.simd_lt(1.0)).select(share, t.simd.all(0.0));
        [
            weight * (along.x * tangent.x + 1.0),
            weight * (along.x * tangent.y),
            weight * (along.y * tangent.y + 1.0),
        ]
    }

    #[inline(always)]
    pub fn pull(&self, [xx, xy, yy]: [Lanes<S>; 3]) -> Points<S> {
        Points {
            x: xx * self.offset.x + xy * self.offset.y,
            y: xy * self.offset.x + yy * self.offset.y,
        }
    }
}

impl Weighing {
    pub fn least_squares(damping: f64) -> Self {
        Self {
            per_error: 0.0,
            kept: 1.0,
            damping,
        }
    }

    /// A sample with this error about keeps its weight.
    pub fn toward_least_maximum(error: f64) -> Self {
        Self {
            per_error: 1.0 / larger(error, 1e-290),
            kept: KEPT_WEIGHT,
            damping: DAMPING,
        }
    }

    #[inline(always)]
    pub fn factor(self, error: f64) -> f64 {
        error * self.per_error + self.kept
    }

    #[inline(always)]
    pub fn factors<S: Simd>(self, errors: Lanes<S>) -> Lanes<S> {
        errors * self.per_error + self.kept
    }
}

impl Tracks {
    /// Starts over with these samples, measured from `origin`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, points: &[Point], origin: Point) {
        let room = points.len() + 2 * LANES;
        if self.x.len() < room {
            for list in [
                &mut self.x,
                &mut self.y,
                &mut self.t,
                &mut self.weight,
                &mut self.error,
            ] {
                list.resize(room, 0.0);
            }
        }
        for first in (0..points.len()).step_by(LANES) {
            let block = simd.load_points(points, first) - simd.all_at(origin);
            store(block.x, &mut self.x, first);
            store(block.y, &mut self.y, first);
            store(simd.all(0.0), &mut self.t, first);
            store(simd.all(1.0), &mut self.weight, first);
        }
        // Lanes beyond the end have no weight, which counts for nothing only if they are finite.
        for list in [&mut self.x, &mut self.y, &mut self.t] {
            store(simd.all(0.0), list, points.len());
        }
    }

    #[inline(always)]
    pub fn points<S: Simd>(&self, simd: S, first: usize) -> Points<S> {
        Points {
            x: simd.load(&self.x, first),
            y: simd.load(&self.y, first),
        }
    }
}

impl Sums {
    /// Adds a point whose foot is the curve's start.
    #[inline(always)]
    pub fn add_at_start(&mut self, offset: Point, [xx, xy, yy]: [f64; 3], weight: f64) {
        let pull =
            Point::new(xx * offset.x + xy * offset.y, xy * offset.x + yy * offset.y) * weight;
        let [first, ..] = &mut self.moments;
        *first = [
            first[0] + weight * xx,
            first[1] + weight * xy,
            first[2] + weight * yy,
        ];
        self.pulls[0] = [self.pulls[0][0] + pull.x, self.pulls[0][1] + pull.y];
        self.squares += pull.dot(offset);
        self.weight += weight;
    }

    /// The gradient for a point that moves the curve by this polynomial in t.
    #[inline(always)]
    pub fn gradient(&self, effect: [f64; 3]) -> [f64; 2] {
        let along = |axis: usize| {
            effect[0] * self.pulls[0][axis]
                + effect[1] * self.pulls[1][axis]
                + effect[2] * self.pulls[2][axis]
        };
        [along(0), along(1)]
    }

    /// The entries xx, xy and yy for two such points.
    #[inline(always)]
    pub fn normal(&self, a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
        let product = [
            a[0] * b[0],
            a[0] * b[1] + a[1] * b[0],
            a[0] * b[2] + a[1] * b[1] + a[2] * b[0],
            a[1] * b[2] + a[2] * b[1],
            a[2] * b[2],
        ];
        let mut entries = [0.0; 3];
        for (factor, moments) in product.iter().zip(&self.moments) {
            entries = [
                entries[0] + factor * moments[0],
                entries[1] + factor * moments[1],
                entries[2] + factor * moments[2],
            ];
        }
        entries
    }
}

/// Whether the quadratic and the points are within the tolerance of each other, if their ends are. `lengths` are the
/// points' arc lengths. It is safe, and refuses a few that fit.
pub(in crate::fit) fn is_quadratic_within(
    control: [Point; 3],
    points: &[Point],
    lengths: &[f64],
    tolerance: f64,
) -> bool {
    vectorised!(simd => is_within(simd, control, points, lengths, tolerance))
}

#[inline(always)]
fn is_within<S: Simd>(
    simd: S,
    control: [Point; 3],
    points: &[Point],
    lengths: &[f64],
    tolerance: f64,
) -> bool {
    let (curve, last) = (Quadratic::of(simd, control), points.len() - 1);
    let per_length = 1.0 / larger(lengths[last] - lengths[0], 1e-290);
    let bend = curve.turn.length();
    let (mut earlier_t, mut earlier_error) =
        (simd.all(0.0), simd.all(points[0].distance(control[0])));
    let end_error = simd.all(points[last].distance(control[2]));
    for first in (1..=last).step_by(LANES) {
        let (block, is_inner) = (simd.load_points(points, first), simd.first(last - first));
        // The samples are about evenly spaced within one block.
        let end = last.min(first + LANES);
        let spacing = (lengths[end] - lengths[first]) / f64::from((end - first).max(1) as i32);
        let guess = (simd.counting() * spacing + (lengths[first] - lengths[0]))
            .min(lengths[last] - lengths[0])
            * per_length;
        let feet = curve.project(block, curve.project(block, guess).t);
        let t = is_inner.select(feet.t, simd.all(1.0));
        let error = is_inner.select(feet.offset.dot(feet.offset).sqrt(), end_error);
        let (step, before) = (t - earlier_t.slide::<7>(t), earlier_error.slide::<7>(error));
        // This is the bound of `Quadratic::bound`, with its division multiplied out.
        let slope = step * step * bend;
        let (excess, room) = (
            (slope - (before - error).abs()).max(0.0),
            tolerance - before.max(error),
        );
        if (room.simd_lt(0.0) | (excess * excess).simd_gt(slope * room * 4.0)).any_true() {
            return false;
        }
        (earlier_t, earlier_error) = (t, error);
    }
    true
}
