//! What a run shows, in sentences.

use crate::analysis::comparisons::PairedTest;
use crate::analysis::failures::failures;
use crate::analysis::findings::{self, Lead};
use crate::analysis::ranking::{Ranking, headline};
use crate::analysis::savings::{Curve, Saving};
use crate::analysis::series::{AnyTarget, count_in_words};
use crate::analysis::view::View;
use crate::report::closing::caveats;
use crate::report::digits::{p_value, percent, significant};
use crate::report::words::plain;

pub(crate) fn sentences(
    view: &View<'_>,
    rankings: &[Ranking],
    tests: &[PairedTest],
    savings: &[Saving],
) -> Vec<String> {
    let mut sentences = Vec::new();
    for ranking in headline(view, rankings) {
        let mut parts: Vec<String> = verdict(view, ranking).into_iter().collect();
        parts.extend(
            findings::lead(view, ranking, tests)
                .filter(|_| ranking.is_like_for_like)
                .map(lead),
        );
        parts.extend(ranking.swapped_by_numbers(view).map(order_by_numbers));
        parts.extend(caveats(view, ranking));
        if !parts.is_empty() {
            sentences.push(format!("{}: {}", occasion(view, ranking), parts.join(" ")));
        }
    }
    sentences.extend(
        savings
            .chunk_by(|a, b| (a.fit_ids[1], a.curve) == (b.fit_ids[1], b.curve))
            .filter_map(|rivals| best_saving(view, rivals)),
    );
    sentences.extend(convergence(view));
    if let Some([crossing @ (1..), all]) = findings::crossing_fits(view) {
        sentences.push(format!(
            "{crossing} of the {all} fits in the table of methods cross themselves where their \
             contour does not. They count like the others, unless keep_simple is set."
        ));
    }
    sentences.push(
        match failures(view)
            .iter()
            .map(|failure| failure.rows)
            .sum::<usize>()
        {
            0 => "No row failed.".to_owned(),
            rows => format!(
                "{rows} of {} rows failed, and are in no mean. Where the fit itself failed, that \
                 ranks its method lower, and is a loss in the paired tests.",
                view.shapes.len() * view.plan.rows_per_shape(view.dataset)
            ),
        },
    );
    sentences
}

/// The page opens with so many verdicts at most.
const MOST_ANSWERS: usize = 4;

/// The verdicts in short.
pub(crate) fn answer(view: &View<'_>, rankings: &[Ranking], tests: &[PairedTest]) -> Vec<String> {
    let mut rankings = headline(view, rankings);
    let most_series = rankings
        .iter()
        .map(|ranking| ranking.ranked.len())
        .max()
        .unwrap_or(0);
    rankings.retain(|ranking| ranking.ranked.len() >= most_series.min(2));
    // Later comparisons tend to be the ones that an experiment builds up to.
    let first = rankings.len().saturating_sub(MOST_ANSWERS - 1);
    let short = |ranking: &&Ranking| {
        let doubt = findings::lead(view, ranking, tests)
            .filter(|lead| !lead.is_shown)
            .map(|_| " The paired test does not tell those two apart.");
        let effort = ranking
            .has_unequal_effort(view)
            .then_some(" Only some of them have the optimal search.");
        Some(format!(
            "{}: {}{}{}",
            occasion(view, ranking),
            verdict(view, ranking)?,
            doubt.unwrap_or_default(),
            effort.unwrap_or_default()
        ))
    };
    rankings[..first.min(1)]
        .iter()
        .chain(&rankings[first..])
        .filter_map(short)
        .collect()
}

fn occasion(view: &View<'_>, ranking: &Ranking) -> String {
    let target = ranking.target.in_words(view.unit);
    match (ranking.comparison(view), ranking.target) {
        ("", AnyTarget::None) => "As given".to_owned(),
        ("", AnyTarget::MaxNumbers(_) | AnyTarget::MaxBits(_)) => format!("With {target}"),
        ("", _) => format!("At {target}"),
        (comparison, AnyTarget::None) => comparison.to_owned(),
        (comparison, _) => format!("{comparison}, {target}"),
    }
}

fn verdict(view: &View<'_>, ranking: &Ranking) -> Option<String> {
    let first = ranking
        .ranked
        .first()
        .filter(|_| ranking.is_like_for_like)?;
    let (merit, title) = (
        significant(first.merit(view)?),
        plain(&view.short_title(first.fit_id)),
    );
    let cost = view.column(view.cost(first.fit_id));
    let result = if view.objective(first.fit_id).is_cost() {
        format!("stores {merit} {cost}")
    } else {
        format!(
            "lies {merit} {} from the contour with {} {cost},",
            view.unit,
            significant(first.cost(view)?)
        )
    };
    let sentence = format!(
        "{title} {result} on average over {} of {} shapes",
        first.shapes,
        view.shapes.len()
    );
    let Some(next) = ranking.ranked.get(1) else {
        return Some(sentence + ".");
    };
    let next_title = plain(&view.short_title(next.fit_id));
    Some(match next.merit(view) {
        Some(merit) if next.failed == first.failed => format!(
            "{sentence}; the next mean is that of {next_title}, {}.",
            significant(merit)
        ),
        _ => format!(
            "{sentence}; next is {next_title}, which failed on {}.",
            next.failed
        ),
    })
}

fn lead(
    Lead {
        wins,
        losses,
        shapes,
        p_holm,
        is_shown,
    }: Lead,
) -> String {
    let p = p_value(p_holm);
    let p = p
        .strip_prefix('<')
        .map_or(format!("= {p}"), |bound| format!("< {bound}"));
    let score =
        format!("wins on {wins} and loses on {losses} of {shapes} shapes (Holm-adjusted p {p})");
    if is_shown {
        format!("The first {score}.")
    } else {
        format!("That does not show the first to be better: it {score}.")
    }
}

fn order_by_numbers([swapped, pairs]: [usize; 2]) -> String {
    match swapped {
        0 => "Their stored numbers put these fits in the same order.".to_owned(),
        _ => format!(
            "Counting bits changes the order: their stored numbers put {swapped} of the {pairs} \
             pairs of these fits the other way round."
        ),
    }
}

fn best_saving(view: &View<'_>, rivals: &[Saving]) -> Option<String> {
    let most = rivals.iter().map(|one| one.shapes).max()?;
    let best = rivals
        .iter()
        .filter(|one| one.shapes == most)
        .max_by(|a, b| {
            a.saving
                .partial_cmp(&b.saving)
                .unwrap_or(std::cmp::Ordering::Equal)
        })?;
    let ([series, reference], [low, high]) =
        (best.names(view).map(|name| plain(&name)), best.interval?);
    let occasion = if best.curve == Curve::Received {
        "As the streams arrive"
    } else {
        "Across the targets"
    };
    let verdict = if low > 0.0 {
        "the largest saving"
    } else {
        "no method is shown to save bits; the nearest"
    };
    Some(format!(
        "{occasion}, at equal error, {verdict} over {reference} is that of {series}: {} of the \
         bits (95% interval {} to {}, {} shapes).",
        percent(best.saving?),
        percent(low),
        percent(high),
        best.shapes
    ))
}

fn convergence(view: &View<'_>) -> Option<String> {
    let rendering = findings::convergence(view)?;
    Some(format!(
        "For {}, the median error is first within 10% of the limit curve's at {} ({}).",
        plain(&view.title(rendering.fit_id)),
        count_in_words(&view.plan.renders[rendering.render]),
        view.series.group_name(view.group_of(rendering))
    ))
}
