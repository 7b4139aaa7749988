//! Plots of how results spread over the shapes and their classes.

use super::plot::{Chart, shortfall, spread, with_remarks};
use super::ranges::{Range, RangePlot};
use super::winners::Winners;
use crate::analysis::classes::{Class, classes, standings};
use crate::analysis::stats::Spread;
use crate::analysis::view::{Measure, ShapeValues, View};
use crate::experiment::FitId;
use crate::report::draw::Style;

/// More classes than this go on to another figure.
const CLASSES_PER_PLOT: usize = 36;

/// The cost where the error is held, and the error where it is not. What is held has no spread to show.
pub(super) fn charts(view: &View<'_>, series: &[&[FitId]], shown: &[FitId]) -> Vec<Chart> {
    let has_free_error = |fit_id: &FitId| !view.target(*fit_id).holds_error();
    let at_an_error: Vec<FitId> = shown
        .iter()
        .copied()
        .filter(|fit_id| !has_free_error(fit_id))
        .collect();
    let at_a_cost: Vec<FitId> = series
        .iter()
        .filter_map(|fit_ids| fit_ids.iter().copied().find(has_free_error))
        .collect();
    // With one target for all, the plot of error against cost is this one already.
    let has_targets =
        series.iter().any(|fit_ids| fit_ids.len() > 1) || !view.target(shown[0]).is_like_for_like();
    let mut charts = Vec::new();
    for fit_ids in [at_an_error, at_a_cost] {
        let Some(measure) = fit_ids.first().map(|&fit_id| view.objective(fit_id)) else {
            continue;
        };
        let name = if measure.is_cost() {
            view.column(measure)
        } else {
            "error"
        };
        charts.extend(distribution(view, &fit_ids, name, measure).filter(|_| has_targets));
        charts.extend(by_class(view, &fit_ids, name, measure));
    }
    charts
}

fn title(view: &View<'_>, fit_id: FitId) -> String {
    with_remarks(
        &view.title(fit_id),
        &[shortfall(view, Some(view.fitted_count(fit_id)))],
    )
}

fn distribution(view: &View<'_>, fit_ids: &[FitId], name: &str, measure: Measure) -> Option<Chart> {
    let row = |&fit_id: &FitId| {
        let range = Range {
            name: view.title(fit_id),
            style: Style::of(view, fit_id),
            spread: spread(&view.fit_sample(fit_id, measure))?,
        };
        Some((title(view, fit_id), vec![range]))
    };
    let plot = RangePlot {
        label: view.heading(measure),
        boxes: true,
        rows: fit_ids.iter().filter_map(row).collect(),
    };
    let caption = format!(
        "{} over the shapes: the median, the quartiles and the range.",
        plot.label
    );
    (!plot.rows.is_empty() && view.traced_count() > 1)
        .then(|| Chart::new(format!("distribution-{name}"), caption, plot))
}

fn by_class(view: &View<'_>, fit_ids: &[FitId], name: &str, measure: Measure) -> Vec<Chart> {
    let classes = classes(view);
    let samples: Vec<ShapeValues> = fit_ids
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, measure))
        .collect();
    let row = |class: &Class<'_>| {
        let range = |(&fit_id, sample): (&FitId, &ShapeValues)| {
            Some(Range {
                name: title(view, fit_id),
                style: Style::of(view, fit_id),
                spread: Spread::of(
                    class
                        .members
                        .iter()
                        .filter_map(|&shape| sample[shape])
                        .collect(),
                )?,
            })
        };
        let ranges: Vec<Range> = fit_ids.iter().zip(&samples).filter_map(range).collect();
        (!ranges.is_empty()).then(|| (class.title().to_owned(), ranges))
    };
    let chart = |page: &[Class<'_>]| {
        let plot = RangePlot {
            label: view.heading(measure),
            boxes: false,
            rows: page.iter().filter_map(row).collect(),
        };
        let caption = format!("{} by class: the median and the quartiles.", plot.label);
        (!plot.rows.is_empty()).then(|| Chart::new(format!("classes-{name}"), caption, plot))
    };
    classes
        .chunks(CLASSES_PER_PLOT)
        .filter(|_| classes.len() > 1)
        .filter_map(chart)
        .collect()
}

/// Which method wins for which class, at the target that most of these fits share.
pub(super) fn winners(view: &View<'_>, shown: &[FitId]) -> Vec<Chart> {
    let rivals_of = |&one: &FitId| -> Vec<FitId> {
        shown
            .iter()
            .copied()
            .filter(|&other| view.are_rivals(one, other))
            .collect()
    };
    let rivals = shown
        .iter()
        .map(rivals_of)
        .rev()
        .max_by_key(Vec::len)
        .unwrap_or_default();
    let classes = classes(view);
    if classes.len() < 2 || rivals.len() < 2 || !view.target(rivals[0]).is_like_for_like() {
        return Vec::new();
    }
    let names_the_best = view.share_a_search(&rivals);
    let lowest = if names_the_best {
        "the best one's"
    } else {
        "the lowest, with curve and search compared together"
    };
    let caption = format!(
        "{} by class, {}: each method's mean over {lowest}. The shapes of each class are in \
         brackets; with few, a lead can be chance.",
        view.heading(view.objective(rivals[0])),
        view.target_in_words(&rivals)
    );
    let chart = |page: &[Class<'_>]| {
        let row = |(class, standings): (&Class<'_>, _)| {
            (class.title().to_owned(), class.members.len(), standings)
        };
        let plot = Winners {
            names_the_best,
            methods: rivals
                .iter()
                .map(|&fit_id| view.short_title(fit_id))
                .collect(),
            rows: page
                .iter()
                .zip(standings(view, page, &rivals))
                .map(row)
                .collect(),
        };
        Chart::new("classes-winners", caption.clone(), plot)
    };
    classes.chunks(CLASSES_PER_PLOT).map(chart).collect()
}
