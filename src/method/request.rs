//! Settings become a typed request, once. No later step reads a key.

use super::candidates::Candidates;
use super::coding::{Coder, Coding};
use super::kind::{Candidate, Cost, Goal, Kind, Knobs, MIN_IOU, Nature};
use super::limit::{Limit, too_costly};
use super::overlap::{Overlap, SPECKS_SHARE};
use super::{Settings, rings};
use crate::codec::TrainedWeights;
use crate::contour::check_digits;
use crate::error::{Cause, Error, Result};
use crate::fit::{Crossings, Shape, Target, edge_of, fewest_vertices};
use crate::geometry::Index;
use crate::interrupt;
use crate::model::Model;

/// All that is asked of one fit.
#[derive(Debug)]
pub(crate) struct Request<'a> {
    pub goal: Goal,
    /// Set if the model is the one that is read back from a bit stream.
    pub coding: Option<Coding>,
    pub crossings: Crossings,
    pub objective: Objective,
    /// Set if the maps' dx and dy are not left to a search.
    given_dx: Option<f64>,
    timeout: Option<f64>,
    pub candidates: Vec<Candidate<'a>>,
    nature: Nature,
    knobs: Knobs,
}

/// The error to minimise at a cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Objective {
    Hausdorff,
    Ise,
}

impl<'a> Request<'a> {
    /// The settings must be complete.
    pub fn new(kind: &'a dyn Kind, settings: &Settings) -> Result<Self> {
        let (own_keys, nature) = (kind.own_keys(), kind.nature(settings));
        let has_target = |name: &str| own_keys.iter().any(|key| key.name == name && key.is_target);
        let mut common = settings.clone();
        common
            .0
            .retain(|name, _| own_keys.iter().all(|key| key.name != name));

        let limit = |cost: Cost| Some(Goal::Limit(cost, common.count(cost.key())?));
        let target = settings
            .target()
            .ok()
            .filter(|target| matches!(target, Target::Tolerance(_)) || has_target("budget"));
        let goal = limit(Cost::Numbers)
            .or(limit(Cost::Bits))
            .or(common.number(MIN_IOU).map(Goal::Overlap))
            .or(target.map(Goal::Target));

        let candidates = kind.candidates(settings)?;
        let mut is_optimal = false;
        if let Some(Candidate::Search(widest)) = candidates.first() {
            target.map_or(Ok(()), |target| widest.check(target))?;
            is_optimal = widest.is_optimal();
        }
        let coding = match common.flag("progressive") {
            true => Coding::Progressive,
            false => Coding::Plain,
        };
        // The cheapest fit within each tolerance leaves nothing for a budget to find.
        let tries_budgets = has_target("budget") && !is_optimal && !nature.meets_limits();
        let request = Self {
            goal: goal.unwrap_or(Goal::Own),
            coding: common.asks_for_bits().then_some(coding),
            crossings: match common.flag("keep_simple") {
                true => Crossings::Forbidden,
                false => Crossings::Allowed,
            },
            objective: match common.asks_for_least_ise() {
                true => Objective::Ise,
                false => Objective::Hausdorff,
            },
            given_dx: settings.number("dx"),
            timeout: settings.number("timeout").filter(|_| !kind.keeps_time()),
            candidates,
            nature,
            knobs: Knobs::of(has_target("tolerance"), tries_budgets),
        };
        request.check_objective().map(|()| request)
    }

    pub fn tolerance(&self) -> Option<f64> {
        match self.goal {
            Goal::Target(Target::Tolerance(tolerance)) => Some(tolerance),
            _ => None,
        }
    }

    /// Whether any dx and dy of the model are a search's choice.
    pub fn picks_pairs(&self) -> bool {
        self.goal != Goal::Own && self.given_dx.is_none()
    }

    pub fn min_iou(&self) -> Option<f64> {
        match self.goal {
            Goal::Overlap(min_iou) => Some(min_iou),
            _ => None,
        }
    }

    /// One model of a contour's parts. It may miss its target or cross itself, so the caller measures it.
    pub fn fit(&self, parts: &[Shape], whole: &Shape) -> Result<Model> {
        let contour = whole.index();
        self.tolerance().map_or(Ok(()), |tolerance| {
            check_digits(tolerance, contour.bounds())
        })?;
        let fit = || match self.goal {
            Goal::Overlap(min_iou) if !self.nature.fits_all_parts() => {
                self.fit_overlap(&parts[0], whole, min_iou)
            }
            goal => self.fit_to(goal, parts, contour),
        };
        self.in_time(&fit)
    }

    pub(super) fn in_time(&self, fit: &dyn Fn() -> Result<Model>) -> Result<Model> {
        // Work that never checks the clock, such as an added method's, can still be too late.
        let in_time = || fit().inspect(|_| interrupt::check_time());
        interrupt::within(self.timeout, in_time).unwrap_or_else(|| {
            let seconds = self.timeout.unwrap_or_default();
            Err(Cause::Timeout.because(format!(
                "the fit took more than its `timeout` of {seconds} s"
            )))
        })
    }

    fn fit_to(&self, goal: Goal, parts: &[Shape], contour: &Index) -> Result<Model> {
        match self.coding {
            Some(_) => self.fit_coded(goal, parts, contour),
            None => self.fit_parts(goal, parts, contour),
        }
    }

    fn on<'b>(&'b self, parts: &'b [Shape], whole: &'b Index) -> Candidates<'b> {
        // An outside method that is not tuned may well ignore a tolerance.
        let is_search = matches!(self.candidates[0], Candidate::Search(_));
        Candidates {
            whole,
            knobs: if is_search || self.nature.meets_limits() {
                self.knobs
            } else {
                Knobs::of(false, self.knobs.has_budget())
            },
            list: &self.candidates,
            parts: if self.nature.fits_all_parts() {
                &parts[..1]
            } else {
                parts
            },
            crossings: if self.nature.meets_limits() {
                Crossings::Allowed
            } else {
                self.crossings
            },
            asked: self.goal,
        }
    }

    pub fn coder<'b>(
        &'b self,
        parts: &'b [Shape],
        contour: &'b Index,
        trained: &'b TrainedWeights,
    ) -> Coder<'b> {
        Coder {
            candidates: self.on(parts, contour),
            contour,
            coding: self.coding.unwrap_or(Coding::Plain),
            crossings: self.crossings,
            trained,
        }
    }

    fn limit<'b>(&self, contour: &'b Index, cost: Cost, most: usize) -> Limit<'b> {
        Limit {
            contour,
            cost,
            most,
            crossings: self.crossings,
            knobs: self.knobs,
        }
    }

    fn fit_parts(&self, goal: Goal, parts: &[Shape], contour: &Index) -> Result<Model> {
        match self.objective {
            Objective::Ise => self.fit_least_ise(goal, parts, contour),
            Objective::Hausdorff => self.fit_for_hausdorff(goal, parts, contour),
        }
    }

    /// Parts share a limit by one tolerance, so that their errors come out alike, or else by their points.
    pub(super) fn fit_for_hausdorff(
        &self,
        goal: Goal,
        parts: &[Shape],
        contour: &Index,
    ) -> Result<Model> {
        let all = self.on(parts, contour);
        let Goal::Limit(cost, most) = goal else {
            return all.fit(goal);
        };
        if all.parts.len() > 1 && all.knobs.has_tolerance() {
            let fit = |target| all.fit(Goal::Target(target));
            return self.limit(contour, cost, most).nearest(&fit);
        }
        let fit = |(part, share): (&Shape, usize)| {
            let candidates = self.on(std::slice::from_ref(part), part.index());
            if !self.nature.meets_limits() {
                return self
                    .limit(part.index(), cost, share)
                    .nearest(&|target| candidates.fit(Goal::Target(target)));
            }
            within_limit(
                candidates.fit(Goal::Limit(cost, share))?,
                Goal::Limit(cost, share),
            )
        };
        let shares = rings::by_points(all.parts, most);
        Model::join(
            all.parts
                .iter()
                .zip(shares)
                .map(fit)
                .collect::<Result<_>>()?,
        )
    }

    fn fit_coded(&self, goal: Goal, parts: &[Shape], contour: &Index) -> Result<Model> {
        let coder = self.coder(parts, contour, TrainedWeights::built_in());
        let fit = |target: Target| coder.encode(coder.fit(target)?);
        let cannot_be_asked =
            matches!(goal, Goal::Limit(Cost::Bits, _)) && !self.nature.meets_limits();
        if self.nature.may_count_bits() && !cannot_be_asked {
            let model = self.fit_parts(goal, parts, contour)?;
            match Cost::Bits.of(&model) {
                Some(_) if self.coding == Some(Coding::Progressive) => {
                    return Err(Error::invalid(
                        "`progressive` needs vertices or segments for fractour to code, and this method counts its own bits",
                    ));
                }
                Some(_) => return Ok(model),
                None => {}
            }
        }
        match goal {
            Goal::Target(target) if self.objective == Objective::Hausdorff => fit(target),
            Goal::Limit(Cost::Bits, most) => self.limit(contour, Cost::Bits, most).nearest(&fit),
            goal => within_limit(
                coder.encode(coder.round_closely(&self.fit_parts(goal, parts, contour)?)?)?,
                goal,
            ),
        }
    }

    /// `first` is one of the parts, for what they all know of their origin.
    fn fit_overlap(&self, first: &Shape, whole: &Shape, min_iou: f64) -> Result<Model> {
        let region = whole.region().ok_or_else(|| {
            Cause::NeedsClosed.because("`min_iou` needs a closed contour, and this one is open")
        })?;
        let overlap = Overlap {
            shape: whole,
            region,
            min_iou,
            crossings: self.crossings,
            cost: if self.coding.is_some() {
                Cost::Bits
            } else {
                Cost::Numbers
            },
        };
        let spare = if self.crossings.are_forbidden() {
            0.0
        } else {
            SPECKS_SHARE * (1.0 - min_iou)
        };
        let edge = edge_of(whole, spare);
        if let Candidate::Search(search) = &self.candidates[0]
            && search.frees_vertices()
            && self.coding.is_none()
            && let Some(model) = fewest_vertices(&edge, whole.frame, min_iou, &|model| {
                overlap.reached_by(model)
            })
        {
            return search.with_splits(model);
        }
        let (rings, index) = (first.with_rings(&edge), Index::new(&edge));
        let fit = |target: Target| self.fit_to(Goal::Target(target), &rings, &index);
        overlap.cheapest(&edge, self.knobs, &fit)
    }
}

fn within_limit(model: Model, goal: Goal) -> Result<Model> {
    match goal {
        Goal::Limit(cost, most) => match cost.of(&model) {
            Some(spent) if spent > most => Err(too_costly(cost, spent, most)),
            _ => Ok(model),
        },
        _ => Ok(model),
    }
}
