//! The series of each comparison in order of merit at each target.
//!
//! Fewer failures come first, since a mean over the shapes that a method happened to fit flatters
//! it. Series are ranked only where their error or their cost is equal.

use super::series::AnyTarget;
use super::view::{Measure, Sample, View, agree, common_shapes, mean_over};
use crate::experiment::FitId;
use crate::sort::Sort;

pub(crate) struct Ranking {
    pub target: AnyTarget,
    /// The error is held equal, or the cost is. Otherwise the order is by cost, and says nothing
    /// of merit.
    pub is_like_for_like: bool,
    pub ranked: Vec<Ranked>,
}

pub(crate) struct Ranked {
    pub fit_id: FitId,
    pub failed: usize,
    /// The shapes that the means are over: those that every series with as many failures fitted.
    pub shapes: usize,
    pub segments: Option<f64>,
    pub numbers: Option<f64>,
    pub bits: Option<f64>,
    pub bits_per_point: Option<f64>,
    pub error: Option<f64>,
    /// Whether it is the best, or as good, of several.
    pub is_best: bool,
}

pub(crate) fn rank(view: &View<'_>) -> Vec<Ranking> {
    let mut fit_ids = view.compared.clone();
    fit_ids.order_by_key(|&fit_id| {
        (
            view.comparison_of(fit_id),
            view.target(fit_id),
            std::cmp::Reverse(view.fitted_count(fit_id)),
        )
    });
    fit_ids
        .chunk_by(|&a, &b| view.are_rivals(a, b))
        .map(|rivals| rank_rivals(view, rivals))
        .collect()
}

/// The rivals come with the fewest failures first.
fn rank_rivals(view: &View<'_>, rivals: &[FitId]) -> Ranking {
    let target = view.target(rivals[0]);
    let costs: Vec<Sample> = rivals
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, view.cost(fit_id)))
        .collect();
    let is_like_for_like =
        target.is_like_for_like() || costs.iter().all(|cost| agree(cost, &costs[0]));
    let mut ranked = Vec::new();
    for equals in rivals.chunk_by(|&a, &b| view.fitted_count(a) == view.fitted_count(b)) {
        ranked.extend(means(view, equals));
    }
    let merit = |one: &Ranked| {
        if is_like_for_like {
            one.merit(view)
        } else {
            one.cost(view)
        }
    };
    ranked.order_by_key(|one| (one.failed, merit(one).unwrap_or(f64::MAX)));
    let best = (ranked[0].failed, merit(&ranked[0]));
    for one in &mut ranked {
        one.is_best = is_like_for_like
            && rivals.len() > 1
            && best.1.is_some()
            && (one.failed, merit(one)) == best;
    }
    Ranking {
        target,
        is_like_for_like,
        ranked,
    }
}

fn means(view: &View<'_>, fit_ids: &[FitId]) -> Vec<Ranked> {
    let samples: Vec<Sample> = fit_ids
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, Measure::Numbers))
        .collect();
    let shapes = common_shapes(&samples);
    let ranked = |&fit_id: &FitId| {
        let mean = |measure: Measure| mean_over(&view.fit_sample(fit_id, measure), &shapes);
        Ranked {
            fit_id,
            failed: view.shapes.len() - view.fitted_count(fit_id),
            shapes: shapes.len(),
            segments: mean(Measure::Segments),
            numbers: mean(Measure::Numbers),
            bits: mean(Measure::Bits),
            bits_per_point: mean(Measure::BitsPerPoint),
            error: mean(Measure::FitError),
            is_best: false,
        }
    };
    fit_ids.iter().map(ranked).collect()
}

impl Ranked {
    /// The mean by which it is ranked.
    pub fn merit(&self, view: &View<'_>) -> Option<f64> {
        if view.objective(self.fit_id).is_cost() {
            self.cost(view)
        } else {
            self.error
        }
    }

    pub fn cost(&self, view: &View<'_>) -> Option<f64> {
        if view.cost(self.fit_id) == Measure::Bits {
            self.bits
        } else {
            self.numbers
        }
    }
}

impl Ranking {
    /// The name of its comparison, which can be empty.
    pub fn comparison<'a>(&self, view: &View<'a>) -> &'a str {
        view.comparison_name(self.ranked[0].fit_id)
    }

    /// Of a ranking by bits at one tolerance: the pairs of series that numbers would put the other way
    /// round, and all pairs. Only series with no failures count.
    pub fn swapped_by_numbers(&self, view: &View<'_>) -> Option<[usize; 2]> {
        let whole: Vec<&Ranked> = self
            .ranked
            .iter()
            .filter(|one| one.failed == self.ranked[0].failed)
            .collect();
        let swapped = (0..whole.len())
            .map(|first| {
                whole[first + 1..]
                    .iter()
                    .filter(|later| later.numbers < whole[first].numbers)
                    .count()
            })
            .sum();
        (whole.len() > 1 && view.objective(whole[0].fit_id) == Measure::Bits)
            .then(|| [swapped, whole.len() * (whole.len() - 1) / 2])
    }

    /// Whether some series search for their cuts and others do not.
    pub fn has_unequal_effort(&self, view: &View<'_>) -> bool {
        let segmentations = self
            .ranked
            .iter()
            .filter_map(|one| view.setting(one.fit_id).settings.text("segmentation"));
        let searches: Vec<bool> = segmentations
            .map(|segmentation| segmentation == "optimal")
            .collect();
        searches.contains(&true) && searches.contains(&false)
    }
}

/// The fullest ranking of each comparison and kind of target; of equals, the first.
pub(crate) fn headline<'a>(view: &View<'_>, rankings: &'a [Ranking]) -> Vec<&'a Ranking> {
    let kind = |ranking: &Ranking| {
        (
            ranking.comparison(view),
            std::mem::discriminant(&ranking.target),
        )
    };
    let kinds = rankings.chunk_by(|a, b| kind(a) == kind(b));
    kinds
        .filter_map(|kind| kind.iter().rev().max_by_key(|ranking| ranking.ranked.len()))
        .collect()
}
