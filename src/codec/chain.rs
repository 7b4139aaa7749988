//! Segments in a row on the lattice, coded one after another.

use super::chain_state::{BendContexts, ChainState};
use super::channel::{BitChannel, Topic, size_class};
use super::lattice::{Cell, LONGEST, Offset};
use super::rational::{self, Bow};
use crate::model::Rational;

/// The most control points, or values, that a stream may hold.
pub(crate) const MOST_POINTS: usize = 1 << 22;
/// A segment has at most this many inner points.
pub(super) const MOST_INNER: usize = 63;
/// A position takes this many bits at least, as suits the pixels of an image.
const POSITION_ORDER: u32 = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Chain {
    pub start: Cell,
    /// If the chain is closed, the last one ends at the start.
    pub links: Vec<Link>,
    pub closed: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Link {
    pub end: Cell,
    /// None for a line. A single one is the bend of the curve's middle.
    pub inner: Vec<Offset>,
    /// For a fractal, a position in the stream's pairs of dx and dy: one for all maps, or one each.
    pub pairs: Vec<usize>,
    pub bow: Bow,
}

/// What a stream's links can have.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Repertoire {
    pub most_inner: usize,
    /// The pairs of dx and dy. With none, every link is a Bézier curve.
    pub pairs: Vec<[f64; 2]>,
    /// There are Bézier curves beside the fractals.
    pub is_mixed: bool,
    pub has_pair_per_map: bool,
    /// With these, a link has one inner point at most, and there are no pairs.
    pub rational: Option<Rational>,
}

impl Link {
    pub fn line(end: Cell) -> Self {
        Self {
            end,
            ..Self::default()
        }
    }

    pub(super) fn bent(end: Cell, (bend, bow): (Offset, Bow)) -> Self {
        match bend == Offset::default() {
            true => Self::line(end),
            false => Self {
                inner: vec![bend],
                bow,
                ..Self::line(end)
            },
        }
    }

    pub(super) fn bend(&self) -> Offset {
        match self.inner[..] {
            [bend] => bend,
            _ => Offset::default(),
        }
    }

    pub(super) fn is_straight(&self) -> bool {
        self.inner.iter().all(|&offset| offset == Offset::default())
    }

    pub(super) fn size(&self) -> usize {
        1 + self.inner.len()
    }
}

pub(super) fn position(channel: &mut BitChannel<'_>, cell: Cell) -> Cell {
    let x = channel.signed_golomb(POSITION_ORDER, cell.x);
    Cell::new(x, channel.signed_golomb(POSITION_ORDER, cell.y))
}

impl Repertoire {
    /// A link that is drawn straight.
    pub(crate) fn straight(&self, end: Cell) -> Link {
        if self.pairs.is_empty() || self.is_mixed {
            return Link::line(end);
        }
        let maps = if self.has_pair_per_map { 2 } else { 1 };
        Link {
            end,
            inner: vec![Offset::default()],
            pairs: vec![0; maps],
            ..Link::default()
        }
    }

    /// All of a link but its end.
    pub(super) fn link(
        &self,
        channel: &mut BitChannel<'_>,
        contexts: BendContexts,
        chord: Cell,
        given: &Link,
    ) -> Link {
        let mut link = Link::line(given.end);
        if self.most_inner == 0 {
            return link;
        } else if let Some(curves) = self.rational {
            return Link::bent(
                given.end,
                rational::code(channel, curves, contexts, chord, (given.bend(), given.bow)),
            );
        }
        let is_fractal = !self.pairs.is_empty()
            && (!self.is_mixed || channel.ask(Topic::Pair, 1000, &[], !given.pairs.is_empty()));
        let fewer = (self.most_inner - given.inner.len().max(1)) as u64;
        let count = self.most_inner
            - channel.count(Topic::InnerCount, &[], self.most_inner as u64 - 1, fewer) as usize;
        if count == 1 {
            let bend = contexts.bend(channel, chord, given.bend());
            link.inner
                .extend((is_fractal || bend != Offset::default()).then_some(bend));
        } else {
            link.inner = inner_points(channel, contexts, count, &given.inner);
        }
        if is_fractal {
            for map in 0..if self.has_pair_per_map { count + 1 } else { 1 } {
                // A straight segment looks the same with any pair.
                let most = if link.is_straight() {
                    0
                } else {
                    self.pairs.len() as u64 - 1
                };
                let pair = given.pairs.get(map).copied().unwrap_or(0);
                link.pairs
                    .push(channel.count(Topic::Pair, &[], most, pair as u64) as usize);
            }
        }
        link
    }
}

/// Each is predicted from the one before it.
fn inner_points(
    channel: &mut BitChannel<'_>,
    contexts: BendContexts,
    count: usize,
    given: &[Offset],
) -> Vec<Offset> {
    let mut inner: Vec<Offset> = Vec::new();
    for index in 0..count {
        let given = given.get(index).copied().unwrap_or_default();
        let (sign, before) = match inner.last() {
            Some(last) => (
                if last.across < 0 { -1 } else { 1 },
                2 * size_class(last.across.unsigned_abs()) + 1,
            ),
            None => (contexts.sign, 2 * contexts.classes[0]),
        };
        let across = sign
            * channel.signed(
                Topic::Across,
                &[before, contexts.classes[1]],
                LONGEST as u64,
                sign * given.across,
            );
        let contexts = [size_class(across.unsigned_abs()), contexts.classes[1]];
        let along = channel.signed(Topic::Along, &contexts, LONGEST as u64, given.along);
        inner.push(Offset { along, across });
    }
    inner
}

impl Chain {
    /// `room` is how many more points the stream may hold.
    pub(super) fn code(
        &self,
        channel: &mut BitChannel<'_>,
        repertoire: &Repertoire,
        room: &mut usize,
    ) -> Self {
        let closed = channel.usually(self.closed);
        let start = position(channel, self.start);
        let (mut links, mut state, mut at): (Vec<Link>, _, _) =
            (Vec::new(), ChainState::default(), start);
        let unknown = Link::default();
        while !channel.is_lost() {
            let given = self.links.get(links.len()).unwrap_or(&unknown);
            // A closed chain ends once its start is near.
            let nearness = if closed {
                1 + size_class((start - at).ring() as u64)
            } else {
                0
            };
            let contexts = [
                nearness,
                size_class(links.len() as u64).min(5),
                u32::from(closed) * (64 + nearness - state.mean_ring_class()),
            ];
            let is_last = channel.ask(
                Topic::Last,
                0,
                &contexts,
                links.len() + 1 == self.links.len(),
            );
            let chord = if is_last && closed {
                start - at
            } else {
                state.chord(channel, given.end - at)
            };
            if chord.ring() > LONGEST {
                channel.lose();
                break;
            }
            let link = Link {
                end: at + chord,
                ..repertoire.link(channel, state.bend_contexts(chord), chord, given)
            };
            channel.hold(link.size());
            match room.checked_sub(link.size()) {
                Some(left) => *room = left,
                None => channel.lose(),
            }
            (state, at) = (state.after(chord, link.bend()), link.end);
            links.push(link);
            if is_last {
                break;
            }
        }
        Self {
            start,
            links,
            closed,
        }
    }

    /// The start, and each link's end unless it is the start again.
    pub fn knots(&self) -> Vec<Cell> {
        let ends = self.links[..self.links.len() - usize::from(self.closed)]
            .iter()
            .map(|link| link.end);
        [self.start].into_iter().chain(ends).collect()
    }

    /// Lines through the knots, of which there is at least one.
    pub fn through(knots: &[Cell], closed: bool) -> Self {
        let ends = knots[1..].iter().chain(closed.then_some(&knots[0]));
        Self {
            start: knots[0],
            links: ends.map(|&end| Link::line(end)).collect(),
            closed,
        }
    }
}
