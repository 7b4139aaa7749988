//! `savings.csv`.

use super::lines::Lines;
use crate::analysis::savings::Saving;
use crate::analysis::view::View;
use crate::error::Result;
use crate::run::Stage;

pub(crate) fn write<'a>(
    datasets: impl Iterator<Item = (&'a View<'a>, &'a [Saving])>,
    stage: &Stage<'_>,
) -> Result<()> {
    let mut lines = Lines::new();
    lines
        .texts([
            "dataset",
            "comparison",
            "label",
            "setting",
            "reference",
            "curve",
            "shapes",
            "left_out",
            "saving",
            "saving_ci_low",
            "saving_ci_high",
            "error_from",
            "error_to",
        ])
        .end();
    for (view, savings) in datasets {
        for one in savings {
            let (setting, [series, reference]) = (view.setting(one.fit_ids[0]), one.names(view));
            lines.texts([
                &view.dataset.name,
                &setting.comparison,
                &setting.label,
                &series,
                &reference,
                one.curve.name(),
            ]);
            lines
                .numbers([one.shapes as f64, (view.shapes.len() - one.shapes) as f64])
                .number(one.saving);
            lines
                .numbers([0, 1].map(|end| one.interval.map(|ends| ends[end])))
                .numbers(one.errors)
                .end();
        }
    }
    stage.write("savings.csv", lines.into_bytes())
}
