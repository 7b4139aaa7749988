//! What every kind of plot gives.

use crate::geometry::Number;
use crate::report::draw::Canvas;
use crate::report::names::slug;

pub(super) trait Plot: Sync {
    fn draw(&self) -> Canvas;
    /// CSV that pgfplots reads: no quotes, no spaces, no empty cells.
    fn data(&self) -> String;
}

pub(super) fn data_line(names: &[&str], numbers: &[f64]) -> String {
    let cells = names
        .iter()
        .map(|name| slug(name))
        .chain(numbers.iter().map(|&number| Number(number).to_string()));
    cells.collect::<Vec<_>>().join(",") + "\n"
}

/// A series' name, with those of the remarks that say something.
pub(super) fn with_remarks(name: &str, remarks: &[String]) -> String {
    let said: Vec<&str> = remarks
        .iter()
        .map(String::as_str)
        .filter(|remark| !remark.is_empty())
        .collect();
    if said.is_empty() {
        name.to_owned()
    } else {
        format!("{name} ({})", said.join("; "))
    }
}
