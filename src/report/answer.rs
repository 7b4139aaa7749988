//! The answer in two or three sentences: which method to use, what it costs, and how sure that is.

use super::digits::{ordinal, p_in_words, significant};
use super::words::plain;
use crate::analysis::comparisons::PairedTest;
use crate::analysis::findings::Lead;
use crate::analysis::headline::Headline;
use crate::analysis::paired::Favours;
use crate::analysis::ranking::{Ranked, Ranking};
use crate::analysis::searches::SearchKind;
use crate::analysis::stats;
use crate::analysis::target::AnyTarget;
use crate::analysis::view::{Measure, View, present};
use crate::metric::Metric;
use crate::plural::counted;

/// With fewer shapes, Wilcoxon's test cannot reach p < 0.05.
const FEWEST_TELLING_SHAPES: usize = 6;

pub(super) fn sentences(
    view: &View<'_>,
    headline: Option<&Headline>,
    rankings: &[Ranking],
    tests: &[PairedTest],
) -> Vec<String> {
    let Some(headline) = headline else {
        return vec![match view.traced_count() {
            0 => "No shape could be read, so nothing was fitted.".to_owned(),
            _ => "No fit met its target, so there is nothing to rank.".to_owned(),
        }];
    };
    if !headline.is_contest {
        return unranked(view, headline);
    }
    let in_another_cost = || {
        let is_other =
            |ranking: &&Ranking| view.cost(ranking.ranked[0].fit_id) != view.cost(headline.setting);
        let other = Headline::of(view, rankings.iter().filter(is_other))?.with_leads(view, tests);
        other.is_contest.then(|| by_other_cost(view, &other))?
    };
    let third = own_method(view, headline).or_else(in_another_cost);
    [
        winner(view, headline),
        certainty(view, headline),
        against_the_optimum(view, headline),
        third,
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// What the words of the answer mean, for a reader who has not seen the manual.
pub(super) fn terms(view: &View<'_>, headline: &Headline) -> String {
    let cost = match view.cost(headline.setting) {
        Measure::Bits => "Bits are the length of a fit's file.",
        _ => "A number is one coordinate or parameter that a fit stores.",
    };
    let error = match view.error(headline.setting) {
        Measure::FitError => {
            "A fit's error is its largest gap from the outline (the Hausdorff distance)."
        }
        _ => {
            "A fit's error is the sum of the squared distances from the outline's points (the ISE)."
        }
    };
    let test = match headline.is_contest {
        true => " Each p is Wilcoxon's, with Holm's correction within its comparison and target.",
        false => "",
    };
    format!("{cost} {error}{test}")
}

fn name(view: &View<'_>, one: &Ranked) -> String {
    plain(&view.short_title(one.fit_id))
}

/// Such as "To stay within 1 px of these 33 shapes".
fn goal(view: &View<'_>, ranking: &Ranking) -> String {
    let shapes = match view.traced_count() {
        1 => "this shape".to_owned(),
        count => format!("these {count} shapes"),
    };
    match ranking.target {
        AnyTarget::Tolerance(tolerance) => {
            format!("To stay within {tolerance} {} of {shapes}", view.unit)
        }
        AnyTarget::MinIou(least) => format!("To reach an IoU of {least} on {shapes}"),
        AnyTarget::None => format!("On {shapes}"),
        _ => format!(
            "On {shapes}, with {} a shape",
            ranking.target_in_words(view)
        ),
    }
}

/// The mean by which a fit is ranked, with its unit.
fn merit(view: &View<'_>, one: &Ranked) -> Option<String> {
    let unit = match view.objective(one.fit_id) {
        cost if cost.is_cost() => view.column(cost).to_owned(),
        _ => view.error_unit(one.fit_id),
    };
    Some(format!("{} {unit}", significant(one.merit(view)?)))
}

/// Such as "stores 94.0 numbers", and the error too unless the target holds that. It says so if the
/// means leave out shapes. `qualifier` goes after them.
pub(super) fn result(view: &View<'_>, one: &Ranked, qualifier: &str) -> String {
    let all = view.traced_count();
    let scope = match all - view.fitted_count(one.fit_id) {
        0 => String::new(),
        failed => format!(
            " (over only {} of the {all} shapes, since it fails on {failed})",
            one.shapes
        ),
    };
    let cost = one.cost(view).map(|cost| {
        format!(
            "{} {}",
            significant(cost),
            view.column(view.cost(one.fit_id))
        )
    });
    match cost.zip(merit(view, one)) {
        None => "fails on every shape".to_owned(),
        Some((cost, _)) if view.target(one.fit_id).holds_error() => {
            format!("stores {cost}{qualifier}{scope}")
        }
        Some((cost, error)) => format!("has an error of {error} with {cost}{qualifier}{scope}"),
    }
}

/// Such as "10% less than Polygon (123 numbers)".
fn margin(view: &View<'_>, first: &Ranked, other: &Ranked) -> Option<String> {
    let (own, others) = (first.merit(view)?, other.merit(view)?);
    let gap = match 100.0 * (1.0 - own / others) {
        _ if own == others => "the same as".to_owned(),
        ..0.5 => "under 1% less than".to_owned(),
        percent => format!("{percent:.0}% less than"),
    };
    Some(format!(
        "{gap} {} ({})",
        name(view, other),
        merit(view, other)?
    ))
}

fn on_average(view: &View<'_>) -> &'static str {
    if view.traced_count() == 1 {
        ""
    } else {
        " on average"
    }
}

fn winner(view: &View<'_>, headline: &Headline) -> Option<String> {
    let [first, second] = headline.ranking.ranked.first_chunk()?;
    let rivals = counted(headline.ranking.ranked.len(), "method");
    let has_own = headline
        .contestants()
        .iter()
        .any(|&fit_id| view.is_own(fit_id));
    let rivals = match headline.ranking.shares_a_search {
        true if !has_own => format!("{rivals} with {}", view.search(first.fit_id).in_words()),
        false => format!("{rivals}, each with its own search"),
        _ if headline.fits.len() > headline.ranking.ranked.len() => {
            format!("{rivals} that are ranked here")
        }
        _ => rivals,
    };
    let (goal, title) = (goal(view, &headline.ranking), name(view, first));
    if first.failed != second.failed {
        return Some(format!(
            "{goal}, {title} is the most reliable of the {rivals}: it fails on {}, and {} on {}. It {}.",
            match first.failed {
                0 => "no shape".to_owned(),
                failed => counted(failed, "shape"),
            },
            name(view, second),
            second.failed,
            result(view, first, on_average(view))
        ));
    }
    let virtue = if headline.ranking.target.holds_error() {
        "stores the least"
    } else {
        "has the least error"
    };
    let over = match first.shapes == view.traced_count() {
        true => String::new(),
        false => format!(" over the {} that both fit", counted(first.shapes, "shape")),
    };
    Some(format!(
        "{goal}, {title} {virtue} of the {rivals}: {}{}{over}, {}.",
        merit(view, first)?,
        on_average(view),
        margin(view, first, second)?
    ))
}

fn score(wins: usize, losses: usize, lead: Lead) -> String {
    let (wins, losses) = match (wins, losses) {
        (0, 0) => return "ties on every shape".to_owned(),
        (0, _) => ("no shape".to_owned(), losses.to_string()),
        (_, 0) => (counted(wins, "shape"), "none".to_owned()),
        _ => (counted(wins, "shape"), losses.to_string()),
    };
    format!(
        "wins on {wins} and loses on {losses} (paired test, {})",
        p_in_words(lead.p)
    )
}

fn certainty(view: &View<'_>, headline: &Headline) -> Option<String> {
    let lead = (*headline.leads.get(1)?)?;
    let first = name(view, &headline.ranking.ranked[0]);
    let own_score = format!("{first} {}", score(lead.wins, lead.losses, lead));
    Some(match lead.favours {
        Favours::First => format!("That lead is clear: {own_score}."),
        Favours::Second => format!(
            "But shape by shape {} is better: it {}.",
            name(view, &headline.ranking.ranked[1]),
            score(lead.losses, lead.wins, lead)
        ),
        _ if lead.wins + lead.losses == 0 => "The two tie on every shape.".to_owned(),
        _ if lead.shapes == 1 => "One shape cannot show whether that holds for others.".to_owned(),
        _ if lead.shapes < FEWEST_TELLING_SHAPES || lead.wins == lead.shapes => {
            format!("With so few shapes, that could be chance: {own_score}.")
        }
        _ => format!("That could be chance: {own_score}."),
    })
}

/// Where the user's best method stands, if the sentences before have not said so.
fn own_method(view: &View<'_>, headline: &Headline) -> Option<String> {
    let (own, lead) = headline.best_own(view)?;
    let place = headline
        .ranking
        .ranked
        .iter()
        .position(|one| one.fit_id == own.fit_id)?;
    let versus = lead.map_or(String::new(), |lead| {
        format!(
            "; against the first it {}",
            score(lead.losses, lead.wins, lead)
        )
    });
    (place > 1).then(|| {
        format!(
            "{} comes {}: it {}{versus}.",
            match view.is_own(own.fit_id) {
                true => format!("Your own method, {},", name(view, own)),
                false => name(view, own),
            },
            ordinal(place + 1),
            result(view, own, "")
        )
    })
}

fn by_other_cost(view: &View<'_>, headline: &Headline) -> Option<String> {
    let [first, second] = headline
        .ranking
        .ranked
        .first_chunk()
        .filter(|[first, second]| first.failed == second.failed)?;
    let certainty = match (*headline.leads.get(1)?)?.favours {
        Favours::First => "a clear lead",
        Favours::Second => "though the second is better shape by shape",
        Favours::Neither => "which could be chance",
    };
    let target = headline.ranking.target_in_words(view);
    let mut occasion = match headline.ranking.target.holds_error() {
        true => format!(
            "Counted in {} at {target}",
            view.column(view.cost(first.fit_id))
        ),
        false => format!("With {target}"),
    };
    if !headline.ranking.shares_a_search {
        occasion += ", and curve and search judged together";
    }
    Some(format!(
        "{occasion}, {} comes first with {}, {}, {certainty}.",
        name(view, first),
        merit(view, first)?,
        margin(view, first, second)?
    ))
}

/// What the first few methods come to, and why none is called the best.
fn unranked(view: &View<'_>, headline: &Headline) -> Vec<String> {
    let ranking = &headline.ranking;
    let is_named = |(position, one): &(usize, &Ranked)| {
        *position < 2 || *view.search(one.fit_id) == SearchKind::Outside
    };
    let named = ranking.ranked.iter().enumerate().filter(is_named).take(4);
    let part = |(position, one): (usize, &Ranked)| {
        let qualifier = if position == 0 { on_average(view) } else { "" };
        format!("{} {}", name(view, one), result(view, one, qualifier))
    };
    let parts: Vec<String> = named.map(part).collect();
    let between = if parts.len() > 2 { "; " } else { ", and " };
    let results = format!("{}, {}.", goal(view, ranking), parts.join(between));
    if let Some(optimum) = against_the_optimum(view, headline) {
        return vec![results, optimum];
    }
    let reason = match ranking.ranked.len() {
        1 => "No other method is set up alike, so there is nothing to rank.",
        _ => {
            "These methods store different amounts, so none is named the best; `max_numbers` would compare them at one cost."
        }
    };
    vec![results, reason.to_owned()]
}

/// Which fit is proven to have the least ISE, and how near the next few come by Rosin's merit.
fn against_the_optimum(view: &View<'_>, headline: &Headline) -> Option<String> {
    let is_proven = |one: &&Ranked| {
        let mut shapes = view.shapes.iter().filter(|shape| shape.traced.size.is_ok());
        shapes.all(|shape| view.proves_least_ise(one.fit_id, shape) == Some(true))
    };
    let optimum = headline.ranking.ranked.iter().find(is_proven)?;
    let mut text = format!(
        "No polygon with as many of the outline's points has less error than {}.",
        name(view, optimum)
    );
    let merit = view.measure_of(Metric::Merit);
    let merit_of = |one: &Ranked| {
        let values = present(&view.fit_sample(one.fit_id, merit?));
        let mean = stats::mean(&values).filter(|_| values.len() == view.traced_count())?;
        Some(format!("{} for {}", significant(mean), name(view, one)))
    };
    let others = headline
        .ranking
        .ranked
        .iter()
        .filter(|one| one.fit_id != optimum.fit_id);
    let merits: Vec<String> = others.filter_map(merit_of).take(3).collect();
    if !merits.is_empty() {
        text += &format!(
            " Rosin's merit, which is 100 for that optimum, is {}.",
            merits.join(" and ")
        );
    }
    Some(text)
}
