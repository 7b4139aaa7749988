//! The Hausdorff distance between a polyline and a curve that is known only by subdivision.
//!
//! The curve is flattened coarsely, and refined only where the maximum can still lie.
//!
//! Each arc comes with a bound on its distance from its chord, which gives a lower and an upper
//! bound on the answer. They meet within 2e-9 of the diagonal, unless the curve is too rough to
//! resolve: the upper bound is then the answer.

use ordered_float::OrderedFloat;

use super::hausdorff::{Stretch, Worst, for_each_edge, worst_point};
use crate::geometry::{Edge, Figure, Index, Near, Point, Wanted, larger, smaller};

/// The search ends within this fraction of the diagonal.
const ACCURACY: f64 = 2e-9;
/// A rough curve has no end of detail. Past this many arcs near one place, the bound is the answer.
const MOST_LOCAL_ARCS: usize = 2048;

/// A piece of a curve that can be cut into smaller pieces.
pub(crate) trait Divisible: Clone {
    fn ends(&self) -> [Point; 2];
    /// A bound on the Hausdorff distance between the arc and its chord.
    fn deviation(&self) -> f64;
    /// Appends the parts in order.
    fn split_into(&self, parts: &mut Vec<Self>);
}

/// The arcs in order, cut until each part is within `deviation` of its chord, or an arc has about
/// `most` parts.
pub(crate) fn flatten<A: Divisible>(
    arcs: impl IntoIterator<Item = A>,
    deviation: f64,
    most: usize,
) -> Vec<A> {
    let (mut flat, mut pending, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for arc in arcs {
        pending.push((arc, most));
        while let Some((arc, most)) = pending.pop() {
            if most <= 1 || arc.deviation() <= deviation {
                flat.push(arc);
            } else {
                arc.split_into(&mut parts);
                let share = most / parts.len();
                pending.extend(parts.drain(..).rev().map(|part| (part, share)));
            }
        }
    }
    flat
}

/// The Hausdorff distance between `contour` and the limit curve of the arcs.
///
/// It is right to [`ACCURACY`] of the contour's diagonal, provided that each
/// [`Divisible::deviation`] is a true bound. For a curve too rough to resolve it is an upper bound,
/// and nothing tells the two cases apart. `expected` is a guess at the answer, or the tolerance to
/// be checked: it sets the first flattening, and a bound gets more work while it is above it.
pub(crate) fn limit_hausdorff<A: Divisible>(
    contour: &Index,
    arcs: impl IntoIterator<Item = A>,
    expected: f64,
) -> f64 {
    let accuracy = contour.bounds().resolution(ACCURACY);
    let flat = flatten(arcs, (expected / 16.0).max(accuracy), 512);
    let (mut chords, mut arc_of_edge) = (Figure::default(), Vec::new());
    for (index, arc) in flat.iter().enumerate() {
        let [start, end] = arc.ends();
        chords.points.push(start);
        arc_of_edge.push(index);
        if flat.get(index + 1).is_none_or(|next| next.ends()[0] != end) {
            chords.points.push(end);
            arc_of_edge.push(index);
            chords.end_run(false);
        }
    }
    let chords = Index::new(&chords);
    let slack = flat.iter().map(Divisible::deviation).fold(0.0, f64::max);
    let outward = contour.nearest_edges(&chords, Wanted::Every);
    let inward = chords.nearest_edges(contour, Wanted::Every);
    let largest = |found: &[Near]| found.iter().map(|near| near.distance).fold(0.0, f64::max);
    let allowance = 30_000 + 40 * contour.edges().len() + 8 * flat.len();
    let best = largest(&outward).max(largest(&inward) - slack);
    let mut search = Refinement {
        best,
        accuracy,
        expected,
        work: 0,
        allowance,
    };

    for_each_edge(&chords, &outward, |edge, stretch| {
        search.curve_to_contour(&flat[arc_of_edge[edge]], stretch, contour)
    });
    let (mut open, mut pending) = (Vec::new(), Vec::new());
    for_each_edge(contour, &inward, |_, stretch| {
        pending.push(stretch);
        while let Some(stretch) = pending.pop() {
            if stretch.stays_within(&chords, search.best + accuracy - slack) {
                continue;
            } else if !spans_many_edges(&stretch, &chords, 8.0 * slack + accuracy) {
                open.push(stretch);
                continue;
            }
            let halves = stretch.cut_at(stretch.ends[0].midpoint(stretch.ends[1]), &chords);
            search.best = search.best.max(halves[0].near[1].distance - slack);
            pending.extend(halves);
        }
    });
    let reach = |stretch: &Stretch| stretch.near[0].distance.max(stretch.near[1].distance);
    open.sort_by_cached_key(|stretch| OrderedFloat(-reach(stretch)));
    (search.work, search.allowance) = (0, allowance + 40 * open.len());
    for stretch in open {
        if !stretch.stays_within(&chords, search.best + accuracy - slack) {
            let ([a, b], before) = (stretch.ends, search.best);
            let near = chords.edges_near(
                a.midpoint(b),
                reach(&stretch) + a.distance(b) + 2.0 * slack + accuracy,
            );
            search.contour_to_curve(
                a,
                b,
                near.iter()
                    .map(|&edge| flat[arc_of_edge[edge]].clone())
                    .collect(),
            );
            // Where the search settled for a bound, the chords may give a closer one.
            if search.best > before.max(reach(&stretch) + slack) {
                let on_chords = stretch
                    .farthest(&chords, reach(&stretch), accuracy)
                    .map_or(reach(&stretch), |(distance, _)| distance);
                search.best = search.best.min(before.max(on_chords + slack));
            }
        }
    }
    search.best
}

/// Whether a stretch is much longer than the edges beside it, so that the index should cut it
/// before any arc is refined.
fn spans_many_edges(stretch: &Stretch, target: &Index, least_length: f64) -> bool {
    let [first, last] = stretch.near.map(|near| near.edge);
    let beside = target.edges()[first].along.length() + target.edges()[last].along.length();
    first.abs_diff(last) > 8
        && stretch.ends[0].distance(stretch.ends[1]) > 2.0 * beside + least_length
}

struct Refinement {
    best: f64,
    accuracy: f64,
    expected: f64,
    work: usize,
    allowance: usize,
}

impl Refinement {
    fn settles_for(&self, bound: f64) -> bool {
        let decides_tolerance = bound > self.expected && self.best <= self.expected;
        self.work > self.allowance * if decides_tolerance { 16 } else { 1 }
    }

    fn curve_to_contour<A: Divisible>(&mut self, arc: &A, chord: Stretch, contour: &Index) {
        let deviation = arc.deviation();
        if chord.stays_within(contour, self.best + self.accuracy - deviation) {
            return;
        }
        self.work += 1;
        let at_ends = chord.near[0].distance.max(chord.near[1].distance);
        let exact = deviation <= self.accuracy / 2.0;
        if exact || self.settles_for(at_ends + deviation) {
            let farthest = chord.farthest(
                contour,
                at_ends.max(self.best - deviation),
                self.accuracy / 2.0,
            );
            let on_chord = farthest.map_or(at_ends, |(distance, _)| distance);
            self.best = self
                .best
                .max(on_chord + if exact { 0.0 } else { deviation });
            return;
        }
        let mut parts = Vec::new();
        arc.split_into(&mut parts);
        let mut near = chord.near[0];
        let mut chords: Vec<(&A, Stretch)> = Vec::with_capacity(parts.len());
        for part in &parts {
            let ends = part.ends();
            let next = if ends[1] == chord.ends[1] {
                chord.near[1]
            } else {
                contour.nearest(ends[1], near.edge, 0.0)
            };
            self.best = self.best.max(next.distance);
            chords.push((
                part,
                Stretch {
                    ends,
                    near: [near, next],
                },
            ));
            near = next;
        }
        let promise = |stretch: &Stretch| stretch.near[0].distance + stretch.near[1].distance;
        chords.sort_by(|a, b| promise(&b.1).total_cmp(&promise(&a.1)));
        for (part, stretch) in chords {
            self.curve_to_contour(part, stretch, contour);
        }
    }

    /// `arcs` holds every arc that can be the nearest to a point between `a` and `b`.
    fn contour_to_curve<A: Divisible>(&mut self, a: Point, b: Point, mut arcs: Vec<A>) {
        let (middle, length) = (a.midpoint(b), a.distance(b));
        loop {
            self.work += 1 + arcs.len() / 4;
            let (mut upper, mut lower) = (f64::INFINITY, [f64::INFINITY; 2]);
            let mut to_a_start = f64::INFINITY;
            for arc in &arcs {
                let ([start, end], deviation) = (arc.ends(), arc.deviation());
                let chord = Edge::between(start, end);
                let [from_a, from_b] = [a, b].map(|p| chord.distance_squared(p).sqrt());
                upper = smaller(larger(from_a, from_b) + deviation, upper);
                let squares = [a, b].map(|p| (p - start).length_squared());
                to_a_start = smaller(larger(squares[0], squares[1]), to_a_start);
                lower = [
                    smaller(from_a - deviation, lower[0]),
                    smaller(from_b - deviation, lower[1]),
                ];
            }
            let upper = upper.min(to_a_start.sqrt());
            let proven = lower[0].max(lower[1]);
            self.best = self.best.max(proven);
            if upper <= self.best + self.accuracy {
                return;
            }
            arcs.retain(|arc| {
                let [start, end] = arc.ends();
                let reach = upper + arc.deviation() + length / 2.0;
                Edge::between(start, end).distance_squared(middle) <= reach * reach
            });
            let roughest = arcs.iter().map(Divisible::deviation).fold(0.0, larger);
            // A long stretch keeps many arcs in play, so it is cut first.
            let is_long = arcs.len() > 16
                && arcs.iter().all(|arc| {
                    arc.ends()[0].distance(arc.ends()[1]) + arc.deviation() < length / 2.0
                });
            let refine_curve = 4.0 * roughest > upper - proven && !is_long;
            let stuck = if refine_curve {
                arcs.len() > MOST_LOCAL_ARCS
            } else {
                middle == a || middle == b
            };
            if stuck || (roughest > 0.0 && self.settles_for(upper)) {
                self.best = upper;
                return;
            }
            if !refine_curve {
                let (first, second) = if lower[0] >= lower[1] { (a, b) } else { (b, a) };
                self.contour_to_curve(first, middle, arcs.clone());
                return self.contour_to_curve(middle, second, arcs);
            }
            let finer = Vec::with_capacity(2 * arcs.len());
            for arc in std::mem::replace(&mut arcs, finer) {
                if 2.0 * arc.deviation() >= roughest {
                    arc.split_into(&mut arcs)
                } else {
                    arcs.push(arc)
                }
            }
        }
    }
}

/// Whether the arcs lie within `tolerance` of `contour` in both directions.
///
/// The arcs must form one connected row. A curve too rough to resolve can be refused although it is
/// within the tolerance.
pub(crate) fn limit_is_within<A: Divisible>(
    contour: &Index,
    arcs: impl IntoIterator<Item = A>,
    tolerance: f64,
) -> bool {
    limit_miss(contour, arcs, tolerance).is_none()
}

/// A place at or near which they do not. A flattened copy decides all but the close cases.
pub(crate) fn limit_miss<A: Divisible>(
    contour: &Index,
    arcs: impl IntoIterator<Item = A>,
    tolerance: f64,
) -> Option<Worst> {
    let flat = flatten(arcs, tolerance / 16.0, 256);
    let slack = flat.iter().map(Divisible::deviation).fold(0.0, f64::max);
    let ends = flat
        .iter()
        .map(|arc| arc.ends()[0])
        .chain(flat.last().map(|arc| arc.ends()[1]));
    let chords = Index::of_open(&ends.collect::<Vec<_>>());
    let worst = worst_point(contour, &chords, tolerance + slack);
    let is_within = worst.distance + slack <= tolerance
        || (worst.distance - slack <= tolerance
            && limit_hausdorff(contour, flat, tolerance) <= tolerance);
    (!is_within).then_some(worst)
}
