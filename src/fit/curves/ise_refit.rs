//! Lowers a model's integral square error by moving its points, all together.
//!
//! Béziers, Chaikin arcs and fractal interpolants are linear in their points. So once each point of the
//! contour has its nearest place on the curve, a Gauss-Newton step is a sparse least-squares problem.
//! Sliding along the curve costs little in it, by a weight that rises where a step fails. The result
//! is a local minimum.
//!
//! The ISE looks from the contour to the curve alone, so a long spike that passes a few points would
//! lower it. Each place on the curve therefore pays for how far it strays beyond a slack.

use std::collections::HashMap;

use crate::fit::Shape;
use crate::geometry::{Index, Point};
use crate::model::{Segment, SegmentKind};

const EDGES_PER_CURVE: usize = 32;
const MOST_STEPS: usize = 80;
/// The weight of sliding, at first and at the least. Above 1, no step helps any more.
const SLIDING: [f64; 2] = [0.1, 0.003];
/// The share of that weight with which a point that shapes little is held in place.
const ANCHOR: f64 = 0.05;
/// A step that gains less than this share ends the search.
const LEAST_GAIN: f64 = 1e-5;
const MOST_SOLVER_STEPS: usize = 200;

/// What each of a segment's points adds to one place on it, in x and in y.
type PointWeights = Vec<Point>;

struct IseProblem<'a> {
    contour: &'a Shape,
    slack: f64,
    /// For each segment, the positions of its points among all, and evenly spaced places on it.
    segments: Vec<(Vec<usize>, Vec<PointWeights>)>,
    is_fixed: Vec<bool>,
}

/// One segment's part of the normal equations, with x and y of each point in turn.
struct SegmentEquations {
    matrix: Vec<f64>,
    gradient: Vec<f64>,
}

/// The same segments, with their points moved toward a local minimum of the ISE.
///
/// They must form one row, with no self-similar ones. Points that coincide stay together. The
/// Hausdorff distance may rise: straying beyond `slack` is penalised, and not forbidden.
pub(crate) fn lower_ise(
    contour: &Shape,
    slack: f64,
    mut segments: Vec<Segment>,
    moves_knots: bool,
) -> Vec<Segment> {
    let (chain, mut points) = IseProblem::of(contour, slack, &segments, moves_knots);
    let (mut ise, mut blocks) = chain.measure(&points, SLIDING[0]);
    let mut sliding = SLIDING[0];
    for _ in 0..MOST_STEPS {
        let step = chain.solve(&blocks, ANCHOR * sliding);
        let moved: Vec<Point> = points
            .iter()
            .zip(step.as_chunks().0)
            .map(|(&point, &step)| point + Point::from(step))
            .collect();
        let less_sliding = (sliding / 2.0).max(SLIDING[1]);
        let (new_ise, new_blocks) = chain.measure(&moved, less_sliding);
        if new_ise < ise {
            let gain = 1.0 - new_ise / ise;
            (points, ise, blocks, sliding) = (moved, new_ise, new_blocks, less_sliding);
            if gain < LEAST_GAIN {
                break;
            }
        } else if sliding < 1.0 {
            sliding *= 5.0;
            blocks = chain.measure(&points, sliding).1;
        } else {
            break;
        }
    }
    for (segment, (own, _)) in segments.iter_mut().zip(&chain.segments) {
        segment.points = own.iter().map(|&at| points[at]).collect();
    }
    segments
}

impl<'a> IseProblem<'a> {
    fn of(
        contour: &'a Shape,
        slack: f64,
        segments: &[Segment],
        moves_knots: bool,
    ) -> (Self, Vec<Point>) {
        let (mut points, mut positions) = (Vec::new(), HashMap::new());
        let mut position = |point: &Point| {
            *positions.entry(point.key()).or_insert_with(|| {
                points.push(*point);
                points.len() - 1
            })
        };
        let segments: Vec<(Vec<usize>, _)> = (segments.iter())
            .map(|segment| {
                (
                    segment.points.iter().map(&mut position).collect(),
                    places(segment),
                )
            })
            .collect();
        let mut is_fixed = vec![false; points.len()];
        for (own, _) in segments.iter().filter(|_| !moves_knots) {
            (is_fixed[own[0]], is_fixed[own[own.len() - 1]]) = (true, true);
        }
        (
            Self {
                contour,
                slack,
                segments,
                is_fixed,
            },
            points,
        )
    }

    /// The ISE with the cost of straying, and the equations of a step that lowers their sum.
    fn measure(&self, points: &[Point], sliding: f64) -> (f64, Vec<SegmentEquations>) {
        let contour = self.contour.points();
        crate::interrupt::check(16 * contour.len());
        let (mut line, mut edges) = (Vec::new(), Vec::new());
        for (segment, (own, places)) in self.segments.iter().enumerate() {
            let place = |weights: &PointWeights| {
                own.iter()
                    .zip(weights)
                    .fold(Point::ZERO, |sum, (&at, &weight)| {
                        sum + points[at].scaled(weight)
                    })
            };
            line.extend(places[usize::from(segment > 0)..].iter().map(place));
            edges.extend((0..places.len() - 1).map(|edge| (segment, edge)));
        }
        let block = |size: usize| SegmentEquations {
            matrix: vec![0.0; size * size],
            gradient: vec![0.0; size],
        };
        let mut blocks: Vec<SegmentEquations> = self
            .segments
            .iter()
            .map(|(own, _)| block(2 * own.len()))
            .collect();
        let (index, mut hint, mut ise) = (Index::of_open(&line), 0, 0.0);
        for &point in contour {
            hint = index.nearest(point, hint, 0.0).edge.min(edges.len() - 1);
            let (start, along) = (line[hint], line[hint + 1] - line[hint]);
            let share = (along.dot(point - start) / along.length_squared().max(f64::MIN_POSITIVE))
                .clamp(0.0, 1.0);
            let miss = start + along * share - point;
            // Beyond an end of the edge, the distance is to that end.
            let is_beside = 0.0 < share && share < 1.0 || miss == Point::ZERO;
            let normal = if is_beside {
                along.unit().perpendicular()
            } else {
                miss.unit()
            };
            let (segment, edge) = edges[hint];
            let places = &self.segments[segment].1;
            let row = |direction: Point| -> Vec<f64> {
                let weights = places[edge].iter().zip(&places[edge + 1]);
                weights
                    .flat_map(|(a, &b)| <[f64; 2]>::from(a.lerp(b, share).scaled(direction)))
                    .collect()
            };
            blocks[segment].add(&row(normal), normal.dot(miss));
            blocks[segment].add(&row(normal.perpendicular() * sliding.sqrt()), 0.0);
            ise += miss.length_squared();
        }
        let straying = self.add_straying(&line, &edges, &mut blocks);
        (ise + straying, blocks)
    }

    /// `edges` has the segment and the place at which each point of `line` lies. Returns the cost.
    fn add_straying(
        &self,
        line: &[Point],
        edges: &[(usize, usize)],
        blocks: &mut [SegmentEquations],
    ) -> f64 {
        let (index, mut hint, mut cost) = (self.contour.index(), 0, 0.0);
        for (&place, &(segment, position)) in line.iter().zip(edges) {
            let near = index.nearest(place, hint, 0.0);
            hint = near.edge;
            if near.distance > self.slack {
                let edge = &index.edges()[near.edge];
                let share = edge.along.dot(place - edge.start)
                    / edge.along.length_squared().max(f64::MIN_POSITIVE);
                let away = (place - edge.start - edge.along * share.clamp(0.0, 1.0)).unit();
                let weights = self.segments[segment].1[position].iter();
                let row: Vec<f64> = weights
                    .flat_map(|weight| <[f64; 2]>::from(weight.scaled(away)))
                    .collect();
                let excess = near.distance - self.slack;
                blocks[segment].add(&row, excess);
                cost += excess * excess;
            }
        }
        cost
    }

    /// The step of each point's x and y, by conjugate gradients.
    fn solve(&self, blocks: &[SegmentEquations], anchor: f64) -> Vec<f64> {
        let size = 2 * self.is_fixed.len();
        // Adds up a value that each block has for each of its rows.
        let gather = |value: &dyn Fn(&SegmentEquations, &[usize], usize) -> f64| {
            let mut sums = vec![0.0; size];
            for (block, (own, _)) in blocks.iter().zip(&self.segments) {
                for row in (0..2 * own.len()).filter(|row| !self.is_fixed[own[row / 2]]) {
                    sums[2 * own[row / 2] + row % 2] += value(block, own, row);
                }
            }
            sums
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut residual = gather(&|block, _, row| -block.gradient[row]);
        let (mut step, mut direction, first) =
            (vec![0.0; size], residual.clone(), dot(&residual, &residual));
        let mut left = first;
        for _ in 0..MOST_SOLVER_STEPS {
            if left <= 1e-10 * first {
                break;
            }
            let mut image = gather(&|block, own, row| {
                let entries = block.matrix[2 * own.len() * row..][..2 * own.len()]
                    .iter()
                    .enumerate();
                entries
                    .map(|(column, entry)| entry * direction[2 * own[column / 2] + column % 2])
                    .sum()
            });
            image
                .iter_mut()
                .zip(&direction)
                .for_each(|(image, own)| *image += anchor * own);
            let length = left / dot(&direction, &image);
            for at in 0..size {
                step[at] += length * direction[at];
                residual[at] -= length * image[at];
            }
            let before = std::mem::replace(&mut left, dot(&residual, &residual));
            direction
                .iter_mut()
                .zip(&residual)
                .for_each(|(own, residual)| *own = residual + left / before * *own);
        }
        step
    }
}

impl SegmentEquations {
    fn add(&mut self, row: &[f64], miss: f64) {
        for ((entries, gradient), &own) in self
            .matrix
            .chunks_mut(row.len())
            .zip(&mut self.gradient)
            .zip(row)
        {
            *gradient += own * miss;
            entries
                .iter_mut()
                .zip(row)
                .for_each(|(entry, other)| *entry += own * other);
        }
    }
}

/// Evenly spaced places along a segment, with both its ends.
fn places(segment: &Segment) -> Vec<PointWeights> {
    let count = segment.points.len();
    let only = |at: usize| -> PointWeights {
        (0..count)
            .map(|other| Point::new(1.0, 1.0) * f64::from(other == at))
            .collect()
    };
    let mix = |a: &PointWeights, b: &PointWeights, share: f64| -> PointWeights {
        a.iter().zip(b).map(|(a, &b)| a.lerp(b, share)).collect()
    };
    let mut control: Vec<PointWeights> = (0..count).map(only).collect();
    match &segment.kind {
        SegmentKind::Conic { .. } => unreachable!("no search that minimises the ISE finds conics"),
        SegmentKind::Fractal { maps, .. } => {
            // Each map puts a copy of the offsets from the chord onto its own stretch.
            let mut places = vec![(0.0, only(0)), (1.0, only(count - 1))];
            while places.len() < EDGES_PER_CURVE {
                let mut finer = vec![places[0].clone()];
                for (index, map) in maps.iter().enumerate() {
                    let from = finer[finer.len() - 1].0;
                    for (t, weights) in &places[1..] {
                        let chord = mix(&control[0], &control[count - 1], *t);
                        let own = mix(&control[index], &control[index + 1], *t);
                        let moved = (0..count)
                            .map(|at| own[at] + (weights[at] - chord[at]).scaled(map.scale));
                        finer.push((from + (map.until - from) * t, moved.collect()));
                    }
                }
                places = finer;
            }
            return places.into_iter().map(|place| place.1).collect();
        }
        SegmentKind::Chaikin | SegmentKind::ChaikinLine => {
            (control[0], control[2]) = (
                mix(&control[0], &control[1], 0.5),
                mix(&control[1], &control[2], 0.5),
            );
            if segment.kind == SegmentKind::ChaikinLine {
                control.remove(1);
            }
        }
        SegmentKind::Bezier | SegmentKind::SelfSimilar { .. } => {}
    }
    let edges = if control.len() == 2 {
        1
    } else {
        EDGES_PER_CURVE
    };
    // De Casteljau's algorithm.
    let place = |edge: usize| {
        let mut level = control.clone();
        while level.len() > 1 {
            level = level
                .windows(2)
                .map(|pair| mix(&pair[0], &pair[1], edge as f64 / edges as f64))
                .collect();
        }
        level.remove(0)
    };
    (0..=edges).map(place).collect()
}
