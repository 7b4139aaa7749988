//! Tests that drive the real program.

mod bits;
mod commands;
mod experiments;
mod fairness;
mod formats;
mod library;
mod mistakes;
mod reports;
mod snapshots;
mod survival;
mod workspace;
