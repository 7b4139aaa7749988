//! The series in order of merit at each target, over the shapes that all of them fitted.

use super::series::AnyTarget;
use super::stats;
use crate::experiment::FitId;
use crate::sort::Sort;

use super::view::{Measure, View};

pub(crate) struct Ranking {
    pub target: AnyTarget,
    /// The shapes that every mean is taken over.
    pub shapes: usize,
    /// The best first.
    pub ranked: Vec<Ranked>,
}

pub(crate) struct Ranked {
    pub fit_id: FitId,
    pub failed: usize,
    pub segments: Option<f64>,
    pub numbers: Option<f64>,
    pub error: Option<f64>,
}

pub(crate) fn rank(view: &View<'_>) -> Vec<Ranking> {
    let mut fit_ids = view.compared.clone();
    fit_ids.order_by(|&a, &b| {
        view.target(a)
            .partial_cmp(&view.target(b))
            .unwrap_or(a.cmp(&b))
    });
    let ranking = |fit_ids: &[FitId]| {
        let fitted = |fit_id: FitId| {
            view.shapes
                .iter()
                .filter(|shape| shape.good_fit(fit_id).is_some())
                .count()
        };
        // A setting that fitted nothing would leave no shape to compare the others on.
        let working: Vec<FitId> = fit_ids
            .iter()
            .copied()
            .filter(|&fit_id| fitted(fit_id) > 0)
            .collect();
        let common: Vec<bool> = view
            .shapes
            .iter()
            .map(|shape| {
                !working.is_empty()
                    && working
                        .iter()
                        .all(|&fit_id| shape.good_fit(fit_id).is_some())
            })
            .collect();
        let ranked = |&fit_id: &FitId| {
            let mean = |measure: Measure| {
                stats::mean(
                    &view
                        .fit_sample(fit_id, measure)
                        .iter()
                        .zip(&common)
                        .filter_map(|(value, &common)| value.filter(|_| common))
                        .collect::<Vec<_>>(),
                )
            };
            Ranked {
                fit_id,
                failed: view.shapes.len() - fitted(fit_id),
                segments: mean(Measure::Segments),
                numbers: mean(Measure::Numbers),
                error: mean(Measure::FitError),
            }
        };
        let mut ranked: Vec<Ranked> = fit_ids.iter().map(ranked).collect();
        ranked.order_by(|a, b| {
            a.merit(view)
                .unwrap_or(f64::MAX)
                .total_cmp(&b.merit(view).unwrap_or(f64::MAX))
        });
        Ranking {
            target: view.target(fit_ids[0]),
            shapes: common.iter().filter(|&&common| common).count(),
            ranked,
        }
    };
    fit_ids
        .chunk_by(|&a, &b| view.target(a) == view.target(b))
        .map(ranking)
        .collect()
}

impl Ranked {
    /// The mean by which it is ranked.
    pub fn merit(&self, view: &View<'_>) -> Option<f64> {
        if view.objective(self.fit_id) == Measure::Numbers {
            self.numbers
        } else {
            self.error
        }
    }
}

/// The first ranking of each kind of target.
pub(crate) fn headline(rankings: &[Ranking]) -> impl Iterator<Item = &Ranking> {
    let kinds = rankings
        .chunk_by(|a, b| std::mem::discriminant(&a.target) == std::mem::discriminant(&b.target));
    kinds.filter_map(|kind| kind.iter().rev().max_by_key(|ranking| ranking.ranked.len()))
}
