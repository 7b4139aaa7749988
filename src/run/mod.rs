//! The parallel run of a plan, its shards, and the store that holds its results.

mod evaluate;
mod event;
mod folder;
mod inputs;
mod manifest;
mod outcome;
mod runner;
mod shape_run;
mod shard;
mod store;

pub(crate) use evaluate::{Fit, Row, measure_fit};
pub(crate) use event::Event;
pub(crate) use folder::{Folder, Stage};
pub(crate) use manifest::Manifest;
pub(crate) use outcome::{Outcome, ShapeOutcome};
pub(crate) use runner::Runner;
pub(crate) use shard::Shard;
