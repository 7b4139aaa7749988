//! The format to write, where `--to` does not name it, and what a format asks of the reading.

use std::path::Path;

use crate::contour::Source;
use crate::error::{Error, Result};
use crate::export::{Original, OutlineFormat, Promise};
use crate::files::extension_of;
use crate::input::read_bytes;
use crate::method::{Registry, Settings};

/// The format of a file, if it is one that comes back as it went in.
pub(super) fn format_of_input(path: &Path) -> Option<OutlineFormat> {
    let extension = extension_of(path);
    // A pipe can be read only once.
    if !path.is_file() || !(extension.contains("json") || extension == "txt") {
        return None;
    }
    Some(Original::of(&read_bytes(path).ok()?, path, None)?.format)
}

/// The format that the output's name settles, or else the one that all the sources have.
pub(super) fn settle(output: &Path, sources: &[Source]) -> Result<OutlineFormat> {
    let named = OutlineFormat::of_path(output).filter(|_| !output.is_dir());
    let shared = || {
        let mut formats = sources.iter().map(|source| format_of_input(&source.path));
        let first = formats.next()??;
        formats.all(|format| format == Some(first)).then_some(first)
    };
    let (settled, choices) = match named {
        Some(OutlineFormat::Json) => (
            shared().filter(|&format| {
                format != OutlineFormat::Yolo && (sources.len() == 1 || format.joins_sources())
            }),
            "coco, labelme, geojson, or json for fractour's models",
        ),
        Some(OutlineFormat::Yolo) => (shared().filter(|&format| Some(format) == named), "yolo"),
        Some(format) => return Ok(format),
        None => (
            (output.is_dir() || output.extension().is_none())
                .then(shared)
                .flatten(),
            "coco, yolo, labelme, geojson, svg, csv, png, json or ftr",
        ),
    };
    settled.ok_or_else(|| {
        Error::invalid(format!(
            "{}: this name does not settle the format; add --to with {choices}",
            output.display()
        ))
    })
}

/// Whether a format holds objects that cover pixels or areas, and not just their outlines.
pub(super) fn holds_regions(format: OutlineFormat) -> bool {
    format.is_annotation() || matches!(format, OutlineFormat::GeoJson | OutlineFormat::Png)
}

/// The reading keys that were given, and those that the format and the target imply.
pub(super) fn reading_for(format: OutlineFormat, method: &Settings, given: &Settings) -> Settings {
    let mut reading = Settings::new();
    if holds_regions(format) || method.get("min_iou").is_some() {
        reading = reading.with("subpixel", true);
    }
    if holds_regions(format)
        && ["objects", "holes", "open"]
            .iter()
            .all(|key| given.get(key).is_none())
    {
        reading = reading.with("whole", true);
    }
    reading.0.extend(given.0.clone());
    reading
}

/// A method's settings, completed. A `.ftr` file holds a coded model.
pub(crate) fn settings_for(
    format: Option<OutlineFormat>,
    method: &str,
    given: &Settings,
    registry: &Registry,
) -> Result<Settings> {
    let (keys, mut given) = (registry.get(method)?.keys(), given.clone());
    if format == Some(OutlineFormat::Ftr) && keys.iter().any(|key| key.name == "coded") {
        given.0.entry("coded".to_owned()).or_insert(true.into());
    }
    let settings = registry.complete(method, &given);
    settings.map_err(|error| error.at(method))
}

pub(super) fn promise(method: &Settings, reading: &Settings) -> Promise {
    Promise {
        tolerance: method.number("tolerance"),
        min_iou: method.number("min_iou"),
        keep_simple: method.flag("keep_simple"),
        shared_borders: reading.flag("shared_borders"),
    }
}
