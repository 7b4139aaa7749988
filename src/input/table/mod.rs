//! Coordinate tables, as people and spreadsheets write them.

mod airfoil;
#[cfg(test)]
mod airfoil_tests;
mod columns;
pub(super) mod dialect;
mod ids;
pub(super) mod names;
pub(super) mod number;
mod pairs;
mod survey;
#[cfg(test)]
mod tests;
mod wide;

use std::collections::HashMap;
use std::ops::ControlFlow;

use self::columns::ColumnRoles;
use self::dialect::TextTable;
use self::number::DecimalEvidence;

use self::survey::Survey;
use self::wide::NamedPoints;
use super::options::Layout;
use super::{ReadOptions, doubts};
use crate::contour::{Contour, Record};
use crate::error::{Cause, Result};
use crate::geometry::{Figure, Point, polyline};
use crate::limits;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    if let Some(records) = airfoil::read(text, options) {
        return records;
    }
    let lines = text.bytes().filter(|&byte| byte == b'\n').count();
    // Blank lines and comments count here too, so the exact check comes with each contour.
    limits::POINTS.check(lines / 2).map_err(|_| {
        Cause::TooLarge.because(format!(
            "{lines} lines, and the limit is {} points",
            limits::POINTS.most
        ))
    })?;
    let table = TextTable::of(text)?;
    let mut columns = ColumnRoles::of(&table, options)?;
    let mut survey = Survey::of(&table, &columns);
    let decimal = decimal_mark(&table, &columns, options)?;
    let shapes = if columns.is_wide {
        wide::read(&table, &columns, &survey.skipped, options.layout, decimal)?
    } else {
        let by_blocks = options.layout == Some(Layout::Blocks);
        if options.id_column.is_none() && !by_blocks {
            columns.id = columns
                .guess_id(&table, &survey.skipped)?
                .into_iter()
                .collect();
        }
        if let Some(line) = survey
            .block_starts
            .first()
            .filter(|_| !by_blocks && columns.id.is_empty() && options.id_column.is_none())
        {
            survey.warnings.push(format!(
                "the rows come in {} blocks, the second from line {line}, which were joined; \
                 `layout = \"blocks\"` reads each as a shape",
                survey.block_starts.len() + 1
            ));
        }
        by_id(&table, &columns, &survey, by_blocks, decimal)?
    };
    survey.look_for_z(&table, &columns, options.layout, decimal);
    let record = |(id, points): NamedPoints| {
        let warnings = points
            .as_ref()
            .map_or(Vec::new(), |points| doubts_about(points, &survey, options));
        Record {
            warnings,
            ..Record::new(
                names::as_seen(&id),
                points.and_then(|points| contour(points, &table, &columns, options)),
            )
        }
    };
    let mut records: Vec<Record> = shapes.into_iter().map(record).collect();
    if let Some(first) = records.first_mut() {
        first.warnings.append(&mut survey.warnings);
    }
    Ok(records)
}

fn decimal_mark(
    table: &TextTable<'_>,
    columns: &ColumnRoles,
    options: &ReadOptions,
) -> Result<char> {
    if let Some(mark) = options.decimal {
        return Ok(mark);
    }
    let mut read = vec![columns.x, columns.y];
    if columns.is_wide {
        read.extend(columns.pairs.iter().flat_map(|pair| [pair.x, pair.y]));
    }
    let mut evidence = DecimalEvidence::default();
    table.rows_from(columns.first_line, |line, cells| {
        read.iter()
            .filter_map(|&column| cells.get(column))
            .for_each(|cell| evidence.add(cell, line));
        ControlFlow::<()>::Continue(())
    });
    evidence.decimal_mark(table.delimiter)
}

/// The shapes of a table with one point a row.
fn by_id(
    table: &TextTable<'_>,
    columns: &ColumnRoles,
    survey: &Survey,
    by_blocks: bool,
    decimal: char,
) -> Result<Vec<NamedPoints>> {
    let mut shapes: Vec<NamedPoints> = Vec::new();
    let mut positions: HashMap<Vec<String>, usize> = HashMap::new();
    let (mut id, mut position) = (vec![String::new(); columns.id.len()], 0);
    let broken = table.rows_from(columns.first_line, |line, cells| {
        if survey.skipped.binary_search(&line).is_ok()
            || (columns.is_header(cells) || by_blocks && columns.header.as_ref() == Some(cells))
        {
            return ControlFlow::Continue(());
        }
        let changed = columns.update_id(&mut id, cells) || shapes.is_empty();
        if by_blocks
            && survey
                .block_starts
                .get(shapes.len().wrapping_sub(1))
                .is_some_and(|&start| start <= line)
        {
            position = shapes.len();
        } else if changed {
            position = *positions.entry(id.clone()).or_insert(shapes.len());
        }
        if position == shapes.len() {
            shapes.push((id.join("-"), Ok(Vec::new())));
        }
        match (&mut shapes[position].1, columns.point(cells, decimal)) {
            (Ok(points), Ok(point)) => points.push(point),
            (shape @ Ok(_), Err(error)) => *shape = Err(error.at(format!("line {line}"))),
            (Err(_), _) => {}
        }
        limits::SHAPES
            .check(shapes.len())
            .err()
            .map_or(ControlFlow::Continue(()), ControlFlow::Break)
    });
    broken.map_or(Ok(shapes), Err)
}

fn contour(
    points: Vec<Point>,
    table: &TextTable<'_>,
    columns: &ColumnRoles,
    options: &ReadOptions,
) -> Result<Contour> {
    let closed = options.closes(true);

    let flat = options
        .allow_flat
        .then(|| Figure::polyline(points.clone(), closed));
    let contour = match (Contour::new(points, closed), flat) {
        (Err(error), Some(figure)) if error.cause == Cause::Degenerate => {
            return Ok(Contour {
                figure,
                y_up: true,
                in_pixels: false,
                frame: Default::default(),
                source: None,
            });
        }
        (contour, _) => contour?,
    };
    // Traced pixels, and ImageJ's "XY Coordinates", count rows from the top.
    let bounds = contour.figure.bounds();
    let like_pixels =
        polyline::pixel_step(contour.points(), closed) == Some(1.0) && contour.points().len() > 8;
    let like_imagej = table.delimiter == b'\t' && !columns.has_header() && bounds.diagonal() > 20.0;
    let on_screen = bounds.min.x >= 0.0 && bounds.min.y >= 0.0 && (like_pixels || like_imagej);
    Ok(if on_screen {
        Contour {
            in_pixels: like_pixels,
            ..contour.on_screen()
        }
    } else {
        contour
    })
}

fn doubts_about(points: &[Point], survey: &Survey, options: &ReadOptions) -> Vec<String> {
    [
        survey.unnamed_header(points),
        survey::unnamed_summary(points),
        doubts::about_order(points, options.open.is_none()),
    ]
    .into_iter()
    .flatten()
    .collect()
}
