//! Well-known text (OGC 06-103r4), alone or as a column of a table. It is read by way of GeoJSON.

use serde_json::{Value, json};

use super::geojson;
use crate::contour::Record;
use crate::error::{Error, Result};
use crate::input::ReadOptions;
use crate::input::table::names::as_seen;
use crate::limits;

const KINDS: [&str; 7] = [
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
];

struct Parser<'a> {
    rest: &'a str,
}

/// `None` if the text holds no geometry.
pub(in crate::input) fn read(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    if !starts_geometry(text) {
        return read_table(text, options);
    }
    let (mut parser, mut geometries) = (Parser { rest: text }, Vec::new());
    while !parser.rest.trim_start().is_empty() {
        match parser.geometry(0) {
            Ok(geometry) => geometries.push(geometry),
            Err(error) => return Some(Err(error.at(format!("geometry {}", geometries.len() + 1)))),
        }
        _ = parser.take(';') || parser.take(',');
    }
    Some(as_geojson(&geometries.into(), options))
}

/// The records have no entries, since the document is not the file's.
fn as_geojson(document: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let mut records = geojson::read(document, options)?;
    records.iter_mut().for_each(|record| record.entry.clear());
    Ok(records)
}

fn starts_geometry(text: &str) -> bool {
    let mut parser = Parser { rest: text };
    parser.kind().is_some() && (parser.take('(') || parser.word().eq_ignore_ascii_case("empty"))
}

fn read_table(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    let header = text.lines().next()?;
    let delimiter = [b'\t', b';', b'|']
        .into_iter()
        .find(|&mark| header.contains(char::from(mark)))
        .unwrap_or(b',');
    let mut rows = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records()
        .flatten()
        .peekable();
    let names = rows.next()?;
    let column = rows.peek()?.iter().position(starts_geometry)?;
    let named = |wanted: &[&str]| {
        wanted.iter().find_map(|wanted| {
            names
                .iter()
                .position(|name| name.trim().eq_ignore_ascii_case(wanted))
        })
    };
    let id = named(
        &options
            .id_column
            .as_deref()
            .map_or(vec!["id", "name", "fid"], |name| vec![name]),
    );
    let class = named(&["class", "category", "label"]);
    // Without a header, the first row is a shape too.
    let first = names
        .get(column)
        .is_some_and(starts_geometry)
        .then(|| names.clone());
    let mut records = Vec::new();
    for row in first
        .into_iter()
        .chain(rows)
        .filter(|row| !row.as_slice().trim().is_empty())
    {
        let cell = |column: Option<usize>| {
            column
                .and_then(|column| row.get(column))
                .unwrap_or_default()
        };
        let geometry = Parser {
            rest: cell(Some(column)),
        }
        .geometry(0);
        let parts = geometry.and_then(|geometry| {
            as_geojson(
                &json!({"type": "Feature", "id": cell(id), "geometry": geometry}),
                options,
            )
        });
        let parts = parts.unwrap_or_else(|error| vec![Record::new(cell(id), Err(error))]);
        records.extend(parts.into_iter().map(|part| Record {
            class: as_seen(cell(class)).into_owned(),
            ..part
        }));
    }
    Some(Ok(records))
}

impl<'a> Parser<'a> {
    fn take(&mut self, mark: char) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(mark)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let end = rest
            .find(|letter: char| letter.is_whitespace() || "(),;".contains(letter))
            .unwrap_or(rest.len());
        self.rest = &rest[end..];
        &rest[..end]
    }

    /// The type, and whether a third coordinate is a measure and no z.
    fn kind(&mut self) -> Option<(&'static str, bool)> {
        let mut word = self.word().to_uppercase();
        if word.starts_with("SRID=") && self.take(';') {
            word = self.word().to_uppercase();
        }
        let before = self.rest;
        match self.word().to_uppercase().as_str() {
            axes @ ("Z" | "M" | "ZM") => word += axes,
            _ => self.rest = before,
        }
        let kind = KINDS
            .into_iter()
            .find(|kind| kind.eq_ignore_ascii_case(word.trim_end_matches(['Z', 'M'])))?;
        Some((kind, &word[kind.len()..] == "M"))
    }

    fn expected(&self, what: &str) -> Error {
        let rest = self.rest.trim_start();
        Error::unreadable(format!(
            "expected {what} before `{}`",
            &rest[..rest.floor_char_boundary(20)]
        ))
    }

    fn geometry(&mut self, depth: usize) -> Result<Value> {
        let (kind, is_measured) = self
            .kind()
            .ok_or_else(|| self.expected("a type of lines or polygons"))?;
        Ok(if kind == "GeometryCollection" {
            json!({"type": kind, "geometries": self.list(depth, &Self::geometry)?})
        } else {
            json!({"type": kind, "coordinates": self.coordinates(depth, if is_measured { 2 } else { 3 })?})
        })
    }

    fn list(
        &mut self,
        depth: usize,
        member: &dyn Fn(&mut Self, usize) -> Result<Value>,
    ) -> Result<Value> {
        limits::NESTING.check(depth)?;
        if !self.take('(') {
            return if self.word().eq_ignore_ascii_case("empty") {
                Ok(json!([]))
            } else {
                Err(self.expected("`(`"))
            };
        }
        let mut members = vec![member(self, depth + 1)?];
        while self.take(',') {
            members.push(member(self, depth + 1)?);
        }
        if self.take(')') {
            Ok(members.into())
        } else {
            Err(self.expected("`)`"))
        }
    }

    fn coordinates(&mut self, depth: usize, axes: usize) -> Result<Value> {
        if self.rest.trim_start().starts_with(['(', 'E', 'e']) {
            return self.list(depth, &|parser, depth| parser.coordinates(depth, axes));
        }
        let mut position: Vec<f64> = Vec::new();
        loop {
            match self.word() {
                "" if (2..=4).contains(&position.len()) => break,
                word => position.push(
                    word.parse()
                        .map_err(|_| self.expected("two to four numbers"))?,
                ),
            }
        }
        position.truncate(axes);
        Ok(position.into())
    }
}
