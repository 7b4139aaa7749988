//! A table, and its forms as Markdown, plain text and HTML.

use std::fmt::Write;

use crate::escape;
use crate::geometry::Number;
use crate::report::digits::{p_value, significant};

/// On the page, a longer text is wrapped.
const LONGEST_NAME: usize = 60;

#[derive(Default)]
pub(crate) struct Table {
    /// The end of its file name.
    pub name: String,
    pub caption: String,
    pub headings: Vec<String>,
    /// For each column, the heading that it shares with its neighbours. Empty if none has one.
    pub groups: Vec<String>,
    pub setting: Setting,
    /// The columns that are the same for runs of rows. On paper and in a terminal they head those runs.
    pub shared_columns: Vec<usize>,
    /// Runs of rows, with a rule between them.
    pub blocks: Vec<Vec<Vec<Entry>>>,
}

/// What its LaTeX is.
#[derive(Default, PartialEq)]
pub(crate) enum Setting {
    /// Tabulars, between which a page can end.
    #[default]
    InText,
    /// A whole `table` or `table*`, with its caption.
    Float,
}

pub(crate) enum Entry {
    Text(String),
    /// Text that stands among numbers, and is never wrapped.
    Figures(String),
    Count(usize),
    Number(f64),
    Best(f64),
    /// A number, and another that goes with it.
    Bracketed(f64, f64),
    /// With the count of the shapes that are missing from it.
    Mean {
        mean: f64,
        deviation: Option<f64>,
        failed: usize,
        is_best: bool,
    },
    PValue(f64),
    /// Wins and losses, with their p.
    Score([usize; 2], f64),
    Missing,
    /// Markup that is escaped already, for the web page alone.
    Html(String),
}

impl From<Option<f64>> for Entry {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Missing, Self::Number)
    }
}

impl Entry {
    pub(super) fn shown(&self, escape: fn(&str) -> String, bold: [&str; 2]) -> String {
        match self {
            Self::Text(text) | Self::Figures(text) => escape(text),
            Self::Count(count) => count.to_string(),
            Self::Number(number) => significant(*number),
            Self::Best(number) => format!("{}{}{}", bold[0], significant(*number), bold[1]),
            Self::Bracketed(number, other) => {
                format!("{} ({})", significant(*number), significant(*other))
            }
            &Self::Mean {
                mean,
                deviation,
                failed,
                is_best,
            } => {
                let mut text = if is_best {
                    Self::Best(mean)
                } else {
                    Self::Number(mean)
                }
                .shown(escape, bold);
                text.extend(
                    deviation.map(|deviation| escape(&format!(" ± {}", significant(deviation)))),
                );
                text.extend((failed > 0).then(|| format!(" ({failed} failed)")));
                text
            }
            Self::PValue(p) => escape(&p_value(*p)),
            Self::Score([wins, losses], p) => escape(&format!("{wins}:{losses} ({})", p_value(*p))),
            Self::Missing => "–".to_owned(),
            Self::Html(markup) => markup.clone(),
        }
    }

    /// For a terminal.
    pub fn plain_text(&self) -> String {
        self.shown(escape::printable, ["", ""])
    }

    /// For a CSV file, in which a lone number has all its digits.
    fn cell(&self) -> String {
        match self {
            Self::Number(number)
            | Self::Best(number)
            | Self::PValue(number)
            | Self::Mean {
                mean: number,
                deviation: None,
                failed: 0,
                ..
            } => Number(*number).to_string(),
            Self::Missing => String::new(),
            Self::Text(text) => escape::spreadsheet_text(text).into_owned(),
            _ => self.shown(str::to_owned, ["", ""]),
        }
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self, Self::Text(_) | Self::Html(_))
    }
}

impl Table {
    fn alignments<'a>(&'a self, left: &'a str, right: &'a str) -> impl Iterator<Item = &'a str> {
        self.blocks
            .iter()
            .flatten()
            .take(1)
            .flatten()
            .map(move |entry| if entry.is_text() { left } else { right })
    }

    pub(super) fn own_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.headings.len()).filter(|column| !self.shared_columns.contains(column))
    }

    /// What a row has in the shared columns, as one line.
    pub(super) fn shared_by(&self, row: &[Entry]) -> String {
        let cells = self
            .shared_columns
            .iter()
            .map(|&column| row[column].plain_text());
        cells
            .filter(|text| !text.is_empty())
            .collect::<Vec<_>>()
            .join(": ")
    }

    /// For formats with one row of headings.
    fn full_headings(&self) -> Vec<String> {
        let full = |(column, heading): (usize, &String)| match self.groups.get(column) {
            Some(group) if !group.is_empty() => format!("{heading}, {group}"),
            _ => heading.clone(),
        };
        self.headings.iter().enumerate().map(full).collect()
    }

    pub fn csv(&self) -> Vec<u8> {
        // Writing to memory cannot fail.
        let mut table = csv::Writer::from_writer(Vec::new());
        _ = table.write_record(
            self.full_headings()
                .iter()
                .map(|heading| escape::spreadsheet_text(heading).into_owned()),
        );
        for row in self.blocks.iter().flatten() {
            _ = table.write_record(row.iter().map(Entry::cell));
        }
        table.into_inner().unwrap_or_default()
    }

    pub fn markdown(&self) -> String {
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let mut text = line(
            self.full_headings()
                .iter()
                .map(|heading| escape::markdown(heading))
                .collect(),
        );
        text += &line(self.alignments(":--", "--:").map(str::to_owned).collect());
        text.extend(self.blocks.iter().flatten().map(|row| {
            line(
                row.iter()
                    .map(|entry| entry.shown(escape::markdown, ["**", "**"]))
                    .collect(),
            )
        }));
        format!("{text}\n{}\n", escape::markdown(&self.caption))
    }

    /// For a terminal, with what a block's rows share as a line above them.
    pub fn text(&self) -> String {
        let shown = |row: &Vec<Entry>| -> Vec<String> {
            row.iter().map(|entry| entry.plain_text()).collect()
        };
        let mut text = String::new();
        for block in &self.blocks {
            let rows: Vec<Vec<String>> = [self.headings.clone()]
                .into_iter()
                .chain(block.iter().map(shown))
                .collect();
            _ = writeln!(text, "{}", self.shared_by(&block[0]));
            let widest = |column: usize| {
                rows.iter()
                    .map(|row| row[column].chars().count())
                    .max()
                    .unwrap_or(0)
            };
            let widths: Vec<usize> = (0..self.headings.len()).map(widest).collect();
            for row in &rows {
                let cell = |column: usize| match block[0][column].is_text() {
                    true => format!("  {:<1$}", row[column], widths[column].min(200)),
                    false => format!("  {:>1$}", row[column], widths[column]),
                };
                _ = writeln!(
                    text,
                    "{}",
                    self.own_columns().map(cell).collect::<String>().trim_end()
                );
            }
        }
        text + &self.caption.replace(". ", ".\n") + "\n"
    }

    pub fn html(&self) -> String {
        let mut text = format!(
            "<div class=\"scroll\"><table><caption>{}</caption><thead><tr>",
            escape::xml(&self.caption)
        );
        for (heading, class) in self
            .full_headings()
            .iter()
            .zip(self.alignments("", " class=\"number\""))
        {
            _ = write!(
                text,
                "<th{class}><button>{}</button></th>",
                escape::xml(heading)
            );
        }
        text += "</tr></thead><tbody>\n";
        for row in self.blocks.iter().flatten() {
            text += "<tr>";
            text.extend(row.iter().map(|entry| {
                format!(
                    "<td{}>{}</td>",
                    match entry {
                        Entry::Text(text) if text.len() > LONGEST_NAME => " class=\"long\"",
                        Entry::Text(_) | Entry::Html(_) => "",
                        _ => " class=\"number\"",
                    },
                    entry.shown(escape::xml, ["<b>", "</b>"])
                )
            }));
            text += "</tr>\n";
        }
        text + "</tbody></table></div>\n"
    }
}
