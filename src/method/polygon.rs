//! The baseline: straight lines.

use super::best_of::fit_contained;
use super::{Method, Parameter, Settings};
use crate::error::Result;
use crate::fit::{CurveFitter, Shape};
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
        fit_contained(shape, settings.cutting()?, &|shape, cutting| {
            let lines = cutting.cut(shape, &cutting.samples(shape), &mut CurveFitter::new(1))?;
            Ok(vec![Model::of_segments(lines)?])
        })
    }
}
