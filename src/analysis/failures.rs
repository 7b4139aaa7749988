//! What failed, by shape, series and cause.

use std::collections::BTreeMap;

use super::view::View;
use crate::error::Error;
use crate::experiment::FitId;
use crate::run::ShapeOutcome;

/// A shape that could not be read, or the rows of one series that failed on it in one way.
pub(crate) struct Failure<'a> {
    pub shape: &'a ShapeOutcome,
    /// A fit of the series, unless the shape could not be read.
    pub fit_id: Option<FitId>,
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
        let series = self.fit_id.map_or(String::new(), |fit_id| {
            format!(", {}", view.series_title(fit_id))
        });
        format!(
            "{}: {file}{record}{series}: {} ({})",
            view.dataset.title(),
            self.error,
            self.error.status()
        )
    }
}

pub(crate) fn failures<'a>(view: &View<'a>) -> Vec<Failure<'a>> {
    let (mut failures, mut rest) = (Vec::new(), &view.tally.failures[..]);
    for (position, shape) in view.shapes.iter().enumerate() {
        if let Err(error) = &shape.traced.size {
            failures.push(Failure {
                shape,
                fit_id: None,
                error,
                rows: view.plan.rows_per_shape(view.dataset),
            });
        }
        let mut by_cause = BTreeMap::new();
        for failed in rest
            .split_off(..rest.partition_point(|failed| failed.shape == position))
            .unwrap_or_default()
        {
            let (series, error) = (view.series_of(failed.fit_id), &failed.error);
            by_cause
                .entry((series, error.status()))
                .or_insert(Failure {
                    shape,
                    fit_id: Some(failed.fit_id),
                    error,
                    rows: 0,
                })
                .rows += failed.rows;
        }
        failures.extend(by_cause.into_values());
    }
    failures
}
