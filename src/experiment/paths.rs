//! The paths that an experiment file gives.

pub(super) const SLASH_HINT: &str = "write paths with forward slashes, which work on every system; in double \
                          quotes, a backslash starts an escape";

/// In double quotes, `\new` and `\test` have become control characters.
pub(super) fn is_mangled(path: &str) -> bool {
    path.contains(char::is_control)
}
