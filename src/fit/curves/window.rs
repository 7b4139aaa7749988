//! Refits a few neighbouring quadratics together, with their joints free to move.
//!
//! Lines, Bézier quadratics and B-spline arcs are all quadratics whose control points are
//! midpoints of the unknown points. Each round projects the contour's samples onto their
//! quadratic, and takes a Gauss-Newton step on the distances to the tangents there.
//! Later rounds weigh each sample by its error (Lawson),
//! which turns least squares toward the least maximum.
//!
//! Each quadratic answers for the contour between two anchors, which follow the joints. The outer
//! anchors stay, so the rest of the curve keeps its guarantee. The errors are upper bounds, and
//! the fit is the best that was met, which need not be the best that exists.

use std::ops::Range;

use multiversion::multiversion;
use nalgebra::{DMatrix, DVector};

use super::least_squares::{DAMPING, bend, edge_bound, metric, project, weigh};
use crate::fit::Samples;
use crate::geometry::{Edge, Point, larger, smaller};
use crate::model::bernstein;

const LANES: usize = 8;
/// The pairs of a quadratic's control points. That of `i` and `j` is at `i (i + 1) / 2 + j`.
const PAIRS: [[usize; 2]; 6] = [[0, 0], [1, 0], [1, 1], [2, 0], [2, 1], [2, 2]];

/// Each of a quadratic's three control points is the midpoint of two variables, which may be one.
pub(super) type Quadratic = [[usize; 2]; 3];

#[derive(Clone, Default)]
pub(super) struct Window {
    pub variables: Vec<Point>,
    /// The variables that may move.
    pub free: Vec<usize>,
    pub quadratics: Vec<Quadratic>,
    /// Fractional sample indices, rising: one for each quadratic's start, and one for the end.
    pub anchors: Vec<f64>,
    /// After a refit, a bound on each quadratic's Hausdorff distance from its stretch of the
    /// contour.
    pub errors: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) enum Goal {
    LeastSquares,
    /// The least maximum error.
    Tightest,
    /// Ends as soon as the tolerance is met, or is shown to be out of reach.
    Within(f64),
}

pub(super) fn straight(from: usize, to: usize) -> Quadratic {
    [[from, from], [from, to], [to, to]]
}

/// For each free variable that a quadratic uses: the control point, and the row of its x in the
/// equations.
type Slots = Vec<(usize, usize)>;

/// One round's normal equations.
struct Equations {
    normal: DMatrix<f64>,
    gradient: DVector<f64>,
    squares: f64,
    weight: f64,
}

/// The same for one quadratic, over its own control points.
#[derive(Clone, Copy, Default)]
struct OwnEquations {
    /// The entries xx, xy and yy for each pair of control points, and a spare to fill a vector.
    normal: [[f64; 4]; PAIRS.len()],
    gradient: [[f64; 2]; 3],
    squares: f64,
    weight: f64,
}

/// What each of `N` samples adds to those.
struct Terms<const N: usize> {
    /// The weight times the basis functions of each pair of control points.
    shares: [[f64; N]; PAIRS.len()],
    metric: [[f64; 4]; N],
    gradient: [[[f64; 2]; N]; 3],
    squares: [f64; N],
    weight: [f64; N],
}

impl<const N: usize> Terms<N> {
    const ZERO: Self = Self {
        shares: [[0.0; N]; PAIRS.len()],
        metric: [[0.0; 4]; N],
        gradient: [[[0.0; 2]; N]; 3],
        squares: [0.0; N],
        weight: [0.0; N],
    };

    #[inline(always)]
    fn set(&mut self, lane: usize, t: f64, offset: Point, metric: [f64; 3], weight: f64) {
        let (basis, pull) = (bernstein::<3>(t), weigh(metric, offset) * weight);
        (self.squares[lane], self.weight[lane]) = (pull.dot(offset), weight);
        self.metric[lane] = [metric[0], metric[1], metric[2], 0.0];
        for (gradient, basis) in self.gradient.iter_mut().zip(basis) {
            gradient[lane] = [pull.x * basis, pull.y * basis];
        }
        for (shares, [i, j]) in self.shares.iter_mut().zip(PAIRS) {
            shares[lane] = weight * basis[i] * basis[j];
        }
    }
}

impl OwnEquations {
    #[inline(always)]
    fn add<const N: usize>(&mut self, terms: &Terms<N>, lane: usize) {
        self.squares += terms.squares[lane];
        self.weight += terms.weight[lane];
        for (sum, gradient) in self.gradient.iter_mut().zip(&terms.gradient) {
            *sum = [0, 1].map(|axis| sum[axis] + gradient[lane][axis]);
        }
        for (sum, shares) in self.normal.iter_mut().zip(&terms.shares) {
            for (entry, metric) in sum.iter_mut().zip(terms.metric[lane]) {
                *entry += shares[lane] * metric;
            }
        }
    }
}

/// What is kept between rounds for each sample, and for each joint. The samples' lists are a block
/// longer than they need be, so that every block can be read whole.
struct Tracks {
    first: usize,
    points: [Vec<f64>; 2],
    /// The quadratic's index plus the parameter in it; negative until the sample has had one.
    parameters: Vec<f64>,
    weights: Vec<f64>,
    joint_weights: Vec<f64>,
}

impl Tracks {
    fn new(points: &[Point], first: usize, joints: usize) -> Self {
        let count = points.len() + LANES;
        let mut axes = [vec![0.0; count], vec![0.0; count]];
        for (index, point) in points.iter().enumerate() {
            (axes[0][index], axes[1][index]) = (point.x, point.y);
        }
        Self {
            first,
            points: axes,
            parameters: vec![-1.0; count],
            weights: vec![1.0; count],
            joint_weights: vec![1.0; joints],
        }
    }
}

#[inline(always)]
fn block(values: &mut [f64], first: usize) -> &mut [f64; LANES] {
    values[first..]
        .first_chunk_mut()
        .expect("a track has a spare block")
}

/// One quadratic with the fractional samples between which it stands, in one round.
struct Assignment {
    control: [Point; 3],
    bend: f64,
    quadratic: f64,
    from: f64,
    to: f64,
    per_error: f64,
    damping: f64,
}

/// What a walk over a stretch's samples adds up.
struct Walk {
    own: OwnEquations,
    bound: f64,
    /// The last sample's parameter and error.
    previous: (f64, f64),
}

#[inline(always)]
fn reweighing(error: f64, per_error: f64) -> f64 {
    if per_error > 0.0 {
        error * per_error + 0.02
    } else {
        1.0
    }
}

/// Projects several samples at once, and adds them up in order, so the width changes no result.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn walk_stretch(stretch: &Assignment, inner: Range<usize>, tracks: &mut Tracks, walk: &mut Walk) {
    let mut own = walk.own;
    let (mut bounds, mut terms) = ([0.0; LANES], Terms::<LANES>::ZERO);
    for first in inner.clone().step_by(LANES) {
        let (count, track) = (LANES.min(inner.end - first), first - tracks.first);
        let [x, y] = tracks.points.each_mut().map(|axis| *block(axis, track));
        let parameters = block(&mut tracks.parameters, track);
        let weights = block(&mut tracks.weights, track);
        let mut t = parameters.map(|known| smaller(larger(known - stretch.quadratic, 0.0), 1.0));
        if parameters
            .iter()
            .fold(false, |any, &known| any | (known < 0.0))
        {
            for lane in 0..LANES {
                let guess =
                    (first as f64 + lane as f64 - stretch.from) / (stretch.to - stretch.from);
                let foot = project(&stretch.control, Point::new(x[lane], y[lane]), guess).0;
                t[lane] = if parameters[lane] < 0.0 {
                    foot
                } else {
                    t[lane]
                };
            }
        }
        let mut errors = [0.0; LANES];
        for lane in 0..LANES {
            let (foot, offset, tangent) =
                project(&stretch.control, Point::new(x[lane], y[lane]), t[lane]);
            (t[lane], errors[lane]) = (foot, offset.length());
            let weight = weights[lane] * reweighing(errors[lane], stretch.per_error);
            terms.set(
                lane,
                foot,
                offset,
                metric(foot, tangent, stretch.damping),
                weight,
            );
        }
        for lane in 0..LANES {
            let (previous_t, previous_error) = match lane {
                0 => walk.previous,
                _ => (t[lane - 1], errors[lane - 1]),
            };
            let bound = edge_bound(
                [previous_error, errors[lane]],
                stretch.bend,
                t[lane] - previous_t,
            );
            bounds[lane] = larger(bounds[lane], if lane < count { bound } else { 0.0 });
        }
        for lane in 0..count {
            (parameters[lane], weights[lane]) = (stretch.quadratic + t[lane], terms.weight[lane]);
            own.add(&terms, lane);
        }
        walk.previous = (t[count - 1], errors[count - 1]);
    }
    walk.own = own;
    walk.bound = bounds.into_iter().fold(0.0, larger);
}

impl Window {
    pub fn error(&self) -> f64 {
        self.errors.iter().copied().fold(0.0, f64::max)
    }

    pub fn control(&self, quadratic: usize) -> [Point; 3] {
        self.quadratics[quadratic].map(|[a, b]| self.variables[a].midpoint(self.variables[b]))
    }

    /// The best state that was met on the way to the goal.
    pub fn refit(mut self, samples: &Samples, goal: Goal) -> Self {
        let first = self.anchors[0] as usize;
        let last = self.anchors[self.quadratics.len()] as usize;
        let mut tracks = Tracks::new(&samples.points[first..=last], first, self.quadratics.len());
        let slots: Vec<Slots> = self
            .quadratics
            .iter()
            .map(|quadratic| self.slots(quadratic))
            .collect();
        let (rounds, plain_rounds) = match goal {
            Goal::LeastSquares => (5, 5),
            Goal::Tightest => (16, 2),
            Goal::Within(_) => (40, 3),
        };
        let mut best: Option<Self> = None;
        for round in 0..rounds {
            if round > 0 {
                self.follow_joints(samples);
            }
            let per_error = if round < plain_rounds {
                0.0
            } else {
                1.0 / self.error().max(1e-290)
            };
            let mut equations = self.measure(
                samples,
                &mut tracks,
                &slots,
                per_error,
                if round == 0 { 0.1 } else { DAMPING },
            );
            if best.as_ref().is_none_or(|best| self.error() < best.error()) {
                match &mut best {
                    Some(best) => best.copy_state(&self),
                    None => best = Some(self.clone()),
                }
            }
            if matches!(goal, Goal::Within(tolerance) if self.error() <= tolerance)
                || self.error() == 0.0
                || round + 1 == rounds
            {
                break;
            }
            (0..2 * self.free.len())
                .for_each(|i| equations.normal[(i, i)] += 2e-5 * equations.weight);
            let Some(step) = equations
                .normal
                .cholesky()
                .map(|factor| factor.solve(&equations.gradient))
            else {
                break;
            };
            let least = (equations.squares - step.dot(&equations.gradient)) / equations.weight;
            if matches!(goal, Goal::Within(tolerance) if round > plain_rounds + 1 && least > 1.1 * tolerance * tolerance)
            {
                break;
            }
            for (slot, &variable) in self.free.iter().enumerate() {
                self.variables[variable] += Point::new(step[2 * slot], step[2 * slot + 1]);
            }
        }
        best.unwrap_or(self)
    }

    fn copy_state(&mut self, other: &Self) {
        self.variables.clone_from(&other.variables);
        self.anchors.clone_from(&other.anchors);
        self.errors.clone_from(&other.errors);
    }

    /// Moves each inner anchor along the contour to the point nearest to its joint.
    fn follow_joints(&mut self, samples: &Samples) {
        for joint in 1..self.quadratics.len() {
            let (point, low, high) = (
                self.control(joint)[0],
                self.anchors[joint - 1],
                self.anchors[joint + 1],
            );
            let start = self.anchors[joint];
            let mut best = (start, (samples.at(start) - point).length_squared());
            let last_edge = (high as usize).min(samples.points.len() - 2);
            // A walk goes on over a few worse edges, since pixel steps hide the trend.
            let mut walk = |edges: &mut dyn Iterator<Item = usize>| {
                let mut worse = 0;
                for index in edges {
                    let edge = Edge::between(samples.points[index], samples.points[index + 1]);
                    let share = (point - edge.start).dot(edge.along)
                        / larger(edge.along.length_squared(), 1e-290);
                    let position = (index as f64 + share.clamp(0.0, 1.0)).clamp(low, high);
                    let distance = (samples.at(position) - point).length_squared();
                    (best, worse) = if distance < best.1 {
                        ((position, distance), 0)
                    } else {
                        (best, worse + 1)
                    };
                    if worse == 3 {
                        break;
                    }
                }
            };
            walk(&mut (start as usize..=last_edge));
            walk(&mut (low as usize..(start as usize).min(last_edge + 1)).rev());
            self.anchors[joint] = best.0;
        }
    }

    /// Projects the samples, records each quadratic's error, and builds the normal equations.
    fn measure(
        &mut self,
        samples: &Samples,
        tracks: &mut Tracks,
        slots: &[Slots],
        per_error: f64,
        damping: f64,
    ) -> Equations {
        let size = 2 * self.free.len();
        let mut equations = Equations {
            normal: DMatrix::zeros(size, size),
            gradient: DVector::zeros(size),
            squares: 0.0,
            weight: 1e-290,
        };

        self.errors.clear();
        for (quadratic, slots) in slots.iter().enumerate() {
            let (control, from, to) = (
                self.control(quadratic),
                self.anchors[quadratic],
                self.anchors[quadratic + 1],
            );
            let (bend, mut own) = (bend(&control), OwnEquations::default());
            let offset = samples.at(from) - control[0];
            let previous_error = offset.length();
            tracks.joint_weights[quadratic] *= reweighing(previous_error, per_error);
            // The anchor will slide, so only the joint's distance from the contour counts.
            let slides = if quadratic > 0 && previous_error > 0.0 {
                0.5
            } else {
                0.0
            };
            let mut joint = Terms::<1>::ZERO;
            joint.set(
                0,
                0.0,
                offset,
                metric(slides, offset.perpendicular(), larger(damping, 0.02)),
                tracks.joint_weights[quadratic],
            );
            own.add(&joint, 0);
            let inner = from as usize + 1..to.ceil() as usize;
            let stretch = Assignment {
                control,
                bend,
                quadratic: quadratic as f64,
                from,
                to,
                per_error,
                damping,
            };
            let mut walk = Walk {
                own,
                bound: 0.0,
                previous: (0.0, previous_error),
            };
            walk_stretch(&stretch, inner, tracks, &mut walk);
            let Walk {
                own,
                bound,
                previous: (previous_t, previous_error),
            } = walk;
            let end_error = samples.at(to).distance(control[2]);
            self.errors.push(larger(
                bound,
                edge_bound([previous_error, end_error], bend, 1.0 - previous_t),
            ));
            equations.add(&own, slots);
        }
        equations
    }

    fn slots(&self, quadratic: &Quadratic) -> Slots {
        let mut slots = Vec::with_capacity(6);
        for (control, variables) in quadratic.iter().enumerate() {
            for variable in variables {
                let slot = self.free.iter().position(|free| free == variable);
                slots.extend(slot.map(|slot| (control, 2 * slot)));
            }
        }
        slots
    }
}

impl Equations {
    /// Fills the blocks on and below the diagonal, which are all that Cholesky's method reads.
    fn add(&mut self, own: &OwnEquations, slots: &Slots) {
        self.squares += own.squares;
        self.weight += own.weight;
        let size = self.gradient.len();
        let (normal, gradient) = (self.normal.as_mut_slice(), self.gradient.as_mut_slice());
        for &(i, row) in slots {
            gradient[row] += own.gradient[i][0] / 2.0;
            gradient[row + 1] += own.gradient[i][1] / 2.0;
            for &(j, column) in slots.iter().filter(|slot| slot.1 <= row) {
                let pair = i.max(j) * (i.max(j) + 1) / 2 + i.min(j);
                let [xx, xy, yy, _] = own.normal[pair].map(|entry| entry / 4.0);
                let (left, right) = (column * size + row, (column + 1) * size + row);
                normal[left] += xx;
                normal[left + 1] += xy;
                normal[right] += xy;
                normal[right + 1] += yy;
            }
        }
    }
}
