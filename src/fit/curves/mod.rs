//! Fits curves to pieces, and moves the joints between them.

mod bezier;
mod draft;
mod fractal;
mod free_knots;
mod least_squares;
mod seeds;
mod spline;
mod spline_edits;
mod window;

pub(crate) use bezier::{CurveFitter, HIGHEST_DEGREE};
pub(crate) use fractal::{FractalFitter, PairPer};
pub(crate) use free_knots::fit_bezier_chain;
pub(crate) use spline::fit_spline;
