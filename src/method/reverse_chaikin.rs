//! Reverse Chaikin subdivision (Kotarski, Gdawiec and Machnik), which keeps the details.

use super::{Method, Parameter, Settings, least_segments};
use crate::error::{Cause, Error, Result};
use crate::fit::{Samples, Shape, Target};
use crate::geometry::Point;
use crate::metric::limit_is_within;
use crate::model::{Algorithm, Filter, Model, Multiresolution, Render, Segment};

/// The search for a tolerance ends at this many base points for each sample.
const MOST_OVERSAMPLING: usize = 64;
const MOST_BASE_POINTS: usize = 1 << 22;
/// The search looks below its best count for about this many points' worth of work.
const SCAN_WORK: usize = 24_000;
/// Counts are tried at least this fraction apart, so that a longer contour takes no more tries.
const COUNT_RESOLUTION: usize = 256;

pub(super) struct ReverseChaikin;

impl Method for ReverseChaikin {
    fn kind(&self) -> &str {
        "reverse-chaikin"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Parameter::targets();
        parameters.extend([
            Parameter::integer("levels", 0..=30, "How many times the contour is halved")
                .into_target(),
            Parameter::choice(
                "filter",
                &["local", "least-squares"],
                "The paper's four-point filter, or the global least-squares one",
            )
            .or("local"),
        ]);
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        match settings.count("budget") {
            Some(..3) => Err(Error::invalid(
                "reverse Chaikin needs a `budget` of at least 3",
            )),
            _ => Ok(()),
        }
    }

    fn supports(&self, render: &Render) -> bool {
        render.is_plain()
    }

    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        // Restoring details ends at the contour, however many iterations are asked for.
        if render.algorithm == Algorithm::Deterministic {
            0.0
        } else {
            render.least_points(least_segments(settings).max(3), 2)
        }
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        if !shape.is_closed() {
            return Err(Cause::NeedsClosed
                .because("reverse Chaikin needs a closed contour, and this one is open"));
        }
        let filter = if settings.text("filter") == Some("least-squares") {
            Filter::LeastSquares
        } else {
            Filter::Local
        };
        if let Some(levels) = settings.count("levels") {
            let count = shape.points().len();
            if count.div_ceil(1 << levels) < 3 {
                return Err(Error::invalid(format!(
                    "{levels} levels leave fewer than 3 of the contour's {count} points; ask for \
                     fewer, or use `budget`"
                )));
            }
            return Ok(Model::of_multiresolution(Multiresolution::decompose(
                shape.points().to_vec(),
                levels,
                filter,
            )));
        }
        let resampler = Resampler::new(shape.samples());
        let with_base = |count: usize| {
            let levels = resampler
                .samples
                .count
                .div_ceil(count)
                .next_power_of_two()
                .trailing_zeros() as usize;
            Multiresolution::decompose(resampler.resample(count << levels), levels, filter)
        };
        let count = match settings.target()? {
            Target::Budget(budget) => budget,
            Target::Tolerance(tolerance) => fewest(resampler.samples.count, |count| {
                limit_is_within(
                    shape.index(),
                    with_base(count).limit().iter().map(Segment::span),
                    tolerance,
                )
            }),
        };
        Ok(Model::of_multiresolution(with_base(count)))
    }
}

/// The least count found that `meets` the tolerance, or else the largest tried. The error does
/// not fall steadily with the count, so the bisection is followed by a scan below its answer.
fn fewest(samples: usize, meets: impl Fn(usize) -> bool) -> usize {
    let most = (MOST_OVERSAMPLING * samples).min(MOST_BASE_POINTS.max(2 * samples));
    let (mut low, mut high) = (2, (samples / 8).max(3));
    while !meets(high) {
        if high >= most {
            return high;
        }
        (low, high) = (high, (2 * high).min(most));
    }
    let stride = |count: usize| (count / COUNT_RESOLUTION).max(1);
    while high - low > stride(high) {
        let middle = low + (high - low) / 2;
        if meets(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    let patience = (SCAN_WORK / samples.max(high)).max(3);
    while let Some(lower) = (3..=high - stride(high))
        .rev()
        .step_by(stride(high))
        .take(patience)
        .find(|&count| meets(count))
    {
        high = lower;
    }
    high
}

/// Resamples by arc length without changing the shape, so that all the details give the contour
/// back.
struct Resampler<'a> {
    samples: &'a Samples,
    /// The samples at which the contour turns, and the first one at both ends of the lap.
    turns: Vec<usize>,
}

impl<'a> Resampler<'a> {
    fn new(samples: &'a Samples) -> Self {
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
    fn resample(&self, count: usize) -> Vec<Point> {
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
