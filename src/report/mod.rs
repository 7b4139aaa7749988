//! Rows to tables, statistics, plots, plates and HTML.

mod comparisons;
mod draw;
mod escape;
mod figures;
mod findings;
mod html;
mod names;
pub(crate) mod picture;
mod plates;
mod plots;
mod ranking;
mod rows;
mod series;
mod stats;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use escape::{printable, spreadsheet_text};
pub(crate) use findings::unit_warning;

use self::names::Names;
use self::view::View;
use crate::error::Result;
use crate::run::{Folder, Outcome};

/// What to tell the user once the report is in place.
pub(crate) struct Closing {
    /// The methods in order of merit, as plain text.
    pub ranking: String,
    pub warnings: Vec<String>,
    /// Each failed shape, and each way in which a method failed.
    pub failures: Vec<String>,
    pub failed_rows: usize,
    pub rows: usize,
}

/// Writes the whole report out of sight, then puts it in the place of the last one.
pub(crate) fn publish(outcome: &Outcome, folder: &Folder) -> Result<Closing> {
    let stage = folder.stage()?;
    let series = series::Series::of(outcome.plan());
    let mut names = Names::default();
    let views: Vec<View<'_>> =
        (0..outcome.plan().datasets.len()).map(|dataset| View::new(outcome, dataset, &series, &mut names)).collect();

    let (rows, statistics) = rayon::join(
        || rows::write(&views, &stage),
        || {
            let comparisons: Vec<_> = views.iter().map(comparisons::compare).collect();
            comparisons::write(&views, &comparisons, &stage)?;
            summary::write(&views, &stage).map(|summaries| (summaries, comparisons))
        },
    );
    let ((), (summaries, comparisons)) = (rows?, statistics?);
    let mut chapters = Vec::new();
    for ((view, summary), comparisons) in views.iter().zip(summaries).zip(comparisons) {
        let rankings = ranking::rank(view);
        let tables = tables::for_paper(view, &rankings, &comparisons);
        tables.iter().try_for_each(|table| {
            table.write(&names.file("tables", &format!("{}-{}", view.file_name, table.name)), &stage)
        })?;
        let findings = findings::sentences(view, &rankings, &comparisons);
        chapters.push(html::Chapter {
            view,
            findings,
            rankings,
            tables,
            summary,
            figures: figures::plan(view, &mut names),
        });
    }
    figures::draw(chapters.iter().flat_map(|chapter| &chapter.figures).collect(), outcome.plan(), &stage)?;
    stage.write("index.html", html::page(outcome, &chapters)?)?;
    stage.write_with("manifest.json", |out| {
        serde_json::to_writer_pretty(&mut *out, &outcome.manifest).map_err(Into::into).and_then(|()| writeln!(out))
    })?;
    stage.publish()?;

    let failures: Vec<_> = views
        .iter()
        .flat_map(|view| findings::failures(view).into_iter().map(move |failure| (view, failure)))
        .collect();
    Ok(Closing {
        ranking: chapters.iter().map(|chapter| ranking::as_text(chapter.view, &chapter.rankings)).collect(),
        warnings: views.iter().flat_map(findings::warnings).collect(),
        failed_rows: failures.iter().map(|(_, failure)| failure.rows).sum(),
        failures: failures.iter().map(|(view, failure)| failure.as_text(view)).collect(),
        rows: views.iter().map(|view| view.shapes.len() * view.plan.rows_per_shape(view.dataset)).sum(),
    })
}
