//! A control polygon for Chaikin's corner cutting (Gdawiec), fitted for itself.

use super::best_of::fit_contained;
use super::{Method, Parameter, Settings};
use crate::error::Result;
use crate::fit::{Cutting, Shape, fit_spline};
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
        // There is no second kind of knots to try.
        let cutting = Cutting {
            free_knots: false,
            ..settings.cutting()?
        };
        fit_contained(shape, cutting, &|shape, cutting| {
            Ok(vec![Model::of_segments(fit_spline(
                shape, cutting, false,
            )?)?])
        })
    }
}
