//! What a fit has to achieve.

use crate::contour::rounding;
use crate::geometry::Bounds;

/// What a fit has to achieve.
///
/// A [`Method`](crate::Method) reads it with [`Settings::target`](crate::Settings::target).
///
/// ```
/// use fractour::{Settings, Target};
///
/// assert_eq!(Settings::new().with("tolerance", 0.5).target()?, Target::Tolerance(0.5));
/// assert_eq!(Settings::new().with("budget", 12).target()?, Target::Budget(12));
/// # Ok::<(), fractour::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// The limit curve stays within this Hausdorff distance of the contour.
    Tolerance(f64),
    /// The model has exactly this many segments.
    Budget(usize),
}

/// Whether a curve may cross itself where its contour does not: the key `keep_simple`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Crossings {
    Allowed,
    Forbidden,
}

impl Crossings {
    pub fn are_forbidden(self) -> bool {
        self == Self::Forbidden
    }
}

impl Target {
    /// A fit is made near the origin, and is rounded when it is moved back.
    pub(super) fn with_room_for_rounding(self, bounds: Bounds) -> Self {
        match (self, rounding(bounds)) {
            (Self::Tolerance(tolerance), Some(noise)) => {
                Self::Tolerance((tolerance - 2.0 * noise).max(tolerance / 2.0))
            }
            _ => self,
        }
    }
}
