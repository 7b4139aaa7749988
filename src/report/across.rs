//! What the report says across datasets.

use super::digits::p_in_words;
use super::exhibit::{Exhibit, Shelf};
use super::names::slug;
use super::plots::critical_difference::chart;
use super::tables::{Entry, Setting, Table};
use super::words::{and_list, capitalised, plain};
use crate::analysis::across::{Cell, Field, Ranks};
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::FitId;

/// One for each field whose ranks are of merit. That of the `opening` fit comes first.
pub(super) fn exhibits(
    fields: &[Field<'_>],
    opening: Option<(&View<'_>, FitId)>,
    shelf: &mut Shelf<'_>,
) -> Result<Vec<Exhibit>> {
    let mut contests: Vec<&Field<'_>> = fields.iter().filter(|field| field.is_contest()).collect();
    let terms = |view: &View<'_>, fit_id: FitId| (view.comparison_of(fit_id), view.target(fit_id));
    let opening = opening.map(|(view, fit_id)| terms(view, fit_id));
    contests.sort_by_key(|field| Some(terms(field.first().0, field.first().1[0])) != opening);
    let mut exhibits = Vec::new();
    for field in contests {
        let (ranks, (view, fits)) = (field.ranks(field.objective()), field.first());
        let occasion = view.occasion(fits[0]);
        let suffix = if exhibits.is_empty() {
            String::new()
        } else {
            format!("-{}", slug(&occasion))
        };
        exhibits.push(Exhibit {
            title: format!("Across datasets: {occasion}"),
            sentences: sentences(field, &ranks),
            tables: vec![shelf.table(
                "tables",
                &format!("across-datasets{suffix}"),
                table(field, &ranks),
            )?],
            figures: Vec::from_iter(shelf.figure(["", &suffix], chart(field, &ranks))),
        });
    }
    if exhibits.is_empty() {
        let sentences = Vec::from_iter(fields.iter().find_map(on_left_out));
        exhibits.extend((!sentences.is_empty()).then(|| Exhibit {
            title: "Across datasets".to_owned(),
            sentences,
            ..Exhibit::default()
        }));
    }
    Ok(exhibits)
}

fn name(field: &Field<'_>, method: usize) -> String {
    let (view, fits) = field.first();
    plain(view.series.name(view.series_of(fits[method])))
}

fn on_left_out(field: &Field<'_>) -> Option<String> {
    let names = Vec::from_iter(
        field
            .left_out
            .iter()
            .map(|&series| plain(field.first().0.series.name(series))),
    );
    (!names.is_empty()).then(|| {
        format!(
            "The ranks across datasets leave out {}, which did not run on all of them.",
            and_list(&names)
        )
    })
}

fn sentences(field: &Field<'_>, ranks: &Ranks) -> Vec<String> {
    let ((view, fits), order) = (field.first(), ranks.order());
    let names = |methods: &[usize]| {
        and_list(&Vec::from_iter(
            methods.iter().map(|&method| name(field, method)),
        ))
    };
    let (best, count) = (ranks.mean_ranks[order[0]], field.datasets.len());
    let (leaders, rest) =
        order.split_at(order.partition_point(|&method| ranks.mean_ranks[method] == best));
    let next = rest.first().map_or(String::new(), |&method| {
        format!(
            ", and {} is next with {:.2}",
            name(field, method),
            ranks.mean_ranks[method]
        )
    });
    let first = format!(
        "Across {count} datasets ({}), {} {} the best mean rank by {}, {best:.2}{next}.",
        view.occasion(fits[0]),
        names(leaders),
        if leaders.len() > 1 { "share" } else { "has" },
        view.measure_in_words(field.objective()),
    );
    let friedman = ranks
        .friedman_p
        .map(|p| format!("Friedman's test of the ranks gives {}.", p_in_words(p)));
    let pairs = match (ranks.datasets_needed(), ranks.cliques().first()) {
        (needed, _) if count < needed => format!(
            "These are too few datasets to tell two methods apart: with {} methods, that takes at least {needed}.",
            order.len()
        ),
        (_, Some(&[0, last])) => format!(
            "Wilcoxon's test with Holm's correction cannot tell {} apart.",
            names(&order[..=last])
        ),
        _ => format!(
            "Wilcoxon's test with Holm's correction tells {} from {}.",
            names(&order[..1]),
            names(&order[1..2])
        ),
    };
    [Some(first), friedman, Some(pairs), on_left_out(field)]
        .into_iter()
        .flatten()
        .collect()
}

fn table(field: &Field<'_>, ranks: &Ranks) -> Table {
    let ((view, fits), measure) = (field.first(), field.objective());
    let row = |method: usize| {
        let means = ranks.cells.iter().map(|cells| {
            let Cell {
                mean,
                deviation,
                failed,
                rank,
            } = cells[method];
            let is_best = cells.iter().all(|other| rank <= other.rank);
            mean.map_or(Entry::Figures("failed".to_owned()), |mean| Entry::Mean {
                mean,
                deviation,
                failed,
                is_best,
            })
        });
        let rank = Entry::Figures(format!("{:.2}", ranks.mean_ranks[method]));
        [Entry::Text(name(field, method))]
            .into_iter()
            .chain(means)
            .chain([rank])
            .collect()
    };
    let datasets = field
        .datasets
        .iter()
        .map(|(view, _)| match view.is_length(measure) {
            true => format!("{} ({})", view.dataset.name, view.unit),
            false => view.dataset.name.clone(),
        });
    Table {
        name: "across-datasets".to_owned(),
        caption: format!(
            "{}: the mean and standard deviation of {} over the shapes that a method fitted. The best is bold, \
             and a method's rank is the mean of its places.",
            capitalised(&view.occasion(fits[0])),
            view.measure_in_words(measure),
        ),
        headings: ["Method".to_owned()]
            .into_iter()
            .chain(datasets)
            .chain(["Rank".to_owned()])
            .collect(),
        blocks: vec![ranks.order().into_iter().map(row).collect()],
        setting: Setting::Float,
        ..Table::default()
    }
}
