//! Cooley and Tukey's transform, for a search that filters many rings of one size.
//!
//! A point is a complex number. The spectrum stays in bit-reversed order, which a filter does not mind.

use crate::geometry::Point;
use crate::model::{Fourier, Harmonic, turn};

pub(super) struct Transform {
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
    fn reversed(&self, index: usize) -> usize {
        index.reverse_bits() >> (usize::BITS - self.size().ilog2())
    }

    fn forward(&self, ring: &mut [Point]) {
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

    fn backward(&self, spectrum: &mut [Point]) {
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

    /// The first harmonics of a ring of points.
    pub fn series(&self, mut ring: Vec<Point>, harmonics: usize) -> Fourier {
        self.forward(&mut ring);
        let circle = |frequency: usize| ring[self.reversed(frequency)] * (1.0 / ring.len() as f64);
        // An ellipse is two circles that turn opposite ways.
        let ellipse = |order: usize| {
            let (ahead, back) = (circle(order), circle(ring.len() - order));
            Harmonic {
                cosine: ahead + back,
                sine: (ahead - back).perpendicular(),
            }
        };
        Fourier {
            centre: circle(0),
            harmonics: (1..=harmonics).map(ellipse).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_same_points, blob};

    #[test]
    fn the_filter_leaves_the_curve_of_the_first_harmonics() {
        let (transform, ring) = (Transform::new(64), blob(64, 9.0, &[2.0, 1.0, 0.5, 1.0]));
        let whole = transform.series(ring.clone(), 31);
        assert_same_points(&whole.sample(64), &ring, 1e-9);
        let mut filtered = ring.clone();
        transform.low_pass(&mut filtered, 2);
        assert_same_points(&filtered, &transform.series(ring, 2).sample(64), 1e-9);
    }
}
