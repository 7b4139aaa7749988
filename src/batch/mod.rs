//! The commands that write many fits: those of whole files and folders, and those that a report holds.

mod choice;
mod dataset_folder;
mod earlier_outputs;
mod fitting;
mod formats;
mod saved;

pub(crate) use choice::{Choices, method_flags, shell_word};
pub(crate) use fitting::Batch;
pub(crate) use formats::settings_for;
pub(crate) use saved::Export;
