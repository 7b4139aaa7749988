//! An image to a mask, and the mask to contours.

mod decode;
mod levels;
mod mask;

#[cfg(test)]
mod tests;
mod tiff;
mod trace;

pub(super) use decode::{is_image, is_image_extension};

use super::options::Objects;
use super::{Preview, ReadOptions, Record};
use crate::error::Result;
use crate::geometry::{Bounds, Point};

pub(super) fn read(bytes: &[u8], options: &ReadOptions, previews: bool) -> Result<Vec<Record>> {
    let mut warnings = Vec::new();
    let raster = decode::decode(bytes, &mut warnings)?;
    let levels = levels::of(&raster.image, options)?;
    let image = previews.then_some(raster.image);
    let split = mask::split(&levels, raster.lossy, options, &mut warnings)?;
    let mut records = trace::objects(&levels, &split, options, &mut warnings)?;
    records[0].warnings = warnings;
    for record in &mut records {
        record.is_image = true;
        if let (Some(image), Ok(contour)) = (&image, &record.contour) {
            let whole = Bounds {
                min: Point::ZERO,
                max: Point::new(image.width().into(), image.height().into()),
            };
            let around = contour.figure.bounds();
            let view = if options.objects == Objects::All {
                around.grown(2.0 + 0.1 * around.diagonal())
            } else {
                whole
            };
            record.preview = Preview::of(image, view);
        }
    }
    Ok(records)
}
