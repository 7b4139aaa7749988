//! Loading, saving and exporting one model.

use std::path::Path;

use crate::codec::file as coded;
use crate::error::{Error, Result};
use crate::files::{Guard, extension_of, write_file};
use crate::input::read_model;
use crate::model::file::listing::Listing;
use crate::model::file::{ModelFile, json, svg_path, table};

/// Those that a table of maps gives for the chaos game.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Probabilities {
    Equal,
    ByDeterminant,
}

impl ModelFile {
    /// Reads a `.json`, `.bez`, `.ch` or `.ftr` file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        read_model(path.as_ref(), false)
    }

    /// Writes the file whole or not at all, in the format that its extension names.
    ///
    /// `.json` holds any model, `.bez` and `.ch` are listings, and `.ftr` is a coded model's bit stream.
    /// `.svg` exports the limit curve as a path, and `.csv` the table of its maps.
    ///
    /// ```
    /// use fractour::{Model, ModelFile, Point};
    ///
    /// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]].map(Point::from);
    /// let folder = tempfile::tempdir()?;
    /// ModelFile::from(Model::polygon(&corners, true)?).save(folder.path().join("a.json"))?;
    ///
    /// let loaded = ModelFile::load(folder.path().join("a.json"))?;
    /// assert_eq!(loaded.model().numbers(), 6);
    /// loaded.save(folder.path().join("a.svg"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = self.exported(&extension_of(path), Probabilities::Equal);
        let bytes = bytes.map_err(|error| error.at(path.display()))?;
        write_file(&Guard::default(), path, &bytes)
    }

    /// The bytes of a file with this extension that can be loaded again, if there is such a format.
    pub(crate) fn stored(&self, extension: &str) -> Option<Result<Vec<u8>>> {
        let not_coded = || {
            Error::invalid(
                "only a whole coded model can be written as .ftr; `fractour fit -o shape.ftr` makes \
                 one",
            )
        };
        match extension {
            "json" => Some(Ok(json::write(self).into())),
            coded::EXTENSION => Some(self.model.to_bytes().ok_or_else(not_coded)),
            _ => Listing::of_extension(extension)
                .map(|listing| listing.write(&self.model).map(String::into_bytes)),
        }
    }

    /// The same, for the formats of other tools too.
    pub(crate) fn exported(
        &self,
        extension: &str,
        probabilities: Probabilities,
    ) -> Result<Vec<u8>> {
        match extension {
            "csv" => Ok(table::write(&self.model, probabilities == Probabilities::ByDeterminant).into()),
            "svg" => Ok(svg_path::write(self).into()),
            _ => self.stored(extension).unwrap_or(Err(Error::invalid(
                "the output's extension chooses its format, and must be .csv, .svg, .json, .bez, .ch or .ftr",
            ))),
        }
    }
}
