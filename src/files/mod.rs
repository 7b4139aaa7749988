//! Files as such: their paths, their text, and the one guarded way to write them.

mod hash;
pub(crate) mod json;
mod paths;
mod text;

pub(crate) use hash::sha256;
pub(crate) use paths::{Identity, extension_of, identity, resolved};
pub(crate) use text::{Decoded, decode};
