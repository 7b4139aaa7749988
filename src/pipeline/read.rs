//! One file to its objects.

use std::path::{Path, PathBuf};

use crate::contour::{Contour, Record};
use crate::error::{Error, Result};
use crate::input::{ReadOptions, read_bytes, read_records};

/// An error names so many of a file's shapes.
const MOST_NAMED: usize = 8;

/// All that one file holds.
pub(crate) struct Objects {
    path: PathBuf,
    /// At least one. A file that cannot be read at all has a nameless one, with the error.
    pub records: Vec<Record>,
    /// They are to be fitted together.
    pub share_borders: bool,
}

impl Objects {
    pub fn read(path: &Path, options: &ReadOptions) -> Self {
        Self::of_bytes(path, &read_bytes(path), options)
    }

    /// For a caller that needs the bytes too. A pipe can be read only once.
    pub fn of_bytes(path: &Path, bytes: &Result<Vec<u8>>, options: &ReadOptions) -> Self {
        Self {
            path: path.to_owned(),
            records: match bytes {
                Ok(bytes) => read_records(bytes, path, options),
                Err(error) => vec![Record::new("", Err(error.clone()))],
            },
            share_borders: options.shared_borders,
        }
    }

    /// How many there are. An image is traced only if it can hold several.
    pub fn count(path: &Path, options: &ReadOptions) -> usize {
        match read_bytes(path) {
            Ok(bytes) if options.may_give_several(&bytes) => {
                read_records(&bytes, path, options).len()
            }
            _ => 1,
        }
    }

    /// Keeps the one with this id, if an id is given.
    pub fn only(mut self, id: Option<&str>) -> Result<Self> {
        let Some(id) = id else {
            return Ok(self);
        };
        if let [only] = &self.records[..] {
            self.contour_of(only)?;
        }
        let known = self.in_words();
        self.records.retain(|record| record.id == id);
        if self.records.is_empty() {
            let error = format!("no shape is called \"{id}\"; the file has {known}");
            return Err(Error::invalid(error).at(self.path.display()));
        }
        Ok(self)
    }

    /// The only contour. `remedy` says what to do about several.
    pub fn single(&self, remedy: &str) -> Result<&Contour> {
        match &self.records[..] {
            [only] => self.contour_of(only),
            _ => Err(Error::invalid(format!(
                "{} has {}; {remedy}",
                self.path.display(),
                self.in_words()
            ))),
        }
    }

    /// A record's contour, or its error with the file and the shape in front.
    pub fn contour_of<'a>(&self, record: &'a Record) -> Result<&'a Contour> {
        let contour = record.contour.as_ref();
        contour.map_err(|error| error.clone().at(self.place_of(record)))
    }

    /// Each with the file and the shape in front.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.records.iter().flat_map(|record| {
            let warnings = record.warnings.iter();
            warnings.map(|warning| format!("{}: {warning}", self.place_of(record)))
        })
    }

    fn place_of(&self, record: &Record) -> String {
        match record.id.as_str() {
            "" => self.path.display().to_string(),
            id => format!("{} #{id}", self.path.display()),
        }
    }

    fn in_words(&self) -> String {
        let first = self.records.iter().take(MOST_NAMED);
        let first: Vec<String> = first.map(|record| format!("\"{}\"", record.id)).collect();
        match self.records.len() {
            1 => "one shape, with no name".to_owned(),
            count @ ..=MOST_NAMED => format!("{count} shapes: {}", first.join(", ")),
            count => format!("{count} shapes: {}, ...", first.join(", ")),
        }
    }
}
