//! `max_bits`: the nearest fit whose stream is short enough.
//!
//! As for `max_numbers`, the method's tolerances and its budgets are both searched, since a greedy
//! fit's cost does not fall steadily with either. The result is the best found.

use super::Settings;
use super::coded_fit::{CodedFit, MOST_BITS_OF_CHANCE, too_many_bits};
use super::harness::{LEAST_BUDGET, budgets_below, retargeted};
use crate::codec::Code;
use crate::error::{Cause, Error, Result};
use crate::fit::{Ladder, crossings};
use crate::model::Model;

/// The tolerances tried are 1.1% apart.
const LADDER_STRIDE: i32 = 8;
/// An error below this share of the diagonal leaves nothing for a budget to gain.
const EXACT_SHARE: f64 = 1e-5;

struct Search<'a> {
    fit: &'a CodedFit<'a>,
    most_bits: usize,
    /// The nearest model so far of those that are short enough, with its error.
    best: Option<(f64, Model)>,
    fewest_bits: usize,
    failure: Option<Error>,
}

pub(super) fn fit_within_bits(fit: &CodedFit<'_>, most_bits: usize) -> Result<Model> {
    let mut search = Search {
        fit,
        most_bits,
        best: None,
        fewest_bits: usize::MAX,
        failure: None,
    };
    if fit.harness.has_target("tolerance") {
        search.try_tolerances();
    }
    for settings in search.settings_for_budgets() {
        search.try_budgets(&settings);
    }
    match (search.best, search.failure) {
        (Some((_, model)), _) => Ok(model),
        (None, Some(error)) if search.fewest_bits == usize::MAX => Err(error),
        (None, _) if search.fewest_bits <= most_bits => Err(Cause::NotSimple.because(format!(
            "every fit found with at most {most_bits} bits crosses itself"
        ))),
        (None, _) => Err(too_many_bits(search.fewest_bits, most_bits)),
    }
}

impl Search<'_> {
    fn diagonal(&self) -> f64 {
        self.fit.coding.contour.bounds().diagonal()
    }

    /// The code's error, if it is short enough.
    fn offer(&mut self, code: Result<Code>) -> Option<f64> {
        let contour = self.fit.coding.contour;
        let model = code
            .and_then(|code| self.fit.encode(&code))
            .map_err(|error| _ = self.failure.get_or_insert(error))
            .ok()?;
        let bits = model.bits()?;
        self.fewest_bits = self.fewest_bits.min(bits);
        let error = (bits <= self.most_bits).then(|| model.limit_distance(contour, None))?;
        let is_allowed =
            !self.fit.coding.keep_simple || crossings(&model.limit(), contour, error).is_empty();
        if is_allowed && self.best.as_ref().is_none_or(|best| error < best.0) {
            self.best = Some((error, model));
        }
        Some(error)
    }

    fn try_tolerances(&mut self) {
        let (fit, diagonal) = (self.fit, self.diagonal());
        // The ladder is walked down from a fit that is known, so that no hopeless one is tried.
        let known = (1..=6)
            .rev()
            .map(|octave| diagonal / f64::from(1 << octave))
            .find_map(|tolerance| self.offer(fit.within_tolerance(tolerance)));
        let Some(known) = known else { return };
        let ladder = Ladder {
            diagonal,
            stride: LADDER_STRIDE,
        };
        ladder.descend(known, &mut |tolerance| {
            self.offer(fit.within_tolerance(tolerance))
                .filter(|&error| error <= 1.001 * tolerance)
        });
    }

    fn settings_for_budgets(&self) -> Vec<Settings> {
        let (harness, settings) = (self.fit.harness, self.fit.settings);
        // A knob is turned to a tolerance as well as to a budget, and files are what they are.
        let has_nothing_more = harness.is_outside()
            && ["tune", "path"]
                .iter()
                .any(|key| settings.get(key).is_some());
        let is_exact = |best: &(f64, Model)| best.0 <= EXACT_SHARE * self.diagonal();
        if !harness.has_target("budget")
            || has_nothing_more
            || self.best.as_ref().is_some_and(is_exact)
        {
            return Vec::new();
        }
        match harness.greedy_forms(settings) {
            Some(greedy) if self.most_bits as f32 <= MOST_BITS_OF_CHANCE => greedy.to_vec(),
            Some(_) => Vec::new(),
            None => vec![settings.clone()],
        }
    }

    /// Doubles the budget until its stream is too long, bisects, and then tries some below.
    fn try_budgets(&mut self, settings: &Settings) {
        let points: usize = self.fit.parts.iter().map(|part| part.points().len()).sum();
        let mut too_large = self.most_bits.min(points).max(LEAST_BUDGET) + 1;
        let (mut fits, mut tried) = (LEAST_BUDGET - 1, Vec::new());
        while fits + 1 < too_large {
            let budget = (2 * fits).min(usize::midpoint(fits, too_large));
            tried.push(budget);
            if self.try_budget(settings, budget) {
                fits = budget
            } else {
                too_large = budget
            }
        }
        for budget in budgets_below(fits).filter(|budget| !tried.contains(budget)) {
            self.try_budget(settings, budget);
        }
    }

    /// Whether the budget's stream is short enough.
    fn try_budget(&mut self, settings: &Settings, budget: usize) -> bool {
        let (fit, settings) = (self.fit, retargeted(settings, "budget", budget as f64));
        let code = fit
            .harness
            .check_own(&settings)
            .and_then(|()| fit.harness.fit_uncoded(fit.parts, &settings))
            .and_then(|model| fit.coding.round_closely(&model));
        self.offer(code).is_some()
    }
}
