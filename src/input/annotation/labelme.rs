//! labelme's JSON: one image's shapes, each with a label.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::figures::{ellipse, no_outline, rectangle};
use crate::error::{Error, Result};
use crate::input::json::text;
use crate::input::vector::geojson::positions;
use crate::input::{Contour, ReadOptions, Record, image};

pub(in crate::input) fn read(shapes: &[Value], options: &ReadOptions) -> Vec<Record> {
    let mut records = Vec::new();
    for (number, shape) in (1..).zip(shapes) {
        let parts = parts(shape, options).unwrap_or_else(|error| vec![Record::new("", Err(error))]);
        let is_whole = parts.len() == 1;
        records.extend(parts.into_iter().map(|part| Record {
            id: if is_whole {
                format!("{number}")
            } else {
                format!("{number}-{}", part.id)
            },
            class: text(&shape["label"]),
            ..part
        }));
    }
    records
}

fn parts(shape: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let points = positions(&shape["points"])?;
    let (points, closed) = match (
        shape["shape_type"].as_str().unwrap_or("polygon"),
        &points[..],
    ) {
        ("rectangle", &[corner, opposite]) => (rectangle(corner, opposite), true),
        ("polygon" | "rectangle" | "oriented_rectangle" | "rotation", _) => (points, true),
        ("line" | "linestrip", _) => (points, false),
        ("circle", &[centre, rim]) => (
            ellipse(centre, [rim - centre, (rim - centre).perpendicular()]),
            true,
        ),
        ("mask", &[corner, _]) => {
            let png = BASE64_STANDARD
                .decode(text(&shape["mask"]))
                .map_err(|error| {
                    Error::unreadable(format!("the mask is not in base 64: {error}"))
                })?;
            return image::trace_embedded_mask(&png, corner, options);
        }
        (kind, _) => return Err(no_outline(kind)),
    };
    Ok(vec![Record::annotated(
        "",
        "",
        Contour::new(points, options.closes(closed)),
    )])
}
