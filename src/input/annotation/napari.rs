//! The CSV of a napari shapes layer. Its last two axes are the row and the column.

use std::ops::ControlFlow;

use csv::StringRecord;

use super::figures::{drawn_line, ellipse, no_outline};
use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::table::dialect::TextTable;
use crate::input::table::number::coordinate;
use crate::input::{ReadOptions, doubts};

pub(super) fn read(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    text.lines()
        .next()
        .filter(|header| header.to_lowercase().contains("shape-type"))?;
    let mut rows: Vec<StringRecord> = Vec::new();
    TextTable::of(text).ok()?.rows_from(1, |_, cells| {
        rows.push(cells.clone());
        ControlFlow::<()>::Continue(())
    });
    let (header, rows) = rows.split_first()?;
    let column = |name: &str| {
        header
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(name))
    };
    let (index, kind) = (column("index")?, column("shape-type")?);
    let axes: Vec<usize> = (0..header.len())
        .map_while(|axis| column(&format!("axis-{axis}")))
        .collect();
    let [slices @ .., y, x] = &axes[..] else {
        return None;
    };
    let record = |rows: &[StringRecord]| {
        let mut record = Record::annotated(
            rows[0].get(index).unwrap_or_default(),
            "",
            contour(rows, [kind, *x, *y], options),
        );
        if slices
            .iter()
            .any(|&axis| rows.iter().any(|row| row.get(axis) != rows[0].get(axis)))
        {
            record.warnings.push(doubts::DROPPED_Z.to_owned());
        }
        record
    };
    Some(Ok(rows
        .chunk_by(|a, b| a.get(index) == b.get(index))
        .map(record)
        .collect()))
}

fn contour(
    rows: &[StringRecord],
    [kind, x, y]: [usize; 3],
    options: &ReadOptions,
) -> Result<Contour> {
    let point = |row: &StringRecord| {
        // A spreadsheet may have changed the decimal mark, and napari groups no thousands.
        let read =
            |column: usize| coordinate(&row.get(column).unwrap_or_default().replace(',', "."), '.');
        Ok::<_, Error>(Point::new(read(x)?, read(y)?))
    };
    let points: Vec<Point> = rows.iter().map(point).collect::<Result<_>>()?;
    match (rows[0].get(kind).unwrap_or_default(), &points[..]) {
        ("polygon" | "rectangle", _) => Contour::new(points, options.closes(true)),
        ("path" | "line", _) => drawn_line(points, options),
        // The points are the corners of the box around it.
        ("ellipse", &[a, b, c, d]) => Contour::new(
            ellipse(a.midpoint(c), [(b - a) * 0.5, (d - a) * 0.5]),
            options.closes(true),
        ),
        (kind, _) => Err(no_outline(kind)),
    }
}
