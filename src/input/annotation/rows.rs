//! Text files with one outline a line: YOLO's segmentation labels, and Cellpose's outlines.

use super::figures::paired;
use crate::error::{Cause, Result};
use crate::geometry::{Bounds, Point, polyline};
use crate::input::options::Layout;
use crate::input::{Contour, ReadOptions, Record};

/// A class, and three points.
const LEAST_YOLO_WORDS: usize = 7;
/// A shorter line of whole numbers is more likely a row of a table.
const LEAST_CELLPOSE_WORDS: usize = 16;

/// Each line that is not blank with its number, if all hold numbers alone and `fits` them.
fn numeric_lines(text: &str, fits: fn(&[f64]) -> bool) -> Option<Vec<(usize, Vec<f64>)>> {
    let mut lines = Vec::new();
    for (number, line) in (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty())
    {
        let words = line.split([',', ' ', '\t']).filter(|word| !word.is_empty());
        let numbers: Vec<f64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        lines.push((
            number,
            Some(numbers).filter(|numbers| !numbers.is_empty() && fits(numbers))?,
        ));
    }
    Some(lines)
}

/// A line is a class, then x and y as shares of the image's sides, and perhaps a confidence.
pub(super) fn read_yolo(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    let is_label = |line: &[f64]| {
        line.len() >= 5
            && line[0] >= 0.0
            && line[0].fract() == 0.0
            && line[1..].iter().all(|share| (-0.1..=1.1).contains(share))
    };
    let lines = numeric_lines(text, is_label).filter(|lines| {
        !text.contains(',')
            && options.layout.is_none()
            && lines.iter().any(|(_, line)| line.len() >= LEAST_YOLO_WORDS)
    })?;
    let size = match options.image_size() {
        Ok(size) => size,
        Err(error) => return Some(Err(error)),
    };
    let record = |(number, line): (usize, Vec<f64>)| {
        let points = if line.len() < LEAST_YOLO_WORDS {
            Err(Cause::NoOutline.because(format!("line {number} is a box, and no outline")))
        } else {
            paired(&line[1..line.len() - (line.len() - 1) % 2])
        };
        let contour = points.and_then(|points| {
            Contour::new(
                points
                    .iter()
                    .map(|point| point.scaled(size.unwrap_or(Point::new(1.0, 1.0))))
                    .collect(),
                options.closes(true),
            )
        });
        let mut record = Record::annotated(number.to_string(), &line[0].to_string(), contour);
        record
            .contour
            .iter_mut()
            .for_each(|contour| contour.in_pixels = size.is_some());
        record
    };
    let mut records: Vec<Record> = lines.into_iter().map(record).collect();
    if size.is_none() {
        records[0].warnings.push(
            "these are YOLO labels, which count in shares of the image's sides, so the shapes are \
             stretched unless it is square; set `image_size`, as in \"640x480\""
                .to_owned(),
        );
    }
    Some(Ok(records))
}

/// A line is x, y, x, y and so on. Its number is the cell's label. `layout = "rows"` reads any
/// table without a header so.
pub(super) fn read_cellpose(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    let is_asked = options.layout == Some(Layout::Rows);
    let is_pixels = |line: &[f64]| {
        line.len().is_multiple_of(2) && line.iter().all(|number| number.fract() == 0.0)
    };
    let is_outline = |(_, line): &(usize, Vec<f64>)| {
        line.len() >= LEAST_CELLPOSE_WORDS
            && paired(line).is_ok_and(|points| {
                polyline::length(&points, true) < 6.0 * Bounds::of(&points).diagonal()
            })
    };
    // Plain tables leave at their first line.
    text.lines()
        .find(|line| !line.trim().is_empty())
        .filter(|line| is_asked || line.matches(',').count() >= 5)?;
    let lines = numeric_lines(text, if is_asked { |_| true } else { is_pixels })?;
    if !is_asked
        && (options.layout.is_some()
            || 2 * lines.iter().filter(|line| is_outline(line)).count() < lines.len())
    {
        return None;
    }
    let record = |(number, line): &(usize, Vec<f64>)| {
        let contour = paired(line).and_then(|points| Contour::new(points, options.closes(true)));
        if is_asked {
            Record::new(number.to_string(), contour)
        } else {
            Record::annotated(number.to_string(), "", contour)
        }
    };
    Some(Ok(lines.iter().map(record).collect()))
}
