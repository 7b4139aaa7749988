//! Models to bits, and back. `docs/stream.md` describes the format.

mod chain;
mod chain_state;
mod channel;
mod checkpoints;
mod code;
mod copies;
pub(crate) mod file;
mod lattice;
#[cfg(feature = "training")]
pub(crate) mod learning;
mod pixels;
mod planes;
mod prices;
mod quantise;
mod range;
mod rational;
mod restore;
mod rings;
mod stream;
#[cfg(test)]
mod tests;
mod tree;
mod weights;

pub(crate) use chain::{Chain, Link, Repertoire};
pub(crate) use chain_state::ChainState;
pub(crate) use code::{Body, Code};
pub(crate) use lattice::{Cell, ChordFrame, Offset, nearest};
pub(crate) use prices::Prices;
pub(crate) use quantise::{is_in_reach, of_pixels, quantise, steps_from};
pub(crate) use weights::TrainedWeights;
