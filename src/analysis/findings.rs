//! What a run shows, as the numbers that the page puts into sentences.

use super::comparisons::PairedTest;
use super::paired::Favours;
use super::ranking::{Ranked, Ranking};
use super::savings::Saving;
use super::stats::Spread;
use super::view::{MAIN_METRIC, Measure, Rendering, ShapeValues, View, present};
use crate::experiment::FitId;
use crate::metric::Metric;

/// A rendering has converged when its median error is within this factor of the limit curve's.
const CONVERGED: f64 = 1.1;

/// How one fit fares against another.
#[derive(Clone, Copy)]
pub(crate) struct Lead {
    pub wins: usize,
    pub losses: usize,
    pub shapes: usize,
    pub p: f64,
    pub favours: Favours,
}

/// `None` if the two were not tested against each other.
pub(crate) fn lead(
    view: &View<'_>,
    [first, second]: [FitId; 2],
    tests: &[PairedTest],
) -> Option<Lead> {
    let test = tests.iter().find(|test| {
        test.is_of_limit_curves([first, second]) && test.measure == view.objective(first)
    })?;
    let ([wins, ties, losses], favours) =
        match (test.sides[0].fit_id == first, test.score, test.favours()) {
            (true, score, favours) => (score, favours),
            (false, [wins, ties, losses], Favours::First) => {
                ([losses, ties, wins], Favours::Second)
            }
            (false, [wins, ties, losses], Favours::Second) => {
                ([losses, ties, wins], Favours::First)
            }
            (false, [wins, ties, losses], Favours::Neither) => {
                ([losses, ties, wins], Favours::Neither)
            }
        };
    Some(Lead {
        wins,
        losses,
        shapes: wins + ties + losses,
        p: test.p_family,
        favours,
    })
}

/// The lead of a ranking's first over its second.
pub(crate) fn lead_in(view: &View<'_>, ranking: &Ranking, tests: &[PairedTest]) -> Option<Lead> {
    let [first, second] = ranking.ranked.first_chunk()?;
    lead(view, [first.fit_id, second.fit_id], tests)
}

/// The fits with the lowest mean of a contest, unless the next wins on more shapes or in the paired
/// test.
pub(crate) fn winners(view: &View<'_>, ranking: &Ranking, tests: &[PairedTest]) -> Vec<FitId> {
    let standing = |one: &Ranked| (one.failed, one.merit(view));
    let best = standing(&ranking.ranked[0]);
    let is_contested = lead_in(view, ranking, tests)
        .is_some_and(|lead| lead.losses > lead.wins || lead.favours == Favours::Second);
    if !ranking.is_contest() || best.1.is_none() || is_contested {
        return Vec::new();
    }
    let equals = ranking.ranked.iter().filter(|one| standing(one) == best);
    equals.map(|one| one.fit_id).collect()
}

/// The saving to speak of: the largest of those that are shown, or else the largest. One over more
/// shapes goes first.
pub(crate) fn leading_saving<'a>(rivals: &[&'a Saving]) -> Option<&'a Saving> {
    let standing = |one: &Saving| (one.is_shown(), one.shapes, one.saving);
    rivals.iter().copied().reduce(|best, one| {
        if standing(one) > standing(best) {
            one
        } else {
            best
        }
    })
}

/// The first rendering of the first series that is nearly as good as its limit curve, at no more
/// cost.
pub(crate) fn convergence(view: &View<'_>) -> Option<Rendering> {
    let &fit_id = view
        .shown
        .first()
        .filter(|_| view.plan.metrics[0] == Metric::Hausdorff)?;
    let median = |sample: ShapeValues| Spread::of(present(&sample)).map(|spread| spread.median);
    let limit = median(view.fit_sample(fit_id, Measure::FitError))?;
    let cost = median(view.fit_sample(fit_id, Measure::Numbers));
    let renderings = view.renderings_in(fit_id, *view.groups(&[fit_id]).first()?);
    renderings.into_iter().find(|&rendering| {
        let is_near = median(view.sample(rendering, MAIN_METRIC))
            .is_some_and(|error| error <= CONVERGED * limit);
        is_near && median(view.sample(rendering, Measure::Numbers)) <= cost
    })
}

/// Of the compared fits that met their target: how many cross themselves, and how many there are.
pub(crate) fn crossing_fits(view: &View<'_>) -> Option<[usize; 2]> {
    let crossing: Option<usize> = view
        .compared
        .iter()
        .map(|&fit_id| view.crossing_count(fit_id))
        .sum();
    Some([
        crossing?,
        view.compared
            .iter()
            .map(|&fit_id| view.fitted_count(fit_id))
            .sum(),
    ])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::savings::RateCurve;

    #[test]
    fn a_saving_that_is_shown_goes_before_a_larger_one_that_is_not() {
        let saving = |shapes, saving, interval| Saving {
            fit_ids: [FitId(1), FitId(0)],
            curve: RateCurve::Targets,
            shapes,
            saving: Some(saving),
            interval: Some(interval),
            errors: [None; 2],
        };
        let doubtful = saving(30, 0.2, [-0.1, 0.4]);
        let costly = saving(30, -0.3, [-0.4, -0.2]);
        let shown = saving(29, 0.05, [0.03, 0.07]);
        let leading = |rivals: &[&Saving]| leading_saving(rivals).unwrap().saving;
        assert_eq!(leading(&[&doubtful, &shown, &costly]), Some(0.05));
        assert_eq!(leading(&[&costly, &doubtful]), Some(0.2));
    }
}
