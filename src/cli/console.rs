//! Output that ends quietly on a closed pipe. Nothing here is coloured.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use super::Ending;
use crate::error::{Error, Result};
use crate::escape::printable;
use crate::files::{Guard, write_file};

/// Longer lists are cut short; the report has them whole.
const MOST_LISTED: usize = 20;

/// A line on standard error.
pub(super) fn say(message: impl Display) {
    let lines: Vec<String> = message.to_string().lines().map(printable).collect();
    _ = writeln!(std::io::stderr(), "{}", lines.join("\n"));
}

pub(super) fn error(error: &Error) {
    say(format_args!("error: {error}"));
}

/// `kind` is "warning" or "failed".
pub(super) fn list(kind: &str, messages: &[String]) {
    messages
        .iter()
        .take(MOST_LISTED)
        .for_each(|message| say(format_args!("{kind}: {message}")));
    if messages.len() > MOST_LISTED {
        say(format_args!(
            "{kind}: and {} more",
            messages.len() - MOST_LISTED
        ));
    }
}

/// Writes data to standard output.
pub(super) fn print(bytes: &[u8]) -> Result<Ending> {
    let mut out = std::io::stdout();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io(Path::new("standard output"), error))
        }
        _ => Ok(Ending::AllDone),
    }
}

/// Writes data to a file, or else to standard output.
pub(super) fn write(guard: &Guard, path: Option<&Path>, bytes: &[u8]) -> Result<Ending> {
    match path {
        Some(path) => write_file(guard, path, bytes).map(|()| Ending::AllDone),
        None => print(bytes),
    }
}
