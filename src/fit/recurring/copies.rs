//! Finds generators whose attractor follows some stretch of a contour, and then its other copies.

use ordered_float::OrderedFloat;

use super::adjust::{Freedom, contracts};
use super::collage::{Collage, Stretches};
use super::cover::{SMALLEST_GAP, gaps, is_free};
use super::outline::{Match, SampledOutline, draw};
use super::signature::Signature;
use crate::geometry::polyline;
use crate::model::{Flip, Generator, Segment, SegmentKind};

/// A collage or a copy with a larger mismatch than this is not worth fitting.
const WORST_MISMATCH: f32 = 0.14;
/// So many with the least mismatch are fitted, and so many more whose attractor lies nearest as it is.
const COLLAGES_FITTED: usize = 12;
/// A first fit that is this share of its chord off is given up.
const HOPELESS_SHARE: f64 = 0.04;
const POINTS: usize = 192;
/// The search for copies ends after so many that do not fit.
const MOST_MISSES: usize = 16;

/// A generator's first copy.
pub(super) struct Seed {
    pub found: Match,
    signature: Signature,
}

/// The seeds of a contour, with the table in which their copies are looked up.
pub(super) struct CopySeeds {
    stretches: Stretches,
    pub seeds: Vec<Seed>,
}

fn lay(outline: &SampledOutline<'_>, generator: &Generator, flip: Flip, ends: [f64; 2]) -> Match {
    let lengths = ends.map(|share| share * outline.perimeter());
    let [from, to] = lengths.map(|length| outline.sample_at(length) as isize);
    outline.lay(
        Segment::copy(
            generator,
            flip,
            lengths.map(|length| outline.point_at(length)),
        ),
        from,
        to,
    )
}

/// The attractor of the maps onto a collage's parts, unless they hardly contract.
fn attractor_of(
    Collage { cuts, .. }: &Collage,
    stretches: &Stretches,
    outline: &SampledOutline<'_>,
) -> Option<Match> {
    let points: Vec<_> = cuts
        .iter()
        .map(|share| outline.point_at(share * outline.perimeter()))
        .collect();
    let (last, flip) = (cuts.len() - 1, Flip::default());
    let inner = points[1..last]
        .iter()
        .map(|&point| flip.lift(point, [points[0], points[last]]));
    let generator = Generator {
        inner: inner.collect(),
        flips: stretches.flips(cuts),
    };
    Some(lay(outline, &generator, flip, [cuts[0], cuts[last]]))
        .filter(|found| contracts(&found.segment))
}

/// The mean square distance from the contour of about so many of a segment's points.
fn squares(outline: &SampledOutline<'_>, segment: &Segment, count: usize) -> f64 {
    let points = draw(segment, segment, count);
    outline
        .distances(&points)
        .map(|distance| distance * distance)
        .sum::<f64>()
        / points.len() as f64
}

/// How far a copy strays from its chord.
fn height(found: &Match) -> f64 {
    let [start, end] = found.segment.ends();
    polyline::farthest_from(&draw(&found.segment, &found.segment, 16), start, end)
        .1
        .max(f64::MIN_POSITIVE)
}

fn hopeless(found: &Match) -> f64 {
    HOPELESS_SHARE * found.segment.points[0].distance(found.segment.points[1])
}

/// Signatures tell the flips of a nearly symmetric curve badly, so each is tried against the contour. The first is the
/// segment's own, and the others its maps'. Returns whether any changed.
fn mend_flips(outline: &SampledOutline<'_>, segment: &mut Segment, flips: usize) -> bool {
    let squares = |segment: &Segment| squares(outline, segment, 2 * POINTS);
    let (mut least, mut has_changed) = (squares(segment), false);
    for (position, change) in
        (0..flips).flat_map(|position| Flip::ALL[1..].iter().map(move |&change| (position, change)))
    {
        let mut other = segment.clone();
        if let SegmentKind::SelfSimilar { generator, flip } = &mut other.kind {
            let flip = if position == 0 {
                flip
            } else {
                &mut generator.flips[position - 1]
            };
            *flip = flip.then(change);
        }
        let own = squares(&other);
        if own < 0.9 * least {
            (*segment, least, has_changed) = (other, own, true);
        }
    }
    has_changed
}

/// The match with its best flips, refined.
fn fitted(outline: &SampledOutline<'_>, found: Match, pattern: Freedom) -> Match {
    let limit = hopeless(&found);
    let maps = found
        .segment
        .as_copy()
        .filter(|_| pattern != Freedom::Fixed)
        .map_or(0, |(generator, _)| generator.flips.len());
    let mut best = outline.adjusted(found, pattern, POINTS, limit);
    for _ in 0..3 {
        let mut other = best.clone();
        if best.error > 2.0 * limit || !mend_flips(outline, &mut other.segment, 1 + maps) {
            break;
        }
        let other = outline.adjusted(other, pattern, POINTS, limit);
        best = if other.error < best.error {
            other
        } else {
            best
        };
    }
    best
}

impl CopySeeds {
    pub fn of(outline: &SampledOutline<'_>) -> Self {
        let stretches = Stretches::of(outline);
        let mut laid: Vec<(Collage, Match)> = Vec::new();
        for collage in stretches
            .collages()
            .into_iter()
            .filter(|collage| collage.mismatch < WORST_MISMATCH)
        {
            if !laid.iter().any(|(other, _)| other.is_like(&collage)) {
                laid.extend(
                    attractor_of(&collage, &stretches, outline).map(|found| (collage, found)),
                );
            }
        }
        let first_unsure = COLLAGES_FITTED.min(laid.len());
        laid[first_unsure..].sort_by_cached_key(|(_, found)| {
            OrderedFloat(squares(outline, &found.segment, POINTS / 2).sqrt() / height(found))
        });
        let seed = |(Collage { cuts, .. }, found): (Collage, Match)| Seed {
            found: fitted(outline, found, Freedom::Own),
            signature: stretches.signatures.between(cuts[0], cuts[cuts.len() - 1]),
        };
        let mut seeds: Vec<Seed> = laid
            .into_iter()
            .take(2 * COLLAGES_FITTED)
            .map(seed)
            .collect();
        seeds.sort_by_cached_key(|seed| OrderedFloat(seed.found.error / hopeless(&seed.found)));
        Self { stretches, seeds }
    }

    /// The copies of a seed's generator that are within the tolerance, the longest first, of which no two overlap.
    pub fn copies_of(
        &self,
        seed: &Seed,
        outline: &SampledOutline<'_>,
        tolerance: f64,
    ) -> Vec<Match> {
        let (mut longest, mut copies, mut misses) = (seed.found.clone(), Vec::new(), 0);
        for mut ends in self.stretches.like(&seed.signature) {
            let (Some((generator, _)), Some((_, seed_flip))) =
                (longest.segment.as_copy(), seed.found.segment.as_copy())
            else {
                break;
            };
            if misses == MOST_MISSES
                || !is_free(&lay(outline, generator, seed_flip, ends), &copies, outline)
            {
                continue;
            }
            let (mismatch, flip) = self.stretches.liken(&mut ends, &seed.signature);
            if mismatch > WORST_MISMATCH {
                continue;
            }
            // A longer copy shows the generator more exactly than any so far.
            let found = lay(outline, generator, flip.then(seed_flip), ends);
            let is_longest = copies.is_empty() && found.length > longest.length;
            let found = fitted(
                outline,
                found,
                if is_longest {
                    Freedom::Own
                } else {
                    Freedom::Fixed
                },
            );
            if found.error <= tolerance && is_free(&found, &copies, outline) {
                longest = if is_longest { found.clone() } else { longest };
                copies.push(found);
            } else {
                misses += 1;
            }
        }
        // A gap's ends are known exactly, so a copy fits there even where its signature is unclear.
        for [from, to] in gaps(outline, &copies, outline.samples.count / SMALLEST_GAP) {
            let Some((generator, _)) = longest.segment.as_copy() else {
                break;
            };
            let ends = [from, to].map(|sample| outline.samples.points[sample]);
            let mut segment = Segment::copy(generator, Flip::default(), ends);
            mend_flips(outline, &mut segment, 1);
            let found = fitted(
                outline,
                outline.lay(segment, from as isize, to as isize),
                Freedom::Fixed,
            );
            if found.error <= tolerance && is_free(&found, &copies, outline) {
                copies.push(found);
            }
        }
        copies
    }
}
