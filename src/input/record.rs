//! What a reader finds in a file.

use super::{Contour, Preview};
use crate::error::Result;

/// One shape of a file, or the reason why a part of the file holds none.
pub(crate) struct Record {
    /// What the file calls it. Empty where the file holds just one.
    pub id: String,
    pub contour: Result<Contour>,
    pub warnings: Vec<String>,
    pub is_image: bool,
    pub preview: Option<Preview>,
}

impl Record {
    pub(crate) fn new(id: impl Into<String>, contour: Result<Contour>) -> Self {
        Self {
            id: id.into(),
            contour,
            warnings: Vec::new(),
            is_image: false,
            preview: None,
        }
    }
}
