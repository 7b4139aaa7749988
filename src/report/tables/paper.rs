//! Tables for people: what goes into them.

use super::format::{Entry, Table, significant};
use crate::analysis::comparisons::{Comparison, Held};
use crate::analysis::ranking::Ranking;
use crate::analysis::series::{AnyTarget, GroupId, count_in_words};
use crate::analysis::stats;
use crate::analysis::view::{MAIN_METRIC, View, present};
use crate::experiment::{FitId, RenderId};
use crate::report::names::slug;
use crate::sort::Sort;

/// A wider table does not fit a page.
const MOST_ITERATION_COLUMNS: usize = 9;

pub(crate) fn for_paper(
    view: &View<'_>,
    rankings: &[Ranking],
    comparisons: &[Comparison],
) -> Vec<Table> {
    let by_iterations = view
        .groups(&view.shown)
        .into_iter()
        .map(|group| iterations(view, group));
    let tables = [methods(view, rankings), tests(view, comparisons)]
        .into_iter()
        .chain(by_iterations);
    tables.filter(|table| !table.blocks.is_empty()).collect()
}

/// At most `most` of the items, evenly spread, with both ends.
pub(crate) fn thinned<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        items.to_vec()
    } else {
        (0..most)
            .map(|pick| items[pick * (items.len() - 1) / (most - 1)])
            .collect()
    }
}

/// Numbers with the best in bold, if there is something to be better than.
fn with_best(values: &[Option<f64>], more_is_better: bool) -> Vec<Entry> {
    let best =
        values
            .iter()
            .flatten()
            .copied()
            .reduce(if more_is_better { f64::max } else { f64::min });
    let entry = |value: &Option<f64>| match value {
        Some(value) if values.len() > 1 && best.map(significant) == Some(significant(*value)) => {
            Entry::Best(*value)
        }
        _ => Entry::from(*value),
    };
    values.iter().map(entry).collect()
}

fn methods(view: &View<'_>, rankings: &[Ranking]) -> Table {
    let block = |ranking: &Ranking| {
        let merits = with_best(
            &ranking
                .ranked
                .iter()
                .map(|ranked| ranked.merit(view))
                .collect::<Vec<_>>(),
            false,
        );
        let row = |(ranked, merit): (&crate::analysis::ranking::Ranked, Entry)| {
            let (numbers, error) = if matches!(ranking.target, AnyTarget::Tolerance(_)) {
                (merit, ranked.error.into())
            } else {
                (ranked.numbers.into(), merit)
            };
            let title = Entry::Text(view.short_title(ranked.fit_id));
            vec![
                Entry::Text(ranking.target.in_words(view.unit)),
                title,
                ranked.segments.into(),
                numbers,
                error,
                Entry::Count(ranking.shapes),
                Entry::Count(ranked.failed),
            ]
        };
        ranking.ranked.iter().zip(merits).map(row).collect()
    };
    Table {
        name: "methods".to_owned(),
        caption: "Means of the limit curves, over the shapes that all methods at a target fitted. \
                  The best at each target is bold."
            .to_owned(),
        headings: [
            "Target",
            "Method",
            "Segments",
            "Numbers",
            &format!("Error ({})", view.unit),
            "Shapes",
            "Failed",
        ]
        .map(str::to_owned)
        .to_vec(),
        blocks: rankings.iter().map(block).collect(),
    }
}

fn tests(view: &View<'_>, comparisons: &[Comparison]) -> Table {
    let listed: Vec<&Comparison> = comparisons
        .iter()
        .filter(|one| {
            one.held <= Held::Budget && one.measure == view.objective(one.sides[0].fit_id)
        })
        .collect();
    let row = |one: &&Comparison| {
        let [wins, ties, losses] = one.score;
        let [a, b] = one
            .sides
            .map(|side| Entry::Text(view.short_title(side.fit_id)));
        let interval = one.ratio[1]
            .zip(one.ratio[2])
            .map_or(String::new(), |(low, high)| {
                format!("{} to {}", significant(low), significant(high))
            });
        let target = view.target(one.sides[0].fit_id).in_words(view.unit);
        vec![
            Entry::Text(target),
            a,
            b,
            Entry::Text(format!("{wins}/{ties}/{losses}")),
            one.ratio[0].into(),
            Entry::Text(interval),
            Entry::PValue(one.p_holm),
        ]
    };
    Table {
        name: "comparisons".to_owned(),
        caption: "Paired comparisons: of stored numbers at a tolerance, and of the limit curve's \
                  error at a number of segments. Wins, ties and losses are A's; the ratio is the \
                  median of A over B; p is Wilcoxon's, with Holm's correction."
            .to_owned(),
        headings: [
            "Held equal",
            "A",
            "B",
            "W/T/L",
            "Ratio",
            "95% interval",
            "p",
        ]
        .map(str::to_owned)
        .to_vec(),
        blocks: listed
            .chunk_by(|a, b| (a.held, a.held_value) == (b.held, b.held_value))
            .map(|block| block.iter().map(row).collect())
            .collect(),
    }
}

fn iterations(view: &View<'_>, group: GroupId) -> Table {
    let mut fit_ids: Vec<FitId> = view
        .shown
        .iter()
        .copied()
        .filter(|&fit_id| !view.renderings_in(fit_id, group).is_empty())
        .collect();
    fit_ids.order_by(|&a, &b| {
        view.target(a)
            .partial_cmp(&view.target(b))
            .unwrap_or(a.cmp(&b))
    });
    let fullest = fit_ids
        .iter()
        .map(|&fit_id| view.renderings_in(fit_id, group))
        .max_by_key(Vec::len)
        .unwrap_or_default();
    let renders = thinned(
        &fullest
            .iter()
            .map(|rendering| rendering.render)
            .collect::<Vec<_>>(),
        MOST_ITERATION_COLUMNS,
    );
    let block = |fit_ids: &[FitId]| {
        let mut rows: Vec<Vec<Entry>> = fit_ids
            .iter()
            .map(|&fit_id| vec![Entry::Text(view.title(fit_id))])
            .collect();
        for &render in &renders {
            let mean = |&fit_id: &FitId| {
                stats::mean(&present(
                    &view.sample(
                        view.renderings(fit_id)
                            .find(|rendering| rendering.render == render)?,
                        MAIN_METRIC,
                    ),
                ))
            };
            let column = with_best(
                &fit_ids.iter().map(mean).collect::<Vec<_>>(),
                view.more_is_better(MAIN_METRIC),
            );
            rows.iter_mut()
                .zip(column)
                .for_each(|(row, entry)| row.push(entry));
        }
        rows
    };
    let heading = |&render: &RenderId| {
        count_in_words(&view.plan.renders[render]).replace("iteration ", "k = ")
    };
    Table {
        name: format!("iterations-{}", slug(view.series.group_name(group))),
        caption: format!(
            "{}, as a mean over the shapes that did not fail; {}. The best at each target is bold.",
            view.heading(MAIN_METRIC),
            view.series.group_name(group)
        ),
        headings: std::iter::once("Method".to_owned())
            .chain(renders.iter().map(heading))
            .collect(),
        blocks: fit_ids
            .chunk_by(|&a, &b| view.target(a) == view.target(b))
            .map(block)
            .collect(),
    }
}
