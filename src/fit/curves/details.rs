//! Reverse Chaikin with only the details that the shape needs.
//!
//! The contour is decomposed down to a few base points. Each detail is then dropped in turn, the
//! least telling first, unless the curve would leave the tolerance where that detail acts. The rest
//! keep their values, as in wavelet thresholding, so the count is not the least possible. Several
//! bases and phases are tried, and the finished curve is measured.

use std::sync::Arc;

use ordered_float::OrderedFloat;

use super::resampler::Resampler;
use crate::codec::Cell;
use crate::fit::shared::SharedWork;
use crate::fit::{Shape, Target, ToleranceLevels};
use crate::geometry::{Edge, Point};
use crate::model::{Filter, Level, Model, Multiresolution};

/// With the powers of two between, these cover all counts to within a quarter.
const BASES: [usize; 4] = [3, 4, 5, 7];
/// The pruning sees the curve at its points alone, so it aims this far inside the tolerance.
const MARGINS: [f64; 5] = [0.998, 0.98, 0.94, 0.85, 0.7];
/// A detail's effect is followed until it is below this share of its peak.
const FAINTEST: f64 = 4e-3;
/// A point may slide this many points along the other curve.
const FARTHEST_SLIDE: usize = 24;
const MOST_OVERSAMPLING: f64 = 16.0;

/// `None` if no pruning meets the target.
pub(crate) fn fit_needed_details(shape: &Shape, target: Target, filter: Filter) -> Option<Model> {
    let budget = match target {
        Target::Tolerance(tolerance) => {
            return fewest(shape, tolerance, filter, None).map(|pruned| pruned.into_model());
        }
        Target::Budget(budget) => budget,
    };
    let (diagonal, mut best) = (shape.index().bounds().diagonal(), None);
    ToleranceLevels {
        diagonal,
        stride: 4,
    }
    .descend(diagonal / budget as f64 * 4.0, &mut |tolerance| {
        best =
            Some(fewest(shape, tolerance, filter, None).filter(|pruned| pruned.count() <= budget)?);
        Some(tolerance)
    });
    let mut pruned = best?;
    // The faintest details fill the budget, and hardly move the curve.
    let spare = budget - pruned.count();
    for &(level, index, detail) in pruned.dropped.get(..spare)? {
        pruned.curve.levels[level].details[index] = detail;
    }
    Some(pruned.into_model())
}

/// The same within a tolerance, with the base points and the details on a lattice.
pub(crate) fn fit_details_on_lattice(
    shape: &Shape,
    tolerance: f64,
    filter: Filter,
    step: f64,
) -> Option<Model> {
    fewest(shape, tolerance, filter, Some(step)).map(Pruned::into_model)
}

struct Pruned {
    curve: Multiresolution,
    /// Each with its level and its position, the least telling first.
    dropped: Vec<(usize, usize, Point)>,
}

impl Pruned {
    fn count(&self) -> usize {
        self.curve.kept_points(usize::MAX)
    }

    fn into_model(mut self) -> Model {
        while self
            .curve
            .levels
            .pop_if(|level| level.details.iter().all(|&detail| detail == Point::ZERO))
            .is_some()
        {}
        Model::of_sparse(self.curve)
    }
}

fn fewest(shape: &Shape, tolerance: f64, filter: Filter, lattice: Option<f64>) -> Option<Pruned> {
    let (samples, resampler) = (shape.samples(), Resampler::new(shape.samples()));
    // Corner cutting takes up to a quarter of a step off a corner.
    let oversampling = (samples.step / tolerance).clamp(1.0, MOST_OVERSAMPLING);
    let least = (samples.count as f64 * oversampling) as usize;
    let mut tries = Vec::new();
    for base in BASES {
        let step = least.div_ceil(base).next_power_of_two();
        let fine = resampler.resample(base * step);
        let levels = step.ilog2() as usize;
        let subdivision = Subdivision {
            base,
            levels,
            filter,
        };
        let effects = shape
            .shared
            .get(subdivision, || effects(base, levels, filter));
        for shift in [0, step / 3] {
            let pruner = Pruner {
                contour: [&fine[shift..], &fine[..shift]].concat(),
                effects: effects.clone(),
                filter,
                lattice,
            };
            tries.push((pruner.prune(MARGINS[0] * tolerance), pruner));
        }
    }
    tries.sort_by_key(|(pruned, _)| pruned.count());
    let meets =
        |pruned: &Pruned| shape.is_within(&Model::of_sparse(pruned.curve.clone()), tolerance);
    let (first, pruner) = tries.swap_remove(0);
    let careful = MARGINS[1..]
        .iter()
        .map(|margin| pruner.prune(margin * tolerance));
    [first].into_iter().chain(careful).find(meets)
}

/// How far a unit detail at a level's start moves each point of the curve, the largest first.
type Effect = Vec<(usize, f64)>;

/// The arguments of `effects`.
#[derive(PartialEq)]
struct Subdivision {
    base: usize,
    levels: usize,
    filter: Filter,
}

impl SharedWork for Subdivision {
    type Outcome = Vec<Effect>;
}

fn effects(base: usize, levels: usize, filter: Filter) -> Vec<Effect> {
    let level = |level: usize| Level {
        details: vec![Point::ZERO; base << level],
        padded: false,
    };
    let flat = Multiresolution {
        filter,
        base: vec![Point::ZERO; base],
        levels: (0..levels).map(level).collect(),
    };
    let effect = |level: usize| {
        let mut unit = flat.clone();
        unit.levels[level].details[0].x = 1.0;
        let moves = on_limit_curve(&unit.restored(levels));
        let peak = moves.iter().map(|point| point.x.abs()).fold(0.0, f64::max);
        let mut effect: Effect = moves.iter().map(|point| point.x).enumerate().collect();
        effect.retain(|(_, weight)| weight.abs() > FAINTEST * peak);
        effect.sort_by_key(|(_, weight)| OrderedFloat(-weight.abs()));
        effect
    };
    (0..levels).map(effect).collect()
}

/// The middle of each control point's arc.
fn on_limit_curve(control: &[Point]) -> Vec<Point> {
    let count = control.len();
    let middle = |index: usize| {
        (control[(index + count - 1) % count] + control[index] * 6.0 + control[(index + 1) % count])
            * 0.125
    };
    (0..count).map(middle).collect()
}

struct Pruner {
    /// Resampled, so that each of its points has its counterpart on the curve.
    contour: Vec<Point>,
    effects: Arc<Vec<Effect>>,
    filter: Filter,
    /// The step to which every value is rounded first.
    lattice: Option<f64>,
}

impl Pruner {
    fn prune(&self, tolerance: f64) -> Pruned {
        let mut curve =
            Multiresolution::decompose(self.contour.clone(), self.effects.len(), self.filter);
        let mut control = self.contour.clone();
        if let Some(step) = self.lattice {
            let round = |point: Point| Cell::nearest(point * (1.0 / step)).point() * step;
            curve = curve.mapped(&round, &round);
            control = curve.restored(self.effects.len());
        }
        let mut waiting = Vec::new();
        for (number, level) in curve.levels.iter().enumerate() {
            waiting.extend(
                level
                    .details
                    .iter()
                    .enumerate()
                    .map(|(index, &detail)| (number, index, detail)),
            );
        }
        waiting.retain(|&(.., detail)| detail != Point::ZERO);
        // A detail acts on twice as many points as one of the next level.
        waiting.sort_by_cached_key(|&(level, _, detail)| {
            (detail.length_squared() / (1u64 << level) as f64).to_bits()
        });
        let (mut drawn, mut dropped) = (on_limit_curve(&control), Vec::new());
        // Dropping one detail can make room for another.
        for _ in 0..2 {
            let can_go = |&mut (level, index, detail): &mut (usize, usize, Point)| {
                let start = index * self.contour.len() / curve.levels[level].details.len();
                self.try_dropping(&mut drawn, &self.effects[level], start, detail, tolerance)
            };
            dropped.extend(waiting.extract_if(.., can_go));
        }
        for &(level, index, _) in &dropped {
            curve.levels[level].details[index] = Point::ZERO;
        }
        Pruned { curve, dropped }
    }

    /// Takes the detail out of `drawn`, and puts it back unless the curve stays within the
    /// tolerance.
    fn try_dropping(
        &self,
        drawn: &mut [Point],
        effect: &Effect,
        start: usize,
        detail: Point,
        tolerance: f64,
    ) -> bool {
        let count = drawn.len();
        crate::interrupt::check(effect.len());
        let place = |offset: usize| {
            if start + offset < count {
                start + offset
            } else {
                start + offset - count
            }
        };
        let shift = |drawn: &mut [Point], by: Point| {
            effect
                .iter()
                .for_each(|&(offset, weight)| drawn[place(offset)] += by * weight)
        };
        shift(drawn, detail * -1.0);
        let holds = effect.iter().all(|&(offset, _)| {
            let index = place(offset);
            (drawn[index] - self.contour[index]).length_squared() <= tolerance * tolerance
                || passes_near(drawn, index, self.contour[index], tolerance)
                    && passes_near(&self.contour, index, drawn[index], tolerance)
        });
        if !holds {
            shift(drawn, detail);
        }
        holds
    }
}

/// Whether the closed polygon comes within the tolerance of the point, near its vertex `index`.
fn passes_near(polygon: &[Point], index: usize, point: Point, tolerance: f64) -> bool {
    let count = polygon.len();
    let is_near = |from: usize, to: usize| {
        Edge::between(polygon[from], polygon[to]).distance_squared(point) <= tolerance * tolerance
    };
    let (mut ahead, mut behind) = (index, index);
    (0..FARTHEST_SLIDE.min(count / 2)).any(|_| {
        let (next, before) = (
            if ahead + 1 == count { 0 } else { ahead + 1 },
            behind.checked_sub(1).unwrap_or(count - 1),
        );
        is_near(std::mem::replace(&mut ahead, next), next)
            || is_near(before, std::mem::replace(&mut behind, before))
    })
}
