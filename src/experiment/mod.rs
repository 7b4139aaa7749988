//! An experiment file to a checked plan.

mod datasets;
mod digest;
mod expansion;
mod ids;
pub(crate) mod keys;
mod output;
mod outside;
mod parse;
mod paths;
mod perturb_tables;
mod perturbation;
mod plan;
pub(crate) mod reading_keys;
mod schema;
mod tables;
mod values;

pub(crate) use datasets::class_tables;
pub(crate) use digest::{PROGRAM, digest};
pub(crate) use ids::{FitId, MethodId, RenderId, indexed_by};
pub(crate) use parse::{Experiment, check_row_count};
pub(crate) use perturbation::{Axis, Perturbation};
pub(crate) use plan::{Dataset, Format, MethodSetting, Plan, PlannedFit, Plates, RenderSetting};
pub(crate) use schema::schema;
pub(crate) use values::value_from_text;
