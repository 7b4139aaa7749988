//! What a reader finds in a file.

use super::{Contour, Preview};
use crate::error::Result;

/// One shape of a file, or the reason why a part of the file holds none.
pub(crate) struct Record {
    /// What the file calls it. Empty where the file holds just one.
    pub id: String,
    /// The category that the file gives it, if any.
    pub class: String,
    /// Its value in a label image.
    pub label_value: String,
    /// Where its geometry stands in the file: a JSON pointer, or a line's number from 1 and the
    /// count of values after its points. The parts and holes of one object have the same. Empty
    /// for formats that are not written back.
    pub entry: String,
    /// The image or page that it lies on, in a file of several. Only shapes of one share borders.
    pub sheet: String,
    /// The file name of the picture that it annotates, if the file tells.
    pub picture: String,
    pub contour: Result<Contour>,
    pub warnings: Vec<String>,
    /// What else a traced mask holds, however small, such as "2 holes". On its first record.
    /// Under `whole`, a warning says it instead.
    pub left_out: Vec<String>,
    pub is_image: bool,
    pub preview: Option<Preview>,
}

/// What reports call the shape with this id in the file called `file`.
pub(crate) fn shape_name(file: &str, id: &str) -> String {
    match id {
        "" => file.to_owned(),
        _ => format!("{file}#{id}"),
    }
}

impl Record {
    pub(crate) fn new(id: impl Into<String>, contour: Result<Contour>) -> Self {
        Self {
            id: id.into(),
            class: String::new(),
            label_value: String::new(),
            entry: String::new(),
            sheet: String::new(),
            picture: String::new(),
            contour,
            warnings: Vec::new(),
            left_out: Vec::new(),
            is_image: false,
            preview: None,
        }
    }

    /// Whether it is a hole that `holes` made a shape of. Every reader names those alike.
    pub(crate) fn is_hole(&self) -> bool {
        let without_number = self.id.trim_end_matches(|c: char| c.is_ascii_digit());
        without_number.ends_with("-hole-")
    }

    pub(crate) fn on_picture(self, file: &str) -> Self {
        Self {
            sheet: file.to_owned(),
            picture: file.to_owned(),
            ..self
        }
    }

    /// An outline in an image's pixels, of an annotated category.
    pub(crate) fn annotated(id: impl Into<String>, class: &str, contour: Result<Contour>) -> Self {
        Self {
            class: class.to_owned(),
            ..Self::new(id, contour.map(Contour::on_screen))
        }
    }
}
