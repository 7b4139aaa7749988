//! What a program can ask of fractour: read, fit, save and run. The commands and Python call this too.

mod experiments;
mod fits;
mod models;
mod objects;
mod rows;

pub(crate) use experiments::publish;
pub use experiments::{Report, Run};
pub use fits::Fit;
pub(crate) use models::Probabilities;
pub use objects::{Object, read};
pub use rows::Row;
