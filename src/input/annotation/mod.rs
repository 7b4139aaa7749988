//! The files in which annotation tools save their outlines.

pub(super) mod roi;
pub(super) mod tps;
