//! The table to print: a row for each method of the answer, and a group of columns for each target.

use super::format::{Entry, Setting, Table};
use super::iterations::thinned;
use super::targets::series_in;
use crate::analysis::comparisons::PairedTest;
use crate::analysis::findings::winners;
use crate::analysis::headline::{Headline, with_guests};
use crate::analysis::ranking::Ranking;
use crate::analysis::series::SeriesId;
use crate::analysis::view::{Measure, View};
use crate::experiment::FitId;
use crate::plural::counted;
use crate::report::words::plain;

const MOST_TARGETS: usize = 6;

pub(super) fn table(
    view: &View<'_>,
    headline: &Headline,
    rankings: &[Ranking],
    tests: &[PairedTest],
) -> Table {
    let own = rankings.iter().filter(|ranking| {
        view.comparison_of(ranking.ranked[0].fit_id) == view.comparison_of(headline.setting)
    });
    let all: Vec<Ranking> = own.map(|ranking| with_guests(view, ranking)).collect();
    let shown = thinned(&all.iter().collect::<Vec<_>>(), MOST_TARGETS);
    let best: Vec<FitId> = shown
        .iter()
        .flat_map(|ranking| winners(view, ranking, tests))
        .collect();
    let row = |&series: &SeriesId| {
        let mut row = vec![Entry::Text(plain(view.series.name(series)))];
        for ranking in &shown {
            let Some(one) = ranking
                .ranked
                .iter()
                .find(|one| view.series_of(one.fit_id) == series)
            else {
                row.extend([Entry::Missing, Entry::Missing]);
                continue;
            };
            let objective = view.objective(one.fit_id);
            let cell = |mean: Option<f64>, is_objective: bool| match mean {
                Some(mean) if is_objective => Entry::Mean {
                    mean,
                    deviation: None,
                    failed: one.failed,
                    is_best: best.contains(&one.fit_id),
                },
                None if is_objective => Entry::Figures("failed".to_owned()),
                _ => mean.into(),
            };
            let cost = if cost_of(view, ranking) == Measure::Bits {
                one.bits
            } else {
                one.numbers
            };
            row.extend([
                cell(cost, objective.is_cost()),
                cell(one.error, !objective.is_cost()),
            ]);
        }
        row
    };
    let (mut headings, mut groups) = (vec!["Method".to_owned()], vec![String::new()]);
    for ranking in &shown {
        let cost = if cost_of(view, ranking) == Measure::Bits {
            "Bits"
        } else {
            "Numbers"
        };
        let error = if view.error(ranking.ranked[0].fit_id) == Measure::FitError {
            "Error"
        } else {
            "ISE"
        };
        headings.extend([cost, error].map(str::to_owned));
        groups.extend(std::iter::repeat_n(ranking.target_in_words(view), 2));
    }
    let error = match view.error(headline.setting) {
        Measure::FitError => "Hausdorff distance",
        _ => "integral square error",
    };
    let searches = match shown.iter().any(|ranking| ranking.ranks_searches()) {
        true => ", where curve and search are compared together",
        false => "",
    };
    let has_failures = shown
        .iter()
        .flat_map(|ranking| &ranking.ranked)
        .any(|one| one.failed > 0);
    let failures = if has_failures {
        ", less those on which a method failed"
    } else {
        ""
    };
    let bold = match best.is_empty() {
        true => "No method is marked, since none leads on equal terms",
        false => "The best at each target is bold",
    };
    Table {
        name: "main".to_owned(),
        caption: format!(
            "Mean cost and error ({error}, {}) on the {} of {}{failures}. {bold}{searches}.",
            view.error_unit(headline.setting),
            counted(view.traced_count(), "shape"),
            view.dataset.name,
        ),
        headings,
        groups,
        blocks: vec![
            series_in(
                view,
                [&headline.ranking].into_iter().chain(shown.iter().copied()),
            )
            .iter()
            .map(row)
            .collect(),
        ],
        setting: Setting::Float,
        ..Table::default()
    }
}

fn cost_of(view: &View<'_>, ranking: &Ranking) -> Measure {
    view.cost(ranking.ranked[0].fit_id)
}
