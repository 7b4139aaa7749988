//! Affine maps of the plane.

use super::Point;

/// (x, y) to (ax + by + e, cx + dy + f), in the papers' letters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine {
    pub a: f64,
    pub b: f64,
    pub c: f64,
    pub d: f64,
    pub e: f64,
    pub f: f64,
}

impl Affine {
    pub const IDENTITY: Self = Self::scaling(Point::new(1.0, 1.0), Point::ZERO);

    pub const fn scaling(scale: Point, shift: Point) -> Self {
        Self {
            a: scale.x,
            b: 0.0,
            c: 0.0,
            d: scale.y,
            e: shift.x,
            f: shift.y,
        }
    }

    pub fn apply(&self, p: Point) -> Point {
        Point::new(
            self.a * p.x + self.b * p.y + self.e,
            self.c * p.x + self.d * p.y + self.f,
        )
    }

    /// The map that applies `first`, then this one.
    pub fn after(&self, first: &Self) -> Self {
        let shift = self.apply(Point::new(first.e, first.f));
        Self {
            a: self.a * first.a + self.b * first.c,
            b: self.a * first.b + self.b * first.d,
            c: self.c * first.a + self.d * first.c,
            d: self.c * first.b + self.d * first.d,
            e: shift.x,
            f: shift.y,
        }
    }

    pub fn determinant(&self) -> f64 {
        self.a * self.d - self.b * self.c
    }

    /// The largest modulus of an eigenvalue: the growth per step when the map is repeated.
    pub fn spectral_radius(&self) -> f64 {
        let half_trace = (self.a + self.d) / 2.0;
        let discriminant = half_trace * half_trace - self.determinant();
        if discriminant >= 0.0 {
            half_trace.abs() + discriminant.sqrt()
        } else {
            self.determinant().sqrt()
        }
    }

    pub fn coefficients(&self) -> [f64; 6] {
        [self.a, self.b, self.c, self.d, self.e, self.f]
    }
}
