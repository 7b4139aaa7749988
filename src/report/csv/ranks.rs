//! `ranks.csv`.

use super::lines::Lines;
use crate::analysis::across::Field;
use crate::error::Result;
use crate::experiment::Plan;
use crate::method::Settings;
use crate::run::Stage;

pub(crate) fn write(plan: &Plan, fields: &[Field<'_>], stage: &Stage<'_>) -> Result<()> {
    let mut lines = Lines::new();
    lines
        .texts(["comparison", "label"])
        .asked_headings(plan, "repeats")
        .texts(["measure", "datasets", "mean_rank", "friedman_p"])
        .end();
    for field in fields {
        let (view, fits) = field.first();
        for measure in field.measures() {
            let ranks = field.ranks(measure);
            if ranks.cells.iter().flatten().all(|cell| cell.mean.is_none()) {
                continue;
            }
            for (method, &fit_id) in fits.iter().enumerate() {
                let setting = view.setting(fit_id);
                lines
                    .texts([&setting.comparison, &setting.label])
                    .asked(
                        plan,
                        &common_settings(field, method),
                        &Settings::new(),
                        None,
                    )
                    .text(view.column(measure))
                    .numbers([field.datasets.len() as f64, ranks.mean_ranks[method]])
                    .number(ranks.friedman_p)
                    .end();
            }
        }
    }
    stage.write("ranks.csv", lines.into_bytes())
}

/// Each dataset has its own best cell of a dx/dy grid, and then those keys are left out.
fn common_settings(field: &Field<'_>, method: usize) -> Settings {
    let all = || {
        field
            .datasets
            .iter()
            .map(|(view, fits)| &view.setting(fits[method]).settings)
    };
    let mut common = all().next().cloned().unwrap_or_default();
    common
        .0
        .retain(|key, value| all().all(|settings| settings.get(key) == Some(value)));
    common
}
