//! Shares memory among a run's threads, so that a shape that is too large fails alone.
//!
//! Large work names what it expects to need. It waits while other large work has the memory, and is
//! `too-large` if there is not enough even without that. The sizes are estimates, not bounds.

use std::cell::Cell;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::error::Result;
use crate::memory;
use crate::model::{Curve, Model, Render, Segment, check_point_count};

/// Whole runs on 200,000 points peaked at 350 to 650 bytes a point, by their method. Of that, a
/// contour's copies and its index last as long as its shape, and the rest as long as a fit.
const BYTES_PER_KEPT_POINT: u64 = 128;
const BYTES_PER_FITTED_POINT: u64 = 640;
/// Drawing and measuring take half of this, and a plate the rest.
const BYTES_PER_DRAWN_POINT: u64 = 256;

static RESERVED_BYTES: Mutex<u64> = Mutex::new(0);
static FREED: Condvar = Condvar::new();

thread_local! {
    /// A method that uses rayon lets its thread take on a second fit, which must not wait for the first.
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// Memory that is set aside until this is dropped.
pub(crate) struct Room(u64);

impl Room {
    fn reserve(bytes: u64, work: &str) -> Result<Self> {
        if bytes < memory::SMALL_BYTES {
            return Ok(Self(0));
        }
        let mut reserved = RESERVED_BYTES
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        while *reserved > 0 && HELD.get() == 0 && !memory::is_available(*reserved + bytes) {
            reserved = FREED.wait(reserved).unwrap_or_else(PoisonError::into_inner);
        }
        memory::check(bytes, work)?;
        *reserved += bytes;
        HELD.set(HELD.get() + 1);
        Ok(Self(bytes))
    }

    pub fn for_shape(points: usize) -> Result<Self> {
        let bytes = points as u64 * (BYTES_PER_KEPT_POINT + BYTES_PER_FITTED_POINT);
        Self::reserve(bytes, &format!("an outline of {points} points"))
    }

    pub fn for_fit(points: usize) -> Result<Self> {
        Self::reserve(points as u64 * BYTES_PER_FITTED_POINT, "this fit")
    }

    pub fn for_drawing(points: usize) -> Result<Self> {
        Self::reserve(points as u64 * BYTES_PER_DRAWN_POINT, "this rendering")
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        if self.0 > 0 {
            *RESERVED_BYTES
                .lock()
                .unwrap_or_else(PoisonError::into_inner) -= self.0;
            HELD.set(HELD.get() - 1);
            FREED.notify_all();
        }
    }
}

/// About the least points that a rendering has; 0 if that is unknown, or it will be refused anyway.
pub(crate) fn expected_points(model: &Model, render: &Render) -> usize {
    let points = match &model.curve {
        Curve::Pifs(pifs) => {
            let maps = |segment: &Segment| match segment.as_copy() {
                Some((generator, _)) => generator.ratios().count(),
                None => segment.fractal_maps().len().max(2),
            };
            let fewest = pifs.segments.iter().map(maps).min().unwrap_or(2);
            render.least_points(pifs.segments.len(), fewest)
        }
        Curve::Fourier(curve) => render.least_points(curve.harmonics.len(), 2),
        Curve::Multiresolution(_) | Curve::Sparse(_) => 0.0,
        Curve::Rings(rings) => rings
            .iter()
            .map(|ring| expected_points(ring, render) as f64)
            .sum(),
    };
    check_point_count(points).map_or(0, |()| points as usize)
}
