//! Readers: images to masks to contours, and outline files.

mod folder;
mod geojson;
mod image;
mod limits;
mod options;
mod outline;
mod path;
mod read;
mod roi;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tps;

pub(crate) use folder::{REPORT_MARK, REPORT_STORE, Source, find_sources};
pub(crate) use image::Preview;
pub(crate) use options::ReadOptions;
pub use outline::Contour;
pub(crate) use read::{Record, extension_of, read_bytes, read_model, read_records};
pub(crate) use text::decode;
