//! The list of a report's figures, and their drawing in parallel.

use rayon::prelude::*;

use super::draw::export;
use super::names::{Names, Paths};
use super::picture::{Picture, Section};
use super::{plates, plots};
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::view::View;
use crate::error::Result;
use crate::escape;
use crate::experiment::{Format, Plan, Plates};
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
            _ if figure.data.is_some() => "plots",
            _ => "plates",
        };
        figure.path = names.file(folder, &figure.path);
    }
    figures
}

pub(super) fn draw(figures: Vec<&Picture<'_>>, plan: &Plan, stage: &Stage<'_>) -> Result<()> {
    figures.par_iter().with_max_len(1).try_for_each(|figure| {
        figure
            .data
            .iter()
            .try_for_each(|data| stage.write(&format!("{}.csv", figure.path), data))?;
        // The plates of single shapes all have one caption, which the page gives.
        if plan.formats.contains(&Format::Pdf) && !matches!(figure.section, Section::Plate(_)) {
            let caption = format!("\\caption{{{}}}\n", escape::latex(&figure.caption()));
            stage.write(&format!("{}.tex", figure.path), caption)?;
        }
        let canvas = (figure.draw)()?;
        for &format in &plan.formats {
            let bytes = export(&canvas, format).map_err(|error| error.at(&figure.path))?;
            stage.write(&format!("{}.{}", figure.path, format.extension()), bytes)?;
        }
        Ok(())
    })
}
