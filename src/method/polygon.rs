//! The baseline: straight lines.

use super::{Method, Parameter, Settings};
use crate::error::Result;
use crate::fit::{CurveFitter, Shape, fit_bezier_chain};
use crate::model::Model;

pub(super) struct Polygon;

impl Method for Polygon {
    fn kind(&self) -> &str {
        "polygon"
    }

    fn parameters(&self) -> Vec<Parameter> {
        Parameter::for_segments("douglas-peucker", &["on-contour", "free"])
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (shape, pose) = shape.posed();
        let cutting = settings.cutting()?;
        Model::of_segments(fit_bezier_chain(
            shape,
            &cutting.samples(shape),
            &cutting,
            CurveFitter::new(1),
        )?)
        .map(|model| pose.restore(model))
    }
}
