//! What each search has to offer where the integral square error (ISE) is to be least.

use super::curves::lower_ise;
use super::{Crossings, Cuts, Search, Segmentation, Shape, Target};
use crate::error::Result;
use crate::geometry::Point;
use crate::metric::least_ise_vertices;
use crate::model::Model;

/// What a fit may spend.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    /// Exactly so many.
    Segments(usize),
    /// At most so many.
    Numbers(usize),
}

impl Search {
    pub fn can_minimise_ise(&self) -> bool {
        matches!(
            self,
            Self::Bezier { smooth: false, .. } | Self::Chaikin(..) | Self::Fractal(..)
        )
    }

    /// Whether [`Self::best_polygon`] is all that it can find.
    pub fn seeks_polygon_on_points(&self) -> bool {
        matches!(self, Self::Bezier { degree: 1, cuts, .. } if !cuts.free_knots && self.is_optimal())
    }

    /// The polygon on the shape's points with the least ISE, if this search may give polygons.
    pub fn best_polygon(&self, shape: &Shape, allowance: Allowance) -> Option<Model> {
        let (points, closed) = (shape.points(), shape.is_closed());
        let vertices = match allowance {
            _ if !matches!(self, Self::Bezier { .. }) || !self.is_optimal() => None,
            Allowance::Segments(edges) => least_ise_vertices(points, closed, edges, false),
            Allowance::Numbers(most) => {
                least_ise_vertices(points, closed, most / 2 - usize::from(!closed), true)
            }
        };
        let vertices: Vec<Point> = vertices?.into_iter().map(|at| points[at]).collect();
        self.with_splits(Model::polygon(&vertices, closed).ok()?)
            .ok()
    }

    /// Curves between the cuts that suit the ISE. `usual` is the fit for the Hausdorff distance.
    pub fn cut_for_ise(&self, shape: &Shape, allowance: Allowance, usual: &Model) -> Option<Model> {
        let with = |cuts: &Cuts, pairs| Cuts {
            segmentation: Segmentation::LeastIse { pairs },
            ..*cuts
        };
        let mut search = self.clone();
        match (&mut search, allowance) {
            _ if !self.is_optimal() => return None,
            (
                Self::Bezier {
                    degree: 2.., cuts, ..
                },
                Allowance::Numbers(most),
            ) => {
                *cuts = with(cuts, Some(most / 2 - usize::from(!shape.is_closed())));
            }
            (
                Self::Bezier {
                    degree: 2.., cuts, ..
                }
                | Self::Fractal(cuts, _),
                _,
            ) => *cuts = with(cuts, None),
            _ => return None,
        }
        let budget = match allowance {
            Allowance::Segments(budget) => budget,
            Allowance::Numbers(_) => usual.segment_count(),
        };
        search
            .run(shape, Target::Budget(budget), Crossings::Allowed)
            .ok()?
    }

    /// The model with its points moved, as far as this search may move them. It stores as much as before.
    /// The curve may stray by `slack` from the contour at no cost.
    pub fn refit_for_ise(&self, shape: &Shape, model: &Model, slack: f64) -> Result<Model> {
        let limit = model.limit();
        let moves_knots = self.cuts().is_some_and(|cuts| cuts.free_knots);
        let segments = lower_ise(shape, slack, limit.segments.clone(), moves_knots);
        Model::new(segments, model.numbers())?.with_splits(limit.splits())
    }
}
