//! The fewest harmonics of a Fourier series that meet a tolerance.
//!
//! The error does not fall with every harmonic, so each count is tried in turn. Most are ruled out
//! by a witness: a place where an earlier count was at its worst, which is followed at little cost.
//! A witness gives a true lower bound, so no count that meets the tolerance is passed over.

use std::f64::consts::TAU;

use crate::fit::Shape;
use crate::geometry::{Edge, Figure, Index, Point};
use crate::metric::worst_point;
use crate::model::{Fourier, Harmonic, Model, turn};

const POINTS_PER_HARMONIC: usize = 8;
/// Near a witness, each edge is followed in so many parts.
const PARTS: usize = 16;
const MOST_WITNESSES: usize = 12;
/// A witness that needs more edges than this costs more than it spares.
const MOST_EDGES: usize = 256;

/// A point of the curve, kept up to date as harmonics are added.
struct Followed {
    position: Point,
    step: Point,
    phase: Point,
}

enum Witness {
    OnCurve(Followed),
    OnContour {
        point: Point,
        /// The parts of the curve that lay near it, in runs of `PARTS + 1` points.
        near: Vec<Followed>,
        /// The share of the curve between two of those points.
        spacing: f64,
        /// The rest of the curve is at least this far from it.
        rest: f64,
    },
}

impl Followed {
    fn at(curve: &Fourier, share: f64) -> Self {
        let mut followed = Self {
            position: curve.centre,
            step: turn(share),
            phase: Point::new(1.0, 0.0),
        };
        curve
            .harmonics
            .iter()
            .for_each(|harmonic| followed.add(harmonic));
        followed
    }

    fn add(&mut self, harmonic: &Harmonic) {
        self.phase = self.phase * self.step.x + self.phase.perpendicular() * self.step.y;
        self.position += harmonic.cosine * self.phase.x + harmonic.sine * self.phase.y;
    }
}

impl Witness {
    /// The worst place of a curve, and a lower bound on its distance. `bend` bounds the curve's
    /// second derivative.
    fn find(contour: &Index, curve: &Fourier, bend: f64) -> (Option<Self>, f64) {
        let count = (POINTS_PER_HARMONIC * curve.harmonics.len())
            .max(256)
            .next_power_of_two();
        let sampled = Index::new(&Figure::polyline(curve.sample_by_transform(count), true));
        let (worst, sag) = (
            worst_point(contour, &sampled, f64::INFINITY),
            bend / (8 * count * count) as f64,
        );
        let at =
            |edge: usize, share: f64| Followed::at(curve, (edge as f64 + share) / count as f64);
        let witness = if worst.on_first {
            let edges = sampled.edges_near(worst.point, 1.5 * worst.distance + sag);
            let run =
                |&edge: &usize| (0..=PARTS).map(move |part| at(edge, part as f64 / PARTS as f64));
            (edges.len() <= MOST_EDGES).then(|| Self::OnContour {
                point: worst.point,
                near: edges.iter().flat_map(run).collect(),
                spacing: 1.0 / (count * PARTS) as f64,
                rest: 1.5 * worst.distance,
            })
        } else {
            let edge = sampled.edges()[worst.edge];
            Some(Self::OnCurve(at(
                worst.edge,
                edge.start.distance(worst.point) / edge.along.length().max(f64::MIN_POSITIVE),
            )))
        };
        (witness, worst.distance - sag)
    }

    fn add(&mut self, harmonic: &Harmonic) {
        match self {
            Self::OnCurve(followed) => followed.add(harmonic),
            Self::OnContour { near, rest, .. } => {
                near.iter_mut().for_each(|followed| followed.add(harmonic));
                *rest -= harmonic.amplitude();
            }
        }
    }

    fn rules_out(&self, contour: &Index, bend: f64, tolerance: f64) -> bool {
        match self {
            Self::OnCurve(followed) => {
                contour.nearest(followed.position, 0, 0.0).distance > tolerance
            }
            Self::OnContour {
                point,
                near,
                spacing,
                rest,
            } => {
                let reach = tolerance + bend * spacing * spacing / 8.0;
                let is_far = |pair: &[Followed]| {
                    Edge::between(pair[0].position, pair[1].position).distance_squared(*point)
                        > reach * reach
                };
                *rest > tolerance && near.chunks(PARTS + 1).all(|run| run.windows(2).all(is_far))
            }
        }
    }
}

/// All the harmonics, if no count meets the tolerance.
pub(crate) fn fewest_harmonics(
    shape: &Shape,
    centre: Point,
    harmonics: &mut dyn Iterator<Item = Harmonic>,
    tolerance: f64,
) -> Model {
    let (contour, mut curve) = (
        shape.index(),
        Fourier {
            centre,
            harmonics: Vec::new(),
        },
    );
    let (mut witnesses, mut bend): (Vec<Witness>, f64) = (Vec::new(), 0.0);
    for (order, harmonic) in (1..).zip(harmonics) {
        curve.harmonics.push(harmonic);
        bend += TAU * TAU * f64::from(order * order) * harmonic.amplitude();
        witnesses
            .iter_mut()
            .for_each(|witness| witness.add(&harmonic));
        if witnesses
            .iter()
            .any(|witness| witness.rules_out(contour, bend, tolerance))
        {
            continue;
        }
        let (witness, least) = Witness::find(contour, &curve, bend);
        if least <= tolerance
            && !witness
                .as_ref()
                .is_some_and(|witness| witness.rules_out(contour, bend, tolerance))
        {
            let model = Model::of_fourier(curve.clone());
            if model.may_be_within(contour, tolerance)
                && model.limit_distance(contour, Some(tolerance)) <= tolerance
            {
                return model;
            }
        }
        witnesses.splice(..0, witness);
        witnesses.truncate(MOST_WITNESSES);
    }
    Model::of_fourier(curve)
}
