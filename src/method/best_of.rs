//! Fits a setting together with the settings that it contains, and keeps the best.
//!
//! The searches are heuristic, so by chance a wider one can lose to a narrower one, and that would
//! pass for a finding. Free knots contain knots on the contour, the optimal segmentation contains
//! the greedy ones, and with it a degree contains the lower ones.

use std::cell::Cell;

use crate::error::Result;
use crate::fit::{Cutting, Segmentation, Shape, Target};
use crate::model::Model;
use crate::sort::Sort;

/// Above this many numbers, chance evens out: an optimal search then seldom loses to a narrower one.
const MOST_NUMBERS_OF_CHANCE: usize = 80;
/// A narrower search of lines seldom gains more than two vertices on the widest.
const NUMBERS_OF_A_NEAR_MISS: usize = 4;

/// Whether a narrower setting is quick, or has a fair chance against this model.
fn is_worth_trying(narrower: &Cutting, wider: Option<&Model>) -> bool {
    let is_dear = narrower.segmentation == Segmentation::Optimal
        && matches!(narrower.target, Target::Tolerance(_));
    !is_dear
        || narrower.keep_simple
        || wider.is_none_or(|model| model.numbers() <= MOST_NUMBERS_OF_CHANCE)
}

/// Whether lines alone still have a chance against curves. The widest search decides that, so it
/// must be asked first.
#[derive(Default)]
pub(super) struct LineRivalry {
    has_chance: Cell<Option<bool>>,
}

impl LineRivalry {
    /// The polygon, unless it is dear and has no chance. `curves` is what the curves store.
    pub fn try_lines(
        &self,
        cutting: &Cutting,
        curves: usize,
        fit: impl FnOnce() -> Result<Model>,
    ) -> Result<Option<Model>> {
        if !cutting.searches() || cutting.keep_simple || matches!(cutting.target, Target::Budget(_))
        {
            return fit().map(Some);
        }
        let known = self.has_chance.get();
        let is_tried = known.unwrap_or(curves <= MOST_NUMBERS_OF_CHANCE);
        let lines = is_tried.then(fit).transpose()?;
        let is_near = |lines: &Model| lines.numbers() <= curves + NUMBERS_OF_A_NEAR_MISS;
        self.has_chance
            .set(known.or(Some(lines.as_ref().is_some_and(is_near))));
        Ok(lines)
    }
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
    for mut narrower in contained(cutting) {
        if narrower.searches()
            && matches!(cutting.target, Target::Budget(_))
            && !cutting.keep_simple
        {
            narrower.error_to_beat = models.first().map(|widest| shape.distance_to(widest));
        }
        if is_worth_trying(&narrower, models.first()) {
            models.extend(fit(shape, &narrower)?);
        }
    }
    Ok(pose.restore(best_of(shape, cutting.target, cutting.keep_simple, models)))
}
