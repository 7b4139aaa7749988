//! The fewest numbers within a tolerance, over a closed contour's starts.
//!
//! The cuts are a shortest path over the pieces that fit (Imai and Iri; Schuster and Katsaggelos).
//! A closed contour has no start, so several are tried. The search is exhaustive only up to 64
//! samples; above that it is the best found.

use super::knots::KnotPlacement;
use super::path::{Graph, Pruning};
use crate::fit::{Fitted, Form, PieceFitter, Samples};
use crate::geometry::{Point, polyline};

/// Up to this many stops, every start and every piece is tried.
const EXHAUSTIVE_STOPS: usize = 64;
const EVERYTHING: Pruning = Pruning {
    line_sources: 768,
    sources: usize::MAX,
    behind: usize::MAX,
    misses: usize::MAX,
};
const ON_CONTOUR: Pruning = Pruning {
    line_sources: 64,
    sources: 16,
    behind: 24,
    misses: 8,
};
const INSIDE_EDGES: Pruning = Pruning {
    line_sources: 256,
    sources: 32,
    behind: 48,
    misses: 20,
};
/// For fits that are slow.
const NARROW: Pruning = Pruning {
    line_sources: 48,
    sources: 10,
    behind: 4,
    misses: 2,
};
/// A polygon's free knots lie in so many directions from each sample, and lines start from so many of them.
const DIRECTIONS: usize = 16;
const FREE_LINES: Pruning = Pruning {
    line_sources: 96,
    ..NARROW
};
/// Free knots are moved further afterwards.
const FREE_CURVES: Pruning = Pruning {
    behind: 2,
    ..NARROW
};
/// An arc takes one pass to test, so its knots can lie around a sample as a polygon's do.
const ARC_DIRECTIONS: usize = 8;
const FREE_ARCS: Pruning = Pruning {
    line_sources: 96,
    sources: 32,
    behind: 6,
    misses: 3,
};
/// In a chain of fewer curves than this, one matters enough for a second start.
const FEW_PIECES: usize = 25;
/// Starts are tried for lines until about this many point tests are spent.
const LINE_WORK: usize = 60_000_000;
/// Knots on the contour may also lie inside its edges, which are cut into this many parts.
const EDGE_PARTS: usize = 8;
/// That gains nothing where pieces have more samples than this.
const LONGEST_REFINED_PIECE: usize = 150;

/// The samples at which a search may cut, and how it is pruned.
pub(super) struct Stops<'a> {
    pub samples: &'a Samples,
    indices: Vec<usize>,
    spread: KnotPlacement,
    pruning: Pruning,
}

impl<'a> Stops<'a> {
    /// Every sample, or else the cuts of a greedy chain.
    pub fn new(
        samples: &'a Samples,
        only: Option<&[Fitted]>,
        free_knots: bool,
        fitter: &dyn PieceFitter,
    ) -> Self {
        let mut indices: Vec<usize> = match only {
            Some(chain) => chain
                .iter()
                .map(|piece| piece.from % samples.count)
                .collect(),
            None => (0..samples.count).collect(),
        };
        indices.sort_unstable();
        let (spread, pruning) = match free_knots {
            true if fitter.forms() == [Form::LINE] => {
                (KnotPlacement::Around(DIRECTIONS), FREE_LINES)
            }
            true if fitter.is_quick() => (KnotPlacement::Around(ARC_DIRECTIONS), FREE_ARCS),
            true => (KnotPlacement::Across, FREE_CURVES),
            false if indices.len() <= EXHAUSTIVE_STOPS => (KnotPlacement::OnContour, EVERYTHING),
            false if fitter.is_slow() => (KnotPlacement::OnContour, NARROW),
            false => (KnotPlacement::OnContour, ON_CONTOUR),
        };
        Self {
            samples,
            indices,
            spread,
            pruning,
        }
    }

    pub fn has_free_knots(&self) -> bool {
        self.spread != KnotPlacement::OnContour
    }

    pub fn graph(&self, tolerance: f64, unit_costs: bool) -> Graph<'a> {
        Graph {
            samples: self.samples,
            tolerance,
            spread: self.spread,
            unit_costs,
            pruning: self.pruning,
            edge_parts: 1,
        }
    }

    /// The cheapest chain found that starts and ends at one stop, or at an `anchor` beside it.
    pub fn path_from(
        &self,
        graph: &Graph<'_>,
        start: usize,
        anchor: Option<Point>,
        fitter: &mut dyn PieceFitter,
    ) -> Option<Vec<Fitted>> {
        let (start, count) = (start % self.samples.count, self.samples.count);
        let (before, after) = self
            .indices
            .split_at(self.indices.partition_point(|&stop| stop < start));
        let mut lap = after.to_vec();
        lap.extend(before.iter().chain([&start]).map(|stop| stop + count));
        graph.cheapest_path(&lap, anchor, fitter)
    }

    /// The starts that may give a cheaper chain than `path`.
    pub fn other_starts(
        &self,
        graph: &Graph<'_>,
        path: &[Fitted],
        fitter: &dyn PieceFitter,
    ) -> Vec<usize> {
        let count = self.samples.count;
        if !self.samples.closed || self.has_free_knots() {
            Vec::new()
        } else if self.indices.len() <= EXHAUSTIVE_STOPS {
            self.indices.clone()
        } else if fitter.forms() == [Form::LINE] {
            // A budget's search comes here about ten times.
            let work = LINE_WORK / if graph.unit_costs { 10 } else { 1 };
            let affordable =
                work / (count * (count / path.len()).clamp(1, graph.pruning.line_sources));
            unavoidable_stops(graph, path)
                .take(affordable.max(2))
                .collect()
        } else {
            Vec::new()
        }
    }

    /// Improves on `best`, a greedy chain within the tolerance.
    ///
    /// The result costs no more than `best`, and the fitter accepted each new piece at the
    /// tolerance. It is the cheapest over those pieces only with knots on the contour and at most
    /// [`EXHAUSTIVE_STOPS`] stops. Nothing here keeps the chain from crossing itself.
    pub fn cheapest(
        &self,
        mut best: Vec<Fitted>,
        tolerance: f64,
        fitter: &mut dyn PieceFitter,
    ) -> Vec<Fitted> {
        let graph = self.graph(tolerance, false);
        let try_start =
            |start: usize, anchor, best: &mut Vec<Fitted>, fitter: &mut dyn PieceFitter| {
                let path = self.path_from(&graph, start, anchor, fitter)?;
                let middle = path[path.len() / 2].clone();
                // Of equals the earlier stays: greedy cuts lie at corners, and a path's lie where they just fit.
                if graph.cost(&path, fitter) < graph.cost(best, fitter) {
                    *best = path;
                }
                Some(middle)
            };
        let middle = try_start(best[0].from, None, &mut best, fitter);
        for start in self.other_starts(&graph, &best, fitter) {
            try_start(start, None, &mut best, fitter);
        }
        // Away from its own start a chain's knots are where they help most, so one of those is a good start.
        let is_worth_it =
            matches!(self.spread, KnotPlacement::Around(_)) || best.len() < FEW_PIECES;
        if let Some(piece) =
            middle.filter(|_| self.samples.closed && self.has_free_knots() && is_worth_it)
        {
            try_start(piece.from, Some(piece.segment.ends()[0]), &mut best, fitter);
        }
        let is_coarse = self.indices.len() > EXHAUSTIVE_STOPS
            && self.samples.count < LONGEST_REFINED_PIECE * best.len();
        // A smooth fitter, which has no lines, knows its tangents at whole samples alone.
        let has_lines = fitter.forms()[0].is_line;
        if is_coarse && has_lines && !self.has_free_knots() && !fitter.is_slow() {
            return inside_edges(&graph, best, fitter);
        }
        best
    }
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
        pruning: INSIDE_EDGES,
        ..*graph
    };
    let rounded = |piece: Fitted| Fitted {
        from: piece.from / EDGE_PARTS,
        to: piece.to / EDGE_PARTS,
        ..piece
    };
    match fine
        .cheapest_path(&lap, None, fitter)
        .filter(|path| graph.cost(path, fitter) < graph.cost(&known, fitter))
    {
        Some(path) => path.into_iter().map(rounded).collect(),
        None => known,
    }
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
