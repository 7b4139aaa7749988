//! A table of names and classes, as people and spreadsheets save it.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::decode;
use crate::input::read::names_a_shape_file;
use crate::input::table::names::as_seen;
use crate::input::{foreign, read_bytes};

/// Headings, with the likeliest first, in lower case and without separators.
const NAME_HEADINGS: [&str; 12] = [
    "shape",
    "filename",
    "file",
    "path",
    "filepath",
    "image",
    "imagename",
    "name",
    "imageid",
    "id",
    "specimen",
    "sample",
];
const CLASS_HEADINGS: [&str; 10] = [
    "class",
    "classname",
    "label",
    "category",
    "species",
    "taxon",
    "genus",
    "group",
    "type",
    "variety",
];
/// What R and spreadsheets write for a missing value.
const MISSING: [&str; 2] = ["NA", "#N/A"];
/// A title may stand above the headings.
const MOST_TITLE_ROWS: usize = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ClassRow {
    pub(super) line: u64,
    pub(super) name: String,
    pub(super) class: String,
}

/// A row's line and its cells.
type NumberedRow = (u64, Vec<String>);

pub(super) fn read(path: &Path, encoding: Option<&str>) -> Result<Vec<ClassRow>> {
    let bytes = read_bytes(path)?;
    if foreign::of_start(&bytes).is_some() || bytes.starts_with(b"PK") {
        return Err(Error::unreadable("this is no text; save the table as CSV"));
    }
    let mut rows = split(&decode(&bytes, encoding)?.text);
    head_row_numbers(&mut rows);
    let (first, [name, class]) = columns(&rows)?;
    let (mut found, mut places) = (Vec::<ClassRow>::new(), HashMap::new());
    for (line, cells) in &rows[first..] {
        let cell = |column: usize| cells.get(column).cloned().unwrap_or_default();
        let row = ClassRow {
            line: *line,
            name: cell(name).replace('\\', "/"),
            class: Some(cell(class))
                .filter(|class| !MISSING.contains(&class.as_str()))
                .unwrap_or_default(),
        };
        match found.get(*places.entry(row.name.clone()).or_insert(found.len())) {
            None => found.push(row),
            Some(earlier) if earlier.class == row.class || row.name.is_empty() => {}
            Some(earlier) => {
                return Err(Error::unreadable(format!(
                    "\"{}\" is \"{}\" in line {}, and \"{}\" in line {line}",
                    row.name, earlier.class, earlier.line, row.class
                )));
            }
        }
    }
    Ok(found)
}

/// The rows that hold something, split at the delimiter that gives the most of them one width.
fn split(text: &str) -> Vec<NumberedRow> {
    let with = |delimiter: u8| -> Vec<NumberedRow> {
        let mut reader = csv::ReaderBuilder::new();
        reader
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true);
        let row = |record: csv::StringRecord| {
            // A leading apostrophe keeps a cell as text in a spreadsheet.
            let cell = |cell: &str| {
                as_seen(cell.trim().trim_matches('"').trim_start_matches('\'')).into_owned()
            };
            let cells = record
                .iter()
                .filter(|cell| delimiter != b' ' || !cell.is_empty())
                .map(cell);
            let start = record.position().map_or(0, |place| place.byte() as usize);
            let blank_lines = text[start..]
                .bytes()
                .take_while(|&byte| byte == b'\n')
                .count();
            (
                record.position().map_or(0, csv::Position::line) + blank_lines as u64,
                cells.collect(),
            )
        };
        let mut rows: Vec<NumberedRow> = reader
            .from_reader(text.as_bytes())
            .into_records()
            .flatten()
            .map(row)
            .collect();
        rows.retain(|(_, cells)| {
            cells.iter().any(|cell| !cell.is_empty())
                && !cells[0].starts_with("sep=")
                && !cells[0].starts_with("# ")
        });
        rows
    };
    let splits_most = |rows: &Vec<NumberedRow>| {
        2 * rows.iter().filter(|row| row.1.len() > 1).count() > rows.len()
    };
    let delimiters = [b'\t', b';', b',', b'|', b' '];
    delimiters
        .into_iter()
        .map(with)
        .find(splits_most)
        .unwrap_or_default()
}

/// R's `write.table` numbers the rows, and gives that column no heading.
fn head_row_numbers(rows: &mut [NumberedRow]) {
    let [(_, headings), data @ ..] = rows else {
        return;
    };
    let is_numbered = |(_, cells): &NumberedRow| {
        cells.len() == headings.len() + 1
            && cells[0].parse::<u64>().is_ok()
            && !cells[headings.len()].is_empty()
    };
    if headings.len() > 1 && !data.is_empty() && data.iter().all(is_numbered) {
        headings.insert(0, String::new());
    }
}

/// The first row of data, and the columns of the names and of the classes.
fn columns(rows: &[NumberedRow]) -> Result<(usize, [usize; 2])> {
    let is_filled = |column: &usize| {
        rows.iter()
            .any(|row| row.1.get(*column).is_some_and(|cell| !cell.is_empty()))
    };
    let filled: Vec<usize> = (0..rows.iter().map(|row| row.1.len()).max().unwrap_or(0))
        .filter(is_filled)
        .collect();
    for (position, (_, cells)) in rows.iter().enumerate().take(MOST_TITLE_ROWS) {
        let plain: Vec<String> = cells
            .iter()
            .map(|cell| cell.to_lowercase().replace([' ', '_', '-', '.'], ""))
            .collect();
        let headed = |headings: &[&str]| -> Vec<usize> {
            headings
                .iter()
                .filter_map(|heading| plain.iter().position(|cell| cell == heading))
                .collect()
        };
        let other = |column: usize| {
            filled
                .iter()
                .copied()
                .find(|&other| other != column)
                .filter(|_| filled.len() == 2)
        };
        let found = match (headed(&NAME_HEADINGS).first(), &headed(&CLASS_HEADINGS)[..]) {
            (Some(&name), &[class]) => Some([name, class]),
            (Some(&name), &[class, ..]) if plain[class] == "class" => Some([name, class]),
            // Further down, such a word is a shape's name or a class.
            (Some(&name), []) if position == 0 => other(name).map(|class| [name, class]),
            (None, &[class]) if position == 0 => other(class).map(|name| [name, class]),
            _ => None,
        };
        if let Some(found) = found {
            return Ok((position + 1, found));
        }
    }
    match filled[..] {
        [name, class] => Ok((0, [name, class])),
        _ => Err(Error::unreadable(
            "a class table has two columns, a shape's name and its class; with more, head those two `shape` and `class`",
        )),
    }
}

/// Finds a shape's row, also where the table spells its name otherwise.
pub(crate) struct RowFinder<'a> {
    pub(super) rows: &'a [ClassRow],
    by_name: HashMap<&'a str, usize>,
    by_last_part: HashMap<String, Vec<usize>>,
}

/// The parts of a path in lower case, without a file's extension or the zeros that a spreadsheet drops.
fn loose_parts(name: &str) -> Vec<String> {
    let name = match name.rsplit_once('.') {
        Some((stem, _)) if names_a_shape_file(Path::new(name)) => stem,
        _ => name,
    };
    let part = |part: &str| {
        part.parse::<u64>()
            .map_or_else(|_| part.to_lowercase(), |number| number.to_string())
    };
    name.split('/')
        .filter(|part| !["", "."].contains(part))
        .map(part)
        .collect()
}

impl<'a> RowFinder<'a> {
    pub(super) fn new(rows: &'a [ClassRow]) -> Self {
        let mut by_last_part: HashMap<String, Vec<usize>> = HashMap::new();
        for (position, row) in rows.iter().enumerate() {
            by_last_part
                .entry(loose_parts(&row.name).pop().unwrap_or_default())
                .or_default()
                .push(position);
        }
        let by_name = rows
            .iter()
            .enumerate()
            .map(|(position, row)| (&row.name[..], position))
            .collect();
        Self {
            rows,
            by_name,
            by_last_part,
        }
    }

    /// The row, and whether it matches only loosely. A row may name the shape, its id or its whole file.
    pub(super) fn find(&self, name: &str, file: &str) -> Option<(usize, bool)> {
        let (name, file) = (as_seen(name), as_seen(file));
        let (of_file, id) = name.split_once('#').unwrap_or((&name, ""));
        let names = [&name, id, &file, of_file]
            .into_iter()
            .filter(|name: &&str| !name.is_empty());
        let exact = names.clone().find_map(|name| self.by_name.get(name));
        exact.map(|&row| (row, false)).or_else(|| {
            Some((
                names.clone().find_map(|name| self.find_loosely(name))?,
                true,
            ))
        })
    }

    /// One path must be the end of the other, and all such rows must have one class.
    fn find_loosely(&self, name: &str) -> Option<usize> {
        let own = loose_parts(name);
        let agrees = |&&row: &&usize| {
            loose_parts(&self.rows[row].name)
                .iter()
                .rev()
                .zip(own.iter().rev())
                .all(|(a, b)| a == b)
        };
        let mut rows = self.by_last_part.get(own.last()?)?.iter().filter(agrees);
        let first = *rows.next()?;
        rows.all(|&other| self.rows[other].class == self.rows[first].class)
            .then_some(first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows_of(text: &str) -> Result<Vec<ClassRow>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read(file.path(), None)
    }

    #[test]
    fn a_table_is_read_however_it_was_saved() {
        for text in [
            "a/007,oak\n",
            "\u{feff}sep=;\r\nSpecies;File name;Mass\r\noak;C:\\data\\A\\007.PNG;1,5\r\n;;\r\n",
            "My leaves\n\nid\tgenus\tclass\n7\tQuercus\t\"oak\" \nb\tUlmus\telm\n",
            "\"\",\"image\",\"label\"\n\"1\",\"007.png\",\"oak\"\n",
            "./a/007.png   oak\n",
            "\"file\" \"species\"\n\"1\" \"007.png\" \"oak\"\n\"7\" \"1.png\" \"elm\"\n",
        ] {
            let rows = rows_of(text).unwrap();
            let row = RowFinder::new(&rows).find("a/007", "a/007.png");
            assert_eq!(row.map(|row| &rows[row.0].class[..]), Some("oak"), "{text}");
        }
    }

    #[test]
    fn a_missing_value_is_no_class() {
        let rows = rows_of("a,NA\nb,#N/A\nc,oak\n").unwrap();
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| &row.class[..])),
            ["", "", "oak"]
        );
    }

    #[test]
    fn a_row_of_another_folder_is_not_taken() {
        let rows = rows_of("oak/1,oak\nelm/1,elm\n").unwrap();
        assert_eq!(
            ["ash/1", "1"].map(|name| RowFinder::new(&rows).find(name, name)),
            [None, None]
        );
    }

    #[test]
    fn a_doubtful_table_is_refused() {
        assert!(
            rows_of("a,oak\n\nb,elm\na,ash\n")
                .unwrap_err()
                .message
                .contains("\"ash\" in line 4")
        );
        assert!(
            rows_of("file,genus,species\na,Quercus,robur\n")
                .unwrap_err()
                .message
                .contains("`class`")
        );
    }
}
