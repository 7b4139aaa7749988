//! The numerical work behind the methods: corners, cuts, and the curves between them.

mod coverage;
mod curves;
mod cuts;
mod effort;
mod ipan99;
mod lattice;
mod least_ise;
mod overlap;
mod piece;
mod pose;
mod prepared;
mod recurring;
mod samples;
mod search;
mod shape;
mod shared;
mod target;
#[cfg(test)]
mod tests;
mod tolerance_levels;
mod turned_grid;

pub(crate) use coverage::{Coverage, Network, Outline};
#[cfg(test)]
pub(crate) use curves::CurveFitter;
pub(crate) use curves::{
    Descriptors, Fractals, HIGHEST_DEGREE, MOST_DESCRIPTOR_HARMONICS, PairPer, SplineSearch,
    fit_details_on_lattice,
};
pub(crate) use cuts::{Cuts, Cutting, Segmentation, Split};
pub(crate) use effort::Effort;
pub(crate) use ipan99::{Corner, Ipan99};
pub(crate) use lattice::{Family, search_bits};
pub(crate) use least_ise::Allowance;
pub(crate) use overlap::{edge_of, fewest_vertices};
pub(crate) use piece::{Fitted, Form, Piece, PieceFitter};
pub(crate) use prepared::Prepared;
pub(crate) use recurring::Recurrence;
pub(crate) use samples::Samples;
pub(crate) use search::{Search, needs_closed};
pub(crate) use shape::Origin;
pub use shape::Shape;
pub(crate) use target::Crossings;
pub use target::Target;
pub(crate) use tolerance_levels::ToleranceLevels;
