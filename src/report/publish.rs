//! The steps from a finished run to its report.

use std::path::Path;

use super::export_command::export_command;
use super::names::{Names, Paths};
use super::notices::notices;
use super::page::{self, Chapter, Explorer};
use super::{answer, closing, csv, figures, tables, warnings};
use crate::analysis::comparisons::{PairedTest, compare};
use crate::analysis::failures::failures;
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::ranking::{Ranking, rank};
use crate::analysis::savings::{Saving, savings};
use crate::analysis::series::Series;
use crate::analysis::summary::{Summary, summarise_all};
use crate::analysis::view::View;
use crate::error::Result;
use crate::escape::printable;
use crate::experiment::Plates;
use crate::files::direct;
use crate::run::{Folder, Outcome, Stage};

/// What to tell the user once the report is in place.
#[derive(Default)]
pub(crate) struct Closing {
    /// The methods in order of merit, as plain text.
    pub tables: String,
    /// Each dataset's answer, after the command that exports its fits.
    pub answers: String,
    pub unreadable_shapes: usize,
    pub warnings: Vec<String>,
    /// Each failed shape, and each way in which a method failed.
    pub failures: Vec<String>,
    /// Of the shapes that could be read.
    pub failed_rows: usize,
    pub rows: usize,
}

/// Writes the whole report out of sight, then puts it in the place of the last one. `program` is
/// how the user started fractour, for the commands that the report suggests.
pub(crate) fn publish(outcome: &Outcome, folder: &Folder, program: &Path) -> Result<Closing> {
    let (stage, plan) = (folder.stage()?, outcome.plan());
    let series = Series::of(plan).marking_self_reported(outcome);
    let views: Vec<View<'_>> = (0..plan.datasets.len())
        .map(|dataset| View::new(outcome, dataset, &series))
        .collect();

    let (rows, analyses) = rayon::join(
        || csv::rows::write(&views, &stage),
        || views.iter().map(analyse).collect::<Result<Vec<_>>>(),
    );
    rows?;
    let (summaries, standings): (Vec<_>, Vec<_>) = analyses?.into_iter().unzip();
    let comparisons: Vec<&[PairedTest]> = standings
        .iter()
        .map(|standings| &standings.tests[..])
        .collect();
    csv::summary::write(&views, &summaries, &stage)?;
    csv::comparisons::write(&views, &comparisons, &stage)?;

    let savings: Vec<Vec<Saving>> = views.iter().map(savings).collect();
    if views.iter().any(View::has_any_bits) {
        csv::savings::write(views.iter().zip(savings.iter().map(Vec::as_slice)), &stage)?;
    }

    let morphometry: Vec<Option<Morphometry>> =
        views.iter().map(Morphometry::of).collect::<Result<_>>()?;
    let described: Vec<_> = views.iter().zip(morphometry.iter().flatten()).collect();
    csv::morphometry::write(&described, &stage)?;

    let (mut names, mut chapters) = (Names::default(), Vec::new());
    for (position, (summary, standings)) in summaries.into_iter().zip(standings).enumerate() {
        chapters.push(write_dataset(
            &views[position],
            summary,
            standings,
            &savings[position],
            morphometry[position].as_ref(),
            &mut names,
            &stage,
        )?);
    }
    figures::draw(
        chapters
            .iter()
            .flat_map(|chapter| &chapter.figures)
            .collect(),
        plan,
        &stage,
    )?;
    let mut explorers: Vec<Explorer<'_>> = Vec::new();
    if plan.plates != Plates::None {
        explorers.extend(chapters.iter().enumerate().map(|(position, chapter)| {
            Explorer::of(chapter.view, chapter.headline.as_ref(), position)
        }));
    }
    explorers
        .iter()
        .try_for_each(|explorer| explorer.write(&stage))?;
    stage.write("index.html", page::page(outcome, &chapters, &explorers)?)?;
    stage.write_with("manifest.json", |out| {
        serde_json::to_writer_pretty(&mut *out, &outcome.manifest)?;
        writeln!(out)
    })?;
    stage.publish()?;
    page::leave_directions(folder, &outcome.manifest, program);
    Ok(Closing::of(&chapters, folder, program))
}

/// How a dataset's methods stand to each other.
struct Standings {
    rankings: Vec<Ranking>,
    headline: Option<Headline>,
    tests: Vec<PairedTest>,
}

fn analyse(view: &View<'_>) -> Result<(Vec<Summary>, Standings)> {
    let rankings = rank(view)?;
    let headline = Headline::of(view, rankings.iter());
    let contestants = headline.as_ref().map_or(Vec::new(), Headline::contestants);
    let tests = compare(view, &contestants);
    let headline = headline.map(|headline| headline.with_leads(view, &tests));
    Ok((
        summarise_all(view),
        Standings {
            rankings,
            headline,
            tests,
        },
    ))
}

/// Writes a dataset's geometry and tables, and gathers its part of the page.
fn write_dataset<'a>(
    view: &'a View<'a>,
    summary: Vec<Summary>,
    Standings {
        rankings,
        headline,
        tests,
    }: Standings,
    savings: &[Saving],
    morphometry: Option<&Morphometry>,
    names: &mut Names,
    stage: &Stage<'_>,
) -> Result<Chapter<'a>> {
    let paths = Paths::new(view, names);
    if view.plan.geometry {
        csv::rows::write_geometry(view, &paths, stage)?;
    }
    let pictured = headline
        .as_ref()
        .map_or(&[][..], |headline| &headline.pictured);
    let accuracies = morphometry.map_or(&[][..], |found| &found.accuracies);
    let tables = tables::for_paper(view, &rankings, &tests, savings, accuracies, pictured);
    let mut written = Vec::new();
    for table in tables {
        let path = names.file("tables", &format!("{}-{}", paths.dataset, table.name));
        stage.write(&format!("{path}.tex"), table.latex())?;
        stage.write(&format!("{path}.md"), table.markdown())?;
        stage.write(&format!("{path}.csv"), table.csv())?;
        written.push((path, table));
    }
    let mut findings = page::sentences(view, &rankings, &tests, savings);
    findings.extend(
        morphometry
            .into_iter()
            .flat_map(|found| page::on_descriptors(view, found)),
    );
    let figures = figures::plan(view, headline.as_ref(), morphometry, &paths, names);
    Ok(Chapter {
        view,
        answer: answer::sentences(view, headline.as_ref(), &rankings, &tests),
        notices: notices(view, headline.as_ref(), morphometry),
        export: headline
            .as_ref()
            .and_then(|headline| export_command(view, headline)),
        headline,
        findings,
        rankings,
        tables: written,
        summary,
        figures,
    })
}

impl Closing {
    fn of(chapters: &[Chapter<'_>], folder: &Folder, program: &Path) -> Self {
        let mut all = Self::default();
        for Chapter {
            view,
            rankings,
            headline,
            answer,
            notices,
            export,
            ..
        } in chapters
        {
            all.tables += &closing::tables(view, rankings, headline.as_ref());
            if let Some(export) = export {
                let line = export.line(program, &direct(&folder.dir));
                all.answers += &format!("{}:\n  {}\n", printable(&export.reason), printable(&line));
            }
            let name = (chapters.len() > 1).then(|| format!("{}:", view.dataset.name));
            let sentences: Vec<String> = name
                .into_iter()
                .chain([&answer[..], notices].concat())
                .collect();
            all.answers += &closing::wrapped(&sentences.join(" "), "");
            all.warnings.extend(warnings::warnings(view));
            all.rows += view.shapes.len() * view.plan.rows_per_shape(view.dataset);
            for failure in failures(view) {
                match failure.fit_id {
                    Some(_) => all.failed_rows += failure.rows,
                    None => all.unreadable_shapes += 1,
                }
                all.failures.push(failure.as_text(view));
            }
        }
        all
    }
}
