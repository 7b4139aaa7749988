//! Summaries, rankings, paired tests and findings, as numbers. Nothing here writes or draws.

pub(crate) mod across;
pub(crate) mod classes;
pub(crate) mod comparisons;
pub(crate) mod components;
pub(crate) mod curves;
pub(crate) mod failures;
pub(crate) mod findings;
pub(crate) mod headline;
pub(crate) mod kinship;
pub(crate) mod mix;
pub(crate) mod morphometry;
mod naming;
mod neighbours;
pub(crate) mod paired;
pub(crate) mod ranking;
pub(crate) mod robustness;
pub(crate) mod savings;
pub(crate) mod searches;
pub(crate) mod series;
mod showcase;
pub(crate) mod stats;
pub(crate) mod summary;
pub(crate) mod target;
mod titles;
pub(crate) mod two_runs;
pub(crate) mod view;
