//! The parallel run of a plan, its shards, and the store that holds its results.

mod evaluate;
mod folder;
mod manifest;
mod outcome;
mod runner;
mod shard;
mod store;

pub(crate) use evaluate::{Fit, Row, measure_fit};
pub(crate) use folder::{Folder, Stage};
pub(crate) use manifest::Manifest;
pub(crate) use outcome::{Outcome, ShapeOutcome};
pub(crate) use runner::{Event, Runner};
pub(crate) use shard::Shard;
