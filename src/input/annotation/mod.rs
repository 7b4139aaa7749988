//! The files in which annotation tools save their outlines.

pub(super) mod chain_code;
mod coco;
pub(super) mod cvat;
mod figures;
mod label_studio;
mod labelme;
mod mask;
mod napari;
pub(super) mod roi;
mod rows;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tool_tests;
pub(super) mod tps;
mod via;
mod yolo;

use serde_json::Value;

use super::vector::{geojson, wkt};
use super::{ReadOptions, foreign};
use crate::contour::Record;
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
        via::read_table_3,
        label_studio::refuse_table,
        wkt::read,
        yolo::read,
        rows::read_cellpose,
    ];
    readers.into_iter().find_map(|read| read(text, options))
}

/// The shapes of any tool's JSON, or of GeoJSON.
pub(super) fn read_json(document: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    if is_geojson(document) {
        geojson::read(document, options)
    } else if let Some(tasks) = label_studio::tasks(document) {
        label_studio::read(tasks, options)
    } else if let Some(shapes) = document["shapes"].as_array() {
        labelme::read(document, shapes, options)
    } else if let Some(annotations) = coco::annotations(document) {
        coco::read(document, annotations, options)
    } else {
        via::read(document, options).ok_or_else(|| foreign::of_json(document))
    }
}

/// An object with a type and that type's content, or a list with one. An empty list may be QuPath's.
fn is_geojson(document: &Value) -> bool {
    let contents = ["features", "geometry", "geometries", "coordinates"];
    match document {
        Value::Array(list) => {
            list.iter().all(Value::is_object) && (list.is_empty() || list.iter().any(is_geojson))
        }
        _ => document["type"].as_str().is_some_and(|kind| {
            kind.starts_with("Feature") || contents.iter().any(|key| document.get(key).is_some())
        }),
    }
}
