//! A whole stream: its header, and the body of each kind. `docs/stream.md` describes it.

use super::chain::{Chain, MOST_INNER, MOST_POINTS, Repertoire, position};
use super::channel::BitChannel;
use super::checkpoints::Checkpoints;
use super::code::{Bands, octaves};
use super::copies::Copies;
use super::lattice::Cell;
use super::planes::Planes;
use super::tree::Tree;
use super::weights::ContextTable;
use super::{Body, Code, pixels};
use crate::geometry::Point;
use crate::model::{Filter, Rational};

pub(super) const MOST_HARMONICS: usize = 4096;
pub(super) const MOST_PAIRS: usize = 4096;
const MOST_SPLITS: usize = 63;
const MOST_LEVELS: usize = 22;
const MOST_RINGS: usize = 1 << 20;
const KINDS: u64 = 8;
const LINES: u64 = 0;
const CURVES: u64 = 1;
const PIXELS: u64 = 7;

fn kind_of(body: &Body) -> u64 {
    match body {
        Body::SelfSimilar { .. } => LINES,
        Body::Segments { repertoire, .. } if repertoire.most_inner == 0 => LINES,
        Body::Segments { repertoire, .. } if repertoire.pairs.is_empty() => CURVES,
        Body::Segments { .. } => 2,
        Body::ControlPolygon { filter: None, .. } => 3,
        Body::ControlPolygon { .. } => 4,
        Body::Details { .. } => 5,
        Body::Harmonics { .. } => 6,
        Body::Pixels { .. } | Body::Rings(_) => PIXELS,
    }
}

/// What a reader passes where a writer has the real thing.
fn blank(kind: u64) -> Body {
    let (chain, centre, bands) = (Chain::default(), Cell::default(), Bands::default());
    match kind {
        0..=2 => {
            let repertoire = Repertoire {
                most_inner: kind.min(1) as usize,
                pairs: vec![[0.0; 2]; usize::from(kind == 2)],
                ..Repertoire::default()
            };
            Body::Segments {
                chains: Vec::new(),
                repertoire,
                splits: Vec::new(),
            }
        }
        3 | 4 => Body::ControlPolygon {
            chain,
            filter: (kind == 4).then_some(Filter::Local),
        },
        5 => Body::Details {
            centre,
            filter: Filter::Local,
            padded: Vec::new(),
            bands,
        },
        6 => Body::Harmonics { centre, bands },
        _ => Body::Pixels {
            chain,
            origin: Point::ZERO,
        },
    }
}

/// What stands before a body.
#[derive(Clone, Copy, Default, PartialEq)]
struct StreamHeader {
    kind: u64,
    progressive: bool,
    searched: bool,
    y_up: bool,
    step: f64,
    /// Version 2 puts a step of zero before the real one: on lines for a self-similar model, and
    /// on pixels for several rings.
    is_marked: bool,
    /// Version 3 marks curves in the same way, and then says which these are.
    rational: Option<Rational>,
}

impl StreamHeader {
    fn of(code: &Code) -> Self {
        let rational = match &code.body {
            Body::Segments { repertoire, .. } => repertoire.rational,
            _ => None,
        };
        Self {
            kind: kind_of(&code.body),
            progressive: code.progressive,
            searched: code.searched,
            y_up: code.y_up,
            step: code.step,
            is_marked: matches!(code.body, Body::SelfSimilar { .. } | Body::Rings(_))
                || rational.is_some(),
            rational,
        }
    }

    /// Writes this header, or reads one.
    fn code(self, channel: &mut BitChannel<'_>) -> Self {
        let kind = channel.uniform(KINDS, self.kind);
        let progressive = kind != PIXELS && channel.even(self.progressive);
        let searched = kind <= 4 && !progressive && channel.even(self.searched);
        let y_up = channel.even(self.y_up);
        let mut step = channel.real(if self.is_marked { 0.0 } else { self.step });
        let is_marked = step == 0.0 && [LINES, CURVES, PIXELS].contains(&kind);
        if is_marked && kind != PIXELS {
            step = channel.real(self.step);
        }
        let rational = (is_marked && kind == CURVES).then(|| {
            match channel.even(self.rational == Some(Rational::Arcs)) {
                true => Rational::Arcs,
                false => Rational::Conics,
            }
        });
        let header = Self {
            kind,
            progressive,
            searched,
            y_up,
            step,
            is_marked,
            rational,
        };
        if !(header.has_rings() || step > 0.0 && step.is_finite()) {
            channel.lose();
        }
        header
    }

    fn has_rings(self) -> bool {
        self.is_marked && self.kind == PIXELS
    }

    fn with(self, body: Body) -> Code {
        Code {
            step: self.step,
            progressive: self.progressive,
            searched: self.searched,
            y_up: self.y_up,
            body,
        }
    }

    fn context_table(self) -> ContextTable {
        self.with(blank(self.kind)).context_table()
    }
}

/// Writes the given code, or reads one. The body is of no use if the channel was lost.
pub(super) fn stream(
    channel: &mut BitChannel<'_>,
    given: Option<&Code>,
    checkpoints: &mut Checkpoints<'_>,
) -> Code {
    let header = given
        .map(StreamHeader::of)
        .unwrap_or_default()
        .code(channel);
    let given = given.map(|code| &code.body);
    if !header.has_rings() {
        channel.open(header.context_table());
        return header.with(body(channel, header, given, checkpoints));
    }
    let rings = match given {
        Some(Body::Rings(given)) => rings(channel, given),
        _ => rings(channel, &[]),
    };
    StreamHeader {
        step: rings[0].step,
        ..header
    }
    .with(Body::Rings(rings))
}

/// At least one ring. What the coder has learnt from one serves the next, if they are of one kind.
fn rings(channel: &mut BitChannel<'_>, given: &[Code]) -> Vec<Code> {
    let (mut rings, mut last) = (Vec::new(), None::<StreamHeader>);
    loop {
        let next = given.get(rings.len());
        let own = next.map(StreamHeader::of).unwrap_or_default();
        let header = match last {
            Some(last) if channel.even(own == last) => last,
            _ => own.code(channel),
        };
        if header.has_rings() || header.progressive || rings.len() == MOST_RINGS {
            channel.lose();
        }
        if last.is_none_or(|last| last.context_table() != header.context_table()) {
            channel.open(header.context_table());
        }
        let given_body = next.map(|code| &code.body);
        rings.push(header.with(body(
            channel,
            header,
            given_body,
            &mut Checkpoints::default(),
        )));
        last = Some(header);
        if channel.even(rings.len() == given.len()) || channel.is_lost() {
            return rings;
        }
    }
}

fn body(
    channel: &mut BitChannel<'_>,
    header: StreamHeader,
    given: Option<&Body>,
    checkpoints: &mut Checkpoints<'_>,
) -> Body {
    let blank = blank(header.kind);
    let given = given.unwrap_or(&blank);
    let mut coder = BodyCoder {
        channel,
        checkpoints,
        progressive: header.progressive,
        rational: header.rational,
    };
    let body = coder.body(given);
    let (true, Body::Segments { chains, .. }) = (header.is_marked && header.kind == LINES, &body)
    else {
        return body;
    };
    let edges = chains.iter().map(|chain| chain.links.len()).sum();
    let copies = match given {
        Body::SelfSimilar { copies, .. } => copies.code(channel, edges),
        _ => Copies::default().code(channel, edges),
    };
    Body::SelfSimilar {
        polygon: Box::new(body),
        copies,
    }
}

struct BodyCoder<'a, 'b, 'c> {
    channel: &'a mut BitChannel<'b>,
    checkpoints: &'a mut Checkpoints<'c>,
    progressive: bool,
    rational: Option<Rational>,
}

impl BodyCoder<'_, '_, '_> {
    fn body(&mut self, given: &Body) -> Body {
        match given {
            Body::Segments {
                chains,
                repertoire,
                splits,
            } => self.segments(chains, repertoire, splits),
            Body::SelfSimilar { polygon, .. } => self.body(polygon),
            // Rings do not nest.
            Body::Rings(_) => {
                self.channel.lose();
                Body::default()
            }
            Body::ControlPolygon { chain, filter } => {
                let filter = filter.map(|filter| self.filter(filter));
                let body = |chain: Chain| Body::ControlPolygon { chain, filter };
                body(self.chain(chain, &Repertoire::default(), &mut { MOST_POINTS }, &body))
            }
            Body::Details {
                centre,
                filter,
                padded,
                bands,
            } => self.details(*centre, *filter, padded, bands),
            Body::Harmonics { centre, bands } => {
                let count = bands.values.iter().map(Vec::len).sum::<usize>() / 4;
                let count = self.count(5, 1..=MOST_HARMONICS, count);
                let centre = position(self.channel, *centre);
                self.bands(bands, &octaves(count), 4, &|bands| Body::Harmonics {
                    centre,
                    bands,
                })
            }
            Body::Pixels { chain, origin } => {
                let origin = match self.channel.usually(*origin == Point::ZERO) {
                    true => Point::ZERO,
                    false => [origin.x, origin.y]
                        .map(|value| self.channel.real(value))
                        .into(),
                };
                Body::Pixels {
                    chain: pixels::code(self.channel, chain),
                    origin,
                }
            }
        }
    }

    /// A count beyond the range loses the channel.
    fn count(&mut self, order: u32, range: std::ops::RangeInclusive<usize>, given: usize) -> usize {
        let (least, most) = range.into_inner();
        let above = self
            .channel
            .golomb(order, given.saturating_sub(least) as u64);
        if above > (most - least) as u64 {
            self.channel.lose();
            return least;
        }
        least + above as usize
    }

    fn filter(&mut self, given: Filter) -> Filter {
        if self.channel.even(given == Filter::Local) {
            Filter::Local
        } else {
            Filter::LeastSquares
        }
    }

    fn chain(
        &mut self,
        given: &Chain,
        repertoire: &Repertoire,
        room: &mut usize,
        body: &dyn Fn(Chain) -> Body,
    ) -> Chain {
        if self.progressive {
            Tree::code(self.channel, given, repertoire, self.checkpoints, body)
        } else {
            given.code(self.channel, repertoire, room)
        }
    }

    fn segments(&mut self, given: &[Chain], repertoire: &Repertoire, splits: &[f64]) -> Body {
        let repertoire = self.repertoire(repertoire);
        let splits: Vec<f64> = if self.channel.usually(splits == [0.5]) {
            vec![0.5]
        } else {
            let count = self.count(0, 1..=MOST_SPLITS, splits.len());
            (0..count)
                .map(|index| self.channel.real(splits.get(index).copied().unwrap_or(0.0)))
                .collect()
        };
        let body = |chains: Vec<Chain>| Body::Segments {
            chains,
            repertoire: repertoire.clone(),
            splits: splits.clone(),
        };
        let (mut chains, mut room, unknown) = (Vec::new(), MOST_POINTS, Chain::default());
        loop {
            let next = given.get(chains.len()).unwrap_or(&unknown);
            chains.push(self.chain(next, &repertoire, &mut room, &|chain| body(vec![chain])));
            if self.progressive
                || self.channel.usually(chains.len() == given.len())
                || self.channel.is_lost()
            {
                return body(chains);
            }
        }
    }

    fn repertoire(&mut self, given: &Repertoire) -> Repertoire {
        let mut repertoire = Repertoire::default();
        if self.rational.is_some() {
            (repertoire.most_inner, repertoire.rational) = (1, self.rational);
        } else if given.most_inner > 0 {
            repertoire.most_inner = self.count(0, 1..=MOST_INNER, given.most_inner);
        }
        if !given.pairs.is_empty() {
            repertoire.is_mixed = !self.channel.usually(!given.is_mixed);
            repertoire.has_pair_per_map = !self.channel.usually(!given.has_pair_per_map);
            let mut values = Vec::new();
            for index in 0..self.count(0, 1..=MOST_PAIRS, given.pairs.len()) {
                let pair = given.pairs.get(index).copied().unwrap_or_default();
                repertoire
                    .pairs
                    .push(pair.map(|value| self.parameter(&mut values, value)));
            }
        }
        repertoire
    }

    /// A dx or dy: one of those so far, or a new one, which is usually a multiple of 0.05.
    fn parameter(&mut self, seen: &mut Vec<f64>, given: f64) -> f64 {
        let known = seen.iter().position(|&value| value == given);
        if !seen.is_empty() && self.channel.even(known.is_some()) {
            return seen[self
                .channel
                .uniform(seen.len() as u64, known.unwrap_or(0) as u64)
                as usize];
        }
        let twentieths = (given * 20.0).round();
        let value = match self.channel.usually(twentieths / 20.0 == given) {
            true => self.channel.signed_golomb(3, twentieths as i64) as f64 / 20.0,
            false => self.channel.real(given),
        };
        seen.push(value);
        value
    }

    fn details(&mut self, centre: Cell, filter: Filter, given: &[bool], bands: &Bands) -> Body {
        let filter = self.filter(filter);
        let base = bands.values.first().map_or(0, |values| values.len() / 2);
        let mut sizes = vec![self.count(1, 3..=MOST_POINTS, base)];
        let levels = self.count(3, 0..=MOST_LEVELS, given.len());
        let has_padding = self.channel.even(given.contains(&true));
        let (mut padded, mut count) = (Vec::new(), sizes[0]);
        for level in 0..levels {
            if 2 * count > MOST_POINTS {
                self.channel.lose();
                break;
            }
            padded.push(has_padding && self.channel.even(given.get(level) == Some(&true)));
            sizes.push(count);
            count = 2 * count - usize::from(padded[level]);
        }
        self.channel.hold(count);
        if self.channel.shortage.is_some() {
            return Body::default();
        }
        let centre = position(self.channel, centre);
        self.bands(bands, &sizes, 2, &|bands| Body::Details {
            centre,
            filter,
            padded: padded.clone(),
            bands,
        })
    }

    /// `places` are those of each band, with `stride` values at each.
    fn bands(
        &mut self,
        given: &Bands,
        places: &[usize],
        stride: usize,
        body: &dyn Fn(Bands) -> Body,
    ) -> Body {
        let sizes: Vec<usize> = places.iter().map(|places| places * stride).collect();
        let checkpoints = self.progressive.then_some((&mut *self.checkpoints, body));
        body(Planes::code(
            self.channel,
            given,
            &sizes,
            stride,
            checkpoints,
        ))
    }
}
