//! Plots of how a rendering's error falls as it is iterated.

use super::lines::{Line, LinePlot};
use super::plot::{Chart, on_medians, shortfall, spread};
use crate::analysis::series::{GroupId, is_chaos};
use crate::analysis::stats::Spread;
use crate::analysis::view::{MAIN_METRIC, Measure, Rendering, View, present};
use crate::experiment::FitId;
use crate::report::draw::Style;
use crate::report::names::slug;

#[derive(Clone, Copy, PartialEq)]
enum Against {
    Iterations,
    Points,
}

pub(super) fn charts(view: &View<'_>, shown: &[FitId]) -> Vec<Chart> {
    let of_group = |group: GroupId| {
        [Against::Iterations, Against::Points].map(|against| chart(view, shown, group, against))
    };
    view.groups(shown)
        .into_iter()
        .flat_map(of_group)
        .flatten()
        .collect()
}

pub(super) fn against_iterations(
    view: &View<'_>,
    fit_ids: &[FitId],
    group: GroupId,
) -> Option<Chart> {
    chart(view, fit_ids, group, Against::Iterations)
}

/// What a legend says of the cost, which grows with the iterations of reverse Chaikin.
fn costs_in_words(view: &View<'_>, renderings: &[Rendering]) -> String {
    let costs = renderings
        .iter()
        .filter_map(|&rendering| spread(&view.sample(rendering, Measure::Numbers)));
    match Spread::of(costs.map(|cost| cost.median).collect()) {
        Some(Spread { min, max, .. }) if min < max => {
            format!("{min:.0} rising to {max:.0} numbers")
        }
        Some(Spread { min, .. }) => format!("{min:.0} numbers"),
        None => String::new(),
    }
}

fn chart(view: &View<'_>, shown: &[FitId], group: GroupId, against: Against) -> Option<Chart> {
    let mut renderings = shown
        .iter()
        .flat_map(|&fit_id| view.renderings_in(fit_id, group));
    let is_chaos = renderings.any(|rendering| is_chaos(&view.plan.renders[rendering.render]));
    let point = |rendering: Rendering| {
        let x = match against {
            Against::Iterations => Spread::of(vec![view.iterations(rendering)?]),
            Against::Points => spread(&view.sample(rendering, Measure::Points)),
        };
        x.zip(spread(&view.sample(rendering, MAIN_METRIC)))
    };
    let has_one_target = shown
        .iter()
        .all(|&fit_id| view.target(fit_id) == view.target(shown[0]));
    let line = |&fit_id: &FitId| {
        let renderings = view.renderings_in(fit_id, group);
        let counts = renderings
            .iter()
            .map(|&rendering| present(&view.sample(rendering, MAIN_METRIC)).len());
        Line {
            name: if has_one_target {
                view.short_title(fit_id)
            } else {
                view.title(fit_id)
            },
            remarks: vec![
                costs_in_words(view, &renderings),
                shortfall(view, counts.min()),
            ],
            style: Style::of(view, fit_id),
            points: renderings.into_iter().filter_map(point).collect(),
        }
    };
    let (name, label) = match against {
        Against::Iterations if is_chaos => ("iterations", "Chaos-game points per IFS".to_owned()),
        Against::Iterations => ("iterations", "Iterations".to_owned()),
        Against::Points => ("points", view.heading(Measure::Points)),
    };
    let plot = LinePlot {
        log: [is_chaos || against == Against::Points, true],
        bands: true,
        ..LinePlot::new(
            [label, view.heading(MAIN_METRIC)],
            shown.iter().map(line).collect(),
        )
    };
    let group = view.series.group_name(group);
    let target = match view.target_in_words(shown) {
        target if has_one_target && !target.is_empty() => format!(", with {target}"),
        _ => String::new(),
    };
    let caption = format!(
        "Error against {name}{target} ({group}). {}{}",
        on_medians(view),
        plot.on_zeros()
    );
    // One count of iterations shows no course.
    let has_course = plot.lines.iter().any(|line| line.points.len() > 1);
    has_course.then(|| Chart::new(format!("error-vs-{name}-{}", slug(group)), caption, plot))
}
