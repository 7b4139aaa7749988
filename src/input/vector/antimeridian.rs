//! Outlines in degrees that step from 180° east to 180° west.
//!
//! RFC 7946 draws such a step across the whole map, and asks writers to cut the outline there. Many
//! do not. Nothing says that a file is in degrees, so whatever is done or suspected is said.

use crate::geometry::{Bounds, Point, polyline};

const TURN: f64 = 360.0;
/// Exported longitudes overshoot 180 by their rounding.
const ROUNDING: f64 = 1e-6;
/// A step that is at most this many degrees the short way round is surely meant that way.
const SURE_STEP: f64 = 20.0;
/// A step that is longer than this either way round is taken as it is written.
const DOUBTFUL_STEP: f64 = 120.0;

pub(super) enum Crossing {
    None,
    /// The longitudes now run on past 180, and this is the least of them.
    Unwrapped(f64),
    Doubtful,
    RoundPole,
}

impl Crossing {
    pub fn warning(&self) -> Option<String> {
        let text = match self {
            Self::None => return None,
            Self::Unwrapped(_) => {
                "the outline crosses the antimeridian, so 360 was added to its longitudes east of \
                 that"
            }
            Self::Doubtful => {
                "an edge spans most of the globe, and was read so; if it is meant to cross the \
                 antimeridian, add 360 to the negative longitudes"
            }
            Self::RoundPole => {
                "the ring goes round a pole, and was read flat, with an edge across the whole map; \
                 project it first"
            }
        };
        Some(text.to_owned())
    }
}

/// 1 for a step east over the antimeridian, -1 for one west, and otherwise 0.
fn turns(from: Point, to: Point) -> f64 {
    ((from.x - to.x) / TURN).round_ties_even()
}

/// Lets the longitudes run on past 180, if that is safe.
pub(super) fn unwrap(points: &mut [Point], closed: bool) -> Crossing {
    let is_degrees = |p: &Point| p.x.abs() <= 180.0 + ROUNDING && p.y.abs() <= 90.0 + ROUNDING;
    if points.len() < 2 || !points.iter().all(is_degrees) {
        return Crossing::None;
    }
    let (jumps, steps): (Vec<_>, Vec<_>) =
        polyline::edges(points, closed).partition(|&(a, b)| turns(a, b) != 0.0);
    let short_way = |&(a, b): &(Point, Point)| TURN - (a.x - b.x).abs();
    let is_on_pole = |&(a, b): &(Point, Point)| a.y.abs().min(b.y.abs()) >= 90.0 - ROUNDING;
    if jumps.iter().all(|jump| short_way(jump) > DOUBTFUL_STEP) || jumps.iter().any(is_on_pole) {
        return Crossing::None;
    }
    let longest = jumps.iter().map(short_way).fold(0.0, f64::max);
    let circles = closed && jumps.iter().map(|&(a, b)| turns(a, b)).sum::<f64>() != 0.0;
    // A box is as good a box either way round.
    let is_box = steps.iter().all(|(a, b)| a.x == b.x);
    if longest <= 2.0 * ROUNDING && (circles || is_box) {
        Crossing::None
    } else if longest > SURE_STEP || is_box {
        Crossing::Doubtful
    } else if circles {
        Crossing::RoundPole
    } else {
        let mut laps = vec![0.0];
        for pair in points.windows(2) {
            laps.push(laps[laps.len() - 1] + turns(pair[0], pair[1]));
        }
        let least = laps.iter().copied().fold(0.0, f64::min);
        for (point, lap) in points.iter_mut().zip(laps) {
            point.x += TURN * (lap - least);
        }
        Crossing::Unwrapped(Bounds::of(&*points).min.x)
    }
}

/// Moves a hole to where its unwrapped outline, which starts at the longitude `west`, now lies.
pub(super) fn follow(hole: &mut [Point], west: f64) {
    for point in hole.iter_mut().filter(|point| point.x < west) {
        point.x += TURN;
    }
}
