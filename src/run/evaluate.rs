//! The work on one shape: what is known of it, and one row.

use std::time::Instant;

use super::fit_measures::FitMeasures;
use crate::codec::file::bits_received;
use crate::contour::{Contour, Record, shape_name};
use crate::error::{Error, Result, contain};
use crate::fit::Prepared;
use crate::geometry::Index;
use crate::metric::{Metric, measure_indexed};
use crate::model::{Model, Render};
use crate::pipeline::{Room, Verdict, expected_points};

/// One record of an input file.
#[derive(Clone, Debug)]
pub(crate) struct Traced {
    pub id: String,
    pub class: String,
    pub label_value: String,
    pub size: Result<Size>,
    pub warnings: Vec<String>,
    pub is_image: bool,
    pub seconds: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub points: usize,
    pub area: Option<f64>,
    pub perimeter: f64,
    pub diagonal: f64,
    pub in_pixels: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub failure: Option<Box<Error>>,
    pub numbers: u32,
    pub points: u32,
    /// One for each of the plan's metrics; NaN where it does not apply.
    pub values: Box<[f64]>,
    pub render_seconds: f32,
    pub measure_seconds: f32,
    /// For a row that is drawn from the start of a progressive stream.
    pub received: Option<Box<Received>>,
}

/// The limit curve that has arrived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Received {
    pub segments: usize,
    pub bits: usize,
    pub error: f64,
}

/// How far a fit is from the clean contour and the clean fit, in the clean shape's units.
#[derive(Clone, Copy)]
pub(crate) struct Drift {
    pub hausdorff: f64,
    pub mean_distance: Option<f64>,
    /// `None` if the clean fit failed, or if the model has no knots.
    pub knot_shift: Option<f64>,
}

impl Drift {
    pub const COLUMNS: [&str; 3] = ["clean_hausdorff", "clean_mean_distance", "knot_shift"];

    pub fn values(self) -> [Option<f64>; 3] {
        [Some(self.hausdorff), self.mean_distance, self.knot_shift]
    }
}

impl Verdict {
    /// What a row was drawn from: the part that it received, or else the whole fit.
    pub fn as_received(&self, row: &Row) -> (usize, Option<usize>, f64) {
        match row.received.as_deref() {
            Some(part) => (part.segments, Some(part.bits), part.error),
            None => (self.segments, self.bits, self.error),
        }
    }
}

impl Traced {
    /// The shape's name, given that of its file.
    pub fn name_in(&self, file: &str) -> String {
        shape_name(file, &self.id)
    }

    pub(super) fn of(record: &Record, seconds: f32) -> Self {
        let size = |contour: &Contour| {
            Room::for_shape(contour.points().len())?;
            Ok(Size {
                points: contour.points().len(),
                area: contour.area(),
                perimeter: contour.perimeter(),
                diagonal: contour.figure.bounds().diagonal(),
                in_pixels: contour.in_pixels,
            })
        };
        Self {
            id: record.id.clone(),
            class: record.class.clone(),
            label_value: record.label_value.clone(),
            size: record.contour.as_ref().map_err(Clone::clone).and_then(size),
            warnings: record.warnings.clone(),
            is_image: record.is_image,
            seconds,
        }
    }
}

pub(super) fn measure_row(
    model: &Model,
    share: Option<f64>,
    render: &Render,
    prepared: &Prepared,
    metrics: &[Metric],
    of_fit: &FitMeasures,
) -> Row {
    let contour = prepared.index();
    let measured = contain(|| {
        let part = share.map(|share| model.received(share)).transpose()?;
        let received = share.zip(part.as_ref()).map(|(share, part)| {
            Box::new(Received {
                segments: part.segment_count(),
                bits: bits_received(model.bits().unwrap_or(0), share),
                error: part.limit_distance(contour, None),
            })
        });
        let of_part = FitMeasures::new(false);
        let (model, of_fit) = part
            .as_ref()
            .map_or((model, of_fit), |part| (part, &of_part));
        let room = Room::for_drawing(expected_points(model, render))?;
        let start = Instant::now();
        let figure = model.render(render)?;
        let render_seconds = start.elapsed().as_secs_f32();
        drop(room);
        let _room = Room::for_drawing(figure.points.len())?;
        let rendered = Instant::now();
        let own = |metric: Metric| match metric {
            _ if metric.is_of_the_fit() => Some(of_fit.value(metric, prepared.whole(), model)),
            // The images of a start shape are many outlines, and enclose no one region.
            Metric::AreaOverlap if !render.start.is_one_point() && figure.runs.len() > 1 => {
                Some(None)
            }
            _ => None,
        };
        let values = measure_indexed(contour, &Index::new(&figure), metrics, &own);
        Ok(Row {
            failure: None,
            numbers: model.numbers_for(render) as u32,
            points: figure.points.len() as u32,
            values: values
                .into_iter()
                .map(|value| value.unwrap_or(f64::NAN))
                .collect(),
            render_seconds,
            measure_seconds: rendered.elapsed().as_secs_f32(),
            received,
        })
    });
    measured.unwrap_or_else(|error| Row {
        failure: Some(Box::new(error)),
        ..Row::default()
    })
}
