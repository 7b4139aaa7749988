//! How a real number is written to a file.

use std::fmt;

/// Shows the shortest decimal that reads back as the same number.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 {
            out.write_str("0")
        } else if (1e-6..1e16).contains(&self.0.abs()) {
            write!(out, "{}", self.0)
        } else {
            write!(out, "{:e}", self.0)
        }
    }
}
