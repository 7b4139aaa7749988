//! Finds fractal interpolants through three points that follow some stretch of a contour, each with its dx and dy.
//!
//! Three samples and the areas beside their two chords give dx and dy in closed form, so very many triples can be
//! probed. Each half of an interpolant is one too, so a part that fits tells where its whole must lie.

use ordered_float::OrderedFloat;

use super::adjust::{Freedom, contracts};
use super::outline::{Match, SampledOutline, draw};
use crate::geometry::{Point, polyline};
use crate::model::Segment;

/// The knots that are tried: up to so many of Douglas and Peucker's, which find the cusps, and so many evenly spaced.
const SHARP_KNOTS: usize = 128;
const EVEN_KNOTS: usize = 64;
/// A seed covers between these shares of a closed contour.
const SEED_SHARES: [f64; 2] = [1.0 / 48.0, 1.0 / 3.0];
/// A seed's middle lies so many samples from its chord at least, and no probe misses by more than this share of that.
const LEAST_HEIGHT: f64 = 4.0;
const PROBE_SHARE: f64 = 0.15;
/// No place lies in more seeds than this.
const SEEDS_PER_PLACE: usize = 5;
const POINTS: usize = 64;

/// A gap between interpolants is searched with this share of the knots.
const GAP_KNOTS: usize = 3;

/// Where seeds are looked for, and with which dx and dy.
#[derive(Clone, Copy)]
pub(super) struct SeedScope {
    /// The first and last sample of a gap between known interpolants, or else the whole contour.
    pub gap: Option<[usize; 2]>,
    pub scale: Option<Point>,
    /// Otherwise `scale` is a guess, which refining may change.
    pub is_fixed: bool,
}

fn knots(outline: &SampledOutline<'_>, gap: Option<[usize; 2]>) -> Vec<usize> {
    let (count, fewer) = (
        outline.samples.count,
        if gap.is_some() { GAP_KNOTS } else { 1 },
    );
    let [from, to] = gap.unwrap_or([0, count]);
    let tolerances = std::iter::successors(Some(outline.samples.step), |tolerance| {
        Some(1.3 * tolerance)
    });
    let mut polygons = tolerances
        .map(|tolerance| polyline::simplify(&outline.samples.points[from..=to], tolerance));
    let mut knots = polygons
        .find(|knots| knots.len() <= SHARP_KNOTS / fewer)
        .unwrap_or_default();
    knots.extend(
        (0..EVEN_KNOTS)
            .map(|step| step * (to - from) / EVEN_KNOTS)
            .step_by(fewer.div_ceil(2)),
    );
    knots.iter_mut().for_each(|knot| *knot += from);
    knots.sort_unstable();
    knots.dedup();
    if outline.samples.closed && gap.is_none() {
        knots.pop();
        knots.extend(knots.clone().iter().map(|knot| knot + count));
    }
    knots
}

/// The dx and dy of the interpolant that has these areas to the left of its halves' chords.
fn scale_for(chord: Point, offset: Point, [left, right]: [f64; 2]) -> Point {
    // A half with the offset m has the area cross(its chord, m) / (2 - 2 d) along each axis.
    let is_even = (left - right).abs() < 0.1 * (left + right).abs()
        || (offset.x * offset.y).abs() < 0.05 * offset.length_squared();
    let difference = if is_even {
        0.0
    } else {
        (left - right) / (2.0 * offset.x * offset.y)
    };
    let for_x = (left + right - chord.x * offset.y * difference) / chord.cross(offset);
    let scale = |share: f64| 2.0 * share / (1.0 + 2.0 * share);
    Point::new(scale(for_x), scale(for_x + difference))
}

/// How badly an interpolant follows the contour at its first few dyadic points, unless one lies far off.
fn probe(
    outline: &SampledOutline<'_>,
    [start, middle, end]: [Point; 3],
    scale: Point,
    hints: [usize; 2],
) -> Option<f64> {
    let offset = middle - start.midpoint(end);
    let height = (end - start).unit().cross(offset).abs();
    let (mut points, mut squares, mut offset) = ([start; 17], 0.0, offset);
    (points[8], points[16]) = (middle, end);
    for stride in [4, 2, 1] {
        offset = offset.scaled(scale);
        for index in (stride..16).step_by(2 * stride) {
            points[index] = points[index - stride].midpoint(points[index + stride]) + offset;
            let hint = (hints[0] + (hints[1] - hints[0]) * index / 16) % outline.samples.count;
            let distance = outline.index.nearest(points[index], hint, 0.0).distance;
            if distance > PROBE_SHARE * height {
                return None;
            }
            squares += distance * distance;
        }
    }
    // Of equally exact ones, a tall one tells more.
    Some(((squares / 14.0).sqrt() + 0.3 * outline.samples.step) / height)
}

/// The most promising interpolants along the contour, refined.
pub(super) fn seeds(outline: &SampledOutline<'_>, scope: SeedScope) -> Vec<Match> {
    let (samples, knots) = (outline.samples, knots(outline, scope.gap));
    let (points, mut areas) = (&samples.points, vec![0.0]);
    for (index, pair) in points.windows(2).enumerate() {
        areas.push(areas[index] + pair[0].cross(pair[1]));
    }
    let area =
        |from: usize, to: usize| -(areas[to] - areas[from] + points[to].cross(points[from])) / 2.0;
    let [shortest, longest] = match scope.gap {
        Some([from, to]) => [(to - from) / 8, to - from],
        None => SEED_SHARES.map(|share| (share * samples.count as f64) as usize),
    };
    let mut probed: Vec<(f64, [usize; 3], Point)> = Vec::new();
    for (first, &from) in knots
        .iter()
        .enumerate()
        .take_while(|(_, from)| scope.gap.is_some() || **from < samples.count)
    {
        let is_in_range = |to: usize| {
            (shortest..=longest).contains(&(to - from))
                || !samples.closed && to - from == samples.count
        };
        for (last, &to) in knots
            .iter()
            .enumerate()
            .skip(first + 2)
            .filter(|(_, to)| is_in_range(**to))
        {
            crate::interrupt::check(last - first);
            let (chord, margin) = (points[to] - points[from], (to - from) / 5);
            let least_area = LEAST_HEIGHT * samples.step * chord.length();
            let with_middle = |&middle: &usize| {
                let offset = points[middle] - points[from].midpoint(points[to]);
                if !(from + margin..=to - margin).contains(&middle)
                    || chord.cross(offset).abs() <= least_area
                {
                    return None;
                }
                let own = scale_for(chord, offset, [area(from, middle), area(middle, to)]);
                let scale = scope.scale.unwrap_or(own);
                let is_tame = scale.x.abs() < 0.8 && scale.y.abs() < 0.8;
                let triple = [from, middle, to];
                Some((
                    probe(
                        outline,
                        is_tame.then_some(triple)?.map(|knot| points[knot]),
                        scale,
                        [from, to],
                    )?,
                    triple,
                    scale,
                ))
            };
            probed.extend(
                knots[first + 1..last]
                    .iter()
                    .filter_map(with_middle)
                    .min_by(|a, b| a.0.total_cmp(&b.0)),
            );
        }
    }
    probed.sort_by_key(|found| OrderedFloat(found.0));
    let (mut chosen, mut crowding): (Vec<Match>, _) = (Vec::new(), vec![0; samples.count]);
    for (_, [from, middle, to], scale) in probed {
        let is_same = |other: &Match| {
            other.from.abs_diff(from) + (other.from + other.length).abs_diff(to) < (to - from) / 8
        };
        if crowding[middle % samples.count] < SEEDS_PER_PLACE && !chosen.iter().any(is_same) {
            (from..to).for_each(|sample| crowding[sample % samples.count] += 1);
            let segment = Segment::fractal(
                vec![points[from], points[middle], points[to]],
                scale.x,
                scale.y,
            );
            chosen.push(Match {
                from,
                length: to - from,
                segment,
                error: f64::INFINITY,
            });
        }
    }
    chosen
        .iter_mut()
        .for_each(|seed| seed.from %= samples.count);
    chosen
        .into_iter()
        .map(|seed| refined(outline, seed, scope.is_fixed))
        .collect()
}

fn refined(outline: &SampledOutline<'_>, found: Match, is_fixed: bool) -> Match {
    let hopeless = 0.05 * found.segment.fractal_offset(0).length() + outline.samples.step;
    outline.adjusted(
        found,
        if is_fixed {
            Freedom::Fixed
        } else {
            Freedom::Own
        },
        POINTS,
        hopeless,
    )
}

/// The interpolants of which this is the first half, and the second.
fn wholes(outline: &SampledOutline<'_>, half: &Match) -> impl Iterator<Item = Match> {
    let ([start, end], scale) = (half.segment.ends(), half.segment.fractal_maps()[0].scale);
    let own = half.segment.fractal_offset(0);
    // Along an axis whose parameter is about 0, a half tells nothing of its whole.
    let grown = |offset: f64, scale: f64| {
        if scale.abs() > 0.05 {
            offset / scale
        } else {
            0.0
        }
    };
    let offset = Point::new(grown(own.x, scale.x), grown(own.y, scale.y));
    let (from, to) = (half.from as isize, (half.from + half.length) as isize);
    let count = outline.samples.count as isize;
    [true, false].into_iter().filter_map(move |is_first| {
        let far_end = if is_first {
            (end - offset) * 2.0 - start
        } else {
            (start - offset) * 2.0 - end
        };
        let near = outline.index.nearest(far_end, half.from, 0.0);
        let beyond = |gap: isize| {
            if outline.samples.closed {
                gap.rem_euclid(count)
            } else {
                gap
            }
        };
        let (points, from, to) = match is_first {
            true => (
                vec![start, end, far_end],
                from,
                to + beyond(near.edge as isize - to),
            ),
            false => (
                vec![far_end, start, end],
                from - beyond(from - near.edge as isize),
                to,
            ),
        };
        let segment = Segment::fractal(points, scale.x, scale.y);
        let is_near = outline
            .distances(&draw(&segment, &segment, 16))
            .all(|distance| distance < 0.3 * offset.length());
        let is_longer = (half.length as isize * 9 / 8..=count).contains(&(to - from));
        (is_near && is_longer && contracts(&segment)).then(|| outline.lay(segment, from, to))
    })
}

/// The largest interpolant within the tolerance that has this one as a part.
pub(super) fn grown(
    outline: &SampledOutline<'_>,
    mut found: Match,
    is_fixed: bool,
    tolerance: f64,
) -> Match {
    loop {
        let fitting = wholes(outline, &found).map(|whole| refined(outline, whole, is_fixed));
        let fitting =
            fitting.filter(|whole| whole.error <= tolerance && 8 * whole.length > 9 * found.length);
        match fitting.min_by(|a, b| a.error.total_cmp(&b.error)) {
            Some(whole) => found = whole,
            None => return found,
        }
    }
}
