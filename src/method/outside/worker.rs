//! One running program that answers lines with lines.
//!
//! Threads of its own do the reading and the writing, so a program that hangs blocks nothing. On
//! Unix it shares a process group with a guard, which kills the group once its pipe from fractour
//! closes. The system closes that pipe however fractour ends, so no worker outlives it.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::Program;
use crate::error::{Cause, Error, Result};
use crate::interrupt;

const MOST_LINE_BYTES: usize = 64 << 20;
/// So much of the end of standard error is kept, and so many of its lines are shown.
const TAIL_BYTES: usize = 4096;
const TAIL_LINES: usize = 8;
const POLL: Duration = Duration::from_millis(50);
/// The last words of a program that has ended may take this long to arrive.
const LAST_WORDS: Duration = Duration::from_millis(500);

pub(super) struct Worker {
    child: Child,
    guard: Option<Child>,
    requests: Sender<Vec<u8>>,
    answers: Receiver<Vec<u8>>,
    errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
}

/// The end of a text, on one line.
pub(super) fn tail(text: &str) -> String {
    let says_something = |line: &&str| line.contains(|letter: char| !" ^~".contains(letter));
    let lines: Vec<&str> = text.lines().filter(says_something).map(str::trim).collect();
    let joined = lines[lines.len().saturating_sub(TAIL_LINES)..].join(" | ");
    joined[joined.ceil_char_boundary(joined.len().saturating_sub(1000))..].to_owned()
}

#[cfg(unix)]
fn guard(command: &mut std::process::Command) -> std::io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let mut guard = std::process::Command::new("/bin/sh");
    guard
        .args(["-c", "read line; kill -s KILL 0"])
        .process_group(0);
    let guard = guard
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    command.process_group(guard.id() as i32);
    Ok(Some(guard))
}

#[cfg(not(unix))]
fn guard(_: &mut std::process::Command) -> std::io::Result<Option<Child>> {
    Ok(None)
}

impl Worker {
    pub fn start(program: &Program, folder: &Path) -> std::io::Result<Self> {
        let mut command = program.command(folder);
        let mut guard = guard(&mut command)?;
        let spawned = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = spawned.inspect_err(|_| _ = guard.as_mut().map(Child::wait))?;
        let pipes = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        let (Some(mut input), Some(output), Some(mut error_output)) = pipes else {
            unreachable!("all three are piped");
        };

        let (requests, to_write) = channel::<Vec<u8>>();
        std::thread::spawn(move || to_write.iter().try_for_each(|line| input.write_all(&line)));
        let (read, answers) = sync_channel(0);
        std::thread::spawn(move || {
            let mut output = BufReader::with_capacity(1 << 16, output);
            loop {
                let mut line = Vec::new();
                let length = output
                    .by_ref()
                    .take(MOST_LINE_BYTES as u64)
                    .read_until(b'\n', &mut line);
                if length.unwrap_or(0) == 0
                    || !line.trim_ascii().is_empty() && read.send(line).is_err()
                {
                    break;
                }
            }
        });
        let errors = Arc::new(Mutex::new(Vec::new()));
        let kept = errors.clone();
        let error_reader = std::thread::spawn(move || {
            let mut buffer = [0; TAIL_BYTES];
            while let Ok(length @ 1..) = error_output.read(&mut buffer) {
                let mut kept = kept.lock().unwrap_or_else(PoisonError::into_inner);
                kept.extend(&buffer[..length]);
                let excess = kept.len().saturating_sub(TAIL_BYTES);
                kept.drain(..excess);
            }
        });
        Ok(Self {
            child,
            guard,
            requests,
            answers,
            errors,
            error_reader,
        })
    }

    /// Sends a line, and waits for one. After an error the worker is of no more use.
    pub fn ask(&mut self, mut line: Vec<u8>, patience: Duration) -> Result<Vec<u8>> {
        line.push(b'\n');
        _ = self.requests.send(line);
        let start = Instant::now();
        loop {
            interrupt::check_cancelled();
            match self.answers.recv_timeout(POLL.min(patience)) {
                Ok(line) if line.len() >= MOST_LINE_BYTES => {
                    return Err(Cause::TooLarge.because(format!(
                        "the method's answer is longer than {} MB",
                        MOST_LINE_BYTES >> 20
                    )));
                }
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(self.crash()),
                // A child of the program can keep its output open.
                Err(RecvTimeoutError::Timeout) if matches!(self.child.try_wait(), Ok(Some(_))) => {
                    return Err(self.crash());
                }
                Err(RecvTimeoutError::Timeout) if start.elapsed() >= patience => {
                    return Err(self.failure(
                        Cause::Timeout,
                        "the method gave no answer within its `timeout`",
                    ));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// What was printed so far belongs to fits that are done.
    pub fn forget_errors(&self) {
        self.errors
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clear();
    }

    fn crash(&mut self) -> Error {
        let start = Instant::now();
        while start.elapsed() < LAST_WORDS && matches!(self.child.try_wait(), Ok(None)) {
            std::thread::sleep(Duration::from_millis(1));
        }
        let ending = self
            .child
            .try_wait()
            .ok()
            .flatten()
            .map_or("closed its output".to_owned(), |status| {
                format!("ended ({status})")
            });
        self.failure(
            Cause::Crashed,
            &format!("the method's program {ending} with no answer"),
        )
    }

    /// Stops the program, and adds the end of what it printed to the message.
    fn failure(&mut self, cause: Cause, message: &str) -> Error {
        self.stop();
        let start = Instant::now();
        while start.elapsed() < LAST_WORDS && !self.error_reader.is_finished() {
            std::thread::sleep(Duration::from_millis(1));
        }
        let errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        match tail(&String::from_utf8_lossy(&errors)) {
            tail if tail.is_empty() => cause.because(message),
            tail => cause.because(format!("{message}: {tail}")),
        }
    }

    fn stop(&mut self) {
        // Waiting closes the guard's pipe first.
        _ = self.guard.as_mut().map(Child::wait);
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}
