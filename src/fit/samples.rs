//! The points at which a contour can be cut.

use std::borrow::Cow;

use super::turned_grid::Grid;
use crate::geometry::{Point, polyline};

/// An outline that is no pixel chain gets about this many points at least, as a traced shape has.
const LEAST_POINTS: usize = 1000;
/// A shorter pixel chain is too small for IPAN99's arms, and is treated as an outline.
pub(super) const LEAST_PIXELS: usize = 32;

/// A contour with its long edges divided. A closed one has a fixed start and direction, so that
/// neither changes a fit, and goes round twice, so that any piece is one slice.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub points: Vec<Point>,
    /// The arc length up to each point.
    pub lengths: Vec<f64>,
    /// The edges in one lap.
    pub count: usize,
    pub closed: bool,
    /// One pixel, or what stands for it.
    pub step: f64,
    /// The least unit for IPAN99's arms. Shorter ones would take each stair of a small mask's edge
    /// for a corner.
    pub stair: f64,
}

/// The shortest edge of a mask's level line, which goes by whole pixels and half diagonals. `None` for
/// any other outline.
fn stair_of(points: &[Point], closed: bool) -> Option<f64> {
    let steps =
        || polyline::edges(points, closed).map(|(a, b)| (b.x - a.x).abs() + (b.y - a.y).abs());
    let pixel = steps().next()?;
    steps()
        .all(|step| (step - pixel).abs() <= 1e-6 * pixel)
        .then_some(pixel * std::f64::consts::FRAC_1_SQRT_2)
}

/// An upright grid is tried first, since it gives the step exactly.
fn grid_of(points: &[Point], closed: bool) -> Option<Grid> {
    if points.len() < LEAST_PIXELS {
        return None;
    }
    if let Some(step) = polyline::pixel_step(points, closed) {
        return Some(Grid::Chain(step));
    }
    match Grid::turned(points, closed) {
        // A chain that is turned by 45 degrees has the steps of an upright level line.
        chain @ Some(Grid::Chain(_)) => chain,
        turned => stair_of(points, closed).map(Grid::LevelLine).or(turned),
    }
}

impl Samples {
    pub fn new(points: &[Point], closed: bool) -> Self {
        let points = if closed {
            in_standard_order(points)
        } else {
            points.to_vec()
        };
        match grid_of(&points, closed) {
            Some(Grid::Chain(step)) => Self::of_lap(points, closed, step),
            grid => {
                let step =
                    polyline::length(&points, closed) / points.len().max(LEAST_POINTS) as f64;
                let dense = polyline::densify(&points, closed, 1.45 * step);
                let stair = match grid {
                    Some(Grid::LevelLine(stair)) => stair,
                    _ => 0.0,
                };
                Self {
                    stair,
                    ..Self::of_lap(dense, closed, step)
                }
            }
        }
    }

    pub fn of_lap(mut points: Vec<Point>, closed: bool, step: f64) -> Self {
        let count = points.len() - usize::from(!closed);
        if closed {
            points.extend_from_within(..);
            points.push(points[0]);
        }
        Self {
            lengths: polyline::arc_lengths(&points, false),
            points,
            count,
            closed,
            step,
            stair: 0.0,
        }
    }

    /// The same shape with each edge in `factor` parts.
    pub fn refined(&self, factor: usize) -> Cow<'_, Self> {
        if factor <= 1 {
            return Cow::Borrowed(self);
        }
        let mut lap: Vec<Point> = (0..self.count * factor)
            .map(|i| self.at(i as f64 / factor as f64))
            .collect();
        lap.extend((!self.closed).then_some(self.points[self.count]));
        Cow::Owned(Self::of_lap(lap, self.closed, self.step))
    }

    /// Every so many samples, of which at least `least` are left, and their distance from the whole.
    pub fn thinned(&self, least: usize) -> Option<(Self, f64)> {
        let stride = Some(self.count / least).filter(|&stride| stride > 1)?;
        let (mut lap, mut distance) = (Vec::new(), 0.0f64);
        for from in (0..self.count).step_by(stride) {
            let passed = &self.points[from..=self.count.min(from + stride)];
            let (_, farthest) =
                polyline::farthest_from(passed, passed[0], passed[passed.len() - 1]);
            distance = distance.max(farthest);
            lap.push(passed[0]);
        }
        lap.extend((!self.closed).then_some(self.points[self.count]));
        Some((
            Self::of_lap(lap, self.closed, self.step * stride as f64),
            distance,
        ))
    }

    /// The point at a fractional index.
    #[inline]
    pub fn at(&self, position: f64) -> Point {
        // Signed numbers convert faster.
        let index = (position as isize).clamp(0, self.points.len() as isize - 1);
        let (share, index) = (position - index as f64, index as usize);
        self.points
            .get(index + 1)
            .map_or(self.points[index], |&next| {
                self.points[index].lerp(next, share)
            })
    }

    /// The direction of the chord from `reach` points before the index to as many after it.
    pub fn direction(&self, index: usize, reach: usize) -> Point {
        let (before, after) = if self.closed {
            let reach = reach.min(self.count / 4);
            (
                (index + self.count - reach) % self.count,
                (index + reach) % self.count,
            )
        } else {
            (index.saturating_sub(reach), (index + reach).min(self.count))
        };
        (self.points[after] - self.points[before]).unit()
    }
}

/// Starts at the top left point, as a trace does, and leaves it toward the left.
pub(super) fn in_standard_order(points: &[Point]) -> Vec<Point> {
    let count = points.len();
    let top_left = points.iter().fold(points[0], |best, &p| {
        if (p.y, p.x) < (best.y, best.x) {
            p
        } else {
            best
        }
    });
    let lap =
        |(start, step): (usize, usize)| (0..count).map(move |i| points[(start + i * step) % count]);
    let orders = (0..count)
        .filter(|&start| points[start] == top_left)
        .flat_map(|start| [(start, 1), (start, count - 1)]);
    let coordinates = |order: (usize, usize)| lap(order).map(|p| (p.x, p.y));
    let order = orders.reduce(|best, order| {
        if coordinates(order).lt(coordinates(best)) {
            order
        } else {
            best
        }
    });
    lap(order.unwrap_or((0, 1))).collect()
}
