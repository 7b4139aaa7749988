//! Drawings and maps.

pub(super) mod geojson;
pub(super) mod path;
pub(super) mod svg;
#[cfg(test)]
mod tests;
