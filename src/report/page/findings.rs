//! What a run shows, in sentences.

use crate::analysis::comparisons::PairedTest;
use crate::analysis::findings::{self, Lead};
use crate::analysis::paired::Favours;
use crate::analysis::ranking::{Ranking, fullest};
use crate::analysis::savings::{RateCurve, Saving};
use crate::analysis::series::count_in_words;
use crate::analysis::target::AnyTarget;
use crate::analysis::view::View;
use crate::plural::counted;
use crate::report::caveats::caveats;
use crate::report::digits::{p_in_words, percent, significant};
use crate::report::words::{plain, shares_in_words};

pub(crate) fn sentences(
    view: &View<'_>,
    rankings: &[Ranking],
    tests: &[PairedTest],
    savings: &[Saving],
) -> Vec<String> {
    let mut sentences = Vec::new();
    for ranking in fullest(view, rankings) {
        let mut parts = verdicts(view, ranking, tests);
        parts.extend(ranking.swapped_by_numbers(view).map(order_by_numbers));
        parts.extend(caveats(view, std::slice::from_ref(ranking)));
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
            "In {crossing} of the {all} fits in the table of methods, the curve crosses itself where its \
             contour does not. They count like the others, unless keep_simple is set."
        ));
    }
    sentences
}

fn occasion(view: &View<'_>, ranking: &Ranking) -> String {
    let target = ranking.target_in_words(view);
    match (ranking.comparison(view), ranking.target) {
        ("", AnyTarget::None) => "As given".to_owned(),
        ("", AnyTarget::MaxNumbers(_) | AnyTarget::MaxBits(_)) => format!("With {target}"),
        ("", _) => format!("At {target}"),
        (comparison, AnyTarget::None) => comparison.to_owned(),
        (comparison, _) => format!("{comparison}, {target}"),
    }
}

/// The outcome of a contest, with its paired test.
fn verdicts(view: &View<'_>, ranking: &Ranking, tests: &[PairedTest]) -> Vec<String> {
    let Some(verdict) = verdict(view, ranking).filter(|_| ranking.is_like_for_like) else {
        return Vec::new();
    };
    let first = &ranking.ranked[0];
    let shares = shares_in_words(&first.mix).map(|shares| {
        let title = plain(&view.short_title(first.fit_id));
        format!("The segments of {title} are {shares}.")
    });
    let lead = findings::lead_in(view, ranking, tests).map(lead);
    [Some(verdict), lead, shares]
        .into_iter()
        .flatten()
        .collect()
}

fn verdict(view: &View<'_>, ranking: &Ranking) -> Option<String> {
    let first = &ranking.ranked[0];
    let title_of = |fit_id| plain(&view.short_title(fit_id));
    let (merit, title) = (significant(first.merit(view)?), title_of(first.fit_id));
    let cost = view.column(view.cost(first.fit_id));
    let result = if view.objective(first.fit_id).is_cost() {
        format!("stores {merit} {cost}")
    } else {
        format!(
            "has an error of {merit} {} with {} {cost},",
            view.error_unit(first.fit_id),
            significant(first.cost(view)?)
        )
    };
    let sentence = format!(
        "{title} {result} on average over {} of {}",
        first.shapes,
        counted(view.traced_count(), "shape")
    );
    let Some(next) = ranking.ranked.get(1) else {
        return Some(sentence + ".");
    };
    let next_title = title_of(next.fit_id);
    Some(match next.merit(view) {
        Some(merit) if next.failed == first.failed => format!(
            "{sentence}; next is {next_title}, with {}.",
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
        p,
        favours,
    }: Lead,
) -> String {
    let score = format!(
        "wins on {wins} and loses on {losses} of {} (Holm-adjusted {})",
        counted(shapes, "shape"),
        p_in_words(p)
    );
    match favours {
        Favours::First => format!("The first {score}."),
        Favours::Second => {
            format!("Yet the paired test shows the second to be better: the first {score}.")
        }
        Favours::Neither => format!("That does not show the first to be better: it {score}."),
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
    let fair: Vec<&Saving> = rivals.iter().filter(|one| one.is_fair(view)).collect();
    let best = findings::leading_saving(&fair)?;
    let among = if fair.len() < rivals.len() {
        " and with the same search"
    } else {
        ""
    };
    let ([series, reference], [low, high]) =
        (best.titles(view).map(|name| plain(&name)), best.interval?);
    let occasion = if best.curve == RateCurve::Received {
        "As the streams arrive"
    } else {
        "Across the targets"
    };
    let verdict = if best.is_shown() {
        "the largest saving shown"
    } else {
        "no method is shown to save bits; the nearest"
    };
    Some(format!(
        "{occasion}, at equal error{among}, {verdict} over {reference} is that of {series}: {} of the \
         bits (95% interval {} to {}, {}).",
        percent(best.saving?),
        percent(low),
        percent(high),
        counted(best.shapes, "shape")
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
