//! Axis-aligned bounding boxes.

use super::{Point, larger, smaller};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    /// Holds nothing, and is infinitely far from every point.
    pub const EMPTY: Self = Self {
        min: Point::new(f64::INFINITY, f64::INFINITY),
        max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub fn of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Self {
        points
            .into_iter()
            .fold(Self::EMPTY, |bounds, &point| bounds.with(point))
    }

    #[inline(always)]
    pub fn with(self, point: Point) -> Self {
        self.union(Self {
            min: point,
            max: point,
        })
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point::new(
                smaller(self.min.x, other.min.x),
                smaller(self.min.y, other.min.y),
            ),
            max: Point::new(
                larger(self.max.x, other.max.x),
                larger(self.max.y, other.max.y),
            ),
        }
    }

    pub fn grown(self, margin: f64) -> Self {
        let margin = Point::new(margin, margin);
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        self.min.midpoint(self.max)
    }

    pub fn diagonal(self) -> f64 {
        self.size().length()
    }

    pub fn contains(&self, point: Point) -> bool {
        self.distance_squared(point) == 0.0
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    pub fn corners(self) -> [Point; 4] {
        let Self { min, max } = self;
        [min, Point::new(max.x, min.y), max, Point::new(min.x, max.y)]
    }

    /// The largest absolute coordinate.
    pub fn magnitude(self) -> f64 {
        (-self.min.x)
            .max(-self.min.y)
            .max(self.max.x)
            .max(self.max.y)
    }

    /// `fraction` of the diagonal, or the rounding noise of the coordinates if that is more.
    pub fn resolution(self, fraction: f64) -> f64 {
        (fraction * self.diagonal()).max(4.0 * f64::EPSILON * self.magnitude())
    }

    #[inline(always)]
    pub fn distance_squared(&self, point: Point) -> f64 {
        let dx = larger(larger(self.min.x - point.x, point.x - self.max.x), 0.0);
        let dy = larger(larger(self.min.y - point.y, point.y - self.max.y), 0.0);
        dx * dx + dy * dy
    }
}
