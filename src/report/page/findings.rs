//! What a run shows, in sentences.

use crate::analysis::comparisons::Comparison;
use crate::analysis::failures::failures;
use crate::analysis::ranking::{Ranking, headline};
use crate::analysis::series::{Aim, count_in_words};
use crate::analysis::stats::Spread;
use crate::analysis::view::{Measure, View, present};
use crate::report::tables::{p_value, significant};

use crate::metric::Metric;

/// A rendering has converged when its median error is within this factor of the limit curve's.
const CONVERGED: f64 = 1.1;

pub(crate) fn sentences(view: &View<'_>, rankings: &[Ranking], comparisons: &[Comparison]) -> Vec<String> {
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
    let median = |sample: crate::analysis::view::Sample| Spread::of(present(&sample)).map(|spread| spread.median);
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
