//! Top-down segmentation: start from a few cuts, and split the pieces that fit badly.
//!
//! The papers start from IPAN99's corners and split at the middle; Douglas and Peucker start from
//! the extremes and split at the farthest point. No cut is ever taken back, so both use more
//! segments than are needed.
//!
//! The papers have no budgets. One with no room for every corner keeps the sharpest ones, or those at
//! which the worst pieces are split, whichever lies nearer: the sharpest can all be on one side.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::fit::{Corner, Fitted, PieceFitter, Samples, Target};
use crate::geometry::polyline;

/// Where a piece is split.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Split {
    /// At its middle point, as the papers do.
    Middle,
    /// At the point farthest from its chord, as Douglas and Peucker do.
    Farthest,
}

impl Split {
    /// An index strictly between the two, which must be at least two apart.
    pub fn position(self, samples: &Samples, from: usize, to: usize) -> usize {
        let piece = samples.piece(from, to);
        let farthest = || polyline::farthest_from(piece.points, piece.ends[0], piece.ends[1]);
        match (self == Self::Farthest).then(farthest) {
            Some((offset, distance))
                if distance > 1e-9 * samples.step && (1..to - from).contains(&offset) =>
            {
                from + offset
            }
            _ => from + (to - from).div_ceil(2),
        }
    }

    /// The cuts to start from, with the first one again a lap later if the contour is closed.
    pub fn first_cuts(
        self,
        samples: &Samples,
        corners: &[Corner],
        most_pieces: usize,
    ) -> Vec<usize> {
        let mut corners = corners.to_vec();
        corners.sort_by(|a, b| b.sharpness.total_cmp(&a.sharpness));
        let mut cuts: Vec<usize> = corners
            .iter()
            .take(most_pieces - usize::from(!samples.closed))
            .map(|corner| corner.index)
            .collect();
        cuts.sort_unstable();
        if !samples.closed {
            return [vec![0], cuts, vec![samples.count]].concat();
        }
        if cuts.is_empty() {
            cuts.push(if self == Self::Farthest {
                self.position(samples, 0, samples.count)
            } else {
                0
            });
        }
        if cuts.len() == 1 && most_pieces > 1 {
            cuts.push(self.position(samples, cuts[0], cuts[0] + samples.count));
        }
        cuts.push(cuts[0] + samples.count);
        cuts
    }
}

/// With a budget, the samples must have at least that many edges.
pub(super) fn cut(
    samples: &Samples,
    corners: &[Corner],
    split: Split,
    target: Target,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    match target {
        Target::Tolerance(tolerance) => to_tolerance(
            samples,
            split.first_cuts(samples, corners, usize::MAX),
            split,
            tolerance,
            fitter,
        ),
        Target::Budget(budget) => {
            let sharpest = split.first_cuts(samples, corners, budget);
            let plainly = |from, to| split.position(samples, from, to);
            let (chain, error) = to_budget(samples, sharpest, &plainly, budget, fitter);
            if corners.len() + usize::from(!samples.closed) <= budget {
                return chain;
            }
            let at_a_corner = |from, to| {
                farthest_corner(samples, corners, from, to).unwrap_or_else(|| plainly(from, to))
            };
            let mut ends = split.first_cuts(samples, corners, 1);
            // A whole lap has no chord to fit a curve on.
            if samples.closed && budget > 1 {
                ends.insert(1, at_a_corner(ends[0], ends[1]));
            }
            let (other, other_error) = to_budget(samples, ends, &at_a_corner, budget, fitter);
            if other_error < error { other } else { chain }
        }
    }
}

/// Of the corners strictly between two indices, the one farthest from their chord.
fn farthest_corner(samples: &Samples, corners: &[Corner], from: usize, to: usize) -> Option<usize> {
    let piece = samples.piece(from, to);
    let inside: Vec<usize> = corners
        .iter()
        .flat_map(|corner| [corner.index, corner.index + samples.count])
        .filter(|index| (from + 1..to).contains(index))
        .collect();
    let points: Vec<_> = inside
        .iter()
        .map(|index| piece.points[index - from])
        .collect();
    (!points.is_empty())
        .then(|| inside[polyline::farthest_from(&points, piece.ends[0], piece.ends[1]).0])
}

fn to_tolerance(
    samples: &Samples,
    mut ends: Vec<usize>,
    split: Split,
    tolerance: f64,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    let mut from = ends.remove(0);
    ends.reverse();
    let mut fitted = Vec::new();
    while let Some(&to) = ends.last() {
        crate::interrupt::check(to - from);
        let piece = samples.piece(from, to);
        match fitter
            .fit_within(&piece, tolerance)
            .or_else(|| (to - from == 1).then(|| fitter.fit(&piece).0))
        {
            Some(segment) => {
                fitted.push(Fitted { from, to, segment });
                from = to;
                ends.pop();
            }
            None => ends.push(split.position(samples, from, to)),
        }
    }
    fitted
}

/// The pieces, and the error of the worst.
fn to_budget(
    samples: &Samples,
    cuts: Vec<usize>,
    position: &dyn Fn(usize, usize) -> usize,
    budget: usize,
    fitter: &mut dyn PieceFitter,
) -> (Vec<Fitted>, f64) {
    let mut pieces: BTreeMap<usize, Fitted> = BTreeMap::new();
    let mut worst_first = BinaryHeap::new();
    let mut pending: Vec<(usize, usize)> = cuts.windows(2).map(|pair| (pair[0], pair[1])).collect();
    loop {
        for (from, to) in pending.drain(..) {
            crate::interrupt::check(to - from);
            let (segment, error) = fitter.fit(&samples.piece(from, to));
            pieces.insert(from, Fitted { from, to, segment });
            if to - from > 1 {
                // The bits of non-negative numbers sort as they do. Among exact pieces the longest
                // goes first.
                let error = if error > 1e-9 * samples.step {
                    error
                } else {
                    0.0
                };
                worst_first.push((error.to_bits(), to - from, Reverse(from)));
            }
        }
        let worst = worst_first.pop();
        let Some((_, length, Reverse(from))) = worst.filter(|_| pieces.len() < budget) else {
            let error = worst.map_or(0.0, |(bits, ..)| f64::from_bits(bits));
            return (pieces.into_values().collect(), error);
        };
        let middle = position(from, from + length);
        pending.extend([(from, middle), (middle, from + length)]);
    }
}
