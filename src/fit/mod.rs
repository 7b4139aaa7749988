//! The numerical work behind the methods: corners, cuts, and the curves between them.

mod crossings;
mod curves;
mod cuts;
mod ipan99;
mod ladder;
mod lattice;
mod piece;
mod pose;
mod samples;
mod shape;
mod target;
#[cfg(test)]
mod tests;

pub(crate) use crossings::crossings;
pub(crate) use curves::{
    CurveFitter, FractalFitter, HIGHEST_DEGREE, PairPer, fewest_harmonics, fit_base_polygon,
    fit_details_on_lattice, fit_needed_details, fit_spline,
};
pub(crate) use cuts::{Cutting, Segmentation, Split};
pub(crate) use ipan99::{Corner, Ipan99};
pub(crate) use ladder::Ladder;
pub(crate) use lattice::{Family, search_bits};
pub(crate) use piece::{Fitted, Form, Piece, PieceFitter};
pub(crate) use samples::Samples;
pub(crate) use shape::Origin;
pub use shape::Shape;
pub use target::Target;
pub(crate) use target::meets_tolerance;
