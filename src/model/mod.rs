//! Models and their files: iterated function systems, Fourier series and multiresolution curves.

mod curve;
pub(crate) mod file;
mod fourier;
mod ifs;
mod moved;
mod multiresolution;
mod render;
mod sparse;
#[cfg(test)]
mod testing;
mod transform;

pub use curve::Model;
pub(crate) use curve::{Calls, Curve, Reported, Tuned};
pub(crate) use fourier::{Fourier, Harmonic};
pub(crate) use ifs::bezier::bernstein;
pub(crate) use ifs::chain::rows;
pub(crate) use ifs::conic::Conic;
pub(crate) use ifs::generator::{Flip, Generator, MOST_MAPS};
pub(crate) use ifs::pifs::Pifs;
pub(crate) use ifs::segment::Rational;
pub use ifs::segment::Segment;
pub(crate) use ifs::segment::{FractalMap, SegmentKind};
pub(crate) use multiresolution::{Filter, Level, Multiresolution};
pub use render::{Algorithm, Render};
pub(crate) use render::{Counts, Start, check_point_count};
pub(crate) use transform::{Transform, turn};
