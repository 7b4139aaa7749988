//! The choice between the segmentations.

use super::budget::BudgetSearch;
use super::greedy::{self, Split};
use super::least_ise;
use super::optimal::Stops;
use super::settle::settle;
use super::uncross::uncross;
use crate::error::{Error, Result};
use crate::fit::piece::segments_of;
use crate::fit::{Corner, Crossings, Fitted, Ipan99, PieceFitter, Samples, Shape, Target};
use crate::model::Segment;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Segmentation {
    Ipan99,
    DouglasPeucker,
    Optimal,
    /// For the least ISE at a budget. With `pairs`, lines and curves mix, and store at most so many
    /// pairs of numbers.
    LeastIse {
        pairs: Option<usize>,
    },
}

/// How the cuts are placed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cuts {
    pub segmentation: Segmentation,
    pub free_knots: bool,
    pub ipan99: Ipan99,
}

/// Everything that decides where the cuts fall.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cutting {
    pub cuts: Cuts,
    pub target: Target,
    pub crossings: Crossings,
}

impl Cutting {
    /// Whether a search for the shortest path follows the greedy cuts.
    pub fn searches(&self) -> bool {
        !matches!(
            self.cuts.segmentation,
            Segmentation::Ipan99 | Segmentation::DouglasPeucker
        ) || self.cuts.free_knots
    }

    /// The samples to cut, with enough of them for the budget.
    pub fn samples<'a>(&self, shape: &'a Shape) -> std::borrow::Cow<'a, Samples> {
        match self.target {
            Target::Budget(budget) => shape
                .samples()
                .refined(budget.div_ceil(shape.samples().count)),
            Target::Tolerance(_) => shape.samples().refined(1),
        }
    }

    /// The IPAN99 corners, as indices into `samples`.
    pub fn corners(&self, shape: &Shape, samples: &Samples) -> Result<Vec<Corner>> {
        let factor = samples.count / shape.samples().count;
        Ok(shape
            .ipan99(self.cuts.ipan99)?
            .iter()
            .map(|corner| Corner {
                index: corner.index * factor,
                ..*corner
            })
            .collect())
    }

    /// Cuts the shape, and fits each piece.
    pub fn cut(
        &self,
        shape: &Shape,
        samples: &Samples,
        fitter: &mut dyn PieceFitter,
    ) -> Result<Vec<Segment>> {
        if let (Segmentation::LeastIse { pairs }, Target::Budget(budget)) =
            (self.cuts.segmentation, self.target)
        {
            let chain = least_ise::cut(samples, budget, pairs, fitter);
            return chain
                .map(|chain| segments_of(&chain))
                .ok_or_else(|| Error::invalid("no cuts have this cost"));
        }
        let mut chain = self.greedy_chain(shape, samples, fitter)?;
        if self.searches() {
            chain = self.improve(shape, samples, chain, fitter)?;
        }
        if let (Target::Tolerance(tolerance), Crossings::Forbidden) = (self.target, self.crossings)
        {
            chain = uncross(shape, samples, chain, tolerance, fitter);
        }
        Ok(segments_of(&chain))
    }

    fn greedy_chain(
        &self,
        shape: &Shape,
        samples: &Samples,
        fitter: &mut dyn PieceFitter,
    ) -> Result<Vec<Fitted>> {
        let mut cut = |corners: &[Corner], split: Split| {
            greedy::cut(samples, corners, split, self.target, fitter)
        };
        Ok(match self.cuts.segmentation {
            Segmentation::Ipan99 => cut(&self.corners(shape, samples)?, Split::Middle),
            Segmentation::DouglasPeucker | Segmentation::LeastIse { .. } => {
                cut(&[], Split::Farthest)
            }
            // The search is pruned, so it has the better greedy chain to fall back on.
            Segmentation::Optimal => {
                let [plain, cornered] = [
                    cut(&[], Split::Farthest),
                    cut(&self.corners(shape, samples)?, Split::Middle),
                ];
                let price = |chain: &[Fitted]| {
                    let costs = chain.iter().map(|piece| fitter.cost(&piece.segment));
                    let errors = chain.iter().map(|piece| piece.error(samples));
                    let cost: usize = if matches!(self.target, Target::Budget(_)) {
                        0
                    } else {
                        costs.sum()
                    };
                    (cost, errors.fold(0.0, f64::max))
                };
                if price(&cornered) < price(&plain) {
                    cornered
                } else {
                    plain
                }
            }
        })
    }

    /// With a greedy segmentation, knots stay at or beside that chain's cuts.
    fn improve(
        &self,
        shape: &Shape,
        samples: &Samples,
        greedy: Vec<Fitted>,
        fitter: &mut dyn PieceFitter,
    ) -> Result<Vec<Fitted>> {
        let everywhere = self.cuts.segmentation == Segmentation::Optimal;
        let stops = Stops::new(
            samples,
            (!everywhere).then_some(&greedy),
            self.cuts.free_knots,
            fitter,
        );
        Ok(match self.target {
            Target::Tolerance(tolerance) => {
                let chain = stops.cheapest(greedy, tolerance, fitter);
                if self.cuts.free_knots && fitter.moves_knots() {
                    fitter.move_knots(samples, chain, self.target)
                } else if everywhere {
                    settle(samples, chain, tolerance, fitter)
                } else {
                    chain
                }
            }
            Target::Budget(budget) => {
                // The sharpest corner is a knot at any budget.
                let start = if everywhere {
                    Split::Farthest.first_cuts(samples, &self.corners(shape, samples)?, 1)[0]
                } else {
                    greedy[0].from
                };
                BudgetSearch {
                    shape,
                    stops: &stops,
                    start,
                    budget,
                    crossings: self.crossings,
                }
                .least_error(greedy, fitter)
            }
        })
    }
}
