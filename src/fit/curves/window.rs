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
use crate::geometry::{Edge, Point, larger};
use crate::model::bernstein;

const LANES: usize = 8;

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

/// One round's normal equations.
struct Equations {
    normal: DMatrix<f64>,
    gradient: DVector<f64>,
    squares: f64,
    weight: f64,
}

/// The same for one quadratic, over its own control points.
#[derive(Default)]
struct OwnEquations {
    normal: [[[f64; 3]; 3]; 3],
    gradient: [Point; 3],
    squares: f64,
    weight: f64,
}

impl OwnEquations {
    #[inline(always)]
    fn add(&mut self, t: f64, offset: Point, metric: [f64; 3], weight: f64) {
        let (basis, pull) = (bernstein::<3>(t), weigh(metric, offset) * weight);
        self.squares += pull.dot(offset);
        self.weight += weight;
        for i in 0..3 {
            self.gradient[i] += pull * basis[i];
            for j in 0..=i {
                (0..3).for_each(|entry| {
                    self.normal[i][j][entry] += weight * basis[i] * basis[j] * metric[entry]
                });
            }
        }
    }
}

/// What is kept between rounds for each sample, and for each joint.
struct Tracks {
    first: usize,
    /// The quadratic's index plus the parameter in it; negative until the sample has had one.
    parameters: Vec<f64>,
    weights: Vec<f64>,
    joint_weights: Vec<f64>,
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
fn walk_stretch(
    stretch: &Assignment,
    points: &[Point],
    inner: Range<usize>,
    tracks: &mut Tracks,
    walk: &mut Walk,
) {
    for first in inner.clone().step_by(LANES) {
        let count = LANES.min(inner.end - first);
        let (mut x, mut y, mut t) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..count {
            let (index, point) = (first + lane, points[first + lane]);
            (x[lane], y[lane]) = (point.x, point.y);
            t[lane] = match tracks.parameters[index - tracks.first] {
                ..0.0 => {
                    project(
                        &stretch.control,
                        point,
                        (index as f64 - stretch.from) / (stretch.to - stretch.from),
                    )
                    .0
                }
                known => (known - stretch.quadratic).clamp(0.0, 1.0),
            };
        }
        let (mut errors, mut metrics) = ([0.0; LANES], [[0.0; LANES]; 3]);
        for lane in 0..LANES {
            let (foot, offset, tangent) =
                project(&stretch.control, Point::new(x[lane], y[lane]), t[lane]);
            (t[lane], x[lane], y[lane], errors[lane]) = (foot, offset.x, offset.y, offset.length());
            [metrics[0][lane], metrics[1][lane], metrics[2][lane]] =
                metric(foot, tangent, stretch.damping);
        }
        for lane in 0..count {
            let (track, (previous_t, previous_error)) =
                (first + lane - tracks.first, walk.previous);
            tracks.parameters[track] = stretch.quadratic + t[lane];
            tracks.weights[track] *= reweighing(errors[lane], stretch.per_error);
            walk.bound = larger(
                walk.bound,
                edge_bound(
                    [previous_error, errors[lane]],
                    stretch.bend,
                    t[lane] - previous_t,
                ),
            );
            walk.previous = (t[lane], errors[lane]);
            walk.own.add(
                t[lane],
                Point::new(x[lane], y[lane]),
                [metrics[0][lane], metrics[1][lane], metrics[2][lane]],
                tracks.weights[track],
            );
        }
    }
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
        let count = self.anchors[self.quadratics.len()] as usize + 1 - first;
        let mut tracks = Tracks {
            first,
            parameters: vec![-1.0; count],
            weights: vec![1.0; count],
            joint_weights: vec![1.0; self.quadratics.len()],
        };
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
                per_error,
                if round == 0 { 0.1 } else { DAMPING },
            );
            if best.as_ref().is_none_or(|best| self.error() < best.error()) {
                best = Some(self.clone());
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
        for quadratic in 0..self.quadratics.len() {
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
            own.add(
                0.0,
                offset,
                metric(slides, offset.perpendicular(), larger(damping, 0.02)),
                tracks.joint_weights[quadratic],
            );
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
            walk_stretch(&stretch, &samples.points, inner, tracks, &mut walk);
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
            self.scatter(quadratic, &own, &mut equations);
        }
        equations
    }

    fn scatter(&self, quadratic: usize, own: &OwnEquations, equations: &mut Equations) {
        equations.squares += own.squares;
        equations.weight += own.weight;
        let slots = self.quadratics[quadratic]
            .map(|pair| pair.map(|variable| self.free.iter().position(|&free| free == variable)));
        let each = || {
            (0..3).flat_map(|control| {
                slots[control]
                    .into_iter()
                    .flatten()
                    .map(move |slot| (control, 2 * slot))
            })
        };
        for (i, row) in each() {
            equations.gradient[row] += own.gradient[i].x / 2.0;
            equations.gradient[row + 1] += own.gradient[i].y / 2.0;
            for (j, column) in each() {
                let [xx, xy, yy] = own.normal[i.max(j)][i.min(j)].map(|entry| entry / 4.0);
                equations.normal[(row, column)] += xx;
                equations.normal[(row + 1, column)] += xy;
                equations.normal[(row, column + 1)] += xy;
                equations.normal[(row + 1, column + 1)] += yy;
            }
        }
    }
}
