//! The plots: which a dataset gets, and how each kind is drawn.

mod axis;
mod choice;
mod convergence;
pub(super) mod critical_difference;
mod grids;
mod heat_map;
mod lines;
mod morphometry;
mod plot;
mod ranges;
pub(super) mod robustness;
mod scatter;
mod spreads;
mod trade_offs;
mod winners;

pub(super) use choice::{picture, plan};
pub(super) use plot::{Chart, data_line};
