//! Fits shapes that share borders, so that each border is fitted once and they stay neighbours.

mod border;
mod faults;
mod fitting;
mod network;

pub(crate) use fitting::Coverage;
pub(crate) use network::{Network, Outline};
