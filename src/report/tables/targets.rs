//! The table of one comparison: a row for each method, and a column for each target.

use super::format::{Entry, Table};
use super::iterations::thinned;
use crate::analysis::ranking::{Ranked, Ranking};
use crate::analysis::series::SeriesId;
use crate::analysis::view::View;

use crate::report::words::plain;

const MOST_TARGETS: usize = 8;

/// The mean of what each target leaves free, and the ranking whose order the rows have: the fullest, and
/// of those the first. The rankings are of one comparison and one kind of target.
pub(crate) fn by_target<'a>(view: &View<'_>, rankings: &'a [Ranking]) -> (Table, &'a Ranking) {
    let order = rankings
        .iter()
        .rev()
        .max_by_key(|ranking| ranking.ranked.len())
        .unwrap_or(&rankings[0]);
    let shown = thinned(&rankings.iter().collect::<Vec<_>>(), MOST_TARGETS);
    let series = series_in(view, [order].into_iter().chain(shown.iter().copied()));
    let row = |&series: &SeriesId| {
        let cell = |ranking: &&Ranking| {
            let one = ranking
                .ranked
                .iter()
                .find(|one| view.series_of(one.fit_id) == series);
            one.map_or(Entry::Missing, |one| mean(view, one))
        };
        let name = Entry::Text(plain(view.series.name(series)));
        [name].into_iter().chain(shown.iter().map(cell)).collect()
    };
    let targets = shown.iter().map(|ranking| {
        ranking
            .target_in_words(view)
            .replace("tolerance ", "")
            .replace("at most ", "")
    });
    let table = Table {
        headings: ["Method".to_owned()].into_iter().chain(targets).collect(),
        blocks: vec![series.iter().map(row).collect()],
        ..Table::default()
    };
    (table, order)
}

/// Each series once, in the order in which the rankings first have it.
pub(super) fn series_in<'a>(
    view: &View<'_>,
    rankings: impl Iterator<Item = &'a Ranking>,
) -> Vec<SeriesId> {
    let mut series: Vec<SeriesId> = Vec::new();
    for one in rankings.flat_map(|ranking| &ranking.ranked) {
        let own = view.series_of(one.fit_id);
        series.extend((!series.contains(&own)).then_some(own));
    }
    series
}

fn mean(view: &View<'_>, one: &Ranked) -> Entry {
    match one.merit(view) {
        Some(mean) => Entry::Mean {
            mean,
            deviation: None,
            failed: one.failed,
            is_best: false,
        },
        None => Entry::Figures("failed".to_owned()),
    }
}
