//! SHAPE's `.chc`: a name, the start's x and y, a pixel's area, the object's area, Freeman codes,
//! and -1.

use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::ReadOptions;
use crate::input::table::number::coordinate;

/// From the right, anticlockwise on the screen.
const STEPS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [1.0, -1.0],
    [0.0, -1.0],
    [-1.0, -1.0],
    [-1.0, 0.0],
    [-1.0, 1.0],
    [0.0, 1.0],
    [1.0, 1.0],
];

pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let record = |words: &[&str]| {
        let points = walk(words);
        let gap = points
            .as_ref()
            .map_or(0.0, |points| points[0].distance(points[points.len() - 1]));
        let mut record = Record::annotated(
            words[0],
            "",
            points.and_then(|points| Contour::new(points, options.closes(true))),
        );
        if gap > 1.5 && options.open.is_none() {
            record.warnings.push(format!(
                "the chain ends {gap:.0} pixels from its start, and was closed by a line"
            ));
        }
        record
    };
    Ok(words
        .split_inclusive(|&word| word == "-1")
        .map(record)
        .collect())
}

fn walk(words: &[&str]) -> Result<Vec<Point>> {
    let [_, x, y, _, _, codes @ .., "-1"] = words else {
        return Err(Error::unreadable(
            "a chain is a name, x, y, two areas, its codes and -1; this one is cut short",
        ));
    };
    let mut at = Point::new(coordinate(x, '.')?, coordinate(y, '.')?);
    let mut points = vec![at];
    for code in codes {
        let step = code.parse().ok().and_then(|code: usize| STEPS.get(code));
        at += Point::from(*step.ok_or_else(|| {
            Error::unreadable(format!(
                "`{}` is no code from 0 to 7",
                &code[..code.floor_char_boundary(40)]
            ))
        })?);
        points.push(at);
    }
    Ok(points)
}
