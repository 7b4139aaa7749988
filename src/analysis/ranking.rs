//! The series of each comparison in order of merit at each target.
//!
//! Fewer failures come first, since a mean over the shapes that a method happened to fit flatters
//! it. Series are ranked only where their error or their cost is equal. Where their searches differ,
//! the order is that of whole methods, curve and search together.

use std::collections::BTreeMap;

use ordered_float::OrderedFloat;

use super::kinship::{Twins, twins};
use super::mix::{Mix, mixes};
use super::target::AnyTarget;
use super::view::{Measure, ShapeValues, View, agree, common_shapes, mean_over};
use crate::error::Result;
use crate::experiment::FitId;

pub(crate) struct Ranking {
    pub target: AnyTarget,
    /// The error is held equal, or the cost is. Otherwise the order is by cost, and says nothing
    /// of merit.
    pub is_like_for_like: bool,
    /// All but the outside methods have one search.
    pub shares_a_search: bool,
    pub ranked: Vec<Ranked>,
    /// The pairs that often find the same curve.
    pub twins: Vec<Twins>,
}

pub(crate) struct Ranked {
    pub fit_id: FitId,
    /// Of the shapes that could be read.
    pub failed: usize,
    /// The shapes that the means are over: those that every series with as many failures fitted.
    pub shapes: usize,
    pub segments: Option<f64>,
    pub numbers: Option<f64>,
    pub bits: Option<f64>,
    pub bits_per_point: Option<f64>,
    /// By the comparison's objective, and as the Hausdorff distance.
    pub error: Option<f64>,
    pub hausdorff: Option<f64>,
    pub mix: Mix,
}

pub(crate) fn rank(view: &View<'_>) -> Result<Vec<Ranking>> {
    let mixes = mixes(view)?;
    let mut fit_ids = view.compared.clone();
    fit_ids.sort_by_key(|&fit_id| {
        (
            view.comparison_of(fit_id),
            view.target(fit_id),
            std::cmp::Reverse(view.fitted_count(fit_id)),
        )
    });
    let ranking = |rivals: &[FitId]| {
        Ok(Ranking {
            twins: twins(view, rivals)?,
            ..rank_rivals(view, rivals, &mixes)
        })
    };
    fit_ids
        .chunk_by(|&a, &b| view.are_rivals(a, b))
        .map(ranking)
        .collect()
}

/// Ranks fits that have one target, whichever comparisons they are of.
pub(super) fn rank_together(view: &View<'_>, mut fit_ids: Vec<FitId>) -> Ranking {
    fit_ids.sort_by_key(|&fit_id| std::cmp::Reverse(view.fitted_count(fit_id)));
    rank_rivals(view, &fit_ids, &BTreeMap::new())
}

/// The rivals come with the fewest failures first.
fn rank_rivals(view: &View<'_>, rivals: &[FitId], mixes: &BTreeMap<FitId, Mix>) -> Ranking {
    let target = view.target(rivals[0]);
    let costs: Vec<ShapeValues> = rivals
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, view.cost(fit_id)))
        .collect();
    let is_like_for_like =
        target.is_like_for_like() || costs.iter().all(|cost| agree(cost, &costs[0]));
    let mut ranked = Vec::new();
    for equals in rivals.chunk_by(|&a, &b| view.fitted_count(a) == view.fitted_count(b)) {
        ranked.extend(means(view, equals, mixes));
    }
    let merit = |one: &Ranked| {
        if is_like_for_like {
            one.merit(view)
        } else {
            one.cost(view)
        }
    };
    ranked.sort_by_key(|one| (one.failed, OrderedFloat(merit(one).unwrap_or(f64::MAX))));
    Ranking {
        target,
        is_like_for_like,
        shares_a_search: view.share_a_search(rivals),
        ranked,
        twins: Vec::new(),
    }
}

fn means(view: &View<'_>, fit_ids: &[FitId], mixes: &BTreeMap<FitId, Mix>) -> Vec<Ranked> {
    let samples: Vec<ShapeValues> = fit_ids
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, Measure::Numbers))
        .collect();
    let shapes = common_shapes(&samples);
    let ranked = |&fit_id: &FitId| {
        let mean = |measure: Measure| mean_over(&view.fit_sample(fit_id, measure), &shapes);
        Ranked {
            fit_id,
            failed: view.traced_count() - view.fitted_count(fit_id),
            shapes: shapes.len(),
            segments: mean(Measure::Segments),
            numbers: mean(Measure::Numbers),
            bits: mean(Measure::Bits),
            bits_per_point: mean(Measure::BitsPerPoint),
            error: mean(view.error(fit_id)),
            hausdorff: mean(Measure::FitError),
            mix: mixes.get(&fit_id).cloned().unwrap_or_default(),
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

    pub fn fit_ids(&self) -> Vec<FitId> {
        self.ranked.iter().map(|one| one.fit_id).collect()
    }

    pub fn target_in_words(&self, view: &View<'_>) -> String {
        view.target_in_words(&self.fit_ids())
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

    /// Whether its order is one of merit among several.
    pub fn is_contest(&self) -> bool {
        self.is_like_for_like && self.ranked.len() > 1
    }

    /// Whether it is that, of methods whose searches differ.
    pub fn ranks_searches(&self) -> bool {
        self.is_like_for_like && !self.shares_a_search
    }
}

/// The rankings of each comparison.
pub(crate) fn by_comparison<'a>(view: &View<'_>, rankings: &'a [Ranking]) -> Vec<&'a [Ranking]> {
    let comparison = |ranking: &Ranking| view.comparison_of(ranking.ranked[0].fit_id);
    rankings
        .chunk_by(|a, b| comparison(a) == comparison(b))
        .collect()
}

/// The fullest ranking of each comparison and kind of target; of equals, the first.
pub(crate) fn fullest<'a>(view: &View<'_>, rankings: &'a [Ranking]) -> Vec<&'a Ranking> {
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
