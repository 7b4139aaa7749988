//! Segments, their iterated function systems, and the algorithms that iterate them.

pub(super) mod bezier;
pub(super) mod chain;
mod chaos;
mod combined;
mod deterministic;
pub(super) mod maps;
pub(super) mod pifs;
pub(super) mod segment;
mod span;
pub(super) mod subdivision;
mod system;
