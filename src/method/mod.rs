//! The methods: each turns a contour into a model.
//!
//! The way runs in one direction. A [`Kind`] and its settings become a [`Request`]. `limit` turns a
//! limit on cost into tries at a target, `coding` turns a try into a bit stream, and `candidates` runs
//! the searches and picks among their results.

mod adapter;
mod bezier;
mod candidates;
mod chaikin;
pub(crate) mod chain_code;
pub(crate) mod coding;
#[cfg(test)]
mod fairness_tests;
mod fourier;
mod fractal_interpolation;
mod given;
mod interface;
mod kind;
mod least_ise;
mod limit;
pub(crate) mod outside;
mod overlap;
mod parameter;
mod polygon;
#[cfg(test)]
mod pose_tests;
mod rational;
mod registry;
mod request;
mod reverse_chaikin;
mod rings;
#[cfg(test)]
mod search_tests;
mod self_similar;
mod settings;
mod shared_borders;
mod spelling;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use interface::Method;
pub(crate) use kind::{Candidate, Cost, Kind};
pub(crate) use overlap::likely_tolerance;
pub use parameter::Parameter;
pub(crate) use parameter::{Domain, OPTION};
pub use registry::Registry;
pub(crate) use registry::is_coded;
pub(crate) use request::{Objective, Request};
pub use settings::{Settings, Value};
pub(crate) use spelling::suggestion;
