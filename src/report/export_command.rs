//! The command that writes the fits of a run's winner, for the closing summary and the page.

use std::path::Path;

use super::words::plain;
use crate::analysis::headline::Headline;
use crate::analysis::view::View;
use crate::batch::{Choices, shell_word};

pub(crate) struct ExportCommand {
    /// Whose fits these are. The sentence has no full stop.
    pub reason: String,
    flags: String,
}

impl ExportCommand {
    /// The command line, for a report in this folder.
    pub fn line(&self, program: &Path, report: &Path) -> String {
        let [program, report] = [program, report].map(|path| path.to_string_lossy());
        let guard = if report.starts_with('-') { "./" } else { "" };
        format!(
            "{} export {guard}{} {}",
            shell_word(&program),
            shell_word(&report),
            self.arguments()
        )
    }

    /// All that follows the report's folder.
    pub fn arguments(&self) -> String {
        format!("{} --to svg -o fits/", self.flags)
    }
}

/// `None` if no flags pick that setting alone.
pub(super) fn export_command(view: &View<'_>, headline: &Headline) -> Option<ExportCommand> {
    let fit_id = headline.pick();
    Some(ExportCommand {
        reason: format!("To write the fits of {}", plain(&view.title(fit_id))),
        flags: Choices::of(view.plan).flags_of(&view.dataset.name, view.setting(fit_id))?,
    })
}
