//! An experiment file to a checked plan, and the plan to rows.

mod digest;
mod evaluate;
mod folder;
pub(crate) mod keys;
mod manifest;
mod outcome;
mod parse;
mod plan;
mod runner;
mod schema;
mod shard;
mod store;
mod sweep;
mod values;

pub(crate) use digest::digest;
pub(crate) use evaluate::{Fit, Row, measure_fit};
pub(crate) use folder::{Folder, Stage};
pub(crate) use manifest::Manifest;
pub(crate) use outcome::{Outcome, ShapeOutcome};
pub(crate) use parse::Experiment;
pub(crate) use plan::{Dataset, Format, MethodSetting, Plan, Plates, RenderSetting, Sweep};
pub(crate) use runner::{Event, Runner};
pub(crate) use schema::schema;
pub(crate) use shard::Shard;
pub(crate) use values::value_from_text;
