//! The rows of `results.csv`, with their types.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Result};

/// One fit of one shape, drawn one way. Each field is the column of its name, and is `None` where the
/// cell is empty. [`Row::text`] and [`Row::number`] give the other columns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// Names the row in every run of its experiment.
    pub id: String,
    /// The dataset's name.
    pub dataset: String,
    /// The shape's name.
    pub shape: String,
    /// The method's label.
    pub label: String,
    /// `ok`, or the word for what failed.
    pub status: String,
    /// The distance that the fit was asked to keep.
    pub tolerance: Option<f64>,
    /// Iterations, or the chaos game's points for each IFS.
    pub iterations: Option<u64>,
    /// The real numbers that the rendering takes to store.
    pub numbers: Option<usize>,
    /// The length of a coded model's stream.
    pub bits: Option<usize>,
    /// The Hausdorff distance between the contour and the limit curve.
    pub fit_hausdorff: Option<f64>,
    /// The Hausdorff distance between the contour and the rendering.
    pub hausdorff: Option<f64>,
    cells: Cells,
}

#[derive(Clone, Debug)]
struct Cells {
    columns: Arc<HashMap<String, usize>>,
    record: csv::StringRecord,
}

impl Cells {
    fn get(&self, column: &str) -> Option<&str> {
        let cell = self.record.get(*self.columns.get(column)?)?;
        // The table guards text from spreadsheets with an apostrophe.
        Some(cell.strip_prefix('\'').unwrap_or(cell)).filter(|cell| !cell.is_empty())
    }

    fn number(&self, column: &str) -> Option<f64> {
        self.get(column)?.parse().ok()
    }
}

impl Row {
    fn of(cells: Cells) -> Self {
        let text = |column: &str| cells.get(column).unwrap_or_default().to_owned();
        let count = |column: &str| cells.number(column).map(|count| count as usize);
        Self {
            id: text("id"),
            dataset: text("dataset"),
            shape: text("shape"),
            label: text("label"),
            status: text("status"),
            tolerance: cells.number("tolerance"),
            iterations: cells.number("iterations").map(|count| count as u64),
            numbers: count("numbers"),
            bits: count("bits"),
            fit_hausdorff: cells.number("fit_hausdorff"),
            hausdorff: cells.number("hausdorff"),
            cells,
        }
    }

    /// Any column as text, such as `class` or `message`.
    pub fn text(&self, column: &str) -> Option<&str> {
        self.cells.get(column)
    }

    /// Any column as a number, such as `dx` or `mean_distance`.
    pub fn number(&self, column: &str) -> Option<f64> {
        self.cells.number(column)
    }
}

pub(super) fn read_rows(path: &Path) -> Result<Vec<Row>> {
    let read = || -> csv::Result<Vec<Row>> {
        let mut table = csv::Reader::from_path(path)?;
        let names = table.headers()?.iter().map(str::to_owned);
        let columns: Arc<HashMap<String, usize>> = Arc::new(names.zip(0..).collect());
        let row = |record| {
            Row::of(Cells {
                columns: columns.clone(),
                record,
            })
        };
        table.into_records().map(|record| record.map(row)).collect()
    };
    read().map_err(|error| Error::io(path, error))
}
