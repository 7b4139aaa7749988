//! The plots: which a dataset gets, and how each kind is drawn.

mod axis;
mod choice;
mod grids;
mod heat_map;
mod lines;
mod plot;
mod ranges;
mod winners;

pub(super) use choice::plan;
