//! A canvas in the format that was asked for.

use super::canvas::Canvas;
use super::{pdf, raster, svg};
use crate::error::Result;
use crate::experiment::Format;

pub(crate) fn export(canvas: &Canvas, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Svg => Ok(svg::svg(canvas).into_bytes()),
        Format::Pdf => pdf::pdf(canvas),
        Format::Png => raster::png(canvas),
    }
}
