//! The table that `compare` writes.

use super::lines::Lines;
use crate::analysis::two_runs::TwoRuns;

pub(crate) fn lines(all: &[TwoRuns<'_>]) -> Vec<u8> {
    let mut lines = Lines::new();
    lines.texts([
        "dataset",
        "label_a",
        "setting_a",
        "label_b",
        "setting_b",
        "measure",
        "like_for_like",
    ]);
    lines.texts([
        "shapes", "mean_a", "mean_b", "b_wins", "ties", "b_losses", "failed_a", "failed_b",
    ]);
    lines
        .texts([
            "median_ratio",
            "ratio_ci_low",
            "ratio_ci_high",
            "p_value",
            "p_holm",
        ])
        .end();
    for (runs, change) in all
        .iter()
        .flat_map(|runs| runs.changes.iter().map(move |change| (runs, change)))
    {
        let evidence = &change.evidence;
        lines.text(&runs.views[0].dataset.name);
        for (view, fit_id) in runs.views.into_iter().zip(change.fit_ids) {
            lines
                .text(&view.setting(fit_id).label)
                .text(&view.full_title(fit_id));
        }
        lines
            .text(runs.views[0].column(change.measures[0]))
            .text(&(change.is_like_for_like && !change.aims_differ).to_string());
        lines
            .number(evidence.score.iter().sum::<usize>() as f64)
            .numbers(change.means);
        let [failed_b, failed_a] = evidence.failed;
        lines.numbers(
            evidence
                .score
                .into_iter()
                .chain([failed_a, failed_b])
                .map(|count| count as f64),
        );
        lines
            .numbers(evidence.ratio)
            .numbers([evidence.p, evidence.p_holm])
            .end();
    }
    lines.into_bytes()
}
