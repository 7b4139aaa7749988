//! Where to cut a contour: the greedy segmentations, and the optimal search.

mod budget;
mod cone;
mod cutting;
mod greedy;
mod optimal;
mod search;
mod uncross;

pub(super) use cone::{Cone, Verdict};
pub(crate) use cutting::{Cuts, Cutting, Segmentation};
pub(crate) use greedy::Split;
