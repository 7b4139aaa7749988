//! Finds the rows of a table that are no points, and what else a reader should be told.

use std::ops::ControlFlow;

use super::columns::{Columns, words};
use super::dialect::TextTable;

use crate::geometry::Point;
use crate::input::doubts::DROPPED_Z;
use crate::sort::Sort;

const SUMMARIES: [&str; 13] = [
    "total", "totals", "subtotal", "sum", "summe", "mean", "average", "avg", "median", "sd", "std",
    "stdev", "count",
];
const EXTREMES: [&str; 3] = ["min", "max", "centroid"];
/// An outline has this many rows at least.
const LEAST_ROWS: usize = 3;

#[derive(Default)]
pub(super) struct Survey {
    /// The lines of summaries and counts, in order.
    pub skipped: Vec<u64>,
    /// The first line of each block but the first, if blank lines or comments part the rows into
    /// blocks that could be outlines.
    pub block_starts: Vec<u64>,
    pub warnings: Vec<String>,
}

impl Survey {
    pub fn of(table: &TextTable<'_>, columns: &Columns) -> Self {
        let z_column = columns
            .names
            .iter()
            .position(|name| words(name).iter().any(|word| word == "z"))
            .filter(|&z| z != columns.x && z != columns.y);
        let (mut survey, mut first, mut z_varies) = (Self::default(), None, false);
        let (mut rows, mut last_line, mut block_rows) = (0usize, 0, 0);
        let mut summaries: Vec<(u64, String)> = Vec::new();
        let mut summary_column: Option<usize> = None;
        table.rows_from(columns.first_line, |line, cells| {
            let first: &csv::StringRecord = first.get_or_insert_with(|| cells.clone());
            z_varies |= z_column.is_some_and(|z| cells.get(z) != first.get(z));
            if line > last_line + 1 && block_rows >= LEAST_ROWS {
                survey.block_starts.push(line);
            }
            block_rows = if line > last_line + 1 {
                1
            } else {
                block_rows + 1
            };
            // Where shapes are named on their first rows alone, an empty cell follows a name.
            if summary_column.is_some_and(|column| {
                cells.get(column) == Some("") && first.get(column) != Some("")
            }) {
                summaries.pop();
            }
            summary_column = (0..cells.len()).find(|&column| {
                rows > 0 && is_summary(&cells[column], column < columns.x.min(columns.y))
            });
            summaries.extend(summary_column.map(|column| (line, cells[column].to_owned())));
            (rows, last_line) = (rows + 1, line);
            ControlFlow::<()>::Continue(())
        });
        if block_rows < LEAST_ROWS {
            survey.block_starts.pop();
        }
        // A word that fills a stretch of rows is a shape's name.
        for stretch in summaries
            .chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1)
            .filter(|stretch| stretch.len() == 1)
        {
            let (line, word) = &stretch[0];
            survey.skip(*line, &format!("is a summary, \"{word}\""));
        }
        let counts = |cells: &csv::StringRecord| {
            cells
                .iter()
                .filter(|cell| !cell.is_empty())
                .map(|cell| cell.parse().ok())
                .collect::<Option<Vec<usize>>>()
        };
        if let Some(&[a, b]) = first.as_ref().and_then(counts).as_deref()
            && !columns.has_header()
            && rows > 5
            && [[a, b], [b, a]].contains(&[rows - 1, columns.width])
        {
            survey.skip(columns.first_line, "counts the rows and columns");
        }
        survey.skipped.order_by_key(|&line| line);
        if z_varies {
            survey.warnings.push(DROPPED_Z.to_owned());
        }
        if !columns.pairs.is_empty() && !columns.is_wide {
            survey.warnings.push(
                "the table has further pairs of x and y columns, which were left out; `x_column` \
                 and `y_column` pick a pair"
                    .to_owned(),
            );
        }
        survey
    }

    fn skip(&mut self, line: u64, reason: &str) {
        self.skipped.push(line);
        self.warnings
            .push(format!("line {line} {reason}, and was not read as a point"));
    }
}

/// After the coordinates, a word such as "max" may describe its point.
fn is_summary(cell: &str, is_leading: bool) -> bool {
    if !cell.starts_with(char::is_alphabetic) {
        return false;
    }
    let word = cell.trim_end_matches([':', '.']);
    let word = word.strip_prefix("Grand ").unwrap_or(word);
    let extremes = if is_leading { &EXTREMES[..] } else { &[] };
    SUMMARIES
        .iter()
        .chain(extremes)
        .any(|summary| word.eq_ignore_ascii_case(summary))
}

/// A warning if the last point is the sum or the mean of the others.
pub(super) fn unnamed_summary(points: &[Point]) -> Option<String> {
    let (&last, rest) = points.split_last().filter(|(_, rest)| rest.len() > 3)?;
    let sum = rest.iter().fold(Point::ZERO, |sum, &point| sum + point);
    let is_last =
        |summary: Point| summary.distance(last) < 1e-6 * last.length() && !rest.contains(&last);
    (is_last(sum) || is_last(sum * (1.0 / rest.len() as f64))).then(|| {
        "the last row is the sum or the mean of the others, and was read as a point; delete it if \
         it is none"
            .to_owned()
    })
}
