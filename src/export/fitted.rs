//! What the writers are given, and what they say about it.

use std::path::PathBuf;

use super::destination::without_extension;
use super::format::OutlineFormat;
use super::original::Original;
use crate::contour::{Record, shape_name};
use crate::error::{Error, Result};
use crate::model::Model;

/// What the written shapes must keep, rounding included.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Promise {
    /// In the contour's units, as the fit had it.
    pub tolerance: Option<f64>,
    pub min_iou: Option<f64>,
    pub keep_simple: bool,
    /// Neighbours have the same segments on a common border, and must get the same points there.
    pub shared_borders: bool,
}

pub(crate) struct FittedShape {
    pub record: Record,
    /// An error if the shape failed, at reading or at fitting.
    pub fit: Result<Model>,
}

pub(crate) struct FittedSource {
    pub path: PathBuf,
    /// The path inside the input folder, as `Source::file` has it.
    pub file: String,
    /// The same for the picture that its shapes lie on, unless they name one.
    pub picture: String,
    /// Its subfolder, which is the class of shapes that have none.
    pub class: String,
    /// The classes that it lists, unless a rule gives its shapes others.
    pub declared_classes: Vec<String>,
    /// The source, if it is at hand and unchanged. Without it nothing is written back in place.
    pub original: Option<Original>,
    pub shapes: Vec<FittedShape>,
}

/// What came of one source. Each message starts with the file and the shape.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    /// The count of shapes whose fits were written.
    pub written: usize,
    pub failures: Vec<String>,
    /// The writers' own. Those of the records are not repeated.
    pub warnings: Vec<String>,
}

impl FittedSource {
    /// The source, if it can come back in this format.
    pub(super) fn original_in(&self, format: OutlineFormat) -> Option<&Original> {
        // A table of numbers can look like YOLO's labels, and its reader tells no lines.
        let is_table =
            |shape: &FittedShape| shape.record.contour.is_ok() && shape.record.entry.is_empty();
        let is_other = format == OutlineFormat::Yolo && self.shapes.iter().any(is_table);
        self.original
            .as_ref()
            .filter(|original| original.format == format && !is_other)
    }

    /// The category that the file gives a shape, or else its folder.
    pub(super) fn class_of<'a>(&'a self, record: &'a Record) -> &'a str {
        if record.class.is_empty() {
            &self.class
        } else {
            &record.class
        }
    }

    /// The shape's name in a report.
    pub fn name_of(&self, record: &Record) -> String {
        shape_name(without_extension(&self.file), &record.id)
    }

    /// The file and the shape, to start a message.
    pub(super) fn place(&self, id: &str) -> String {
        match id {
            "" => self.path.display().to_string(),
            _ => format!("{}, shape {id}", self.path.display()),
        }
    }
}

impl Notes {
    pub(super) fn fail(&mut self, source: &FittedSource, id: &str, error: &Error) {
        self.failures.push(format!("{}: {error}", source.place(id)));
    }

    pub(super) fn warn(&mut self, source: &FittedSource, id: &str, warning: &str) {
        self.warnings
            .push(format!("{}: {warning}", source.place(id)));
    }
}
