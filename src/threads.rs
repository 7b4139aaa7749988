//! The pool of threads that a long command works on.

use crate::error::{Error, Result};
use crate::interrupt;

/// Subdivision recurses, and figures nest.
pub(crate) const STACK_BYTES: usize = 8 << 20;

/// With 0 `jobs` there is a thread for each core.
pub(crate) fn on_threads<T: Send>(jobs: u16, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let cancelled = interrupt::flag();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.into())
        .stack_size(STACK_BYTES)
        .start_handler(move |_| cancelled.iter().cloned().for_each(interrupt::obey))
        .build();
    pool.map_err(|error| {
        Error::invalid(format!(
            "the threads cannot be started: {error}; try fewer with --jobs"
        ))
    })?
    .install(work)
}
