//! Tests that drive the real program.

mod commands;
mod experiments;
mod formats;
mod library;
mod mistakes;
mod reports;
mod survival;
mod workspace;
