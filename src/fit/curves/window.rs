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

use std::cell::RefCell;

use super::equations::Equations;
use super::quadratic::{DAMPING, Quadratic, Sums, Tracks, Weighing};
use crate::fit::Samples;
use crate::geometry::lanes::*;
use crate::geometry::{Point, larger, smaller};

/// Each of a quadratic's three control points is the midpoint of two variables, which may be one.
pub(super) type QuadraticArc = [[usize; 2]; 3];

/// Least squares end when a step would lower their sum by less than this share.
const LEAST_GAIN: f64 = 0.01;
/// The search for the least maximum ends when a lower bound on its square is this share of what was reached.
const NEAR_THE_FLOOR: f64 = 0.8;
/// The bound is local, so a tolerance is given up only when it lies this far above its square.
const BEYOND_REACH: f64 = 1.1;

/// How far each control point moves the curve, as a polynomial in t.
const BERNSTEIN: [[f64; 3]; 3] = [[1.0, -2.0, 1.0], [0.0, 2.0, -2.0], [0.0, 0.0, 1.0]];

#[derive(Clone, Default)]
pub(super) struct Window {
    pub variables: Vec<Point>,
    /// The variables that may move, in order along the contour.
    pub free: Vec<usize>,
    pub arcs: Vec<QuadraticArc>,
    /// Fractional sample indices, rising: one for each arc's start, and one for the end.
    pub anchors: Vec<f64>,
    /// After a refit, a bound on each arc's Hausdorff distance from its stretch of the contour.
    pub errors: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    LeastSquares,
    /// The least maximum error.
    Tightest,
    /// Ends as soon as the tolerance is met, or is shown to be out of reach.
    Within(f64),
}

pub(super) fn straight(from: usize, to: usize) -> QuadraticArc {
    [[from, from], [from, to], [to, to]]
}

/// What is kept of an arc between rounds.
#[derive(Clone, Copy, Default)]
struct ArcState {
    /// For each of its free variables, the position among them and how far it moves the curve.
    effects: [(usize, [f64; 3]); 3],
    free: usize,
    joint_weight: f64,
    /// The samples that had their feet on it in the last round.
    samples: (usize, usize),
    /// The offsets of its ends from their anchors.
    end_errors: [f64; 2],
}

/// Room to work in, which every refit overwrites.
#[derive(Default)]
struct Scratch {
    tracks: Tracks,
    arcs: Vec<ArcState>,
    equations: Equations,
    present: Window,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Window {
    /// An empty one, which need not grow for so many nodes.
    pub fn with_room(nodes: usize) -> Self {
        let most = 2 * nodes + 2;
        Self {
            variables: Vec::with_capacity(most),
            free: Vec::with_capacity(most),
            arcs: Vec::with_capacity(most),
            anchors: Vec::with_capacity(most),
            errors: Vec::with_capacity(most),
        }
    }

    /// Moves to the best state that is met on the way to the aim.
    pub fn refit(&mut self, samples: &Samples, aim: Aim) {
        SCRATCH.with_borrow_mut(
            |scratch| vectorised!(simd => refit(simd, self, scratch, samples, aim)),
        );
    }

    #[inline(always)]
    fn control(&self, arc: usize) -> [Point; 3] {
        let point = |[a, b]: [usize; 2]| self.variables[a].midpoint(self.variables[b]);
        let [start, control, end] = self.arcs[arc];
        [point(start), point(control), point(end)]
    }

    fn copy_state(&mut self, other: &Self) {
        self.variables.clone_from(&other.variables);
        self.anchors.clone_from(&other.anchors);
        self.errors.clone_from(&other.errors);
    }

    fn arc_state(&self, arc: &QuadraticArc) -> ArcState {
        let mut state = ArcState {
            joint_weight: 1.0,
            ..ArcState::default()
        };
        for (slot, variable) in self.free.iter().enumerate() {
            if !arc.as_flattened().contains(variable) {
                continue;
            }
            let mut effect = [0.0; 3];
            for (pair, basis) in arc.iter().zip(BERNSTEIN) {
                let share = pair.iter().filter(|&own| own == variable).count() as f64 / 2.0;
                effect = [0, 1, 2].map(|power| effect[power] + share * basis[power]);
            }
            state.effects[state.free] = (slot, effect);
            state.free += 1;
        }
        state
    }

    /// Moves each inner anchor along the contour to the point nearest to its joint.
    #[inline(always)]
    fn follow_joints<S: Simd>(&mut self, simd: S, samples: &Samples) {
        for joint in 1..self.arcs.len() {
            let point = simd.all_at(self.control(joint)[0]);
            let (low, high) = (self.anchors[joint - 1], self.anchors[joint + 1]);
            // Eight edges at a time, since pixel steps hide the trend, for as long as an outer one is nearest.
            let mut least = f64::INFINITY;
            loop {
                let first = (self.anchors[joint] as u32).saturating_sub(LANES as u32 / 2);
                let starts = simd.load_points(&samples.points, first as usize);
                let along = simd.load_points(&samples.points, first as usize + 1) - starts;
                let (to_point, index) = (point - starts, simd.counting() + f64::from(first));
                let share = (to_point.dot(along) / (along.dot(along) + 1e-290))
                    .max(0.0)
                    .min(1.0);
                let position = (index + share).max(low).min(high);
                let share = position - index;
                let offset = to_point - along * share;
                let distances = (share.simd_ge(0.0) & share.simd_le(1.0))
                    .select(offset.dot(offset), simd.all(f64::INFINITY));
                let nearest = distances.reduce_min();
                let lane = distances.simd_eq(nearest).to_bitmask().trailing_zeros() as usize;
                if nearest >= least || lane >= LANES {
                    break;
                }
                (self.anchors[joint], least) = (position.to_array()[lane], nearest);
                if (2..LANES - 2).contains(&lane) {
                    break;
                }
            }
        }
    }
}

#[inline(always)]
fn refit<S: Simd>(simd: S, best: &mut Window, scratch: &mut Scratch, samples: &Samples, aim: Aim) {
    let first = best.anchors[0] as usize;
    let last = (best.anchors[best.arcs.len()].ceil() as usize).min(samples.points.len() - 1);
    scratch.start(simd, best, &samples.points[first..=last]);
    let (rounds, plain_rounds) = match aim {
        Aim::LeastSquares => (8, 8),
        Aim::Tightest => (12, 2),
        Aim::Within(_) => (40, 3),
    };
    let (mut least_error, mut error) = (f64::INFINITY, 0.0);
    for round in 0..rounds {
        crate::interrupt::check(last - first);
        if round > 0 {
            scratch.present.follow_joints(simd, samples);
        }
        let weighing = match round {
            0 => Weighing::least_squares(0.1),
            _ if round < plain_rounds => Weighing::least_squares(DAMPING),
            _ => Weighing::toward_least_maximum(error),
        };
        let total = scratch.measure(simd, samples, first, weighing);
        error = total.largest;
        if round == 0 || error < least_error {
            let bound = scratch.bound(simd);
            if round == 0 || bound < least_error {
                least_error = bound;
                best.copy_state(&scratch.present);
            }
        }
        let is_met = matches!(aim, Aim::Within(tolerance) if least_error <= tolerance);
        if is_met || least_error == 0.0 || round + 1 == rounds {
            break;
        }
        let Some(gain) = scratch.equations.solve(2e-5 * total.weight) else {
            break;
        };
        // No state nearby has a smaller maximum than the least weighted mean square.
        let floor = (total.squares - gain) / total.weight;
        let has_nothing_to_gain = match aim {
            Aim::LeastSquares => round > 0 && gain < LEAST_GAIN * total.squares,
            Aim::Tightest => {
                round > plain_rounds && floor > NEAR_THE_FLOOR * least_error * least_error
            }
            Aim::Within(tolerance) => {
                round > plain_rounds + 1 && floor > BEYOND_REACH * tolerance * tolerance
            }
        };
        if has_nothing_to_gain {
            break;
        }
        for (slot, &variable) in scratch.present.free.iter().enumerate() {
            scratch.present.variables[variable] += scratch.equations.step(slot);
        }
    }
}

impl Scratch {
    #[inline(always)]
    fn start<S: Simd>(&mut self, simd: S, window: &Window, points: &[Point]) {
        self.present.copy_state(window);
        self.present.free.clone_from(&window.free);
        self.present.arcs.clone_from(&window.arcs);
        self.tracks.fill(simd, points, Point::ZERO);
        self.arcs.clear();
        self.arcs
            .extend(window.arcs.iter().map(|arc| window.arc_state(arc)));
    }

    /// Projects the samples and builds the normal equations. The tracks start at the sample `origin`.
    #[inline(always)]
    fn measure<S: Simd>(
        &mut self,
        simd: S,
        samples: &Samples,
        origin: usize,
        weighing: Weighing,
    ) -> Sums {
        self.equations.clear(self.present.free.len());
        let mut total = Sums::default();
        let mut at_start = samples.at(self.present.anchors[0]);
        for (arc, state) in self.arcs.iter_mut().enumerate() {
            let (control, from, to) = (
                self.present.control(arc),
                self.present.anchors[arc],
                self.present.anchors[arc + 1],
            );
            let curve = Quadratic::of(simd, control);
            let (first, end) = (from as u32 as usize + 1, to.ceil() as u32 as usize);
            let end = end.max(first);
            let (first, end) = (first - origin, end - origin);
            if state.samples.0 == state.samples.1 {
                for block in (first..end).step_by(LANES) {
                    let guesses =
                        (simd.counting() + ((block + origin) as f64 - from)) * (1.0 / (to - from));
                    let feet = curve.project(self.tracks.points(simd, block), guesses);
                    let kept = simd.load(&self.tracks.t, block);
                    store(
                        simd.first(end - block).select(feet.t, kept),
                        &mut self.tracks.t,
                        block,
                    );
                }
            } else {
                // The samples that came from a neighbour start at the joint.
                (first..state.samples.0.min(end)).for_each(|index| self.tracks.t[index] = 0.0);
                (state.samples.1.max(first)..end).for_each(|index| self.tracks.t[index] = 1.0);
            }
            state.samples = (first, end);
            let mut sums = curve.walk(&mut self.tracks, first, end, weighing);

            let (offset, at_end) = (at_start - control[0], samples.at(to));
            state.end_errors = [offset.length(), at_end.distance(control[2])];
            state.joint_weight *= weighing.factor(state.end_errors[0]);
            // An inner anchor will slide, so only the joint's distance from the contour counts.
            let slides = if arc > 0 {
                1.0 - larger(weighing.damping, 0.02)
            } else {
                0.0
            };
            let share = smaller(slides / larger(offset.length_squared(), 1e-290), 1e290);
            let metric = [
                1.0 - share * offset.y * offset.y,
                share * offset.x * offset.y,
                1.0 - share * offset.x * offset.x,
            ];
            sums.add_at_start(offset, metric, state.joint_weight);
            at_start = at_end;

            let effects = &state.effects[..state.free];
            for (position, &(row, effect)) in effects.iter().enumerate() {
                self.equations.add_gradient(row, sums.gradient(effect));
                for &(column, other) in &effects[..=position] {
                    self.equations
                        .add_block(row, column, sums.normal(effect, other));
                }
            }
            total.squares += sums.squares;
            total.weight += sums.weight;
            total.largest = larger(
                larger(total.largest, sums.largest),
                larger(state.end_errors[0], state.end_errors[1]),
            );
        }
        total
    }

    /// Records a bound for each arc as it was last measured, and gives the largest.
    #[inline(always)]
    fn bound<S: Simd>(&mut self, simd: S) -> f64 {
        self.present.errors.clear();
        let (Tracks { t, error, .. }, mut largest) = (&mut self.tracks, 0.0);
        for (arc, state) in self.arcs.iter().enumerate() {
            // The arc's ends stand in for its neighbours' samples for a moment.
            let (before, after) = (state.samples.0 - 1, state.samples.1);
            let kept = [t[before], error[before], t[after], error[after]];
            [t[before], error[before], t[after], error[after]] =
                [0.0, state.end_errors[0], 1.0, state.end_errors[1]];
            let bound = Quadratic::of(simd, self.present.control(arc)).bound(
                &t[before..],
                &error[before..],
                after - before,
            );
            [t[before], error[before], t[after], error[after]] = kept;
            self.present.errors.push(bound);
            largest = larger(largest, bound);
        }
        largest
    }
}
