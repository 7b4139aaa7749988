//! The parallel run of a plan, its shards, and the store that holds its results.

mod columns;
mod disk;
mod drift;
mod evaluate;
mod event;
mod fit_measures;
mod folder;
mod inputs;
mod manifest;
mod modules;
mod originals;
mod outcome;
mod reading;
mod results;
mod runner;
mod shape_run;
mod shard;
pub(crate) mod store;
mod tally;

pub(crate) use evaluate::{Drift, Row, Traced};
pub(crate) use event::Event;
pub(crate) use folder::{Folder, Stage};
pub(crate) use manifest::{Input, Manifest};
pub(crate) use originals::{Originals, guard_run};
pub(crate) use outcome::Outcome;
pub(crate) use results::{ShapeOutcome, ShapeResults, incomplete};
pub(crate) use runner::Runner;
pub(crate) use shard::Shard;
pub(crate) use tally::{OfCurve, OfFit, OfRendering, ShapeValues, Tally};
