//! Makes one chain of matches: joins those that nearly meet, and has the gaps between the others filled.

use super::adjust::{Effort, Freedom};
use super::outline::{Match, SampledOutline};
use crate::geometry::Point;
use crate::model::Segment;

/// Neighbours may overlap by this share of the shorter, and are joined across a gap of as much.
const SLACK: f64 = 0.2;
/// A gap of less than one in so many samples is not searched again.
pub(super) const SMALLEST_GAP: usize = 40;
/// They are refined together, in time that grows with the cube of their number.
pub(super) const MOST_MATCHES: usize = 96;
pub(super) const TOGETHER: Effort = Effort {
    points: 1024,
    rounds: 12,
    is_final: true,
};

pub(super) fn is_free(found: &Match, taken: &[Match], outline: &SampledOutline<'_>) -> bool {
    let is_apart = |other: &Match| {
        found.overlap(other, outline.samples) as f64
            <= SLACK * found.length.min(other.length) as f64
    };
    taken.len() < MOST_MATCHES && taken.iter().all(is_apart)
}

/// The samples between a match and the next, fewer than none if they overlap.
fn gap(outline: &SampledOutline<'_>, matches: &[Match], index: usize) -> isize {
    let next = matches
        .get(index + 1)
        .map_or(matches[0].from + outline.samples.count, |next| next.from);
    next as isize - (matches[index].from + matches[index].length) as isize
}

/// The first and last sample of each stretch of at least so many that no match covers.
pub(super) fn gaps(
    outline: &SampledOutline<'_>,
    matches: &[Match],
    least: usize,
) -> Vec<[usize; 2]> {
    let (mut matches, samples) = (matches.to_vec(), outline.samples);
    matches.sort_by_key(|found| found.from);
    let after = |index: usize| {
        let from = matches[index].from + matches[index].length;
        let length = gap(outline, &matches, index).max(0) as usize;
        if samples.closed {
            [from % samples.count, from % samples.count + length]
        } else {
            [from, samples.count.min(from + length)]
        }
    };
    let before = matches
        .first()
        .filter(|_| !samples.closed)
        .map(|first| [0, first.from]);
    (0..matches.len())
        .map(after)
        .chain(before)
        .filter(|[from, to]| to - from >= least)
        .collect()
}

/// The matches in order and refined together, with one knot between neighbours wherever the tolerance allows that.
pub(super) fn joined(
    outline: &SampledOutline<'_>,
    mut matches: Vec<Match>,
    pattern: Freedom,
    tolerance: f64,
) -> Vec<Match> {
    matches.sort_by_key(|found| found.from);
    let count = matches.len();
    let joints = if outline.samples.closed {
        count
    } else {
        count.saturating_sub(1)
    };
    let is_near = |&index: &usize| {
        let shorter = matches[index]
            .length
            .min(matches[(index + 1) % count].length);
        count > 1 && gap(outline, &matches, index) as f64 <= SLACK * shorter as f64
    };
    let mut joints: Vec<usize> = (0..joints).filter(is_near).collect();
    let width = |index: usize| {
        matches[index].segment.ends()[1].distance(matches[(index + 1) % count].segment.ends()[0])
    };
    while !matches.is_empty() {
        let mut chain = matches.clone();
        for &index in &joints {
            let (next, last) = ((index + 1) % count, chain[index].segment.points.len() - 1);
            let knot = chain[index].segment.points[last].midpoint(chain[next].segment.points[0]);
            (
                chain[index].segment.points[last],
                chain[next].segment.points[0],
            ) = (knot, knot);
        }
        outline.adjust(&mut chain, pattern, TOGETHER);
        // The widest joint of a match that now misses is opened again.
        let misses = |index: usize| chain[index % count].error > tolerance;
        let culprits = joints
            .iter()
            .filter(|&&index| (misses(index) || misses(index + 1)) && width(index) > tolerance);
        match culprits.map(|&index| width(index)).max_by(f64::total_cmp) {
            Some(widest) => joints.retain(|&index| {
                !(misses(index) || misses(index + 1)) || width(index) < widest / 2.0
            }),
            None => return chain,
        }
    }
    matches
}

/// The segments of the matches that meet the tolerance, with `fill`'s between them. That gets the points of a gap.
pub(super) fn filled(
    outline: &SampledOutline<'_>,
    matches: &[Match],
    tolerance: f64,
    fill: &dyn Fn(Vec<Point>) -> Option<Vec<Segment>>,
) -> Option<Vec<Segment>> {
    let mut matches: Vec<Match> = matches
        .iter()
        .filter(|found| found.error <= tolerance)
        .cloned()
        .collect();
    matches.sort_by_key(|found| found.from);
    let (samples, first) = (outline.samples, matches.first()?);
    // An open contour's own end needs no segment if the curve ends near enough to it.
    let bridge = |start: Point, from: usize, length: isize, end: Point, is_outer: bool| {
        let inner = if length > 1 {
            &samples.piece(from, from + length as usize).points[1..length as usize]
        } else {
            &[]
        };
        let mut points = [&[start], inner, &[end]].concat();
        points.dedup();
        let is_covered = |knot: Point| points.iter().all(|point| point.distance(knot) <= tolerance);
        match start == end && length < samples.count as isize / 2
            || is_outer && is_covered(start) && is_covered(end)
        {
            true => Some(Vec::new()),
            false => fill(points),
        }
    };
    let mut segments = match samples.closed {
        true => Vec::new(),
        false => bridge(
            samples.points[0],
            0,
            first.from as isize,
            first.segment.ends()[0],
            true,
        )?,
    };
    for (index, found) in matches.iter().enumerate() {
        segments.push(found.segment.clone());
        let (start, from) = (found.segment.ends()[1], found.from + found.length);
        segments.extend(
            match matches.get(index + 1).or(samples.closed.then_some(first)) {
                Some(next) => bridge(
                    start,
                    from,
                    gap(outline, &matches, index),
                    next.segment.ends()[0],
                    false,
                )?,
                None => bridge(
                    start,
                    from,
                    (samples.count - from) as isize,
                    samples.points[samples.count],
                    true,
                )?,
            },
        );
    }
    Some(segments)
}
