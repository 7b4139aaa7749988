//! The verdict on a model: its cost, its error, and whether it meets its target.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::contour::{crossings, meets_tolerance};
use crate::error::{Cause, Error};
use crate::fit::Shape;
use crate::geometry::{Index, Point};
use crate::method::{Cost, Request};
use crate::model::{Calls, Curve, Model, Tuned};

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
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
    /// What the fit would take alone, without this verdict.
    pub seconds: f32,
}

impl Verdict {
    pub fn calls(&self) -> Option<Calls> {
        self.tuned?.calls
    }
}

/// Measures a model whose fit took this `time`.
pub(super) fn judge(
    request: &Request<'_>,
    shape: &Shape,
    model: &Model,
    time: Duration,
) -> Verdict {
    let contour = shape.index();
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
        let region = shape.region();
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
    Verdict {
        segments: model.segment_count(),
        numbers: model.numbers(),
        bits: Cost::Bits.of(model),
        is_self_reported: model.reported.is_some(),
        is_dense_polygon: model.is_dense && model.reported.is_none() && !lies_on(model, contour),
        tuned: model.tuned,
        error,
        crossings: Some(crossings),
        missed,
        picks,
        seconds: time.as_secs_f32(),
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
