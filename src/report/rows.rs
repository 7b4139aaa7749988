//! The tables with a line for each row or shape, and the exported geometry.

use std::io::{self, Write};

use rayon::prelude::*;

use super::spreadsheet_text;
use super::view::View;
use crate::error::Result;
use crate::experiment::{Plan, digest};
use crate::geometry::Number;
use crate::method::{Settings, Value};
use crate::metric::Metric;
use crate::run::{ShapeOutcome, Stage};

const METHOD_COLUMNS: [&str; 6] = ["tolerance", "budget", "segmentation", "dx", "dy", "levels"];
const RENDER_COLUMNS: [&str; 3] = ["algorithm", "start", "iterations"];
const WHICH_COLUMNS: [&str; 6] = ["id", "dataset", "shape", "class", "method", "label"];
const GOT_COLUMNS: [&str; 5] = ["status", "segments", "numbers", "points", "fit_hausdorff"];
/// About this many rows are formatted in parallel before they are written.
const ROWS_AT_ONCE: usize = 20_000;

/// CSV lines in memory, in which text cannot start a formula.
pub(super) struct Lines {
    writer: csv::Writer<Vec<u8>>,
    cell: Vec<u8>,
}

// Writing to memory cannot fail.
impl Lines {
    pub fn new() -> Self {
        Self { writer: csv::WriterBuilder::new().flexible(true).from_writer(Vec::new()), cell: Vec::new() }
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        _ = self.writer.write_field(spreadsheet_text(text).as_bytes());
        self
    }

    pub fn texts(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        texts.into_iter().fold(self, |lines, text| lines.text(text.as_ref()))
    }

    /// An empty cell where there is no finite number.
    pub fn number(&mut self, number: impl Into<Option<f64>>) -> &mut Self {
        self.cell.clear();
        if let Some(number) = number.into().filter(|number| number.is_finite()) {
            _ = write!(self.cell, "{}", Number(number));
        }
        _ = self.writer.write_field(&self.cell);
        self
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = impl Into<Option<f64>>>) -> &mut Self {
        numbers.into_iter().fold(self, |lines, number| lines.number(number))
    }

    fn value(&mut self, value: Option<&Value>) -> &mut Self {
        match value {
            Some(Value::Number(number)) => self.number(*number),
            Some(Value::Text(text)) => self.text(text),
            other => self.text(&other.map_or(String::new(), Value::to_string)),
        }
    }

    /// The headings of what a row asked for. `repeat` stands before the further keys, if it is wanted.
    pub fn asked_headings(&mut self, plan: &Plan, repeat: &str) -> &mut Self {
        let is_taken = |key: &str| {
            WHICH_COLUMNS.contains(&key)
                || GOT_COLUMNS.contains(&key)
                || ["repeat", "message"].contains(&key)
                || Metric::ALL.iter().any(|metric| metric.name() == key)
        };
        let further =
            plan.further_columns.iter().map(|key| if is_taken(key) { format!("asked_{key}") } else { key.clone() });
        self.texts(METHOD_COLUMNS).texts(RENDER_COLUMNS).text(repeat).texts(further)
    }

    pub fn asked(&mut self, plan: &Plan, method: &Settings, render: &Settings, repeat: Option<f64>) -> &mut Self {
        METHOD_COLUMNS.iter().for_each(|key| _ = self.value(method.get(key)));
        RENDER_COLUMNS.iter().for_each(|key| _ = self.value(render.get(key)));
        self.number(repeat);
        plan.further_columns.iter().fold(self, |lines, key| lines.value(method.get(key).or(render.get(key))))
    }

    pub fn end(&mut self) {
        _ = self.writer.write_record(None::<&[u8]>);
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.writer.into_inner().unwrap_or_default()
    }
}

/// One row of the results.
struct Place<'a> {
    shape: &'a ShapeOutcome,
    sweep: usize,
    row: usize,
    render: usize,
    repeat: usize,
    id: String,
}

fn places<'a>(view: &'a View<'a>, shape: &'a ShapeOutcome) -> impl Iterator<Item = Place<'a>> {
    view.dataset.sweeps.iter().enumerate().flat_map(move |(sweep, renders)| {
        let method = view.setting(sweep);
        view.plan.rows(renders).enumerate().map(move |(row, (render, repeat))| {
            let hash = digest(&[
                &view.dataset.name,
                &shape.name,
                &method.label,
                &method.identity,
                &view.plan.renders[render].identity,
                &repeat.to_string(),
            ]);
            // The letter keeps spreadsheets from reading an id as a number.
            Place { shape, sweep, row, render, repeat, id: format!("r{:020x}", hash >> 48) }
        })
    })
}

pub(super) fn write(views: &[View<'_>], stage: &Stage<'_>) -> Result<()> {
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
        .text("message")
        .end();
    stage.write_with("results.csv", |out| {
        each_row(views, header, out, |view, place, lines| result_line(view, place, &metrics, lines))
    })?;

    let mut header = Lines::new();
    header
        .texts(["id", "dataset", "shape", "label", "trace_seconds", "fit_seconds", "render_seconds", "measure_seconds"])
        .end();
    stage.write_with("timings.csv", |out| each_row(views, header, out, timing_line))?;

    let mut lines = Lines::new();
    lines
        .texts(["dataset", "shape", "class", "status", "contour_points", "area", "perimeter", "diagonal", "message"])
        .end();
    for (view, shape) in views.iter().flat_map(|view| view.shapes.iter().map(move |shape| (view, shape))) {
        let size = shape.traced.size.as_ref();
        lines
            .texts([&view.dataset.name, &shape.name, &shape.class])
            .text(size.map_or_else(|error| error.status(), |_| "ok"));
        lines.numbers(size.map_or([None; 4], |size| {
            [Some(size.points as f64), size.area, Some(size.perimeter), Some(size.diagonal)]
        }));
        lines.text(&view.remark(shape)).end();
    }
    stage.write("shapes.csv", lines.into_bytes())?;
    views.iter().filter(|_| plan.geometry).try_for_each(|view| write_geometry(view, stage))
}

impl View<'_> {
    /// Why a shape failed, or else its warnings.
    pub(super) fn remark(&self, shape: &ShapeOutcome) -> String {
        match &shape.traced.size {
            Err(error) => format!("{}: {error}", self.outcome.manifest.inputs[shape.input].file),
            Ok(_) => shape.traced.warnings.join("; "),
        }
    }
}

fn each_row(
    views: &[View<'_>],
    header: Lines,
    out: &mut dyn Write,
    line: impl Fn(&View<'_>, &Place<'_>, &mut Lines) + Sync,
) -> io::Result<()> {
    out.write_all(&header.into_bytes())?;
    for view in views {
        let of_shape = |shape: &ShapeOutcome| {
            let mut lines = Lines::new();
            places(view, shape).for_each(|place| line(view, &place, &mut lines));
            lines.into_bytes()
        };
        for shapes in view.shapes.chunks(ROWS_AT_ONCE.div_ceil(view.plan.rows_per_shape(view.dataset).max(1))) {
            shapes.par_iter().map(of_shape).collect::<Vec<_>>().iter().try_for_each(|bytes| out.write_all(bytes))?;
        }
    }
    Ok(())
}

fn result_line(view: &View<'_>, place: &Place<'_>, metrics: &[Metric], lines: &mut Lines) {
    let (shape, method, render) = (place.shape, view.setting(place.sweep), &view.plan.renders[place.render]);
    let failure = shape.failure(place.sweep, place.row);
    let outcome = shape.fits.get(place.sweep);
    let fit = outcome.and_then(|outcome| outcome.fit.as_ref().ok());
    let row = outcome.and_then(|outcome| outcome.rows.get(place.row)).filter(|row| row.failure.is_none());
    lines.texts([&place.id, &view.dataset.name, &shape.name, &shape.class, &method.kind, &method.label]);
    lines.asked(view.plan, &method.settings, &render.settings, render.repeats.map(|_| place.repeat as f64));
    lines.text(failure.map_or("ok", |error| error.status())).number(fit.map(|fit| fit.segments as f64));
    lines
        .number(row.map(|row| row.numbers.into()))
        .number(row.map(|row| row.points.into()))
        .number(fit.map(|fit| fit.error));
    lines.numbers(
        metrics.iter().map(|metric| Some(row?.values[view.plan.metrics.iter().position(|asked| asked == metric)?])),
    );
    lines.text(failure.map_or("", |error| &error.message)).end();
}

fn timing_line(view: &View<'_>, place: &Place<'_>, lines: &mut Lines) {
    let outcome = place.shape.fits.get(place.sweep);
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
    lines.texts([&place.id, &view.dataset.name, &place.shape.name, &view.setting(place.sweep).label]);
    lines.numbers(seconds.map(|seconds| seconds.map(|seconds| (f64::from(seconds) * 1e6).round() / 1e6))).end();
}

/// Renders each row again from its saved model, which gives the very points that were measured.
fn write_geometry(view: &View<'_>, stage: &Stage<'_>) -> Result<()> {
    view.shapes.par_iter().zip(&view.shape_paths).filter(|(shape, _)| shape.traced.size.is_ok()).try_for_each(
        |(shape, path)| {
            let contour = view.outcome.contour(shape)?;
            stage.write_with(&format!("contours/{path}.csv"), |out| contour.figure.write_csv(out))?;
            let drawn: Vec<Place<'_>> = places(view, shape)
                .filter(|place| shape.fits[place.sweep].rows.get(place.row).is_some_and(|row| row.failure.is_none()))
                .collect();
            for places in drawn.chunk_by(|a, b| a.sweep == b.sweep) {
                let model = view.outcome.model(shape, places[0].sweep)?;
                for place in places {
                    let figure =
                        model.render(&view.plan.renders[place.render].render(view.plan.seed, place.repeat)?)?;
                    stage.write_with(&format!("geometry/{}.csv", place.id), |out| figure.write_csv(out))?;
                }
            }
            Ok(())
        },
    )
}
