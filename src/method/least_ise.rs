//! What a request means with `objective = "ise"`.
//!
//! A polygon on the contour's points has an exact search. Every other model starts from several fits,
//! among them the usual one for the Hausdorff distance, and has its points moved. The least ISE wins.

use ordered_float::OrderedFloat;

use super::Request;
use super::kind::{Candidate, Cost, Goal};
use super::request::Objective;
use crate::error::{Error, Result};
use crate::fit::{Allowance, Search, Shape, Target};
use crate::geometry::Index;
use crate::metric::MOST_POINTS_FOR_PROOF;
use crate::model::Model;

/// The ISE does not see a curve that leaves the contour. So a fit is passed over if its Hausdorff
/// distance is more than so many times the usual fit's.
const FARTHEST: f64 = 2.5;

fn allowance_of(goal: Goal) -> Option<Allowance> {
    match goal {
        Goal::Target(Target::Budget(budget)) => Some(Allowance::Segments(budget)),
        Goal::Limit(Cost::Numbers, most) => Some(Allowance::Numbers(most)),
        _ => None,
    }
}

impl Request<'_> {
    fn own_search(&self) -> Option<&Search> {
        match self.candidates.first()? {
            Candidate::Search(search) => Some(search),
            Candidate::Other(_) => None,
        }
    }

    pub(super) fn check_objective(&self) -> Result<()> {
        let refusal = if self.objective == Objective::Hausdorff {
            return Ok(());
        } else if self.goal != Goal::Own && allowance_of(self.goal).is_none() {
            "seeks the least error at a cost, so it takes a `budget` or `max_numbers`"
        } else if self
            .own_search()
            .is_some_and(|search| !search.can_minimise_ise())
        {
            "is for polygon, bezier without `smooth`, chaikin, fractal-interpolation and self-similar; without the \
             key, this method is still ranked by ISE beside them"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format!("`objective` = \"ise\" {refusal}")))
    }

    /// Whether it is proven that no polygon on a contour's points has less ISE than the fit. `None` if
    /// the request is not for that polygon.
    pub fn proves_least_ise(&self, points: usize, rings: usize) -> Option<bool> {
        let search = self
            .own_search()
            .filter(|_| self.objective == Objective::Ise)?;
        let is_free = self.coding.is_none() && !self.crossings.are_forbidden();
        search
            .seeks_polygon_on_points()
            .then_some(is_free && rings == 1 && points <= MOST_POINTS_FOR_PROOF)
    }

    /// Rings share the allowance as they do for the Hausdorff distance.
    pub(super) fn fit_least_ise(
        &self,
        goal: Goal,
        parts: &[Shape],
        contour: &Index,
    ) -> Result<Model> {
        let (Some(search), Some(allowance)) = (self.own_search(), allowance_of(goal)) else {
            return self.fit_for_hausdorff(goal, parts, contour);
        };
        if let [ring] = parts {
            return self.fit_ring(search, ring, allowance, &|| {
                self.fit_for_hausdorff(goal, parts, contour)
            });
        }
        let usual = self.fit_for_hausdorff(goal, parts, contour)?;
        let fit = |(ring, usual): (&Shape, Model)| {
            let share = match allowance {
                Allowance::Segments(_) => Allowance::Segments(usual.segment_count()),
                Allowance::Numbers(_) => Allowance::Numbers(usual.numbers()),
            };
            self.fit_ring(search, ring, share, &|| Ok(usual.clone()))
        };
        let mut rings = usual.split_into_rings()?;
        rings
            .iter_mut()
            .for_each(|ring| ring.numbers = ring.counted_numbers());
        let is_apart = rings.len() == parts.len();
        let model = Model::join(parts.iter().zip(rings).map(fit).collect::<Result<_>>()?)?;
        let overspends = matches!(allowance, Allowance::Numbers(most) if model.numbers() > most);
        let crosses = self.crossings.are_forbidden()
            && !crate::contour::crossings(&model.limit(), contour, 0.0).is_empty();
        Ok(if is_apart && !overspends && !crosses {
            model
        } else {
            usual
        })
    }

    fn fit_ring(
        &self,
        search: &Search,
        ring: &Shape,
        allowance: Allowance,
        usual: &dyn Fn() -> Result<Model>,
    ) -> Result<Model> {
        let is_barred = |model: &Model| {
            self.crossings.are_forbidden() && ring.is_crossed_by(model, ring.distance_to(model))
        };
        let mut starts = Vec::from_iter(search.best_polygon(ring, allowance));
        if search.seeks_polygon_on_points()
            && let Some(best) = starts.pop_if(|best| !is_barred(best))
        {
            return Ok(best);
        }
        let usual = usual()?;
        let slack = ring.distance_to(&usual);
        starts.extend(search.cut_for_ise(ring, allowance, &usual));
        starts.push(usual);
        starts.retain(
            |model| !matches!(allowance, Allowance::Numbers(most) if model.numbers() > most),
        );
        let mut models = starts.clone();
        for start in &starts {
            models.push(search.refit_for_ise(ring, start, slack)?);
        }
        let strays = |model: &Model| ring.distance_to(model) > FARTHEST * slack;
        models.sort_by_cached_key(|model| {
            (
                is_barred(model),
                strays(model),
                OrderedFloat(ring.ise_of(model)),
            )
        });
        Ok(models.swap_remove(0))
    }
}
