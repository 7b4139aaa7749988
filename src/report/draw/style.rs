//! A series' colour, marker and dash. Marker and dash tell series apart in grey, and the colours
//! (Okabe and Ito's, then Tol's) do for colour-blind readers.

use super::Canvas;
use crate::geometry::Point;
use crate::model::turn;

pub(crate) const INK: &str = "#1a1a1a";

const COLOURS: [&str; 12] = [
    "#0072b2", "#d55e00", "#009e73", "#aa4499", "#000000", "#cc8800", "#3399cc", "#882255", "#332288", "#808020",
    "#117733", "#777777",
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
const DASHES: [&str; 5] = ["none", "4 1.5", "1 1.2", "5 1.2 1 1.2", "2.5 2.5"];

/// The series' position in the plan.
#[derive(Clone, Copy)]
pub(crate) struct Style(pub usize);

impl Style {
    pub fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    /// The attributes of the series' line.
    pub fn stroke(self) -> String {
        format!(
            "stroke=\"{}\" stroke-width=\".8\" stroke-dasharray=\"{}\"",
            self.colour(),
            DASHES[self.0 % DASHES.len()]
        )
    }

    pub fn mark(self, canvas: &mut Canvas, at: Point) {
        let (corners, first, filled) = MARKERS[(self.0 + self.0 / MARKERS.len()) % MARKERS.len()];
        let radius = 1.6 + 2.2 / corners as f64;
        let outline: Vec<Point> =
            (0..corners).map(|corner| at + turn(first + corner as f64 / corners as f64) * radius).collect();
        let fill = if filled { self.colour() } else { "#fff" };
        canvas.polygon(&outline, &format!("fill=\"{fill}\" stroke=\"{}\" stroke-width=\".6\"", self.colour()));
    }
}
