//! Summaries, rankings, paired tests and findings, as numbers. Nothing here writes or draws.

pub(crate) mod classes;
pub(crate) mod comparisons;
pub(crate) mod failures;
pub(crate) mod findings;
pub(crate) mod ranking;
pub(crate) mod savings;
pub(crate) mod series;
mod showcase;
pub(crate) mod stats;
pub(crate) mod summary;
pub(crate) mod view;
