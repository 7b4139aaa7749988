//! One description of the format for writing, reading and pricing.
//!
//! Each function takes the value to write and returns the value that counts: the same one, or the
//! one that was read. So the encoder and the decoder run the same code, and cannot drift apart.

use super::range::{self, Probability, RangeReader};
use super::weights::{ContextTable, TrainedWeights, Weights, slot_of};
use crate::error::Error;
use crate::memory;

const MOST_FEATURES: usize = 22;
/// So many binary digits after a number's leading one are predicted, and the rest are even.
const PREDICTED_DIGITS: u32 = 3;
/// The probability of the usual answer to a question of the header: 31 in 32.
const USUAL: Probability = Probability(63_488);

/// A point of a stream becomes a link, a segment, a copy of that and a vertex, in lists that double.
const BYTES_PER_POINT: u64 = 512;

/// What a question is about. Each topic has weights of its own.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    Last,
    Ring,
    Straight,
    TurnSide,
    Turn,
    InnerCount,
    Bulge,
    Slide,
    Along,
    Across,
    Pair,
    Refine,
    Split,
    Inside,
    Middle,
    Level,
    Side,
    Show,
    Wake,
    Significant,
    Digit,
    Step,
}

enum Mode<'a> {
    Write(Vec<(Probability, bool)>),
    Read(RangeReader<'a>),
    /// Multiplies the probabilities of a few answers, and learns nothing.
    Price(f64),
}

/// A training example: the slots of one question, and its answer.
pub(crate) type Example = (Vec<u16>, bool);

/// Writes, reads or prices yes-or-no answers, and numbers made of them.
///
/// Reading never fails outright. Once the bytes give out, every answer is no, so a caller must ask
/// [`Self::is_lost`] before it trusts what it read.
pub(super) struct BitChannel<'a> {
    mode: Mode<'a>,
    trained: &'a TrainedWeights,
    weights: Weights,
    /// The bytes ran out, or gave something impossible. Every later answer is no.
    is_lost: bool,
    /// The memory that the points read so far will take as a model, and why it cannot be had.
    needed_bytes: u64,
    pub shortage: Option<Error>,
    /// What training learns from, if it asked for that.
    pub examples: Option<Vec<Example>>,
}

/// The size of a number in half octaves: 0, 1, 2, 3, 4–5, 6–7, 8–11 and so on are 0, 1, 2, …
pub(super) fn size_class(number: u64) -> u32 {
    match number {
        0..4 => number as u32,
        _ => 2 * number.ilog2() + (number >> (number.ilog2() - 1) & 1) as u32,
    }
}

/// The least number of a size class.
pub(super) fn least_of_class(class: u32) -> u64 {
    match class {
        0..4 => class.into(),
        _ => u64::from(2 + class % 2) << (class / 2 - 1),
    }
}

impl<'a> BitChannel<'a> {
    fn new(mode: Mode<'a>, trained: &'a TrainedWeights) -> Self {
        Self {
            mode,
            trained,
            weights: Weights::default(),
            is_lost: false,
            needed_bytes: 0,
            shortage: None,
            examples: None,
        }
    }

    pub fn writing(trained: &'a TrainedWeights) -> Self {
        Self::new(Mode::Write(Vec::new()), trained)
    }

    pub fn reading(reader: RangeReader<'a>, trained: &'a TrainedWeights) -> Self {
        Self::new(Mode::Read(reader), trained)
    }

    pub fn pricing(trained: &'a TrainedWeights) -> Self {
        Self::new(Mode::Price(1.0), trained)
    }

    pub fn open(&mut self, context_table: ContextTable) {
        self.weights = self.trained.open(context_table);
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn lose(&mut self) {
        self.is_lost = true;
    }

    /// Counts points that are read, and gives up once their model would not fit in memory.
    pub fn hold(&mut self, points: usize) {
        if !matches!(self.mode, Mode::Read(_)) || self.is_lost {
            return;
        }
        let steps_before = self.needed_bytes / memory::SMALL_BYTES;
        self.needed_bytes += points as u64 * BYTES_PER_POINT;
        if self.needed_bytes / memory::SMALL_BYTES > steps_before {
            self.shortage = memory::check(self.needed_bytes, "decoding this stream").err();
            self.is_lost = self.shortage.is_some();
        }
    }

    /// The bits that were written, or priced since the last call.
    pub fn take_bits(&mut self) -> f32 {
        match &mut self.mode {
            Mode::Write(answers) => answers
                .iter()
                .map(|&(probability, answer)| -libm::log2f(probability.of(answer) as f32))
                .sum(),
            Mode::Price(product) => -libm::log2(std::mem::replace(product, 1.0)) as f32,
            Mode::Read(_) => 0.0,
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        match self.mode {
            Mode::Write(answers) => range::write(&answers),
            _ => Vec::new(),
        }
    }

    #[inline]
    fn pass(&mut self, probability: Probability, answer: bool) -> bool {
        match &mut self.mode {
            Mode::Write(answers) => answers.push((probability, answer)),
            Mode::Price(product) => *product *= probability.of(answer),
            Mode::Read(_) if self.is_lost => return false,
            Mode::Read(reader) => {
                let read = reader.read(probability);
                self.is_lost = read.is_none();
                return read == Some(true);
            }
        }
        answer
    }

    pub fn even(&mut self, answer: bool) -> bool {
        self.pass(Probability::EVEN, answer)
    }

    /// A question whose answer is nearly always yes.
    pub fn usually(&mut self, answer: bool) -> bool {
        self.pass(USUAL, answer)
    }

    /// One whose answer is yes seven times in eight.
    pub fn mostly(&mut self, answer: bool) -> bool {
        self.pass(Probability(57_344), answer)
    }

    /// A question whose probability is learnt. `node` tells it from the others of its topic, and
    /// each context has a weight for each node.
    pub fn ask(&mut self, topic: Topic, node: u32, contexts: &[u32], answer: bool) -> bool {
        self.ask_with(topic, node, contexts, None, answer)
    }

    /// `shared` is a feature with one weight for all nodes.
    #[inline]
    fn ask_with(
        &mut self,
        topic: Topic,
        node: u32,
        contexts: &[u32],
        shared: Option<u32>,
        answer: bool,
    ) -> bool {
        let (mut slots, mut count) = ([0; MOST_FEATURES], 0);
        for context in [0].iter().chain(contexts) {
            slots[count] = slot_of(
                topic as u32,
                count as u32,
                context.wrapping_mul(1021).wrapping_add(node),
            );
            count += 1;
        }
        if let Some(shared) = shared {
            slots[count] = slot_of(topic as u32, 31, shared);
            count += 1;
        }
        let slots = &slots[..count];
        let probability = self.weights.probability(slots);
        let answer = self.pass(probability, answer);
        if !matches!(self.mode, Mode::Price(_)) {
            self.weights.learn(slots, probability, answer);
        }
        if let Some(examples) = &mut self.examples {
            examples.push((slots.to_vec(), answer));
        }
        answer
    }

    /// One of `count` equally likely values, found by halving.
    pub fn uniform(&mut self, count: u64, value: u64) -> u64 {
        let (mut low, mut left) = (0, count);
        while left > 1 {
            let upper = left / 2;
            let probability = if left % 2 == 0 {
                Probability::EVEN
            } else {
                Probability(((u128::from(upper) << 16) / u128::from(left)) as u16)
            };
            if self.pass(probability, value >= low + left - upper) {
                (low, left) = (low + left - upper, upper);
            } else {
                left -= upper;
            }
        }
        low
    }

    /// A number from 1 to `most`, which is below 2⁶²: its octave by one question each, then its
    /// digits. What would lead beyond `most` is not asked.
    pub fn positive(&mut self, topic: Topic, contexts: &[u32], most: u64, value: u64) -> u64 {
        let nearness =
            |bound: u64, depth: u32| Some(depth * 16 + size_class((4 * most / bound).min(127)));
        let mut octave = 0;
        while let bound = 2 << octave
            && bound <= most
            && self.ask_with(topic, octave, contexts, nearness(bound, 0), value >= bound)
        {
            octave += 1;
        }
        let (mut low, mut width) = (1 << octave, 1 << octave);
        for depth in 1..=PREDICTED_DIGITS.min(octave) {
            width /= 2;
            let (bound, node) = (low + width, 64 + 8 * octave + (low / (2 * width)) as u32);
            let contexts = if depth == 1 { contexts } else { &[] };
            if bound <= most
                && self.ask_with(
                    topic,
                    node,
                    contexts,
                    nearness(bound, depth),
                    value >= bound,
                )
            {
                low = bound;
            }
        }
        low + self.uniform(width.min(most - low + 1), value.saturating_sub(low))
    }

    /// A number from 0 to `most`.
    pub fn count(&mut self, topic: Topic, contexts: &[u32], most: u64, value: u64) -> u64 {
        self.positive(topic, contexts, most + 1, value + 1) - 1
    }

    /// A number from `-most` to `most`: whether it is zero, its sign, and its size.
    pub fn signed(&mut self, topic: Topic, contexts: &[u32], most: u64, value: i64) -> i64 {
        if most == 0 || self.ask(topic, 1000, contexts, value == 0) {
            return 0;
        }
        let is_negative = self.ask(topic, 1001, contexts, value < 0);
        let mut with_sign = [0; MOST_FEATURES];
        for (new, context) in with_sign.iter_mut().zip(contexts) {
            *new = 2 * context + u32::from(is_negative);
        }
        let size = self.positive(
            topic,
            &with_sign[..contexts.len()],
            most,
            value.unsigned_abs(),
        ) as i64;
        if is_negative { -size } else { size }
    }

    /// A number of the header, below 2⁶⁰: an exponential Golomb code of the given order.
    pub fn golomb(&mut self, order: u32, value: u64) -> u64 {
        let (mut low, mut width) = (0, 1 << order);
        while width < 1 << 60 && self.even(value >= low + width) {
            (low, width) = (low + width, 2 * width);
        }
        low + self.uniform(width, value.saturating_sub(low))
    }

    /// The same with a sign, which is usually plus.
    pub fn signed_golomb(&mut self, order: u32, value: i64) -> i64 {
        if self.usually(value >= 0) {
            self.golomb(order, value.unsigned_abs()) as i64
        } else {
            -1 - self.golomb(order, value.unsigned_abs().saturating_sub(1)) as i64
        }
    }

    /// A real number, exactly: its shortest decimal digits and a power of ten.
    pub fn real(&mut self, value: f64) -> f64 {
        let text = format!("{:e}", value.abs());
        let (digits, exponent) = text.split_once('e').unwrap_or(("0", "0"));
        let digits = digits.replace('.', "");
        let power = exponent.parse().unwrap_or(0) + 1 - digits.len() as i64;
        let digits: u64 = digits.parse().unwrap_or(0);
        if !self.usually(digits != 0) {
            return 0.0;
        }
        let sign = if self.usually(value > 0.0) { "" } else { "-" };
        let digits = 1 + self.golomb(0, digits.saturating_sub(1));
        let folded = self.golomb(0, (2 * power.abs() - i64::from(power < 0)) as u64) as i64;
        let power = if folded % 2 == 1 {
            -(folded + 1) / 2
        } else {
            folded / 2
        };
        format!("{sign}{digits}e{power}")
            .parse()
            .unwrap_or(f64::NAN)
    }
}
