//! A multiresolution curve that stores only some of its details, and whose limit curve has them
//! all.
//!
//! A detail of zero is not stored. Which ones are kept is not counted in `numbers`, as the kinds
//! of other models' segments are not.

use std::collections::HashSet;

use super::ifs::subdivision::cut_corners;
use super::{Algorithm, Multiresolution, Segment, check_point_count};
use crate::error::Result;
use crate::geometry::Point;

impl Multiresolution {
    /// The base points, and the details that are not zero in the first `levels` levels.
    pub fn kept_points(&self, levels: usize) -> usize {
        let details = self
            .levels
            .iter()
            .take(levels)
            .flat_map(|level| &level.details);
        self.base.len() + details.filter(|&&detail| detail != Point::ZERO).count()
    }

    /// Two numbers for each of those. A repeated base point counts once, as a Chaikin control point does.
    pub fn sparse_numbers(&self, levels: usize) -> usize {
        let distinct: HashSet<_> = self.base.iter().map(|point| point.key()).collect();
        2 * (self.kept_points(levels) - self.base.len() + distinct.len())
    }

    /// The Chaikin limit of the polygon with every detail restored.
    pub fn detailed_limit(&self) -> Vec<Segment> {
        super::multiresolution::closed_arcs(&self.restored(self.levels.len()))
    }

    /// The levels that a rendering restores: one an iteration, or all before any subdivision.
    pub fn sparse_levels(&self, algorithm: Algorithm, count: u64) -> usize {
        let all = self.levels.len();
        if algorithm == Algorithm::Subdivision {
            all
        } else {
            all.min(count as usize)
        }
    }

    /// Iterations beyond the last level are plain Chaikin steps.
    pub fn render_sparse(&self, algorithm: Algorithm, count: u64) -> Result<Vec<Point>> {
        let levels = self.sparse_levels(algorithm, count);
        let steps = if algorithm == Algorithm::Subdivision {
            count
        } else {
            count - levels as u64
        };
        let points = self.restored(levels);
        check_point_count(points.len() as f64 * libm::exp2(steps as f64))?;
        Ok((0..steps).fold(points, |points, _| cut_corners(&points, true)))
    }
}
