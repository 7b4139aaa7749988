//! A part of a segment's limit curve, for measuring and flattening.
//!
//! A span knows its ends, how to split itself, and a bound on its distance from its chord. For a
//! Bézier curve that comes from second differences, and for a fractal from the geometric series of
//! its offsets, which is loose where a free parameter is near 1.

use super::bezier;
use super::conic::Conic;
use super::generator::{Flip, Generator};
use crate::geometry::{Point, larger};
use crate::metric::Divisible;
use crate::model::{Segment, SegmentKind};

#[derive(Clone, Debug)]
pub(crate) struct Span<'a> {
    ends: [Point; 2],
    deviation: f64,
    kind: SpanKind<'a>,
}

#[derive(Clone, Debug)]
enum SpanKind<'a> {
    Line,
    Quadratic(Point),
    Bezier(Vec<Point>),
    /// Its control point and that point's weight.
    Conic(Point, f64),
    /// A copy of `whole`, with its offsets from the chord multiplied by `scale`.
    Fractal {
        scale: Point,
        offsets: Offsets,
        whole: &'a Segment,
    },
    /// `reach` is the generator's.
    Copy {
        generator: &'a Generator,
        flip: Flip,
        reach: f64,
    },
}

/// Bounds on a fractal curve's offsets from its chord.
#[derive(Clone, Copy, Debug)]
struct Offsets {
    /// No offset is larger than this in x or in y.
    reach: Point,
    /// Every offset is a multiple of `reach`.
    parallel: bool,
    /// From each end, the offset grows by at most this many times `reach` over the whole
    /// parameter.
    growth: f64,
}

impl Offsets {
    fn of(segment: &Segment) -> Self {
        let maps = segment.fractal_maps();
        let largest = |all: Point, one: Point| {
            Point::new(larger(all.x, one.x.abs()), larger(all.y, one.y.abs()))
        };
        let parallel = maps.len() == 2 && maps.iter().all(|map| map.scale.x == map.scale.y);
        let offset = if parallel {
            segment.fractal_offset(0)
        } else {
            (0..maps.len() - 1)
                .map(|i| segment.fractal_offset(i))
                .fold(Point::ZERO, largest)
        };
        let scale = maps.iter().map(|map| map.scale).fold(Point::ZERO, largest);
        let shortest = maps
            .windows(2)
            .map(|pair| pair[1].until - pair[0].until)
            .fold(maps[0].until, f64::min);
        let steepening = larger(scale.x, scale.y) / shortest;
        let growth = if steepening < 1.0 {
            (maps.len() - 1).min(2) as f64 / (shortest * (1.0 - steepening))
        } else {
            f64::INFINITY
        };
        Self {
            reach: Point::new(offset.x / (1.0 - scale.x), offset.y / (1.0 - scale.y)),
            parallel,
            growth,
        }
    }
}

impl Segment {
    pub(crate) fn span(&self) -> Span<'_> {
        let kind = match (&self.kind, &self.points[..]) {
            (SegmentKind::Fractal { .. }, _) => SpanKind::Fractal {
                scale: Point::new(1.0, 1.0),
                offsets: Offsets::of(self),
                whole: self,
            },
            (
                &SegmentKind::SelfSimilar {
                    ref generator,
                    flip,
                },
                _,
            ) => SpanKind::Copy {
                generator,
                flip,
                reach: generator.reach(),
            },
            (&SegmentKind::Conic { weight, .. }, &[_, control, _]) => {
                SpanKind::Conic(control, weight)
            }
            (_, [_, _]) => SpanKind::Line,
            _ if self.is_straight_chaikin() => SpanKind::Line,
            (_, &[_, middle, _]) => SpanKind::Quadratic(middle),
            _ => SpanKind::Bezier(self.points.clone()),
        };
        Span::new(self.ends(), kind)
    }
}

impl<'a> Span<'a> {
    /// Where a curve cannot run past its ends, only its offset across the chord counts. That is
    /// what ends the search along a curve that is straight but unevenly parametrised.
    #[inline(always)]
    fn new(ends: [Point; 2], kind: SpanKind<'a>) -> Self {
        let (mut span, chord) = (
            Self {
                ends,
                deviation: 0.0,
                kind,
            },
            ends[1] - ends[0],
        );
        let (offset, length) = (span.largest_offset(), chord.length_squared());
        let across = match &span.kind {
            SpanKind::Line => return span,
            SpanKind::Quadratic(_) if 16.0 * offset.length_squared() < length => {
                Some(chord.cross(offset).abs())
            }
            &SpanKind::Conic(control, _)
                if (0.0..length).contains(&chord.dot(control - ends[0])) =>
            {
                Some(chord.cross(offset).abs())
            }
            SpanKind::Fractal { offsets, .. }
                if offsets.growth * offsets.growth * offset.length_squared() < length =>
            {
                Some(if offsets.parallel {
                    chord.cross(offset).abs()
                } else {
                    (chord.x * offset.y).abs() + (chord.y * offset.x).abs()
                })
            }
            _ => None,
        };
        span.deviation = across
            .map_or(offset.length_squared(), |across| across * across / length)
            .sqrt();
        span
    }

    #[inline(always)]
    fn conic(&self, control: Point, weight: f64) -> Conic {
        Conic {
            points: [self.ends[0], control, self.ends[1]],
            weight,
        }
    }

    /// A vector as long as any from a point of the chord to the curve's point of the same
    /// parameter.
    #[inline(always)]
    pub fn largest_offset(&self) -> Point {
        match &self.kind {
            SpanKind::Line => Point::ZERO,
            SpanKind::Quadratic(middle) => (*middle - self.ends[0].midpoint(self.ends[1])) * 0.5,
            &SpanKind::Conic(control, weight) => self.conic(control, weight).shoulder(),
            SpanKind::Bezier(points) => {
                let degree = (points.len() - 1) as f64;
                let bend = points
                    .windows(3)
                    .map(|p| p[1].distance(p[0].midpoint(p[2])))
                    .fold(0.0, f64::max);
                Point::new(degree * (degree - 1.0) * bend / 4.0, 0.0)
            }
            SpanKind::Fractal { scale, offsets, .. } => scale.scaled(offsets.reach),
            SpanKind::Copy { reach, .. } => (self.ends[1] - self.ends[0]) * *reach,
        }
    }
}

impl Divisible for Span<'_> {
    fn ends(&self) -> [Point; 2] {
        self.ends
    }

    fn deviation(&self) -> f64 {
        self.deviation
    }

    #[inline]
    fn split_into(&self, parts: &mut Vec<Self>) {
        let [start, end] = self.ends;
        match self.kind {
            SpanKind::Line => parts.extend(
                [[start, start.midpoint(end)], [start.midpoint(end), end]]
                    .map(|ends| Self::new(ends, SpanKind::Line)),
            ),
            SpanKind::Quadratic(middle) => {
                let (left, right) = (start.midpoint(middle), middle.midpoint(end));
                parts.push(Self::new(
                    [start, left.midpoint(right)],
                    SpanKind::Quadratic(left),
                ));
                parts.push(Self::new(
                    [left.midpoint(right), end],
                    SpanKind::Quadratic(right),
                ));
            }
            SpanKind::Copy {
                generator,
                flip,
                reach,
            } => {
                let part = |(flip, ends)| {
                    Self::new(
                        ends,
                        SpanKind::Copy {
                            generator,
                            flip,
                            reach,
                        },
                    )
                };
                parts.extend(generator.parts(flip, self.ends).map(part));
            }
            SpanKind::Conic(control, weight) => {
                let halves = self.conic(control, weight).halves();
                parts.extend(halves.map(|half| {
                    Self::new(half.ends(), SpanKind::Conic(half.points[1], half.weight))
                }));
            }
            SpanKind::Bezier(ref points) => {
                let halves = [0.0, 0.5].map(|from| bezier::part(points, from, from + 0.5));
                parts.extend(halves.map(|half| {
                    Self::new([half[0], half[half.len() - 1]], SpanKind::Bezier(half))
                }));
            }
            SpanKind::Fractal {
                scale,
                offsets,
                whole,
            } => {
                let (maps, mut from) = (whole.fractal_maps(), start);
                for (index, map) in maps.iter().enumerate() {
                    let last = index + 1 == maps.len();
                    let to = if last {
                        end
                    } else {
                        start.lerp(end, map.until) + whole.fractal_offset(index).scaled(scale)
                    };
                    parts.push(Self::new(
                        [from, to],
                        SpanKind::Fractal {
                            scale: scale.scaled(map.scale),
                            offsets,
                            whole,
                        },
                    ));
                    from = to;
                }
            }
        }
    }
}
