//! `summary.csv`: each setting's results over a dataset's shapes.

use rayon::prelude::*;

use super::rows::Lines;
use super::stats::{self, Spread};
use super::view::{Cell, MAIN_METRIC, Measure, View, present};
use crate::error::Result;
use crate::run::Stage;

const STATISTICS: [&str; 8] = ["mean", "ci_low", "ci_high", "median", "sd", "q1", "q3", "worst"];
/// About this many values are held at once.
const VALUES_AT_ONCE: usize = 1 << 20;

/// What the web page shows of a line.
pub(super) struct Summary {
    pub cell: Cell,
    pub shapes: usize,
    pub numbers: Option<f64>,
    pub points: Option<f64>,
    /// The main metric's values of [`STATISTICS`].
    pub main: [Option<f64>; 8],
}

pub(super) fn write(views: &[View<'_>], stage: &Stage<'_>) -> Result<Vec<Vec<Summary>>> {
    let plan = views[0].plan;
    let measures: Vec<Measure> =
        (0..plan.metrics.len()).map(Measure::Metric).chain([Measure::FitError, Measure::Numbers]).collect();
    let mut lines = Lines::new();
    lines.texts(["dataset", "method", "label"]).asked_headings(plan, "repeats").texts([
        "shapes",
        "failed",
        "segments_mean",
        "points_mean",
    ]);
    lines
        .texts(
            measures.iter().flat_map(|&measure| STATISTICS.map(|name| format!("{}_{name}", views[0].column(measure)))),
        )
        .text("worst_shape")
        .end();
    let summaries = views.iter().map(|view| {
        let cells: Vec<Cell> = (0..view.dataset.sweeps.len()).flat_map(|sweep| view.cells(sweep)).collect();
        let at_once = VALUES_AT_ONCE.div_ceil(measures.len() * view.shapes.len().max(1));
        cells.chunks(at_once).flat_map(|cells| summarise(view, cells, &measures, &mut lines)).collect()
    });
    let summaries = summaries.collect();
    stage.write("summary.csv", lines.into_bytes()).map(|()| summaries)
}

fn summarise(view: &View<'_>, cells: &[Cell], measures: &[Measure], lines: &mut Lines) -> Vec<Summary> {
    let samples: Vec<Vec<f64>> = cells
        .par_iter()
        .flat_map_iter(|&cell| measures.iter().map(move |&measure| present(&view.sample(cell, measure))))
        .collect();
    let describe = |(index, (values, interval)): (usize, (Vec<f64>, Option<[f64; 2]>))| {
        let (mean, deviation, spread) = (stats::mean(&values), stats::deviation(&values), Spread::of(values));
        let part = |part: fn(Spread) -> f64| spread.map(part);
        let worst =
            if view.more_is_better(measures[index % measures.len()]) { part(|s| s.min) } else { part(|s| s.max) };
        [
            mean,
            interval.map(|ends| ends[0]),
            interval.map(|ends| ends[1]),
            part(|s| s.median),
            deviation,
            part(|s| s.q1),
            part(|s| s.q3),
            worst,
        ]
    };
    let intervals = stats::mean_intervals(&samples, view.plan.seed);
    let statistics: Vec<[Option<f64>; 8]> = samples.into_par_iter().zip(intervals).enumerate().map(describe).collect();
    let line = |(&cell, statistics): (&Cell, &[[Option<f64>; 8]])| {
        let (method, render) = (view.setting(cell.sweep), &view.plan.renders[cell.render]);
        let [segments, points] =
            [Measure::Segments, Measure::Points].map(|measure| present(&view.sample(cell, measure)));
        let worst =
            view.sample(cell, MAIN_METRIC).iter().position(|value| value.is_some() && *value == statistics[0][7]);
        lines.texts([&view.dataset.name, &method.kind, &method.label]).asked(
            view.plan,
            &method.settings,
            &render.settings,
            render.repeats.map(f64::from),
        );
        lines
            .numbers([points.len() as f64, (view.shapes.len() - points.len()) as f64])
            .numbers([stats::mean(&segments), stats::mean(&points)]);
        lines
            .numbers(statistics.as_flattened().iter().copied())
            .text(worst.map_or("", |shape| &view.shapes[shape].name))
            .end();
        Summary {
            cell,
            shapes: points.len(),
            numbers: statistics[measures.len() - 1][0],
            points: stats::mean(&points),
            main: statistics[0],
        }
    };
    cells.iter().zip(statistics.chunks(measures.len())).map(line).collect()
}
