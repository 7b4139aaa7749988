//! Predicts each edge of a chain from those before it.
//!
//! An edge is its square ring, given the recent lengths, and then its turn from the direction in
//! which the last segment arrived. A bend is predicted from that turn, since most joints are smooth.

use super::channel::{BitChannel, Topic, size_class};
use super::lattice::{Cell, ChordFrame, Heading, LONGEST, Offset};

/// What the coder remembers of the chain so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct ChainState {
    heading: Option<Heading>,
    /// A running mean of the rings' size classes, in eighths.
    mean_ring: u16,
    /// The size class of the last ring, plus 1.
    ring: u8,
    /// The last turn, as its [`turn_class`].
    turn: u8,
    /// The last bend's side: 0 for none, 1 or 2.
    bend: u8,
}

/// 0 for none; otherwise odd to the left and even to the right, and larger for a sharper one.
fn turn_class(ring: i64, turn: i64) -> u8 {
    let sharpness = u8::from(2 * turn.abs() > ring) + u8::from(2 * turn.abs() > 3 * ring);
    if turn == 0 {
        0
    } else {
        2 * sharpness + 1 + u8::from(turn < 0)
    }
}

impl ChainState {
    /// The chord's turn, in places of its ring.
    #[inline]
    pub(super) fn turn_to(&self, chord: Cell) -> i64 {
        self.heading
            .filter(|_| chord.ring() > 0)
            .map_or(0, |heading| heading.turn_to(chord))
    }

    /// The state after a segment.
    pub fn after(&self, chord: Cell, bend: Offset) -> Self {
        let class = size_class(chord.ring() as u64) as u16;
        let arrival = if bend == Offset::default() {
            chord
        } else {
            ChordFrame::of(chord).arrival(bend)
        };
        Self {
            heading: arrival.heading().or(self.heading),
            mean_ring: if self.ring == 0 {
                8 * class
            } else {
                (3 * self.mean_ring + 8 * class) / 4
            },
            ring: class as u8 + 1,
            turn: turn_class(chord.ring(), self.turn_to(chord)),
            bend: u8::from(bend.across != 0) + u8::from(bend.across < 0),
        }
    }

    pub(super) fn mean_ring_class(&self) -> u32 {
        u32::from(self.mean_ring / 8)
    }

    fn sharpness(&self) -> u32 {
        u32::from(self.turn).div_ceil(2)
    }

    /// All that the price of a ring depends on, in 16 bits.
    pub(super) fn ring_key(&self) -> u64 {
        u64::from(self.mean_ring_class()) << 8
            | u64::from(self.ring) << 2
            | u64::from(self.sharpness())
    }

    /// All that the price of a turn or a bend depends on, in 16 bits.
    pub(super) fn turn_key(&self) -> u64 {
        u64::from(self.heading.is_some()) << 10
            | u64::from(self.ring / 2) << 5
            | u64::from(self.turn) << 2
            | u64::from(self.bend)
    }

    pub(super) fn ring(&self, channel: &mut BitChannel<'_>, ring: i64) -> i64 {
        let contexts = [self.mean_ring_class(), self.ring.into(), self.sharpness()];
        if channel.ask(Topic::Ring, 1000, &contexts[1..], ring == 0) {
            return 0;
        }
        channel.positive(Topic::Ring, &contexts, LONGEST as u64, ring as u64) as i64
    }

    /// The first edge has no turn, and gives its place instead.
    pub(super) fn turn(&self, channel: &mut BitChannel<'_>, ring: i64, turn: i64) -> i64 {
        if self.heading.is_none() {
            return channel.uniform(8 * ring as u64, turn as u64) as i64;
        }
        let (size, last, bend) = (
            size_class(ring as u64),
            u32::from(self.turn),
            u32::from(self.bend),
        );
        if channel.ask(
            Topic::Straight,
            0,
            &[size, self.sharpness(), bend.min(1)],
            turn == 0,
        ) {
            return 0;
        }
        let lengths = 32 * (size / 2) + u32::from(self.ring / 2);
        let contexts = [
            last + 8 * bend,
            last + 8 * (size / 2),
            last + 8 * u32::from(self.ring / 2),
        ];
        let is_right = channel.ask(Topic::TurnSide, 0, &contexts, turn < 0);
        let side = u32::from(is_right);
        let contexts = [size, 2 * last + side, 2 * bend + side, lengths];
        let most = 4 * ring as u64 - u64::from(is_right);
        let size = channel.positive(Topic::Turn, &contexts, most, turn.unsigned_abs()) as i64;
        if is_right { -size } else { size }
    }

    pub(super) fn chord(&self, channel: &mut BitChannel<'_>, chord: Cell) -> Cell {
        let ring = self.ring(channel, chord.ring());
        if ring == 0 {
            return Cell::default();
        }
        let Some(heading) = self.heading else {
            return Cell::on_ring(ring, self.turn(channel, ring, chord.place()));
        };
        Cell::on_ring(
            ring,
            heading.place_on(ring) + self.turn(channel, ring, self.turn_to(chord)),
        )
    }

    /// What predicts a bend: the turn into its chord, the chord's size, and the last bend.
    pub(super) fn bend_contexts(&self, chord: Cell) -> BendContexts {
        let turn = self.turn_to(chord);
        let sign = if turn < 0 { -1 } else { 1 };
        let last = if self.bend > 0 && turn < 0 {
            3 - self.bend
        } else {
            self.bend
        };
        let sharpness = u32::from(turn_class(chord.ring(), turn.abs()));
        BendContexts {
            sign,
            classes: [
                size_class(turn.unsigned_abs()),
                size_class(chord.ring() as u64),
                8 * sharpness + 2 * u32::from(last) + u32::from(turn < 0),
            ],
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct BendContexts {
    /// The bulge is coded times this, so that a left and a right turn share their weights.
    pub sign: i64,
    pub classes: [u32; 3],
}

impl BendContexts {
    /// The offset of a segment's only inner point.
    pub fn bend(self, channel: &mut BitChannel<'_>, chord: Cell, bend: Offset) -> Offset {
        let across = self.across(channel, bend.across);
        Self::slide(channel, chord, Offset { across, ..bend })
    }

    pub fn across(self, channel: &mut BitChannel<'_>, across: i64) -> i64 {
        self.sign
            * channel.signed(
                Topic::Bulge,
                &self.classes,
                LONGEST as u64,
                self.sign * across,
            )
    }

    /// The rest of a bend whose part across the chord is known.
    pub fn slide(channel: &mut BitChannel<'_>, chord: Cell, bend: Offset) -> Offset {
        let across = bend.across;
        let step = ChordFrame::of(chord).slide_step(across);
        let contexts = [size_class(across.unsigned_abs())];
        let slide = channel.signed(
            Topic::Slide,
            &contexts,
            (LONGEST / step) as u64,
            bend.along / step,
        );
        Offset {
            along: slide * step,
            across,
        }
    }
}
