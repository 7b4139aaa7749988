//! An image to contours: as labels, as a scan on paper, or as a mask.

mod borders;
mod decode;
mod doubts;
mod labels;
mod levels;
mod mask;
mod npy;
mod objects;
mod paper;
mod pixels;
mod raster;
#[cfg(test)]
mod scene_tests;
#[cfg(test)]
mod tests;
mod tiff;
mod trace;
mod wide_tiff;

pub(super) use decode::{is_image, is_image_extension};
pub(super) use objects::{read, trace_embedded_mask, trace_mask};
