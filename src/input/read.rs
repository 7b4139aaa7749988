//! Picks the reader for a file, and applies what all readers share.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use super::annotation::{self, chain_code, cvat, roi, tps};
use super::options::{ImageSize, YAxis};
use super::photograph::photograph_size;
use super::vector::svg;
use super::{ReadOptions, foreign, image, table, xml};
use crate::codec::file as coded;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result, contain};
use crate::files::{decode, extension_of};
use crate::limits;
use crate::model::file::listing::Listing;
use crate::model::file::{ModelFile, json};

/// Enough of a file's start to recognise it.
const SIGNATURE_BYTES: u64 = 32;
/// Enough of an XML file's start to hold its root element.
const PROLOG_BYTES: u64 = 4096;
const TABLE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "xy", "tab", "asc"];
const JSON_EXTENSIONS: [&str; 8] = [
    "json",
    "jsonl",
    "ndjson",
    "geojson",
    "geojsonl",
    "geojsons",
    "geojsonseq",
    "ndgeojson",
];
const OTHER_OUTLINE_EXTENSIONS: [&str; 9] =
    ["tps", "roi", "zip", "svg", "bez", "ch", "chc", "wkt", "ftr"];

fn is_shape_extension(extension: &str) -> bool {
    JSON_EXTENSIONS.contains(&extension)
        || OTHER_OUTLINE_EXTENSIONS.contains(&extension)
        || image::is_image_extension(extension)
}

/// Whether a file of this name is taken for something other than a table of coordinates.
pub(crate) fn names_another_format(path: &Path) -> bool {
    let extension = extension_of(path);
    is_shape_extension(&extension) || extension == "pdf" || extension == "xml"
}

pub(super) fn names_a_shape_file(path: &Path) -> bool {
    let extension = extension_of(path);
    TABLE_EXTENSIONS.contains(&extension.as_str()) || is_shape_extension(&extension)
}

/// Whether a file found in a folder is worth reading, by its name or else by its first bytes.
pub(super) fn may_hold_shapes(path: &Path) -> bool {
    let extension = extension_of(path);
    // Most XML beside images is metadata, which should not fail a run.
    if extension == "xml" {
        return first_bytes(path, PROLOG_BYTES).is_ok_and(|mut start| {
            // What is left of UTF-16 is enough to read a tag.
            start.retain(|&byte| byte != 0);
            xml::root_name(&String::from_utf8_lossy(&start)) == Some(cvat::ROOT)
        });
    }
    names_a_shape_file(path)
        || first_bytes(path, SIGNATURE_BYTES).is_ok_and(|start| {
            image::is_image(&start) || start.starts_with(roi::SIGNATURE) || coded::is_coded(&start)
        })
}

fn first_bytes(path: &Path, count: u64) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    std::fs::File::open(path)?
        .take(count)
        .read_to_end(&mut start)?;
    Ok(start)
}

/// Reads a whole file, unless it is over the limit for its kind.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let failed = |error: std::io::Error| Error::unreadable(error);
    let size = std::fs::metadata(path).map_err(failed)?.len();
    if size > limits::OUTLINE_BYTES.most {
        let limit = if image::is_image(&first_bytes(path, SIGNATURE_BYTES).map_err(failed)?) {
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
pub(crate) fn read_records(bytes: &[u8], path: &Path, options: &ReadOptions) -> Vec<Record> {
    let (extension, mut options) = (extension_of(path), options.clone());
    if let Some(ImageSize::Picture | ImageSize::PictureIfAny) = options.image_size
        && let Some(size) = photograph_size(path)
    {
        options.image_size = Some(ImageSize::Given(size));
    }
    let read = options
        .check_whole()
        .and_then(|()| contain(|| dispatch(bytes, &extension, &options)))
        .map_err(|error| foreign::explain(error, bytes, &extension))
        .and_then(|records| match records.len() {
            0 => Err(Cause::NoOutline.because("the file holds no outline")),
            count => limits::SHAPES.check(count).map(|()| records),
        });
    let mut records = read.unwrap_or_else(|error| vec![Record::new("", Err(error))]);
    name_apart(&mut records);
    let given_size = options.given_size().ok().flatten();
    let finish = |mut record: Record| {
        if let (Ok(contour), Some(size)) = (&mut record.contour, given_size)
            && contour.in_pixels
        {
            contour
                .frame
                .image_size
                .get_or_insert([size.x as u32, size.y as u32]);
        }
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

fn dispatch(bytes: &[u8], extension: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let of_model =
        |file: ModelFile| vec![Record::new("", Contour::of_model(file.model, file.y_up))];
    if bytes.is_empty() {
        return Err(Cause::Blank.because("the file is empty"));
    } else if let Some(refusal) = foreign::of_start(bytes) {
        return Err(refusal);
    } else if coded::is_coded(bytes) || extension == coded::EXTENSION {
        return coded::read(bytes, false).map(of_model);
    } else if image::is_image(bytes) || image::is_image_extension(extension) {
        return image::read(bytes, options);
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
    } else if extension == "svg" || extension == "xml" || xml::is_xml(start) {
        match xml::root_name(text) {
            Some("svg") | None => svg::read(text, options)?,
            Some(cvat::ROOT) => cvat::read(text, options)?,
            Some(root) => return Err(foreign::of_xml(root, text)),
        }
    } else if JSON_EXTENSIONS.contains(&extension) || is_json(start) {
        let document = crate::files::json::parse(text)?;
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

/// A table may start with a bracket too, so a list must hold objects.
fn is_json(start: &str) -> bool {
    let first = start.strip_prefix('[').map_or(start, str::trim_start);
    first.starts_with(['{', crate::files::json::RECORD_SEPARATOR])
}

/// Gives each record of a file its own id: none for an only one, else its own or its position.
fn name_apart(records: &mut [Record]) {
    if let [only] = records {
        return only.id.clear();
    }
    let mut taken = HashSet::new();
    for (position, record) in (1..).zip(records) {
        record.id = super::table::names::as_seen(&record.id).into_owned();
        if record.id.is_empty() {
            record.id = position.to_string();
        }
        while !taken.insert(record.id.clone()) {
            record.id = format!("{}-{position}", record.id);
        }
    }
}

impl ReadOptions {
    /// Whether a file with this content can hold more than one shape.
    pub fn may_give_several(&self, bytes: &[u8]) -> bool {
        self.reads_each_label() || self.holes || self.page.is_some() || !image::is_image(bytes)
    }
}
