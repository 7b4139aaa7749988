//! The series of each comparison in order of merit at each target.
//!
//! Fewer failures come first, since a mean over the shapes that a method happened to fit flatters
//! it. Series are ranked only where their error or their cost is equal, and a winner is named
//! only among those that share a search.

use std::collections::BTreeMap;

use ordered_float::OrderedFloat;

use super::mix::{Mix, mixes};
use super::searches::SearchKind;
use super::series::AnyTarget;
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
}

/// The series of a ranking among which a winner may be named.
pub(crate) struct Contest<'a> {
    /// Which of the ranking's searches they have, if it has several.
    pub search: Option<&'a SearchKind>,
    /// The best comes first.
    pub entrants: Vec<&'a Ranked>,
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
    Ok(fit_ids
        .chunk_by(|&a, &b| view.are_rivals(a, b))
        .map(|rivals| rank_rivals(view, rivals, &mixes))
        .collect())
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
            failed: view.shapes.len() - view.fitted_count(fit_id),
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

    /// One contest of all, if they share a search. Otherwise there is one for each search that two
    /// series have, and one of the outside methods against the strongest of the others.
    pub fn contests<'a>(&'a self, view: &View<'a>) -> Vec<Contest<'a>> {
        if !self.is_like_for_like {
            return Vec::new();
        }
        if self.shares_a_search {
            return vec![Contest {
                search: None,
                entrants: self.ranked.iter().collect(),
            }];
        }
        let search_of = |one: &Ranked| view.search(one.fit_id);
        let strongest = self
            .ranked
            .iter()
            .find(|one| *search_of(one) != SearchKind::Outside)
            .map(|one| one.fit_id);
        let mut searches: Vec<&SearchKind> = self.listed(view).into_iter().map(search_of).collect();
        searches.dedup();
        let contest = |search: &'a SearchKind| {
            let takes_part = |one: &&Ranked| {
                search_of(one) == search
                    || (*search == SearchKind::Outside && Some(one.fit_id) == strongest)
            };
            Contest {
                search: Some(search),
                entrants: self.ranked.iter().filter(takes_part).collect(),
            }
        };
        searches
            .into_iter()
            .map(contest)
            .filter(|contest| contest.entrants.len() > 1)
            .collect()
    }

    /// The order in tables. Where searches differ it is search by search, so that the top line is
    /// not taken for a winner.
    pub fn listed(&self, view: &View<'_>) -> Vec<&Ranked> {
        let mut listed: Vec<&Ranked> = self.ranked.iter().collect();
        if self.ranks_searches() {
            listed.sort_by_key(|one| view.search(one.fit_id));
        }
        listed
    }

    /// Whether it would name a winner, but for its searches.
    pub fn ranks_searches(&self) -> bool {
        self.is_like_for_like && !self.shares_a_search
    }
}

impl Contest<'_> {
    /// An entrant's place, from 1.
    pub fn place_of(&self, fit_id: FitId) -> Option<usize> {
        let position = self.entrants.iter().position(|one| one.fit_id == fit_id)?;
        Some(position + 1)
    }

    /// Whether a fit takes part by its own search, unlike the rival that is lent to the outside methods.
    pub fn is_home_to(&self, view: &View<'_>, fit_id: FitId) -> bool {
        self.search
            .is_none_or(|search| search == view.search(fit_id))
    }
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
