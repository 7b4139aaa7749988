//! The plots: which a dataset gets, and how each kind is drawn.

mod axis;
mod choice;
mod convergence;
mod grids;
mod heat_map;
mod lines;
mod morphometry;
mod plot;
mod ranges;
mod scatter;
mod spreads;
mod trade_offs;
mod winners;

pub(super) use choice::plan;
pub(super) use plot::data_line;
