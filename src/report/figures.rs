//! The list of a report's figures, and their drawing in parallel.

use rayon::prelude::*;

use super::draw::{asked_width, export};
use super::names::{Names, Paths};
use super::picture::{Form, Picture, Section};
use super::{plates, plots};
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::view::View;
use crate::error::Result;
use crate::escape;
use crate::experiment::{Plan, Plates};
use crate::run::Stage;

pub(super) fn plan<'a>(
    view: &'a View<'a>,
    headline: Option<&Headline>,
    morphometry: Option<&Morphometry>,
    paths: &Paths,
    names: &mut Names,
) -> Vec<Picture<'a>> {
    if view.plan.plates == Plates::None {
        return Vec::new();
    }
    let mut figures = plots::plan(view, headline, morphometry, &paths.dataset);
    figures.extend(plates::plan(view, headline, paths));
    for figure in &mut figures {
        let folder = match figure.section {
            Section::Timings => "timings",
            _ if figure.form == Form::Plate => "plates",
            _ => "plots",
        };
        figure.alias = figure.alias.take().map(|alias| names.file(folder, &alias));
        figure.path = names.file(folder, &figure.path);
    }
    figures
}

pub(super) fn draw(figures: Vec<&Picture<'_>>, plan: &Plan, stage: &Stage<'_>) -> Result<()> {
    figures.par_iter().with_max_len(1).try_for_each(|figure| {
        if let Some(data) = &figure.data {
            let mut paths = figure.alias.iter().chain([&figure.path]);
            paths.try_for_each(|path| stage.write(&format!("{path}.csv"), data))?;
        }
        if figure.has_latex(&plan.formats) {
            let caption = format!("\\caption{{{}}}\n", escape::latex(&figure.caption()));
            stage.write(&format!("{}.tex", figure.path), caption)?;
        }
        let mut canvas = (figure.draw)()?;
        if let Some(width) = asked_width(plan) {
            canvas.print_at_width(width);
        }
        for &format in &plan.formats {
            let bytes = export(&canvas, format).map_err(|error| error.at(&figure.path))?;
            stage.write(&format!("{}.{}", figure.path, format.extension()), bytes)?;
        }
        Ok(())
    })
}
