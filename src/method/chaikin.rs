//! A control polygon for Chaikin's corner cutting (Gdawiec), fitted for itself.

use super::{Method, Parameter, Settings};
use crate::error::Result;
use crate::fit::{Shape, fit_spline};
use crate::model::Model;

pub(super) struct Chaikin;

impl Method for Chaikin {
    fn kind(&self) -> &str {
        "chaikin"
    }

    fn parameters(&self) -> Vec<Parameter> {
        // A B-spline's joints are midpoints of its control polygon, and are never tied to the
        // contour.
        Parameter::for_segments("ipan99", &["free"])
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (shape, pose) = shape.posed();
        Model::of_segments(fit_spline(shape, &settings.cutting()?, false)?)
            .map(|model| pose.restore(model))
    }
}
