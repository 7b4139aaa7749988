//! What every kind of plot gives.

use crate::analysis::stats::Spread;
use crate::analysis::view::{ShapeValues, View, present};
use crate::geometry::Number;
use crate::plural::counted;
use crate::report::draw::Canvas;
use crate::report::names::slug;
use crate::report::picture::Form;

pub(crate) trait Plot: Sync {
    fn draw(&self, width: f64) -> Canvas;
    /// CSV that pgfplots reads: no quotes, no spaces, no empty cells.
    fn data(&self) -> String;

    fn form(&self) -> Form {
        Form::Plot
    }
}

/// A plot with its words.
pub(crate) struct Chart {
    /// Its part of the file name.
    pub name: String,
    /// A further name for its data, by which scripts may know it.
    pub alias: Option<String>,
    /// What it shows and how to read it, in whole sentences.
    pub caption: String,
    pub plot: Box<dyn Plot>,
}

impl Chart {
    pub fn new(name: impl Into<String>, caption: String, plot: impl Plot + 'static) -> Self {
        Self {
            name: name.into(),
            alias: None,
            caption,
            plot: Box::new(plot),
        }
    }

    pub fn also_as(self, alias: String) -> Self {
        Self {
            alias: (alias != self.name).then_some(alias),
            ..self
        }
    }
}

pub(super) fn spread(sample: &ShapeValues) -> Option<Spread> {
    Spread::of(present(sample))
}

/// What a legend adds where a series rests on fewer shapes than could be read.
pub(super) fn shortfall(view: &View<'_>, fewest: Option<usize>) -> String {
    let all = view.traced_count();
    let fewest = fewest.filter(|&fewest| fewest < all);
    fewest.map_or(String::new(), |fewest| {
        format!("only {fewest} of {}", counted(all, "shape"))
    })
}

/// What the marks of a plot of medians are.
pub(super) fn on_medians(view: &View<'_>) -> String {
    match view.traced_count() {
        1 => "There is one shape.".to_owned(),
        shapes => format!("Marks are medians over {shapes} shapes, with their quartiles."),
    }
}

pub(crate) fn data_line(names: &[&str], numbers: &[f64]) -> String {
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
