//! What every method gets without code of its own: `max_numbers`, `keep_simple` and a bit stream.
//!
//! These are searches over the method's own `tolerance` and `budget`, the same for every method.

use super::outside::{FILES, is_outside};
use super::{Method, Parameter, Settings, asks_for_bits, coded_fit};
use crate::error::{Cause, Error, Result};
use crate::fit::{Ladder, Shape};
use crate::interrupt;
use crate::model::Model;

const MOST_NUMBERS: u64 = 2_000_000;
const MOST_BITS: u64 = 100_000_000;
pub(super) const LEAST_BUDGET: usize = 3;
const MOST_BUDGET_TRIES: usize = 8;
/// Up to this budget every smaller one is tried too, and above it only a few.
const SMALL_BUDGET: usize = 16;
const SMALLER_BUDGETS_TRIED: usize = 3;
/// A fit that crosses itself is tried again at these shares of its tolerance.
const TIGHTER: [f64; 16] = [
    0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.14, 0.1, 0.06, 0.03, 0.01,
];

/// A method, with the keys that it did not have to declare.
pub(crate) struct Harness<'a> {
    method: &'a dyn Method,
    own: Vec<Parameter>,
    is_built_in: bool,
}

/// The nearest model so far of those within a cost.
struct Nearest {
    most_numbers: usize,
    best: Option<(f64, Model)>,
    least_numbers: usize,
}

impl<'a> Harness<'a> {
    pub fn of(method: &'a dyn Method) -> Self {
        Self {
            method,
            own: method.parameters(),
            is_built_in: false,
        }
    }

    pub(super) fn of_built_in(method: &'a dyn Method) -> Self {
        Self {
            is_built_in: true,
            ..Self::of(method)
        }
    }

    fn declares(&self, key: &str) -> bool {
        self.own.iter().any(|parameter| parameter.name == key)
    }

    pub(super) fn has_target(&self, key: &str) -> bool {
        self.own
            .iter()
            .any(|parameter| parameter.name == key && parameter.is_target)
    }

    /// A key of the method's own keeps its meaning, whatever it is called.
    pub fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = self.own.clone();
        if self.has_target("tolerance") || self.has_target("budget") {
            let added = [
                Parameter::integer(
                    "max_numbers",
                    2..=MOST_NUMBERS,
                    "The least error found that stores at most this many numbers",
                )
                .into_target(),
                Parameter::flag(
                    "keep_simple",
                    "Whether the limit curve must not cross itself where the contour does not",
                )
                .or(false),
                Parameter::integer(
                    "max_bits",
                    8..=MOST_BITS,
                    "The least error found whose bit stream has at most this many bits",
                )
                .into_target(),
                Parameter::flag(
                    "coded",
                    "Whether the model is the one that is read back from its bit stream",
                )
                .or(false),
                Parameter::flag(
                    "progressive",
                    "Whether it is coded so that each prefix of the stream is a whole, coarser \
                     shape",
                )
                .or(false),
            ];
            parameters.extend(
                added
                    .into_iter()
                    .filter(|parameter| !self.declares(parameter.name)),
            );
        }
        parameters.extend((!self.declares("timeout")).then(Parameter::timeout));
        parameters
    }

    pub(super) fn most_numbers(&self, settings: &Settings) -> Option<usize> {
        settings
            .count("max_numbers")
            .filter(|_| !self.declares("max_numbers"))
    }

    pub fn keeps_simple(&self, settings: &Settings) -> bool {
        settings.flag("keep_simple") && !self.declares("keep_simple")
    }

    /// The settings with a target that the method knows, for checks that come before any fit.
    pub fn as_seen_by_method(&self, settings: &Settings) -> Settings {
        let most_bits = settings
            .count("max_bits")
            .filter(|_| !self.declares("max_bits"));
        match self.most_numbers(settings).or(most_bits) {
            Some(_) if self.has_target("tolerance") => retargeted(settings, "tolerance", 1.0),
            Some(_) => retargeted(settings, "budget", 3.0),
            None => settings.clone(),
        }
    }

    /// The kind, unless the method was added and may mean something else by it.
    pub(super) fn built_in_kind(&self) -> &str {
        if self.is_built_in {
            self.method.kind()
        } else {
            ""
        }
    }

    /// Fits each part of a contour, and makes one model of them.
    pub fn fit_parts(&self, parts: &[Shape], settings: &Settings) -> Result<Model> {
        let is_ours = !["coded", "progressive", "max_bits"]
            .iter()
            .any(|key| self.declares(key));
        let timeout = settings
            .number("timeout")
            .filter(|_| self.is_built_in || !self.declares("timeout"));
        let fit = || {
            if is_ours && asks_for_bits(settings) {
                coded_fit::fit(self, parts, settings)
            } else {
                self.fit_uncoded(parts, settings)
            }
        };
        interrupt::within(timeout, fit).unwrap_or_else(|| {
            Err(Cause::Timeout.because(format!(
                "the fit took more than its `timeout` of {} s",
                timeout.unwrap_or(0.0)
            )))
        })
    }

    pub(super) fn is_outside(&self) -> bool {
        is_outside(self.built_in_kind())
    }

    /// Whether the method itself sees to a cost: by tuning, or since its results are fixed.
    fn meets_costs_itself(&self, settings: &Settings) -> bool {
        self.built_in_kind() == FILES || self.is_outside() && settings.get("tune").is_some()
    }

    /// An outside method may overspend its budget. What one with a dense curve counts by it is its own affair.
    fn within_budget(&self, model: Model, settings: &Settings) -> Result<Model> {
        let is_checked = self.is_outside() && (model.reported.is_none() || model.tuned.is_some());
        match settings
            .count("budget")
            .filter(|&budget| is_checked && model.segment_count() > budget)
        {
            Some(budget) => Err(Cause::CostNotMet.because(format!(
                "the fit has {} segments, and `budget` is {budget}",
                model.segment_count()
            ))),
            None => Ok(model),
        }
    }

    /// The method's own fit within a cost, checked.
    fn fit_own_cost(&self, shape: &Shape, settings: &Settings, most: usize) -> Result<Model> {
        let model = self
            .method
            .fit(shape, &settings.clone().with("max_numbers", most as f64))?;
        if model.numbers() > most {
            return Err(too_many_numbers(model.numbers(), most));
        }
        Ok(model)
    }

    /// The parts share `max_numbers` by their points.
    pub(super) fn fit_uncoded(&self, parts: &[Shape], settings: &Settings) -> Result<Model> {
        // Each part knows the whole model that the contour came from.
        let parts = if [super::given::KIND, FILES].contains(&self.built_in_kind()) {
            &parts[..1]
        } else {
            parts
        };
        let points: usize = parts.iter().map(|part| part.points().len()).sum();
        let fit = |part: &Shape| match self.most_numbers(settings) {
            Some(most) if self.meets_costs_itself(settings) => {
                self.fit_own_cost(part, settings, most * part.points().len() / points)
            }
            Some(most) => self.fit_to_cost(part, settings, most * part.points().len() / points),
            None => self.within_budget(self.fit_simple(part, settings)?, settings),
        };
        Model::join(parts.iter().map(fit).collect::<Result<_>>()?)
    }

    /// The method's fit or, if that crosses itself and may not, the first tighter one that does
    /// not.
    fn fit_simple(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let model = self.method.fit(shape, settings)?;
        let Some(tolerance) = settings
            .number("tolerance")
            .filter(|_| self.keeps_simple(settings) && !self.meets_costs_itself(settings))
        else {
            return Ok(model);
        };
        let will_do = |model: &Model| {
            shape.is_within(model, tolerance)
                && !shape.is_crossed_by(model, shape.distance_to(model))
        };
        if will_do(&model) {
            return Ok(model);
        }
        for share in TIGHTER {
            let tighter = self.method.fit(
                shape,
                &settings.clone().with("tolerance", share * tolerance),
            )?;
            if will_do(&tighter) {
                return Ok(tighter);
            } else if !shape.is_within(&tighter, tolerance) {
                break;
            }
        }
        Ok(model)
    }

    fn fit_to_cost(
        &self,
        shape: &Shape,
        settings: &Settings,
        most_numbers: usize,
    ) -> Result<Model> {
        let mut nearest = Nearest {
            most_numbers,
            best: None,
            least_numbers: usize::MAX,
        };
        // The optimal search minimises numbers at a tolerance, so budgets serve only to bound it.
        let greedy = self.greedy_forms(settings);
        let mut variants: Vec<Settings> = greedy.iter().flatten().cloned().collect();
        variants.push(settings.clone());
        let mut failure = None;
        for (index, settings) in variants.iter().enumerate() {
            let is_optimal = greedy.is_some() && index + 1 == variants.len();
            if self.has_target("budget") && !is_optimal {
                failure = self.search_budgets(shape, settings, &mut nearest).err();
                if let Some(error) =
                    failure.take_if(|error| matches!(error.cause, Cause::Crashed | Cause::Timeout))
                {
                    return Err(error);
                }
            }
            if self.has_target("tolerance") {
                self.search_tolerances(shape, settings, &mut nearest)?;
            }
        }
        match (nearest.best, failure) {
            (Some((_, model)), _) => Ok(model),
            (None, Some(error)) if nearest.least_numbers == usize::MAX => Err(error),
            (None, _) if nearest.least_numbers <= most_numbers => Err(Cause::NotSimple.because(
                format!("every fit found with at most {most_numbers} numbers crosses itself"),
            )),
            (None, _) => Err(too_many_numbers(nearest.least_numbers, most_numbers)),
        }
    }

    /// The same settings with each greedy segmentation, if they have the optimal one.
    pub(super) fn greedy_forms(&self, settings: &Settings) -> Option<[Settings; 2]> {
        const GREEDY: [&str; 2] = ["ipan99", "douglas-peucker"];
        let takes = |word: &str| {
            Parameter::find(&self.own, "segmentation", &[])
                .is_ok_and(|key| key.accept(word.into()).is_ok())
        };
        (settings.text("segmentation") == Some("optimal") && GREEDY.into_iter().all(takes))
            .then(|| GREEDY.map(|segmentation| settings.clone().with("segmentation", segmentation)))
    }

    /// The method's own check, for settings that a search has made.
    pub(super) fn check_own(&self, settings: &Settings) -> Result<()> {
        self.method.check(settings)
    }

    /// Steps toward the largest budget within the cost. The error is that of a budget that was
    /// refused.
    fn search_budgets(
        &self,
        shape: &Shape,
        settings: &Settings,
        nearest: &mut Nearest,
    ) -> Result<()> {
        let (mut fits, mut too_large) = (0, nearest.most_numbers + 1);
        // A segment for each vertex may be exact already, and then more are of no use.
        let mut budget = (nearest.most_numbers / 4)
            .min(shape.points().len())
            .max(LEAST_BUDGET);
        let exact = 1e-8 * shape.posed().0.index().bounds().diagonal();
        for _ in 0..MOST_BUDGET_TRIES {
            let settings = retargeted(settings, "budget", budget as f64);
            self.method.check(&settings)?;
            let model = self.method.fit(shape, &settings)?;
            let numbers = model.numbers();
            nearest.offer(shape, model, self.keeps_simple(&settings));
            if nearest.best.as_ref().is_some_and(|best| best.0 <= exact) {
                return Ok(());
            }
            if numbers <= nearest.most_numbers {
                fits = budget
            } else {
                too_large = budget
            }
            if fits + 1 >= too_large || numbers == nearest.most_numbers {
                break;
            }
            budget =
                (budget * nearest.most_numbers / numbers.max(1)).clamp(fits + 1, too_large - 1);
        }
        for budget in budgets_below(fits) {
            let settings = retargeted(settings, "budget", budget as f64);
            if let Ok(model) = self
                .method
                .check(&settings)
                .and_then(|()| self.method.fit(shape, &settings))
            {
                nearest.offer(shape, model, self.keeps_simple(&settings));
            }
        }
        Ok(())
    }

    fn search_tolerances(
        &self,
        shape: &Shape,
        settings: &Settings,
        nearest: &mut Nearest,
    ) -> Result<()> {
        let ladder = Ladder {
            diagonal: shape.posed().0.index().bounds().diagonal(),
            stride: 4,
        };
        let known = nearest
            .best
            .as_ref()
            .map_or(2.0 * ladder.diagonal, |best| best.0);
        let mut failure: Option<Error> = None;
        ladder.descend(known, &mut |tolerance| {
            let model = self.fit_simple(shape, &retargeted(settings, "tolerance", tolerance));
            let model = model.map_err(|error| failure = Some(error)).ok()?;
            nearest
                .offer(shape, model, self.keeps_simple(settings))
                .filter(|&error| error <= 1.001 * tolerance)
        });
        failure
            .filter(|error| {
                nearest.best.is_none() || matches!(error.cause, Cause::Crashed | Cause::Timeout)
            })
            .map_or(Ok(()), Err)
    }
}

/// The budgets to try below the largest that is affordable. The error does not fall steadily with
/// the budget, least of all where that is small.
pub(super) fn budgets_below(largest: usize) -> std::ops::Range<usize> {
    if largest <= SMALL_BUDGET {
        LEAST_BUDGET..largest
    } else {
        largest - SMALLER_BUDGETS_TRIED..largest
    }
}

fn too_many_numbers(least: usize, most: usize) -> Error {
    Cause::CostNotMet.because(format!(
        "the smallest fit found stores {least} numbers, and `max_numbers` is {most}"
    ))
}

pub(super) fn retargeted(settings: &Settings, key: &str, value: f64) -> Settings {
    let mut settings = settings.clone().with(key, value);
    settings.0.remove("max_numbers");
    settings.0.remove("max_bits");
    settings
}

impl Nearest {
    /// The model's error, if it is within the cost and may be used.
    fn offer(&mut self, shape: &Shape, model: Model, keep_simple: bool) -> Option<f64> {
        self.least_numbers = self.least_numbers.min(model.numbers());
        let error = (model.numbers() <= self.most_numbers).then(|| shape.distance_to(&model))?;
        if keep_simple && shape.is_crossed_by(&model, error) {
            return None;
        }
        // Rounding must not decide between equals, or a turned shape would get another.
        if self
            .best
            .as_ref()
            .is_none_or(|best| error < best.0 * (1.0 - 1e-6))
        {
            self.best = Some((error, model));
        }
        Some(error)
    }
}
