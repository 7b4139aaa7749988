//! Finished work on disk: checksummed logs of versioned records.

mod conversion;
mod entry;
mod log;
mod record;
mod version_1;
mod version_2;
mod version_3;
mod version_4;

pub(crate) use entry::{Batch, Needed, Saved};
pub(crate) use log::{Store, Subject, Writer};
pub(crate) use record::Place;
