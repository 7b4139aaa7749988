//! Moves a Fourier series toward a contour, with its parameter free to slide along it.
//!
//! Each round finds every sample's foot on the curve, and takes a damped Gauss-Newton step on a power of the
//! distances. A high power stands for the largest distance. The curve is held as a ring of points at even
//! parameters, where the normal equations are diagonal but for a low-pass filter, so conjugate gradients solve
//! them with two transforms a step. The optimum is local.

use super::ring::{around, below, foot_of, in_order};
use crate::fit::Samples;
use crate::geometry::{Edge, Point, larger};
use crate::model::{Fourier, Transform};

/// Cubics through so many points follow the last harmonic to 1% of its size.
const POINTS_PER_HARMONIC: usize = 8;
const LEAST_POINTS: usize = 256;
/// The cost of moving the curve in any direction, beside 1 for moving it across the contour.
const FIRST_DAMPING: f64 = 0.03;
const LEAST_DAMPING: f64 = 1e-6;
/// Conjugate gradients take so many steps on the smallest ring, where they are cheap, and on any other.
const GRADIENT_STEPS: [usize; 2] = [24, 12];
/// A round that lowers the norm by less than this share is the last.
const LEAST_GAIN: f64 = 0.002;

/// A series, with the place on it that answers for each of the contour's samples.
#[derive(Clone)]
pub(super) struct Matched {
    pub curve: Fourier,
    /// Shares of a turn. They rise along the contour by about 1 in all, and may lie outside 0 to 1.
    feet: Vec<f64>,
    /// The norm that was last lowered.
    pub norm: f64,
}

/// The refits of series with one count of harmonics.
pub(super) struct Refit<'a> {
    samples: &'a Samples,
    harmonics: usize,
    transform: Transform,
}

/// The way from a place on the curve to the contour.
struct Pull {
    /// In steps of the ring.
    place: f64,
    offset: Point,
    /// The distance that other pulls count already.
    counted: f64,
}

/// A curve as a ring of points, and how it lies to the contour.
struct State {
    ring: Vec<Point>,
    /// One for each sample, and then those on parts of the curve that stray between two feet.
    pulls: Vec<Pull>,
    largest: f64,
}

impl<'a> Refit<'a> {
    pub fn new(samples: &'a Samples, harmonics: usize) -> Self {
        let size = (POINTS_PER_HARMONIC * harmonics).max(LEAST_POINTS);
        Self {
            samples,
            harmonics,
            transform: Transform::new(size.next_power_of_two()),
        }
    }

    /// The series of the contour when it passes each sample at the given time. The last time ends the lap.
    pub fn start(&self, times: &[f64]) -> Matched {
        let (size, count) = (self.transform.size(), self.samples.count);
        let at = |step: usize| {
            let time = times[count] * step as f64 / size as f64;
            let edge = times.partition_point(|&passed| passed <= time) - 1;
            let share = (time - times[edge]) / (times[edge + 1] - times[edge]);
            self.samples.at(edge as f64 + share)
        };
        let ring = (0..size).map(at).collect();
        Matched {
            curve: self.transform.series(ring, self.harmonics),
            feet: times[..count]
                .iter()
                .map(|time| time / times[count])
                .collect(),
            norm: f64::INFINITY,
        }
    }

    /// Lowers the sum of the distances to an even `power`, in at most so many rounds.
    pub fn improve(&self, start: &Matched, power: u32, rounds: usize) -> Matched {
        let size = self.transform.size() as f64;
        let feet: Vec<f64> = start.feet.iter().map(|share| share * size).collect();
        let ring = start.curve.sample_by_transform(size as usize);
        let period = ring.len() / self.harmonics;
        let feet = in_order(&ring, &self.samples.points, &feet, period);
        let mut state = self.state(ring, &feet);
        let (mut norm, mut damping) = (state.norm(power), FIRST_DAMPING);
        for _ in 0..rounds {
            crate::interrupt::check(state.pulls.len() + state.ring.len());
            let moved = self.state(self.stepped(&state, power, damping), &self.feet(&state));
            let moved_norm = moved.norm(power);
            if moved_norm < norm {
                let has_settled = moved_norm > (1.0 - LEAST_GAIN) * norm;
                (state, norm) = (moved, moved_norm);
                damping = larger(damping / 3.0, LEAST_DAMPING);
                if has_settled {
                    break;
                }
            } else {
                damping *= 8.0;
            }
        }
        Matched {
            feet: self.feet(&state).iter().map(|foot| foot / size).collect(),
            curve: self.transform.series(state.ring, self.harmonics),
            norm,
        }
    }

    fn feet(&self, state: &State) -> Vec<f64> {
        let pulls = &state.pulls[..self.samples.count];
        pulls.iter().map(|pull| pull.place).collect()
    }

    /// Each foot is sought near its old place, so that it keeps to its own side of a thin part.
    fn state(&self, ring: Vec<Point>, old_feet: &[f64]) -> State {
        let (points, count) = (&self.samples.points, self.samples.count);
        let mut pulls: Vec<Pull> = (0..count)
            .map(|index| foot_of(&ring, points[index], old_feet[index]))
            .map(|(place, offset)| Pull {
                place,
                offset,
                counted: 0.0,
            })
            .collect();
        let mut step = below(pulls[0].place) + 1;
        for index in 0..count {
            let next = &pulls[(index + 1) % count];
            let lap = if index + 1 == count { ring.len() } else { 0 };
            let end = next.place + lap as f64;
            let counted = larger(
                pulls[index].offset.length_squared(),
                next.offset.length_squared(),
            );
            while (step as f64) < end {
                let edge = Edge::between(points[index], points[index + 1]);
                let offset = edge.offset(around(&ring, step)) * -1.0;
                if offset.length_squared() > counted {
                    pulls.push(Pull {
                        place: step as f64,
                        offset,
                        counted: counted.sqrt(),
                    });
                }
                step += 1;
            }
        }
        let squares = pulls.iter().map(|pull| pull.offset.length_squared());
        State {
            largest: squares.fold(f64::MIN_POSITIVE, larger).sqrt(),
            ring,
            pulls,
        }
    }

    /// The ring after one step.
    fn stepped(&self, state: &State, power: u32, damping: f64) -> Vec<Point> {
        let size = state.ring.len();
        let (mut forces, mut stiffness) = (vec![Point::ZERO; size], vec![[0.0; 3]; size]);
        // Newton's factor is the power less 1, with which a lone peak falls slowly.
        let curvature = f64::from(power) / 2.0;
        for pull in &state.pulls {
            let square = pull.offset.length_squared();
            let weight = raised(square / (state.largest * state.largest), power / 2 - 1);
            let (Point { x, y }, step) = (pull.offset, below(pull.place));
            let (across, ahead) = (curvature / larger(square, 1e-290), pull.place - step as f64);
            for (step, weight) in [(step, weight * (1.0 - ahead)), (step + 1, weight * ahead)] {
                let index = step as usize & (size - 1);
                forces[index] += pull.offset * weight;
                let [xx, xy, yy] = &mut stiffness[index];
                *xx += x * x * across * weight;
                *xy += x * y * across * weight;
                *yy += y * y * across * weight;
            }
        }
        // The mean holds the parts of the curve on which nothing pulls.
        let mean = stiffness.iter().map(|[xx, _, yy]| xx + yy).sum::<f64>() / size as f64;
        for [xx, _, yy] in &mut stiffness {
            let drag = damping * (*xx + *yy + mean);
            (*xx, *yy) = (*xx + drag, *yy + drag);
        }
        self.moved(state.ring.clone(), forces, &stiffness)
    }

    /// Adds the motion, of these harmonics alone, at which the stiffness balances the forces.
    fn moved(
        &self,
        mut ring: Vec<Point>,
        mut forces: Vec<Point>,
        stiffness: &[[f64; 3]],
    ) -> Vec<Point> {
        let dot = |a: &[Point], b: &[Point]| a.iter().zip(b).map(|(a, &b)| a.dot(b)).sum::<f64>();
        self.transform.low_pass(&mut forces, self.harmonics);
        let (mut direction, mut response) = (forces.clone(), forces.clone());
        let mut left = dot(&forces, &forces);
        let enough = 1e-6 * left;
        for _ in 0..GRADIENT_STEPS[usize::from(ring.len() > LEAST_POINTS)] {
            for ((response, heading), [xx, xy, yy]) in
                response.iter_mut().zip(&direction).zip(stiffness)
            {
                *response = Point::new(
                    xx * heading.x + xy * heading.y,
                    xy * heading.x + yy * heading.y,
                );
            }
            self.transform.low_pass(&mut response, self.harmonics);
            let resistance = dot(&direction, &response);
            if left <= enough || resistance <= 0.0 {
                break;
            }
            let length = left / resistance;
            for index in 0..ring.len() {
                ring[index] += direction[index] * length;
                forces[index] += response[index] * -length;
            }
            let before = std::mem::replace(&mut left, dot(&forces, &forces));
            for (heading, &force) in direction.iter_mut().zip(&forces) {
                *heading = force + *heading * (left / before);
            }
        }
        ring
    }
}

impl State {
    fn norm(&self, power: u32) -> f64 {
        let scale = 1.0 / (self.largest * self.largest);
        let term = |square: f64| raised(square * scale, power / 2);
        let terms = self
            .pulls
            .iter()
            .map(|pull| term(pull.offset.length_squared()) - term(pull.counted * pull.counted));
        self.largest * libm::pow(terms.sum(), 1.0 / f64::from(power))
    }
}

/// `powi` may round differently from one platform to the next.
fn raised(base: f64, exponent: u32) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}
