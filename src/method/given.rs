//! No fit at all: the curve that a model file gives, so that an experiment can study its rendering.

use super::kind::{Candidate, Fitter, Goal, Kind, Nature};
use super::{Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::Shape;
use crate::model::Model;

pub(super) struct Given;

/// The shape's own model, with another `u` if one is asked for.
#[derive(Debug)]
struct GivenModel(Option<Vec<f64>>);

impl Kind for Given {
    fn name(&self) -> &str {
        "given"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        vec![Parameter::splits()]
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let splits = settings.get("u").map(|_| settings.splits());
        Ok(vec![Candidate::Other(Box::new(GivenModel(splits)))])
    }

    fn nature(&self, _: &Settings) -> Nature {
        Nature::Given
    }
}

impl Fitter for GivenModel {
    fn fit(&self, shape: &Shape, _: Goal) -> Result<Model> {
        let model = shape.source.clone().ok_or_else(|| {
            Error::invalid("the method `given` needs a .json, .bez, .ch or .ftr model as its input")
        })?;
        match &self.0 {
            Some(splits) => model.with_splits(splits),
            None => Ok(model),
        }
    }
}
