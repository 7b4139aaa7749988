//! Figures are drawn as SVG, in points, and converted from that.

mod canvas;
mod export;
mod font;
mod style;
mod viewport;

pub(super) use canvas::{Align, Canvas, LINE_HEIGHT, TEXT_SIZE};
pub(super) use export::{export, rasterise};
pub(super) use font::{shorten, text_width, wrap};
pub(super) use style::{INK, Style};
pub(super) use viewport::Viewport;

/// The width of a journal's column, 88 mm, and of its page, 180 mm.
pub(super) const COLUMN_WIDTH: f64 = 249.0;
pub(super) const PAGE_WIDTH: f64 = 510.0;
