//! Models as files.

pub(crate) mod json;
pub(crate) mod listing;
pub(crate) mod svg_path;
pub(crate) mod table;

use super::Model;

/// A model with what a file says about it.
#[derive(Clone, Debug)]
pub(crate) struct ModelFile {
    pub model: Model,
    pub method: Option<String>,
    /// Whether y grows upward in a picture.
    pub y_up: bool,
}
