//! Reverse Chaikin subdivision (Kotarski, Gdawiec and Machnik), which keeps the details.

use super::best_of::best_of;
use super::{Method, Parameter, Settings, least_segments};
use crate::error::{Cause, Error, Result};
use crate::fit::{Shape, fit_base_polygon, fit_needed_details};
use crate::model::{Algorithm, Curve, Filter, Model, Multiresolution, Render};

pub(super) struct ReverseChaikin;

pub(super) fn filter_of(settings: &Settings) -> Filter {
    if settings.text("filter") == Some("least-squares") {
        Filter::LeastSquares
    } else {
        Filter::Local
    }
}

impl Method for ReverseChaikin {
    fn kind(&self) -> &str {
        "reverse-chaikin"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Parameter::targets();
        parameters.extend([
            Parameter::integer("levels", 0..=30, "How many times the contour is halved")
                .into_target(),
            Parameter::choice(
                "filter",
                &["local", "least-squares"],
                "The paper's four-point filter, or the global least-squares one",
            )
            .or("local"),
            Parameter::choice(
                "details",
                &["none", "needed"],
                "Which details the limit curve has: none, as in the paper, or those that it needs",
            )
            .or("none"),
        ]);
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        if settings.text("details") == Some("needed") && settings.get("levels").is_some() {
            return Err(Error::invalid(
                "`details` are picked for a `tolerance`, a `budget` or `max_numbers`, and not for \
                 `levels`",
            ));
        }
        match settings.count("budget") {
            Some(..3) => Err(Error::invalid(
                "reverse Chaikin needs a `budget` of at least 3",
            )),
            _ => Ok(()),
        }
    }

    fn supports(&self, render: &Render) -> bool {
        render.is_plain()
    }

    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        // Restoring details ends at the contour, however many iterations are asked for.
        if render.algorithm == Algorithm::Deterministic {
            0.0
        } else {
            render.least_points(least_segments(settings).max(3), 2)
        }
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        if !shape.is_closed() {
            return Err(Cause::NeedsClosed
                .because("reverse Chaikin needs a closed contour, and this one is open"));
        }
        let filter = filter_of(settings);
        if let Some(levels) = settings.count("levels") {
            let count = shape.points().len();
            if count.div_ceil(1 << levels) < 3 {
                return Err(Error::invalid(format!(
                    "{levels} levels leave fewer than 3 of the contour's {count} points; ask for \
                     fewer, or use `budget`"
                )));
            }
            return Ok(Model::of_multiresolution(Multiresolution::decompose(
                shape.points().to_vec(),
                levels,
                filter,
            )));
        }
        let (shape, pose) = shape.posed();
        let target = settings.target()?;
        let mut models = vec![fit_base_polygon(shape, target, filter)];
        if settings.text("details") == Some("needed") {
            // On a smooth outline, an even base polygon can need no detail at all.
            if let Curve::Multiresolution(plain) = &models[0].curve {
                models[0] = Model::of_sparse(Multiresolution {
                    levels: Vec::new(),
                    ..plain.clone()
                });
            }
            models.extend(fit_needed_details(shape, target, filter));
        }
        Ok(pose.restore(best_of(shape, target, settings.flag("keep_simple"), models)))
    }
}
