//! The cheapest fit that reaches an overlap with the shape: the target `min_iou`.
//!
//! A method's tolerance is bisected, or else its budget. The overlap does not rise steadily as either
//! tightens, so some looser ones are tried at the end, and the result is the best found.

use super::kind::{Cost, Knobs};
use crate::contour::{Frame, Region};
use crate::error::{Error, Result};
use crate::fit::{Crossings, Shape, Target};
use crate::geometry::{Figure, Point, polyline};
use crate::model::Model;

/// Specks may take this share of the overlap that can be spared.
pub(super) const SPECKS_SHARE: f64 = 0.25;
/// The largest distance of a fit is about so many times its mean one.
const LARGEST_OVER_MEAN: f64 = 3.0;
/// Within so many pixels of a mask's edge, a curve covers just the mask.
const EXACT_PIXELS: f64 = 0.1;
/// The tightest tolerance for an outline without pixels, as a share of its diagonal.
const FINEST_SHARE: f64 = 1e-7;
/// The bisection ends where its tolerances are within this factor.
const CLOSE: f64 = 1.02;
const LOOSER: [f64; 4] = [1.06, 1.12, 1.2, 1.35];

/// What a fit has to reach.
pub(super) struct Overlap<'a> {
    pub shape: &'a Shape,
    pub region: &'a Region,
    pub min_iou: f64,
    pub crossings: Crossings,
    pub cost: Cost,
}

struct OverlapTries<'a> {
    overlap: &'a Overlap<'a>,
    fit: &'a dyn Fn(Target) -> Result<Model>,
    /// With what it falls short by, and its cost.
    best: Option<((f64, usize), Model)>,
    failure: Option<Error>,
}

fn finest_tolerance(edge: &Figure, frame: Frame) -> f64 {
    match frame.is_traced {
        true => EXACT_PIXELS * frame.scale.x.min(frame.scale.y),
        false => FINEST_SHARE * edge.bounds().diagonal(),
    }
}

/// A first guess at the tolerance at which a fit of these rings just reaches the overlap.
pub(crate) fn likely_tolerance(edge: &Figure, frame: Frame, min_iou: f64) -> f64 {
    let sum =
        |of_ring: fn(&[Point]) -> f64| edge.polylines().map(|ring| of_ring(ring.0)).sum::<f64>();
    let thickness =
        sum(|ring| polyline::signed_area(ring).abs()) / sum(|ring| polyline::length(ring, true));
    (LARGEST_OVER_MEAN * (1.0 - min_iou) * thickness).max(finest_tolerance(edge, frame))
}

impl Overlap<'_> {
    /// The overlap that a model can be relied on for, or 0 if it crosses itself and may not.
    pub fn reached_by(&self, model: &Model) -> f64 {
        if self.crossings.are_forbidden() && self.shape.is_crossed_by(model, 0.0) {
            return 0.0;
        }
        self.region.least_iou(model).unwrap_or(0.0)
    }

    /// `fit` follows `edge`. If no try reaches the overlap, the result is the one that comes nearest.
    pub fn cheapest(
        &self,
        edge: &Figure,
        knobs: Knobs,
        fit: &dyn Fn(Target) -> Result<Model>,
    ) -> Result<Model> {
        let mut tries = OverlapTries {
            overlap: self,
            fit,
            best: None,
            failure: None,
        };
        if knobs.has_tolerance() {
            tries.try_tolerances(edge)?;
        }
        if knobs.has_budget() && tries.best.is_none() {
            tries.try_budgets(edge.points().len())?;
        }
        let failure = || {
            tries
                .failure
                .unwrap_or(Error::invalid("no target was tried"))
        };
        tries.best.map(|best| best.1).ok_or_else(failure)
    }
}

impl OverlapTries<'_> {
    /// Whether the fit reaches the overlap.
    fn offer(&mut self, target: Target) -> Result<bool> {
        let model = match (self.fit)(target) {
            Ok(model) => model,
            Err(error) if error.cause.cuts_short() => return Err(error),
            Err(error) => {
                self.failure.get_or_insert(error);
                return Ok(false);
            }
        };
        let shortfall = (self.overlap.min_iou - self.overlap.reached_by(&model)).max(0.0);
        let standing = (shortfall, self.overlap.cost.of(&model).unwrap_or(0));
        if self.best.as_ref().is_none_or(|best| standing < best.0) {
            self.best = Some((standing, model));
        }
        Ok(shortfall == 0.0)
    }

    fn try_tolerances(&mut self, edge: &Figure) -> Result<()> {
        let (frame, diagonal) = (self.overlap.shape.frame, edge.bounds().diagonal());
        let finest = finest_tolerance(edge, frame);
        let mut tolerance = likely_tolerance(edge, frame, self.overlap.min_iou);
        let (mut reaches, mut misses) = (0.0, f64::INFINITY);
        while misses > CLOSE * reaches {
            if self.offer(Target::Tolerance(tolerance))? {
                reaches = tolerance;
            } else {
                misses = tolerance;
            }
            tolerance = match (reaches, misses) {
                _ if misses <= finest || reaches >= diagonal => return Ok(()),
                (0.0, _) => (misses / 2.0).max(finest),
                (_, f64::INFINITY) => 2.0 * reaches,
                _ => (reaches * misses).sqrt(),
            };
        }
        for factor in LOOSER {
            self.offer(Target::Tolerance(factor * reaches))?;
        }
        Ok(())
    }

    fn try_budgets(&mut self, most: usize) -> Result<()> {
        let (mut misses, mut reaches) = (2, 4);
        while !self.offer(Target::Budget(reaches))? {
            if reaches >= most {
                return Ok(());
            }
            (misses, reaches) = (reaches, most.min(2 * reaches));
        }
        while misses + 1 < reaches {
            let middle = (misses + reaches) / 2;
            if self.offer(Target::Budget(middle))? {
                reaches = middle;
            } else {
                misses = middle;
            }
        }
        Ok(())
    }
}
