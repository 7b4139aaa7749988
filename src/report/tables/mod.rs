//! Tables for people.

mod classification;
mod format;
mod iterations;
mod latex;
mod measures;
mod paper;
mod savings;
mod searches;
mod targets;

pub(super) use format::{Entry, Table};
pub(super) use iterations::{by_iterations, thinned};
pub(super) use paper::for_paper;
pub(super) use targets::by_target;
