//! The threads and the progress bar of a long command.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use super::arguments::Work;
use super::console;
use super::time_left::{Estimate, TimeLeft};
use crate::error::Result;
use crate::threads::on_threads;

impl Work {
    pub fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        on_threads(self.jobs.unwrap_or(0), work)
    }

    pub fn say(&self, message: String) {
        if !self.quiet {
            console::say(message);
        }
    }

    /// It draws nothing unless standard error is a terminal. Without `time_left`, all things are
    /// taken to cost the same.
    pub fn progress_bar(&self, things: &str, time_left: Option<Arc<TimeLeft>>) -> ProgressBar {
        let target = match self.quiet {
            true => ProgressDrawTarget::hidden(),
            false => ProgressDrawTarget::stderr(),
        };
        let write_time_left = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
            let estimate = match &time_left {
                Some(time_left) => time_left.estimate(state.elapsed().as_secs_f64()),
                None if state.pos() == 0 => Estimate::Unknown,
                None => Estimate::About(state.eta().as_secs_f64()),
            };
            let words = |seconds: f64| HumanDuration(Duration::from_secs(seconds.ceil() as u64));
            _ = match estimate {
                Estimate::About(seconds) => write!(out, "about {} left", words(seconds)),
                Estimate::AtLeast(seconds @ 1.0..) => {
                    write!(out, "at least {} left", words(seconds))
                }
                _ => write!(out, "time left not known yet"),
            };
        };
        let style = ProgressStyle::with_template(&format!(
            "{{wide_bar}} {{pos}}/{{len}} {things}, {{left}}"
        ));
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::with_draw_target(Some(0), target)
            .with_style(style.with_key("left", write_time_left))
    }
}
