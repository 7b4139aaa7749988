//! When a curve counts as within a tolerance of a contour.

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Number};

/// Distances are measured to within this share of the contour's diagonal.
const ACCURACY: f64 = 5e-9;
/// A tolerance must be so many times the rounding of the coordinates.
const LEAST_ROUNDINGS: f64 = 16.0;
/// Shared borders are checked, and written, as polylines within this share of the tolerance.
pub(crate) const BORDER_FLATNESS: f64 = 1.0 / 400.0;

/// How far rounding moves a point, if the contour lies so far from the origin that this shows.
pub(crate) fn rounding(bounds: Bounds) -> Option<f64> {
    Some(bounds.resolution(0.0)).filter(|&noise| noise > ACCURACY * bounds.diagonal())
}

/// Refuses a tolerance that the contour's coordinates have too few digits for.
pub(crate) fn check_digits(tolerance: f64, bounds: Bounds) -> Result<()> {
    match rounding(bounds).map(|noise| LEAST_ROUNDINGS * noise) {
        Some(least) if tolerance < least => Err(Error::invalid(format!(
            "coordinates as large as {:.1e} cannot hold a tolerance of {}; move the shape toward \
             the origin, or use a tolerance above {least:.1e}",
            bounds.magnitude(),
            Number(tolerance)
        ))),
        _ => Ok(()),
    }
}

/// The error to report if it meets the tolerance. One that is above it by less than the measure's
/// accuracy is a tie, as between a pixel and a line exactly one pixel away.
pub(crate) fn meets_tolerance(error: f64, tolerance: f64, bounds: Bounds) -> Option<f64> {
    (error <= tolerance + ACCURACY * bounds.diagonal()).then(|| error.min(tolerance))
}
