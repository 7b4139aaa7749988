//! Arcs and conics on the lattice.
//!
//! A link's bend leads to the curve's shoulder, as for a parabola. An arc needs only the part across the
//! chord. A conic also has its fullness, in steps that grow finer with its height.

use super::chain_state::BendContexts;
use super::channel::{BitChannel, Topic};
use super::lattice::{Cell, ChordFrame, Offset};
use crate::geometry::Point;
use crate::model::{Conic, Rational, Segment};

/// A higher arc would be too near to a half turn.
const MOST_BULGE: f64 = 0.99;
const FEWEST_STEPS: u64 = 4;
const MOST_STEPS: u64 = 500;

/// What a bent link stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Bow {
    #[default]
    Polynomial,
    Circular,
    /// So many of its [`fullness_steps`] from a parabola's, and never 0.
    Conic(i64),
}

/// Between the fullness of a parabola, which is a half, and 0 or 1.
fn fullness_steps(bend: Offset) -> u64 {
    bend.across.unsigned_abs().clamp(FEWEST_STEPS, MOST_STEPS)
}

/// Its bend and its bow, or `None` unless the segment is an arc or a conic.
pub(super) fn rounded(
    segment: &Segment,
    [start, end]: [Cell; 2],
    step: f64,
) -> Option<(Offset, Bow)> {
    let (conic, frame) = (segment.as_conic()?, ChordFrame::of(end - start));
    // The shoulder stays where it was, however the ends were rounded.
    let shoulder = (conic.points[0].midpoint(conic.points[2]) + conic.shoulder()) * (1.0 / step);
    let shoulder = shoulder - start.point().midpoint(end.point());
    let (bend, bow) = if segment.is_arc() {
        let half_chord = (end - start).point().length() / 2.0;
        let Point {
            x: aside,
            y: height,
        } = frame.parts(shoulder);
        // The parabola through the shoulder is higher in the middle by this factor.
        let height = height / (1.0 - (aside / half_chord).powi(2)).max(0.5);
        let most = (MOST_BULGE * half_chord).floor();
        (
            Offset {
                along: 0,
                across: height.round().clamp(-most, most) as i64,
            },
            Bow::Circular,
        )
    } else {
        let bend = frame.bend(shoulder);
        let steps = fullness_steps(bend) as f64;
        match ((2.0 * conic.fullness() - 1.0) * steps)
            .round()
            .clamp(1.0 - steps, steps - 1.0) as i64
        {
            0 => (bend, Bow::Polynomial),
            fullness => (bend, Bow::Conic(fullness)),
        }
    };
    Some((bend, bow))
}

/// Writes a link's bend and bow, or reads them.
pub(super) fn code(
    channel: &mut BitChannel<'_>,
    curves: Rational,
    contexts: BendContexts,
    chord: Cell,
    (bend, bow): (Offset, Bow),
) -> (Offset, Bow) {
    let across = contexts.across(channel, bend.across);
    let is_circular = curves == Rational::Arcs
        || across != 0 && channel.ask(Topic::InnerCount, 1000, &[], bow == Bow::Circular);
    if is_circular {
        if 2.0 * across.abs() as f64 > MOST_BULGE * chord.point().length() {
            channel.lose();
        }
        return (Offset { along: 0, across }, Bow::Circular);
    }
    let bend = BendContexts::slide(channel, chord, Offset { across, ..bend });
    let fullness = match bow {
        Bow::Conic(fullness) => fullness,
        _ => 0,
    };
    let most = if bend == Offset::default() {
        0
    } else {
        fullness_steps(bend) - 1
    };
    match channel.signed(Topic::Along, &[], most, fullness) {
        0 => (bend, Bow::Polynomial),
        fullness => (bend, Bow::Conic(fullness)),
    }
}

/// `None` if the link is a polynomial curve.
pub(super) fn segment_of(
    [start, end]: [Cell; 2],
    (bend, bow): (Offset, Bow),
    step: f64,
) -> Option<Segment> {
    let (ends, chord) = ([start, end].map(|cell| cell.point() * step), end - start);
    match bow {
        Bow::Polynomial => None,
        Bow::Circular => {
            let bulge = 2.0 * bend.across as f64 / chord.point().length();
            Some(Segment::of_arc(Conic::arc(ends, bulge)))
        }
        Bow::Conic(steps) => {
            let fullness = (1.0 + steps as f64 / fullness_steps(bend) as f64) / 2.0;
            let shoulder = ChordFrame::of(chord).vector(bend) * step;
            Some(Segment::of_conic(Conic::through(ends, shoulder, fullness)))
        }
    }
}
