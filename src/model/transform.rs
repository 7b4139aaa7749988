//! Cooley and Tukey's transform, for rings of points of one size.
//!
//! A point is a complex number. The spectrum stays in bit-reversed order, which a filter does not mind.

use crate::geometry::Point;

/// The cosine and sine of a share of a full turn, the same on every platform.
pub(crate) fn turn(share: f64) -> Point {
    let (sine, cosine) = libm::sincos(std::f64::consts::TAU * share);
    Point::new(cosine, sine)
}

pub(crate) struct Transform {
    /// Even turns over half the circle.
    circle: Vec<Point>,
}

impl Transform {
    /// `size` is a power of two.
    pub fn new(size: usize) -> Self {
        let circle = (0..size / 2).map(|index| turn(index as f64 / size as f64));
        Self {
            circle: circle.collect(),
        }
    }

    pub fn size(&self) -> usize {
        2 * self.circle.len()
    }

    /// Where a frequency stands in the spectrum, and the other way round.
    pub(super) fn reversed(&self, index: usize) -> usize {
        index.reverse_bits() >> (usize::BITS - self.size().ilog2())
    }

    pub(super) fn forward(&self, ring: &mut [Point]) {
        for level in (0..self.size().ilog2()).rev() {
            let (half, stride) = (1 << level, self.circle.len() >> level);
            for block in ring.chunks_exact_mut(2 * half) {
                let (lower, upper) = block.split_at_mut(half);
                for index in 0..half {
                    let (apart, twist) = (lower[index] - upper[index], self.circle[index * stride]);
                    lower[index] += upper[index];
                    upper[index] = apart * twist.x - apart.perpendicular() * twist.y;
                }
            }
        }
    }

    pub(super) fn backward(&self, spectrum: &mut [Point]) {
        for level in 0..self.size().ilog2() {
            let (half, stride) = (1 << level, self.circle.len() >> level);
            for block in spectrum.chunks_exact_mut(2 * half) {
                let (lower, upper) = block.split_at_mut(half);
                for index in 0..half {
                    let twist = self.circle[index * stride];
                    let turned = upper[index] * twist.x + upper[index].perpendicular() * twist.y;
                    upper[index] = lower[index] - turned;
                    lower[index] += turned;
                }
            }
        }
    }

    /// Leaves the first `harmonics` harmonics of a ring of points.
    pub fn low_pass(&self, ring: &mut [Point], harmonics: usize) {
        self.forward(ring);
        let size = self.size();
        let scale = 1.0 / size as f64;
        for (index, value) in ring.iter_mut().enumerate() {
            let frequency = self.reversed(index);
            let is_kept = frequency.min(size - frequency) <= harmonics;
            *value = if is_kept { *value * scale } else { Point::ZERO };
        }
        self.backward(ring);
    }
}
