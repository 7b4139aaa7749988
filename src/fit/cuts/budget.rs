//! The least error for a number of segments.
//!
//! The optimal search counts segments at a few [`ToleranceLevels`], and the best chain within
//! the budget is then given its missing segments where they do no harm. No step but the last
//! depends on the budget, so a larger one seldom does worse. The error is the least found, to 0.3%.

use ordered_float::OrderedFloat;

use super::optimal::Stops;
use crate::fit::piece::segments_of;
use crate::fit::{Crossings, Fitted, Form, Piece, PieceFitter, Shape, Target, ToleranceLevels};
use crate::geometry::Point;

/// Moving free knots lowers an error by a varying share, so the chains of this many higher levels
/// compete too.
const LEVELS_ABOVE: i32 = 14;

pub(super) struct BudgetSearch<'a> {
    pub shape: &'a Shape,
    pub stops: &'a Stops<'a>,
    pub start: usize,
    pub budget: usize,
    pub crossings: Crossings,
}

impl BudgetSearch<'_> {
    /// Improves on a greedy chain that spends the budget.
    ///
    /// The result spends the budget too, and is `greedy` itself if nothing else does. Its error is
    /// the least among the chains that were tried, which need not be the least possible.
    pub fn least_error(&self, greedy: Vec<Fitted>, fitter: &mut dyn PieceFitter) -> Vec<Fitted> {
        let moves_knots = self.stops.has_free_knots() && fitter.moves_knots();
        let levels = ToleranceLevels {
            diagonal: self.shape.index().bounds().diagonal(),
            stride: if moves_knots { 16 } else { 2 },
        };
        let known = self.worst_piece(&greedy);
        let mut chains: Vec<(f64, Vec<Fitted>)> = Vec::new();
        let lowest = levels.descend(known, &mut |tolerance| {
            chains.push((tolerance, self.chain_within(tolerance, fitter)?));
            Some(tolerance)
        });
        let above = if moves_knots && !chains.is_empty() {
            LEVELS_ABOVE
        } else {
            0
        };
        for step in 1..=above {
            let tolerance = levels.tolerance(lowest + step * levels.stride);
            if chains.iter().all(|(tried, _)| *tried != tolerance) {
                chains.extend(
                    self.chain_within(tolerance, fitter)
                        .map(|chain| (tolerance, chain)),
                );
            }
        }
        let mut ranked = Vec::new();
        for mut chain in chains
            .into_iter()
            .map(|(_, chain)| chain)
            .chain([greedy.clone()])
        {
            if moves_knots {
                chain = fitter.move_knots(self.stops.samples, chain, Target::Budget(self.budget));
            }
            ranked.push((self.merit(&chain), chain));
        }
        ranked.sort_by_key(|&((is_barred, error), _)| (is_barred, OrderedFloat(error)));
        ranked
            .into_iter()
            .find_map(|(_, chain)| self.padded(chain, fitter))
            .unwrap_or(greedy)
    }

    fn worst_piece(&self, chain: &[Fitted]) -> f64 {
        chain
            .iter()
            .map(|piece| piece.error(self.stops.samples))
            .fold(0.0, f64::max)
    }

    /// Whether the chain is barred for crossing itself, and its error.
    fn merit(&self, chain: &[Fitted]) -> (bool, f64) {
        let segments = segments_of(chain);
        let error = self.shape.distance_to_segments(&segments);
        (
            self.crossings.are_forbidden() && !self.shape.crossings(segments, error).is_empty(),
            error,
        )
    }

    fn chain_within(&self, tolerance: f64, fitter: &mut dyn PieceFitter) -> Option<Vec<Fitted>> {
        let graph = self.stops.graph(tolerance, true);
        let path = self.stops.path_from(&graph, self.start, None, fitter)?;
        // Another start saves at most the one piece that this start cuts in two.
        if path.len() != self.budget + 1 {
            return (path.len() <= self.budget).then_some(path);
        }
        let mut starts = self.stops.other_starts(&graph, &path, fitter);
        if starts.is_empty() && self.stops.samples.closed && !self.stops.has_free_knots() {
            // Away from its own start, a chain's knots are where they help most.
            starts = vec![path[path.len() / 2].from];
        }
        starts.into_iter().find_map(|start| {
            self.stops
                .path_from(&graph, start, None, fitter)
                .filter(|path| path.len() <= self.budget)
        })
    }

    /// Splits the pieces that have most to spare until the budget is spent, with no rise in the
    /// error.
    fn padded(&self, mut chain: Vec<Fitted>, fitter: &mut dyn PieceFitter) -> Option<Vec<Fitted>> {
        let samples = self.stops.samples;
        let mut errors: Vec<f64> = chain.iter().map(|piece| piece.error(samples)).collect();
        let tolerance = errors.iter().copied().fold(1e-9 * samples.step, f64::max) * (1.0 + 1e-9);
        while chain.len() < self.budget {
            crate::interrupt::check(chain.len());
            let mut order: Vec<usize> = (0..chain.len()).collect();
            order.sort_by_key(|&index| {
                (
                    chain[index].to - chain[index].from < 2,
                    OrderedFloat(errors[index]),
                )
            });
            let (index, halves) = order
                .into_iter()
                .find_map(|index| Some((index, self.halves(&chain[index], tolerance, fitter)?)))?;
            errors.splice(
                index..=index,
                halves.each_ref().map(|half| half.error(samples)),
            );
            chain.splice(index..=index, halves);
        }
        Some(chain)
    }

    fn halves(
        &self,
        whole: &Fitted,
        tolerance: f64,
        fitter: &mut dyn PieceFitter,
    ) -> Option<[Fitted; 2]> {
        let (from, to, [start, end]) = (whole.from, whole.to, whole.segment.ends());
        if self.stops.has_free_knots()
            && let Ok([first, second]) = <[_; 2]>::try_from(whole.segment.split(0.5))
        {
            let cut = from.midpoint(to);
            return Some([
                Fitted {
                    from,
                    to: cut,
                    segment: first,
                },
                Fitted {
                    from: cut,
                    to,
                    segment: second,
                },
            ]);
        }
        let (samples, forms) = (self.stops.samples, fitter.forms());
        let mut fit = |from: usize, to: usize, ends: [Point; 2]| {
            let piece = Piece {
                ends,
                ..samples.piece(from, to)
            };
            let fit = |form: &Form| match form.is_line {
                true => (piece.line_error() <= tolerance).then(|| piece.line()),
                false => fitter.fit_tightly(*form, &piece, tolerance),
            };
            forms
                .iter()
                .find_map(fit)
                .map(|segment| Fitted { from, to, segment })
        };
        let cuts = [4, 3, 5, 2, 6, 1, 7].map(|eighth| from + (to - from) * eighth / 8);
        cuts.into_iter().filter(|&cut| cut > from).find_map(|cut| {
            let knot = samples.piece(cut, cut).ends[0];
            Some([fit(from, cut, [start, knot])?, fit(cut, to, [knot, end])?])
        })
    }
}
