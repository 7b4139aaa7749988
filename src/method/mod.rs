//! The methods: each turns a contour into a model.

mod bezier;
mod chaikin;

mod fourier;
mod fractal_interpolation;
mod given;
mod interface;
mod parameter;
mod polygon;
mod registry;
mod reverse_chaikin;
mod settings;
#[cfg(test)]
mod tests;

pub use interface::Method;
use interface::least_segments;
pub use parameter::Parameter;
pub(crate) use parameter::{Domain, suggestion};
pub use registry::Registry;
pub(crate) use registry::{fit_parts, meets_tolerance};
pub use settings::{Settings, Value};
