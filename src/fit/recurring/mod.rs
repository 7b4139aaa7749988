//! Searches for a pattern that recurs within itself: copies of a generator's attractor, or fractal interpolants.
//!
//! A whole fractal segment fits where most of its parts do not, so no search that lengthens a piece finds one. These
//! find stretches that are made of copies of themselves, refine each against the contour, and cover the contour with
//! the longest. They are local searches: what they find is measured, and what they miss is left to other searches.

mod adjust;
mod collage;
mod copies;
mod cover;
mod interpolants;
mod outline;
mod search;
mod signature;

pub(crate) use search::Recurrence;
pub(super) use search::fit_recurring;
