//! Segments, their iterated function systems, and the algorithms that iterate them.

pub(super) mod bezier;
pub(super) mod chain;
mod chaos;
mod combined;
pub(super) mod conic;
mod deterministic;
pub(super) mod generator;
#[cfg(test)]
mod map_tests;
pub(super) mod maps;
pub(super) mod pifs;
#[cfg(test)]
mod render_tests;
pub(super) mod segment;
mod span;
pub(super) mod subdivision;
mod system;
