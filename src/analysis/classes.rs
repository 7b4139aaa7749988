//! A dataset's classes, and which method wins in each.

use std::collections::BTreeMap;

use super::view::{ShapeValues, View, mean_over};
use crate::experiment::FitId;

pub(crate) struct Class<'a> {
    pub name: &'a str,
    /// The positions of its shapes.
    pub members: Vec<usize>,
}

/// How one of several rivals fares in a class.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub failed: usize,
    /// Its mean over the best one. There is none for a rival with more failures than the fewest.
    pub ratio: Option<f64>,
}

pub(crate) fn classes<'a>(view: &View<'a>) -> Vec<Class<'a>> {
    let mut members: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (position, shape) in view.shapes.iter().enumerate() {
        members.entry(&shape.class).or_default().push(position);
    }
    let mut classes: Vec<Class<'a>> = members
        .into_iter()
        .map(|(name, members)| Class { name, members })
        .collect();
    classes.sort_by(|a, b| natord::compare_ignore_case(a.name, b.name));
    classes
}

impl Class<'_> {
    pub fn title(&self) -> &str {
        if self.name.is_empty() {
            "(no class)"
        } else {
            self.name
        }
    }
}

/// For each class, each rival's standing. Means are over the shapes that all who have one fitted.
pub(crate) fn standings(
    view: &View<'_>,
    classes: &[Class<'_>],
    rivals: &[FitId],
) -> Vec<Vec<Standing>> {
    let samples: Vec<ShapeValues> = rivals
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, view.objective(fit_id)))
        .collect();
    let in_class = |class: &Class<'_>| {
        let traced = || {
            class
                .members
                .iter()
                .copied()
                .filter(|&shape| view.shapes[shape].traced.size.is_ok())
        };
        let failed: Vec<usize> = samples
            .iter()
            .map(|sample| traced().filter(|&shape| sample[shape].is_none()).count())
            .collect();
        let fewest = failed.iter().copied().min().unwrap_or(0);
        let counted = || {
            samples
                .iter()
                .zip(&failed)
                .map(|(sample, &failed)| (failed == fewest).then_some(sample))
        };
        let shapes: Vec<usize> = traced()
            .filter(|&shape| counted().flatten().all(|sample| sample[shape].is_some()))
            .collect();
        let means: Vec<Option<f64>> = counted()
            .map(|sample| mean_over(sample?, &shapes))
            .collect();
        let best = means
            .iter()
            .flatten()
            .copied()
            .fold(f64::INFINITY, f64::min);
        let ratio = |mean: f64| if mean == best { 1.0 } else { mean / best };
        failed
            .iter()
            .zip(means)
            .map(|(&failed, mean)| Standing {
                failed,
                ratio: mean.map(ratio),
            })
            .collect()
    };
    classes.iter().map(in_class).collect()
}
