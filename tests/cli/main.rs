//! Tests that drive the real program.

mod annotations;
mod bits;
mod commands;
mod experiments;
mod fairness;
mod formats;
mod imports;
mod library;
mod mistakes;
mod outline_files;
#[cfg(unix)]
mod outside;
mod planted;
mod planted_fractals;
mod planting;
mod rasters;
mod reports;
mod roughness;
mod searches;
#[cfg(unix)]
mod slurm;
mod snapshots;
mod survival;
mod workspace;
