//! Moves fractal segments, and their pattern, to where they lie nearest to the contour.
//!
//! Each round pairs points of the attractor with their nearest on the contour, and takes a Gauss-Newton step on the
//! distances across the contour's edges. The derivatives are finite differences. It is a local search, which needs a
//! start within a few percent of a segment's size.

use nalgebra::{DMatrix, DVector};

use super::outline::{Match, SampledOutline, draw};
use crate::geometry::{Edge, Index, Point, Wanted};
use crate::model::{Segment, SegmentKind};

/// The weight of an offset along an edge. A rough contour's edges say little of its course.
const DAMPING: f64 = 0.05;
/// No map shrinks by less, so that the attractor can be drawn and measured.
const LARGEST_RATIO: f64 = 0.9;
/// A step that moves no point by more than this share of a sample ends the rounds.
const SETTLED: f64 = 0.02;

/// What becomes of the generator, or of dx and dy.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Freedom {
    Fixed,
    /// Each segment moves its own.
    Own,
    /// All have the same, and it moves.
    Shared,
}

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Of each segment.
    pub points: usize,
    pub rounds: usize,
    /// The contour's samples are paired with the curve too, and far pairs count more.
    pub is_final: bool,
}

/// The numbers of a segment that can move: its points, and then its pattern.
fn nudge(segment: &mut Segment, number: usize, by: f64) {
    let step = if number.is_multiple_of(2) {
        Point::new(by, 0.0)
    } else {
        Point::new(0.0, by)
    };
    match (
        (number / 2).checked_sub(segment.points.len()),
        &mut segment.kind,
    ) {
        (None, _) => segment.points[number / 2] += step,
        (Some(inner), SegmentKind::SelfSimilar { generator, .. }) => generator.inner[inner] += step,
        (Some(_), SegmentKind::Fractal { maps, .. }) => {
            maps.iter_mut().for_each(|map| map.scale += step)
        }
        _ => {}
    }
}

fn pattern_size(segment: &Segment) -> usize {
    2 * segment
        .as_copy()
        .map_or(1, |(generator, _)| generator.inner.len())
}

pub(super) fn contracts(segment: &Segment) -> bool {
    let is_small = |scale: Point| scale.x.abs() < LARGEST_RATIO && scale.y.abs() < LARGEST_RATIO;
    segment.check().is_ok()
        && segment.fractal_maps().iter().all(|map| is_small(map.scale))
        && segment
            .as_copy()
            .is_none_or(|(generator, _)| generator.largest_ratio() < LARGEST_RATIO)
}

/// For each segment, the unknown that each of its numbers is, and how many unknowns there are. Ends that are equal stay so.
fn unknowns(matches: &[Match], pattern: Freedom) -> (Vec<Vec<usize>>, usize) {
    let shared = if pattern == Freedom::Shared {
        pattern_size(&matches[0].segment)
    } else {
        0
    };
    let (mut all, mut count, mut places) = (Vec::new(), shared, Vec::<(Point, usize)>::new());
    for Match { segment, .. } in matches {
        let mut own = Vec::new();
        for &point in &segment.points {
            let first = places
                .iter()
                .find(|place| place.0 == point)
                .map_or(count, |place| place.1);
            if first == count {
                places.push((point, first));
                count += 2;
            }
            own.extend([first, first + 1]);
        }
        let own_size = if pattern == Freedom::Own {
            pattern_size(segment)
        } else {
            0
        };
        own.extend((0..shared).chain(count..count + own_size));
        count += own_size;
        all.push(own);
    }
    (all, count)
}

/// A place on the curve, as a fractional index of its points, and the way from there to the contour.
struct Correspondence {
    place: f64,
    offset: Point,
    across: Point,
}

impl SampledOutline<'_> {
    fn pairs(&self, found: &Match, points: &[Point], is_final: bool) -> Vec<Correspondence> {
        let (curve, mut pairs) = (Index::of_open(points), Vec::new());
        let across = |edge: &Edge| edge.along.unit().perpendicular();
        for (index, near) in self
            .index
            .nearest_edges(&curve, Wanted::Every)
            .iter()
            .enumerate()
        {
            let edge = &self.index.edges()[near.edge];
            pairs.push(Correspondence {
                place: index as f64,
                offset: edge.offset(points[index]) * -1.0,
                across: across(edge),
            });
        }
        if is_final && found.length > 2 {
            let own = self.points_of(found)[1..found.length]
                .iter()
                .step_by(found.length.div_ceil(points.len()));
            let own: Vec<Point> = own.copied().collect();
            for (&point, near) in own
                .iter()
                .zip(curve.nearest_edges(&Index::of_open(&own), Wanted::Every))
            {
                let edge = &curve.edges()[near.edge];
                let offset = edge.offset(point);
                let share = (point - offset).distance(edge.start)
                    / edge.along.length().max(f64::MIN_POSITIVE);
                pairs.push(Correspondence {
                    place: (near.edge as f64 + share.min(1.0)).min(points.len() as f64 - 1.0),
                    offset,
                    across: across(edge),
                });
            }
        }
        pairs
    }

    /// Adds one segment's share of the normal equations.
    fn add_equations(
        &self,
        found: &Match,
        unknowns: &[usize],
        effort: Effort,
        normal: &mut DMatrix<f64>,
        gradient: &mut DVector<f64>,
    ) {
        let count = effort.points.min(2 * found.length).max(16);
        let points = draw(&found.segment, &found.segment, count);
        let derivative = |number: usize| {
            let by = if number < 2 * found.segment.points.len() {
                1e-4 * self.samples.step
            } else {
                1e-7
            };
            let mut nudged = found.segment.clone();
            nudge(&mut nudged, number, by);
            let moved = draw(&nudged, &found.segment, count);
            moved
                .iter()
                .zip(&points)
                .map(|(&moved, &point)| (moved - point) * (1.0 / by))
                .collect::<Vec<Point>>()
        };
        let derivatives: Vec<Vec<Point>> = (0..unknowns.len()).map(derivative).collect();
        let (size, pairs) = (unknowns.len(), self.pairs(found, &points, effort.is_final));
        let largest = pairs
            .iter()
            .map(|pair| pair.offset.length_squared())
            .fold(f64::MIN_POSITIVE, f64::max);
        let (mut own, mut moves) = (vec![0.0; size * size], vec![Point::ZERO; size]);
        for Correspondence {
            place,
            offset,
            across,
        } in pairs
        {
            let (before, after) = (place as usize, (place as usize + 1).min(points.len() - 1));
            for (own, derivative) in moves.iter_mut().zip(&derivatives) {
                *own = derivative[before].lerp(derivative[after], place - before as f64);
            }
            let weight = if effort.is_final {
                0.2 + offset.length_squared() / largest
            } else {
                1.0
            };
            for (row, &first) in moves.iter().enumerate() {
                let pull = (across * first.dot(across) + first * DAMPING) * weight;
                gradient[unknowns[row]] += pull.dot(offset);
                for (entry, &second) in own[row * size..][..=row].iter_mut().zip(&moves) {
                    *entry += pull.dot(second);
                }
            }
        }
        for row in 0..size {
            for column in 0..size {
                normal[(unknowns[row], unknowns[column])] +=
                    own[row.max(column) * size + row.min(column)];
            }
        }
    }

    /// Refines the matches together, and measures them.
    pub fn adjust(&self, matches: &mut [Match], pattern: Freedom, effort: Effort) {
        let (unknowns, count) = unknowns(matches, pattern);
        for _ in 0..effort.rounds {
            let (mut normal, mut gradient) = (DMatrix::zeros(count, count), DVector::zeros(count));
            for (found, unknowns) in matches.iter().zip(&unknowns) {
                self.add_equations(found, unknowns, effort, &mut normal, &mut gradient);
            }
            // The dx of a segment that does not stray in x has no effect, and must stay as it is.
            let ridge = effort.points as f64 * self.samples.step * self.samples.step;
            for (found, unknowns) in matches.iter().zip(&unknowns) {
                for (number, &unknown) in unknowns.iter().enumerate() {
                    normal[(unknown, unknown)] += if number < 2 * found.segment.points.len() {
                        1e-3
                    } else {
                        ridge
                    };
                }
            }
            let Some(step) = normal.cholesky().map(|factor| factor.solve(&gradient)) else {
                break;
            };
            let mut moved: Vec<Segment> =
                matches.iter().map(|found| found.segment.clone()).collect();
            for (segment, unknowns) in moved.iter_mut().zip(&unknowns) {
                unknowns
                    .iter()
                    .enumerate()
                    .for_each(|(number, &unknown)| nudge(segment, number, step[unknown]));
            }
            if !moved.iter().all(contracts) {
                break;
            }
            let mut farthest: f64 = 0.0;
            for (found, segment) in matches.iter_mut().zip(moved) {
                let [before, after] = [&found.segment, &segment].map(|own| draw(own, &segment, 16));
                farthest = before
                    .iter()
                    .zip(after)
                    .fold(farthest, |farthest, (a, b)| farthest.max(a.distance(b)));
                found.segment = segment;
                if effort.is_final {
                    self.relay(found);
                }
            }
            if farthest < SETTLED * self.samples.step {
                break;
            }
        }
        matches.iter_mut().for_each(|found| self.measure(found));
    }

    /// The same for one match: first on few points, and then on more unless it is still farther off than `hopeless`.
    pub fn adjusted(&self, found: Match, pattern: Freedom, points: usize, hopeless: f64) -> Match {
        let mut one = [found];
        self.adjust(
            &mut one,
            pattern,
            Effort {
                points,
                rounds: 16,
                is_final: false,
            },
        );
        if one[0].error < hopeless {
            self.adjust(
                &mut one,
                pattern,
                Effort {
                    points: 4 * points,
                    rounds: 8,
                    is_final: true,
                },
            );
        }
        let [found] = one;
        found
    }
}
