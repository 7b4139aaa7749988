//! Eight numbers, or eight points, that are worked on at once.
//!
//! Every operation acts lane by lane and rounds as it does on one number, and sums over the lanes have one
//! order. So a result is the same at any vector width.

use std::ops::{Add, Mul, Sub};

pub(crate) use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::Point;

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes<S> = f64x8<S>;
pub(crate) type LaneMask<S> = mask64x8<S>;

/// Runs `$work` with AVX2 if the processor has it. Only what is inlined into it gains, so its callees are
/// `#[inline(always)]`.
macro_rules! vectorised {
    ($simd:pat => $work:expr) => {{
        let level = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let result = match level.as_avx2() {
            Some(avx2) => fearless_simd::Simd::vectorize(avx2, #[inline(always)] || { let $simd = avx2; $work }),
            None => {
                let sse2 = level.as_sse2().expect("every x86-64 processor has SSE2");
                fearless_simd::Simd::vectorize(sse2, #[inline(always)] || { let $simd = sse2; $work })
            }
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $work);
        result
    }};
}

pub(crate) use vectorised;

/// Ways to make lanes, on the proof of an instruction set.
pub(crate) trait MakesLanes: Simd {
    #[inline(always)]
    fn all(self, value: f64) -> Lanes<Self> {
        Lanes::splat(self, value)
    }

    #[inline(always)]
    fn lanes(self, values: [f64; LANES]) -> Lanes<Self> {
        Lanes::load_array(self, values)
    }

    /// Each lane's own number.
    #[inline(always)]
    fn counting(self) -> Lanes<Self> {
        self.lanes([0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    /// The first so many lanes.
    #[inline(always)]
    fn first(self, count: usize) -> LaneMask<Self> {
        self.counting().simd_lt(f64::from(count.min(LANES) as i32))
    }

    /// Panics unless the list has eight values from `first` on.
    #[inline(always)]
    fn load(self, values: &[f64], first: usize) -> Lanes<Self> {
        Lanes::from_slice(self, &values[first..first + LANES])
    }

    #[inline(always)]
    fn all_at(self, point: Point) -> Points<Self> {
        Points {
            x: self.all(point.x),
            y: self.all(point.y),
        }
    }

    /// The points from `first` on. The last one stands in for any beyond it.
    #[inline(always)]
    fn load_points(self, points: &[Point], first: usize) -> Points<Self> {
        let mut flat = [0.0; 2 * LANES];
        match points.get(first..first + LANES) {
            Some(whole) => {
                for (pair, point) in flat.as_chunks_mut().0.iter_mut().zip(whole) {
                    *pair = [point.x, point.y];
                }
            }
            None => {
                for (lane, pair) in flat.as_chunks_mut().0.iter_mut().enumerate() {
                    *pair = points[(first + lane).min(points.len() - 1)].into();
                }
            }
        }
        let (x, y) = self.load(&flat, 0).deinterleave(self.load(&flat, LANES));
        Points { x, y }
    }
}

impl<S: Simd> MakesLanes for S {}

#[inline(always)]
pub(crate) fn store<S: Simd>(lanes: Lanes<S>, values: &mut [f64], first: usize) {
    lanes.store_slice(&mut values[first..first + LANES]);
}

#[inline(always)]
pub(crate) fn sum<S: Simd>(lanes: Lanes<S>) -> f64 {
    let (low, high) = lanes.split();
    let (low, high) = (low + high).split();
    let [even, odd] = (low + high).to_array();
    even + odd
}

/// A point in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Points<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
}

impl<S: Simd> Points<S> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Lanes<S> {
        self.x * other.y - self.y * other.x
    }

    /// These where the mask is set, and the others elsewhere.
    #[inline(always)]
    pub fn where_else(self, mask: LaneMask<S>, other: Self) -> Self {
        Self {
            x: mask.select(self.x, other.x),
            y: mask.select(self.y, other.y),
        }
    }
}

impl<S: Simd> Add for Points<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            x: self.x + other.x,
            y: self.y + other.y,
        }
    }
}

impl<S: Simd> Sub for Points<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
        }
    }
}

impl<S: Simd> Mul<Lanes<S>> for Points<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Lanes<S>) -> Self {
        Self {
            x: self.x * factor,
            y: self.y * factor,
        }
    }
}
