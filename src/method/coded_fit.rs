//! The keys `coded`, `progressive` and `max_bits`, for every method.

use super::Settings;
use super::coding::Coding;
use super::harness::{Harness, retargeted};
use super::max_bits::fit_within_bits;
use super::outside::FILES;
use super::reverse_chaikin::filter_of;
use crate::codec::{Code, Library};
use crate::error::{Cause, Error, Result};
use crate::fit::{Family, Shape};
use crate::geometry::{Figure, Index};
use crate::model::Model;
use crate::sort::Sort;

/// In a shorter stream, a greedy fit can beat the search by chance, and is tried too.
pub(super) const MOST_BITS_OF_CHANCE: f32 = 300.0;

pub(crate) struct CodedFit<'a> {
    pub(super) harness: &'a Harness<'a>,
    pub(super) parts: &'a [Shape],
    pub(super) settings: &'a Settings,
    pub(super) coding: Coding<'a>,
    /// Whether the settings that these contain are tried too. Training wants the searches' own codes.
    pub tries_narrower: bool,
}

/// The curves to search on the lattice, and whether they are all that the settings allow.
fn families(kind: &str, settings: &Settings) -> (Vec<Family>, bool) {
    let degree = settings.count("degree").unwrap_or(2);
    let splits = settings.splits();
    let fixed = settings.number("dx").zip(settings.number("dy"));
    match kind {
        _ if settings.text("segmentation") != Some("optimal") => (Vec::new(), false),
        "polygon" => (vec![Family::Lines(splits)], true),
        "chaikin" => (vec![Family::ControlPolygon], true),
        "bezier" if degree == 1 => (vec![Family::Lines(splits)], true),
        "bezier" if !settings.flag("smooth") => (
            vec![Family::Parabolas(splits.clone()), Family::Lines(splits)],
            degree == 2,
        ),
        "fractal-interpolation" if settings.count("segment_points") == Some(3) => {
            let grid =
                fixed.map_or_else(|| settings.search_grid(), |(dx, dy)| [vec![dx], vec![dy]]);
            (vec![Family::Fractals(grid)], true)
        }
        _ => (Vec::new(), false),
    }
}

/// An outside method's fit, if that comes with a stream or with a count of bits.
fn with_own_bits(
    harness: &Harness<'_>,
    parts: &[Shape],
    settings: &Settings,
) -> Result<Option<Model>> {
    let most = settings.count("max_bits");
    // With no knob to turn, a method cannot be asked for a cost.
    if most.is_some() && settings.get("tune").is_none() && settings.get("path").is_none() {
        return Ok(None);
    }
    let model = harness.fit_uncoded(parts, settings)?;
    match (
        model
            .bits()
            .or(model.reported.and_then(|reported| reported.bits)),
        most,
    ) {
        (None, _) => Ok(None),
        (Some(_), _) if settings.flag("progressive") => Err(Error::invalid(
            "`progressive` needs vertices or segments for fractour to code, and this method \
             counts its own bits",
        )),
        (Some(bits), Some(most)) if bits > most => Err(too_many_bits(bits, most)),
        _ => Ok(Some(model)),
    }
}

pub(super) fn too_many_bits(fewest: usize, most: usize) -> Error {
    Cause::CostNotMet.because(format!(
        "the shortest stream found has {fewest} bits, and `max_bits` is {most}"
    ))
}

/// The model that is read back from the shortest stream found.
pub(super) fn fit(harness: &Harness<'_>, parts: &[Shape], settings: &Settings) -> Result<Model> {
    if harness.is_outside()
        && let Some(model) = with_own_bits(harness, parts, settings)?
    {
        return Ok(model);
    }
    let whole = (parts.len() > 1).then(|| {
        let mut figure = Figure::default();
        for part in parts {
            figure.points.extend(part.points());
            figure.end_run(part.is_closed());
        }
        Index::new(&figure)
    });
    let contour = whole.as_ref().unwrap_or_else(|| parts[0].index());
    let fit = CodedFit::new(harness, parts, contour, settings, Library::built_in());
    let code = match settings.count("max_bits") {
        Some(most) => return fit_within_bits(&fit, most),
        None => fit.code()?,
    };
    let model = fit.encode(&code)?;
    match harness.most_numbers(settings) {
        Some(most) if model.numbers() > most => Err(Cause::CostNotMet.because(format!(
            "the coded model stores {} numbers, and `max_numbers` is {most}",
            model.numbers()
        ))),
        _ => Ok(model),
    }
}

impl<'a> CodedFit<'a> {
    pub fn new(
        harness: &'a Harness<'a>,
        parts: &'a [Shape],
        contour: &'a Index,
        settings: &'a Settings,
        library: &'a Library,
    ) -> Self {
        let coding = Coding {
            shape: &parts[0],
            contour,
            progressive: settings.flag("progressive"),
            keep_simple: harness.keeps_simple(settings),
            library,
            tuned: Default::default(),
        };
        Self {
            harness,
            parts,
            settings,
            coding,
            tries_narrower: true,
        }
    }

    pub fn code(&self) -> Result<Code> {
        match self.settings.number("tolerance") {
            Some(tolerance) => self.within_tolerance(tolerance),
            None => self
                .coding
                .round_closely(&self.harness.fit_uncoded(self.parts, self.settings)?),
        }
    }

    pub(super) fn encode(&self, code: &Code) -> Result<Model> {
        let model = code.encode(self.coding.library, self.coding.contour)?;
        Ok(Model {
            tuned: self.coding.tuned.get(),
            ..model
        })
    }

    pub(super) fn within_tolerance(&self, tolerance: f64) -> Result<Code> {
        let (mut families, mut is_all) = families(self.harness.built_in_kind(), self.settings);
        families.retain(|_| self.parts.len() == 1);
        if self.tries_narrower {
            families.extend(families.first().and_then(Family::with_one_pair));
        }
        let mut found: Vec<Code> = families
            .iter()
            .filter_map(|family| self.coding.search(family, tolerance))
            .collect();
        if self.harness.built_in_kind() == "reverse-chaikin"
            && self.settings.text("details") == Some("needed")
            && self.parts.len() == 1
            && self.parts[0].is_closed()
        {
            found = self
                .coding
                .search_details(filter_of(self.settings), tolerance);
            // A base polygon that needs no details is contained, but is not how the paper sends a contour.
            if !self.coding.progressive {
                let plain = self.settings.clone().with("details", "none");
                found.push(self.round_fits(tolerance, &plain)?);
            }
            is_all = true;
        }
        if found.is_empty() || !is_all {
            found.push(self.round_fits(tolerance, self.settings)?);
        }
        let is_short = |code: &Code| code.rough_bits(self.coding.library) < MOST_BITS_OF_CHANCE;
        if self.tries_narrower && !families.is_empty() && found.iter().any(is_short) {
            for greedy in self.harness.greedy_forms(self.settings).iter().flatten() {
                found.push(self.round_fits(tolerance, greedy)?);
            }
        }
        if found.len() > 1 {
            found.order_by_key(|code| {
                (
                    !self.coding.will_do(code, tolerance),
                    code.rough_bits(self.coding.library),
                )
            });
        }
        Ok(found.swap_remove(0))
    }

    fn round_fits(&self, tolerance: f64, settings: &Settings) -> Result<Code> {
        // A file's name can hold the target, and its content is the same at any tolerance.
        let is_fixed = self.harness.built_in_kind() == FILES;
        self.coding
            .round_fits(tolerance, &|tolerance| match is_fixed {
                true => self.harness.fit_uncoded(self.parts, self.settings),
                false => self
                    .harness
                    .fit_uncoded(self.parts, &retargeted(settings, "tolerance", tolerance)),
            })
    }
}
