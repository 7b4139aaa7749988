//! Work that the fits of one shape have in common.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Names a piece of work. Its outcome must follow from this value and the shape alone, so that no row
/// depends on which others ran.
pub(crate) trait SharedWork: PartialEq + Send + Sync + 'static {
    type Outcome: Send + Sync + 'static;
}

/// Each is a `SharedWork` with its outcome. They are few beside their cost, so a list serves.
type Entries = Vec<Box<dyn Any + Send + Sync>>;

#[derive(Debug, Default)]
pub(crate) struct Shared(Mutex<Entries>);

impl Shared {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn known<W: SharedWork>(&self, work: &W) -> Option<Arc<W::Outcome>> {
        self.entries().iter().find_map(|entry| {
            let (done, outcome) = entry.downcast_ref::<(W, Arc<W::Outcome>)>()?;
            (done == work).then(|| outcome.clone())
        })
    }

    /// Two threads may both do the work: waiting would tie one fit to the other's `timeout`.
    pub fn get<W: SharedWork>(&self, work: W, run: impl FnOnce() -> W::Outcome) -> Arc<W::Outcome> {
        self.known(&work).unwrap_or_else(|| {
            let outcome = Arc::new(run());
            self.entries().push(Box::new((work, outcome.clone())));
            outcome
        })
    }
}
