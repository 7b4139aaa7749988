//! Text files with one outline a line, such as Cellpose's.

use super::figures::paired;
use crate::contour::{Contour, Record};
use crate::error::Result;
use crate::geometry::{Bounds, polyline};
use crate::input::ReadOptions;
use crate::input::options::Layout;

/// A shorter line of whole numbers is more likely a row of a table.
const LEAST_CELLPOSE_WORDS: usize = 16;

/// Each line that is not blank with its number, if all hold numbers alone and `fits` them.
pub(super) fn numeric_lines(
    text: &str,
    fits: &dyn Fn(&[f64]) -> bool,
) -> Option<Vec<(usize, Vec<f64>)>> {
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
    let lines = numeric_lines(text, &|line| is_asked || is_pixels(line))?;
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
