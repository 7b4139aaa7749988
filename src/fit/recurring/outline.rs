//! A contour as these searches see it, and a fractal segment that is laid along it.

use crate::fit::shared::SharedWork;
use crate::fit::{Samples, Shape};
use crate::geometry::{Index, Point, Wanted};
use crate::model::{Flip, Generator, Segment};

/// A segment is measured at about this many points at most.
const MOST_POINTS: usize = 4096;

pub(super) struct SampledOutline<'a> {
    pub samples: &'a Samples,
    /// Edge `i` starts at sample `i`.
    pub index: std::sync::Arc<Index>,
}

/// A segment, and the samples that it follows.
#[derive(Clone, Debug)]
pub(super) struct Match {
    /// Within the first lap.
    pub from: usize,
    pub length: usize,
    pub segment: Segment,
    /// An estimate of the Hausdorff distance between the two.
    pub error: f64,
}

#[derive(PartialEq)]
struct IndexOfSamples;

impl SharedWork for IndexOfSamples {
    type Outcome = Index;
}

impl<'a> SampledOutline<'a> {
    pub fn of(shape: &'a Shape) -> Self {
        let samples = shape.samples();
        Self {
            samples,
            index: shape.shared.get(IndexOfSamples, || {
                Index::of_open(&samples.points[..=samples.count])
            }),
        }
    }

    pub fn perimeter(&self) -> f64 {
        self.samples.lengths[self.samples.count]
    }

    /// The last sample within an arc length, which may run into a second lap.
    pub fn sample_at(&self, length: f64) -> usize {
        self.samples
            .lengths
            .partition_point(|&own| own <= length)
            .saturating_sub(1)
    }

    pub fn point_at(&self, length: f64) -> Point {
        let (points, lengths) = (&self.samples.points, &self.samples.lengths);
        let sample = self.sample_at(length).min(points.len() - 2);
        let share = (length - lengths[sample])
            / (lengths[sample + 1] - lengths[sample]).max(f64::MIN_POSITIVE);
        points[sample].lerp(points[sample + 1], share.clamp(0.0, 1.0))
    }

    /// The segment with a guess at its samples, which may lie before the first lap or after it.
    pub fn lay(&self, segment: Segment, from: isize, to: isize) -> Match {
        let (count, reach) = (self.samples.count as isize, (to - from) / 6 + 4);
        let nearest = |point: Point, guess: isize| {
            let range = match self.samples.closed {
                true => guess - reach..=guess + reach,
                false => (guess - reach).clamp(0, count)..=(guess + reach).clamp(0, count),
            };
            let at = |index: isize| {
                if self.samples.closed {
                    index.rem_euclid(count)
                } else {
                    index
                }
            };
            range
                .min_by_key(|&index| {
                    (self.samples.points[at(index) as usize] - point)
                        .length_squared()
                        .to_bits()
                })
                .unwrap_or(guess)
        };
        let [start, end] = segment.ends();
        let (from, to) = (nearest(start, from), nearest(end, to));
        let first = if self.samples.closed {
            from.rem_euclid(count)
        } else {
            from.min(count - 1)
        };
        Match {
            from: first as usize,
            length: (to - from).clamp(1, count) as usize,
            segment,
            error: f64::INFINITY,
        }
    }

    /// Finds the match's samples again after its ends have moved.
    pub fn relay(&self, found: &mut Match) {
        *found = self.lay(
            found.segment.clone(),
            found.from as isize,
            (found.from + found.length) as isize,
        );
    }

    pub fn points_of(&self, found: &Match) -> &'a [Point] {
        self.samples
            .piece(found.from, found.from + found.length)
            .points
    }

    /// The distance of each of the segment's points from the contour.
    pub fn distances(&self, points: &[Point]) -> impl Iterator<Item = f64> + use<> {
        self.index
            .nearest_edges(&Index::of_open(points), Wanted::Every)
            .into_iter()
            .map(|near| near.distance)
    }

    pub fn measure(&self, found: &mut Match) {
        self.relay(found);
        let curve = Index::of_open(&draw(
            &found.segment,
            &found.segment,
            (2 * found.length).min(MOST_POINTS),
        ));
        let own = self.points_of(found);
        // The outer samples may belong to a neighbour.
        let inner = Index::of_open(if own.len() > 2 {
            &own[1..own.len() - 1]
        } else {
            own
        });
        let largest = Wanted::Largest {
            floor: 0.0,
            cutoff: f64::INFINITY,
        };
        let distances = [
            self.index.nearest_edges(&curve, largest),
            curve.nearest_edges(&inner, largest),
        ];
        found.error = distances
            .iter()
            .flatten()
            .map(|near| near.distance)
            .fold(0.0, f64::max);
    }
}

impl Match {
    /// How many samples the two have in common.
    pub fn overlap(&self, other: &Self, samples: &Samples) -> usize {
        let shifted = |by: usize, other_by: usize| {
            let end = (self.from + self.length + by).min(other.from + other.length + other_by);
            end.saturating_sub((self.from + by).max(other.from + other_by))
        };
        let lap = samples.count;
        shifted(0, 0)
            + if samples.closed {
                shifted(lap, 0) + shifted(0, lap)
            } else {
                0
            }
    }
}

/// About so many points of a segment's attractor, in order. `like` decides which, so that a segment which differs
/// from it a little has the same ones.
pub(super) fn draw(segment: &Segment, like: &Segment, count: usize) -> Vec<Point> {
    crate::interrupt::check(count);
    let (mut points, [start, end]) = (Vec::with_capacity(2 * count), segment.ends());
    match segment.as_copy().zip(like.as_copy()) {
        Some(((generator, flip), (like, _))) => {
            let total: f64 = like.ratios().sum();
            let shares: Vec<f64> = like
                .ratios()
                .map(|ratio| (ratio / total).min(0.8))
                .collect();
            draw_copy(
                generator,
                (flip, [start, end]),
                &shares,
                count as f64,
                &mut points,
            );
        }
        None => {
            let scale = segment.fractal_maps()[0].scale;
            draw_interpolant(
                [start, end],
                segment.fractal_offset(0),
                scale,
                count,
                &mut points,
            );
        }
    }
    points.push(end);
    points
}

fn draw_copy(
    generator: &Generator,
    (flip, ends): (Flip, [Point; 2]),
    shares: &[f64],
    count: f64,
    points: &mut Vec<Point>,
) {
    if count < 2.0 {
        return points.push(ends[0]);
    }
    for (step, part) in generator.parts(flip, ends).enumerate() {
        let share = shares[if flip.reversed {
            shares.len() - 1 - step
        } else {
            step
        }];
        draw_copy(generator, part, shares, count * share, points);
    }
}

fn draw_interpolant(
    [start, end]: [Point; 2],
    offset: Point,
    scale: Point,
    count: usize,
    points: &mut Vec<Point>,
) {
    if count < 2 {
        return points.push(start);
    }
    let middle = start.midpoint(end) + offset;
    for half in [[start, middle], [middle, end]] {
        draw_interpolant(half, offset.scaled(scale), scale, count / 2, points);
    }
}
