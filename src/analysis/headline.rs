//! The one ranking that a report opens with.
//!
//! It is chosen by what the experiment holds, and never by who wins: a target that the user's own
//! methods have, then several kinds of method, then equal searches and the widest, then the most methods, and then bits.

use std::collections::BTreeSet;

use ordered_float::OrderedFloat;

use super::comparisons::PairedTest;
use super::findings::{Lead, lead};
use super::paired::Favours;
use super::ranking::{Ranked, Ranking, rank_together};
use super::searches::SearchKind;
use super::target::AnyTarget;
use super::view::{Measure, View};
use crate::experiment::FitId;

/// The opening figures show so many methods, or more if those are the user's own.
const MOST_SHOWN: usize = 12;

pub(crate) struct Headline {
    /// A fit that has the comparison and the target.
    pub setting: FitId,
    /// What the opening figures show: those at the target, and each of the user's own methods.
    pub fits: Vec<FitId>,
    /// The fits that the answer speaks of, in order.
    pub ranking: Ranking,
    /// That order is one of merit: the fits are several, at equal error or cost.
    pub is_contest: bool,
    /// For each ranked fit, how the first fares against it. Empty until the tests are known.
    pub leads: Vec<Option<Lead>>,
    /// The fits of the opening plate and of the plot against iterations, at a cost at which they differ.
    pub pictured: Vec<FitId>,
}

/// What two fits must share to be set against each other.
fn terms(view: &View<'_>, fit_id: FitId) -> (AnyTarget, Measure, Measure) {
    (
        view.target(fit_id),
        view.cost(fit_id),
        view.objective(fit_id),
    )
}

/// Whether an own method stands among own methods alone, while others stand beside built-in ones. It
/// then stays in its comparison.
fn is_ablation(view: &View<'_>, fit_id: FitId) -> bool {
    let meets_built_in = |own: FitId| {
        let mut others = view.compared.iter().filter(|&&other| !view.is_own(other));
        others.any(|&other| view.comparison_of(other) == view.comparison_of(own))
    };
    let mut own = view.compared.iter().filter(|&&other| view.is_own(other));
    view.is_own(fit_id) && !meets_built_in(fit_id) && own.any(|&other| meets_built_in(other))
}

/// The user's own fits that can be set against a ranking: its own, and those of other comparisons
/// that have its target and its measures.
fn own_entrants(view: &View<'_>, ranking: &Ranking) -> Vec<FitId> {
    let first = ranking.ranked[0].fit_id;
    let mut own = ranking.fit_ids();
    own.retain(|&fit_id| view.is_own(fit_id));
    let takes_guests = ranking.target.is_like_for_like();
    for &fit_id in view.compared.iter().filter(|_| takes_guests) {
        let is_new = own
            .iter()
            .all(|&other| view.curve_of(other) != view.curve_of(fit_id));
        if view.is_own(fit_id)
            && terms(view, fit_id) == terms(view, first)
            && is_new
            && !is_ablation(view, fit_id)
        {
            own.push(fit_id);
        }
    }
    own
}

/// The fits among which a ranking may name a winner: all its own, and the user's that can join them.
fn entrants(view: &View<'_>, ranking: &Ranking) -> Vec<FitId> {
    if !ranking.is_like_for_like {
        return Vec::new();
    }
    let mut fit_ids = ranking.fit_ids();
    fit_ids.retain(|&fit_id| !view.is_own(fit_id));
    [fit_ids, own_entrants(view, ranking)].concat()
}

/// The ranking with the user's methods that can join it.
pub(crate) fn with_guests(view: &View<'_>, ranking: &Ranking) -> Ranking {
    let entrants = entrants(view, ranking);
    rank_together(
        view,
        if entrants.len() > 1 {
            entrants
        } else {
            ranking.fit_ids()
        },
    )
}

impl Headline {
    /// `None` if no fit met its target.
    pub fn of<'a>(
        view: &View<'_>,
        rankings: impl DoubleEndedIterator<Item = &'a Ranking>,
    ) -> Option<Self> {
        let weight = |ranking: &&Ranking| {
            let entrants = entrants(view, ranking);
            let searches = entrants.iter().map(|&fit_id| view.search(fit_id));
            let widest = searches
                .clone()
                .filter(|&search| *search != SearchKind::Outside)
                .max();
            let has_own = searches.max() == Some(&SearchKind::Outside);
            let has_built_in = ranking.ranked.iter().any(|one| !view.is_own(one.fit_id));
            (
                !is_ablation(view, ranking.ranked[0].fit_id),
                entrants.len() > 1,
                // Where nothing is ranked, the user's own methods get a notice each in any case.
                if entrants.len() > 1 {
                    has_own
                } else {
                    has_built_in
                },
                entrants.iter().any(|&fit_id| view.is_focus(fit_id)),
                // Settings of one kind are an ablation.
                entrants
                    .iter()
                    .any(|&fit_id| view.setting(fit_id).kind != view.setting(entrants[0]).kind),
                ranking.shares_a_search,
                widest,
                has_own,
                ranking.ranked.len(),
                // Numbers leave a model's discrete choices free.
                view.cost(ranking.ranked[0].fit_id) == Measure::Bits,
                ranking.target.is_like_for_like(),
            )
        };
        let chosen = rankings
            .filter(|ranking| ranking.ranked[0].shapes > 0)
            .rev()
            .max_by_key(weight)?;
        let (is_contest, setting) = (entrants(view, chosen).len() > 1, chosen.ranked[0].fit_id);
        let mut ranking = with_guests(view, chosen);
        // Where the costs differ, the tables list the cheapest first. A reader looks for the nearest.
        ranking.ranked.sort_by_key(|one| {
            (
                one.failed,
                OrderedFloat(one.merit(view).unwrap_or(f64::MAX)),
            )
        });

        let fits = shown(view, [ranking.fit_ids(), chosen.fit_ids()].concat());
        Some(Self {
            setting,
            pictured: pictured(view, &fits),
            fits,
            leads: Vec::new(),
            ranking,
            is_contest,
        })
    }

    /// The fits whose tests the answer needs.
    pub fn contestants(&self) -> Vec<FitId> {
        match self.is_contest {
            true => self.ranking.fit_ids(),
            false => Vec::new(),
        }
    }

    pub fn with_leads(self, view: &View<'_>, tests: &[PairedTest]) -> Self {
        let ranked = self.contestants();
        let lead_over = |&other: &FitId| lead(view, [ranked[0], other], tests);
        Self {
            leads: ranked.iter().map(lead_over).collect(),
            ..self
        }
    }

    /// The fit to take: the first, unless the paired test favours the second.
    pub fn pick(&self) -> FitId {
        let is_overturned =
            matches!(self.leads.get(1), Some(Some(lead)) if lead.favours == Favours::Second);
        self.ranking.ranked[usize::from(is_overturned)].fit_id
    }

    /// The `focus` method or else the best of the user's own, if it is ranked, with the first's lead over it.
    pub fn best_own(&self, view: &View<'_>) -> Option<(&Ranked, Option<Lead>)> {
        let ranked = self.ranking.ranked.iter().zip(self.leads.iter().copied());
        let featured = ranked.filter(|(one, _)| view.is_featured(one.fit_id));
        featured.min_by_key(|(one, _)| !view.is_focus(one.fit_id))
    }

    /// The best fit at the target that is not ranked, if it does better than the first all the same.
    pub fn better_outsider(&self, view: &View<'_>) -> Option<Ranked> {
        let (first, ranked) = (&self.ranking.ranked[0], self.ranking.fit_ids());
        let mut outsiders = view.compared.clone();
        outsiders.retain(|fit_id| {
            !ranked.contains(fit_id) && terms(view, *fit_id) == terms(view, first.fit_id)
        });
        if outsiders.is_empty() || !self.ranking.target.is_like_for_like() {
            return None;
        }
        outsiders.push(first.fit_id);
        outsiders.rotate_right(1);
        let best = rank_together(view, outsiders).ranked.swap_remove(0);
        (best.fit_id != first.fit_id).then_some(best)
    }

    /// The user's own methods that are shown and not ranked, each with its means.
    pub fn unranked_own(&self, view: &View<'_>) -> Vec<Ranked> {
        let ranked = self.ranking.fit_ids();
        let own = self
            .fits
            .iter()
            .filter(|&fit_id| view.is_own(*fit_id) && !ranked.contains(fit_id));
        own.flat_map(|&fit_id| rank_together(view, vec![fit_id]).ranked)
            .collect()
    }

    /// All the compared fits of each series that is shown.
    pub fn series<'a>(&self, view: &'a View<'_>) -> Vec<&'a [FitId]> {
        let of_fit = |fit_id: &FitId| {
            view.compared_by_series()
                .find(|fit_ids| fit_ids.contains(fit_id))
        };
        self.fits.iter().filter_map(of_fit).collect()
    }
}

/// The rivals whose differences show best, of those that have every featured method among `fits`.
fn pictured(view: &View<'_>, fits: &[FitId]) -> Vec<FitId> {
    let has_featured = |rivals: &Vec<FitId>| {
        let mut featured = fits.iter().filter(|&&fit_id| view.is_featured(fit_id));
        featured.all(|&fit_id| {
            rivals
                .iter()
                .any(|&rival| view.curve_of(rival) == view.curve_of(fit_id))
        })
    };
    // An ablation of one curve is no picture of the methods.
    let has_curves =
        |rivals: &Vec<FitId>| curve_count(view, rivals) >= curve_count(view, fits).min(3);
    let groups = view.side_by_side().into_iter();
    let found = groups.filter(has_featured).find(has_curves);
    found.unwrap_or_else(|| fits.to_vec())
}

fn curve_count(view: &View<'_>, fit_ids: &[FitId]) -> usize {
    let curves = fit_ids.iter().map(|&fit_id| view.curve_of(fit_id));
    curves.collect::<BTreeSet<_>>().len()
}

/// The first few of `ranked`, and a fit of each of the user's own methods, unless it is an ablation. Those
/// never stand alone while there are others.
fn shown(view: &View<'_>, ranked: Vec<FitId>) -> Vec<FitId> {
    let mut own_elsewhere = view.shown.clone();
    own_elsewhere.retain(|&fit_id| view.is_own(fit_id) && !is_ablation(view, fit_id));
    // One that is counted as the others are goes first.
    own_elsewhere.sort_by_key(|&fit_id| view.cost(fit_id) != view.cost(ranked[0]));
    let mut fits: Vec<FitId> = Vec::new();
    for fit_id in ranked {
        let has_room = fits.len() < MOST_SHOWN || view.is_featured(fit_id);
        fits.extend((has_room && !fits.contains(&fit_id)).then_some(fit_id));
    }
    let mut others = view.shown.clone();
    let are_all_own = fits.iter().all(|&fit_id| view.is_own(fit_id));
    others.retain(|&fit_id| are_all_own && !view.is_own(fit_id));
    others.sort_by_key(|&fit_id| std::cmp::Reverse(view.search(fit_id)));
    others.truncate(MOST_SHOWN.saturating_sub(fits.len()));
    for fit_id in own_elsewhere.into_iter().chain(others) {
        let is_new = fits
            .iter()
            .all(|&other| view.curve_of(other) != view.curve_of(fit_id));
        fits.extend(is_new.then_some(fit_id));
    }
    fits
}
