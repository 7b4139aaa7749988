//! Tables, plots, plates and the page, written from what `analysis` found.

mod across;
mod anatomy;
mod answer;
mod caveats;
mod closing;
mod csv;
mod digits;
mod draw;
mod exhibit;
mod export_command;
mod figures;
mod names;
mod notices;
mod page;
mod picture;
mod plates;
mod plots;
mod publish;
mod robustness;
pub(crate) mod scene;
mod tables;
mod two_runs;
mod warnings;
mod words;
mod written;

pub(crate) use publish::{Closing, publish};
pub(crate) use two_runs::compare;
pub(crate) use warnings::unit_warning;
pub(crate) use written::{summary_line, warnings_about};
