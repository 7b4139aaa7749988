//! What readers give, searches take and writers check: a contour, and how a curve measures up to it.

mod checked;
mod crossings;
mod frame;
mod preview;
mod record;
mod region;
mod source;
mod tolerance;

pub use checked::Contour;
pub(crate) use checked::FLATNESS;
pub(crate) use crossings::crossings;
pub(crate) use frame::Frame;
pub(crate) use preview::Preview;
pub(crate) use record::{Record, shape_name};
#[cfg(feature = "python")]
pub(crate) use region::measure_from;
pub(crate) use region::{Region, WRITTEN_DECIMALS, WRITTEN_FLATNESS, measure_contours};
pub(crate) use source::Source;
pub(crate) use tolerance::{BORDER_FLATNESS, check_digits, meets_tolerance, rounding};
