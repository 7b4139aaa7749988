//! What failed, by shape, series and cause.

use std::collections::BTreeMap;

use super::series::SeriesId;
use super::view::View;
use crate::error::Error;
use crate::run::ShapeOutcome;

/// A shape that could not be read, or the rows of one series that failed on it in one way.
pub(crate) struct Failure<'a> {
    pub shape: &'a ShapeOutcome,
    pub series: Option<SeriesId>,
    pub error: &'a Error,
    pub rows: usize,
}

impl Failure<'_> {
    pub fn as_text(&self, view: &View<'_>) -> String {
        let file = &view.outcome.manifest.inputs[self.shape.input].file;
        let record = if self.shape.traced.id.is_empty() {
            String::new()
        } else {
            format!(" #{}", self.shape.traced.id)
        };
        let series = self.series.map_or(String::new(), |series| {
            format!(", {}", view.series.name(series))
        });
        format!(
            "{}: {file}{record}{series}: {} ({})",
            view.dataset.name,
            self.error,
            self.error.status()
        )
    }
}

pub(crate) fn failures<'a>(view: &View<'a>) -> Vec<Failure<'a>> {
    let mut failures = Vec::new();
    for shape in view.shapes {
        let mut by_cause = BTreeMap::new();
        for (fit_id, renders) in view.dataset.fit_ids().zip(&view.dataset.fits) {
            let series = shape.traced.size.is_ok().then(|| view.series_of(fit_id));
            for error in
                (0..view.plan.rows(renders).count()).filter_map(|row| shape.failure(fit_id, row))
            {
                by_cause
                    .entry((series, error.status()))
                    .or_insert(Failure {
                        shape,
                        series,
                        error,
                        rows: 0,
                    })
                    .rows += 1;
            }
        }
        failures.extend(by_cause.into_values());
    }
    failures
}
