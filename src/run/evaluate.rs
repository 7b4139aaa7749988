//! The work on one shape: what is known of it, one fit, and one row.

use std::collections::BTreeMap;
use std::time::Instant;

use super::fit_measures::FitMeasures;
use super::room::{Room, expected_points};
use crate::codec::file::bits_received;
use crate::contour::{Contour, Record, crossings, meets_tolerance};
use crate::error::{Cause, Error, Result, contain};
use crate::fit::Prepared;
use crate::geometry::{Index, Point};
use crate::method::Request;
use crate::metric::{Metric, measure_indexed};
use crate::model::{Curve, Model, Render, Tuned};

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

#[derive(Clone, Debug)]
pub(crate) struct Fit {
    pub segments: usize,
    pub numbers: usize,
    /// The length of the bit stream, if the model is coded.
    pub bits: Option<usize>,
    /// The cost is what an outside method said it was.
    pub is_self_reported: bool,
    /// An outside method gave a dense curve and no cost, so its points are counted as a polygon's.
    pub is_dense_polygon: bool,
    pub tuned: Option<Tuned>,
    /// The Hausdorff distance between the contour and the limit curve.
    pub error: f64,
    /// How often it crosses itself where the contour does not; `None` in a report that did not
    /// count.
    pub crossings: Option<usize>,
    /// Set if it misses its target, or crosses itself and may not.
    pub missed: Option<Error>,
    /// How many maps have each dx and dy, where a search chose them.
    pub picks: Vec<(Point, u32)>,
    pub seconds: f32,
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

impl Fit {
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
    pub(super) fn name_in(&self, file: &str) -> String {
        if self.id.is_empty() {
            file.to_owned()
        } else {
            format!("{file}#{}", self.id)
        }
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

/// Fits a contour's parts, and checks the finished curve against the target.
pub(crate) fn measure_fit(request: &Request<'_>, prepared: &Prepared) -> Result<(Model, Fit)> {
    contain(|| {
        let _room = Room::for_fit(prepared.whole().points().len())?;
        let start = Instant::now();
        let model = request.fit(&prepared.parts, prepared.whole())?;
        let fit = assess(request, prepared, &model, start);
        Ok((model, fit))
    })
}

/// Measures a model whose fit began at `start`.
pub(crate) fn assess(
    request: &Request<'_>,
    prepared: &Prepared,
    model: &Model,
    start: Instant,
) -> Fit {
    let contour = prepared.index();
    let tolerance = request.tolerance();
    let (mut error, mut missed) = (model.limit_distance(contour, tolerance), None);
    if let Some(tolerance) = tolerance {
        match meets_tolerance(error, tolerance, contour.bounds()) {
            Some(met) => error = met,
            None => {
                missed = Some(Cause::ToleranceNotMet.because(format!(
                    "the best fit found is {error} away, and the tolerance is {tolerance}"
                )))
            }
        }
    }
    if let Some(min_iou) = request.min_iou() {
        let region = prepared.whole().region();
        let iou = region
            .and_then(|region| region.iou_of_model(model))
            .unwrap_or(0.0);
        missed = (iou < min_iou).then(|| {
            Cause::IouNotMet.because(format!(
                "the best fit found has a mask_iou of {iou}, and `min_iou` is {min_iou}"
            ))
        });
    }
    let crossings = crossings(&model.limit(), contour, error).len();
    if crossings > 0 && request.crossings.are_forbidden() {
        missed.get_or_insert(
            Cause::NotSimple
                .because("every fit that was found crosses itself, and `keep_simple` is set"),
        );
    }
    let picks = if request.picks_pairs() {
        count_picks(model)
    } else {
        Vec::new()
    };
    Fit {
        segments: model.segment_count(),
        numbers: model.numbers(),
        bits: model
            .bits()
            .or(model.reported.and_then(|reported| reported.bits)),
        is_self_reported: model.reported.is_some(),
        is_dense_polygon: model.is_dense && model.reported.is_none() && !lies_on(model, contour),
        tuned: model.tuned,
        error,
        crossings: Some(crossings),
        missed,
        picks,
        seconds: start.elapsed().as_secs_f32(),
    }
}

/// Whether a polygon has all its vertices on the contour. However many they are, they then stand for no curve.
fn lies_on(model: &Model, contour: &Index) -> bool {
    // Vertices may have been through single precision.
    let (radius, mut hint) = (2e-7 * contour.bounds().magnitude(), 0);
    model.limit().segments.iter().all(|segment| {
        let near = contour.nearest(segment.ends()[0], hint, 0.0);
        hint = near.edge;
        near.distance <= radius
    })
}

fn count_picks(model: &Model) -> Vec<(Point, u32)> {
    let Curve::Pifs(pifs) = &model.curve else {
        return Vec::new();
    };
    let mut counts = BTreeMap::new();
    for map in pifs
        .segments
        .iter()
        .flat_map(|segment| segment.fractal_maps())
    {
        counts
            .entry((map.scale.x.to_bits(), map.scale.y.to_bits()))
            .or_insert((map.scale, 0))
            .1 += 1;
    }
    counts.into_values().collect()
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
