//! The table of fitting times, which differ from run to run.

use super::format::{Entry, Table};
use crate::analysis::ranking::{Ranked, Ranking};
use crate::analysis::stats::Spread;
use crate::analysis::view::{Measure, View, present};
use crate::experiment::FitId;
use crate::report::words::plain;

const MILLISECONDS: f64 = 1000.0;

pub(crate) fn times(view: &View<'_>, rankings: &[Ranking]) -> Table {
    let spread =
        |fit_id: FitId, measure: Measure| Spread::of(present(&view.fit_sample(fit_id, measure)));
    let tunes = view
        .compared
        .iter()
        .any(|&fit_id| spread(fit_id, Measure::Tries).is_some());
    let row = |&Ranked { fit_id, .. }: &Ranked| {
        let time = spread(fit_id, Measure::FitSeconds);
        let times = time.map_or([None; 4], |time| {
            [time.median, time.q1, time.q3, time.max].map(Some)
        });
        let mut row = vec![
            Entry::Text(view.occasion(fit_id)),
            Entry::Text(plain(&view.short_title(fit_id))),
        ];
        row.extend(times.map(|seconds| Entry::from(seconds.map(|seconds| seconds * MILLISECONDS))));
        if tunes {
            let median = |measure: Measure| spread(fit_id, measure).map(|spread| spread.median);
            row.push(
                median(Measure::CallSeconds)
                    .map(|seconds| seconds * MILLISECONDS)
                    .into(),
            );
            row.push(median(Measure::Tries).into());
        }
        row
    };
    let mut headings = vec![
        "Target",
        "Method",
        "Median",
        "Lower quartile",
        "Upper quartile",
        "Longest",
    ];
    let mut caption = "Milliseconds to fit one shape, each as if no other setting had run, and without reading or measuring.".to_owned();
    if tunes {
        headings.extend(["One call", "Tries"]);
        caption += " A tuned method's time holds all its tries, and one call is the median time of the try that was kept.";
    }
    Table {
        name: "times".to_owned(),
        caption,
        headings: headings.into_iter().map(str::to_owned).collect(),
        shared_columns: vec![0],
        blocks: rankings
            .iter()
            .map(|ranking| ranking.ranked.iter().map(row).collect())
            .collect(),
        ..Table::default()
    }
}
