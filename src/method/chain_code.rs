//! The lossless baseline: every pixel of the contour, as Freeman's chain code.

use super::kind::{Candidate, Fitter, Goal, Kind, Nature};
use super::{Parameter, Settings};
use crate::codec::{Code, TrainedWeights, of_pixels};
use crate::error::{Cause, Result};
use crate::fit::Shape;
use crate::model::Model;

pub(crate) const KIND: &str = "chain-code";

#[derive(Debug)]
pub(super) struct ChainCode;

pub(crate) fn code_of(shape: &Shape) -> Result<Code> {
    let (step, body) = of_pixels(shape.points(), shape.is_closed()).ok_or_else(|| {
        Cause::NeedsPixels.because(
            "a chain code needs a contour that steps from pixel to pixel, as one traced from an \
             image does",
        )
    })?;
    Ok(Code {
        step,
        progressive: false,
        searched: false,
        y_up: shape.y_up,
        body,
    })
}

impl Kind for ChainCode {
    fn name(&self) -> &str {
        KIND
    }

    fn own_keys(&self) -> Vec<Parameter> {
        vec![Parameter::flag(
            "coded",
            "A chain code is a bit stream in any case",
        )]
    }

    fn candidates(&self, _: &Settings) -> Result<Vec<Candidate<'_>>> {
        Ok(vec![Candidate::Other(Box::new(Self))])
    }

    fn nature(&self, _: &Settings) -> Nature {
        Nature::Lossless
    }
}

impl Fitter for ChainCode {
    fn fit(&self, shape: &Shape, _: Goal) -> Result<Model> {
        code_of(shape)?.encode(TrainedWeights::built_in(), shape.index())
    }
}
