//! What a run shows, in sentences.

use crate::analysis::comparisons::PairedTest;
use crate::analysis::failures::failures;
use crate::analysis::findings::{self, Lead};
use crate::analysis::ranking::{Ranking, headline};
use crate::analysis::series::{AnyTarget, count_in_words};
use crate::analysis::view::{Measure, View};
use crate::report::closing::caveats;
use crate::report::digits::{p_value, significant};

pub(crate) fn sentences(
    view: &View<'_>,
    rankings: &[Ranking],
    tests: &[PairedTest],
) -> Vec<String> {
    let mut sentences = Vec::new();
    for ranking in headline(view, rankings) {
        let mut parts: Vec<String> = verdict(view, ranking).into_iter().collect();
        parts.extend(
            findings::lead(view, ranking, tests)
                .filter(|_| ranking.is_like_for_like)
                .map(lead),
        );
        parts.extend(caveats(view, ranking));
        if !parts.is_empty() {
            sentences.push(format!("{}: {}", occasion(view, ranking), parts.join(" ")));
        }
    }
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
                "{rows} of {} rows failed. A failed fit is in no mean, ranks its method lower, \
                 and is a loss in the paired tests.",
                view.shapes.len() * view.plan.rows_per_shape(view.dataset)
            ),
        },
    );
    sentences
}

fn occasion(view: &View<'_>, ranking: &Ranking) -> String {
    let target = ranking.target.in_words(view.unit);
    match (ranking.comparison(view), ranking.target) {
        ("", AnyTarget::None) => "As given".to_owned(),
        ("", AnyTarget::MaxNumbers(_)) => format!("With {target}"),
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
        view.short_title(first.fit_id),
    );
    let result = if view.objective(first.fit_id) == Measure::Numbers {
        format!("stores {merit} numbers")
    } else {
        format!(
            "lies {merit} {} from the contour with {} numbers,",
            view.unit,
            significant(first.numbers?)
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
    let next_title = view.short_title(next.fit_id);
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

fn convergence(view: &View<'_>) -> Option<String> {
    let rendering = findings::convergence(view)?;
    Some(format!(
        "For {}, the median error is first within 10% of the limit curve's at {} ({}).",
        view.title(rendering.fit_id),
        count_in_words(&view.plan.renders[rendering.render]),
        view.series.group_name(view.group_of(rendering))
    ))
}
