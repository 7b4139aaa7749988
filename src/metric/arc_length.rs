//! The distance from one figure to another, averaged along the first one's length.
//!
//! An average over vertices depends on where they lie, and favours a curve whose vertices are on
//! the contour. Here each edge is cut into stretches whose nearest target edges are known, and the
//! distance is sampled at eight places in each. The places shift from stretch to stretch, so that
//! no regular pattern, such as pixel steps, can hide between them. The few stretches that carry a
//! large share of a sum are sampled more finely. It is an estimate, and right to well within 1%.

use std::ops::Range;

use ordered_float::OrderedFloat;

use super::hausdorff::{Stretch, for_each_edge};
use crate::geometry::lanes::*;
use crate::geometry::{Edge, Index, Near, Point, larger, smaller};

const SAMPLES: usize = LANES;
/// A figure is cut into at least this many stretches for a mean, and for a percentile.
const MEAN_STRETCHES: f64 = 512.0;
const PERCENTILE_STRETCHES: f64 = 8192.0;
/// A stretch is measured against all target edges between its ends' nearest, up to this many.
const MOST_EDGES_BETWEEN: usize = 12;
const MOST_HALVINGS: usize = 12;
/// A stretch with more than this share of a sum is sampled again, in `SAMPLES` parts.
const HEAVY_SHARE: f64 = 1.0 / 128.0;
/// The golden ratio's fraction, whose multiples spread most evenly.
const PHASE_STEP: f64 = 0.618_033_988_749_895;

/// The mean of the distance, and of its square.
#[derive(Clone, Copy, Default)]
pub(super) struct Means {
    pub distance: f64,
    pub square: f64,
}

/// A stretch of the source, and the target edges that can be nearest to a point of it.
#[derive(Clone)]
struct Interval {
    ends: [Point; 2],
    length: f64,
    edges: Range<usize>,
    /// One more, which lies elsewhere on the target.
    further_edge: Option<usize>,
}

/// `found` has the nearest target edge of each vertex. `None` if the source has no length.
pub(super) fn means(source: &Index, target: &Index, found: &[Near]) -> Option<Means> {
    let (intervals, length) = intervals(source, target, found, MEAN_STRETCHES)?;
    let mut parts = integrate(&intervals, target.edges());
    let rough = total(&parts);
    let is_heavy = |part: &Means| {
        part.distance > HEAVY_SHARE * rough.distance || part.square > HEAVY_SHARE * rough.square
    };
    let heavy: Vec<bool> = parts.iter().map(is_heavy).collect();
    for (number, (interval, part)) in intervals.iter().zip(&mut parts).enumerate() {
        // The foot of a bump can reach into a neighbour, between two of its samples.
        if heavy[number.saturating_sub(1)..heavy.len().min(number + 2)].contains(&true) {
            *part = total(&integrate(&interval.divided(), target.edges()));
        }
    }
    let sum = total(&parts);
    Some(Means {
        distance: sum.distance / length,
        square: sum.square / length,
    })
}

/// The distance that this share of the source's length stays within.
pub(super) fn percentile(
    source: &Index,
    target: &Index,
    found: &[Near],
    share: f64,
) -> Option<f64> {
    let (intervals, length) = intervals(source, target, found, PERCENTILE_STRETCHES)?;
    let mut weighted = Vec::with_capacity(SAMPLES * intervals.len());
    for (number, interval) in intervals.iter().enumerate() {
        let squares = vectorised!(simd => interval.squared_distances(simd, number, target.edges()).to_array());
        weighted.extend(squares.map(|square| (square, interval.length / SAMPLES as f64)));
    }
    // Nearly all samples lie below the answer, so they are counted and not sorted.
    let mut range = [
        0.0,
        weighted.iter().map(|sample| sample.0).fold(0.0, larger),
    ];
    let mut below = 0.0;
    for _ in 0..16 {
        let middle = (range[0] + range[1]) / 2.0;
        let weight: f64 = weighted
            .iter()
            .filter(|sample| sample.0 < middle)
            .map(|sample| sample.1)
            .sum();
        let is_above = below + weight < share * length;
        below += if is_above { weight } else { 0.0 };
        range[usize::from(!is_above)] = middle;
        weighted.retain(|sample| (sample.0 >= middle) == is_above);
    }
    weighted.sort_by_key(|sample| OrderedFloat(sample.0));
    let reached = weighted.iter().find(|sample| {
        below += sample.1;
        below >= share * length
    });
    Some(
        reached
            .or(weighted.last())
            .map_or(range[0], |sample| sample.0)
            .sqrt(),
    )
}

fn total(parts: &[Means]) -> Means {
    parts.iter().fold(Means::default(), |sum, part| Means {
        distance: sum.distance + part.distance,
        square: sum.square + part.square,
    })
}

fn intervals(
    source: &Index,
    target: &Index,
    found: &[Near],
    least: f64,
) -> Option<(Vec<Interval>, f64)> {
    let length: f64 = source.edges().iter().map(|edge| edge.along.length()).sum();
    if length == 0.0 {
        return None;
    }
    let mut intervals = Vec::with_capacity(found.len() + least as usize);
    for_each_edge(source, found, |_, mut rest| {
        let parts = (rest.ends[0].distance(rest.ends[1]) * least / length).ceil() as usize;
        for left in (2..=parts).rev() {
            let [first, after] =
                rest.cut_at(rest.ends[0].lerp(rest.ends[1], 1.0 / left as f64), target);
            add_intervals(first, target, MOST_HALVINGS, &mut intervals);
            rest = after;
        }
        add_intervals(rest, target, MOST_HALVINGS, &mut intervals);
    });
    Some((intervals, length))
}

/// Halves a stretch until it is known which target edges it passes.
fn add_intervals(stretch: Stretch, target: &Index, halvings: usize, intervals: &mut Vec<Interval>) {
    let Stretch {
        ends,
        near: [first, last],
    } = stretch;
    let length = ends[0].distance(ends[1]);
    if first.edge.abs_diff(last.edge) <= MOST_EDGES_BETWEEN {
        let edges = first.edge.min(last.edge)..first.edge.max(last.edge) + 1;
        return intervals.push(Interval {
            ends,
            length,
            edges,
            further_edge: None,
        });
    }
    // From far away, it matters little which of the edges in between is the nearest.
    if halvings > 0 && 10.0 * length > smaller(first.distance, last.distance) {
        let middle = ends[0].midpoint(ends[1]);
        let halves = stretch.cut_at(middle, target);
        if ![first.edge, last.edge].contains(&halves[0].near[1].edge)
            || halvings + 2 > MOST_HALVINGS
        {
            return halves
                .into_iter()
                .for_each(|half| add_intervals(half, target, halvings - 1, intervals));
        }
    }
    intervals.push(Interval {
        ends,
        length,
        edges: first.edge..first.edge + 1,
        further_edge: Some(last.edge),
    });
}

impl Interval {
    fn divided(&self) -> [Self; SAMPLES] {
        let at = |part: usize| self.ends[0].lerp(self.ends[1], part as f64 / SAMPLES as f64);
        std::array::from_fn(|part| Self {
            ends: [at(part), at(part + 1)],
            length: self.length / SAMPLES as f64,
            ..self.clone()
        })
    }

    /// The places are symmetric about the middle, which makes a straight slope exact.
    #[inline(always)]
    fn squared_distances<S: Simd>(&self, simd: S, number: usize, target: &[Edge]) -> Lanes<S> {
        let turns = f64::from(number as u32) * PHASE_STEP + 0.5;
        let phase = turns - f64::from(turns as u32);
        let phases = simd.all(phase).zip_low(simd.all(1.0 - phase));
        let shares = (simd.counting() + phases) * (1.0 / SAMPLES as f64);
        let places = simd.all_at(self.ends[0]) + simd.all_at(self.ends[1] - self.ends[0]) * shares;
        let mut squares = match self.further_edge {
            Some(edge) => target[edge].distances_squared(simd, places),
            None => simd.all(f64::INFINITY),
        };
        for edge in &target[self.edges.clone()] {
            squares = edge.distances_squared(simd, places).min(squares);
        }
        squares
    }
}

/// Each interval's means, times its length.
fn integrate(intervals: &[Interval], target: &[Edge]) -> Vec<Means> {
    let mut parts = vec![Means::default(); intervals.len()];
    vectorised!(simd => {
        for (number, (interval, part)) in intervals.iter().zip(&mut parts).enumerate() {
            let (squares, weight) = (interval.squared_distances(simd, number, target), interval.length / SAMPLES as f64);
            *part = Means { distance: sum(squares.sqrt()) * weight, square: sum(squares) * weight };
        }
    });
    parts
}
