//! `comparisons.csv`.

use super::lines::Lines;
use crate::analysis::comparisons::PairedTest;
use crate::analysis::view::View;
use crate::error::Result;
use crate::run::Stage;

pub(crate) fn write(
    views: &[&View<'_>],
    comparisons: &[Vec<PairedTest>],
    stage: &Stage<'_>,
) -> Result<()> {
    let mut lines = Lines::new();
    lines.texts(["dataset", "held_equal", "held_value", "measure"]);
    lines.texts(
        ["a", "b"]
            .iter()
            .flat_map(|side| ["label", "setting", "render"].map(|name| format!("{name}_{side}"))),
    );
    lines.texts([
        "shapes",
        "left_out",
        "wins",
        "ties",
        "losses",
        "median_difference",
        "difference_ci_low",
        "difference_ci_high",
    ]);
    lines.texts([
        "median_ratio",
        "ratio_ci_low",
        "ratio_ci_high",
        "wilcoxon_statistic",
        "p_value",
        "p_holm",
    ]);
    lines
        .texts([
            "rank_biserial",
            "failed_a",
            "failed_b",
            "like_for_like",
            "comparison",
            "p_family",
        ])
        .form_headings(views[0].plan, "draws")
        .end();
    for (view, one) in views
        .iter()
        .zip(comparisons)
        .flat_map(|(view, all)| all.iter().map(move |one| (view, one)))
    {
        lines
            .texts([&view.dataset.name, one.held.name()])
            .number(one.held_value)
            .text(view.column(one.measure));
        one.sides.iter().for_each(|side| {
            _ = lines.texts([
                &view.setting(side.fit_id).label,
                &view.full_title(side.fit_id),
                &side.render_in_words(view),
            ])
        });
        let shapes: usize = one.score.iter().sum();
        lines.numbers(
            [shapes, view.shapes.len() - shapes]
                .into_iter()
                .chain(one.score)
                .map(|count| count as f64),
        );
        lines.numbers(one.difference).numbers(one.ratio).numbers([
            one.statistic,
            one.p,
            one.p_holm,
            one.effect,
        ]);
        lines.numbers(one.failed.map(|count| count as f64));
        lines
            .texts([
                &one.is_like_for_like.to_string(),
                &view.setting(one.sides[0].fit_id).comparison,
            ])
            .number(one.p_family)
            .form(view, |form| form.draws)
            .end();
    }
    stage.write("comparisons.csv", lines.into_bytes())
}
