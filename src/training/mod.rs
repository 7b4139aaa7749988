//! Rebuilds the bit stream's weights from invented shapes. Only the feature `training` has this.

mod rounds;
mod shapes;

pub(crate) use rounds::train;
