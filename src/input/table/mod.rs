//! Coordinate tables, as people and spreadsheets write them.

mod columns;
mod dialect;
mod ids;
pub(super) mod number;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::ControlFlow;

use self::columns::Columns;
use self::dialect::TextTable;
use self::number::Evidence;
use super::{Contour, ReadOptions, Record, limits};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Figure, Point, polyline};

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let lines = text.bytes().filter(|&byte| byte == b'\n').count();
    // Blank lines and comments count here too, so the exact check comes with each contour.
    limits::POINTS.check(lines / 2).map_err(|_| {
        Cause::TooLarge.because(format!(
            "{lines} lines, and the limit is {} points",
            limits::POINTS.most
        ))
    })?;
    let table = TextTable::of(text)?;
    let mut columns = Columns::of(&table, options)?;
    if options.id_column.is_none() {
        columns.id = columns.guess_id(&table)?.into_iter().collect();
    }
    let decimal = match options.decimal {
        Some(mark) => mark,
        None => {
            let mut evidence = Evidence::default();
            table.rows_from(columns.first_line, |line, cells| {
                [columns.x, columns.y]
                    .iter()
                    .filter_map(|&column| cells.get(column))
                    .for_each(|cell| evidence.add(cell, line));
                ControlFlow::<()>::Continue(())
            });
            evidence.decimal_mark(table.delimiter)?
        }
    };

    let mut shapes: Vec<(String, Result<Vec<Point>>)> = Vec::new();
    let mut positions: HashMap<Vec<String>, usize> = HashMap::new();
    let (mut id, mut position) = (vec![String::new(); columns.id.len()], 0);
    let broken = table.rows_from(columns.first_line, |line, cells| {
        if columns.is_header(cells) {
            return ControlFlow::Continue(());
        }
        let mut changed = shapes.is_empty();
        for (part, &column) in id.iter_mut().zip(&columns.id) {
            // A spreadsheet often names a shape on its first row alone.
            if let Some(cell) = cells
                .get(column)
                .filter(|cell| !cell.is_empty() && cell != part)
            {
                (*part, changed) = (cell.to_owned(), true);
            }
        }
        if changed {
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
    if let Some(error) = broken {
        return Err::<_, Error>(error);
    }
    let closed = options.open != Some(true);
    let contour = |points: Vec<Point>| {
        let flat = options
            .allow_flat
            .then(|| Figure::polyline(points.clone(), closed));
        let contour = match (Contour::new(points, closed), flat) {
            (Err(error), Some(figure)) if error.cause == Cause::Degenerate => {
                return Ok(Contour {
                    figure,
                    y_up: true,
                    in_pixels: false,
                    source: None,
                });
            }
            (contour, _) => contour?,
        };
        // Traced pixels, and ImageJ's "XY Coordinates", count rows from the top.
        let bounds = contour.figure.bounds();
        let like_pixels = polyline::pixel_step(contour.points(), closed) == Some(1.0)
            && contour.points().len() > 8;
        let like_imagej =
            table.delimiter == b'\t' && !columns.has_header() && bounds.diagonal() > 20.0;
        let on_screen = bounds.min.x >= 0.0 && bounds.min.y >= 0.0 && (like_pixels || like_imagej);
        Ok(if on_screen {
            Contour {
                in_pixels: like_pixels,
                ..contour.on_screen()
            }
        } else {
            contour
        })
    };
    let record = |(id, points): (String, Result<Vec<Point>>)| {
        let is_header = |points: &Vec<Point>| points.len() > 3 && points[0] == Point::new(0.0, 1.0);
        let doubt = (!columns.has_header() && points.as_ref().is_ok_and(is_header)).then(|| {
            "the first row, 0 and 1, was read as a point; if it is the header that pandas writes, \
             change it to x,y"
                .to_owned()
        });
        Record {
            warnings: doubt.into_iter().collect(),
            ..Record::new(id, points.and_then(contour))
        }
    };
    Ok(shapes.into_iter().map(record).collect())
}
