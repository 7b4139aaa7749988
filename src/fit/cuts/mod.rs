//! Where to cut a contour: the greedy segmentations, and the optimal search.

mod cone;
mod cutting;
mod greedy;
mod optimal;
mod search;

pub(crate) use cutting::{Cutting, Segmentation};
pub(crate) use greedy::Split;
