//! How wide figures are, in points.

use crate::experiment::Plan;

/// A journal's column, of 88 mm.
pub(crate) const COLUMN_WIDTH: f64 = 249.0;
/// Both columns, 180 mm.
const PAGE_WIDTH: f64 = 510.0;
/// A narrower figure is laid out at this width and then shrunk, since its words would collide.
const NARROWEST: Widths = Widths {
    plot: 200.0,
    plate: 450.0,
};
const POINTS_PER_MM: f64 = 72.0 / 25.4;

/// The widths at which figures are laid out.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    pub plot: f64,
    /// A plate with few panels can be as narrow as a plot.
    pub plate: f64,
}

impl Widths {
    pub fn of(plan: &Plan) -> Self {
        match asked_width(plan) {
            Some(width) => Self {
                plot: width.max(NARROWEST.plot),
                plate: width.max(NARROWEST.plate),
            },
            None => Self {
                plot: COLUMN_WIDTH,
                plate: PAGE_WIDTH,
            },
        }
    }
}

pub(crate) fn asked_width(plan: &Plan) -> Option<f64> {
    plan.figure_width
        .map(|millimetres| millimetres * POINTS_PER_MM)
}
