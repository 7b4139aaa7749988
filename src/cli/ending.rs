//! The exit code of a command that could do its job.

/// How a command that could do its job has ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    AllDone,
    SomeFailed,
}
