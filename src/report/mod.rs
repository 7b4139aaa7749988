//! Tables, plots, plates and the page, written from what `analysis` found.

mod anatomy;
mod closing;
mod csv;
mod digits;
mod draw;
mod escape;
mod figures;
mod names;
mod page;
mod picture;
mod plates;
mod plots;
mod publish;
pub(crate) mod scene;
mod tables;

mod warnings;
mod words;

pub(crate) use escape::{printable, spreadsheet_text};
pub(crate) use publish::publish;
pub(crate) use warnings::unit_warning;
