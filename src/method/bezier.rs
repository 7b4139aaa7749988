//! Lines and least-squares Bézier curves (Kotarski and Lisowska).

use super::best_of::{LineRivalry, fit_contained};
use super::{Method, Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::{CurveFitter, Cutting, HIGHEST_DEGREE, Segmentation, Shape, Target, fit_spline};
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
        let (mut cutting, degree) = (settings.cutting()?, settings.count("degree").unwrap_or(2));
        let (smooth, is_optimal) = (
            settings.flag("smooth"),
            cutting.segmentation == Segmentation::Optimal,
        );
        // A B-spline's joints are free in any case.
        cutting.free_knots &= !(smooth && degree == 2);
        // With as many segments, a lower degree comes near only where it has a finer search, as quadratics do.
        let is_far_ahead = degree > 3 && matches!(cutting.target, Target::Budget(_));
        let lowest = if is_optimal && !smooth && !is_far_ahead {
            1
        } else {
            degree
        };
        let rivalry = LineRivalry::default();
        let model = fit_contained(shape, cutting, &|shape, cutting| {
            let fit = |degree: usize| fit_curves(shape, cutting, degree, smooth);
            let mut models = vec![fit(degree)?];
            for lower in (lowest.max(2)..degree).rev() {
                models.push(fit(lower)?);
            }
            if lowest == 1 && degree > 1 {
                let curves = models.iter().map(Model::numbers).min().unwrap_or(0);
                models.extend(rivalry.try_lines(cutting, curves, || fit(1))?);
            }
            Ok(models)
        });
        model?.with_splits(&settings.splits())
    }
}

fn fit_curves(shape: &Shape, cutting: &Cutting, degree: usize, smooth: bool) -> Result<Model> {
    if smooth && degree == 2 {
        // Quadratics with C1 joints are a quadratic B-spline.
        let arcs = fit_spline(shape, cutting, true)?;
        return Model::of_segments(
            arcs.iter()
                .filter_map(Segment::bezier_points)
                .map(Segment::bezier)
                .collect(),
        );
    }
    let samples = cutting.samples(shape);
    let mut fitter = if smooth {
        CurveFitter::smooth(degree, &samples, &cutting.corners(shape, &samples)?)
    } else {
        CurveFitter::new(degree)
    };
    Model::of_segments(cutting.cut(shape, &samples, &mut fitter)?)
}
