//! Work that the fits of one shape have in common.

use std::any::Any;
use std::collections::HashMap;
use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Results = HashMap<String, Arc<dyn Any + Send + Sync>>;

/// Results by what they were made from. Each must follow from its key and the shape alone, so that no
/// row depends on which others ran.
#[derive(Debug, Default)]
pub(crate) struct Shared(Mutex<Results>);

impl Shared {
    fn results(&self) -> MutexGuard<'_, Results> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two threads may both do the work: waiting would tie one fit to the other's `timeout`.
    pub fn get<T: Send + Sync + 'static>(
        &self,
        key: &dyn Debug,
        work: impl FnOnce() -> T,
    ) -> Arc<T> {
        let key = format!("{} {key:?}", std::any::type_name::<T>());
        let known = self.results().get(&key).cloned();
        known
            .and_then(|known| known.downcast().ok())
            .unwrap_or_else(|| {
                let result = Arc::new(work());
                self.results().insert(key, result.clone());
                result
            })
    }
}
