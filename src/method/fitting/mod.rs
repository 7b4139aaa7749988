//! The numerical work behind the methods.

mod chain;
mod curve;
mod fractal;
mod free_knots;
mod least_squares;
mod seeds;
mod spline;
mod window;

pub(super) use curve::{CurveFitter, HIGHEST_DEGREE};
pub(super) use fractal::{FractalFitter, PairPer};
pub(super) use spline::fit_spline;

use crate::error::Result;
use crate::model::Segment;
use crate::segment::{Cutting, Samples, Shape};

/// Cuts a shape into lines and Bézier curves. Free knots are then moved, to spare segments.
pub(super) fn fit_bezier_chain(
    shape: &Shape,
    samples: &Samples,
    cutting: &Cutting,
    mut fitter: CurveFitter,
) -> Result<Vec<Segment>> {
    let pieces = cutting.cut(shape, samples, &mut fitter)?;
    if cutting.free_knots && fitter.degree <= 2 {
        return Ok(free_knots::polish(samples, &pieces, cutting.target, fitter.degree));
    }
    Ok(pieces.into_iter().map(|piece| piece.segment).collect())
}
