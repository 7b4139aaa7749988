//! Two runs on the same shapes, setting by setting: did a change help?

use std::collections::HashMap;

use super::paired::{Pairs, TestResult, correct};
use super::view::{Measure, View, mean_over};
use crate::experiment::FitId;
use crate::metric::Metric;
use crate::run::ShapeOutcome;

/// One dataset of each run. In all that follows, the earlier run, A, comes first.
pub(crate) struct TwoRuns<'a> {
    pub views: [&'a View<'a>; 2],
    /// The positions of the shapes that both read alike.
    pub shapes: Vec<[usize; 2]>,
    /// The shapes that have one name in both, and different contours.
    pub differing: Vec<String>,
    /// The settings that have no counterpart.
    pub unmatched: [Vec<FitId>; 2],
    pub changes: Vec<Change>,
}

/// One measure of one setting, in both runs.
pub(crate) struct Change {
    pub fit_ids: [FitId; 2],
    pub measures: [Measure; 2],
    /// It is what the target leaves to be minimised.
    pub is_objective: bool,
    /// The error is held and a cost is compared, or the other way round.
    pub is_like_for_like: bool,
    /// One was fitted for the least ISE and the other was not, so either error favours one of them.
    pub aims_differ: bool,
    /// Over the shapes that both fitted.
    pub mean_numbers: [Option<f64>; 2],
    pub means: [Option<f64>; 2],
    /// Its first side is B, so a win is a shape on which the change helped.
    pub evidence: TestResult,
}

impl<'a> TwoRuns<'a> {
    pub fn of(views: [&'a View<'a>; 2]) -> Self {
        let (shapes, differing) = pair_shapes(views);
        let (pairs, unmatched) = pair_settings(views);
        let mut runs = Self {
            views,
            shapes,
            differing,
            unmatched,
            changes: Vec::new(),
        };
        let mut changes: Vec<Change> = pairs
            .into_iter()
            .flat_map(|fit_ids| runs.changes_of(fit_ids))
            .collect();
        // What the verdicts rest on is one family of tests, and each further measure another.
        let mut families: HashMap<&str, Vec<&mut TestResult>> = HashMap::new();
        // A setting that did not change can show nothing, and would only weaken the tests of the others.
        for change in changes
            .iter_mut()
            .filter(|change| !change.evidence.is_all_ties())
        {
            let family = if change.is_objective {
                ""
            } else {
                views[0].column(change.measures[0])
            };
            families
                .entry(family)
                .or_default()
                .push(&mut change.evidence);
        }
        families.into_values().for_each(correct);
        runs.changes = changes;
        runs
    }

    /// The measures that mean the same in both runs. Those of a rendering need the same rendering.
    fn shared_measures(&self, fit_ids: [FitId; 2]) -> Vec<[Measure; 2]> {
        let [a, b] = self.views;
        let drawn = [0, 1].map(|side| {
            let view = self.views[side];
            view.finest_rendering(fit_ids[side])
                .map(|rendering| &view.plan.renders[rendering.render].settings)
        });
        let average_alike = a.outcome.manifest.averages_over_vertices()
            == b.outcome.manifest.averages_over_vertices();
        let is_comparable = |metric: Metric| {
            metric.is_of_the_fit()
                || drawn[0] == drawn[1] && (average_alike || !metric.is_by_arc_length())
        };
        let shared = |(position, &metric): (usize, &Metric)| {
            let other = b.plan.metrics.iter().position(|&other| other == metric)?;
            is_comparable(metric).then_some([position, other].map(Measure::Metric))
        };
        let of_the_curve =
            [Measure::Bits, Measure::Numbers, Measure::FitError].map(|measure| [measure; 2]);
        of_the_curve
            .into_iter()
            .chain(a.plan.metrics.iter().enumerate().filter_map(shared))
            .collect()
    }

    fn changes_of(&self, fit_ids: [FitId; 2]) -> Vec<Change> {
        let [a, b] = self.views;
        let target = a.target(fit_ids[0]);
        let objective = match [a.objective(fit_ids[0]), b.objective(fit_ids[1])] {
            [own, other] if a.column(own) == b.column(other) => own,
            _ if target.holds_error() => Measure::Numbers,
            _ => Measure::FitError,
        };
        let costs = [0, 1].map(|side| self.views[side].fit_sample(fit_ids[side], Measure::Numbers));
        let costs_alike = |&[one, other]: &[usize; 2]| {
            costs[0][one]
                .zip(costs[1][other])
                .is_none_or(|(one, other)| one == other)
        };
        let is_cost_held = !target.holds_error()
            && (target.is_like_for_like() || self.shapes.iter().all(costs_alike));
        let seeks_ise = [0, 1].map(|side| {
            self.views[side]
                .setting(fit_ids[side])
                .settings
                .asks_for_least_ise()
        });
        let change = |measures: [Measure; 2]| {
            let values =
                [0, 1].map(|side| self.views[side].fit_sample(fit_ids[side], measures[side]));
            let (mut pairs, mut both) = (Pairs::default(), [Vec::new(), Vec::new()]);
            for &[one, other] in &self.shapes {
                match [values[0][one], values[1][other]] {
                    [Some(before), Some(after)] => {
                        let gain = a.badness(measures[0], one, before)
                            - b.badness(measures[1], other, after);
                        let size = a.shapes[one]
                            .traced
                            .size
                            .as_ref()
                            .ok()
                            .filter(|_| a.is_length(measures[0]));
                        pairs.add(
                            [after, before],
                            gain,
                            size.map_or(1.0, |size| size.diagonal),
                        );
                        both[0].push(one);
                        both[1].push(other);
                    }
                    [Some(_), None] if costs[1][other].is_none() => pairs.failed[0] += 1,
                    [None, Some(_)] if costs[0][one].is_none() => pairs.failed[1] += 1,
                    _ => {}
                }
            }
            Some(Change {
                fit_ids,
                measures,
                is_objective: measures[0] == objective,
                is_like_for_like: if measures[0].is_cost() {
                    target.holds_error()
                } else {
                    is_cost_held
                },
                aims_differ: seeks_ise[0] != seeks_ise[1],
                mean_numbers: [0, 1].map(|side| mean_over(&costs[side], &both[side])),
                means: [0, 1].map(|side| mean_over(&values[side], &both[side])),
                evidence: pairs.test()?,
            })
        };
        self.shared_measures(fit_ids)
            .into_iter()
            .filter_map(change)
            .collect()
    }
}

/// Whether two shapes were read to one contour, as far as its size tells.
fn are_alike(shapes: [&ShapeOutcome; 2]) -> Option<bool> {
    let [a, b] = shapes.map(|shape| shape.traced.size.as_ref().ok());
    let (a, b) = a.zip(b)?;
    let agree = |a: f64, b: f64| (a - b).abs() <= 1e-9 * a.abs();
    let areas = [a, b].map(|size| size.area.unwrap_or(0.0));
    Some(
        a.points == b.points
            && agree(a.perimeter, b.perimeter)
            && agree(a.diagonal, b.diagonal)
            && agree(areas[0], areas[1]),
    )
}

fn pair_shapes([a, b]: [&View<'_>; 2]) -> (Vec<[usize; 2]>, Vec<String>) {
    let positions: HashMap<&str, usize> = b
        .shapes
        .iter()
        .map(|shape| shape.name.as_str())
        .zip(0..)
        .collect();
    let (mut pairs, mut differing) = (Vec::new(), Vec::new());
    for (position, shape) in a.shapes.iter().enumerate() {
        let Some(&other) = positions.get(shape.name.as_str()) else {
            continue;
        };
        match are_alike([shape, &b.shapes[other]]) {
            Some(true) => pairs.push([position, other]),
            Some(false) => differing.push(shape.name.clone()),
            None => {}
        }
    }
    (pairs, differing)
}

/// Pairs settings with one target: first those that are the same in all else, then those with one
/// label, and then those of one kind. A pair is made only where there is no choice.
fn pair_settings(views: [&View<'_>; 2]) -> (Vec<[FitId; 2]>, [Vec<FitId>; 2]) {
    let likenesses: [fn(&View<'_>, FitId) -> String; 5] = [
        |view, fit_id| {
            format!(
                "{:?}",
                (&view.setting(fit_id).label, &view.setting(fit_id).identity)
            )
        },
        |view, fit_id| view.series.full_name(view.series_of(fit_id)).to_owned(),
        |view, fit_id| view.setting(fit_id).label.clone(),
        |view, fit_id| view.setting(fit_id).kind.clone(),
        // What is left alone at its target in each run has been replaced by the other.
        |_, _| String::new(),
    ];
    let (mut pairs, mut left) = (Vec::new(), views.map(|view| view.compared.clone()));
    for likeness in likenesses {
        let mut groups: HashMap<String, [Vec<FitId>; 2]> = HashMap::new();
        for (side, view) in views.into_iter().enumerate() {
            for &fit_id in &left[side] {
                let key = format!("{:?} {}", view.target(fit_id), likeness(view, fit_id));
                groups.entry(key).or_default()[side].push(fit_id);
            }
        }
        for [in_a, in_b] in groups.into_values() {
            if let ([a], [b]) = (&in_a[..], &in_b[..]) {
                pairs.push([*a, *b]);
                left[0].retain(|other| other != a);
                left[1].retain(|other| other != b);
            }
        }
    }
    let places: HashMap<usize, usize> = views[0]
        .compared
        .iter()
        .map(|fit_id| fit_id.0)
        .zip(0..)
        .collect();
    pairs.sort_by_key(|[a, _]| places[&a.0]);
    (pairs, left)
}
