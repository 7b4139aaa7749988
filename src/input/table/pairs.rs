//! Finds the pairs of x and y columns in a header that has several.

use csv::StringRecord;

use super::number::coordinate;
use crate::error::Result;
use crate::geometry::Point;

/// A pair with one of these in its name tells how exact the points are.
const SPREADS: [&str; 6] = ["err", "sd", "std", "se", "sigma", "var"];

pub(super) struct ColumnPair {
    pub x: usize,
    pub y: usize,
    /// What the two names have beside the axis, such as `2` or `oak`.
    pub tag: String,
}

/// The rest of a name such as `X2`, `x.1`, `x_oak` or `oak x`.
pub(super) fn tag(name: &str, axis: char) -> Option<String> {
    let is_axis = |letter: char| letter.eq_ignore_ascii_case(&axis);
    let after = name
        .strip_prefix(is_axis)
        .filter(|rest| !rest.starts_with(char::is_alphabetic));
    let before = name
        .strip_suffix(is_axis)
        .filter(|rest| !rest.ends_with(char::is_alphabetic));
    Some(
        after
            .or(before)?
            .trim_matches(|letter: char| !letter.is_alphanumeric())
            .to_owned(),
    )
}

impl ColumnPair {
    /// None unless there are several.
    pub fn all(names: &[String]) -> Vec<Self> {
        let tagged = |axis: char| {
            names
                .iter()
                .enumerate()
                .filter_map(move |(column, name)| Some((column, tag(name, axis)?)))
        };
        let (mut unpaired, mut pairs): (Vec<_>, Vec<Self>) = (tagged('y').collect(), Vec::new());
        for (x, tag) in
            tagged('x').filter(|(_, tag)| !SPREADS.contains(&tag.trim_end_matches("or")))
        {
            if let Some(position) = unpaired.iter().position(|(_, other)| *other == tag) {
                pairs.push(Self {
                    x,
                    y: unpaired.remove(position).0,
                    tag,
                });
            }
        }
        // Beside numbered vertices, a pair such as `centroid_x` and `centroid_y` is none of them.
        let is_numbered = |pair: &Self| pair.tag.ends_with(char::is_numeric);
        if pairs.iter().filter(|pair| is_numbered(pair)).count() > (pairs.len() / 2).max(2) {
            pairs.retain(is_numbered);
        }
        if pairs.iter().all(|pair| pair.tag.parse::<u32>().is_ok()) {
            pairs.sort_by_key(|pair| pair.tag.parse::<u32>().ok());
        }
        if pairs.len() > 1 { pairs } else { Vec::new() }
    }

    /// Beside a plain x and y, a pair such as `x_mm` and `y_mm` is more likely the same outline
    /// again.
    pub fn are_outlines(pairs: &[Self]) -> bool {
        pairs.iter().all(|pair| !pair.tag.is_empty())
            || pairs
                .iter()
                .all(|pair| pair.tag.chars().all(char::is_numeric))
    }

    /// `None` where both cells are empty, as after the end of a shorter outline.
    pub fn point(&self, cells: &StringRecord, decimal: char) -> Option<Result<Point>> {
        let [x, y] = [self.x, self.y].map(|column| cells.get(column).unwrap_or_default());
        let is_absent = x == y && ["", "NA"].contains(&x);
        (!is_absent).then(|| Ok(Point::new(coordinate(x, decimal)?, coordinate(y, decimal)?)))
    }
}
