//! One standard pose for a contour and for all its mirror images, quarter turns and shifts.
//!
//! The searches break ties by position and feel the last bit of a coordinate, so a turned copy of a
//! shape would get another fit. Of the eight poses that keep the pixel grid, each is moved to the
//! origin and rounded to a fine grid, and the one whose points come first in order is fitted. The
//! rounding is below the measure's accuracy. A shift that loses digits can still change it.

use std::collections::HashMap;

use super::samples::{LEAST_PIXELS, in_standard_order};
use super::turned_grid::Grid;
use crate::geometry::{Bounds, Point, polyline};
use crate::model::Model;

/// The grid is the power of two below this share of the diagonal. The odd factor keeps a round
/// diagonal, such as 1024, away from the step between two grids.
const GRID_SHARE: f64 = 0.987 / (1 << 28) as f64;
const FINER_FOR_TURNED_CHAINS: f64 = 1.0 / (1 << 24) as f64;
/// The step of a scaled chain of pixels keeps all but so many of its bits.
const DROPPED_BITS: u32 = 23;

#[derive(Debug)]
pub(crate) struct Pose {
    signs: Point,
    pub swaps_axes: bool,
    /// The corner of the turned contour's bounds, which goes to the origin.
    corner: Point,
    /// The vertices that rounding moved, by where they went.
    moved: HashMap<[u64; 2], Point>,
}

impl Pose {
    /// The pose, and the points in it.
    pub(super) fn standard(points: &[Point], closed: bool) -> (Self, Vec<Point>) {
        let grid = grid(points, closed);
        let mut best: Option<(Self, Vec<Point>)> = None;
        for code in 0..8 {
            let sign = |bit: u8| if code & bit == 0 { 1.0 } else { -1.0 };
            let mut pose = Self {
                signs: Point::new(sign(1), sign(2)),
                swaps_axes: code >= 4,
                corner: Point::ZERO,
                moved: HashMap::new(),
            };
            let bounds = Bounds::of(&Bounds::of(points).corners().map(|corner| pose.turn(corner)));
            pose.corner = bounds.min;
            let size = grid.round(bounds.size());
            if size.x < size.y {
                continue;
            }
            let posed = pose.place_all(points, closed, grid);
            if best
                .as_ref()
                .is_none_or(|(_, best)| comes_before(&posed, best))
            {
                best = Some((pose, posed));
            }
        }
        let (mut pose, posed) = best.expect("one way up is at least as wide as tall");
        for &point in points {
            let placed = pose.place(point, grid);
            if pose.turn_back(placed + pose.corner) != point {
                pose.moved.insert(placed.key(), point);
            }
        }
        (pose, posed)
    }

    fn turn(&self, point: Point) -> Point {
        self.swap(point.scaled(self.signs))
    }

    fn turn_back(&self, vector: Point) -> Point {
        // Adding zero keeps -0 out of model files.
        self.swap(vector).scaled(self.signs) + Point::ZERO
    }

    fn swap(&self, point: Point) -> Point {
        if self.swaps_axes {
            Point::new(point.y, point.x)
        } else {
            point
        }
    }

    fn place(&self, point: Point, grid: Rounding) -> Point {
        grid.round(self.turn(point) - self.corner)
    }

    fn place_all(&self, points: &[Point], closed: bool, grid: Rounding) -> Vec<Point> {
        let mut placed: Vec<Point> = points
            .iter()
            .map(|&point| self.place(point, grid))
            .collect();
        placed.dedup();
        if !closed {
            return placed;
        }
        placed.truncate(placed.len() - usize::from(placed.first() == placed.last()));
        in_standard_order(&placed)
    }

    /// Where a point of the posed contour lies on the original.
    fn restore_point(&self, point: Point) -> Point {
        self.moved
            .get(&point.key())
            .copied()
            .unwrap_or_else(|| self.turn_back(point + self.corner))
    }

    pub fn restore(&self, model: Model) -> Model {
        model.mapped(
            &|point| self.restore_point(point),
            &|vector| self.turn_back(vector),
            self.swaps_axes,
        )
    }
}

fn comes_before(one: &[Point], other: &[Point]) -> bool {
    match one.iter().zip(other).find(|(a, b)| a != b) {
        Some((a, b)) => (a.y, a.x) < (b.y, b.x),
        None => one.len() < other.len(),
    }
}

/// Counts in steps of `step`, and gives the count back in steps of `rounded`.
#[derive(Clone, Copy)]
struct Rounding {
    step: f64,
    rounded: f64,
}

impl Rounding {
    fn round(self, offset: Point) -> Point {
        let round = |length: f64| (length / self.step + 0.5) as u64 as f64 * self.rounded;
        Point::new(round(offset.x), round(offset.y))
    }
}

/// A chain of pixels stays one, whatever its scale.
fn grid(points: &[Point], closed: bool) -> Rounding {
    let bounds = Bounds::of(points);
    let fine = libm::exp2(libm::log2(GRID_SHARE * bounds.diagonal()).floor());
    let pixels = polyline::pixel_step(points, closed).map(|rough| {
        let longest = bounds.size().x.max(bounds.size().y);
        let step = longest / (longest / rough).round();
        let bits = (step.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS << DROPPED_BITS;
        Rounding {
            step,
            rounded: f64::from_bits(bits),
        }
    });
    let moves_little = |grid: &Rounding| {
        let mut offsets = points.iter().map(|&point| point - bounds.min);
        offsets.all(|offset| (grid.round(offset) - offset).length_squared() <= fine * fine / 2.0)
    };
    // Many points of a turned chain lie at exactly the tolerance from a line, as they did upright.
    // The usual rounding would push half of them beyond it.
    let fine = match pixels.is_none()
        && matches!(Grid::turned(points, closed), Some(Grid::Chain(_)))
        && points.len() >= LEAST_PIXELS
    {
        true => fine * FINER_FOR_TURNED_CHAINS,
        false => fine,
    };
    pixels.filter(moves_little).unwrap_or(Rounding {
        step: fine,
        rounded: fine,
    })
}
