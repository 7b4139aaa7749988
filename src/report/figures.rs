//! The list of a report's figures, and their drawing in parallel.

use rayon::prelude::*;

use super::draw::{Canvas, export};
use super::names::Names;
use super::view::View;
use super::{plates, plots};
use crate::error::Result;
use crate::experiment::{Plan, Plates};
use crate::run::Stage;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Plots,
    Sheets,
    /// The plate of the shape at this position.
    Plate(usize),
}

pub(super) type Draw<'a> = Box<dyn Fn() -> Result<Canvas> + Sync + 'a>;

pub(super) struct Figure<'a> {
    /// Inside the report, with no extension.
    pub path: String,
    pub caption: String,
    pub section: Section,
    /// What a plot shows, as CSV.
    pub data: Option<String>,
    pub draw: Draw<'a>,
}

pub(super) fn plan<'a>(view: &'a View<'a>, names: &mut Names) -> Vec<Figure<'a>> {
    if view.plan.plates == Plates::None {
        return Vec::new();
    }
    let mut figures = plots::plan(view);
    figures.extend(plates::plan(view));
    for figure in &mut figures {
        figure.path = names.file(if figure.section == Section::Plots { "plots" } else { "plates" }, &figure.path);
    }
    figures
}

pub(super) fn draw(figures: Vec<&Figure<'_>>, plan: &Plan, stage: &Stage<'_>) -> Result<()> {
    figures.into_par_iter().with_max_len(1).try_for_each(|figure| {
        figure.data.iter().try_for_each(|data| stage.write(&format!("{}.csv", figure.path), data))?;
        let canvas = (figure.draw)()?;
        for &format in &plan.formats {
            let bytes = export(&canvas, format).map_err(|error| error.at(&figure.path))?;
            stage.write(&format!("{}.{}", figure.path, format.extension()), bytes)?;
        }
        Ok(())
    })
}
