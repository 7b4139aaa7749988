//! The methods: each turns a contour into a model.

mod best_of;
mod bezier;
mod chaikin;
pub(crate) mod chain_code;
mod coded_fit;
mod coding;
mod harness;

#[cfg(test)]
mod fairness_tests;
mod fourier;
mod fractal_interpolation;
mod given;
mod interface;
mod max_bits;
pub(crate) mod outside;
mod parameter;
mod polygon;
mod registry;
mod reverse_chaikin;
mod settings;
#[cfg(test)]
mod tests;

#[cfg(feature = "training")]
pub(crate) use coded_fit::CodedFit;
pub(crate) use coding::asks_for_bits;
pub(crate) use harness::Harness;
pub use interface::Method;
use interface::least_segments;
pub use parameter::Parameter;
pub(crate) use parameter::{Domain, suggestion};
pub use registry::Registry;
pub use settings::{Settings, Value};
