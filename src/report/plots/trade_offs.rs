//! Plots of what a cost buys: the error or the time against it.

use super::lines::{Line, LinePlot};
use super::plot::{Chart, Plot, on_medians, shortfall, spread, with_remarks};
use super::ranges::{Range, RangePlot};
use crate::analysis::target::AnyTarget;
use crate::analysis::view::{Measure, Rendering, View, present};
use crate::experiment::FitId;
use crate::report::draw::{Canvas, Style};

/// With one error or one cost for all, the marks would stand in a line. So each series gets a row on
/// the axis that is left. The data stay those of the plot with two axes.
struct AtOneTarget {
    rows: RangePlot,
    data: String,
}

impl Plot for AtOneTarget {
    fn draw(&self, width: f64) -> Canvas {
        self.rows.draw(width)
    }

    fn data(&self) -> String {
        self.data.clone()
    }
}

/// The fits of a series that lie on one curve: medians at equal cost lie on another than medians at
/// equal error.
fn on_one_curve(view: &View<'_>, fit_ids: &[FitId]) -> Vec<FitId> {
    let is_limit = |fit_id: FitId| {
        matches!(
            view.target(fit_id),
            AnyTarget::MaxNumbers(_) | AnyTarget::MaxBits(_)
        )
    };
    let has_tolerance = fit_ids
        .iter()
        .any(|&fit_id| view.target(fit_id).holds_error());
    fit_ids
        .iter()
        .copied()
        .filter(|&fit_id| !has_tolerance || !is_limit(fit_id))
        .collect()
}

/// One measure of the limit curves against another, with a point for each target.
fn across_targets(view: &View<'_>, series: &[&[FitId]], [x, y]: [Measure; 2]) -> LinePlot {
    let point = |fit_id: FitId| {
        spread(&view.fit_sample(fit_id, x)).zip(spread(&view.fit_sample(fit_id, y)))
    };
    let line = |fit_ids: &&[FitId]| Line {
        name: match fit_ids {
            [only] => view.short_title(*only),
            _ => view.series.name(view.series_of(fit_ids[0])).to_owned(),
        },
        remarks: vec![shortfall(
            view,
            fit_ids
                .iter()
                .map(|&fit_id| view.fitted_count(fit_id))
                .min(),
        )],
        style: Style::of(view, fit_ids[0]),
        points: on_one_curve(view, fit_ids)
            .into_iter()
            .filter_map(point)
            .collect(),
    };
    LinePlot::new(
        [view.heading(x), view.heading(y)],
        series.iter().map(line).collect(),
    )
}

pub(super) fn error_against_cost(
    view: &View<'_>,
    series: &[&[FitId]],
    cost: Measure,
) -> Option<Chart> {
    let fit_ids: Vec<FitId> = series
        .iter()
        .flat_map(|fit_ids| on_one_curve(view, fit_ids))
        .collect();
    let (first, name) = (*fit_ids.first()?, format!("error-vs-{}", view.column(cost)));
    let plot = across_targets(view, series, [cost, view.error(first)]).if_not_empty()?;
    let target = view.target(first);
    if !target.is_like_for_like() || fit_ids.iter().any(|&fit_id| view.target(fit_id) != target) {
        let caption = format!(
            "Error against {} at each target; lower left is better. {}{}",
            view.heading(cost).to_lowercase(),
            on_medians(view),
            plot.on_zeros()
        );
        return Some(Chart::new(name, caption, plot));
    }
    let row = |line: &Line| {
        let (x, y) = line.points[0];
        let range = Range {
            name: line.name.clone(),
            style: line.style,
            spread: if target.holds_error() { x } else { y },
        };
        (with_remarks(&line.name, &line.remarks), vec![range])
    };
    let free = &plot.labels[usize::from(!target.holds_error())];
    let rows = RangePlot {
        label: format!("{free}, {}", target.in_words(view.unit)),
        boxes: true,
        rows: plot.lines.iter().map(row).collect(),
    };
    let caption = format!(
        "{}; left is better. Lines span the range. {}",
        rows.label,
        on_medians(view)
    );
    Some(Chart::new(
        name,
        caption,
        AtOneTarget {
            rows,
            data: plot.data(),
        },
    ))
}

pub(super) fn time_against_cost(view: &View<'_>, series: &[&[FitId]]) -> Option<Chart> {
    let plot = across_targets(view, series, [view.cost(series[0][0]), Measure::FitSeconds]);
    let caption = format!(
        "Fitting time against cost. It depends on the machine, and differs from run to run. {}",
        on_medians(view)
    );
    Some(Chart::new("time-vs-cost", caption, plot.if_not_empty()?))
}

pub(super) fn arrival(view: &View<'_>, shown: &[FitId]) -> Option<Chart> {
    let shapes = |&rendering: &Rendering| present(&view.sample(rendering, Measure::Bits)).len();
    let point = |&rendering: &Rendering| {
        spread(&view.sample(rendering, Measure::Bits))
            .zip(spread(&view.sample(rendering, Measure::FitError)))
    };
    let line = |&fit_id: &FitId| {
        let mut arrivals = view.arrivals(fit_id);
        // An early share holds a shape only in the longest streams, whose median would mislead.
        let most = arrivals.iter().map(shapes).max();
        arrivals.retain(|rendering| Some(shapes(rendering)) == most);
        Line {
            name: view.title(fit_id),
            remarks: vec![shortfall(view, most)],
            style: Style::of(view, fit_id),
            points: arrivals.iter().filter_map(point).collect(),
        }
    };
    let labels = ["Bits received".to_owned(), view.heading(Measure::FitError)];
    let plot = LinePlot::new(labels, shown.iter().map(line).collect()).if_not_empty()?;
    let caption = format!(
        "Error against bits received, with a mark for each share of the stream. {}{}",
        on_medians(view),
        plot.on_zeros()
    );
    Some(Chart::new("error-vs-bits-received", caption, plot))
}
