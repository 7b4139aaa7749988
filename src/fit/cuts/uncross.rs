//! Splits the segments of a chain that cross each other, until none does.
//!
//! Each split puts a knot on the contour, so the chain nears the contour there and nowhere else.
//! Free knots stay where they are, which can leave a crossing: the caller checks the result.

use super::greedy::Split;
use crate::fit::piece::segments_of;
use crate::fit::{Fitted, Piece, PieceFitter, Samples, Shape};
use crate::geometry::Point;

const MOST_ROUNDS: usize = 24;

pub(super) fn uncross(
    shape: &Shape,
    samples: &Samples,
    mut chain: Vec<Fitted>,
    tolerance: f64,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    for _ in 0..MOST_ROUNDS {
        let segments = segments_of(&chain);
        let error = shape.distance_to_segments(&segments);
        let mut to_split = vec![false; chain.len()];
        for [one, other] in shape.crossings(segments, error) {
            let need = |index: usize| {
                (
                    chain[index].to - chain[index].from > 1,
                    chain[index].error(samples),
                )
            };
            to_split[if need(one) >= need(other) { one } else { other }] = true;
        }
        let (mut finer, before) = (Vec::new(), chain.len());
        for (piece, splits) in chain.into_iter().zip(to_split) {
            if splits && piece.to - piece.from > 1 {
                split(
                    samples,
                    [piece.from, piece.to],
                    piece.segment.ends(),
                    tolerance,
                    fitter,
                    &mut finer,
                );
            } else {
                finer.push(piece);
            }
        }
        chain = finer;
        if chain.len() == before {
            break;
        }
    }
    chain
}

/// Cuts a piece in two, and its parts again where they miss the tolerance.
fn split(
    samples: &Samples,
    [from, to]: [usize; 2],
    [start, end]: [Point; 2],
    tolerance: f64,
    fitter: &mut dyn PieceFitter,
    chain: &mut Vec<Fitted>,
) {
    let cut = Split::Farthest.position(samples, from, to);
    let knot = samples.piece(cut, cut).ends[0];
    for ([from, to], ends) in [([from, cut], [start, knot]), ([cut, to], [knot, end])] {
        let piece = Piece {
            ends,
            ..samples.piece(from, to)
        };
        match fitter.fit_within(&piece, tolerance) {
            Some(segment) => chain.push(Fitted { from, to, segment }),
            None if to - from > 1 => split(samples, [from, to], ends, tolerance, fitter, chain),
            None => chain.push(Fitted {
                from,
                to,
                segment: fitter.fit(&piece).0,
            }),
        }
    }
}
