//! The steps from a finished run to its report.

use std::collections::HashSet;
use std::path::Path;

use super::exhibit::{Exhibit, Shelf};
use super::export_command::export_command;
use super::names::{Names, Paths};
use super::notices::notices;
use super::page::{self, Chapter, Explorer};
use super::tables::Table;
use super::{across, answer, closing, csv, figures, robustness, tables, warnings};
use crate::analysis::across::fields;
use crate::analysis::comparisons::{PairedTest, compare};
use crate::analysis::failures::failures;
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::ranking::{Ranking, rank};
use crate::analysis::robustness::{Form, courses};
use crate::analysis::savings::{Saving, savings};
use crate::analysis::series::Series;
use crate::analysis::summary::{Summary, summarise_all};
use crate::analysis::view::View;
use crate::error::Result;
use crate::escape::printable;
use crate::experiment::Plates;
use crate::files::direct;
use crate::run::{Folder, Outcome};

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
    let all: Vec<View<'_>> = (0..plan.datasets.len())
        .map(|dataset| View::new(outcome, dataset, &series))
        .collect();
    let (views, perturbed) = all.split_at(plan.clean_datasets().len());
    // The first draw of a form stands for the mean of all.
    let forms = perturbed
        .iter()
        .filter(|view| !view.dataset.is_later_draw());
    let analysed: Vec<&View<'_>> = views.iter().chain(forms).collect();

    let (rows, analyses) = rayon::join(
        || csv::rows::write(&all, &stage),
        || {
            analysed
                .iter()
                .map(|view| analyse(view))
                .collect::<Result<Vec<_>>>()
        },
    );
    rows?;
    let (summaries, standings, tests): (Vec<_>, Vec<_>, Vec<_>) = analyses?.into_iter().collect();
    csv::summary::write(&analysed, &summaries, &stage)?;
    csv::comparisons::write(&analysed, &tests, &stage)?;
    let forms: Vec<Form<'_>> = analysed
        .iter()
        .zip(&tests)
        .map(|(view, tests)| Form { view, tests })
        .collect();

    let savings: Vec<Vec<Saving>> = views.iter().map(savings).collect();
    if views.iter().any(View::has_any_bits) {
        csv::savings::write(views.iter().zip(savings.iter().map(Vec::as_slice)), &stage)?;
    }

    let morphometry: Vec<Option<Morphometry>> =
        views.iter().map(Morphometry::of).collect::<Result<_>>()?;
    let described: Vec<_> = views.iter().zip(morphometry.iter().flatten()).collect();
    csv::morphometry::write(&described, &stage)?;

    let mut shelf = Shelf {
        plan,
        names: &mut Names::default(),
        stage: &stage,
    };
    let mut chapters = Vec::new();
    for (position, (summary, standings)) in summaries
        .into_iter()
        .zip(standings)
        .take(views.len())
        .enumerate()
    {
        let is_own = |view: &View<'_>| {
            view.dataset
                .perturbation
                .is_some_and(|form| form.clean == position)
        };
        let (clean, mut own) = (forms[position], forms.clone());
        own.retain(|form| is_own(form.view));
        let paths = Paths::new(clean.view, shelf.names);
        if plan.geometry {
            csv::rows::write_geometry(clean.view, &paths, &stage)?;
            for view in perturbed.iter().filter(|view| is_own(view)) {
                csv::rows::write_geometry(view, &Paths::new(view, shelf.names), &stage)?;
            }
        }
        let mut chapter = write_dataset(
            clean,
            summary,
            standings,
            &savings[position],
            morphometry[position].as_ref(),
            &paths,
            &mut shelf,
        )?;
        if let Some(headline) = &chapter.headline {
            chapter.robustness =
                robustness::exhibits(&courses(clean, headline, &own), &paths.dataset, &mut shelf)?;
        }
        chapters.push(chapter);
    }
    let across = write_across(views, &chapters, &mut shelf)?;
    let exhibits = across
        .iter()
        .chain(chapters.iter().flat_map(|chapter| &chapter.robustness));
    let of_exhibits = exhibits.flat_map(|exhibit| &exhibit.figures);
    let of_chapters = chapters.iter().flat_map(|chapter| &chapter.figures);
    figures::draw(of_chapters.chain(of_exhibits).collect(), plan, &stage)?;
    let mut explorers: Vec<Explorer<'_>> = Vec::new();
    if plan.plates != Plates::None {
        explorers.extend(chapters.iter().enumerate().map(|(position, chapter)| {
            Explorer::of(chapter.view, chapter.headline.as_ref(), position)
        }));
    }
    explorers
        .iter()
        .try_for_each(|explorer| explorer.write(&stage))?;
    stage.write(
        "index.html",
        page::page(outcome, &chapters, &across, &explorers)?,
    )?;
    stage.write_with("manifest.json", |out| {
        serde_json::to_writer_pretty(&mut *out, &outcome.manifest)?;
        writeln!(out)
    })?;
    stage.publish()?;
    page::leave_directions(folder, &outcome.manifest, program);
    let mut closing = Closing::of(&chapters, &across, folder, program);
    closing.count_perturbed(perturbed);
    closing
        .warnings
        .extend(warnings::unknown_plate_shapes(views));
    Ok(closing)
}

/// How a dataset's methods stand to each other.
struct Standings {
    rankings: Vec<Ranking>,
    headline: Option<Headline>,
}

fn analyse(view: &View<'_>) -> Result<(Vec<Summary>, Standings, Vec<PairedTest>)> {
    let rankings = rank(view)?;
    let headline = Headline::of(view, rankings.iter());
    let contestants = headline.as_ref().map_or(Vec::new(), Headline::contestants);
    let tests = compare(view, &contestants);
    let headline = headline.map(|headline| headline.with_leads(view, &tests));
    Ok((summarise_all(view), Standings { rankings, headline }, tests))
}

/// Writes `ranks.csv` and the tables across datasets, if there are several.
fn write_across(
    views: &[View<'_>],
    chapters: &[Chapter<'_>],
    shelf: &mut Shelf<'_>,
) -> Result<Vec<Exhibit>> {
    if views.len() < 2 {
        return Ok(Vec::new());
    }
    let fields = fields(views);
    csv::ranks::write(shelf.plan, &fields, shelf.stage)?;
    let opening = chapters
        .iter()
        .find_map(|chapter| Some((chapter.view, chapter.headline.as_ref()?.setting)));
    across::exhibits(&fields, opening, shelf)
}

/// Writes a dataset's tables, and gathers its part of the page.
fn write_dataset<'a>(
    Form { view, tests }: Form<'a>,
    summary: Vec<Summary>,
    Standings { rankings, headline }: Standings,
    savings: &[Saving],
    morphometry: Option<&Morphometry>,
    paths: &Paths,
    shelf: &mut Shelf<'_>,
) -> Result<Chapter<'a>> {
    let accuracies = morphometry.map_or(&[][..], |found| &found.accuracies);
    let mut write = |folder: &str, table: Table| {
        shelf.table(folder, &format!("{}-{}", paths.dataset, table.name), table)
    };
    let tables = tables::for_paper(
        view,
        &rankings,
        tests,
        savings,
        accuracies,
        headline.as_ref(),
    );
    let written = tables
        .into_iter()
        .map(|table| write("tables", table))
        .collect::<Result<_>>()?;
    let (times, _) = write("timings", tables::times(view, &rankings))?;
    let mut findings = page::sentences(view, &rankings, tests, savings);
    findings.extend(
        morphometry
            .into_iter()
            .flat_map(|found| page::on_descriptors(view, found)),
    );
    let figures = figures::plan(view, headline.as_ref(), morphometry, paths, shelf.names);
    Ok(Chapter {
        view,
        answer: answer::sentences(view, headline.as_ref(), &rankings, tests),
        notices: notices(view, headline.as_ref(), morphometry),
        export: headline
            .as_ref()
            .and_then(|headline| export_command(view, headline)),
        headline,
        findings,
        rankings,
        tables: written,
        times,
        robustness: Vec::new(),
        summary,
        figures,
    })
}

impl Closing {
    fn of(chapters: &[Chapter<'_>], across: &[Exhibit], folder: &Folder, program: &Path) -> Self {
        let mut all = Self::default();
        for Chapter {
            view,
            rankings,
            headline,
            answer,
            notices,
            export,
            robustness,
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
            for exhibit in robustness {
                all.answers += &closing::wrapped(
                    &format!("{}. {}", exhibit.title, exhibit.sentences.join(" ")),
                    "",
                );
            }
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
        if let Some(exhibit) = across.first() {
            all.answers += &closing::wrapped(&exhibit.sentences.join(" "), "");
        }
        all
    }

    /// Adds the rows of the perturbed shapes, and their failures. A file that cannot be read is named already.
    fn count_perturbed(&mut self, draws: &[View<'_>]) {
        for view in draws {
            let rows = view.plan.rows_per_shape(view.dataset);
            self.rows += view.shapes.len() * rows;
            let clean = view
                .outcome
                .shapes_of(view.dataset.perturbation.unwrap_or_default().clean);
            let unreadable: HashSet<&str> = clean
                .iter()
                .filter(|shape| shape.traced.size.is_err())
                .map(|shape| shape.name.as_str())
                .collect();
            for failure in failures(view) {
                match failure.fit_id {
                    None if unreadable.contains(failure.shape.name.as_str()) => continue,
                    None => self.failed_rows += rows,
                    Some(_) if view.dataset.is_later_draw() => continue,
                    Some(_) => self.failed_rows += failure.rows,
                }
                self.failures.push(failure.as_text(view));
            }
        }
    }
}
