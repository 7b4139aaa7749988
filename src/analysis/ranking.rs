//! The series in order of merit at each target, over the shapes that all of them fitted.

use super::series::Aim;
use super::stats;

use super::view::{Measure, View};

pub(crate) struct Ranking {
    pub aim: Aim,
    /// The shapes that every mean is taken over.
    pub shapes: usize,
    /// The best first.
    pub entrants: Vec<Entrant>,
}

pub(crate) struct Entrant {
    pub sweep: usize,
    pub failed: usize,
    pub segments: Option<f64>,
    pub numbers: Option<f64>,
    pub error: Option<f64>,
}

pub(crate) fn rank(view: &View<'_>) -> Vec<Ranking> {
    let mut sweeps = view.contenders.clone();
    sweeps.sort_by(|&a, &b| view.aim(a).partial_cmp(&view.aim(b)).unwrap_or(a.cmp(&b)));
    let ranking = |sweeps: &[usize]| {
        let fitted = |sweep: usize| view.shapes.iter().filter(|shape| shape.good_fit(sweep).is_some()).count();
        // A setting that fitted nothing would leave no shape to compare the others on.
        let working: Vec<usize> = sweeps.iter().copied().filter(|&sweep| fitted(sweep) > 0).collect();
        let common: Vec<bool> = view
            .shapes
            .iter()
            .map(|shape| !working.is_empty() && working.iter().all(|&sweep| shape.good_fit(sweep).is_some()))
            .collect();
        let entrant = |&sweep: &usize| {
            let mean = |measure: Measure| {
                stats::mean(
                    &view
                        .fit_sample(sweep, measure)
                        .iter()
                        .zip(&common)
                        .filter_map(|(value, &common)| value.filter(|_| common))
                        .collect::<Vec<_>>(),
                )
            };
            Entrant {
                sweep,
                failed: view.shapes.len() - fitted(sweep),
                segments: mean(Measure::Segments),
                numbers: mean(Measure::Numbers),
                error: mean(Measure::FitError),
            }
        };
        let mut entrants: Vec<Entrant> = sweeps.iter().map(entrant).collect();
        entrants.sort_by(|a, b| a.merit(view).unwrap_or(f64::MAX).total_cmp(&b.merit(view).unwrap_or(f64::MAX)));
        Ranking { aim: view.aim(sweeps[0]), shapes: common.iter().filter(|&&common| common).count(), entrants }
    };
    sweeps.chunk_by(|&a, &b| view.aim(a) == view.aim(b)).map(ranking).collect()
}

impl Entrant {
    /// The mean by which it is ranked.
    pub fn merit(&self, view: &View<'_>) -> Option<f64> {
        if view.objective(self.sweep) == Measure::Numbers { self.numbers } else { self.error }
    }
}

/// The first ranking of each kind of target.
pub(crate) fn headline(rankings: &[Ranking]) -> impl Iterator<Item = &Ranking> {
    let kinds = rankings.chunk_by(|a, b| std::mem::discriminant(&a.aim) == std::mem::discriminant(&b.aim));
    kinds.filter_map(|kind| kind.iter().rev().max_by_key(|ranking| ranking.entrants.len()))
}
