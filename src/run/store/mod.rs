//! Finished work on disk: checksummed logs of versioned records.

mod conversion;
mod log;
mod record;
mod version_1;
mod version_2;

pub(super) use log::{Batch, Saved, Store, Writer};
pub(super) use record::{Place, Stored};
