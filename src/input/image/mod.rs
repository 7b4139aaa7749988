//! An image to contours: as labels, as scores, as a scan on paper, or as a mask.

mod aspect;
mod borders;
mod decode;
mod doubts;
mod labels;
mod levels;
mod mask;
mod no_data;
mod npy;
mod objects;
mod pages;
mod paper;
mod partition;
mod pixels;
mod raster;
#[cfg(test)]
mod scene_tests;
mod scores;
#[cfg(test)]
mod tests;
mod tiff;
mod trace;
mod wide_tiff;

pub(super) use decode::{is_image, is_image_extension};
pub(super) use objects::{trace_embedded_mask, trace_mask};
pub(super) use pages::read;
