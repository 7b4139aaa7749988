//! Lines and least-squares Bézier curves (Kotarski and Lisowska).

use super::{Method, Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::{CurveFitter, HIGHEST_DEGREE, Shape, fit_bezier_chain, fit_spline};
use crate::model::{Model, Segment};

pub(super) struct Bezier;

impl Method for Bezier {
    fn kind(&self) -> &str {
        "bezier"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Parameter::for_segments("ipan99", &["on-contour", "free"]);
        parameters.extend([
            Parameter::integer(
                "degree",
                1..=HIGHEST_DEGREE as u64,
                "The degree of the curves",
            )
            .or(2),
            Parameter::splits().or(0.5),
            Parameter::flag(
                "smooth",
                "Whether joints away from IPAN99's corners have one tangent",
            )
            .or(false),
        ]);
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        if settings.flag("smooth") && settings.count("degree") == Some(1) {
            return Err(Error::invalid(
                "lines cannot join smoothly: `smooth` needs a `degree` of 2 or more",
            ));
        }
        Ok(())
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (shape, pose) = shape.posed();
        let (cutting, degree) = (settings.cutting()?, settings.count("degree").unwrap_or(2));
        let samples = cutting.samples(shape);
        let segments = match (settings.flag("smooth"), degree) {
            // Quadratics with C1 joints are a quadratic B-spline.
            (true, 2) => fit_spline(shape, &cutting, true)?
                .iter()
                .filter_map(Segment::bezier_points)
                .map(Segment::bezier)
                .collect(),
            (true, _) => {
                let fitter =
                    CurveFitter::smooth(degree, &samples, &cutting.corners(shape, &samples)?);
                fit_bezier_chain(shape, &samples, &cutting, fitter)?
            }
            (false, _) => fit_bezier_chain(shape, &samples, &cutting, CurveFitter::new(degree))?,
        };
        Model::of_segments(segments)?
            .with_splits(&settings.splits())
            .map(|model| pose.restore(model))
    }
}
