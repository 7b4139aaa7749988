//! A series' colour, marker and dash. Marker and dash tell series apart in grey, and the colours
//! (Okabe and Ito's, then Tol's) do for colour-blind readers.

use super::{Canvas, Colour, Paint, WHITE};
use crate::analysis::view::View;
use crate::experiment::FitId;
use crate::geometry::Point;
use crate::model::turn;

const COLOURS: [u32; 12] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xaa4499, 0x000000, 0xcc8800, 0x3399cc, 0x882255, 0x332288,
    0x808020, 0x117733, 0x777777,
];
/// Each marker's corners, the turn to its first corner, and whether it is filled.
const MARKERS: [(usize, f64, bool); 12] = [
    (16, 0.0, true),
    (4, 0.125, true),
    (3, 0.75, true),
    (4, 0.0, true),
    (3, 0.25, true),
    (16, 0.0, false),
    (4, 0.125, false),
    (3, 0.75, false),
    (4, 0.0, false),
    (3, 0.25, false),
    (3, 0.0, true),
    (3, 0.5, false),
];
const DASHES: [&[f64]; 5] = [
    &[],
    &[4.0, 1.5],
    &[1.0, 1.2],
    &[5.0, 1.2, 1.0, 1.2],
    &[2.5, 2.5],
];

/// A method has one colour in all figures, whatever its search. Marker and dash tell its searches apart.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// The series' position in the plan.
    pub series: usize,
    /// What the page hides it by. Series with one name share it.
    pub group: usize,
    colour: usize,
    marker: usize,
    dash: usize,
}

impl Style {
    /// For what is no method: in grey.
    pub const REFERENCE: Self = Self {
        series: 0,
        group: 0,
        colour: 11,
        marker: 5,
        dash: 0,
    };

    pub fn of(view: &View<'_>, fit_id: FitId) -> Self {
        let (series, curve) = (view.series_of(fit_id), view.curve_of(fit_id).0);
        let variant = view.series.variant_of(series);
        Self {
            series: series.0,
            group: view.series.namesake(series).0,
            colour: curve,
            marker: curve + 5 * variant,
            dash: curve + variant,
        }
    }

    pub fn numbered(number: usize) -> Self {
        Self {
            series: number,
            group: number,
            colour: number,
            marker: number,
            dash: number,
        }
    }

    pub fn colour(self) -> Colour {
        Colour::hex(COLOURS[self.colour % COLOURS.len()])
    }

    /// The series' line.
    pub fn stroke(self) -> Paint {
        Paint {
            dashes: DASHES[self.dash % DASHES.len()],
            ..Paint::stroke(self.colour(), 0.8)
        }
    }

    pub fn mark(self, canvas: &mut Canvas, at: Point) {
        let (corners, first, filled) =
            MARKERS[(self.marker + self.marker / MARKERS.len()) % MARKERS.len()];
        let radius = 1.6 + 2.2 / corners as f64;
        let outline: Vec<Point> = (0..corners)
            .map(|corner| at + turn(first + corner as f64 / corners as f64) * radius)
            .collect();
        let fill = if filled { self.colour() } else { WHITE };
        canvas.polygon(&outline, Paint::stroke(self.colour(), 0.6).filled(fill));
    }
}
