//! The files in which annotation tools save their outlines.

pub(super) mod chain_code;
mod coco;
mod figures;
mod labelme;
mod napari;
pub(super) mod roi;
mod rows;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tool_tests;
pub(super) mod tps;
mod via;

use serde_json::Value;

use super::vector::{geojson, wkt};
use super::{ReadOptions, Record};
use crate::error::Result;

/// The shapes of a text that looks like a table and is a tool's own format. `None` if it is not, or
/// if the user has named columns.
pub(super) fn read_text(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    if options.x_column.is_some() || options.y_column.is_some() {
        return None;
    }
    let readers = [
        napari::read,
        via::read_table,
        wkt::read,
        rows::read_yolo,
        rows::read_cellpose,
    ];
    readers.into_iter().find_map(|read| read(text, options))
}

/// The shapes of any tool's JSON, or of GeoJSON.
pub(super) fn read_json(document: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    if let Some(annotations) = coco::annotations(document) {
        coco::read(document, annotations, options)
    } else if let Some(shapes) = document["shapes"].as_array() {
        Ok(labelme::read(shapes, options))
    } else {
        via::read(document, options).map_or_else(|| geojson::read(document, options), Ok)
    }
}
