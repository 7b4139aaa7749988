//! A closed contour as a polygon of any larger number of points, evenly spread by arc length.
//!
//! Every turn of the contour stays a vertex, so the shape does not change and the spacing is only
//! nearly even.

use crate::fit::Samples;
use crate::geometry::Point;

/// Resamples by arc length without changing the shape, so that all the details give the contour
/// back.
pub(super) struct Resampler<'a> {
    pub samples: &'a Samples,
    /// The samples at which the contour turns, and the first one at both ends of the lap.
    turns: Vec<usize>,
}

impl<'a> Resampler<'a> {
    pub fn new(samples: &'a Samples) -> Self {
        let turns_at = |&index: &usize| {
            let p = &samples.points[index - 1..];
            let (before, after) = (p[1] - p[0], p[2] - p[1]);
            before.cross(after).abs() > 1e-12 * before.dot(after)
        };
        Self {
            samples,
            turns: [0]
                .into_iter()
                .chain((1..samples.count).filter(turns_at))
                .chain([samples.count])
                .collect(),
        }
    }

    /// Each turn takes the free place nearest to its arc length; even steps fill the rest.
    pub fn resample(&self, count: usize) -> Vec<Point> {
        let Samples {
            points, lengths, ..
        } = self.samples;
        let per_length = count as f64 / lengths[self.samples.count];
        let mut resampled = Vec::with_capacity(count);
        for (pair, turns_left) in self.turns.windows(2).zip((0..self.turns.len() - 1).rev()) {
            let place = ((lengths[pair[1]] * per_length + 0.5) as usize)
                .clamp(resampled.len() + 1, count - turns_left);
            let steps = place - resampled.len();
            resampled.extend(
                (0..steps)
                    .map(|step| points[pair[0]].lerp(points[pair[1]], step as f64 / steps as f64)),
            );
        }
        resampled
    }
}
