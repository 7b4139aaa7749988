//! What a request means for shapes that share their borders.

use super::Request;
use super::candidates::Candidates;
use super::kind::{Candidate, Goal, Knobs};
use crate::error::{Error, Result};
use crate::fit::{Crossings, Search, Shape, Target};
use crate::model::{Model, Segment};

impl Request<'_> {
    /// Refuses what cannot be done one border at a time.
    pub fn check_shared_borders(&self) -> Result<()> {
        let keeps_ends = |candidate: &Candidate<'_>| {
            matches!(
                candidate,
                Candidate::Search(
                    Search::Bezier { .. }
                        | Search::Rational(..)
                        | Search::Fractal(..)
                        | Search::Recurring(..)
                )
            )
        };
        let refusal = if !self.candidates.iter().all(keeps_ends) {
            "needs curves that end exactly where borders meet, so the method must be polygon, \
             bezier, arc, conic, fractal-interpolation or self-similar"
        } else if self.coding.is_some() {
            "cannot go with `coded`, `progressive` or `max_bits`: each shape's stream has a \
             lattice of its own, which would part the neighbours"
        } else if self.tolerance().or(self.min_iou()).is_none() {
            "takes a `tolerance` or a `min_iou`, and no `budget` or `max_numbers`: a border that \
             two shapes share cannot follow the count of each"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format!("`shared_borders` {refusal}")))
    }

    /// The segments for a border, or for a stretch of one.
    pub fn fit_border(&self, border: &Shape, tolerance: f64) -> Result<Vec<Segment>> {
        let candidates = Candidates {
            list: &self.candidates,
            parts: std::slice::from_ref(border),
            whole: border.index(),
            knobs: Knobs::Tolerance,
            // Crossings are mended for all borders together.
            crossings: Crossings::Allowed,
            asked: self.goal,
        };
        let model = self.in_time(&|| candidates.fit(Goal::Target(Target::Tolerance(tolerance))))?;
        Ok(model.limit().segments.clone())
    }

    /// One shape's model, from the segments of each of its polylines. A shared border counts in full.
    pub fn model_of_borders(&self, polylines: Vec<Vec<Segment>>) -> Result<Model> {
        let of_polyline = |segments| {
            let mut model = Model::of_segments(segments)?;
            model.numbers = model.counted_numbers();
            match self.candidates.first() {
                Some(Candidate::Search(Search::Bezier { splits, .. })) => model.with_splits(splits),
                _ => Ok(model),
            }
        };
        Model::join(
            polylines
                .into_iter()
                .map(of_polyline)
                .collect::<Result<_>>()?,
        )
    }
}
