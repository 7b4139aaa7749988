//! A result that stands by itself on the page: some sentences, with their tables and figures.

use super::names::Names;
use super::picture::{Picture, Section};
use super::plots::{Chart, picture};
use super::tables::Table;
use crate::error::Result;
use crate::experiment::{Plan, Plates};
use crate::run::Stage;

#[derive(Default)]
pub(crate) struct Exhibit {
    pub title: String,
    pub sentences: Vec<String>,
    /// Each after its path in the report, which has no extension.
    pub tables: Vec<(String, Table)>,
    pub figures: Vec<Picture<'static>>,
}

/// Gives tables and figures their places in the report.
pub(super) struct Shelf<'a> {
    pub plan: &'a Plan,
    pub names: &'a mut Names,
    pub stage: &'a Stage<'a>,
}

impl Shelf<'_> {
    /// Writes a table in all its formats. `name` is safe as a file's.
    pub fn table(&mut self, folder: &str, name: &str, table: Table) -> Result<(String, Table)> {
        let path = self.names.file(folder, name);
        self.stage
            .write(&format!("{path}.tex"), table.latex(&path))?;
        self.stage.write(&format!("{path}.md"), table.markdown())?;
        self.stage.write(&format!("{path}.csv"), table.csv())?;
        Ok((path, table))
    }

    /// `None` if the report has no figures. The chart's name goes between the two parts.
    pub fn figure(&mut self, [before, after]: [&str; 2], chart: Chart) -> Option<Picture<'static>> {
        if self.plan.plates == Plates::None {
            return None;
        }
        let path = self
            .names
            .file("plots", &format!("{before}{}{after}", chart.name));
        Some(picture(self.plan, path, "", Section::Plots, chart))
    }
}
