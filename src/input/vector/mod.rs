//! Drawings and maps.

mod antimeridian;
mod clip;
mod fill;
pub(super) mod geojson;
pub(super) mod path;
mod qupath;
mod style;
pub(super) mod svg;
#[cfg(test)]
mod tests;
mod units;
pub(super) mod wkt;
