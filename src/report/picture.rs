//! One of a report's plots or plates, ready to be drawn.

use super::draw::Canvas;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Section {
    /// The plates that the page opens with.
    SideBySide,
    Plots,
    /// Plots of times, which differ from run to run.
    Timings,
    Sheets,
    /// The plate of the shape at this position.
    Plate(usize),
}

pub(crate) type Draw<'a> = Box<dyn Fn() -> Result<Canvas> + Sync + 'a>;

pub(crate) struct Picture<'a> {
    /// Inside the report, with no extension.
    pub path: String,
    pub caption: String,
    pub section: Section,
    /// What a plot shows, as CSV.
    pub data: Option<String>,
    pub draw: Draw<'a>,
}
