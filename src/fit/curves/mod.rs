//! Fits curves to pieces, and moves the joints between them.

mod arc;
mod base_polygon;
mod bezier;
mod conic;
mod descriptors;
mod details;
mod draft;
mod equations;
mod fractal;
mod fractal_axis;
mod free_knots;
mod harmonics;
mod ise_refit;
mod least_squares;
mod normalised;
mod parabola;
mod quadratic;
mod rational;
mod resampler;
mod ring;
mod seeds;
mod series_growth;
mod series_refit;
mod spline;
mod spline_budget;
mod spline_edits;
mod spline_exchange;
mod window;

pub(crate) use base_polygon::fit_base_polygon;
pub(crate) use bezier::{CurveFitter, HIGHEST_DEGREE};
pub(crate) use fractal::{FractalFitter, Fractals, PairPer};

pub(crate) use descriptors::{MOST_HARMONICS, fit_harmonics};
pub(crate) use details::{fit_details_on_lattice, fit_needed_details};
pub(crate) use ise_refit::lower_ise;
pub(crate) use normalised::{Descriptors, MOST_DESCRIPTOR_HARMONICS};
pub(super) use quadratic::is_quadratic_within;
pub(super) use rational::RationalFitter;
pub(crate) use series_growth::fit_refined_harmonics;
pub(crate) use spline::{SplineSearch, fit_spline};
