//! Tables for people: what goes into them.

use super::format::{Entry, Table};
use super::occasion::occasion;
use crate::analysis::comparisons::PairedTest;
use crate::analysis::findings::winners;
use crate::analysis::morphometry::Accuracy;
use crate::analysis::ranking::{Ranked, Ranking};
use crate::analysis::savings::Saving;
use crate::analysis::series::{GroupId, count_in_words};
use crate::analysis::view::{MAIN_METRIC, Measure, ShapeValues, View, common_shapes, mean_over};
use crate::experiment::{FitId, RenderId};
use crate::report::closing::all_caveats;
use crate::report::digits::significant;
use crate::report::names::slug;
use crate::report::words::{capitalised, plain};

/// A wider table does not fit a page.
const MOST_ITERATION_COLUMNS: usize = 9;

pub(crate) fn for_paper(
    view: &View<'_>,
    rankings: &[Ranking],
    comparisons: &[PairedTest],
    savings: &[Saving],
    accuracies: &[Accuracy],
) -> Vec<Table> {
    let by_iterations = view
        .groups(&view.shown)
        .into_iter()
        .map(|group| iterations(view, group));
    let tables = [
        methods(view, rankings, comparisons),
        super::searches::curves(view, rankings, comparisons),
        super::searches::mixed_models(view, rankings),
        super::measures::means(view, rankings),
        tests(view, comparisons),
        super::measures::tests(view, comparisons),
        super::savings::table(view, savings),
        super::classification::table(view, accuracies),
    ]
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

fn methods(view: &View<'_>, rankings: &[Ranking], tests: &[PairedTest]) -> Table {
    let names_searches = rankings.iter().any(Ranking::ranks_searches);
    let mut errors = view.compared.iter().map(|&fit_id| view.error(fit_id));
    let ise = errors.find(|&error| error != Measure::FitError);
    let row = |one: &Ranked, is_winner: bool| {
        let mean = |mean: Option<f64>, measure: Measure| match mean {
            Some(mean) if is_winner && view.objective(one.fit_id) == measure => Entry::Best(mean),
            _ => mean.into(),
        };
        let mut row = vec![
            Entry::Text(occasion(view, one.fit_id)),
            Entry::Text(plain(&view.short_title(one.fit_id))),
            one.segments.into(),
            mean(one.numbers, Measure::Numbers),
            mean(one.hausdorff, Measure::FitError),
            Entry::Count(one.shapes),
            Entry::Count(one.failed),
            view.crossing_count(one.fit_id)
                .map_or(Entry::Missing, Entry::Count),
        ];
        if view.has_any_bits() {
            row.splice(
                4..4,
                [mean(one.bits, Measure::Bits), one.bits_per_point.into()],
            );
        }
        if let Some(ise) = ise {
            let is_by_ise = view.error(one.fit_id) == ise;
            row.insert(row.len() - 3, mean(one.error.filter(|_| is_by_ise), ise));
        }
        if names_searches {
            row.push(Entry::Text(view.search(one.fit_id).in_words()));
        }
        row
    };
    let mut notes = vec![
        "Means of the limit curves, where the plots show medians, each over the shapes that it \
         counts: methods with more failures come later, and their means cannot be set beside the \
         others. The lowest mean is bold where the error or the cost is equal and the search is \
         the same, unless the next method wins on more shapes. Crossing counts the shapes whose curve crosses itself. \
         Numbers count coordinates and free parameters, and not the kinds of segments or which \
         details are kept."
            .to_owned(),
    ];
    notes.extend(all_caveats(view, rankings));
    let mut headings = [
        "Target",
        "Method",
        &capitalised(view.segments_in_words(&view.compared)),
        "Numbers",
        &format!("Error ({})", view.unit),
        "Shapes",
        "Failed",
        "Crossing",
    ]
    .map(str::to_owned)
    .to_vec();
    if view.has_any_bits() {
        headings.splice(4..4, ["Bits", "Bits a point"].map(str::to_owned));
        notes.insert(
            1,
            "Bits are the whole stream, and rank the coded methods.".to_owned(),
        );
    }
    if let Some(ise) = ise {
        headings.insert(headings.len() - 3, view.heading(ise));
    }
    let mut shared_columns = vec![0];
    if names_searches {
        shared_columns.push(headings.len());
        headings.push("Search".to_owned());
    }
    Table {
        name: "methods".to_owned(),
        caption: notes.join(" "),
        headings,
        shared_columns,
        blocks: rankings
            .iter()
            .map(|ranking| {
                let winners = winners(view, ranking, tests);
                ranking
                    .listed(view)
                    .into_iter()
                    .map(|one| row(one, winners.contains(&one.fit_id)))
                    .collect()
            })
            .collect(),
    }
}

fn tests(view: &View<'_>, tests: &[PairedTest]) -> Table {
    let mut listed: Vec<&PairedTest> = tests
        .iter()
        .filter(|test| {
            test.is_like_for_like
                && test.sides[0].rendering.is_none()
                && test.measure == view.objective(test.sides[0].fit_id)
        })
        .collect();
    listed.sort_by_key(|test| view.comparison_of(test.sides[0].fit_id));
    let row = |test: &&PairedTest| {
        let [wins, ties, losses] = test.score;
        let [a, b] = test
            .sides
            .map(|side| Entry::Text(plain(&view.short_title(side.fit_id))));
        let interval = test.ratio[1]
            .zip(test.ratio[2])
            .map(|(low, high)| format!("{} to {}", significant(low), significant(high)));
        vec![
            Entry::Text(occasion(view, test.sides[0].fit_id)),
            a,
            b,
            Entry::Figures(format!("{wins}/{ties}/{losses}")),
            test.ratio[0].into(),
            Entry::Figures(interval.unwrap_or_default()),
            Entry::PValue(test.p_holm),
        ]
    };
    let blocks = listed.chunk_by(|a, b| view.are_rivals(a.sides[0].fit_id, b.sides[0].fit_id));
    Table {
        name: "comparisons".to_owned(),
        caption: "Paired tests: of bits or else stored numbers at a tolerance, and of the limit \
                  curve's error at one cost. Wins, ties and losses are A's, and a failure is a \
                  loss. The ratio is the median of A over B where neither failed; p is \
                  Wilcoxon's, with Holm's correction over all of the dataset's tests at a \
                  tolerance, and apart from those over all at a cost. Two methods with \
                  different searches are tested as wholes, which says little of their curves."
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
        shared_columns: vec![0],
        blocks: blocks
            .map(|block| block.iter().map(row).collect())
            .collect(),
    }
}

fn iterations(view: &View<'_>, group: GroupId) -> Table {
    let mut fit_ids = view.shown.clone();
    // One rendering shows no course, only a Hausdorff distance at which a fit for the ISE does not aim.
    let fewest = |fit_id: FitId| {
        if view.error(fit_id) == Measure::FitError {
            1
        } else {
            2
        }
    };
    fit_ids.retain(|&fit_id| view.renderings_in(fit_id, group).len() >= fewest(fit_id));
    fit_ids.sort_by_key(|&fit_id| (view.comparison_of(fit_id), view.target(fit_id)));
    let fullest = fit_ids
        .iter()
        .map(|&fit_id| view.renderings_in(fit_id, group))
        .max_by_key(Vec::len);
    let renders: Vec<RenderId> = fullest
        .into_iter()
        .flatten()
        .map(|rendering| rendering.render)
        .collect();
    let renders = thinned(&renders, MOST_ITERATION_COLUMNS);
    let mut headings = ["Method", "Shapes", "Numbers"].map(str::to_owned).to_vec();
    headings.extend(
        renders.iter().map(|&render| {
            count_in_words(&view.plan.renders[render]).replace("iteration ", "k = ")
        }),
    );
    let block = |rivals: &[FitId]| {
        rivals
            .iter()
            .map(|&fit_id| iterations_row(view, fit_id, &renders))
            .collect()
    };
    Table {
        name: format!("iterations-{}", slug(view.series.group_name(group))),
        caption: format!(
            "{}; {}. The plots show medians, and each row has its means over the shapes that it \
             counts. The methods store different numbers, so none is marked as the best; where an \
             iteration stores another count than the limit curve, that is in brackets. Methods \
             with more segments draw more points in a column.",
            view.heading(MAIN_METRIC),
            view.series.group_name(group)
        ),
        headings,
        shared_columns: Vec::new(),
        blocks: fit_ids
            .chunk_by(|&a, &b| view.are_rivals(a, b))
            .map(block)
            .collect(),
    }
}

fn iterations_row(view: &View<'_>, fit_id: FitId, renders: &[RenderId]) -> Vec<Entry> {
    let samples = |measure: Measure| -> Vec<ShapeValues> {
        let rendering = |render: RenderId| {
            view.renderings(fit_id)
                .find(|rendering| rendering.render == render)
        };
        let sample = |&render: &RenderId| {
            rendering(render).map_or(vec![None; view.shapes.len()], |rendering| {
                view.sample(rendering, measure)
            })
        };
        renders.iter().map(sample).collect()
    };
    let errors = samples(MAIN_METRIC);
    let shapes = common_shapes(&errors);
    let limit_cost = mean_over(&view.fit_sample(fit_id, Measure::Numbers), &shapes);
    let mut row = vec![
        Entry::Text(plain(&view.title(fit_id))),
        Entry::Count(shapes.len()),
        limit_cost.into(),
    ];
    for (error, cost) in errors.iter().zip(samples(Measure::Numbers)) {
        row.push(
            match (mean_over(error, &shapes), mean_over(&cost, &shapes)) {
                (Some(error), Some(cost)) if Some(cost) != limit_cost => {
                    Entry::Bracketed(error, cost)
                }
                (error, _) => error.into(),
            },
        );
    }
    row
}
