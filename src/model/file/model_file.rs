//! What every format of model files gives.

use crate::model::Model;

/// A model with what a file says about it: its method, and the way that its y grows in a picture.
///
/// Get one from [`ModelFile::load`], from [`Fit::file`](crate::Fit::file), or from any [`Model`].
#[derive(Clone, Debug)]
pub struct ModelFile {
    pub(crate) model: Model,
    pub(crate) method: Option<String>,
    /// Whether y grows upward in a picture.
    pub(crate) y_up: bool,
}

impl ModelFile {
    /// The model itself.
    pub fn model(&self) -> &Model {
        &self.model
    }
}

impl From<Model> for ModelFile {
    /// With no method, and y growing upward.
    fn from(model: Model) -> Self {
        Self {
            model,
            method: None,
            y_up: true,
        }
    }
}
