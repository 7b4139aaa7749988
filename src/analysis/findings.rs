//! What a run shows, as the numbers that the page puts into sentences.

use super::comparisons::PairedTest;
use super::ranking::{Ranked, Ranking};
use super::stats::Spread;
use super::view::{MAIN_METRIC, Measure, Rendering, Sample, View, present};
use crate::metric::Metric;

/// A rendering has converged when its median error is within this factor of the limit curve's.
const CONVERGED: f64 = 1.1;
/// With a larger adjusted p, two series are not told apart.
const SIGNIFICANT: f64 = 0.05;

/// How the first of a ranking fares against the second.
pub(crate) struct Lead {
    pub wins: usize,
    pub losses: usize,
    pub shapes: usize,
    pub p_holm: f64,
    /// The paired test is significant, and favours the first.
    pub is_shown: bool,
}

pub(crate) fn lead(view: &View<'_>, ranking: &Ranking, tests: &[PairedTest]) -> Option<Lead> {
    let [
        Ranked { fit_id: first, .. },
        Ranked { fit_id: second, .. },
        ..,
    ] = ranking.ranked[..]
    else {
        return None;
    };
    let test = tests.iter().find(|test| {
        let is_theirs = test
            .sides
            .iter()
            .all(|side| side.rendering.is_none() && [first, second].contains(&side.fit_id));
        is_theirs && test.measure == view.objective(first)
    })?;
    let [mut wins, ties, mut losses] = test.score;
    let mut effect = test.effect;
    if test.sides[0].fit_id != first {
        (wins, losses, effect) = (losses, wins, -effect);
    }
    Some(Lead {
        wins,
        losses,
        shapes: wins + ties + losses,
        p_holm: test.p_holm,
        is_shown: test.p_holm < SIGNIFICANT && effect > 0.0,
    })
}

/// The first has the lowest mean, and yet loses to the second on more shapes than it wins.
pub(crate) fn is_contested(view: &View<'_>, ranking: &Ranking, tests: &[PairedTest]) -> bool {
    lead(view, ranking, tests).is_some_and(|lead| lead.losses > lead.wins)
}

/// The first rendering of the first series that is nearly as good as its limit curve, at no more
/// cost.
pub(crate) fn convergence(view: &View<'_>) -> Option<Rendering> {
    let &fit_id = view
        .shown
        .first()
        .filter(|_| view.plan.metrics[0] == Metric::Hausdorff)?;
    let median = |sample: Sample| Spread::of(present(&sample)).map(|spread| spread.median);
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
