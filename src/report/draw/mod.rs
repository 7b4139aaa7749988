//! The canvas that figures are drawn on, and its formats.

mod canvas;
mod export;
mod font;
mod glyphs;
mod paint;
mod pdf;
mod pdf_font;
mod raster;
mod style;
mod svg;
mod viewport;
mod widths;

pub(crate) use canvas::{Align, Canvas, LINE_HEIGHT, Path, StampId};
pub(super) use export::export;
pub(super) use font::{shorten, text_width, wrap};
pub(super) use paint::{Colour, INK, Paint, RED, WHITE};
pub(super) use raster::rasterise;
pub(super) use style::Style;
pub(super) use svg::svg;
pub(super) use viewport::Viewport;
pub(crate) use widths::{COLUMN_WIDTH, Widths, asked_width};
