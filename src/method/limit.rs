//! The nearest fit within a limit on cost, in numbers or in bits.
//!
//! A method's budgets and its tolerances are both searched, since the cost of a greedy fit does not fall
//! steadily with either. The search is the same for every method, and its result is the best found.

use super::candidates::{CandidateRank, Ranker};
use super::kind::{Cost, Knobs};
use super::rings::LEAST_BUDGET;
use crate::error::{Cause, Error, Result};
use crate::fit::{Crossings, Target, ToleranceLevels};
use crate::geometry::Index;
use crate::model::Model;

const MOST_BUDGET_TRIES: usize = 8;
/// Up to this budget every smaller one is tried too, and above it only a few.
const SMALL_BUDGET: usize = 16;
const NEAR_BUDGETS: usize = 3;
/// The tolerances that are tried lie 0.5% apart.
const LEVEL_STRIDE: i32 = 4;
/// With no budget to start from, the search starts at so many halvings of the diagonal, and goes up.
const FIRST_OCTAVE: i32 = 6;

pub(super) struct Limit<'a> {
    pub contour: &'a Index,
    pub cost: Cost,
    pub most: usize,
    pub crossings: Crossings,
    pub knobs: Knobs,
}

struct LimitTries<'a> {
    limit: &'a Limit<'a>,
    fit: &'a dyn Fn(Target) -> Result<Model>,
    /// The nearest so far of those within the limit.
    best: Option<(CandidateRank, Model)>,
    least_cost: Option<usize>,
    failure: Option<Error>,
}

pub(super) fn too_costly(cost: Cost, least: usize, most: usize) -> Error {
    Cause::CostNotMet.because(match cost {
        Cost::Numbers => {
            format!("the smallest fit found stores {least} numbers, and `max_numbers` is {most}")
        }
        Cost::Bits => {
            format!("the shortest stream found has {least} bits, and `max_bits` is {most}")
        }
    })
}

impl Limit<'_> {
    pub fn nearest(&self, fit: &dyn Fn(Target) -> Result<Model>) -> Result<Model> {
        let mut tries = LimitTries {
            limit: self,
            fit,
            best: None,
            least_cost: None,
            failure: None,
        };
        // Rings share a budget by a tolerance, so budgets add nothing unless no tolerance will do.
        let budgets_come_last = self.knobs.has_tolerance() && self.contour.runs().len() > 1;
        if self.knobs.has_budget() && !budgets_come_last {
            tries.try_budgets();
        }
        if self.knobs.has_tolerance() {
            tries.try_tolerances();
        }
        if self.knobs.has_budget() && budgets_come_last && tries.best.is_none() {
            tries.try_budgets();
        }
        match (tries.best, tries.least_cost, tries.failure) {
            (.., Some(error)) if error.cause.cuts_short() => Err(error),
            (Some((standing, model)), ..) if !standing.crosses => Ok(model),
            (Some(_), ..) => Err(Cause::NotSimple.because(format!(
                "every fit found within `{}` = {} crosses itself",
                self.cost.key(),
                self.most
            ))),
            (None, Some(least), _) => Err(too_costly(self.cost, least, self.most)),
            (None, None, failure) => Err(failure.unwrap_or(Error::invalid("no target was tried"))),
        }
    }
}

impl LimitTries<'_> {
    /// The fit's cost, and its error if it may be used and can be the best.
    fn offer(&mut self, target: Target) -> Option<(usize, Option<f64>)> {
        if self
            .failure
            .as_ref()
            .is_some_and(|error| error.cause.cuts_short())
        {
            return None;
        }
        let model = match (self.fit)(target) {
            Ok(model) => model,
            Err(error) => {
                if self.failure.is_none() || error.cause.cuts_short() {
                    self.failure = Some(error);
                }
                return None;
            }
        };
        let &Limit {
            contour,
            crossings,
            most,
            ..
        } = self.limit;
        let cost = self.limit.cost.of(&model)?;
        self.least_cost = Some(self.least_cost.map_or(cost, |least| least.min(cost)));
        if cost > most {
            return Some((cost, None));
        }
        let ranker = Ranker {
            contour,
            tolerance: None,
            crossings,
        };
        let known = self.best.as_ref().map(|best| best.0);
        let Some((standing, wins)) = ranker.challenge(&model, cost as f64, known) else {
            return Some((cost, None));
        };
        if wins {
            self.best = Some((standing, model));
        }
        Some((cost, standing.will_do().then_some(standing.error)))
    }

    fn least_error(&self) -> Option<f64> {
        self.best
            .as_ref()
            .filter(|best| best.0.will_do())
            .map(|best| best.0.error)
    }

    /// Steps toward the largest budget within the limit, and then tries some near it.
    fn try_budgets(&mut self) {
        let Limit {
            contour,
            most,
            cost,
            ..
        } = *self.limit;
        let rings = contour.runs().len();
        let fewest = LEAST_BUDGET * rings;
        let (mut fits, mut too_large) = (if rings > 1 { fewest - 1 } else { 0 }, most + 1);
        // A segment for each vertex may be exact already, and then more are of no use.
        let usual_cost = if cost == Cost::Bits { 16 } else { 4 };
        let vertices = contour.edges().len();
        let mut budget = (most / usual_cost).min(vertices).max(fewest);
        for _ in 0..MOST_BUDGET_TRIES {
            let Some((cost, error)) = self.offer(Target::Budget(budget)) else {
                return;
            };
            if error.is_some_and(|error| error <= self.exact()) {
                return;
            }
            *if cost <= most {
                &mut fits
            } else {
                &mut too_large
            } = budget;
            if fits + 1 >= too_large || cost == most {
                break;
            }
            budget = (budget * most / cost.max(1)).clamp(fits + 1, too_large - 1);
        }
        // Bits jump with the lattice's step, so a budget on either side can be the best.
        let (below, above) = if cost == Cost::Bits {
            (4 * NEAR_BUDGETS, NEAR_BUDGETS)
        } else {
            (NEAR_BUDGETS, 0)
        };
        let lowest = if fits <= SMALL_BUDGET {
            LEAST_BUDGET
        } else {
            fits - below
        };
        for budget in (lowest..=fits + above).filter(|&budget| budget != fits) {
            self.offer(Target::Budget(budget));
        }
    }

    /// An error that leaves nothing to gain. A stream's lattice is never finer than a millionth.
    fn exact(&self) -> f64 {
        self.limit.contour.bounds().diagonal()
            * if self.limit.cost == Cost::Bits {
                1e-5
            } else {
                1e-8
            }
    }

    fn try_tolerances(&mut self) {
        let levels = ToleranceLevels::of(self.limit.contour.bounds(), LEVEL_STRIDE);
        // The levels are walked down from a fit that is known, so that no hopeless one is tried.
        for octave in (0..=FIRST_OCTAVE).rev() {
            if self.least_error().is_none() {
                self.offer(Target::Tolerance(levels.diagonal / f64::from(1 << octave)));
            }
        }
        let Some(known) = self.least_error() else {
            return;
        };
        levels.descend(known, &mut |tolerance| {
            self.offer(Target::Tolerance(tolerance))?
                .1
                .filter(|&error| error <= 1.001 * tolerance)
        });
    }
}
