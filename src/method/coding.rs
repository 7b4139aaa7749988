//! Turns any method's fit into a bit stream, with the same search for every method.
//!
//! Rounding to a lattice adds error, so a fit has to leave room for it. The method is fitted at
//! several shares of the tolerance, each fit is rounded to the coarsest lattice that keeps the
//! decoded curve within the whole tolerance, and the shortest stream wins. An optimal search has its
//! knots placed on the lattice instead.

use super::candidates::{Candidates, Ranker};
use super::kind::{Candidate, Goal};
use crate::codec::{Body, Code, TrainedWeights, quantise, steps_from};
use crate::error::Result;
use crate::fit::{Crossings, Family, Search, Shape, Target, fit_details_on_lattice, search_bits};
use crate::geometry::{Index, polyline};
use crate::model::{Filter, Model};

/// The shares of the tolerance that the fit itself may take.
const SHARES: [f64; 8] = [1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.35, 0.2];
/// A fit is rounded to steps from so many tolerances down, through so many steps.
const COARSEST: f64 = 2.0;
const STEPS_TRIED: usize = 24;
/// Without a tolerance, rounding may raise the error by this factor, or to this share of the size.
const ROUNDING_ALLOWED: f64 = 1.05;
const FINEST_SHARE: f64 = 1e-6;

/// The order of a bit stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coding {
    Plain,
    /// Each prefix is a whole, coarser shape.
    Progressive,
}

pub(crate) struct Coder<'a> {
    pub candidates: Candidates<'a>,
    pub contour: &'a Index,
    pub coding: Coding,
    pub crossings: Crossings,
    pub trained: &'a TrainedWeights,
}

/// A code, with the model that it stands for and about the length of its stream.
pub(crate) struct Coded {
    pub code: Code,
    model: Model,
    bits: f64,
}

impl Coder<'_> {
    /// The shortest code that was found.
    pub fn fit(&self, target: Target) -> Result<Coded> {
        let Target::Tolerance(tolerance) = target else {
            return self.round_closely(&self.candidates.fit(Goal::Target(target))?);
        };
        if let Some(coded) = self.fit_each_ring(tolerance)? {
            return Ok(coded);
        }
        let mut found: Vec<Coded> = Vec::new();
        for list in self.candidates.list.chunks(1) {
            let on_lattice = match (&list[0], self.candidates.parts) {
                (Candidate::Search(search), [_]) => self.search_lattice(search, tolerance),
                _ => None,
            };
            match on_lattice {
                Some(codes) => found.extend(codes),
                None => {
                    let to_beat = found
                        .iter()
                        .map(|coded| coded.bits)
                        .fold(f64::INFINITY, f64::min);
                    found.extend(self.round_fits(
                        Candidates {
                            list,
                            ..self.candidates
                        },
                        tolerance,
                        to_beat,
                    )?);
                }
            }
        }
        if found.is_empty() {
            // The caller flags the miss.
            return self.round_closely(&self.candidates.fit(Goal::Target(target))?);
        }
        self.ranker(tolerance)
            .best(found, |coded| (&coded.model, coded.bits))
    }

    /// Gives each of several rings the search that it would get alone. `None` if the rings then
    /// meet and may not, so that they have to be fitted together.
    fn fit_each_ring(&self, tolerance: f64) -> Result<Option<Coded>> {
        let rings = self.candidates.parts;
        if rings.len() == 1 || self.is_progressive() {
            return Ok(None);
        }
        let code_of = |ring: &Shape| {
            let candidates = Candidates {
                parts: std::slice::from_ref(ring),
                whole: ring.index(),
                ..self.candidates
            };
            let coder = Coder {
                candidates,
                contour: ring.index(),
                ..*self
            };
            Ok(coder.fit(Target::Tolerance(tolerance))?.code)
        };
        let codes = rings.iter().map(code_of).collect::<Result<_>>()?;
        let coded = self.priced(Code::of_rings(codes)?)?;
        Ok(self.will_do(&coded, tolerance).then_some(coded))
    }

    /// The model that is read back from the stream.
    pub fn encode(&self, coded: Coded) -> Result<Model> {
        let model = coded.code.encode(self.trained, self.contour)?;
        Ok(Model {
            tuned: coded.model.tuned,
            ..model
        })
    }

    fn is_progressive(&self) -> bool {
        self.coding == Coding::Progressive
    }

    fn ranker(&self, tolerance: f64) -> Ranker<'_> {
        Ranker {
            contour: self.contour,
            tolerance: Some(tolerance),
            crossings: self.crossings,
        }
    }

    fn code(&self, step: f64, body: Body) -> Code {
        Code {
            step,
            progressive: self.is_progressive(),
            searched: false,
            y_up: self.candidates.parts[0].y_up,
            body,
        }
    }

    fn priced(&self, code: Code) -> Result<Coded> {
        Ok(Coded {
            model: code.model()?,
            bits: code.rough_bits(self.trained).into(),
            code,
        })
    }

    fn rounded(&self, model: &Model, step: f64) -> Result<Coded> {
        let mut coded =
            self.priced(self.code(step, quantise(model, step, self.is_progressive())?))?;
        coded.model.tuned = model.tuned;
        Ok(coded)
    }

    fn will_do(&self, coded: &Coded, tolerance: f64) -> bool {
        coded.model.may_be_within(self.contour, tolerance)
            && self.ranker(tolerance).standing(&coded.model, 0.0).will_do()
    }

    /// The model on the coarsest lattice that will do, unless that takes `to_beat` bits or more.
    fn round_within(&self, model: &Model, tolerance: f64, to_beat: f64) -> Result<Option<Coded>> {
        // Knots on a chain of pixels are exact on its own lattice.
        let shape = &self.candidates.parts[0];
        let pixel = polyline::pixel_step(shape.points(), shape.is_closed())
            .filter(|&pixel| pixel > COARSEST * tolerance);
        for step in pixel
            .into_iter()
            .chain(steps_from(COARSEST * tolerance).take(STEPS_TRIED))
        {
            let coded = self.rounded(model, step)?;
            if coded.bits >= to_beat {
                break;
            } else if self.will_do(&coded, tolerance) {
                return Ok(Some(coded));
            }
        }
        Ok(None)
    }

    /// The cheapest rounding of the candidates' fits, if one takes fewer bits than `to_beat`.
    fn round_fits(
        &self,
        candidates: Candidates<'_>,
        tolerance: f64,
        mut to_beat: f64,
    ) -> Result<Option<Coded>> {
        let (mut best, mut misses) = (None, 0);
        for share in SHARES {
            let model = match candidates.fit(Goal::Target(Target::Tolerance(share * tolerance))) {
                Ok(model) => model,
                Err(error) if error.cause.may_pass() => return Err(error),
                Err(_) => break,
            };
            match self.round_within(&model, tolerance, to_beat)? {
                Some(found) => (to_beat, best, misses) = (found.bits, Some(found), 0),
                None if best.is_some() || !model.may_be_within(self.contour, tolerance) => {
                    misses += 1
                }
                // Tighter fits take more bits still.
                None if self.rounded(&model, tolerance)?.bits > to_beat => break,
                None => {}
            }
            if misses == 2 {
                break;
            }
        }
        Ok(best)
    }

    /// The model on the coarsest lattice that hardly raises its error.
    pub fn round_closely(&self, model: &Model) -> Result<Coded> {
        let error = model.limit_distance(self.contour, None);
        let allowed =
            (ROUNDING_ALLOWED * error).max(FINEST_SHARE * self.contour.bounds().diagonal());
        match self.round_within(model, allowed, f64::INFINITY)? {
            Some(coded) => Ok(coded),
            None => self.rounded(model, steps_from(allowed / 8.0).next().unwrap_or(allowed)),
        }
    }

    /// `None` if the search cannot work on the lattice or finds nothing there, so that its fits are rounded.
    fn search_lattice(&self, search: &Search, tolerance: f64) -> Option<Vec<Coded>> {
        let found: Vec<Coded> = match *search {
            // These are contained, but are not how the paper sends a contour.
            Search::BasePolygon { alone: true, .. } | Search::ChaikinAsBase(..)
                if self.is_progressive() =>
            {
                return Some(Vec::new());
            }
            Search::NeededDetails(filter) => {
                return Some(Vec::from_iter(self.search_details(filter, tolerance)));
            }
            Search::ChaikinAsBase(_, filter) => Vec::from_iter(self.search_base(filter, tolerance)),
            _ => search
                .on_lattice()
                .iter()
                .filter_map(|family| self.search_knots(family, tolerance))
                .collect(),
        };
        Some(found).filter(|found| !found.is_empty())
    }

    fn search_knots(&self, family: &Family, tolerance: f64) -> Option<Coded> {
        let shape = &self.candidates.parts[0];
        // A curve that crosses itself may not do so in a narrower band.
        let shares = &SHARES[..if self.crossings.are_forbidden() {
            SHARES.len()
        } else {
            1
        }];
        let tries = shares.iter().flat_map(|share| {
            let band = share * tolerance;
            family
                .steps(shape, band)
                .into_iter()
                .map(move |step| (band, step))
        });
        tries
            .filter_map(|(band, step)| {
                search_bits(
                    shape,
                    family,
                    band,
                    &self.code(step, Body::default()),
                    self.trained,
                )
            })
            .filter_map(|code| self.priced(code).ok())
            .find(|coded| self.will_do(coded, tolerance))
    }

    /// Chaikin's control polygon on the lattice, as a base polygon with no details.
    fn search_base(&self, filter: Filter, tolerance: f64) -> Option<Coded> {
        if !self.candidates.parts[0].is_closed() {
            return None;
        }
        let mut code = self.search_knots(&Family::ControlPolygon, tolerance)?.code;
        if let Body::ControlPolygon { filter: own, .. } = &mut code.body {
            *own = Some(filter);
        }
        self.priced(code).ok()
    }

    /// Reverse Chaikin's details are rounded first and dropped afterwards, so that the whole
    /// tolerance is used. This is the code on the coarsest lattice that will do.
    fn search_details(&self, filter: Filter, tolerance: f64) -> Option<Coded> {
        let shape = &self.candidates.parts[0];
        let steps = steps_from(0.7 * tolerance)
            .take(7)
            .filter(|_| shape.is_closed());
        steps
            .filter_map(|step| {
                self.rounded(
                    &fit_details_on_lattice(shape, tolerance, filter, step)?,
                    step,
                )
                .ok()
            })
            .find(|coded| self.will_do(coded, tolerance))
    }
}
