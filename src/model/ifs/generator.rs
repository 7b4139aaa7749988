//! The generator of a self-similar curve: a polyline from (0, 0) to (1, 0).
//!
//! Each of its edges is the image of that unit edge under a contracting similarity, and those maps are the IFS. A
//! segment is a copy of their attractor, laid on its own two ends.

use serde::{Deserialize, Serialize};

use crate::error::{Cause, Error, Result};
use crate::geometry::{Affine, Edge, Point};

pub(crate) const MOST_MAPS: usize = 64;
const UNIT: Point = Point::new(1.0, 0.0);

/// How a copy lies on an edge. Two flips in a row are their exclusive or.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Flip {
    /// It is mirrored in the edge.
    pub mirrored: bool,
    /// It is turned by half, so that it runs from the edge's end to its start.
    pub reversed: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Generator {
    /// The points between (0, 0) and (1, 0).
    pub inner: Vec<Point>,
    /// One for each edge.
    pub flips: Vec<Flip>,
}

impl Flip {
    pub const ALL: [Self; 4] = [
        Self::numbered(0),
        Self::numbered(1),
        Self::numbered(2),
        Self::numbered(3),
    ];

    pub const fn numbered(number: u64) -> Self {
        Self {
            mirrored: number & 1 == 1,
            reversed: number & 2 == 2,
        }
    }

    pub fn number(self) -> u64 {
        u64::from(self.mirrored) + 2 * u64::from(self.reversed)
    }

    pub fn then(self, other: Self) -> Self {
        Self::numbered(self.number() ^ other.number())
    }

    /// Where a point of the unit edge's plane goes when that edge is laid on `ends`.
    #[inline]
    pub fn place(self, point: Point, [start, end]: [Point; 2]) -> Point {
        let (from, along) = if self.reversed {
            (end, start - end)
        } else {
            (start, end - start)
        };
        from + along * point.x
            + along.perpendicular() * if self.mirrored { -point.y } else { point.y }
    }

    /// The inverse of [`place`](Self::place).
    pub fn lift(self, point: Point, [start, end]: [Point; 2]) -> Point {
        let (from, along) = if self.reversed {
            (end, start - end)
        } else {
            (start, end - start)
        };
        let across = along.cross(point - from) * if self.mirrored { -1.0 } else { 1.0 };
        Point::new(along.dot(point - from), across)
            * (1.0 / along.length_squared().max(f64::MIN_POSITIVE))
    }
}

impl Generator {
    /// The ends of each of its edges.
    fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        let point = |index: usize| match index {
            0 => Point::ZERO,
            _ => self.inner.get(index - 1).copied().unwrap_or(UNIT),
        };
        (0..=self.inner.len()).map(move |index| [point(index), point(index + 1)])
    }

    /// By how much each map shrinks the plane.
    pub fn ratios(&self) -> impl Iterator<Item = f64> {
        self.edges().map(|[start, end]| start.distance(end))
    }

    pub fn largest_ratio(&self) -> f64 {
        self.ratios().fold(0.0, f64::max)
    }

    pub fn check(&self) -> Result<()> {
        if self.flips.len() != self.inner.len() + 1 || !(2..=MOST_MAPS).contains(&self.flips.len())
        {
            return Err(Error::invalid(format!(
                "a generator takes 1 to {} inner points, and one flip more than that",
                MOST_MAPS - 1
            )));
        } else if !self.ratios().all(|ratio| ratio < 1.0) {
            return Err(Cause::Diverged
                .because("the system diverges: every edge of a generator must be shorter than 1"));
        }
        Ok(())
    }

    /// A bound on the attractor's distance from the unit edge. Each iteration strays from the last by the largest
    /// ratio times what that one did.
    pub fn reach(&self) -> f64 {
        let unit = Edge::between(Point::ZERO, UNIT);
        let height = self
            .inner
            .iter()
            .map(|&point| unit.distance_squared(point))
            .fold(0.0, f64::max);
        height.sqrt() / (1.0 - self.largest_ratio())
    }

    /// The smaller copies that make up a copy on `ends`, in order from the first end to the second.
    #[inline]
    pub fn parts(&self, flip: Flip, ends: [Point; 2]) -> impl Iterator<Item = (Flip, [Point; 2])> {
        let (count, mut start) = (self.flips.len(), ends[0]);
        (0..count).map(move |step| {
            let map = if flip.reversed {
                count - 1 - step
            } else {
                step
            };
            let end = match step + 1 == count {
                true => ends[1],
                false => flip.place(self.inner[map - usize::from(flip.reversed)], ends),
            };
            (
                flip.then(self.flips[map]),
                [std::mem::replace(&mut start, end), end],
            )
        })
    }

    /// The maps of the plane whose attractor is the copy on `ends`, in order along it.
    pub fn plane_maps(&self, flip: Flip, ends: [Point; 2]) -> Vec<Affine> {
        let size = ends[0].distance(ends[1]).max(1e-100);
        let map = |(part_flip, part): (Flip, [Point; 2])| {
            let image = |point: Point| part_flip.place(flip.lift(point, ends), part);
            let axis = |step: Point| (image(ends[0] + step * size) - image(ends[0])) * (1.0 / size);
            let (x, y) = (axis(UNIT), axis(UNIT.perpendicular()));
            let shift = image(ends[0]) - x * ends[0].x - y * ends[0].y;
            Affine {
                a: x.x,
                b: y.x,
                c: x.y,
                d: y.y,
                e: shift.x,
                f: shift.y,
            }
        };
        self.parts(flip, ends).map(map).collect()
    }

    /// Puts the generator in the place of each edge, so many times over, and appends all but the last vertex.
    pub fn substitute(&self, flip: Flip, ends: [Point; 2], times: u64, points: &mut Vec<Point>) {
        match times {
            0 => points.push(ends[0]),
            _ => self
                .parts(flip, ends)
                .for_each(|(flip, ends)| self.substitute(flip, ends, times - 1, points)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_same_points, points};

    fn drawn(generator: &Generator, flip: Flip, times: u64) -> Vec<Point> {
        let mut points = Vec::new();
        generator.substitute(
            flip,
            [Point::new(2.0, 1.0), Point::new(5.0, 9.0)],
            times,
            &mut points,
        );
        points
    }

    #[test]
    fn two_mirrored_maps_draw_kochs_curve() {
        let height = 3f64.sqrt() / 6.0;
        let four = Generator {
            inner: points(&[[1.0 / 3.0, 0.0], [0.5, height], [2.0 / 3.0, 0.0]]),
            flips: vec![Flip::default(); 4],
        };
        let two = Generator {
            inner: points(&[[0.5, height]]),
            flips: vec![Flip::numbered(1); 2],
        };
        assert_same_points(
            &drawn(&two, Flip::default(), 6),
            &drawn(&four, Flip::default(), 3),
            1e-12,
        );
    }

    #[test]
    fn each_map_takes_the_whole_onto_its_part() {
        let generator = Generator {
            inner: points(&[[0.4, 0.2], [0.62, -0.14]]),
            flips: [1, 2, 3].map(Flip::numbered).to_vec(),
        };
        for flip in Flip::ALL {
            let (whole, finer) = (drawn(&generator, flip, 1), drawn(&generator, flip, 2));
            for (map, part) in generator
                .plane_maps(flip, [whole[0], Point::new(5.0, 9.0)])
                .iter()
                .zip(finer.chunks(3))
            {
                let image = Point::new(
                    map.a * whole[1].x + map.b * whole[1].y + map.e,
                    map.c * whole[1].x + map.d * whole[1].y + map.f,
                );
                assert!(
                    part[1..].iter().any(|point| point.distance(image) < 1e-12),
                    "{flip:?}"
                );
            }
        }
    }
}
