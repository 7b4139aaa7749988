//! The tables with a line for each row or shape, and the exported geometry.

use std::io::{self, Write};

use rayon::prelude::*;

use super::lines::{GOT_COLUMNS, Lines, WHICH_COLUMNS};
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::{FitId, Plan, RenderId, digest};
use crate::metric::{MOST_POINTS_FOR_PROOF, Metric};
use crate::pipeline::Verdict;
use crate::report::names::Paths;
use crate::run::{Drift, ShapeOutcome, ShapeResults, Stage};

/// About this many rows are formatted in parallel before they are written.
const ROWS_AT_ONCE: usize = 20_000;

const TUNING_COLUMNS: [&str; 2] = ["tuned", "failed_tries"];

fn tunes(plan: &Plan) -> bool {
    plan.further_columns.iter().any(|key| key == "tune")
}

fn minimises_ise(plan: &Plan) -> bool {
    plan.further_columns.iter().any(|key| key == "objective")
}

/// One row of the results.
struct RowPlace<'a> {
    shape: &'a ShapeResults<'a>,
    fit_id: FitId,
    row: usize,
    render: RenderId,
    repeat: usize,
    id: String,
}

fn places<'a>(
    view: &'a View<'a>,
    shape: &'a ShapeResults<'a>,
) -> impl Iterator<Item = RowPlace<'a>> {
    view.dataset
        .fit_ids()
        .zip(&view.dataset.fits)
        .flat_map(move |(fit_id, renders)| {
            let method = view.setting(fit_id);
            let dataset = match &view.dataset.perturbation {
                Some(form) => format!("{}\n{}", view.dataset.name, form.identity()),
                None => view.dataset.name.clone(),
            };
            view.plan
                .rows(renders)
                .enumerate()
                .map(move |(row, (render, repeat))| {
                    let hash = digest(&[
                        &dataset,
                        &shape.name,
                        &method.label,
                        &method.identity,
                        &view.plan.renders[render].identity,
                        &repeat.to_string(),
                    ]);
                    // The letter keeps spreadsheets from reading an id as a number.
                    RowPlace {
                        shape,
                        fit_id,
                        row,
                        render,
                        repeat,
                        id: format!("r{:020x}", hash >> 48),
                    }
                })
        })
}

pub(crate) fn write(views: &[View<'_>], stage: &Stage<'_>) -> Result<()> {
    let plan = views[0].plan;
    let metrics: Vec<Metric> = Metric::ALL
        .into_iter()
        .filter(|metric| Metric::DEFAULT.contains(metric) || plan.metrics.contains(metric))
        .collect();
    let mut header = Lines::new();
    header
        .texts(WHICH_COLUMNS)
        .asked_headings(plan, "repeat")
        .texts(GOT_COLUMNS)
        .texts(metrics.iter().map(|metric| metric.name()))
        .texts(["message", "crossings", "bits", "self_reported"])
        .texts(TUNING_COLUMNS.iter().filter(|_| tunes(plan)))
        .texts(minimises_ise(plan).then_some("proven_least"))
        .text("fit_numbers")
        .form_headings(plan, "draw")
        .texts(Drift::COLUMNS.iter().filter(|_| plan.is_perturbed()))
        .end();
    stage.write_with("results.csv", |out| {
        each_row(views, header, out, |view, place, lines| {
            result_line(view, place, &metrics, lines)
        })
    })?;

    let mut header = Lines::new();
    header
        .texts([
            "id",
            "dataset",
            "shape",
            "label",
            "trace_seconds",
            "fit_seconds",
            "render_seconds",
            "measure_seconds",
            "tries",
            "call_seconds",
        ])
        .form_headings(plan, "draw")
        .end();
    stage.write_with("timings.csv", |out| {
        each_row(views, header, out, timing_line)
    })?;

    let mut lines = Lines::new();
    lines
        .texts([
            "dataset",
            "shape",
            "class",
            "status",
            "contour_points",
            "area",
            "perimeter",
            "diagonal",
            "message",
            "label_value",
            "box_dimension",
            "rings",
        ])
        .form_headings(plan, "draw")
        .end();
    for (view, shape) in views
        .iter()
        .flat_map(|view| view.shapes.iter().map(move |shape| (view, shape)))
    {
        let size = shape.traced.size.as_ref();
        lines
            .texts([&view.dataset.name, &shape.name, &shape.class])
            .text(size.map_or_else(|error| error.status(), |_| "ok"));
        lines.numbers(size.map_or([None; 4], |size| {
            [
                Some(size.points as f64),
                size.area,
                Some(size.perimeter),
                Some(size.diagonal),
            ]
        }));
        lines.text(&view.remark(shape));
        match shape.traced.label_value.parse::<i32>() {
            Ok(value) => lines.number(f64::from(value)),
            Err(_) => lines.text(&shape.traced.label_value),
        }
        .number(shape.box_dimension)
        .number(shape.rings.map(|rings| rings as f64))
        .form(view, |form| form.draw)
        .end();
    }
    stage.write("shapes.csv", lines.into_bytes())
}

fn each_row(
    views: &[View<'_>],
    header: Lines,
    out: &mut dyn Write,
    line: impl Fn(&View<'_>, &RowPlace<'_>, &mut Lines) + Sync,
) -> io::Result<()> {
    out.write_all(&header.into_bytes())?;
    for view in views {
        let of_shape = |shape: &ShapeOutcome| -> io::Result<Vec<u8>> {
            let (mut lines, results) = (
                Lines::new(),
                view.outcome.results(shape).map_err(io::Error::other)?,
            );
            places(view, &results).for_each(|place| line(view, &place, &mut lines));
            Ok(lines.into_bytes())
        };
        for shapes in view
            .shapes
            .chunks(ROWS_AT_ONCE.div_ceil(view.plan.rows_per_shape(view.dataset).max(1)))
        {
            shapes
                .par_iter()
                .map(of_shape)
                .collect::<Vec<_>>()
                .into_iter()
                .try_for_each(|bytes| out.write_all(&bytes?))?;
        }
    }
    Ok(())
}

fn result_line(view: &View<'_>, place: &RowPlace<'_>, metrics: &[Metric], lines: &mut Lines) {
    let (shape, method, render) = (
        place.shape,
        view.setting(place.fit_id),
        &view.plan.renders[place.render],
    );
    let failure = shape.failure(place.fit_id, place.row);
    let outcome = shape.fits.get(place.fit_id.0);
    let fit = outcome.and_then(|outcome| outcome.fit.as_ref().ok());
    let row = outcome
        .and_then(|outcome| outcome.rows.get(place.row))
        .filter(|row| row.failure.is_none());
    // A row that received too little has no curve.
    let is_cut = render.received().is_some();
    let got = match row {
        Some(row) => fit.map(|fit| fit.as_received(row)),
        None => fit
            .filter(|_| !is_cut)
            .map(|fit| (fit.segments, fit.bits, fit.error)),
    };
    lines.texts([
        &place.id,
        &view.dataset.name,
        &shape.name,
        &shape.class,
        &method.kind,
        &method.label,
    ]);
    lines.asked(
        view.plan,
        &method.settings,
        &render.settings,
        render.repeats.map(|_| place.repeat as f64),
    );
    lines
        .text(failure.map_or("ok", |error| error.status()))
        .number(got.map(|(segments, ..)| segments as f64));
    lines
        .number(row.map(|row| row.numbers.into()))
        .number(row.map(|row| row.points.into()))
        .number(got.map(|(.., error)| error));
    lines.numbers(metrics.iter().map(|metric| {
        Some(row?.values[view.plan.metrics.iter().position(|asked| asked == metric)?])
    }));
    let is_proven = view
        .proves_least_ise(place.fit_id, shape)
        .filter(|_| failure.is_none());
    let remark = match is_proven {
        Some(false) => format!(
            "the least ISE found, which is not proven: a proof needs one ring of at most \
             {MOST_POINTS_FOR_PROOF} points, and no `coded` or `keep_simple`"
        ),
        _ => String::new(),
    };
    lines.text(failure.map_or(&remark, |error| &error.message));
    lines
        .number(
            fit.filter(|_| !is_cut)
                .and_then(|fit| fit.crossings)
                .map(|count| count as f64),
        )
        .number(got.and_then(|(_, bits, _)| bits).map(|bits| bits as f64))
        .text(fit.map_or("", |fit| {
            if fit.is_self_reported {
                "true"
            } else {
                "false"
            }
        }));
    if tunes(view.plan) {
        let tuned = fit.and_then(|fit| fit.tuned);
        lines
            .number(tuned.map(|tuned| tuned.value))
            .number(tuned.map(|tuned| tuned.failed_tries as f64));
    }
    if minimises_ise(view.plan) {
        let is_asked = method.settings.asks_for_least_ise() && failure.is_none();
        lines.text(match is_proven {
            _ if !is_asked => "",
            Some(true) => "true",
            _ => "false",
        });
    }
    lines
        .number(fit.map(|fit| fit.numbers as f64))
        .form(view, |form| form.draw);
    if view.plan.is_perturbed() {
        let drift = shape.drift(place.fit_id).filter(|_| !is_cut);
        lines.numbers(drift.map_or([None; 3], Drift::values));
    }
    lines.end();
}

fn timing_line(view: &View<'_>, place: &RowPlace<'_>, lines: &mut Lines) {
    let outcome = place.shape.fits.get(place.fit_id.0);
    let (fit, row) = (
        outcome.and_then(|outcome| outcome.fit.as_ref().ok()),
        outcome.and_then(|outcome| outcome.rows.get(place.row)),
    );
    let seconds = [
        Some(place.shape.traced.seconds),
        fit.map(|fit| fit.seconds),
        row.map(|row| row.render_seconds),
        row.map(|row| row.measure_seconds),
    ];
    lines.texts([
        &place.id,
        &view.dataset.name,
        &place.shape.name,
        &view.setting(place.fit_id).label,
    ]);
    let rounded = |seconds: f32| (f64::from(seconds) * 1e6).round() / 1e6;
    let calls = fit.and_then(Verdict::calls);
    lines
        .numbers(seconds.map(|seconds| seconds.map(rounded)))
        .number(calls.map(|calls| calls.count as f64))
        .number(calls.map(|calls| rounded(calls.seconds)))
        .form(view, |form| form.draw)
        .end();
}

/// Renders each row again from its saved model, which gives the very points that were measured.
pub(crate) fn write_geometry(view: &View<'_>, paths: &Paths, stage: &Stage<'_>) -> Result<()> {
    (0..view.shapes.len())
        .into_par_iter()
        .try_for_each(|position| {
            let (shape, path) = (&view.shapes[position], &paths.shapes[position]);
            if shape.traced.size.is_err() {
                return Ok(());
            }
            let shape = &view.outcome.results(shape)?;
            let contour = shape.contour()?;
            stage.write_with(&format!("contours/{path}.csv"), |out| {
                contour.figure.write_csv(out)
            })?;
            let drawn: Vec<RowPlace<'_>> = places(view, shape)
                .filter(|place| {
                    shape.fits[place.fit_id]
                        .rows
                        .get(place.row)
                        .is_some_and(|row| row.failure.is_none())
                })
                .collect();
            for places in drawn.chunk_by(|a, b| a.fit_id == b.fit_id) {
                let model = shape.model(places[0].fit_id)?;
                for place in places {
                    let figure = view.plan.renders[place.render].draw(
                        &model,
                        view.plan.seed,
                        place.repeat,
                    )?;
                    stage.write_with(&format!("geometry/{}.csv", place.id), |out| {
                        figure.write_csv(out)
                    })?;
                }
            }
            Ok(())
        })
}
