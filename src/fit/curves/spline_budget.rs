//! The B-spline of least error for a budget, found among those of the budgets around it.
//!
//! A spline with more segments than needed loses one at a time, always where that hurts least. On
//! the way back up, each count keeps the better of its spline and the one below with a segment
//! added. All budgets of one range share those steps, so a larger one seldom does worse, and a tiny
//! one is cut down from a spline that follows the contour and does not start folded. It is a local
//! search.

use std::ops::RangeInclusive;

use ordered_float::OrderedFloat;

use super::draft::NodeRole;
use super::spline_edits::{Spline, toggled};
use super::window::Aim;
use crate::fit::{Cutting, Segmentation, Shape};

/// The largest budget of each range. Beyond the last, the steps take too long.
const RANGE_ENDS: [usize; 4] = [48, 120, 300, 750];
/// The nodes to each side that move with a change.
const MARGIN: usize = 3;
/// Each step tries this many of the most promising nodes.
const TRIES: usize = 5;

/// The segment counts that the search for this budget passes through, if it is one that has such a
/// search.
pub(super) fn searched_counts(budget: usize, cutting: &Cutting) -> Option<RangeInclusive<usize>> {
    let range = RANGE_ENDS
        .iter()
        .position(|&end| budget <= end)
        .filter(|_| cutting.cuts.segmentation == Segmentation::Optimal)?;
    let least = range
        .checked_sub(1)
        .map_or(3, |below| RANGE_ENDS[below] * 7 / 8);
    Some(least.min(budget)..=RANGE_ENDS[range] * 5 / 4)
}

/// A spline with its distance from the contour.
type Measured<'a> = (f64, Spline<'a>);

pub(super) fn least_error<'a>(
    shape: &Shape,
    largest: Spline<'a>,
    least: usize,
    budget: usize,
) -> Option<Spline<'a>> {
    let mut by_count: Vec<Option<Measured<'a>>> = vec![None; budget + 1];
    let mut smaller = Some(largest);
    while let Some(spline) = smaller {
        let count = spline.segment_count();
        smaller = if count > least {
            with_one_fewer(&spline)
        } else {
            None
        };
        if count <= budget {
            by_count[count] = Some(measured(shape, spline));
        }
    }
    let mut best: Option<Measured<'a>> = None;
    for own in by_count {
        let grown = best.and_then(|below| with_one_more(shape, &below));
        best = [grown, own]
            .into_iter()
            .flatten()
            .min_by(|a, b| a.0.total_cmp(&b.0));
    }
    best.map(|(_, spline)| spline)
}

fn measured<'a>(shape: &Shape, spline: Spline<'a>) -> Measured<'a> {
    (shape.distance_to_segments(&spline.arcs()), spline)
}

/// Whether a node may be doubled, or cease to be.
fn may_toggle(spline: &Spline<'_>, index: usize) -> bool {
    !spline.smooth && !spline.draft.is_end(index)
}

fn with_one_fewer<'a>(spline: &Spline<'a>) -> Option<Spline<'a>> {
    let draft = &spline.draft;
    let mut changes = Vec::new();
    for (index, &node) in draft.nodes.iter().enumerate() {
        if node.role == NodeRole::Sharp && may_toggle(spline, index) {
            changes.push((index, 1, toggled(node)));
        }
        // Two doubled points would lose two segments at once.
        let has_single = [node, draft.node(index + 1)]
            .iter()
            .any(|node| node.role == NodeRole::Smooth);
        let leaves_enough = draft.nodes.len() > if draft.samples.closed { 3 } else { 2 };
        if has_single && leaves_enough && (draft.samples.closed || index + 1 < draft.nodes.len()) {
            changes.extend(
                spline
                    .mergers(index, false)
                    .into_iter()
                    .map(|merged| (index, 2, merged)),
            );
        }
    }
    // A quick refit of the nearest nodes picks the changes that are worth a thorough one.
    changes.sort_by_cached_key(|&(index, count, node)| {
        OrderedFloat(
            draft
                .attempt(index, count, &[node], 1, Aim::LeastSquares)
                .error(),
        )
    });
    let edits = changes
        .iter()
        .take(TRIES)
        .map(|&(index, count, node)| draft.attempt(index, count, &[node], MARGIN, Aim::Tightest));
    let best = edits.min_by(|a, b| a.error().total_cmp(&b.error()))?;
    let mut smaller = spline.edited(best);
    smaller.draft.relax_worst(MARGIN);
    Some(smaller)
}

/// Tries the nodes with the largest errors and, if none of those helps, others until one does no
/// harm.
fn with_one_more<'a>(shape: &Shape, (error, spline): &Measured<'a>) -> Option<Measured<'a>> {
    let nodes = &spline.draft.nodes;
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_key(|&index| OrderedFloat(-nodes[index].error));
    let worst = order.len().min(2);
    order[worst..].reverse();
    let mut best: Option<Measured<'a>> = None;
    for (rank, &index) in order.iter().enumerate() {
        if rank >= worst && best.as_ref().is_some_and(|best| best.0 <= *error) {
            break;
        }
        let may_double = nodes[index].role == NodeRole::Smooth && may_toggle(spline, index);
        let doubled = may_double.then(|| {
            spline
                .draft
                .attempt(index, 1, &[toggled(nodes[index])], MARGIN, Aim::Tightest)
        });
        for edit in [spline.add_point(index)].into_iter().chain(doubled) {
            let mut larger = spline.edited(edit);
            if rank < worst {
                larger.draft.relax_worst(MARGIN);
            }
            best = [best, Some(measured(shape, larger))]
                .into_iter()
                .flatten()
                .min_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
    best
}
