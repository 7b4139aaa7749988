//! The Fourier series of few harmonics that follows a contour at whatever speed suits it.
//!
//! Kuhl and Giardina's constant speed wastes harmonics: a series draws a corner best by slowing down. Here the
//! series grows through fixed counts of harmonics. Each count is refitted from the one before and from fresh
//! starts, and the nearest goes on. No step depends on the target, so a looser tolerance ends no later.

use std::sync::Arc;

use super::series_refit::{Matched, Refit};
use crate::fit::shared::SharedWork;
use crate::fit::{Crossings, Samples, Shape, Target};
use crate::geometry::{Figure, Index, polyline};
use crate::metric::worst_point;
use crate::model::{Fourier, Model};

/// Beyond this the growth takes many seconds.
const MOST_HARMONICS: usize = 1024;
/// Each count is larger than the last by one part in so many, or by 1.
const GROWTH_PARTS: usize = 20;
/// Up to this count a refit is cheap, and may find a curve that the contour was drawn from.
const FEW_HARMONICS: usize = 16;
/// The rounds of a refit with so few harmonics, and with more.
const ROUNDS: [usize; 2] = [16, 6];
/// With more harmonics, one count in so many has a fresh start.
const FRESH_EVERY: usize = 3;
/// A denser contour is thinned to this many samples, or up to twice as many.
const ENOUGH_SAMPLES: usize = 4096;
/// The growth lowers this power of the distances. Squares would neglect thin parts.
const GROWTH_POWER: u32 = 4;
/// The powers that then lead toward the least maximum.
const TIGHTENING_POWERS: [u32; 3] = [8, 16, 32];
const TIGHTENING_ROUNDS: usize = 8;
/// Tightening seldom divides the error by more than this.
const TIGHTENING_REACH: f64 = 1.8;

/// The stages that the fits of a shape share, by their count of harmonics.
#[derive(PartialEq)]
enum SharedStage {
    Grown(usize),
    Tightened(usize),
}

impl SharedWork for SharedStage {
    type Outcome = SeriesStage;
}

/// One count's series, with a lower bound on its distance from the contour.
struct SeriesStage {
    matched: Matched,
    least_error: f64,
}

struct SeriesGrowth<'a> {
    shape: &'a Shape,
    samples: &'a Samples,
}

/// `None` if the target takes too many harmonics. The shape must be closed.
pub(crate) fn fit_refined_harmonics(
    shape: &Shape,
    target: Target,
    crossings: Crossings,
) -> Option<Model> {
    let thinned = shape.samples().thinned(ENOUGH_SAMPLES);
    let growth = SeriesGrowth {
        shape,
        samples: thinned.as_ref().map_or(shape.samples(), |(thin, _)| thin),
    };
    match target {
        Target::Tolerance(tolerance) => growth.first_within(tolerance, crossings),
        Target::Budget(budget) => growth.of_budget(budget),
    }
}

fn counts() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |count| Some(count + (count / GROWTH_PARTS).max(1)))
        .take_while(|&count| count <= MOST_HARMONICS)
}

impl SeriesGrowth<'_> {
    fn first_within(&self, tolerance: f64, crossings: Crossings) -> Option<Model> {
        let mut last = None;
        for count in counts() {
            let stage = self.grown(count, last.as_deref());
            if stage.least_error <= TIGHTENING_REACH * tolerance {
                let tight = self.tightened(&stage);
                let model = Model::of_fourier(tight.matched.curve.clone());
                if tight.least_error <= tolerance
                    && model.may_be_within(self.shape.index(), tolerance)
                    && self.shape.is_within(&model, tolerance)
                    && !(crossings.are_forbidden() && self.shape.is_crossed_by(&model, tolerance))
                {
                    return Some(model);
                }
            }
            last = Some(stage);
        }
        None
    }

    fn of_budget(&self, budget: usize) -> Option<Model> {
        if !(1..=MOST_HARMONICS).contains(&budget) {
            return None;
        }
        let mut last = None;
        for count in counts().take_while(|&count| count < budget) {
            last = Some(self.grown(count, last.as_deref()));
        }
        let tight = self.tightened(&self.grown(budget, last.as_deref()));
        Some(Model::of_fourier(tight.matched.curve.clone()))
    }

    /// `last` is the stage of the largest of `counts` below this one, so the shape's fits can share the result.
    fn grown(&self, count: usize, last: Option<&SeriesStage>) -> Arc<SeriesStage> {
        self.shape.shared.get(SharedStage::Grown(count), || {
            let refit = Refit::new(self.samples, count);
            let is_few = count <= FEW_HARMONICS;
            let rounds = ROUNDS[usize::from(!is_few)];
            let rank = counts().take_while(|&smaller| smaller < count).count();
            let mut timings = Vec::new();
            if is_few {
                timings.push(self.samples.lengths[..=self.samples.count].to_vec());
            }
            if is_few || rank % FRESH_EVERY == 0 {
                timings.push(self.slow_at_bends(count));
            }
            let fresh = timings
                .iter()
                .map(|times| refit.improve(&refit.start(times), 2, rounds));
            let starts = last
                .map(|last| last.matched.clone())
                .into_iter()
                .chain(fresh);
            let tries = starts.map(|start| refit.improve(&start, GROWTH_POWER, rounds));
            let nearest = tries.min_by(|a, b| a.norm.total_cmp(&b.norm));
            self.measured(nearest.expect("the first count has fresh starts"))
        })
    }

    /// The time at each sample, if each edge of a polygon that so many harmonics could follow takes the root of
    /// its length. That is Lee's centripetal parameter.
    fn slow_at_bends(&self, harmonics: usize) -> Vec<f64> {
        /// From a coarse polygon on, each try has this share of the last one's tolerance.
        const FINER: f64 = 0.7;
        const VERTICES_PER_HARMONIC: usize = 3;
        const MOST_TRIES: usize = 32;
        let Samples {
            points,
            lengths,
            count,
            ..
        } = self.samples;
        let (mut tolerance, mut polygon) =
            (self.shape.index().bounds().diagonal() / 8.0, Vec::new());
        for _ in 0..MOST_TRIES {
            polygon = polyline::simplify(&points[..=*count], tolerance);
            if polygon.len() > VERTICES_PER_HARMONIC * harmonics {
                break;
            }
            tolerance *= FINER;
        }
        let mut times = vec![0.0];
        for edge in polygon.windows(2) {
            let (from, to) = (edge[0], edge[1]);
            let (start, speed) = (times[from], (lengths[to] - lengths[from]).sqrt());
            times.extend(
                (from + 1..=to).map(|index| start + (lengths[index] - lengths[from]) / speed),
            );
        }
        times
    }

    fn tightened(&self, stage: &SeriesStage) -> Arc<SeriesStage> {
        let count = stage.matched.curve.harmonics.len();
        self.shape.shared.get(SharedStage::Tightened(count), || {
            let refit = Refit::new(self.samples, count);
            let tighten =
                |matched: Matched, power| refit.improve(&matched, power, TIGHTENING_ROUNDS);
            self.measured(
                TIGHTENING_POWERS
                    .into_iter()
                    .fold(stage.matched.clone(), tighten),
            )
        })
    }

    fn measured(&self, matched: Matched) -> SeriesStage {
        SeriesStage {
            least_error: least_distance(self.shape.index(), &matched.curve),
            matched,
        }
    }
}

/// The distance of a polygon on the curve, less the most by which it can sag.
fn least_distance(contour: &Index, curve: &Fourier) -> f64 {
    let count = (16 * curve.harmonics.len()).max(512).next_power_of_two();
    let polygon = Index::new(&Figure::polyline(curve.sample_by_transform(count), true));
    let sag = curve.derivative_bound(2) / (8 * count * count) as f64;
    worst_point(contour, &polygon, f64::INFINITY).distance - sag
}
