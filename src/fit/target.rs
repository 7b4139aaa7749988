//! What a fit has to achieve.

use crate::geometry::Bounds;

/// What a fit has to achieve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The limit curve stays within this Hausdorff distance of the contour.
    Tolerance(f64),
    /// The model has exactly this many segments.
    Budget(usize),
}

/// The error to report if it meets the tolerance. One that is above it by less than the measure's
/// accuracy is a tie, as between a pixel and a line exactly one pixel away.
pub(crate) fn meets_tolerance(error: f64, tolerance: f64, bounds: Bounds) -> Option<f64> {
    (error <= tolerance + bounds.resolution(5e-9)).then(|| error.min(tolerance))
}
