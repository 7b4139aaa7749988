//! Reverse Chaikin subdivision: a coarse closed polygon, and the details that restore the fine one.
//!
//! Each level halves the points by the filter of Kotarski, Gdawiec and Machnik, or by Samavati and
//! Bartels' least squares, and keeps what is lost as details. The way back is exact. The local
//! filter can amplify pixel noise by √2 a level, and both need a closed polygon.

use serde::{Deserialize, Serialize};

use super::ifs::subdivision::cut_corners;
use super::{Algorithm, Segment, check_point_count};
use crate::error::{Error, Result};
use crate::geometry::Point;

/// The least-squares recursion forgets by 1/3 a step, so after these its start is below rounding.
const RUN_UP: usize = 36;

/// How a coarse polygon is made from a fine one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Filter {
    /// The four-point filter (-1, 3, 3, -1)/4.
    Local,
    /// The polygon whose Chaikin step is nearest to the fine one (Samavati and Bartels).
    LeastSquares,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Multiresolution {
    pub filter: Filter,
    pub base: Vec<Point>,
    /// From coarse to fine.
    pub levels: Vec<Level>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Level {
    pub details: Vec<Point>,
    /// The fine polygon had an odd count, and was given the midpoint of its closing edge.
    pub padded: bool,
}

impl Multiresolution {
    /// Halves the polygon `levels` times. It must keep at least two points on the way.
    pub fn decompose(mut fine: Vec<Point>, levels: usize, filter: Filter) -> Self {
        let mut stored = Vec::new();
        for _ in 0..levels {
            crate::interrupt::check(fine.len());
            let padded = fine.len() % 2 == 1;
            if padded {
                fine.push(fine[fine.len() - 1].midpoint(fine[0]));
            }
            let mut coarse = vec![Point::ZERO; fine.len() / 2];
            let mut details = coarse.clone();
            let [mut a, mut b] = [fine[fine.len() - 2], fine[fine.len() - 1]];
            let outputs = coarse.iter_mut().zip(&mut details);
            for (&[c, d], (point, detail)) in fine.as_chunks().0.iter().zip(outputs) {
                *point = (b + c) * 0.75 - (a + d) * 0.25;
                *detail = (a - d) * 0.25 + (c - b) * 0.75;
                [a, b] = [c, d];
            }
            shift_by_details(&mut coarse, &details, filter, 1.0);
            stored.push(Level { details, padded });
            fine = coarse;
        }
        stored.reverse();
        Self {
            filter,
            base: fine,
            levels: stored,
        }
    }

    pub fn check(&self) -> Result<()> {
        let mut count = self.base.len();
        if count < 3 {
            return Err(Error::invalid(format!(
                "the base polygon needs at least 3 points, not {count}"
            )));
        }
        for (index, level) in self.levels.iter().enumerate() {
            if level.details.len() != count || !level.details.iter().all(|d| d.length() < 1e30) {
                return Err(Error::invalid(format!(
                    "level {} needs {count} finite details, and has {}",
                    index + 1,
                    level.details.len()
                )));
            }
            count = 2 * count - usize::from(level.padded);
        }
        self.limit().iter().try_for_each(Segment::check)
    }

    pub fn mapped(
        mut self,
        point: &dyn Fn(Point) -> Point,
        vector: &dyn Fn(Point) -> Point,
    ) -> Self {
        self.base.iter_mut().for_each(|base| *base = point(*base));
        for level in &mut self.levels {
            level
                .details
                .iter_mut()
                .for_each(|detail| *detail = vector(*detail));
        }
        self
    }

    /// The Chaikin limit of the base polygon.
    pub fn limit(&self) -> Vec<Segment> {
        closed_arcs(&self.base)
    }

    /// Two numbers for each base point, and for each detail that the rendering uses.
    pub fn numbers(&self, algorithm: Algorithm, count: u64) -> usize {
        let used = if algorithm == Algorithm::Deterministic {
            count as usize
        } else {
            0
        };
        2 * (self.base.len()
            + self
                .levels
                .iter()
                .take(used)
                .map(|level| level.details.len())
                .sum::<usize>())
    }

    pub fn render(&self, algorithm: Algorithm, count: u64) -> Result<Vec<Point>> {
        if algorithm == Algorithm::Subdivision {
            check_point_count(self.base.len() as f64 * libm::exp2(count as f64))?;
            return Ok((0..count).fold(self.base.clone(), |points, _| cut_corners(&points, true)));
        }
        Ok(self.restored(count as usize))
    }

    /// The polygon with the details of so many levels.
    pub fn restored(&self, levels: usize) -> Vec<Point> {
        let mut points = self.base.clone();
        for level in self.levels.iter().take(levels) {
            crate::interrupt::check(points.len());
            shift_by_details(&mut points, &level.details, self.filter, -1.0);
            points = cut_corners(&points, true);
            points
                .iter_mut()
                .zip(spread(&level.details))
                .for_each(|(point, detail)| *point += detail);
            points.truncate(points.len() - usize::from(level.padded));
        }
        points
    }
}

/// What the details add to each fine point.
fn spread(details: &[Point]) -> impl Iterator<Item = Point> + '_ {
    crate::geometry::polyline::edges(details, true)
        .flat_map(|(a, b)| [a * 0.75 - b * 0.25, a * 0.25 - b * 0.75])
}

pub(super) fn closed_arcs(polygon: &[Point]) -> Vec<Segment> {
    let count = polygon.len();
    (0..count)
        .map(|i| Segment::chaikin([0, 1, 2].map(|step| polygon[(i + step) % count])))
        .collect()
}

/// Moves between the local filter's polygon and the least-squares one, which differ by the
/// least-squares fit of the spread details.
fn shift_by_details(coarse: &mut [Point], details: &[Point], filter: Filter, sign: f64) {
    if filter == Filter::Local || details.iter().all(|&detail| detail == Point::ZERO) {
        return;
    }
    let count = coarse.len();
    let mut shift: Vec<Point> = (0..count)
        .map(|i| {
            let before = if i == 0 { count - 1 } else { i - 1 };
            let after = if i + 1 == count { 0 } else { i + 1 };
            details[before] - details[after]
        })
        .collect();
    // The normal equations' (3, 10, 3) is (3, 1) after (1, 3), so one recursion each way solves them.
    for _ in 0..2 {
        recur_around(&mut shift);
        shift.reverse();
    }
    for (point, shift) in coarse.iter_mut().zip(shift) {
        *point += shift * (sign / 3.0);
    }
}

/// Takes from each value a third of the result before it, around the ring.
fn recur_around(values: &mut [Point]) {
    let step = |before: Point, value: Point| value - before * (1.0 / 3.0);
    let count = values.len();
    let run_up = (RUN_UP * (count - 1)..RUN_UP * count).map(|i| values[i % count]);
    let mut before = run_up.fold(Point::ZERO, step);
    for value in values {
        *value = step(before, *value);
        before = *value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ifs::subdivision;
    use crate::testing::{assert_same_points, blob};

    #[test]
    fn reverse_chaikin_is_exact() {
        for filter in [Filter::Local, Filter::LeastSquares] {
            let fine = blob(1108, 100.0, &[9.0, 4.0, 0.0, 3.0]);
            let curve = Multiresolution::decompose(fine.clone(), 5, filter);
            let counts = [0, 1, 2, 9]
                .map(|count| curve.render(Algorithm::Deterministic, count).unwrap().len());
            assert_eq!(counts, [35, 70, 139, 1108]);
            assert_same_points(
                &curve.render(Algorithm::Deterministic, 6).unwrap(),
                &fine,
                1e-9,
            );
            assert_eq!(
                [
                    curve.numbers(Algorithm::Deterministic, 1),
                    curve.numbers(Algorithm::Subdivision, 1)
                ],
                [140, 70]
            );
            let coarse = blob(7, 10.0, &[3.0]);
            assert_same_points(
                &Multiresolution::decompose(subdivision::cut_corners(&coarse, true), 1, filter)
                    .base,
                &coarse,
                1e-12,
            );
        }
    }

    #[test]
    fn the_least_squares_filter_has_the_least_residual() {
        let fine = crate::testing::pixel_blob(9.0, &[2.0])[..60].to_vec();
        let residual = |base: &[Point]| {
            subdivision::cut_corners(base, true)
                .iter()
                .zip(&fine)
                .map(|(&a, &b)| (a - b).length_squared())
                .sum::<f64>()
        };
        let base = Multiresolution::decompose(fine.clone(), 1, Filter::LeastSquares).base;
        for (index, step) in (0..base.len()).flat_map(|index| [(index, 1e-3), (index, -1e-3)]) {
            let mut moved = base.clone();
            moved[index].x += step;
            assert!(residual(&moved) > residual(&base));
        }
    }
}
