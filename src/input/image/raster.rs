//! A decoded image, and the limits that it must keep.

use image::DynamicImage;

use super::pixels::Pixels;
use crate::error::{Cause, Result};
use crate::limits;

/// The grey plane, the mask and the tracer's labels, beside the decoded image.
const WORKING_BYTES_PER_PIXEL: u64 = 6;

pub(super) struct Raster {
    pub image: DynamicImage,
    pub lossy: bool,
    /// The file's rows became the image's columns when it was turned the right way up.
    pub is_transposed: bool,
    /// The file's own numbers, where `image` is only a picture of them.
    pub samples: Option<Pixels<'static>>,
}

impl Raster {
    pub fn of_picture(image: DynamicImage) -> Self {
        Self {
            image,
            lossy: false,
            is_transposed: false,
            samples: None,
        }
    }

    pub fn of_samples(samples: Pixels<'static>) -> Self {
        Self {
            image: samples.stretched(),
            lossy: false,
            is_transposed: false,
            samples: Some(samples),
        }
    }
}

pub(super) fn check_size(width: u64, height: u64, bytes_per_pixel: u64) -> Result<()> {
    let pixels = width.saturating_mul(height);
    limits::PIXELS
        .check(pixels)
        .map_err(|error| error.at(format!("{width} x {height}")))?;
    if pixels == 0 {
        return Err(Cause::Blank.because("the image has no pixels"));
    }
    limits::check_memory(pixels * (bytes_per_pixel + bytes_per_pixel.max(WORKING_BYTES_PER_PIXEL)))
}
