//! What work would have cost alone. A fit is charged for the shared work that it uses, whoever did it.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

#[derive(Debug, Default)]
pub(crate) struct Effort {
    /// Without the work that it rests on.
    own: Duration,
    rests_on: Vec<Arc<Effort>>,
}

/// Work that is being timed.
#[derive(Default)]
struct Account {
    /// Spent on the timed work within it.
    inner: Duration,
    used: Vec<Arc<Effort>>,
}

thread_local! {
    static CURRENT: RefCell<Option<Account>> = const { RefCell::new(None) };
}

/// Goes back to the enclosing account, also when a timeout unwinds the work.
struct Enclosing(Option<Account>, Instant);

impl Drop for Enclosing {
    fn drop(&mut self) {
        if let Some(account) = &mut self.0 {
            account.inner += self.1.elapsed();
        }
        CURRENT.set(self.0.take());
    }
}

impl Effort {
    /// Times work. The work around it pays for it only through [`Self::charge`].
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Arc<Self>) {
        let enclosing = Enclosing(CURRENT.replace(Some(Account::default())), Instant::now());
        let outcome = work();
        let account = CURRENT.take().unwrap_or_default();
        let effort = Self {
            own: enclosing.1.elapsed().saturating_sub(account.inner),
            rests_on: account.used,
        };
        (outcome, Arc::new(effort))
    }

    /// Notes that the current work uses this.
    pub fn charge(self: &Arc<Self>) {
        CURRENT.with_borrow_mut(|account| {
            if let Some(account) = account {
                account.used.push(self.clone());
            }
        });
    }

    /// Its own time, and once that of all that it rests on.
    pub fn total(&self) -> Duration {
        let (mut total, mut seen, mut waiting) = (Duration::ZERO, HashSet::new(), vec![self]);
        while let Some(effort) = waiting.pop() {
            total += effort.own;
            let new = effort
                .rests_on
                .iter()
                .filter(|&used| seen.insert(Arc::as_ptr(used)));
            waiting.extend(new.map(Arc::as_ref));
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_work_is_charged_once_by_whatever_ways_it_is_used() {
        const HOUR: Duration = Duration::from_secs(3600);
        let shared = Arc::new(Effort {
            own: HOUR,
            rests_on: Vec::new(),
        });
        let ((), step) = Effort::of(|| shared.charge());
        let hours = |effort: Arc<Effort>| effort.total().as_secs() / HOUR.as_secs();
        assert_eq!(hours(Effort::of(|| step.charge()).1), 1);
        assert_eq!(
            hours(Effort::of(|| [&step, &shared, &step].map(Effort::charge)).1),
            1
        );
        assert_eq!(hours(Effort::of(|| Effort::of(|| shared.charge())).1), 0);
    }
}
