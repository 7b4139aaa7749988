//! Looks for a smaller control polygon by taking points out, putting others in, and refitting the whole spline.
//!
//! A uniform B-spline with one point too many in some stretch has all its joints there in the wrong places, and no
//! removal that stays within the tolerance mends that. So this search also passes through splines that miss. It
//! keeps the nearest of each count of points, and tries its neighbours, with a point more or less, until none
//! is new. It is a local search.

use ordered_float::OrderedFloat;

use super::draft::{Edit, NodeRole};
use super::spline_edits::{Spline, toggled};
use super::window::Aim;

/// A larger polygon takes too long, since each refit moves all of it.
const MOST_POINTS: usize = 36;
/// Splines with up to so many points fewer than the smallest fit are explored.
const DEPTH: usize = 3;
/// Of each kind of change, so many get a refit of the whole.
const TRIES: usize = 2;
/// The search nearly always runs out of new splines before either of these ends it.
const MOST_EXPLORED: usize = 60;
const MOST_REFITS: usize = 6;
/// The nodes to each side that move in a quick refit.
const MARGIN: usize = 4;
/// A misfit that falls by less than this share is taken for that of the same spline.
const LEAST_GAIN: f64 = 0.03;
/// Least squares are seldom farther than this factor from the least maximum.
const TIGHTENING_REACH: f64 = 1.6;

struct Kept<'a> {
    spline: Spline<'a>,
    misfit: f64,
    is_explored: bool,
}

struct Exchange<'a> {
    tolerance: f64,
    /// The smallest so far that is within the tolerance.
    smallest: Spline<'a>,
    /// The nearest of each count of points.
    kept: Vec<Option<Kept<'a>>>,
}

/// `spline` is within the tolerance, and so is the result.
pub(super) fn with_fewer_points(spline: Spline<'_>, tolerance: f64) -> Spline<'_> {
    let count = spline.draft.nodes.len();
    if count > MOST_POINTS {
        return spline;
    }
    let mut exchange = Exchange {
        tolerance,
        smallest: spline.clone(),
        kept: (0..=count).map(|_| None).collect(),
    };
    exchange.offer(Spline {
        aim: Aim::LeastSquares,
        ..spline
    });
    for _ in 0..MOST_EXPLORED {
        let Some(next) = exchange.next_unexplored() else {
            break;
        };
        let may_grow = next.draft.nodes.len() < exchange.smallest.draft.nodes.len();
        let larger = if may_grow {
            additions(&next)
        } else {
            Vec::new()
        };
        for edits in [removals(&next), larger, undoublings(&next)] {
            let mut neighbours: Vec<Spline<'_>> =
                edits.into_iter().map(|edit| next.edited(edit)).collect();
            neighbours.sort_by_cached_key(|spline| OrderedFloat(misfit(spline)));
            neighbours.truncate(TRIES);
            neighbours
                .into_iter()
                .for_each(|neighbour| exchange.offer(neighbour));
        }
    }
    exchange.smallest
}

impl<'a> Exchange<'a> {
    /// Small counts come first, since a success there spares the larger ones.
    fn next_unexplored(&mut self) -> Option<Spline<'a>> {
        let smallest = self.smallest.draft.nodes.len();
        let within_reach = &mut self.kept[smallest.saturating_sub(DEPTH)..=smallest];
        let next = within_reach
            .iter_mut()
            .flatten()
            .find(|kept| !kept.is_explored)?;
        next.is_explored = true;
        Some(next.spline.clone())
    }

    fn offer(&mut self, mut spline: Spline<'a>) {
        settle(&mut spline);
        let (count, misfit) = (spline.draft.nodes.len(), misfit(&spline));
        if self.kept[count]
            .as_ref()
            .is_some_and(|kept| misfit >= (1.0 - LEAST_GAIN) * kept.misfit)
        {
            return;
        }
        let is_promising = count < self.smallest.draft.nodes.len()
            && spline.draft.error() <= TIGHTENING_REACH * self.tolerance;
        if is_promising {
            let mut tight = spline.clone();
            for index in [0, count / 2] {
                tight
                    .draft
                    .relax_at(index, count, Aim::Within(self.tolerance));
            }
            if tight.draft.error() <= self.tolerance {
                self.smallest.draft = tight.draft;
            }
        }
        self.kept[count] = Some(Kept {
            spline,
            misfit,
            is_explored: false,
        });
    }
}

/// About the sum of the squared distances.
fn misfit(spline: &Spline<'_>) -> f64 {
    let nodes = spline.draft.nodes.iter();
    nodes
        .map(|node| node.extent * node.error * node.error)
        .sum()
}

/// Refits the whole for as long as that helps. Each refit holds one joint in place, so each holds another.
fn settle(spline: &mut Spline<'_>) {
    let count = spline.draft.nodes.len();
    for round in 0..MOST_REFITS {
        let index = round * (count / 3 + 1) % count;
        let draft = &spline.draft;
        let refitted =
            spline.edited(draft.attempt(index, 1, &[draft.nodes[index]], count, Aim::LeastSquares));
        let (before, after) = (misfit(spline), misfit(&refitted));
        if after < before {
            *spline = refitted;
        }
        if round > 0 && after > (1.0 - LEAST_GAIN) * before {
            break;
        }
    }
}

fn removals(spline: &Spline<'_>) -> Vec<Edit> {
    let (draft, mut edits) = (&spline.draft, Vec::new());
    let count = draft.nodes.len();
    if count > 3 {
        for index in 0..count - usize::from(!draft.samples.closed) {
            for merged in spline.mergers(index, false) {
                edits.push(draft.attempt(index, 2, &[merged], MARGIN, Aim::LeastSquares));
            }
        }
    }
    edits
}

fn additions(spline: &Spline<'_>) -> Vec<Edit> {
    (0..spline.draft.nodes.len())
        .map(|index| spline.add_point(index))
        .collect()
}

fn undoublings(spline: &Spline<'_>) -> Vec<Edit> {
    let draft = &spline.draft;
    (0..draft.nodes.len())
        .filter(|&index| !draft.is_end(index) && draft.nodes[index].role == NodeRole::Sharp)
        .map(|index| {
            draft.attempt(
                index,
                1,
                &[toggled(draft.nodes[index])],
                MARGIN,
                Aim::LeastSquares,
            )
        })
        .collect()
}
