//! What the rings of one shape have to settle among them: a budget, and keeping apart.

use crate::contour::crossings;
use crate::error::{Cause, Result};
use crate::fit::{Shape, Target, ToleranceLevels};
use crate::geometry::Index;
use crate::model::Model;

/// The fewest segments that a ring is given.
pub(super) const LEAST_BUDGET: usize = 3;
/// A ring that meets another is fitted again at these shares of the tolerance.
const TIGHTER: [f64; 10] = [0.8, 0.6, 0.45, 0.3, 0.2, 0.14, 0.1, 0.06, 0.03, 0.01];
/// The tolerances that are tried for a budget lie 2% apart.
const LEVEL_STRIDE: i32 = 16;

/// Fits one ring to a target.
pub(super) type FitRing<'a> = &'a dyn Fn(&Shape, Target) -> Result<Model>;

/// Tightens the rings that meet another, or have left the one that they lay in, until none does.
pub(super) fn kept_apart(
    rings: &[Shape],
    whole: &Index,
    tolerance: f64,
    fit: FitRing<'_>,
) -> Result<Model> {
    let at_share = |ring: &Shape, share: f64| fit(ring, Target::Tolerance(share * tolerance));
    let mut models: Vec<Model> = rings
        .iter()
        .map(|ring| at_share(ring, 1.0))
        .collect::<Result<_>>()?;
    let mut shares = vec![TIGHTER.iter(); rings.len()];
    loop {
        let joined = Model::join(models.clone())?;
        let ring_of_segment: Vec<usize> = (0..rings.len())
            .flat_map(|ring| std::iter::repeat_n(ring, models[ring].limit().segments.len()))
            .collect();
        let mut offends = vec![false; rings.len()];
        for segment in crossings(&joined.limit(), whole, tolerance)
            .into_iter()
            .flatten()
        {
            offends[ring_of_segment[segment]] = true;
        }
        let mut has_changed = false;
        for ring in (0..rings.len()).filter(|&ring| offends[ring]) {
            if let Some(&share) = shares[ring].next() {
                models[ring] = at_share(&rings[ring], share)?;
                has_changed = true;
            }
        }
        if !has_changed {
            return Ok(joined);
        }
    }
}

/// Each ring's part of a budget of segments: what it needs at the least tolerance that all can have.
pub(super) fn share_budget(
    rings: &[Shape],
    whole: &Index,
    budget: usize,
    fit: FitRing<'_>,
) -> Result<Vec<usize>> {
    let levels = ToleranceLevels::of(whole.bounds(), LEVEL_STRIDE);
    let needs_at = |tolerance: f64| -> Result<Vec<usize>> {
        let need = |ring: &Shape| {
            Ok(fit(ring, Target::Tolerance(tolerance))?
                .segment_count()
                .max(LEAST_BUDGET))
        };
        rings.iter().map(need).collect()
    };
    let least = LEAST_BUDGET * rings.len();
    if least > budget {
        return Err(Cause::CostNotMet.because(format!(
            "the shape's {} rings need {least} segments, and `budget` is {budget}",
            rings.len()
        )));
    }
    let mut needs = needs_at(levels.diagonal)?;
    if needs.iter().sum::<usize>() > budget {
        // A tolerance keeps every corner, so the rings have to give up a like share of theirs.
        let wishes: Vec<usize> = needs.iter().map(|need| need - LEAST_BUDGET).collect();
        let granted = in_proportion(&wishes, budget - least).into_iter();
        return Ok(granted.map(|more| LEAST_BUDGET + more).collect());
    }
    let mut failure = Ok(());
    levels.descend(
        levels.diagonal,
        &mut |tolerance| match needs_at(tolerance) {
            Ok(tighter) => (tighter.iter().sum::<usize>() <= budget).then(|| {
                needs = tighter;
                tolerance
            }),
            Err(error) => {
                if error.cause.cuts_short() {
                    failure = Err(error);
                }
                None
            }
        },
    );
    failure.map(|()| in_proportion(&needs, budget))
}

/// Each ring's part of a cost, for a method that has no tolerance to find it by.
pub(super) fn by_points(rings: &[Shape], total: usize) -> Vec<usize> {
    let points: Vec<usize> = rings.iter().map(|ring| ring.points().len()).collect();
    let shares = in_proportion(&points, total).into_iter();
    shares.map(|share| share.max(1)).collect()
}

/// Whole parts of `total` that add up to it.
fn in_proportion(weights: &[usize], total: usize) -> Vec<usize> {
    let (all, mut so_far) = (weights.iter().sum::<usize>(), 0);
    let part = |&weight: &usize| {
        so_far += weight;
        total * so_far / all - total * (so_far - weight) / all
    };
    weights.iter().map(part).collect()
}
