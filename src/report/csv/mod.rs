//! The tables for programs.

pub(super) mod comparisons;
mod lines;
pub(super) mod morphometry;
pub(super) mod ranks;
pub(super) mod rows;
pub(super) mod savings;
pub(super) mod summary;
pub(super) mod two_runs;
