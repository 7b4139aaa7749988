//! A part of a segment's limit curve, for measuring and flattening.

use super::{Kind, Segment, bezier};
use crate::geometry::Point;
use crate::metric::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Span<'a> {
    Line([Point; 2]),
    Quadratic([Point; 3]),
    Bezier(Vec<Point>),
    /// A copy of `whole` between `ends`, with its offsets from the chord multiplied by `scale`.
    /// No offset of the whole curve is larger than `reach`.
    Fractal {
        ends: [Point; 2],
        scale: Point,
        reach: Point,
        whole: &'a Segment,
    },
}

impl Segment {
    pub(crate) fn span(&self) -> Span<'_> {
        let ends = self.ends();
        match (&self.kind, &self.points[..]) {
            (Kind::Fractal { maps, .. }, _) => {
                let largest = |all: Point, one: Point| Point::new(all.x.max(one.x.abs()), all.y.max(one.y.abs()));
                let offset = (0..maps.len() - 1).map(|i| self.fractal_offset(i)).fold(Point::ZERO, largest);
                let scale = maps.iter().map(|map| map.scale).fold(Point::ZERO, largest);
                let reach = Point::new(offset.x / (1.0 - scale.x), offset.y / (1.0 - scale.y));
                Span::Fractal { ends, scale: Point::new(1.0, 1.0), reach, whole: self }
            }
            (_, [_, _]) => Span::Line(ends),
            _ if self.is_straight_chaikin() => Span::Line(ends),
            (_, &[_, middle, _]) => Span::Quadratic([ends[0], middle, ends[1]]),
            _ => Span::Bezier(self.points.clone()),
        }
    }
}

impl Arc for Span<'_> {
    fn ends(&self) -> [Point; 2] {
        match self {
            Self::Line(ends) | Self::Fractal { ends, .. } => *ends,
            Self::Quadratic([start, _, end]) => [*start, *end],
            Self::Bezier(points) => [points[0], points[points.len() - 1]],
        }
    }

    fn deviation(&self) -> f64 {
        match self {
            Self::Line(_) => 0.0,
            Self::Quadratic([start, middle, end]) => middle.distance(start.midpoint(*end)) / 2.0,
            Self::Bezier(points) => {
                let degree = (points.len() - 1) as f64;
                let bend = points.windows(3).map(|p| p[1].distance(p[0].midpoint(p[2]))).fold(0.0, f64::max);
                degree * (degree - 1.0) * bend / 4.0
            }
            Self::Fractal { scale, reach, .. } => scale.scaled(*reach).length(),
        }
    }

    fn split_into(&self, parts: &mut Vec<Self>) {
        match *self {
            Self::Line([start, end]) => {
                parts.extend([Self::Line([start, start.midpoint(end)]), Self::Line([start.midpoint(end), end])])
            }
            Self::Quadratic([start, middle, end]) => {
                let (left, right) = (start.midpoint(middle), middle.midpoint(end));
                let joint = left.midpoint(right);
                parts.extend([Self::Quadratic([start, left, joint]), Self::Quadratic([joint, right, end])]);
            }
            Self::Bezier(ref points) => {
                parts.extend([0.0, 0.5].map(|from| Self::Bezier(bezier::part(points, from, from + 0.5))))
            }
            Self::Fractal { ends: [start, end], scale, reach, whole } => {
                let maps = whole.fractal_maps();
                let mut from = start;
                for (index, map) in maps.iter().enumerate() {
                    let last = index + 1 == maps.len();
                    let to =
                        if last { end } else { start.lerp(end, map.until) + whole.fractal_offset(index).scaled(scale) };
                    parts.push(Self::Fractal { ends: [from, to], scale: scale.scaled(map.scale), reach, whole });
                    from = to;
                }
            }
        }
    }
}
