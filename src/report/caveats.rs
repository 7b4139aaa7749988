//! What a reader must know before quoting a ranking.

use std::collections::BTreeMap;

use super::words::{and_list, plain};
use crate::analysis::kinship::contains;
use crate::analysis::ranking::{Ranking, by_comparison};
use crate::analysis::series::{grid_cell, is_on_edge};
use crate::analysis::view::View;
use crate::experiment::FitId;

/// More pairs than this are not told of one by one.
const MOST_KIN: usize = 3;

/// The caveats of some rankings, each once.
pub(super) fn caveats(view: &View<'_>, rankings: &[Ranking]) -> Vec<String> {
    let mut all = Vec::new();
    for rankings in by_comparison(view, rankings) {
        let own = rankings
            .iter()
            .flat_map(|ranking| of_ranking(view, ranking));
        for caveat in own
            .chain(containment(view, rankings))
            .chain(twins(view, rankings))
        {
            all.extend((!all.contains(&caveat)).then_some(caveat));
        }
    }
    all
}

fn name(view: &View<'_>, fit_id: FitId) -> String {
    plain(view.series.name(view.series_of(fit_id)))
}

/// Such as "Bézier contains Polygon as a special case."
fn containment(view: &View<'_>, rankings: &[Ranking]) -> Option<String> {
    let mut rivals = rankings.iter().map(Ranking::fit_ids).max_by_key(Vec::len)?;
    rivals.sort();
    let has_one_search = |&fit_id: &FitId| {
        rivals
            .iter()
            .filter(|&&other| view.curve_of(other) == view.curve_of(fit_id))
            .count()
            == 1
    };
    // Several searches of one curve go by the curve's name.
    let curve = |fit_id: &FitId| match has_one_search(fit_id) {
        true => name(view, *fit_id),
        false => plain(view.series.curve_name(view.curve_of(*fit_id))),
    };
    let mut parts: Vec<String> = Vec::new();
    for inner in &rivals {
        let outers = rivals
            .iter()
            .filter(|&&outer| contains(view, outer, *inner));
        let mut outers: Vec<String> = outers.map(curve).collect();
        outers.dedup();
        let verb = if outers.len() == 1 {
            "contains"
        } else {
            "contain"
        };
        let part = format!("{} {verb} {}", and_list(&outers), curve(inner));
        parts.extend((!outers.is_empty() && !parts.contains(&part)).then_some(part));
    }
    parts.truncate(MOST_KIN);
    (!parts.is_empty()).then(|| format!("{} as a special case.", parts.join(", and ")))
}

/// The pairs of series that often find one curve, over all targets of a comparison.
fn twins(view: &View<'_>, rankings: &[Ranking]) -> Option<String> {
    let mut pairs = BTreeMap::new();
    for twins in rankings.iter().flat_map(|ranking| &ranking.twins) {
        let series = twins.fit_ids.map(|fit_id| view.series_of(fit_id));
        pairs.entry(series).or_insert((twins.fit_ids, 0)).1 += twins.shapes;
    }
    let mut pairs: Vec<_> = pairs.into_iter().collect();
    pairs.sort_by_key(|(_, (_, same))| std::cmp::Reverse(*same));
    let part = |(series, ([one, other], same)): ([_; 2], ([FitId; 2], usize))| {
        let has_both = |ranking: &&Ranking| {
            let has = |own| {
                ranking
                    .ranked
                    .iter()
                    .any(|one| view.series_of(one.fit_id) == own)
            };
            series.into_iter().all(has)
        };
        let all = view.traced_count() * rankings.iter().filter(has_both).count();
        format!(
            "{} and {} in {same} of {all} fits",
            name(view, one),
            name(view, other)
        )
    };
    let parts: Vec<String> = pairs.into_iter().take(MOST_KIN).map(part).collect();
    (!parts.is_empty()).then(|| format!("The same curve is found by {}.", parts.join("; ")))
}

/// The searches of one curve are set side by side on purpose, and need no advice to make them alike.
fn has_several_curves(view: &View<'_>, ranking: &Ranking) -> bool {
    let built_in = ranking.ranked.iter().filter(|one| !view.is_own(one.fit_id));
    let curves = built_in.map(|one| view.curve_of(one.fit_id));
    curves.clone().min() != curves.max()
}

fn of_ranking(view: &View<'_>, ranking: &Ranking) -> Vec<String> {
    let mut caveats = Vec::new();
    if !ranking.is_like_for_like {
        caveats.push(
            "Methods that store different numbers are not ranked; `max_numbers` \
             compares them at one cost."
                .to_owned(),
        );
    } else if ranking.ranks_searches() && has_several_curves(view, ranking) {
        caveats.push("The searches differ, so curve and search are compared together.".to_owned());
    } else if ranking.is_contest() && ranking.ranked.iter().any(|one| view.is_own(one.fit_id)) {
        caveats.push("For an outside method, curve and search are compared together.".to_owned());
    }
    let fit_ids = ranking.fit_ids();
    let seeks_ise = |&fit_id: &FitId| view.setting(fit_id).settings.asks_for_least_ise();
    if fit_ids.iter().any(seeks_ise) && !fit_ids.iter().all(seeks_ise) {
        caveats.push(
            "The error is the integral square error (ISE), which favours the methods that were \
             fitted for it."
                .to_owned(),
        );
    }
    if view.segments_in_words(&fit_ids) == "segments or harmonics" {
        caveats.push(
            "For a Fourier series, the count of segments is that of its harmonics.".to_owned(),
        );
    }
    for &fit_id in &fit_ids {
        let cell = |fit_id: FitId| grid_cell(&view.setting(fit_id).settings);
        let grid: Vec<(f64, f64)> = view.grid_of(fit_id).into_iter().filter_map(cell).collect();
        let Some(best) = cell(fit_id).filter(|_| grid.len() > 1) else {
            continue;
        };
        let chosen = format!(
            "The dx and dy are the best of {} pairs on these same shapes.",
            grid.len()
        );
        caveats.extend((!caveats.contains(&chosen)).then_some(chosen));
        if is_on_edge(best, grid.iter().copied()) {
            caveats.push(format!(
                "The best pair, dx {} and dy {}, lies on the edge of its grid, so a better one may lie outside.",
                best.0, best.1
            ));
        }
    }
    caveats
}
