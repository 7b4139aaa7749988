//! What a run shows, in sentences.

use crate::analysis::comparisons::Comparison;
use crate::analysis::failures::failures;
use crate::analysis::ranking::{Ranking, headline};
use crate::analysis::series::{AnyTarget, count_in_words};
use crate::analysis::stats::Spread;
use crate::analysis::view::{Measure, View, present};
use crate::report::tables::{p_value, significant};

use crate::metric::Metric;

/// A rendering has converged when its median error is within this factor of the limit curve's.
const CONVERGED: f64 = 1.1;

pub(crate) fn sentences(
    view: &View<'_>,
    rankings: &[Ranking],
    comparisons: &[Comparison],
) -> Vec<String> {
    let mut sentences: Vec<String> = headline(rankings)
        .filter_map(|ranking| winner(view, ranking, comparisons))
        .collect();
    sentences.extend(convergence(view));
    let failures = failures(view);
    sentences.push(
        match failures.iter().map(|failure| failure.rows).sum::<usize>() {
            0 => "No row failed.".to_owned(),
            rows => format!(
                "{rows} of {} rows failed, and are in no statistic.",
                view.shapes.len() * view.plan.rows_per_shape(view.dataset)
            ),
        },
    );
    sentences
}

fn winner(view: &View<'_>, ranking: &Ranking, comparisons: &[Comparison]) -> Option<String> {
    let best = &ranking.ranked[0];
    let (merit, measure) = (significant(best.merit(view)?), view.objective(best.fit_id));
    let at = if ranking.target == AnyTarget::None {
        "As given".to_owned()
    } else {
        format!("At {}", ranking.target.in_words(view.unit))
    };
    let result = if measure == Measure::Numbers {
        format!("stores {merit} numbers")
    } else {
        format!("has a limit curve {merit} {} from the contour", view.unit)
    };
    let mut sentence = format!(
        "{at}, {} {result} on average over {} of {} shapes",
        view.short_title(best.fit_id),
        ranking.shapes,
        view.shapes.len()
    );
    if let Some((next, merit)) = ranking
        .ranked
        .get(1)
        .and_then(|next| Some((next, next.merit(view)?)))
    {
        sentence += &format!(
            "; the next best is {}, with {}",
            view.short_title(next.fit_id),
            significant(merit)
        );
        let is_theirs = |one: &&Comparison| {
            one.measure == measure
                && one.sides.iter().all(|side| {
                    side.rendering.is_none() && [best.fit_id, next.fit_id].contains(&side.fit_id)
                })
        };
        if let Some(one) = comparisons.iter().find(is_theirs) {
            let wins = one.score[if one.sides[0].fit_id == best.fit_id {
                0
            } else {
                2
            }];
            let p = p_value(one.p_holm);
            let p = p
                .strip_prefix('<')
                .map_or(format!("= {p}"), |bound| format!("< {bound}"));
            sentence += &format!(
                ". The first is better on {wins} of {} shapes (Holm-adjusted p {p})",
                one.score.iter().sum::<usize>()
            );
        }
    }
    Some(sentence + ".")
}

fn convergence(view: &View<'_>) -> Option<String> {
    let &fit_id = view
        .shown
        .first()
        .filter(|_| view.plan.metrics[0] == Metric::Hausdorff)?;
    let median = |sample: crate::analysis::view::Sample| {
        Spread::of(present(&sample)).map(|spread| spread.median)
    };
    let limit = median(view.fit_sample(fit_id, Measure::FitError))?;
    let &group = view.groups(&[fit_id]).first()?;
    let rendering = view
        .renderings_in(fit_id, group)
        .into_iter()
        .find(|&rendering| {
            median(view.sample(rendering, Measure::Metric(0)))
                .is_some_and(|error| error <= CONVERGED * limit)
        })?;
    Some(format!(
        "For {}, the median error is first within 10% of the limit curve's at {} ({}).",
        view.title(fit_id),
        count_in_words(&view.plan.renders[rendering.render]),
        view.series.group_name(group)
    ))
}
