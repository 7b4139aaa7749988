//! Drawings and maps.

pub(super) mod geojson;
mod holes;
pub(super) mod path;
mod style;
pub(super) mod svg;
#[cfg(test)]
mod tests;
mod units;
pub(super) mod wkt;
