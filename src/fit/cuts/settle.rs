//! Slides the knots of a chain along the contour, to where its error is least.
//!
//! The shortest path counts numbers alone, so it takes each piece to the edge of the tolerance even where
//! that saves nothing. Here each knot in turn moves in halving strides for as long as that lowers the larger
//! error of its two segments. The cost stays, and no error rises above the tolerance. It is a local search.

use crate::fit::{Fitted, Piece, PieceFitter, Samples};
use crate::geometry::Point;

/// Later sweeps are for chains that had much to spare.
const MOST_SWEEPS: usize = 8;
/// A sweep that lowers the largest error by less than this share is the last.
const LEAST_GAIN: f64 = 0.01;

pub(super) fn settle(
    samples: &Samples,
    mut chain: Vec<Fitted>,
    tolerance: f64,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    // A piece that ends inside an edge is measured against whole samples, and can seem to miss.
    let mut errors: Vec<f64> = chain
        .iter()
        .map(|piece| piece.error(samples).min(tolerance))
        .collect();
    let largest = |errors: &[f64]| errors.iter().copied().fold(0.0, f64::max);
    let joints = if samples.closed && chain.len() > 1 {
        chain.len()
    } else {
        chain.len() - 1
    };
    for _ in 0..MOST_SWEEPS {
        let before = largest(&errors);
        for first in 0..joints {
            let second = (first + 1) % chain.len();
            let mut stride = (chain[first].to - chain[first].from)
                .max(chain[second].to - chain[second].from)
                / 2;
            while stride > 0 {
                let error = errors[first].max(errors[second]);
                let mut shifts = [stride as isize, -(stride as isize)].into_iter();
                match shifts.find_map(|shift| {
                    slid(
                        samples,
                        [&chain[first], &chain[second]],
                        shift,
                        error,
                        fitter,
                    )
                }) {
                    Some([one, other]) => {
                        (
                            (chain[first], errors[first]),
                            (chain[second], errors[second]),
                        ) = (one, other)
                    }
                    None => stride /= 2,
                }
            }
        }
        if largest(&errors) >= (1.0 - LEAST_GAIN) * before {
            break;
        }
    }
    chain
}

/// Two neighbours with their joint moved by so many samples, if both are then nearer than `error`.
fn slid(
    samples: &Samples,
    [first, second]: [&Fitted; 2],
    shift: isize,
    error: f64,
    fitter: &mut dyn PieceFitter,
) -> Option<[(Fitted, f64); 2]> {
    let end = first.to + (second.to - second.from);
    let cut = first
        .to
        .checked_add_signed(shift)
        .filter(|&cut| first.from < cut && cut < end)?;
    let knot = samples.piece(cut, cut).ends[0];
    let allowed = error * (1.0 - 1e-6) - 1e-9 * samples.step;
    let mut refit = |old: &Fitted, from: usize, to: usize, ends: [Point; 2]| {
        crate::interrupt::check(to - from);
        let piece = Piece {
            ends,
            ..samples.piece(from, to)
        };
        let segment = fitter.fit_like(&old.segment, &piece, allowed)?;
        Some(Fitted { from, to, segment })
    };
    let pieces = [
        refit(first, first.from, cut, [first.segment.ends()[0], knot])?,
        refit(second, cut, end, [knot, second.segment.ends()[1]])?,
    ];
    let measured = pieces.map(|piece| {
        let error = piece.error(samples);
        (piece, error)
    });
    measured
        .iter()
        .all(|piece| piece.1 < error)
        .then_some(measured)
}
