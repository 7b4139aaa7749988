//! What a fit has to achieve.

/// What a fit has to achieve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The limit curve stays within this Hausdorff distance of the contour.
    Tolerance(f64),
    /// The model has exactly this many segments.
    Budget(usize),
}
