//! Tables for people.

mod classification;
mod format;
mod iterations;
mod latex;
mod main_table;
mod measures;
mod paper;
mod savings;
mod searches;
mod targets;
mod times;

pub(super) use format::{Entry, Setting, Table};
pub(super) use iterations::{by_iterations, thinned};
pub(super) use paper::for_paper;
pub(super) use targets::by_target;
pub(super) use times::times;
