//! The baseline: straight lines.

use super::fitting::{CurveFitter, fit_bezier_chain};
use super::{Method, Parameter, Settings};
use crate::error::Result;
use crate::model::Model;
use crate::segment::Shape;

pub(super) struct Polygon;

impl Method for Polygon {
    fn kind(&self) -> &str {
        "polygon"
    }

    fn parameters(&self) -> Vec<Parameter> {
        Parameter::for_segments("douglas-peucker", &["on-contour", "free"])
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let cutting = settings.cutting()?;
        Model::of_segments(fit_bezier_chain(shape, &cutting.samples(shape), &cutting, CurveFitter::new(1))?)
    }
}
