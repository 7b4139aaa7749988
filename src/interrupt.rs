//! Stops work from outside: when a fit's `timeout` has passed, or when the user cancels.
//!
//! The searches call [`check`] as they go, and it unwinds to whoever set the limit. So none of them
//! has to pass a failure up by hand.

use std::any::Any;
use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Reading the clock costs as much as a small step of a search, so it is read after this much work.
const WORK_BETWEEN_CHECKS: usize = 20_000;

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static WORK: Cell<usize> = const { Cell::new(0) };
    static CANCELLED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

struct TimedOut;

struct Cancelled;

/// `work` is about the points that the caller is going to handle.
#[inline]
pub(crate) fn check(work: usize) {
    let done = WORK.get() + work + 16;
    WORK.set(if done < WORK_BETWEEN_CHECKS { done } else { 0 });
    if done >= WORK_BETWEEN_CHECKS {
        check_cancelled();
        check_time();
    }
}

pub(crate) fn check_time() {
    if time_left() == Some(Duration::ZERO) {
        resume_unwind(Box::new(TimedOut));
    }
}

pub(crate) fn check_cancelled() {
    if CANCELLED.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed))) {
        resume_unwind(Box::new(Cancelled));
    }
}

pub(crate) fn is_cancellation(panic: &(dyn Any + Send)) -> bool {
    panic.is::<Cancelled>()
}

/// The flag that cancels this thread's work, to be handed to the threads that help it.
pub(crate) fn flag() -> Option<Arc<AtomicBool>> {
    CANCELLED.with(|flag| flag.get().cloned())
}

pub(crate) fn obey(flag: Arc<AtomicBool>) {
    CANCELLED.with(|own| _ = own.set(flag));
}

pub(crate) fn time_left() -> Option<Duration> {
    Some(DEADLINE.get()?.saturating_duration_since(Instant::now()))
}

/// Runs `work` with the clock stopped.
pub(crate) fn untimed<T>(work: impl FnOnce() -> T) -> T {
    let left = time_left();
    DEADLINE.set(None);
    let outcome = work();
    DEADLINE.set(left.map(|left| Instant::now() + left));
    outcome
}

/// `None` if the work was stopped after so many seconds.
pub(crate) fn within<T>(seconds: Option<f64>, work: impl FnOnce() -> T) -> Option<T> {
    let Some(seconds) = seconds else {
        return Some(work());
    };
    let outer = DEADLINE.replace(Some(Instant::now() + Duration::from_secs_f64(seconds)));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    DEADLINE.set(outer);
    match outcome {
        Ok(done) => Some(done),
        Err(panic) if panic.is::<TimedOut>() => None,
        Err(panic) => resume_unwind(panic),
    }
}
