//! The tables of every measure that the experiment asks for: their means, and their paired tests.

use super::format::{Entry, Table};
use crate::analysis::comparisons::PairedTest;
use crate::analysis::ranking::Ranking;
use crate::analysis::series::count_in_words;
use crate::analysis::target::AnyTarget;
use crate::analysis::view::{Measure, View, common_shapes, mean_over};
use crate::experiment::FitId;
use crate::metric::Metric;
use crate::report::digits::significant;
use crate::report::words::{capitalised, plain};

/// Papers on the ISE print a few curves one by one, and not their mean.
const MOST_SHAPES_ONE_BY_ONE: usize = 4;

/// The limit curve's Hausdorff distance, and each other measure that was asked for.
fn measures(view: &View<'_>) -> Vec<Measure> {
    let metrics = view.plan.metrics.iter().enumerate();
    let others = metrics.filter(|(_, metric)| **metric != Metric::Hausdorff);
    let others = others.map(|(position, _)| Measure::Metric(position));
    [Measure::FitError].into_iter().chain(others).collect()
}

/// Papers have short names for the longest.
fn heading(view: &View<'_>, measure: Measure) -> String {
    match view.column(measure) {
        "fit_hausdorff" => format!("Error ({})", view.unit),
        "compression_ratio" => "CR".to_owned(),
        "figure_of_merit" => "FOM".to_owned(),
        _ => view.heading(measure),
    }
}

/// What the headings mean, and which rendering was measured. It starts with a space.
fn notes(view: &View<'_>) -> String {
    let mut notes = " The error is the Hausdorff distance of the limit curve.".to_owned();
    for (metric, note) in [
        (Metric::CompressionRatio, " CR is the compression ratio."),
        (Metric::FigureOfMerit, " FOM is the figure of merit."),
    ] {
        notes.extend(view.plan.metrics.contains(&metric).then_some(note));
    }
    notes + &rendering_note(view)
}

/// Which rendering of each fit was measured, if some measure depends on that.
fn rendering_note(view: &View<'_>) -> String {
    let finest = view
        .compared
        .iter()
        .filter_map(|&fit_id| view.finest_rendering(fit_id));
    let mut counts: Vec<String> = finest
        .map(|rendering| count_in_words(&view.plan.renders[rendering.render]))
        .collect();
    counts.sort();
    counts.dedup();
    match measures(view)[1..]
        .iter()
        .all(|&measure| view.is_of_the_fit(measure))
    {
        true => String::new(),
        false => format!(
            " Measures of a rendering are taken on the last one that stores no more than its fit ({}).",
            counts.join(" or ")
        ),
    }
}

fn mean_entry(view: &View<'_>, fit_id: FitId, measure: Measure, shapes: &[usize]) -> Entry {
    let values = view.fit_sample(fit_id, measure);
    let count = shapes
        .iter()
        .filter(|&&shape| values[shape].is_some())
        .count();
    match mean_over(&values, shapes) {
        Some(mean) if measure == Measure::Segments && count == 1 => Entry::Count(mean as usize),
        Some(mean) if count < shapes.len() => {
            Entry::Figures(format!("{} (n = {count})", significant(mean)))
        }
        mean => mean.into(),
    }
}

pub(super) fn means(view: &View<'_>, rankings: &[Ranking]) -> Table {
    let measures = measures(view);
    let columns = [&[Measure::Segments], &measures[..]].concat();
    let row = |fit_id: FitId, shapes: &[usize]| {
        let names = [view.occasion(fit_id), plain(&view.short_title(fit_id))];
        let mean = |&measure: &Measure| mean_entry(view, fit_id, measure, shapes);
        names
            .into_iter()
            .map(Entry::Text)
            .chain(columns.iter().map(mean))
            .collect::<Vec<Entry>>()
    };
    let mut headings = ["Target", "Method"].map(str::to_owned).to_vec();
    headings.push(capitalised(view.segments_in_words(&view.compared)));
    headings.extend(measures.iter().map(|&measure| heading(view, measure)));
    let mut table = Table {
        name: "measures".to_owned(),
        headings,
        shared_columns: vec![0],
        ..Table::default()
    };
    if measures.len() == 1 {
        return table;
    }
    if view.shapes.len() <= MOST_SHAPES_ONE_BY_ONE && view.plan.metrics.contains(&Metric::Ise) {
        table.caption = "Every measure, shape by shape.".to_owned();
        table.headings.insert(0, "Shape".to_owned());
        for (position, shape) in view.shapes.iter().enumerate() {
            let Ok(size) = &shape.traced.size else {
                continue;
            };
            let mut rows: Vec<_> = rankings
                .iter()
                .flat_map(Ranking::fit_ids)
                .map(|fit_id| row(fit_id, &[position]))
                .collect();
            let name = format!("{}, {} points", shape.name, size.points);
            rows.iter_mut()
                .for_each(|row| row.insert(0, Entry::Text(name.clone())));
            table.blocks.push(rows);
        }
        let is_budget = |ranking: &Ranking| {
            matches!(ranking.target, AnyTarget::Budget(_)) && ranking.comparison(view).is_empty()
        };
        if rankings.iter().all(is_budget) {
            // The count of segments says the same as the target.
            table.headings.remove(1);
            table
                .blocks
                .iter_mut()
                .flatten()
                .for_each(|row| _ = row.remove(1));
        }
    } else {
        table.caption =
            "The mean of every measure, over the shapes that all methods at a target fitted. If a \
             measure applies to only some of those, n counts them, and its mean cannot be set \
             beside the others."
                .to_owned();
        for fit_ids in rankings.iter().map(Ranking::fit_ids) {
            let samples: Vec<_> = fit_ids
                .iter()
                .map(|&fit_id| view.fit_sample(fit_id, Measure::Numbers))
                .collect();
            let shapes = common_shapes(&samples);
            table
                .blocks
                .push(fit_ids.iter().map(|&fit_id| row(fit_id, &shapes)).collect());
        }
    }
    table.caption += &notes(view);
    table
}

pub(super) fn tests(view: &View<'_>, tests: &[PairedTest]) -> Table {
    let measures = measures(view);
    let pair = |test: &PairedTest| test.sides.map(|side| side.fit_id);
    let is_listed = |test: &&PairedTest| {
        measures.len() > 1 && test.sides[0].rendering.is_none() && measures.contains(&test.measure)
    };
    let mut listed: Vec<&PairedTest> = tests.iter().filter(is_listed).collect();
    listed.sort_by_key(|test| view.comparison_of(test.sides[0].fit_id));
    let row = |of_pair: &[&PairedTest]| {
        let [a, b] = pair(of_pair[0]);
        let mut row = vec![
            Entry::Text(view.occasion(a)),
            Entry::Text(format!(
                "{} against {}",
                plain(&view.short_title(a)),
                plain(&view.short_title(b))
            )),
        ];
        for &measure in &measures {
            let test = of_pair.iter().find(|test| test.measure == measure);
            row.push(test.map_or(Entry::Missing, |test| {
                Entry::Score([test.score[0], test.score[2]], test.p_family)
            }));
        }
        row
    };
    let block = |rivals: &[&PairedTest]| {
        rivals
            .chunk_by(|a, b| pair(a) == pair(b))
            .map(row)
            .collect()
    };
    let mut headings = ["Target", "A against B"].map(str::to_owned).to_vec();
    headings.extend(measures.iter().map(|&measure| heading(view, measure)));
    Table {
        name: "measure-tests".to_owned(),
        caption: format!(
            "Paired tests on every measure: the shapes that A wins and loses, and in brackets \
             Wilcoxon's p with Holm's correction within a target and a measure. Only at equal cost is a win a verdict: elsewhere a \
             method can be nearer because it stores more.{}",
            notes(view)
        ),
        headings,
        shared_columns: vec![0],
        blocks: listed
            .chunk_by(|a, b| view.are_rivals(pair(a)[0], pair(b)[0]))
            .map(block)
            .collect(),
        ..Table::default()
    }
}
