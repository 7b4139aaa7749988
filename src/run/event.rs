//! What a run tells its caller while it works.

use crate::error::Error;

/// Progress, in rows.
pub(crate) enum Event {
    /// The run has this many more rows than was known.
    Planned(usize),
    Computed(usize),
    Reused(usize),
    /// Why a shape, a fit or a row failed.
    Failed(Error),
}
