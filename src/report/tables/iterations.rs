//! The table of error against iterations.

use super::format::{Entry, Table};
use crate::analysis::series::{GroupId, count_in_words};
use crate::analysis::view::{MAIN_METRIC, Measure, ShapeValues, View, common_shapes, mean_over};
use crate::experiment::{FitId, RenderId};
use crate::metric::Metric;
use crate::report::names::slug;
use crate::report::words::plain;

/// A wider table does not fit a page.
const MOST_COLUMNS: usize = 9;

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

/// A table for each group of renders. `pictured` stand for their series.
pub(super) fn tables(view: &View<'_>, pictured: &[FitId]) -> Vec<Table> {
    let stand_in = |&fit_id: &FitId| {
        let mut same = pictured.iter().copied();
        same.find(|&other| view.series_of(other) == view.series_of(fit_id))
            .unwrap_or(fit_id)
    };
    let mut fit_ids: Vec<FitId> = view.shown.iter().map(stand_in).collect();
    fit_ids.sort_by_key(|&fit_id| (view.comparison_of(fit_id), view.target(fit_id)));
    let groups = view.groups(&fit_ids).into_iter();
    groups
        .map(|group| by_iterations(view, &fit_ids, group))
        .collect()
}

/// It has no rows unless some fit has several renderings, since one shows no course.
pub(crate) fn by_iterations(view: &View<'_>, fit_ids: &[FitId], group: GroupId) -> Table {
    let courses = fit_ids
        .iter()
        .map(|&fit_id| view.renderings_in(fit_id, group));
    let fullest = courses.max_by_key(Vec::len).unwrap_or_default();
    let renders: Vec<RenderId> = fullest.iter().map(|rendering| rendering.render).collect();
    let renders = thinned(&renders, MOST_COLUMNS);
    let mut fit_ids = fit_ids.to_vec();
    fit_ids.retain(|&fit_id| renders.len() > 1 && !view.renderings_in(fit_id, group).is_empty());

    let mut headings = ["Target", "Method", "Shapes", "Numbers"]
        .map(str::to_owned)
        .to_vec();
    let count = |&render: &RenderId| {
        count_in_words(&view.plan.renders[render]).replace("iteration ", "k = ")
    };
    headings.extend(renders.iter().map(count));
    headings.extend((view.plan.metrics[0] == Metric::Hausdorff).then(|| "Limit".to_owned()));
    let block = |rivals: &[FitId]| {
        rivals
            .iter()
            .map(|&fit_id| iterations_row(view, fit_id, &renders))
            .collect()
    };
    let name = view.series.group_name(group);
    Table {
        name: format!("iterations-{}", slug(name)),
        caption: format!(
            "Mean {} as each fit is iterated ({name}). Methods with more segments draw more points in \
             a column, so none is marked as the best; where an iteration stores other numbers than \
             the fit, those are in brackets.",
            view.heading(MAIN_METRIC)
        ),
        headings,
        shared_columns: vec![0],
        blocks: fit_ids
            .chunk_by(|&a, &b| view.are_rivals(a, b))
            .map(block)
            .collect(),
        ..Table::default()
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
        Entry::Text(view.occasion(fit_id)),
        Entry::Text(plain(&view.short_title(fit_id))),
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
    if view.plan.metrics[0] == Metric::Hausdorff {
        row.push(mean_over(&view.fit_sample(fit_id, Measure::FitError), &shapes).into());
    }
    row
}
