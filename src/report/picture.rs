//! One of a report's plots or plates, ready to be drawn.

use super::draw::Canvas;
use crate::error::Result;
use crate::experiment::{FitId, Format};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Section {
    /// The plots and the plate that the page opens with.
    Opening,
    Plots,
    /// Plots of times, which differ from run to run.
    Timings,
    Sheets,
    /// The plate of the shape at this position.
    Plate(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// As wide as a journal's column.
    Plot,
    /// A plot that can be as wide as the page.
    WidePlot,
    Plate,
}

pub(crate) type Draw<'a> = Box<dyn Fn() -> Result<Canvas> + Sync + 'a>;

pub(crate) struct Picture<'a> {
    /// Inside the report, with no extension.
    pub path: String,
    /// A few words with no full stop. It can be empty.
    pub title: String,
    /// How to read it, in sentences. They stand beside the figure, and not in it.
    pub note: String,
    pub section: Section,
    pub form: Form,
    /// On the first screen, the fits that it shows.
    pub fits: Vec<FitId>,
    /// What it shows, as CSV.
    pub data: Option<String>,
    /// A further path for that.
    pub alias: Option<String>,
    pub draw: Draw<'a>,
}

impl Picture<'_> {
    /// Whether its caption stands beside its PDF as LaTeX. The plates of single shapes all have one
    /// caption, which the page gives.
    pub fn has_latex(&self, formats: &[Format]) -> bool {
        formats.contains(&Format::Pdf) && !matches!(self.section, Section::Plate(_))
    }

    pub fn caption(&self) -> String {
        match self.title.as_str() {
            "" => self.note.clone(),
            title => format!("{title}. {}", self.note).trim_end().to_owned(),
        }
    }
}
