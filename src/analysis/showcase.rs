//! Which fits and shapes the figures show. Nothing is picked by who wins.

use std::collections::HashSet;

use ordered_float::OrderedFloat;

use super::series::GroupId;
use super::stats;
use super::target::AnyTarget;
use super::view::{Measure, ShapeValues, View, present};
use crate::experiment::FitId;

/// More rows than these would not go on a page.
const MOST_NAMED_ROWS: usize = 8;

impl View<'_> {
    /// The readable shapes that one name or glob of `plate_shapes` means.
    pub fn shapes_called(&self, name: &str) -> Vec<usize> {
        let glob = glob::Pattern::new(name).ok();
        let is_meant = |&position: &usize| {
            let shape = &self.shapes[position];
            shape.traced.size.is_ok()
                && (shape.name == name
                    || glob.as_ref().is_some_and(|glob| glob.matches(&shape.name)))
        };
        (0..self.shapes.len()).filter(is_meant).collect()
    }

    /// The shapes of `plate_shapes`, in its order. `None` if it names none of this dataset.
    pub fn named_shapes(&self) -> Option<Vec<usize>> {
        let mut seen = HashSet::new();
        let all = self
            .plan
            .plate_shapes
            .iter()
            .flat_map(|name| self.shapes_called(name));
        Some(Vec::from_iter(all.filter(|&shape| seen.insert(shape))))
            .filter(|named| !named.is_empty())
    }

    /// The compared fits by comparison and target, each group in the order of the experiment.
    pub fn rival_groups(&self) -> Vec<Vec<FitId>> {
        let mut fit_ids = self.compared.clone();
        fit_ids.sort_by_key(|&fit_id| (self.comparison_of(fit_id), self.target(fit_id)));
        fit_ids
            .chunk_by(|&a, &b| self.are_rivals(a, b))
            .map(<[FitId]>::to_vec)
            .collect()
    }

    /// For each comparison, the rivals whose differences show best: the fullest group at the lowest
    /// cost or, failing that, at the widest tolerance.
    pub fn side_by_side(&self) -> Vec<Vec<FitId>> {
        let mut groups = self.rival_groups();
        groups.retain(|rivals| rivals.len() > 1 && self.target(rivals[0]).is_like_for_like());
        groups.sort_by_key(|rivals| {
            let fitted = rivals
                .iter()
                .filter(|&&fit_id| self.fitted_count(fit_id) > 0)
                .count();
            let (is_tolerance, fineness) = match self.target(rivals[0]) {
                AnyTarget::Tolerance(tolerance) => (true, -tolerance),
                AnyTarget::MinIou(least) => (true, least),
                AnyTarget::MaxNumbers(most) | AnyTarget::MaxBits(most) => (false, most),
                _ => (true, 0.0),
            };
            (
                self.comparison_of(rivals[0]),
                fitted < 2,
                is_tolerance,
                std::cmp::Reverse(fitted),
                OrderedFloat(fineness),
            )
        });
        groups.dedup_by_key(|rivals| self.comparison_of(rivals[0]));
        groups.sort_by_key(|rivals| self.objective(rivals[0]).is_cost());
        groups
    }

    /// For each series, a fit whose iterations differ much: the one that is shown side by side, or else
    /// that with the fewest segments, of those that fail least.
    pub fn coarsest(&self) -> Vec<FitId> {
        let size = |fit_id: FitId| {
            (
                std::cmp::Reverse(self.fitted_count(fit_id)),
                stats::mean(&present(&self.fit_sample(fit_id, Measure::Segments))),
            )
        };
        let coarsest = |fit_ids: &[FitId]| {
            fit_ids.iter().copied().reduce(|best, fit_id| {
                if size(fit_id) < size(best) {
                    fit_id
                } else {
                    best
                }
            })
        };
        let shown = self.side_by_side().concat();
        self.compared_by_series()
            .filter_map(|fit_ids| {
                fit_ids
                    .iter()
                    .copied()
                    .find(|fit_id| shown.contains(fit_id))
                    .or_else(|| coarsest(fit_ids))
            })
            .collect()
    }

    /// The first group of renders in which some of these fits have a course of iterations.
    pub fn iterated_group(&self, fit_ids: &[FitId]) -> Option<GroupId> {
        let has_course = |&group: &GroupId| {
            let mut courses = fit_ids
                .iter()
                .map(|&fit_id| self.renderings_in(fit_id, group));
            courses.any(|course| {
                course
                    .iter()
                    .filter(|&&one| self.iterations(one).is_some())
                    .count()
                    > 1
            })
        };
        self.groups(fit_ids).into_iter().find(has_course)
    }

    /// At most `most` of these, in their order, and every featured one.
    pub fn at_most(&self, most: usize, fit_ids: &[FitId]) -> Vec<FitId> {
        let featured = fit_ids.iter().filter(|&&fit_id| self.is_featured(fit_id));
        let mut room = most.saturating_sub(featured.count());
        let mut stays = |fit_id: FitId| {
            self.is_featured(fit_id) || room.checked_sub(1).map(|left| room = left).is_some()
        };
        fit_ids
            .iter()
            .copied()
            .filter(|&fit_id| stays(fit_id))
            .collect()
    }

    /// The positions of up to `count` shapes on which a reader can see these fits differ: the hardest
    /// for all of them together. Of many shapes, the hardest
    /// twentieth are passed over as freaks.
    pub fn telling_shapes(&self, fit_ids: &[FitId], count: usize) -> Vec<usize> {
        if let Some(named) = self.named_shapes() {
            return named.into_iter().take(count).collect();
        }
        let mut shapes = self.by_difficulty(fit_ids);
        shapes.truncate(shapes.len() - shapes.len() / 20);
        shapes.into_iter().rev().take(count).collect()
    }

    /// The positions of up to `count` shapes, evenly spread from the median to the hardest for
    /// these fits together, of those on which the fewest failed.
    pub fn typical_shapes(&self, fit_ids: &[FitId], count: usize) -> Vec<usize> {
        if let Some(named) = self.named_shapes() {
            return named
                .into_iter()
                .take(if count > 1 { MOST_NAMED_ROWS } else { count })
                .collect();
        }
        let shapes = self.by_difficulty(fit_ids);
        let count = count.min(shapes.len());
        // The harder half has the teeth and the lobes, on which methods differ.
        let first = (shapes.len() / 2).min(shapes.len() - count);
        (0..count)
            .map(|pick| shapes[first + pick * (shapes.len() - 1 - first) / (count - 1).max(1)])
            .collect()
    }

    /// The shapes on which the fewest of these fits failed, from the easiest on. An error counts as a share of
    /// the diagonal, as it does in print.
    fn by_difficulty(&self, fit_ids: &[FitId]) -> Vec<usize> {
        let samples: Vec<ShapeValues> = fit_ids
            .iter()
            .map(|&fit_id| self.fit_sample(fit_id, self.objective(fit_id)))
            .collect();
        let values = |shape: usize| samples.iter().filter_map(move |sample| sample[shape]);
        let most = (0..self.shapes.len())
            .map(|shape| values(shape).count())
            .max()
            .unwrap_or(0)
            .max(1);
        let mut shapes: Vec<usize> = (0..self.shapes.len())
            .filter(|&shape| values(shape).count() == most)
            .collect();
        let is_length = fit_ids
            .first()
            .is_some_and(|&first| self.is_length(self.objective(first)));
        shapes.sort_by_cached_key(|&shape| {
            let size = self.shapes[shape]
                .traced
                .size
                .as_ref()
                .ok()
                .filter(|_| is_length);
            let unit = size.map_or(1.0, |size| size.diagonal);
            let logs = values(shape).map(|value| libm::log(value / unit + 1e-300));
            OrderedFloat(logs.sum::<f64>())
        });
        shapes
    }
}
