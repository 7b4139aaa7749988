//! Fits a setting together with the settings that it contains, and keeps the best.
//!
//! The searches are heuristic, so by chance a wider one can lose to a narrower one, and that would
//! pass for a finding. Free knots contain knots on the contour, the optimal segmentation contains
//! the greedy ones, and with it a degree contains the lower ones.

use crate::error::Result;
use crate::fit::{Cutting, Segmentation, Shape, Target};
use crate::model::Model;
use crate::sort::Sort;

/// Above this many numbers, chance evens out: an optimal search then seldom loses to a narrower one.
const MOST_NUMBERS_OF_CHANCE: usize = 80;

/// Whether a narrower setting is quick, or has a fair chance against this model.
pub(super) fn is_worth_trying(narrower: &Cutting, wider: Option<&Model>) -> bool {
    let is_dear = narrower.segmentation == Segmentation::Optimal
        && matches!(narrower.target, Target::Tolerance(_));
    !is_dear
        || narrower.keep_simple
        || wider.is_none_or(|model| model.numbers() <= MOST_NUMBERS_OF_CHANCE)
}

/// The narrower ways to cut that `cutting` contains, after itself.
fn contained(cutting: Cutting) -> Vec<Cutting> {
    let mut all = vec![cutting];
    if cutting.segmentation == Segmentation::Optimal {
        all.extend(
            [Segmentation::DouglasPeucker, Segmentation::Ipan99].map(|segmentation| Cutting {
                segmentation,
                ..cutting
            }),
        );
    }
    if cutting.free_knots {
        all.extend(contained(Cutting {
            free_knots: false,
            ..cutting
        }));
    }
    all
}

/// The cheapest within a tolerance, or the nearest for a budget. Of equals, the first.
pub(super) fn best_of(
    shape: &Shape,
    target: Target,
    keep_simple: bool,
    mut models: Vec<Model>,
) -> Model {
    let merit = |model: &Model| {
        let error = shape.distance_to(model);
        let crosses = keep_simple && shape.is_crossed_by(model, error);
        match target {
            Target::Tolerance(tolerance) => {
                let misses = error > tolerance && !shape.is_within(model, tolerance);
                (misses, crosses, model.numbers() as f64)
            }
            Target::Budget(_) => (false, crosses, error),
        }
    };
    if models.len() > 1 {
        models.order_by_key(merit);
    }
    models.swap_remove(0)
}

/// Fits the shape in its standard pose with each contained way to cut and keeps the best.
pub(super) fn fit_contained(
    shape: &Shape,
    cutting: Cutting,
    fit: &dyn Fn(&Shape, &Cutting) -> Result<Vec<Model>>,
) -> Result<Model> {
    let (shape, pose) = shape.posed();
    let mut models = Vec::new();
    for narrower in contained(cutting) {
        if is_worth_trying(&narrower, models.first()) {
            models.extend(fit(shape, &narrower)?);
        }
    }
    Ok(pose.restore(best_of(shape, cutting.target, cutting.keep_simple, models)))
}
