//! A table as LaTeX that fits the text of an article, and needs `booktabs` alone.
//!
//! What a run of rows shares becomes a line above them, and a count that all share a line below.
//! Headings and names are wrapped. Columns
//! or rows that still find no room go on in a further `tabular`, and a page can end between two.

use std::fmt::Write;

use super::format::{Entry, Setting, Table};
use crate::escape;
use crate::report::names::slug;

/// The text width of `article` at 10 pt, which is the narrowest of the standard classes.
const WIDTH: f64 = 345.0;
/// The narrowest usual column of a two-column paper.
const COLUMN_WIDTH: f64 = 220.0;
/// Its text is 550 pt high, and a caption needs some of that.
const MOST_LINES: usize = 46;
const SETUP: &str = "\\fontsize{8}{9.5}\\selectfont\\setlength{\\tabcolsep}{3pt}";
const COLUMN_GAP: f64 = 6.0;
/// A column of text is wrapped to no less than this.
const NARROWEST_TEXT: f64 = 62.0;
/// A longer word gets places where it can break.
const LONGEST_WORD: usize = 15;

/// An upper bound on the width of text in Computer Modern at 8 pt.
fn width_of(text: &str) -> f64 {
    let letter = |letter: char| match letter {
        ' ' | '.' | ',' | ':' | '-' | 'i' | 'l' | 'j' | 'f' => 2.9,
        '(' | ')' | 't' | 'r' | 's' | 'I' => 3.4,
        'm' | 'w' | '%' | '<' | '>' => 7.1,
        'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '0'..='9' | '/' => 4.3,
        'a'..='z' => 4.75,
        'M' | 'W' => 8.8,
        'A'..='Z' => 6.7,
        _ => 8.0,
    };
    text.chars().map(letter).sum()
}

/// Wraps at spaces. A word that is too long has a line of its own.
fn lines_of(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if width_of(&format!("{line} {word}")) <= width => {
                *line += &format!(" {word}")
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Text for a paragraph of this width. TeX hyphenates no file name, and no first word.
fn breakable(text: &str, width: f64) -> String {
    let word = |word: &str| {
        let letters: Vec<char> = word.chars().collect();
        if letters.len() <= LONGEST_WORD && width_of(word) <= width {
            return escape::latex(word);
        }
        let pieces = letters
            .chunks(4)
            .map(|piece| escape::latex(&String::from_iter(piece)));
        pieces.collect::<Vec<_>>().join("\\allowbreak{}")
    };
    let words: Vec<String> = text.split(' ').map(word).collect();
    format!("\\raggedright {}", words.join(" "))
}

fn plain_text(entry: &Entry) -> String {
    entry.shown(str::to_owned, ["", ""])
}

#[derive(Clone, Copy)]
struct Column {
    position: usize,
    is_text: bool,
    /// With no cell wrapped, and with all wrapped as far as is readable.
    natural: f64,
    least: f64,
}

fn least_width(columns: &[Column]) -> f64 {
    columns
        .iter()
        .map(|column| column.least + COLUMN_GAP)
        .sum::<f64>()
        - COLUMN_GAP
}

/// Each column's width. The room that is left goes to those that would be wrapped most.
fn widths(columns: &[Column]) -> Vec<f64> {
    let wanted: f64 = columns
        .iter()
        .map(|column| column.natural - column.least)
        .sum();
    let share = ((WIDTH - least_width(columns)) / wanted).clamp(0.0, 1.0);
    let width = |column: &Column| match share < 1.0 {
        true => column.least + share * (column.natural - column.least),
        false => column.natural,
    };
    columns.iter().map(width).collect()
}

/// The columns of each `tabular`. All start with those that name a row.
fn runs_of(columns: &[Column], groups: &[String]) -> Vec<Vec<Column>> {
    let names = columns
        .iter()
        .take(2)
        .take_while(|column| column.is_text)
        .count();
    let mut runs = vec![columns[..names].to_vec()];
    let are_one_group = |a: &Column, b: &Column| {
        groups
            .get(a.position)
            .is_some_and(|group| *group == groups[b.position])
    };
    for group in columns[names..].chunk_by(are_one_group) {
        match runs.last_mut() {
            Some(run)
                if run.len() == names
                    || least_width(run) + least_width(group) + COLUMN_GAP <= WIDTH =>
            {
                run.extend(group)
            }
            _ => runs.push([&columns[..names], group].concat()),
        }
    }
    runs
}

impl Table {
    /// `path` is its place in the report, which gives a float its label.
    pub fn latex(&self, path: &str) -> String {
        let mut columns: Vec<Column> = self
            .own_columns()
            .map(|position| self.column(position))
            .collect();
        let foot = self.take_constant_counts(&mut columns);
        let tabulars: Vec<String> = runs_of(&columns, &self.groups)
            .iter()
            .flat_map(|columns| self.tabulars(columns))
            .collect();
        if self.setting == Setting::Float {
            return self.float(path, &columns, &tabulars.join("\\par\\medskip\n"));
        }
        format!(
            "% {}\n% Needs \\usepackage{{booktabs}}.\n\\begingroup{SETUP}\n{}{foot}\\endgroup\n",
            escape::latex(&self.caption),
            tabulars.join("\\par\\medskip\n")
        )
    }

    /// It takes one column of a two-column paper if it can, and otherwise spans both.
    fn float(&self, path: &str, columns: &[Column], tabulars: &str) -> String {
        let width: f64 = columns
            .iter()
            .map(|column| column.natural + COLUMN_GAP)
            .sum();
        let kind = if width - COLUMN_GAP <= COLUMN_WIDTH {
            "table"
        } else {
            "table*"
        };
        format!(
            "% Needs \\usepackage{{booktabs}}.\n\\begin{{{kind}}}[tbp]\n\\centering\n\\caption{{{}}}\n\\label{{tab:{}}}\n\\smallskip{SETUP}\n{tabulars}\\end{{{kind}}}\n",
            escape::latex(&self.caption),
            slug(path.rsplit('/').next().unwrap_or(path)),
        )
    }

    /// The row of the headings that columns share, with a rule under each.
    fn group_row(&self, columns: &[(Column, f64)]) -> String {
        if self.groups.is_empty() {
            return String::new();
        }
        let group = |(column, _): &(Column, f64)| &self.groups[column.position];
        let (mut cells, mut rules, mut first) = (Vec::new(), String::new(), 1);
        for run in columns.chunk_by(|a, b| group(a) == group(b)) {
            let room = run.iter().map(|(_, width)| width + COLUMN_GAP).sum::<f64>() - COLUMN_GAP;
            let lines: Vec<String> = lines_of(group(&run[0]), room)
                .iter()
                .map(|line| escape::latex(line))
                .collect();
            cells.push(format!(
                "\\multicolumn{{{}}}{{c}}{{\\shortstack{{{}}}}}",
                run.len(),
                lines.join("\\\\")
            ));
            if !group(&run[0]).is_empty() {
                _ = write!(rules, "\\cmidrule(l){{{first}-{}}}", first + run.len() - 1);
            }
            first += run.len();
        }
        format!("{} \\\\\n{rules}\n", cells.join(" & "))
    }

    /// Where room is short, takes out the columns that have one count in all rows, and gives their line.
    fn take_constant_counts(&self, columns: &mut Vec<Column>) -> String {
        let is_short = columns
            .iter()
            .map(|column| column.natural + COLUMN_GAP)
            .sum::<f64>()
            > WIDTH;
        let mut counts = Vec::new();
        columns.retain(|column| {
            let mut cells = self
                .blocks
                .iter()
                .flatten()
                .map(|row| &row[column.position]);
            match cells.next() {
                Some(&Entry::Count(count))
                    if is_short
                        && cells
                            .all(|cell| matches!(cell, &Entry::Count(other) if other == count)) =>
                {
                    counts.push(format!(
                        "{} {count}",
                        escape::latex(&self.headings[column.position])
                    ));
                    false
                }
                _ => true,
            }
        });
        match counts.is_empty() {
            true => String::new(),
            false => format!(
                "\\par\\smallskip\\noindent In every row: {}.\\par\n",
                counts.join(", ")
            ),
        }
    }

    fn column(&self, position: usize) -> Column {
        let cells = || self.blocks.iter().flatten().map(|row| &row[position]);
        // Bold digits are wider.
        let cell_width = |cell: &Entry| {
            width_of(&plain_text(cell))
                * if matches!(cell, Entry::Best(_) | Entry::Mean { is_best: true, .. }) {
                    1.1
                } else {
                    1.0
                }
        };
        let heading = self.headings[position]
            .split(' ')
            .map(width_of)
            .fold(0.0, f64::max);
        let natural = cells().map(cell_width).fold(heading, f64::max);
        let is_text = cells().next().is_some_and(Entry::is_text);
        let least = if is_text {
            natural.min(NARROWEST_TEXT.max(heading))
        } else {
            natural
        };
        Column {
            position,
            is_text,
            natural,
            least,
        }
    }

    /// These columns of all rows, in pieces that each fit a page.
    fn tabulars(&self, columns: &[Column]) -> Vec<String> {
        let sized: Vec<(Column, f64)> = columns.iter().copied().zip(widths(columns)).collect();
        let (mut bodies, mut lines) = (vec![String::new()], 0);
        let share_a_line = |a: &Vec<Entry>, b: &Vec<Entry>| self.shared_by(a) == self.shared_by(b);
        for block in self
            .blocks
            .iter()
            .flat_map(|block| block.chunk_by(share_a_line))
        {
            let rows: Vec<(String, usize)> = block.iter().map(|row| row_of(row, &sized)).collect();
            let block_lines = 2 + rows.iter().map(|(_, lines)| lines).sum::<usize>();
            for (position, (row, row_lines)) in rows.iter().enumerate() {
                // A block is cut only if it is longer than a page.
                let needed = if position == 0 {
                    block_lines.min(MOST_LINES)
                } else {
                    *row_lines
                };
                let is_full = lines + needed > MOST_LINES;
                if is_full {
                    bodies.push(String::new());
                    lines = 0;
                }
                let last = bodies.len() - 1;
                if is_full || position == 0 {
                    bodies[last] += &self.block_start(&block[0], &sized);
                    lines += 2;
                }
                bodies[last] += row;
                lines += row_lines;
            }
        }
        let head = self.head(&sized);
        bodies
            .iter()
            .map(|body| format!("{head}{body}\\bottomrule\n\\end{{tabular}}\n"))
            .collect()
    }

    fn head(&self, columns: &[(Column, f64)]) -> String {
        let format = |&(column, width): &(Column, f64)| match column.is_text {
            true if width < column.natural => format!("p{{{width:.1}pt}}"),
            true => "l".to_owned(),
            false => "r".to_owned(),
        };
        let heading = |&(column, width): &(Column, f64)| {
            let lines = lines_of(&self.headings[column.position], width);
            let text = lines
                .iter()
                .map(|line| escape::latex(line))
                .collect::<Vec<_>>()
                .join("\\\\");
            match lines.len() {
                1 => text,
                _ => format!(
                    "\\shortstack[{}]{{{text}}}",
                    if column.is_text { "l" } else { "r" }
                ),
            }
        };
        format!(
            "\\noindent\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule\n{}{} \\\\\n",
            columns.iter().map(format).collect::<String>(),
            self.group_row(columns),
            columns.iter().map(heading).collect::<Vec<_>>().join(" & ")
        )
    }

    /// The rule above a block, and the line with what its rows share.
    fn block_start(&self, row: &[Entry], columns: &[(Column, f64)]) -> String {
        let (shared, mut start) = (self.shared_by(row), "\\midrule\n".to_owned());
        if !shared.is_empty() {
            let room = columns
                .iter()
                .map(|(_, width)| width + COLUMN_GAP)
                .sum::<f64>()
                - COLUMN_GAP;
            let (format, text) = match width_of(&shared) <= room {
                true => ("l".to_owned(), escape::latex(&shared)),
                false => (format!("p{{{room:.1}pt}}"), breakable(&shared, room)),
            };
            _ = writeln!(
                start,
                "\\multicolumn{{{}}}{{@{{}}{format}@{{}}}}{{\\itshape {text}}} \\\\",
                columns.len()
            );
        }
        start
    }
}

/// A row, and about how many lines it takes.
fn row_of(row: &[Entry], columns: &[(Column, f64)]) -> (String, usize) {
    let (mut cells, mut lines) = (Vec::new(), 1);
    for &(column, width) in columns {
        let entry = &row[column.position];
        if width < column.natural {
            let text = plain_text(entry);
            lines = lines
                .max(lines_of(&text, width).len())
                .max((width_of(&text) / width).ceil() as usize);
            cells.push(breakable(&text, width));
        } else {
            cells.push(entry.shown(escape::latex, ["\\textbf{", "}"]));
        }
    }
    // After `\raggedright`, two backslashes would end a line of the last cell, and not the row.
    let is_last_wrapped = columns
        .last()
        .is_some_and(|(column, width)| *width < column.natural);
    let end = if is_last_wrapped {
        "\\tabularnewline"
    } else {
        "\\\\"
    };
    (format!("{} {end}\n", cells.join(" & ")), lines)
}
