//! The cuts at which curves have the least sum of squared errors.
//!
//! A curve has no running moments, so each piece has to be fitted. Only a few stops for each segment
//! are tried, and only pieces of a few times the usual length. The result is the best found.

use crate::fit::{Fitted, PieceFitter, Samples};
use crate::geometry::{Index, Point, polyline};
use crate::metric::{Divisible, ErrorTable, Partition, flatten};
use crate::model::Segment;

const STOPS_PER_SEGMENT: usize = 6;
const LEAST_STOPS: usize = 72;
/// The longest piece, in pieces of the usual length.
const LONGEST_PIECE: usize = 4;
/// A curve is measured as a polyline within this share of its samples' step.
const FLATNESS: f64 = 0.02;
const MOST_EDGES: usize = 64;
/// The search's memory grows with the square of the segments.
const MOST_SEGMENTS: usize = 600;

/// `budget` segments or, if `pairs` is given, lines and curves that store at most so many pairs of numbers.
///
/// The cuts are the best among the [`stops`], for each piece as the fitter fits it alone. The
/// largest error is not bounded. `None` above [`MOST_SEGMENTS`], or if no pieces add up to the
/// cost.
pub(super) fn cut(
    samples: &Samples,
    budget: usize,
    pairs: Option<usize>,
    fitter: &mut dyn PieceFitter,
) -> Option<Vec<Fitted>> {
    if budget > MOST_SEGMENTS {
        return None;
    }
    let stops = stops(samples, LEAST_STOPS.max(STOPS_PER_SEGMENT * budget));
    let (count, reach) = (stops.len(), (LONGEST_PIECE * stops.len()).div_ceil(budget));
    let sample = |stop: usize| stops[stop % count] + stop / count * samples.count;
    let curve_cost = fitter.forms().last()?.cost;
    let mut segment = |from: usize, to: usize, is_line: bool| {
        let piece = samples.piece(sample(from), sample(to));
        (
            if is_line {
                piece.line()
            } else {
                fitter.fit(&piece).0
            },
            piece.points,
        )
    };
    let mut table = |is_line: bool| {
        let mut row = |from: usize| {
            let last = (from + reach).min(if samples.closed {
                from + count - 1
            } else {
                count
            });
            let error = |to: usize| {
                let (segment, points) = segment(from, to, is_line);
                crate::interrupt::check(points.len());
                squared_error(&segment, points, FLATNESS * samples.step)
            };
            (from + 1..=last).map(error).collect()
        };
        ErrorTable {
            cost: if is_line || pairs.is_none() {
                1
            } else {
                curve_cost
            },
            rows: (0..count).map(&mut row).collect(),
        }
    };
    let mut tables = vec![table(false)];
    tables.extend(pairs.map(|_| table(true)));
    let partition = Partition {
        tables,
        closed: samples.closed,
        total_cost: pairs.unwrap_or(budget),
        may_spend_less: pairs.is_some(),
    };
    let pieces = partition.solve()?.into_iter().map(|piece| Fitted {
        from: sample(piece.from),
        to: sample(piece.to),
        segment: segment(piece.from, piece.to, piece.table == 1).0,
    });
    Some(pieces.collect())
}

/// About so many samples, without the last. Half are evenly spaced, and half stick out.
fn stops(samples: &Samples, wanted: usize) -> Vec<usize> {
    if samples.count <= 2 * wanted.min(LEAST_STOPS) || samples.count <= wanted {
        return (0..samples.count).collect();
    }
    let lap = &samples.points[..=samples.count];
    let mut tolerance = samples.step / 2.0;
    let mut stops = polyline::simplify(lap, tolerance);
    while stops.len() > wanted / 2 {
        tolerance *= 1.2;
        stops = polyline::simplify(lap, tolerance);
    }
    stops.pop();
    let even = wanted - stops.len();
    stops.extend((0..even).map(|stop| stop * samples.count / even));
    stops.sort();
    stops.dedup();
    stops
}

fn squared_error(segment: &Segment, points: &[Point], flatness: f64) -> f64 {
    let flat = flatten([segment.span()], flatness, MOST_EDGES);
    let line: Vec<Point> = flat
        .iter()
        .map(|span| span.ends()[0])
        .chain([segment.ends()[1]])
        .collect();
    Index::of_open(&line).sum_of_squares(&mut points.iter().copied())
}
