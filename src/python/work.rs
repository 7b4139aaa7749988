//! Runs work on a thread of its own, so that Python's other threads go on and Ctrl-C is answered.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::error::{Cause, Error, Result, contain};
use crate::interrupt;
use crate::threads::STACK_BYTES;

const POLL: Duration = Duration::from_millis(40);
/// Cancelled work gets this long to stop its workers and to free its folder.
const TIME_TO_STOP: Duration = Duration::from_secs(2);

pyo3::create_exception!(
    fractour,
    Failure,
    PyValueError,
    "A request that cannot be met. `status` has the word of the status column."
);

pub(super) fn raised(error: Error) -> PyErr {
    match error.cause {
        Cause::Io => PyOSError::new_err(error.message),
        Cause::Fault => PyRuntimeError::new_err(error.message),
        _ => {
            let failure = Failure::new_err(error.message.clone());
            Python::attach(|python| _ = failure.value(python).setattr("status", error.status()));
            failure
        }
    }
}

pub(super) fn interruptibly<T: Send + 'static>(
    python: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (cancelled, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let flag = cancelled.clone();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            interrupt::obey(flag);
            _ = sender.send(contain(work));
        })?;
    let receiver = Mutex::new(receiver);
    let wait = |patience: Duration| {
        python.detach(|| {
            receiver
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .recv_timeout(patience)
        })
    };
    loop {
        match wait(POLL) {
            Ok(outcome) => return outcome.map_err(raised),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work ended with no result"));
            }
            Err(RecvTimeoutError::Timeout) => python.check_signals().inspect_err(|_| {
                cancelled.store(true, Ordering::Relaxed);
                _ = wait(TIME_TO_STOP);
            })?,
        }
    }
}
