//! Finds a table's delimiter, and splits its rows.

use std::borrow::Cow;
use std::ops::ControlFlow;

use csv::{ReaderBuilder, StringRecord};

use super::number::looks_numeric;
use crate::error::{Cause, Result};

/// In order of preference where two fit equally well. A space stands for any run of blanks.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b' ', b','];
/// The delimiter is judged on this many bytes.
const SAMPLE_BYTES: usize = 16 * 1024;

pub(in crate::input) struct TextTable<'a> {
    text: Cow<'a, str>,
    pub delimiter: u8,
}

impl<'a> TextTable<'a> {
    pub fn of(text: &'a str) -> Result<Self> {
        let score =
            |delimiter: u8| {
                let (mut rows, mut words) = (0, 0);
                TextTable::new(&text[..text.floor_char_boundary(SAMPLE_BYTES)], delimiter)
                    .rows_from(1, |_, cells| {
                        let numbers = cells
                            .iter()
                            .filter(|cell| looks_numeric(cell) && !cell.ends_with(','))
                            .count();
                        if numbers >= 2 {
                            rows += 1;
                            words += cells.iter().filter(|cell| !cell.is_empty()).count() - numbers;
                        }
                        ControlFlow::<()>::Continue(())
                    });
                (rows, std::cmp::Reverse(words))
            };
        let scores = DELIMITERS.map(score);
        let most = scores.iter().map(|score| score.0).max().unwrap_or(0);
        // Decimal commas make the comma seem to fit a little everywhere, so a real separator wins
        // if it is close.
        let plain = (0..3).find(|&index| scores[index].0 > 0 && 2 * scores[index].0 >= most);
        match plain.or((3..5).rev().max_by_key(|&index| scores[index])) {
            Some(index) if most > 0 => Ok(Self::new(text, DELIMITERS[index])),
            _ => Err(Cause::NoOutline
                .because("no line holds two numbers, so this is no table of x and y")),
        }
    }

    fn new(text: &'a str, delimiter: u8) -> Self {
        // Comments are emptied here, since a stray quote in one would swallow the rows after it.
        let is_comment = |line: &str| {
            let line = line.trim_start();
            let marked = line.starts_with(['#', '%']) || line.starts_with("//");
            marked && !names_columns(line) && !is_data(line, delimiter) || line.starts_with("sep=")
        };
        if delimiter != b' ' && !text.contains(['#', '%', '/', '=']) && !text.contains(" \"") {
            return Self {
                text: text.into(),
                delimiter,
            };
        }
        let mut clean = String::with_capacity(text.len());
        for line in text.lines() {
            match line {
                _ if is_comment(line) => {}
                _ if delimiter == b' ' => push_with_single_spaces(
                    line.trim().trim_start_matches(['#', '%']).trim_start(),
                    &mut clean,
                ),
                _ => clean.push_str(&line.replace(
                    &format!("{} \"", char::from(delimiter)),
                    &format!("{}\"", char::from(delimiter)),
                )),
            }
            clean.push('\n');
        }
        Self {
            text: clean.into(),
            delimiter,
        }
    }

    /// Visits each row that has a cell with something in it, with its line number.
    pub fn rows_from<T>(
        &self,
        first_line: u64,
        mut visit: impl FnMut(u64, &StringRecord) -> ControlFlow<T>,
    ) -> Option<T> {
        let bytes = self.text.as_bytes();
        let mut reader = ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(bytes);
        let mut cells = StringRecord::new();
        while reader.read_record(&mut cells).unwrap_or(false) {
            // Trimming copies the row, which would take half of the time.
            if cells.as_slice().contains(char::is_whitespace) {
                cells.trim();
            }
            // The reader's position is that of the blank lines before a row.
            let line = cells.position().map_or(0, |at| {
                at.line()
                    + bytes[at.byte() as usize..]
                        .iter()
                        .take_while(|&&byte| byte == b'\n')
                        .count() as u64
            });
            if line >= first_line
                && !cells.as_slice().is_empty()
                && let ControlFlow::Break(result) = visit(line, &cells)
            {
                return Some(result);
            }
        }
        None
    }
}

/// A spreadsheet's error such as `#N/A`, or a row whose id starts with a comment mark.
fn is_data(line: &str, delimiter: u8) -> bool {
    let mut cells = line.split(char::from(delimiter)).map(str::trim);
    let first = cells.next().unwrap_or_default();
    let is_id = first.len() > 1
        && !first.contains(' ')
        && cells.filter(|cell| looks_numeric(cell)).count() >= 2;
    (is_id && delimiter != b' ')
        || [
            "#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!",
        ]
        .contains(&first)
}

/// numpy writes the header as a comment, and a column of row numbers may be called `#`.
fn names_columns(line: &str) -> bool {
    let words: Vec<String> = line
        .split([',', ';', '\t', ' ', '#', '%', '"'])
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect();
    words.len() <= 3
        && words.iter().any(|word| word == "x")
        && words.iter().any(|word| word == "y")
        && !words.iter().any(|word| word == "and")
}

fn push_with_single_spaces(line: &str, clean: &mut String) {
    let (mut quoted, mut blank) = (false, false);
    for letter in line.chars() {
        quoted ^= letter == '"';
        let was_blank = std::mem::replace(&mut blank, letter.is_whitespace() && !quoted);
        match (blank, was_blank) {
            (true, true) => {}
            (true, false) => clean.push(' '),
            // A unit belongs to the name before it, as in `X (mm)`.
            (false, true)
                if ['(', '['].contains(&letter)
                    && clean.trim_end().ends_with(char::is_alphabetic) =>
            {
                clean.pop();
                clean.push(letter);
            }
            _ => clean.push(letter),
        }
    }
}
