//! Files as such: their paths, their text, and the one guarded way to write them.

mod guard;
mod hash;
pub(crate) mod json;
mod ledger;
mod paths;
mod staging;
mod text;

pub(crate) use guard::{Guard, Replace};
pub(crate) use hash::sha256;
pub(crate) use ledger::{Authorship, Ledger};
pub(crate) use paths::{direct, extension_of, folder_of, resolved};
pub(crate) use staging::{Staging, abandon_writing, undisturbed, write_file};
pub(crate) use text::{Decoded, decode};
