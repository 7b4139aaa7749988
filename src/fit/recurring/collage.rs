//! Finds stretches of a contour that are made of smaller copies of themselves, by their signatures.
//!
//! By Barnsley's collage theorem, the maps onto those copies have an attractor near the stretch. Every stretch between
//! two points of an even grid is tried, and the best collages then have their cuts moved freely.

use ordered_float::OrderedFloat;

use super::outline::SampledOutline;
use super::signature::{Signature, Signatures};
use crate::model::Flip;

/// The grid has this many steps a lap, and no stretch has fewer than so many of them.
const STEPS: usize = 384;
const FEWEST_STEPS: usize = 4;
/// Some copy in a polygon of up to a dozen edges has a length between these, in steps.
const COLLAGE_STEPS: std::ops::RangeInclusive<usize> = STEPS / 14..=STEPS / 3;
const MOST_MAPS: usize = 8;
/// A stretch with less energy is too straight to tell from any other.
const LEAST_ENERGY: f32 = 0.002;
/// The grid's coarseness alone can give a copy this mismatch.
const ROUGH_MISMATCH: f32 = 0.3;
/// Each map counts as this much mismatch, so that the plainest generator comes first.
const MISMATCH_PER_MAP: f32 = 0.004;
/// So many with each number of maps are refined. Few maps match by chance more often, and would crowd out the rest.
const COLLAGES_REFINED: usize = 80;

/// The signatures of all stretches between the grid's points.
pub(super) struct Stretches {
    pub signatures: Signatures,
    closed: bool,
    /// By start, and then by length.
    table: Vec<Vec<Signature>>,
}

/// A stretch with the copies that it is made of.
#[derive(Clone)]
pub(super) struct Collage {
    /// Its two ends and the joints between, as shares of the perimeter.
    pub cuts: Vec<f64>,
    pub mismatch: f32,
}

impl Collage {
    /// Whether their cuts are within a step of each other.
    pub fn is_like(&self, other: &Self) -> bool {
        self.cuts.len() == other.cuts.len()
            && self
                .cuts
                .iter()
                .zip(&other.cuts)
                .all(|(a, b)| (a - b).abs() < share(1))
    }
}

impl Stretches {
    pub fn of(outline: &SampledOutline<'_>) -> Self {
        let (signatures, closed) = (Signatures::of(outline), outline.samples.closed);
        let from = |start: usize| {
            crate::interrupt::check(8 * STEPS);
            let longest = if closed { STEPS * 5 / 8 } else { STEPS - start };
            (0..=longest)
                .map(|length| signatures.between(share(start), share(start + length)))
                .collect()
        };
        Self {
            table: (0..STEPS).map(from).collect(),
            signatures,
            closed,
        }
    }

    /// The best collages, the best first.
    pub fn collages(&self) -> Vec<Collage> {
        let mut found = Vec::new();
        // Neighbouring stretches lead to one collage, so each block of them gives its best alone.
        for first_start in (0..STEPS).step_by(3) {
            let whole = (!self.closed && first_start == 0).then_some(STEPS - 2);
            for first_length in COLLAGE_STEPS.step_by(3).chain(whole) {
                let block = (0..9).filter_map(|step| {
                    self.collage(first_start + step / 3, first_length + step % 3)
                });
                found.extend(block.min_by(|a, b| a.mismatch.total_cmp(&b.mismatch)));
            }
        }
        found.sort_by_key(|collage| OrderedFloat(collage.mismatch));
        let mut counts = [0; MOST_MAPS + 2];
        found.retain(|collage| {
            counts[collage.cuts.len()] += 1;
            counts[collage.cuts.len()] <= COLLAGES_REFINED
        });
        for collage in &mut found {
            collage.mismatch = self.improve(&mut collage.cuts, &|cuts| self.mismatch_of(cuts));
        }
        found.sort_by_key(|collage| OrderedFloat(collage.mismatch));
        found
    }

    /// The cheapest path of copies from one end of a stretch to the other.
    fn collage(&self, start: usize, length: usize) -> Option<Collage> {
        let whole = self.table[start]
            .get(length)
            .filter(|whole| whole.energy > LEAST_ENERGY)?;
        crate::interrupt::check(length);
        let parts = FEWEST_STEPS.max(length / 16)..=length * 4 / 5;
        let mismatch =
            |from: usize, part: usize| self.table[(start + from) % STEPS][part].mismatch(whole).0;
        if !parts
            .clone()
            .any(|part| mismatch(length - part, part) < ROUGH_MISMATCH)
        {
            return None;
        }
        // For each joint: the mismatch up to it, and the joint before.
        let mut best = vec![(f32::INFINITY, 0); length + 1];
        best[0].0 = 0.0;
        for from in 0..length {
            let so_far = best[from].0;
            if so_far > ROUGH_MISMATCH / 2.0
                || from > 0 && so_far > best[from - 1].0.min(best[from + 1].0) + 0.005
            {
                continue;
            }
            for part in *parts.start()..=(length - from).min(*parts.end()) {
                let own = mismatch(from, part);
                let total = so_far + own * part as f32 / length as f32 + MISMATCH_PER_MAP;
                if own < ROUGH_MISMATCH && total < best[from + part].0 {
                    best[from + part] = (total, from);
                }
            }
        }
        let mismatch = Some(best[length].0).filter(|mismatch| mismatch.is_finite())?;
        let joints =
            std::iter::successors(Some(length), |&joint| (joint > 0).then(|| best[joint].1));
        let mut cuts: Vec<f64> = joints.map(|joint| share(start + joint)).collect();
        cuts.reverse();
        (cuts.len() <= MOST_MAPS + 1).then_some(Collage { cuts, mismatch })
    }

    fn mismatch_of(&self, cuts: &[f64]) -> f32 {
        let (from, to) = (cuts[0], cuts[cuts.len() - 1]);
        let whole = self.signatures.between(from, to);
        let part = |pair: &[f64]| {
            let share = ((pair[1] - pair[0]) / (to - from)) as f32;
            let mismatch = self.signatures.between(pair[0], pair[1]).mismatch(&whole).0;
            if (0.03..0.85).contains(&share) {
                mismatch * share + MISMATCH_PER_MAP
            } else {
                f32::INFINITY
            }
        };
        cuts.windows(2).map(part).sum()
    }

    /// Moves one cut at a time in halving steps, and gives the least mismatch that was reached.
    fn improve(&self, cuts: &mut [f64], mismatch: &dyn Fn(&[f64]) -> f32) -> f32 {
        let (mut least, mut step) = (mismatch(cuts), share(1) / 2.0);
        for _ in 0..24 {
            let before = least;
            for index in 0..cuts.len() {
                let old = cuts[index];
                let is_better = [old + step, old - step].into_iter().any(|cut| {
                    cuts[index] = cut.clamp(0.0, if self.closed { 2.0 } else { 1.0 });
                    let own = mismatch(cuts);
                    own < least && {
                        least = own;
                        true
                    }
                });
                cuts[index] = if is_better { cuts[index] } else { old };
            }
            step /= if least < before { 1.0 } else { 2.0 };
            if step < share(1) / 40.0 {
                break;
            }
        }
        least
    }

    /// How each part of a collage is flipped.
    pub fn flips(&self, cuts: &[f64]) -> Vec<Flip> {
        let whole = self.signatures.between(cuts[0], cuts[cuts.len() - 1]);
        cuts.windows(2)
            .map(|pair| self.signatures.between(pair[0], pair[1]).mismatch(&whole).1)
            .collect()
    }

    /// The ends of the stretches that look like this one, the longest first.
    pub fn like(&self, model: &Signature) -> Vec<[f64; 2]> {
        let mismatch = |start: usize, length: usize| {
            let start = if self.closed {
                start % STEPS
            } else {
                start.wrapping_sub(STEPS)
            };
            let own = self.table.get(start).and_then(|row| row.get(length));
            own.map_or(f32::INFINITY, |own| own.mismatch(model).0)
        };
        let mut found = Vec::new();
        for length in (FEWEST_STEPS..=STEPS).rev() {
            for start in STEPS..2 * STEPS {
                let own = mismatch(start, length);
                let beats = |step: usize| {
                    own <= mismatch(start + step / 3 - 1, length + step % 3 - step / 3)
                };
                if own < ROUGH_MISMATCH / 2.0 && (0..9).all(beats) {
                    found.push([share(start - STEPS), share(start - STEPS + length)]);
                }
            }
        }
        found
    }

    /// Moves a stretch's ends to where it looks most like the model, and gives the mismatch and the flip there.
    pub fn liken(&self, ends: &mut [f64; 2], model: &Signature) -> (f32, Flip) {
        let compare = |ends: &[f64]| self.signatures.between(ends[0], ends[1]).mismatch(model);
        self.improve(ends, &|ends| compare(ends).0);
        compare(ends)
    }
}

fn share(steps: usize) -> f64 {
    steps as f64 / STEPS as f64
}
