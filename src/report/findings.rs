//! What a run shows, in sentences: its findings, its failures and its warnings.

use std::collections::BTreeMap;

use super::comparisons::Comparison;
use super::ranking::{Ranking, headline};
use super::series::{Aim, count_in_words};
use super::stats::Spread;
use super::tables::{p_value, significant};
use super::view::{Measure, View, present};
use crate::error::Error;
use crate::metric::Metric;
use crate::run::ShapeOutcome;

/// A rendering has converged when its median error is within this factor of the limit curve's.
const CONVERGED: f64 = 1.1;
/// A tolerance outside these shares of a shape's diagonal is probably in the wrong unit.
const SENSIBLE_TOLERANCE: std::ops::RangeInclusive<f64> = 2e-6..=0.15;

pub(super) fn sentences(view: &View<'_>, rankings: &[Ranking], comparisons: &[Comparison]) -> Vec<String> {
    let mut sentences: Vec<String> =
        headline(rankings).filter_map(|ranking| winner(view, ranking, comparisons)).collect();
    sentences.extend(convergence(view));
    let failures = failures(view);
    sentences.push(match failures.iter().map(|failure| failure.rows).sum::<usize>() {
        0 => "No row failed.".to_owned(),
        rows => format!(
            "{rows} of {} rows failed, and are in no statistic.",
            view.shapes.len() * view.plan.rows_per_shape(view.dataset)
        ),
    });
    sentences
}

fn winner(view: &View<'_>, ranking: &Ranking, comparisons: &[Comparison]) -> Option<String> {
    let best = &ranking.entrants[0];
    let (merit, measure) = (significant(best.merit(view)?), view.objective(best.sweep));
    let at = if ranking.aim == Aim::None {
        "As given".to_owned()
    } else {
        format!("At {}", ranking.aim.in_words(view.unit))
    };
    let result = if measure == Measure::Numbers {
        format!("stores {merit} numbers")
    } else {
        format!("has a limit curve {merit} {} from the contour", view.unit)
    };
    let mut sentence = format!(
        "{at}, {} {result} on average over {} of {} shapes",
        view.short_title(best.sweep),
        ranking.shapes,
        view.shapes.len()
    );
    if let Some((next, merit)) = ranking.entrants.get(1).and_then(|next| Some((next, next.merit(view)?))) {
        sentence += &format!("; the next best is {}, with {}", view.short_title(next.sweep), significant(merit));
        let is_theirs = |one: &&Comparison| {
            one.measure == measure
                && one.sides.iter().all(|side| side.cell.is_none() && [best.sweep, next.sweep].contains(&side.sweep))
        };
        if let Some(one) = comparisons.iter().find(is_theirs) {
            let wins = one.score[if one.sides[0].sweep == best.sweep { 0 } else { 2 }];
            let p = p_value(one.p_holm);
            let p = p.strip_prefix('<').map_or(format!("= {p}"), |bound| format!("< {bound}"));
            sentence += &format!(
                ". The first is better on {wins} of {} shapes (Holm-adjusted p {p})",
                one.score.iter().sum::<usize>()
            );
        }
    }
    Some(sentence + ".")
}

fn convergence(view: &View<'_>) -> Option<String> {
    let &sweep = view.leaders.first().filter(|_| view.plan.metrics[0] == Metric::Hausdorff)?;
    let median = |sample: super::view::Sample| Spread::of(present(&sample)).map(|spread| spread.median);
    let limit = median(view.fit_sample(sweep, Measure::FitError))?;
    let &group = view.groups(&[sweep]).first()?;
    let cell = view
        .cells_in(sweep, group)
        .into_iter()
        .find(|&cell| median(view.sample(cell, Measure::Metric(0))).is_some_and(|error| error <= CONVERGED * limit))?;
    Some(format!(
        "For {}, the median error is first within 10% of the limit curve's at {} ({}).",
        view.title(sweep),
        count_in_words(&view.plan.renders[cell.render]),
        view.series.group_names[group]
    ))
}

/// A shape that could not be read, or the rows of one series that failed on it in one way.
pub(super) struct Failure<'a> {
    pub shape: &'a ShapeOutcome,
    pub series: Option<usize>,
    pub error: &'a Error,
    pub rows: usize,
}

impl Failure<'_> {
    pub fn as_text(&self, view: &View<'_>) -> String {
        let file = &view.outcome.manifest.inputs[self.shape.input].file;
        let record =
            if self.shape.traced.id.is_empty() { String::new() } else { format!(" #{}", self.shape.traced.id) };
        let series = self.series.map_or(String::new(), |series| format!(", {}", view.series.names[series]));
        format!("{}: {file}{record}{series}: {} ({})", view.dataset.name, self.error, self.error.status())
    }
}

pub(super) fn failures<'a>(view: &View<'a>) -> Vec<Failure<'a>> {
    let mut failures = Vec::new();
    for shape in view.shapes {
        let mut by_cause = BTreeMap::new();
        for (sweep, renders) in view.dataset.sweeps.iter().enumerate() {
            let series = shape.traced.size.is_ok().then(|| view.series_of(sweep));
            for error in (0..view.plan.rows(renders).count()).filter_map(|row| shape.failure(sweep, row)) {
                by_cause.entry((series, error.status())).or_insert(Failure { shape, series, error, rows: 0 }).rows += 1;
            }
        }
        failures.extend(by_cause.into_values());
    }
    failures
}

pub(super) fn warnings(view: &View<'_>) -> Vec<String> {
    let name = &view.dataset.name;
    let mut warnings = Vec::new();
    let mut tolerances: Vec<f64> =
        view.contenders.iter().filter_map(|&sweep| view.setting(sweep).settings.number("tolerance")).collect();
    tolerances.sort_by(f64::total_cmp);
    tolerances.dedup();
    let doubt = |shape: &ShapeOutcome| {
        tolerances.iter().find_map(|&tolerance| unit_warning(tolerance, shape.traced.size.as_ref().ok()?.diagonal))
    };
    let mut doubts = view.shapes.iter().filter_map(|shape| Some((&shape.name, doubt(shape)?)));
    if let Some((shape, warning)) = doubts.next() {
        let others =
            Some(doubts.count()).filter(|&count| count > 0).map_or(String::new(), |count| format!(" and {count} more"));
        warnings.push(format!("{name}: {shape}{others}: {warning}"));
    }
    warnings.extend(view.shapes.iter().flat_map(|shape| {
        shape.traced.warnings.iter().map(move |warning| format!("{name}: {}: {warning}", shape.name))
    }));
    warnings
}

/// A warning if a tolerance is probably meant for other units than the shape's.
pub(crate) fn unit_warning(tolerance: f64, diagonal: f64) -> Option<String> {
    (!SENSIBLE_TOLERANCE.contains(&(tolerance / diagonal))).then(|| {
        format!(
            "tolerance {tolerance} is out of proportion to a diagonal of {}; a tolerance is in the shape's own units, \
             and `scale_to = 1000` gives every shape one size",
            significant(diagonal)
        )
    })
}
