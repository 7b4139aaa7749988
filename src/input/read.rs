//! Picks the reader for a file, and applies what all readers share.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::annotation::{self, chain_code, roi, tps};
use super::options::{Objects, YAxis};
use super::vector::svg;
use super::{Contour, ReadOptions, Record, decode, image, limits, table};
use crate::codec::file as coded;
use crate::error::{Cause, Error, Result, contain};
use crate::model::file::listing::Listing;
use crate::model::file::{ModelFile, json};

/// Enough of a file's start to recognise it.
const SIGNATURE_BYTES: u64 = 32;
const TABLE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "xy", "tab", "asc"];
const OTHER_OUTLINE_EXTENSIONS: [&str; 11] = [
    "tps", "roi", "zip", "svg", "json", "geojson", "bez", "ch", "chc", "wkt", "ftr",
];

/// Whether a file of this name is taken for something other than a table of coordinates.
pub(crate) fn names_another_format(path: &Path) -> bool {
    let extension = extension_of(path);
    OTHER_OUTLINE_EXTENSIONS.contains(&extension.as_str())
        || image::is_image_extension(&extension)
        || extension == "pdf"
}

pub(crate) fn extension_of(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Whether a file found in a folder is worth reading, by its name or else by its first bytes.
pub(super) fn may_hold_shapes(path: &Path) -> bool {
    let extension = extension_of(path);
    TABLE_EXTENSIONS.contains(&extension.as_str())
        || OTHER_OUTLINE_EXTENSIONS.contains(&extension.as_str())
        || image::is_image_extension(&extension)
        || signature(path).is_ok_and(|start| {
            image::is_image(&start) || start.starts_with(roi::SIGNATURE) || coded::is_coded(&start)
        })
}

fn signature(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    std::fs::File::open(path)?
        .take(SIGNATURE_BYTES)
        .read_to_end(&mut start)?;
    Ok(start)
}

/// Reads a whole file, unless it is over the limit for its kind.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |error: std::io::Error| Error::unreadable(error);
    let size = std::fs::metadata(path).map_err(failed)?.len();
    if size > limits::OUTLINE_BYTES.most {
        let limit = if image::is_image(&signature(path).map_err(failed)?) {
            limits::IMAGE_BYTES
        } else {
            limits::OUTLINE_BYTES
        };
        limit.check(size)?;
    }
    // A pipe has no size to check beforehand.
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(size as usize + 1)
        .map_err(|error| failed(error.into()))?;
    std::fs::File::open(path)
        .and_then(|file| {
            file.take(limits::IMAGE_BYTES.most + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(failed)?;
    limits::IMAGE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

/// Reads a JSON model, a `.bez`, a `.ch` or a `.ftr` file. If `partial`, the last may be cut short.
pub(crate) fn read_model(path: &Path, partial: bool) -> Result<ModelFile> {
    let read = |bytes: Vec<u8>| {
        if coded::is_coded(&bytes) || extension_of(path) == coded::EXTENSION {
            return coded::read(&bytes, partial);
        } else if partial {
            return Err(Error::invalid(
                "--partial reads the start of a progressive .ftr file, and this is another kind",
            ));
        }
        let text = decode(&bytes, None)?.text;
        Listing::of_extension(&extension_of(path))
            .map_or_else(|| json::read(&text), |listing| listing.read(&text))
    };
    read_bytes(path)
        .and_then(read)
        .map_err(|error| error.at(path.display()))
}

/// Every shape in a file. A file that cannot be read at all gives one failed record.
pub(crate) fn read_records(
    bytes: &[u8],
    path: &Path,
    options: &ReadOptions,
    previews: bool,
) -> Vec<Record> {
    let read =
        contain(|| dispatch(bytes, &extension_of(path), options, previews)).and_then(|records| {
            match records.len() {
                0 => Err(Cause::NoOutline.because("the file holds no outline")),
                count => limits::SHAPES.check(count).map(|()| records),
            }
        });
    let mut records = read.unwrap_or_else(|error| vec![Record::new("", Err(error))]);
    name_apart(&mut records);
    let finish = |mut record: Record| {
        if let (Ok(contour), Some(axis)) = (&mut record.contour, options.y_axis) {
            contour.y_up = axis == YAxis::Up;
        }
        if let Some(diagonal) = options.scale_to {
            if let (Ok(contour), Some(preview)) = (&record.contour, &mut record.preview) {
                preview.scale(diagonal / contour.figure.bounds().diagonal());
            }
            record.contour = record
                .contour
                .and_then(|contour| contour.scaled_to(diagonal));
        }
        record
    };
    records.into_iter().map(finish).collect()
}

fn dispatch(
    bytes: &[u8],
    extension: &str,
    options: &ReadOptions,
    previews: bool,
) -> Result<Vec<Record>> {
    let of_model =
        |file: ModelFile| vec![Record::new("", Contour::of_model(file.model, file.y_up))];
    if bytes.is_empty() {
        return Err(Cause::Blank.because("the file is empty"));
    } else if coded::is_coded(bytes) || extension == coded::EXTENSION {
        return coded::read(bytes, false).map(of_model);
    } else if image::is_image(bytes) || image::is_image_extension(extension) {
        return image::read(bytes, options, previews);
    } else if bytes.starts_with(roi::SIGNATURE) || extension == "roi" {
        return roi::read(bytes, options);
    } else if bytes.starts_with(b"PK\x03\x04") || extension == "zip" {
        return roi::read_archive(bytes, options);
    }
    limits::check_memory(4 * bytes.len() as u64)?;
    let decoded = decode(bytes, options.encoding.as_deref())?;
    let text = decoded.text.as_str();

    let start = text.trim_start();
    let mut records = if let Some(listing) = Listing::of_extension(extension) {
        of_model(listing.read(text)?)
    } else if extension == "svg" || start.starts_with("<svg") || start.starts_with("<?xml") {
        svg::read(text, options)?
    } else if extension.ends_with("json") || start.starts_with('{') {
        let document = super::json::parse(text)?;
        if json::is_model(&document) {
            of_model(json::read(text)?)
        } else {
            annotation::read_json(&document, options)?
        }
    } else if extension == "chc" {
        chain_code::read(text, options)?
    } else if extension == "tps"
        || start
            .get(..3)
            .is_some_and(|key| key.eq_ignore_ascii_case("LM="))
    {
        tps::read(text, options)?
    } else if let Some(records) = annotation::read_text(text, options) {
        records?
    } else {
        table::read(text, options)?
    };
    let several = records.len() > 1;
    for record in records
        .iter_mut()
        .filter(|record| several && decoded.guessed && !record.id.is_ascii())
    {
        record.warnings.push(
            "the file is not UTF-8, so this name was read as Windows-1252; set `encoding` if it \
             looks wrong"
                .to_owned(),
        );
    }
    Ok(records)
}

/// Gives each record of a file its own id: none for an only one, else its own or its position.
fn name_apart(records: &mut [Record]) {
    if let [only] = records {
        return only.id.clear();
    }
    let mut taken = HashSet::new();
    for (position, record) in (1..).zip(records) {
        record.id = record.id.nfc().collect();
        if record.id.is_empty() {
            record.id = position.to_string();
        }
        while !taken.insert(record.id.clone()) {
            record.id = format!("{}-{position}", record.id);
        }
    }
}

impl Contour {
    /// Reads every contour in an image or an outline file, as a dataset with no further keys does.
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let path = path.as_ref();
        let read = |bytes: Vec<u8>| {
            read_records(&bytes, path, &ReadOptions::default(), false)
                .into_iter()
                .map(|record| record.contour)
                .collect()
        };
        read_bytes(path)
            .and_then(read)
            .map_err(|error| error.at(path.display()))
    }
}

impl ReadOptions {
    /// Whether a file with this content can hold more than one shape.
    pub fn may_give_several(&self, bytes: &[u8]) -> bool {
        self.objects == Objects::All || self.holes || !image::is_image(bytes)
    }
}
