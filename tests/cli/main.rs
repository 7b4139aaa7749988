//! Tests that drive the real program.

mod annotations;
mod bits;
mod commands;
mod compare;
mod experiments;
mod fairness;
mod fits_out;
#[cfg(unix)]
mod foreign_folders;
mod formats;
mod guard;
mod imports;
mod library;
mod main_job;
mod mistakes;
mod outline_files;
#[cfg(unix)]
mod outside;
mod page;
mod planted;
mod planted_fractals;
mod planting;
mod rasters;
mod rational;
mod reports;
mod roughness;
mod searches;
mod shared_borders;
#[cfg(unix)]
mod slurm;
mod snapshots;
#[cfg(unix)]
mod stale_work;
mod study;
mod survival;
mod terminal;
mod whole;
mod workspace;
mod yardsticks;
