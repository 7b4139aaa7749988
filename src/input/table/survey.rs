//! Finds the rows of a table that are no points, and what else a reader should be told.

use std::ops::ControlFlow;

use super::columns::{ColumnRoles, words};
use super::dialect::TextTable;
use super::number::parse;
use crate::geometry::{Bounds, Point, polyline};
use crate::input::doubts::DROPPED_Z;
use crate::input::options::Layout;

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
    /// The first row is `0` and `1`, as pandas heads columns that have no names.
    starts_like_pandas: bool,
}

impl Survey {
    pub fn of(table: &TextTable<'_>, columns: &ColumnRoles) -> Self {
        let (mut survey, mut first) = (Self::default(), None);
        let (mut rows, mut last_line, mut block_rows) = (0usize, 0, 0);
        let mut summaries: Vec<(u64, String)> = Vec::new();
        let mut summary_column: Option<usize> = None;
        table.rows_from(columns.first_line, |line, cells| {
            let first: &csv::StringRecord = first.get_or_insert_with(|| cells.clone());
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
        survey.skipped.sort_by_key(|&line| line);
        survey.starts_like_pandas =
            !columns.has_header() && first.is_some_and(|cells| cells == vec!["0", "1"]);
        if !columns.pairs.is_empty() && !columns.is_wide {
            survey.warnings.push(
                "the table has further pairs of x and y columns, which were left out; `x_column` \
                 and `y_column` pick a pair"
                    .to_owned(),
            );
        }
        survey
    }

    /// Warns of a z that varies within a shape. Slices of a stack each have their own.
    pub fn look_for_z(
        &mut self,
        table: &TextTable<'_>,
        columns: &ColumnRoles,
        layout: Option<Layout>,
        decimal: char,
    ) {
        let is_z = |&column: &usize| {
            let words = words(&columns.names[column]);
            let has = |wanted: &str| words.iter().any(|word| word == wanted);
            has("z") && !has("score") && column != columns.x && column != columns.y
        };
        let Some(z_column) = (0..columns.names.len()).find(is_z) else {
            return;
        };
        let (mut id, mut last_z) = (vec![String::new(); columns.id.len()], None);
        let varies = table.rows_from(columns.first_line, |line, cells| {
            let z = cells.get(z_column).and_then(|cell| parse(cell, decimal));
            if z.is_none_or(f64::is_nan) || self.skipped.binary_search(&line).is_ok() {
                return ControlFlow::Continue(());
            }
            let mut starts_shape =
                layout == Some(Layout::Blocks) && self.block_starts.binary_search(&line).is_ok();
            starts_shape |= columns.update_id(&mut id, cells);
            let before = std::mem::replace(&mut last_z, z);
            if !starts_shape && before.is_some() && before != z {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        self.warnings.extend(varies.map(|()| DROPPED_Z.to_owned()));
    }

    /// A warning if the first point may be a header, and does not lie between its neighbours.
    pub fn unnamed_header(&self, points: &[Point]) -> Option<String> {
        let &[first, second, _, .., last] = points else {
            return None;
        };
        let longest = polyline::edges(&points[1..], false)
            .map(|(a, b)| a.distance(b))
            .fold(0.0, f64::max);
        let is_detour = first.distance(second).max(first.distance(last)) > last.distance(second);
        let is_stray = is_detour || first.distance(second) > 2.0 * longest;
        (self.starts_like_pandas && first == Point::new(0.0, 1.0) && first != last && is_stray)
            .then(|| {
                "the first row, 0 and 1, was read as a point; if it is the header that pandas \
                 writes, change it to x,y"
                    .to_owned()
            })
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
    // Far from the origin, as on a map, every point has the leading digits of the mean.
    let rounding = (1e-6 * last.length()).min(1e-3 * Bounds::of(points).diagonal());
    let is_last = |summary: Point| summary.distance(last) < rounding && !rest.contains(&last);
    (is_last(sum) || is_last(sum * (1.0 / rest.len() as f64))).then(|| {
        "the last row is the sum or the mean of the others, and was read as a point; delete it if \
         it is none"
            .to_owned()
    })
}
