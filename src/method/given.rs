//! No fit at all: the curve that a model file gives, so that an experiment can study its rendering.

use super::{Method, Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::Shape;
use crate::model::Model;

pub(super) const KIND: &str = "given";

pub(super) struct Given;

impl Method for Given {
    fn kind(&self) -> &str {
        KIND
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::splits()]
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let model = shape.source.clone().ok_or_else(|| {
            Error::invalid("the method `given` needs a .json, .bez, .ch or .ftr model as its input")
        })?;
        if settings.get("u").is_some() {
            model.with_splits(&settings.splits())
        } else {
            Ok(model)
        }
    }
}
