//! Work that the fits of one shape have in common.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Effort;

/// Names a piece of work. Its outcome must follow from this value and the shape alone, so that no row
/// depends on which others ran.
pub(crate) trait SharedWork: PartialEq + Send + Sync + 'static {
    type Outcome: Send + Sync + 'static;
}

/// Each is an `Entry`. They are few beside their cost, so a list serves.
type Entries = Vec<Box<dyn Any + Send + Sync>>;

#[derive(Debug, Default)]
pub(crate) struct Shared(Mutex<Entries>);

struct Entry<W: SharedWork> {
    work: W,
    outcome: Arc<W::Outcome>,
    effort: Arc<Effort>,
}

/// The outcome, if it is known. The current fit is charged for it.
fn use_known<W: SharedWork>(entries: &Entries, work: &W) -> Option<Arc<W::Outcome>> {
    let mut of_kind = entries
        .iter()
        .filter_map(|entry| entry.downcast_ref::<Entry<W>>());
    let entry = of_kind.find(|entry| entry.work == *work)?;
    entry.effort.charge();
    Some(entry.outcome.clone())
}

impl Shared {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two threads may both do the work: waiting would tie one fit to the other's `timeout`.
    pub fn get<W: SharedWork>(&self, work: W, run: impl FnOnce() -> W::Outcome) -> Arc<W::Outcome> {
        if let Some(outcome) = use_known(&self.entries(), &work) {
            return outcome;
        }
        let (outcome, effort) = Effort::of(|| Arc::new(run()));
        let mut entries = self.entries();
        use_known(&entries, &work).unwrap_or_else(|| {
            effort.charge();
            entries.push(Box::new(Entry {
                work,
                outcome: outcome.clone(),
                effort,
            }));
            outcome
        })
    }
}
