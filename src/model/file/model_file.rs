//! What every format of model files gives.

use crate::model::Model;

/// A model with what a file says about it.
#[derive(Clone, Debug)]
pub(crate) struct ModelFile {
    pub model: Model,
    pub method: Option<String>,
    /// Whether y grows upward in a picture.
    pub y_up: bool,
}
