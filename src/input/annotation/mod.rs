//! The files in which annotation tools save their outlines.

pub(super) mod roi;
#[cfg(test)]
mod tests;
pub(super) mod tps;
