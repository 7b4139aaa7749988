//! Runs a request's searches, and picks among their results by one rule.

use ordered_float::OrderedFloat;

use super::kind::{Candidate, Goal, Knobs};
use super::rings;
use crate::contour::{crossings, meets_tolerance};
use crate::error::{Error, Result};
use crate::fit::{Crossings, Shape, Target};
use crate::geometry::Index;
use crate::model::Model;

/// A fit that crosses itself is tried again at these shares of its tolerance.
const TIGHTER: [f64; 16] = [
    0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.14, 0.1, 0.06, 0.03, 0.01,
];
/// Errors this near are equal. Rounding must not decide, or a turned shape would get another fit.
const EQUAL_SHARE: f64 = 1e-6;
/// An error that is larger by this share is of no use to any search.
const CLEAR_SHARE: f64 = 2e-3;

#[derive(Clone, Copy)]
pub(crate) struct Candidates<'a> {
    pub list: &'a [Candidate<'a>],
    pub parts: &'a [Shape],
    /// The parts together.
    pub whole: &'a Index,
    pub crossings: Crossings,
    pub knobs: Knobs,
    /// The request's own goal. Limits on cost try the same targets, so the shape keeps those fits.
    pub asked: Goal,
}

/// The rule: results are ordered by whether they meet the tolerance, by whether they are simple if that
/// is asked, by their cost, and then by their error. With no tolerance the error comes before the cost.
#[derive(Clone, Copy)]
pub(super) struct Ranker<'a> {
    pub contour: &'a Index,
    pub tolerance: Option<f64>,
    pub crossings: Crossings,
}

#[derive(Clone, Copy)]
pub(super) struct CandidateRank {
    pub misses: bool,
    pub crosses: bool,
    pub cost: f64,
    pub error: f64,
}

impl CandidateRank {
    pub fn will_do(self) -> bool {
        !self.misses && !self.crosses
    }
}

impl Ranker<'_> {
    pub fn standing(&self, model: &Model, cost: f64) -> CandidateRank {
        let error = model.limit_distance(self.contour, self.tolerance);
        let misses = |tolerance| meets_tolerance(error, tolerance, self.contour.bounds()).is_none();
        CandidateRank {
            misses: self.tolerance.is_some_and(misses),
            crosses: self.crossings.are_forbidden()
                && !crossings(&model.limit(), self.contour, error).is_empty(),
            cost,
            error,
        }
    }

    fn prefers(&self, new: CandidateRank, old: CandidateRank) -> bool {
        let slack = EQUAL_SHARE * old.error + self.contour.bounds().resolution(1e-8);
        let order = |one: CandidateRank| {
            let error = if (one.error - old.error).abs() <= slack {
                old.error
            } else {
                one.error
            };
            let is_by_cost = self.tolerance.is_some() && !one.misses;
            (
                one.misses,
                one.crosses,
                if is_by_cost {
                    [one.cost, error]
                } else {
                    [error, one.cost]
                },
            )
        };
        order(new) < order(old)
    }

    /// A quick test that spares measuring a model. It is true only where the model would lose.
    fn dismisses(&self, model: &Model, cost: f64, known: CandidateRank) -> bool {
        let is_farther = || {
            let margin = CLEAR_SHARE * known.error + self.contour.bounds().resolution(1e-8);
            !model.may_be_within(self.contour, known.error + margin)
        };
        known.will_do()
            && match self.tolerance {
                Some(_) => cost > known.cost,
                None => is_farther(),
            }
    }

    /// A model's standing, and whether it beats the best so far. `None` if it is dismissed.
    pub fn challenge(
        &self,
        model: &Model,
        cost: f64,
        known: Option<CandidateRank>,
    ) -> Option<(CandidateRank, bool)> {
        if known.is_some_and(|known| self.dismisses(model, cost, known)) {
            return None;
        }
        let standing = self.standing(model, cost);
        Some((
            standing,
            known.is_none_or(|known| self.prefers(standing, known)),
        ))
    }

    /// Of equals, the first. `view` gives a result's model and its cost.
    pub fn best<T>(&self, mut results: Vec<T>, view: fn(&T) -> (&Model, f64)) -> Result<T> {
        if results.len() == 1 {
            return Ok(results.remove(0));
        }
        if self.tolerance.is_some() {
            results.sort_by_key(|result| OrderedFloat(view(result).1));
        }
        let mut best: Option<(CandidateRank, T)> = None;
        for result in results {
            let (model, cost) = view(&result);
            if let Some((standing, true)) =
                self.challenge(model, cost, best.as_ref().map(|best| best.0))
            {
                best = Some((standing, result));
            }
        }
        best.map(|best| best.1)
            .ok_or_else(|| Error::invalid("no search found a fit"))
    }
}

impl Candidates<'_> {
    /// One model of all the parts.
    pub fn fit(&self, goal: Goal) -> Result<Model> {
        let fit_ring = |ring: &Shape, target: Target| self.fit_simple(ring, Goal::Target(target));
        let goals = match goal {
            _ if self.parts.len() == 1 => vec![goal],
            Goal::Target(Target::Tolerance(tolerance)) if self.crossings.are_forbidden() => {
                return rings::kept_apart(self.parts, self.whole, tolerance, &fit_ring);
            }
            Goal::Target(Target::Budget(budget)) => {
                let shares = match self.knobs.has_tolerance() {
                    true => rings::share_budget(self.parts, self.whole, budget, &fit_ring)?,
                    false => rings::by_points(self.parts, budget),
                };
                let goal = |share| Goal::Target(Target::Budget(share));
                shares.into_iter().map(goal).collect()
            }
            _ => vec![goal; self.parts.len()],
        };
        let fit = |(part, goal)| self.fit_simple(part, goal);
        Model::join(
            self.parts
                .iter()
                .zip(goals)
                .map(fit)
                .collect::<Result<_>>()?,
        )
    }

    fn ranker<'a>(&self, shape: &'a Shape, goal: Goal) -> Ranker<'a> {
        let tolerance = if let Goal::Target(Target::Tolerance(tolerance)) = goal {
            Some(tolerance)
        } else {
            None
        };
        Ranker {
            contour: shape.index(),
            tolerance,
            crossings: self.crossings,
        }
    }

    /// The best fit or, if that crosses itself and may not, the first tighter one that does not.
    fn fit_simple(&self, shape: &Shape, goal: Goal) -> Result<Model> {
        let (model, ranker) = (self.best(shape, goal)?, self.ranker(shape, goal));
        let Some(tolerance) = ranker
            .tolerance
            .filter(|_| self.crossings.are_forbidden() && !ranker.standing(&model, 0.0).will_do())
        else {
            return Ok(model);
        };
        for share in TIGHTER {
            let tighter = self.best(shape, Goal::Target(Target::Tolerance(share * tolerance)))?;
            match ranker.standing(&tighter, 0.0) {
                standing if standing.will_do() => return Ok(tighter),
                standing if standing.misses => break,
                _ => {}
            }
        }
        Ok(model)
    }

    fn best(&self, shape: &Shape, goal: Goal) -> Result<Model> {
        let mut models = Vec::new();
        for candidate in self.list {
            models.extend(match (candidate, goal) {
                (Candidate::Other(fitter), _) => Some(fitter.fit(shape, goal)?),
                (Candidate::Search(search), Goal::Target(target)) => match self.asked {
                    Goal::Limit(..) => search.run_once(shape, target, self.crossings)?,
                    _ => search.run(shape, target, self.crossings)?,
                },
                (Candidate::Search(_), _) => None,
            });
        }
        self.ranker(shape, goal)
            .best(models, |model| (model, model.numbers() as f64))
    }
}
