//! The fewest numbers within a tolerance, or the least error for a budget, over a closed contour's
//! starts.
//!
//! The cuts are a shortest path over the pieces that fit (Imai and Iri; Schuster and Katsaggelos).
//! A closed contour has no start, so several are tried, and a budget is met by bisection on the
//! tolerance. The search is exhaustive only up to 64 samples; above that it is the best found.

use super::search::{Beam, Graph, LINE_SOURCES};
use crate::fit::{Fitted, Form, Piece, PieceFitter, Samples, Target};
use crate::geometry::{Point, polyline};
use crate::sort::Sort;

/// Up to this many stops, every start and every piece is tried.
const EXHAUSTIVE_STOPS: usize = 64;
const ON_CONTOUR: Beam = Beam {
    sources: 16,
    behind: 24,
    misses: 8,
};
const INSIDE_EDGES: Beam = Beam {
    sources: 32,
    behind: 48,
    misses: 20,
};
/// For free knots, which are moved further afterwards, and for fits that are dear.
const NARROW: Beam = Beam {
    sources: 10,
    behind: 4,
    misses: 2,
};
/// Starts are tried for lines until about this many point tests are spent.
const LINE_WORK: usize = 60_000_000;
/// Knots on the contour may also lie inside its edges, which are cut into this many parts.
const EDGE_PARTS: usize = 8;
/// That gains nothing where pieces have more samples than this.
const LONGEST_REFINED_PIECE: usize = 150;
/// The search for a budget's least tolerance ends within this share of it.
const BUDGET_ACCURACY: f64 = 2e-3;

/// Improves on a greedy chain. Unless `everywhere`, knots stay at or beside that chain's cuts.
pub(super) fn improve(
    samples: &Samples,
    greedy: Vec<Fitted>,
    target: Target,
    everywhere: bool,
    free_knots: bool,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    let mut stops: Vec<usize> = if everywhere {
        (0..samples.count).collect()
    } else {
        greedy
            .iter()
            .map(|piece| piece.from % samples.count)
            .collect()
    };
    stops.sort_unstable();
    let beam = match stops.len() {
        ..=EXHAUSTIVE_STOPS if !free_knots => Beam::EVERYTHING,
        _ if free_knots || fitter.is_dear() => NARROW,
        _ => ON_CONTOUR,
    };
    let graph = |tolerance: f64, unit_costs: bool| Graph {
        samples,
        tolerance,
        free_knots,
        unit_costs,
        beam,
        edge_parts: 1,
    };
    let budget = match target {
        Target::Tolerance(tolerance) => {
            let best = best_over_starts(&graph(tolerance, false), &stops, greedy, 0, fitter);
            let is_coarse = stops.len() > EXHAUSTIVE_STOPS
                && samples.count < LONGEST_REFINED_PIECE * best.len();
            // A smooth fitter, which has no lines, knows its tangents at whole samples alone.
            let has_lines = fitter.forms().contains(&Form::LINE);
            return if everywhere && is_coarse && has_lines && !free_knots && !fitter.is_dear() {
                inside_edges(&graph(tolerance, false), best, fitter)
            } else {
                best
            };
        }
        Target::Budget(budget) => budget,
    };
    let error = |piece: &Fitted| piece.error(samples);
    let (mut low, mut high) = (0.0, greedy.iter().map(error).fold(0.0, f64::max));
    let mut best = greedy;
    while high - low > BUDGET_ACCURACY * high && high > 1e-7 * samples.step {
        let graph = graph((low + high) / 2.0, true);
        let found = best_over_starts(&graph, &stops, best.clone(), budget, fitter);
        match (found.len() <= budget)
            .then(|| pad(&graph, found, budget, fitter))
            .flatten()
        {
            Some(padded)
                if padded
                    .iter()
                    .map(error)
                    .all(|error| error <= graph.tolerance * (1.0 + 1e-9)) =>
            {
                (best, high) = (padded, graph.tolerance)
            }
            _ => low = graph.tolerance,
        }
    }
    best
}

/// Searches again with knots between the samples too. The result's indices are rounded down to
/// whole samples.
fn inside_edges(
    graph: &Graph<'_>,
    known: Vec<Fitted>,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    let samples = graph.samples.refined(EDGE_PARTS);
    // Away from its own start a chain's knots are where they help most, so one of those is a good
    // start.
    let start = if samples.closed {
        known[known.len() / 2].from * EDGE_PARTS % samples.count
    } else {
        0
    };
    let lap: Vec<usize> = (start..=start + samples.count).collect();
    let fine = Graph {
        samples: &samples,
        edge_parts: EDGE_PARTS,
        beam: INSIDE_EDGES,
        ..*graph
    };
    let rounded = |piece: Fitted| Fitted {
        from: piece.from / EDGE_PARTS,
        to: piece.to / EDGE_PARTS,
        ..piece
    };
    match fine
        .cheapest_path(&lap, fitter)
        .filter(|path| graph.cost(path, fitter) < graph.cost(&known, fitter))
    {
        Some(path) => path.into_iter().map(rounded).collect(),
        None => known,
    }
}

/// With a `budget`, `known` only suggests a start, and the first chain within the budget will do.
fn best_over_starts(
    graph: &Graph<'_>,
    stops: &[usize],
    known: Vec<Fitted>,
    budget: usize,
    fitter: &mut dyn PieceFitter,
) -> Vec<Fitted> {
    let (samples, count) = (graph.samples, graph.samples.count);
    let only_lines = fitter.forms() == [Form::LINE];

    let mut best_cost = if graph.unit_costs {
        usize::MAX
    } else {
        graph.cost(&known, fitter)
    };
    let mut best = known;
    let mut try_start = |start: usize, best: &mut Vec<Fitted>, fitter: &mut dyn PieceFitter| {
        let start = start % count;
        let (before, after) = stops.split_at(stops.partition_point(|&stop| stop < start));
        let lap: Vec<usize> = after
            .iter()
            .copied()
            .chain(before.iter().map(|stop| stop + count))
            .chain([start + count])
            .collect();

        if let Some(path) = graph
            .cheapest_path(&lap, fitter)
            .filter(|path| graph.cost(path, fitter) <= best_cost)
        {
            (best_cost, *best) = (graph.cost(&path, fitter), path);
        }
        // Another start saves at most the one piece that this start cuts in two.
        best_cost <= budget || (graph.unit_costs && best_cost > budget + 1)
    };
    let first = best[0].from;
    if try_start(first, &mut best, fitter) || !samples.closed {
        return best;
    }
    if stops.len() <= EXHAUSTIVE_STOPS && !graph.free_knots {
        _ = stops
            .iter()
            .any(|&start| try_start(start, &mut best, fitter));
    } else if only_lines && !graph.free_knots {
        // A budget's search comes here about ten times.
        let affordable = LINE_WORK
            / if graph.unit_costs { 10 } else { 1 }
            / (count * (count / best.len()).clamp(1, LINE_SOURCES));
        _ = unavoidable_stops(graph, &best)
            .take(affordable.max(2))
            .any(|start| try_start(start, &mut best, fitter));
    }
    best
}

/// A short run of samples that no line can span, so that every polygon has a vertex in it.
fn unavoidable_stops(graph: &Graph<'_>, chain: &[Fitted]) -> std::ops::Range<usize> {
    let count = graph.samples.count;
    // No line of any direction passes within the tolerance of three points whose triangle is higher
    // than twice it.
    let is_blocked = |from: usize, to: usize| {
        let piece = graph.samples.piece(from, to);
        let apex =
            piece.points[polyline::farthest_from(piece.points, piece.ends[0], piece.ends[1]).0];
        let [a, b] = piece.ends;
        (b - a).cross(apex - a).abs()
            > 2.000001 * graph.tolerance * a.distance(b).max(a.distance(apex)).max(b.distance(apex))
    };
    let mut reach = 1;
    while 2 * reach < count {
        if let Some(centre) = chain
            .iter()
            .map(|piece| piece.from + count)
            .find(|&centre| is_blocked(centre - reach, centre + reach))
        {
            return centre - reach + 1..centre + reach;
        }
        reach += reach / 4 + 1;
    }
    0..count
}

/// Splits pieces within the tolerance until the chain has exactly `budget` of them.
fn pad(
    graph: &Graph<'_>,
    mut chain: Vec<Fitted>,
    budget: usize,
    fitter: &mut dyn PieceFitter,
) -> Option<Vec<Fitted>> {
    let forms = fitter.forms();
    let mut fit = |from: usize, to: usize, ends: [Point; 2]| {
        let piece = Piece {
            ends,
            ..graph.samples.piece(from, to)
        };
        let fit = |form: &Form| match form.is_line {
            true => (piece.line_error() <= graph.tolerance).then(|| piece.line()),
            false => fitter.fit_tightly(*form, &piece, graph.tolerance),
        };
        forms
            .iter()
            .find_map(fit)
            .map(|segment| Fitted { from, to, segment })
    };
    while chain.len() < budget {
        let mut order: Vec<usize> = (0..chain.len()).collect();
        order.order_by_key(|&index| std::cmp::Reverse(chain[index].to - chain[index].from));
        let (index, halves) = order.into_iter().find_map(|index| {
            let (Fitted { from, to, .. }, [start, end]) =
                (&chain[index], chain[index].segment.ends());
            let cuts = [4, 3, 5, 2, 6, 1, 7].map(|eighth| from + (to - from) * eighth / 8);
            cuts.into_iter().filter(|cut| cut > from).find_map(|cut| {
                let knot = graph.samples.piece(cut, cut).ends[0];
                Some((
                    index,
                    [fit(*from, cut, [start, knot])?, fit(cut, *to, [knot, end])?],
                ))
            })
        })?;
        chain.splice(index..=index, halves);
    }
    Some(chain)
}
