//! Models, their iterated function systems, and the ways to render them.

mod bezier;
mod chain;
mod chaos;
mod combined;
mod deterministic;
pub(crate) mod file;
mod fourier;
mod maps;
mod model;
mod multiresolution;
mod pifs;
mod render;
mod segment;
mod span;
mod subdivision;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use bezier::bernstein;
pub(crate) use fourier::{Fourier, Harmonic, turn};
pub(crate) use model::Curve;
pub use model::Model;
pub(crate) use multiresolution::{Filter, Multiresolution};
pub use render::{Algorithm, Render};
pub(crate) use render::{Counts, Start, check_point_count};
pub use segment::Segment;
pub(crate) use segment::{FractalMap, Kind};
