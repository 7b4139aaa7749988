//! The list of a report's figures, and their drawing in parallel.

use rayon::prelude::*;

use super::draw::export;
use super::names::{Names, Paths};
use super::picture::{Picture, Section};
use super::{plates, plots};
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::{Plan, Plates};
use crate::run::Stage;

pub(super) fn plan<'a>(view: &'a View<'a>, paths: &Paths, names: &mut Names) -> Vec<Picture<'a>> {
    if view.plan.plates == Plates::None {
        return Vec::new();
    }
    let mut figures = plots::plan(view, &paths.dataset);
    figures.extend(plates::plan(view, paths));
    for figure in &mut figures {
        figure.path = names.file(
            match figure.section {
                Section::Plots => "plots",
                Section::Timings => "timings",
                _ => "plates",
            },
            &figure.path,
        );
    }
    figures
}

pub(super) fn draw(figures: Vec<&Picture<'_>>, plan: &Plan, stage: &Stage<'_>) -> Result<()> {
    figures
        .into_par_iter()
        .with_max_len(1)
        .try_for_each(|figure| {
            figure
                .data
                .iter()
                .try_for_each(|data| stage.write(&format!("{}.csv", figure.path), data))?;
            let canvas = (figure.draw)()?;
            for &format in &plan.formats {
                let bytes = export(&canvas, format).map_err(|error| error.at(&figure.path))?;
                stage.write(&format!("{}.{}", figure.path, format.extension()), bytes)?;
            }
            Ok(())
        })
}
