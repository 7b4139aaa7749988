//! Each curve under each search, across all the comparisons of a dataset.

use ordered_float::OrderedFloat;

use super::ranking::{Ranked, Ranking};
use super::searches::SearchKind;
use super::target::AnyTarget;
use super::view::{Measure, View};

/// The curves at one target.
pub(crate) struct CurvesAtTarget {
    pub target: AnyTarget,
    pub measure: Measure,
    /// Each curve's name, and a cell for each search.
    pub rows: Vec<(String, Vec<Option<CurveResult>>)>,
}

#[derive(Clone, Copy)]
pub(crate) struct CurveResult {
    pub mean: Option<f64>,
    /// Of the shapes that could be read.
    pub failed: usize,
    /// Of several curves with one search, it has the lowest mean.
    pub is_lowest: bool,
}

impl CurveResult {
    fn standing(self) -> (usize, OrderedFloat<f64>) {
        (self.failed, OrderedFloat(self.mean.unwrap_or(f64::MAX)))
    }
}

/// The searches in words, and a block for each target at which some curve has two of them.
pub(crate) fn curve_against_search(
    view: &View<'_>,
    rankings: &[Ranking],
) -> (Vec<String>, Vec<CurvesAtTarget>) {
    let occasion = |one: &Ranked| (view.setting(one.fit_id).is_coded(), view.target(one.fit_id));
    let mut entrants: Vec<&Ranked> = rankings
        .iter()
        .filter(|ranking| ranking.target.is_like_for_like())
        .flat_map(|ranking| &ranking.ranked)
        .collect();
    entrants.sort_by_key(|one| (occasion(one), view.curve_of(one.fit_id)));
    let has_two_searches = |pair: &[&Ranked]| {
        let [one, other] = [pair[0].fit_id, pair[1].fit_id];
        view.curve_of(one) == view.curve_of(other) && view.search(one) != view.search(other)
    };
    let groups: Vec<&[&Ranked]> = entrants
        .chunk_by(|a, b| occasion(a) == occasion(b))
        .filter(|group| group.windows(2).any(has_two_searches))
        .collect();

    let mut searches: Vec<&SearchKind> = groups
        .concat()
        .iter()
        .map(|one| view.search(one.fit_id))
        .collect();
    searches.sort();
    let mut columns: Vec<String> = searches.iter().map(|search| search.in_words()).collect();
    columns.dedup();

    let blocks = groups
        .iter()
        .map(|group| block(view, group, &columns))
        .collect();
    (columns, blocks)
}

fn block(view: &View<'_>, entrants: &[&Ranked], columns: &[String]) -> CurvesAtTarget {
    let mut rows = Vec::new();
    for series in entrants.chunk_by(|a, b| view.curve_of(a.fit_id) == view.curve_of(b.fit_id)) {
        let best_with = |column: &String| {
            let mut cells: Vec<CurveResult> = series
                .iter()
                .filter(|one| view.search(one.fit_id).in_words() == *column)
                .map(|one| CurveResult {
                    mean: one.merit(view),
                    failed: view.traced_count() - view.fitted_count(one.fit_id),
                    is_lowest: !matches!(view.search(one.fit_id), SearchKind::Own(_)),
                })
                .collect();
            cells.sort_by_key(|cell| cell.standing());
            cells.first().copied()
        };
        let name = view.series.curve_name(view.curve_of(series[0].fit_id));
        let cells: Vec<Option<CurveResult>> = columns.iter().map(best_with).collect();
        rows.push((name.to_owned(), cells));
    }
    for column in 0..columns.len() {
        let mut cells: Vec<&mut CurveResult> = rows
            .iter_mut()
            .filter_map(|(_, cells)| cells[column].as_mut())
            .collect();
        let standings: Vec<_> = cells.iter().map(|cell| cell.standing()).collect();
        for cell in &mut cells {
            cell.is_lowest &=
                standings.len() > 1 && standings.iter().all(|&other| cell.standing() <= other);
        }
    }
    CurvesAtTarget {
        target: view.target(entrants[0].fit_id),
        measure: view.objective(entrants[0].fit_id),
        rows,
    }
}
