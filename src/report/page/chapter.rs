//! One dataset's part of the page.

use crate::analysis::headline::Headline;
use crate::analysis::ranking::Ranking;
use crate::analysis::summary::Summary;
use crate::analysis::view::View;
use crate::report::exhibit::Exhibit;
use crate::report::export_command::ExportCommand;
use crate::report::picture::{Picture, Section};
use crate::report::tables::Table;

pub(crate) struct Chapter<'a> {
    pub view: &'a View<'a>,
    pub headline: Option<Headline>,
    /// The few sentences that the page opens with.
    pub answer: Vec<String>,
    /// What a reader must not miss beside them.
    pub notices: Vec<String>,
    pub export: Option<ExportCommand>,
    pub findings: Vec<String>,
    pub rankings: Vec<Ranking>,
    /// Each after its path in the report, which has no extension.
    pub tables: Vec<(String, Table)>,
    /// The path of the table of times. The page links to it, so that its own bytes never differ.
    pub times: String,
    pub robustness: Vec<Exhibit>,
    pub summary: Vec<Summary>,
    pub figures: Vec<Picture<'a>>,
}

impl Chapter<'_> {
    pub(super) fn figures_of(&self, section: Section) -> impl Iterator<Item = &Picture<'_>> {
        self.figures
            .iter()
            .filter(move |figure| figure.section == section)
    }
}
