//! The lossless baseline: every pixel of the contour, as Freeman's chain code.

use super::{Method, Parameter, Settings};
use crate::codec::{Code, Library, of_pixels};
use crate::error::{Cause, Result};
use crate::fit::Shape;
use crate::model::Model;

pub(crate) const KIND: &str = "chain-code";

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

impl Method for ChainCode {
    fn kind(&self) -> &str {
        KIND
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::flag(
            "coded",
            "A chain code is a bit stream in any case",
        )]
    }

    fn fit(&self, shape: &Shape, _: &Settings) -> Result<Model> {
        code_of(shape)?.encode(Library::built_in(), shape.index())
    }
}
