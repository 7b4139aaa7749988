//! Rational quadratics: arcs of circles, ellipses and hyperbolas.
//!
//! Such a curve is a polynomial one in homogeneous coordinates, so de Casteljau's matrices act on
//! its weighted points, and the maps of its IFS are projective. The ends have the weight 1.

use nalgebra::Vector3;

use super::bezier;
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point};

/// Beyond these, a curve is its chord or its control polygon to the eye, and its maps lose their digits.
const WEIGHTS: std::ops::RangeInclusive<f64> = 1e-3..=1e3;
/// A file's arc may be this share of its chord from a circle's, as with a weight of 0.7071.
const ROUNDNESS: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Conic {
    pub points: [Point; 3],
    /// Of the middle point. Below 1 the curve is part of an ellipse, and above it of a hyperbola.
    pub weight: f64,
}

impl Conic {
    /// The circular arc whose `bulge` is the tangent of a quarter of its angle, between -1 and 1.
    /// A positive one lies toward the chord's perpendicular.
    pub fn arc([start, end]: [Point; 2], bulge: f64) -> Self {
        let square = bulge * bulge;
        let control =
            start.midpoint(end) + (end - start).perpendicular() * (bulge / (1.0 - square));
        Self {
            points: [start, control, end],
            weight: (1.0 - square) / (1.0 + square),
        }
    }

    /// The conic whose middle is `shoulder` from that of its chord, which is the share `fullness`
    /// of the way to its control point.
    pub fn through([start, end]: [Point; 2], shoulder: Point, fullness: f64) -> Self {
        Self {
            points: [
                start,
                start.midpoint(end) + shoulder * (1.0 / fullness),
                end,
            ],
            weight: fullness / (1.0 - fullness),
        }
    }

    pub fn ends(&self) -> [Point; 2] {
        [self.points[0], self.points[2]]
    }

    pub fn fullness(&self) -> f64 {
        self.weight / (1.0 + self.weight)
    }

    /// From the chord's middle to the curve's. No point is farther than that from the chord.
    pub fn shoulder(&self) -> Point {
        let [start, control, end] = self.points;
        (control - start.midpoint(end)) * self.fullness()
    }

    /// That of the circular arc with the same ends and the same height.
    pub fn bulge(&self) -> f64 {
        let chord = self.points[2] - self.points[0];
        2.0 * chord.perpendicular().dot(self.shoulder())
            / chord.length_squared().max(f64::MIN_POSITIVE)
    }

    pub fn check(&self, is_circular: bool) -> Result<()> {
        if !WEIGHTS.contains(&self.weight) {
            return Err(Error::invalid(format!(
                "\"weight\" must be from {} to {}, not {}",
                WEIGHTS.start(),
                WEIGHTS.end(),
                self.weight
            )));
        }
        let [start, control, end] = self.points;
        let (round, chord) = (Self::arc(self.ends(), self.bulge()), start.distance(end));
        let slack = ROUNDNESS * chord.max(start.distance(control))
            + 1e-12 * Bounds::of(&self.points).magnitude();
        if is_circular && !(round.points[1].distance(control) <= slack && round.weight > 0.0) {
            return Err(Error::invalid(
                "this is no circular arc: the middle point must be equally far from both ends, and \
                 \"weight\" the cosine of half the arc's angle; any other is of the kind \"conic\"",
            ));
        }
        Ok(())
    }

    /// At its shoulder.
    #[inline]
    pub fn halves(&self) -> [Self; 2] {
        let [start, control, end] = self.points;
        let [left, right] = [start, end].map(|from| from.lerp(control, self.fullness()));
        let (middle, weight) = (left.midpoint(right), ((1.0 + self.weight) / 2.0).sqrt());
        [[start, left, middle], [middle, right, end]].map(|points| Self { points, weight })
    }

    /// The weighted points, about the start.
    pub(super) fn homogeneous(&self) -> [Vector3<f64>; 3] {
        [0, 1, 2].map(|index| {
            let offset = self.points[index] - self.points[0];
            Vector3::new(offset.x, offset.y, 1.0) * if index == 1 { self.weight } else { 1.0 }
        })
    }

    /// Where one of [`Self::homogeneous`], or a blend of them, lies in the plane.
    pub(super) fn projected(&self, weighted: Vector3<f64>) -> Point {
        self.points[0] + Point::new(weighted.x, weighted.y) * (1.0 / weighted.z)
    }

    /// The curve of three such points.
    fn of_weighted(&self, weighted: &[Vector3<f64>]) -> Self {
        Self {
            points: [0, 1, 2].map(|index| self.projected(weighted[index])),
            weight: weighted[1].z / (weighted[0].z * weighted[2].z).sqrt(),
        }
    }

    pub(super) fn split(&self, at: f64) -> [Self; 2] {
        let part = |(from, to)| self.of_weighted(&bezier::part(&self.homogeneous(), from, to));
        let [mut first, mut second] = [(0.0, at), (at, 1.0)].map(part);
        // The ends keep their last digits, so that the parts join their neighbours.
        (first.points[0], second.points[0], second.points[2]) =
            (self.points[0], first.points[2], self.points[2]);
        [first, second]
    }

    /// The fewest iterations after which `is_near` holds for each image of the curve.
    pub(super) fn iterations_until(&self, splits: &[f64], is_near: &dyn Fn(&Self) -> bool) -> u64 {
        /// Any count of maps to this power is more points than a rendering may have.
        const DEEPEST: u64 = 25;
        let (mut waiting, mut most) = (vec![(self.homogeneous().to_vec(), 0)], 0);
        while let Some((part, depth)) = waiting.pop().filter(|_| most < DEEPEST) {
            most = most.max(depth);
            crate::interrupt::check(1);
            if !is_near(&self.of_weighted(&part)) {
                let images =
                    bezier::intervals(splits).map(|(from, to)| bezier::part(&part, from, to));
                waiting.extend(images.map(|image| (image, depth + 1)));
            }
        }
        most
    }
}

#[cfg(test)]
mod tests {
    use crate::geometry::Point;
    use crate::model::{Algorithm, Conic, Model, Render, Segment, Start};

    /// A quarter of the circle of radius 10 about the origin.
    fn quarter() -> Model {
        let ends = [Point::new(0.0, 10.0), Point::new(10.0, 0.0)];
        Model::of_segments(vec![Segment::of_arc(Conic::arc(ends, 2f64.sqrt() - 1.0))]).unwrap()
    }

    #[test]
    fn every_rendering_of_an_arc_comes_to_its_circle() {
        for (algorithm, start, count, slack) in [
            (Algorithm::Deterministic, Start::OnCurve, 5, 1e-12),
            (Algorithm::Deterministic, Start::Centre, 12, 1e-2),
            (Algorithm::Chaos, Start::OnCurve, 200, 1e-12),
            (Algorithm::Subdivision, Start::OnCurve, 6, 1e-3),
        ] {
            let render = Render {
                start,
                ..Render::new(algorithm, count)
            };
            let figure = quarter().render(&render).unwrap();
            assert!(figure.points.len() > 30);
            assert!(
                figure
                    .points
                    .iter()
                    .all(|point| (point.length() - 10.0).abs() < slack),
                "{algorithm:?}"
            );
        }
    }

    #[test]
    fn an_open_arc_stores_five_numbers_and_its_parts_are_arcs() {
        assert_eq!(quarter().numbers(), 5);
        for part in quarter().limit().segments[0].split(0.3) {
            part.check().unwrap();
            assert!(part.kind() == "arc" && (part.ends()[1].length() - 10.0).abs() < 1e-12);
        }
    }
}
