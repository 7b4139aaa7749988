//! What a reader of the answer must not miss, on the page and in the terminal.

use super::answer::result;
use super::digits::percent;
use super::words::plain;
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::ranking::Ranked;
use crate::analysis::view::{Measure, View};
use crate::plural::{counted, listed};

pub(super) fn notices(
    view: &View<'_>,
    headline: Option<&Headline>,
    morphometry: Option<&Morphometry>,
) -> Vec<String> {
    let mut notices = Vec::from_iter(unreadable(view));
    if let Some(headline) = headline {
        notices.extend(
            headline
                .better_outsider(view)
                .map(|one| outsider(view, &one)),
        );
        notices.extend(
            headline
                .unranked_own(view)
                .iter()
                .map(|one| unranked_own(view, headline, one)),
        );
    }
    notices.extend(
        morphometry
            .filter(|_| view.plan.classify)
            .map(classification),
    );
    notices
}

fn unreadable(view: &View<'_>) -> Option<String> {
    let (all, read) = (view.shapes.len(), view.traced_count());
    (0 < read && read < all).then(|| {
        format!(
            "{} of {all} shapes could not be read; that counts against no method.",
            all - read
        )
    })
}

fn outsider(view: &View<'_>, one: &Ranked) -> String {
    format!(
        "{} does better still: it {}. It is not ranked here, since it stands in another comparison.",
        plain(&view.series_title(one.fit_id)),
        result(view, one, "")
    )
}

fn unranked_own(view: &View<'_>, headline: &Headline, one: &Ranked) -> String {
    let reason = match view.cost(headline.setting) {
        Measure::Bits if view.cost(one.fit_id) != Measure::Bits => "it lacks `coded = true`",
        _ => "it does not share that target and cost",
    };
    format!(
        "Your own method ({}) {}. It is not ranked here, since {reason}.",
        plain(&view.title(one.fit_id)),
        result(view, one, "")
    )
}

fn classification(found: &Morphometry) -> String {
    let Some((contours, fits)) = found.accuracies.split_first() else {
        return "Nothing was classified, since the closed shapes have fewer than two classes; `class_pattern` or \
                `class_table` gives them some."
            .to_owned();
    };
    let shares = || fits.iter().map(|one| one.share());
    let mut range = vec![
        percent(shares().fold(1.0, f64::min)),
        percent(shares().fold(0.0, f64::max)),
    ];
    range.dedup();
    let lone = match found.lone_classes.is_empty() {
        true => String::new(),
        false => format!(
            " A shape that is alone in its class counts as wrong, as in {}.",
            listed(&found.lone_classes)
        ),
    };
    format!(
        "By their nearest neighbours, {} of {} are put in the right class, and {} of their fits.{lone}",
        percent(contours.share()),
        counted(contours.shapes, "contour"),
        range.join(" to ")
    )
}
