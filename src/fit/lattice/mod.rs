//! The search for the fewest bits within a tolerance, over knots on the lattice.

mod band;
mod beam;
mod profile;
mod search;
mod segments;
mod spline;

pub(crate) use search::{Family, search_bits};
