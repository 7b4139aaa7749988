//! Tables for people: what goes into them.

use super::format::{Entry, Table};
use crate::analysis::comparisons::PairedTest;
use crate::analysis::findings::winners;
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Accuracy;
use crate::analysis::ranking::{Ranked, Ranking};
use crate::analysis::savings::Saving;
use crate::analysis::view::{Measure, View};
use crate::report::caveats::caveats;
use crate::report::digits::significant;
use crate::report::words::{capitalised, plain};

pub(crate) fn for_paper(
    view: &View<'_>,
    rankings: &[Ranking],
    comparisons: &[PairedTest],
    savings: &[Saving],
    accuracies: &[Accuracy],
    headline: Option<&Headline>,
) -> Vec<Table> {
    let pictured = headline.map_or(&[][..], |headline| &headline.pictured);
    let tables = [
        headline.map_or(Table::default(), |headline| {
            super::main_table::table(view, headline, rankings, comparisons)
        }),
        methods(view, rankings, comparisons),
        super::searches::curves(view, rankings),
        super::searches::mixed_models(view, rankings),
        super::measures::means(view, rankings),
        tests(view, comparisons),
        super::measures::tests(view, comparisons),
        super::savings::table(view, savings),
        super::classification::table(view, accuracies),
    ]
    .into_iter()
    .chain(super::iterations::tables(view, pictured));
    tables.filter(|table| !table.blocks.is_empty()).collect()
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
            Entry::Text(view.occasion(one.fit_id)),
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
         others. The lowest mean is bold where the error or the cost is equal, \
         unless the next method wins on more shapes. Crossing counts the shapes whose curve crosses itself. \
         Numbers count coordinates and free parameters, and not the kinds of segments or which \
         details are kept."
            .to_owned(),
    ];
    notes.extend(caveats(view, rankings));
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
    if names_searches {
        headings.push("Search".to_owned());
    }
    Table {
        name: "methods".to_owned(),
        caption: notes.join(" "),
        headings,
        shared_columns: vec![0],
        blocks: rankings
            .iter()
            .map(|ranking| {
                let winners = winners(view, ranking, tests);
                ranking
                    .ranked
                    .iter()
                    .map(|one| row(one, winners.contains(&one.fit_id)))
                    .collect()
            })
            .collect(),
        ..Table::default()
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
            Entry::Text(view.occasion(test.sides[0].fit_id)),
            a,
            b,
            Entry::Figures(format!("{wins}/{ties}/{losses}")),
            test.ratio[0].into(),
            Entry::Figures(interval.unwrap_or_default()),
            Entry::PValue(test.p_family),
        ]
    };
    let blocks = listed.chunk_by(|a, b| view.are_rivals(a.sides[0].fit_id, b.sides[0].fit_id));
    Table {
        name: "comparisons".to_owned(),
        caption: "Paired tests: of bits or else stored numbers at a tolerance, and of the limit \
                  curve's error at one cost. Wins, ties and losses are A's, and a failure is a \
                  loss. The ratio is the median of A over B where neither failed; p is \
                  Wilcoxon's, with Holm's correction within each block. Two methods with \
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
        ..Table::default()
    }
}
