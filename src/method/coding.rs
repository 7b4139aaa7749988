//! Turns any method's fit into a bit stream, with the same search for every method.
//!
//! Rounding to a lattice adds error, so a fit has to leave room for it. The method is fitted at
//! several shares of the tolerance, each fit is rounded to the coarsest lattice that keeps the
//! decoded curve within the whole tolerance, and the shortest stream wins. A method with the optimal
//! segmentation has its knots searched on the lattice instead.

use std::cell::Cell;

use super::Settings;
use crate::codec::{Body, Code, Library, is_in_reach, quantise};
use crate::error::{Error, Result};
use crate::fit::{Family, Shape, crossings, fit_details_on_lattice, meets_tolerance, search_bits};
use crate::geometry::{Index, polyline};
use crate::model::{Filter, Model, Tuned};

/// The steps of one decade. Few digits make a step cheap to write.
const STEPS: [f64; 7] = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0];
/// The shares of the tolerance that the fit itself may take.
const SHARES: [f64; 8] = [1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2];
/// A fit is rounded to steps from so many tolerances down, through so many steps.
const COARSEST: f64 = 2.0;
const STEPS_TRIED: usize = 24;
/// Without a tolerance, rounding may raise the error by this factor, or to this share of the size.
const ROUNDING_ALLOWED: f64 = 1.05;
const FINEST_SHARE: f64 = 1e-6;

/// The method's own fit at a tolerance.
pub(super) type Refit<'a> = &'a dyn Fn(f64) -> Result<Model>;

pub(crate) struct Coding<'a> {
    /// The first part, if the contour has several.
    pub shape: &'a Shape,
    pub contour: &'a Index,
    pub progressive: bool,
    pub keep_simple: bool,
    pub library: &'a Library,
    /// That of the fit which was last chosen for rounding.
    pub tuned: Cell<Option<Tuned>>,
}

/// The steps from the largest that is at most `top` downward.
pub(crate) fn steps_from(top: f64) -> impl Iterator<Item = f64> {
    let decade = libm::log10(top).floor() as i32 + 1;
    let steps = (decade - 30..=decade).rev().flat_map(|power| {
        STEPS
            .iter()
            .rev()
            .filter_map(move |step| format!("{step}e{power}").parse().ok())
    });
    steps.filter(move |&step: &f64| step <= top * (1.0 + 1e-9))
}

/// Whether the settings ask for a bit stream.
pub(crate) fn asks_for_bits(settings: &Settings) -> bool {
    settings.flag("coded") || settings.flag("progressive") || settings.get("max_bits").is_some()
}

impl Coding<'_> {
    fn code(&self, step: f64, body: Body) -> Code {
        Code {
            step,
            progressive: self.progressive,
            searched: false,
            y_up: self.shape.y_up,
            body,
        }
    }

    fn pixel(&self) -> Option<f64> {
        polyline::pixel_step(self.shape.points(), self.shape.is_closed())
    }

    fn rounded(&self, model: &Model, step: f64) -> Result<Code> {
        Ok(self.code(step, quantise(model, step, self.progressive)?))
    }

    pub fn will_do(&self, code: &Code, tolerance: f64) -> bool {
        let Some(model) = code
            .model()
            .ok()
            .filter(|model| model.may_be_within(self.contour, tolerance))
        else {
            return false;
        };
        let error = meets_tolerance(
            model.limit_distance(self.contour, Some(tolerance)),
            tolerance,
            self.contour.bounds(),
        );
        error.is_some_and(|error| {
            !self.keep_simple || crossings(&model.limit(), self.contour, error).is_empty()
        })
    }

    /// The model on the coarsest lattice that will do, unless that takes `most_bits` or more.
    fn round_within(
        &self,
        model: &Model,
        tolerance: f64,
        most_bits: f32,
    ) -> Result<Option<(f32, Code)>> {
        // Knots on a chain of pixels are exact on its own lattice.
        let pixel = self.pixel().filter(|&pixel| pixel > COARSEST * tolerance);
        for step in pixel
            .into_iter()
            .chain(steps_from(COARSEST * tolerance).take(STEPS_TRIED))
        {
            let code = self.rounded(model, step)?;
            let bits = code.rough_bits(self.library);
            if bits >= most_bits {
                break;
            } else if self.will_do(&code, tolerance) {
                return Ok(Some((bits, code)));
            }
        }
        Ok(None)
    }

    /// The cheapest rounding of the method's own fits.
    pub fn round_fits(&self, tolerance: f64, refit: Refit<'_>) -> Result<Code> {
        let (mut best, mut nearest, mut misses): (Option<(f32, Code)>, _, _) = (None, None, 0);
        for share in SHARES {
            let model = match refit(share * tolerance) {
                Ok(model) => model,
                Err(error) if nearest.is_none() || error.cause.may_pass() => return Err(error),
                Err(_) => break,
            };
            let is_within = model.may_be_within(self.contour, tolerance);
            match self.round_within(
                &model,
                tolerance,
                best.as_ref().map_or(f32::INFINITY, |best| best.0),
            )? {
                Some(found) => {
                    (best, misses) = (Some(found), 0);
                    self.tuned.set(model.tuned);
                }
                None => misses += usize::from(best.is_some() || !is_within),
            }
            nearest.get_or_insert(model);
            if misses == 2 {
                break;
            }
        }
        // The harness flags a miss.
        match (best, nearest) {
            (Some((_, code)), _) => Ok(code),
            (None, Some(model)) => self.round_closely(&model),
            (None, None) => Err(Error::invalid("no share of the tolerance was tried")),
        }
    }

    /// The model on the coarsest lattice that hardly raises its error.
    pub fn round_closely(&self, model: &Model) -> Result<Code> {
        self.tuned.set(model.tuned);
        let error = model.limit_distance(self.contour, None);
        let allowed =
            (ROUNDING_ALLOWED * error).max(FINEST_SHARE * self.contour.bounds().diagonal());
        match self.round_within(model, allowed, f32::INFINITY)? {
            Some((_, code)) => Ok(code),
            None => self.rounded(model, steps_from(allowed / 8.0).next().unwrap_or(allowed)),
        }
    }

    /// The lattices to search, until one gives a code. A control point moves a curve less than a knot
    /// does, and a fine tolerance gains much from knots on the pixels themselves.
    fn search_steps(&self, family: &Family, tolerance: f64) -> Vec<f64> {
        let is_spline = matches!(family, Family::ControlPolygon);
        let pixel = self
            .pixel()
            .filter(|pixel| (0.7..1.5).contains(&(tolerance / pixel)));
        let tops: &[f64] = match (is_spline, pixel) {
            (true, None) => &[2.0, 1.5, 1.0],
            // Single pixels would lead a coarser control polygon into dead ends.
            (true, Some(_)) => &[1.5, 1.0],
            (false, _) => &[1.5, 1.0, 0.7],
        };
        let mut steps: Vec<f64> = pixel
            .filter(|_| !is_spline)
            .into_iter()
            .chain(
                tops.iter()
                    .filter_map(|top| steps_from(top * tolerance).next()),
            )
            .collect();
        steps.dedup();
        steps.retain(|&step| is_in_reach(self.contour.bounds(), step));
        steps
    }

    /// The code that a search on the lattice finds, if it finds one.
    pub fn search(&self, family: &Family, tolerance: f64) -> Option<Code> {
        // A curve that crosses itself may not do so in a narrower band.
        let bands = SHARES[..if self.keep_simple { SHARES.len() } else { 1 }]
            .iter()
            .map(|share| share * tolerance);
        let tries = bands.flat_map(|band| {
            self.search_steps(family, band)
                .into_iter()
                .map(move |step| (band, step))
        });
        let mut found = tries.filter_map(|(band, step)| {
            search_bits(
                self.shape,
                family,
                band,
                &self.code(step, Body::default()),
                self.library,
            )
        });
        found.find(|code| self.will_do(code, tolerance))
    }

    /// Reverse Chaikin's details are rounded first and dropped afterwards, so that the whole
    /// tolerance is used. These are the codes on the two coarsest lattices that will do.
    pub fn search_details(&self, filter: Filter, tolerance: f64) -> Vec<Code> {
        let code = |step: f64| {
            self.rounded(
                &fit_details_on_lattice(self.shape, tolerance, filter, step)?,
                step,
            )
            .ok()
        };
        let codes = steps_from(0.7 * tolerance)
            .take(STEPS.len())
            .filter_map(code);
        codes
            .filter(|code| self.will_do(code, tolerance))
            .take(2)
            .collect()
    }
}
