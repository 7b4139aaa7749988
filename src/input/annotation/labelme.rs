//! labelme's JSON: one image's shapes, each with a label.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::figures::{drawn_line, ellipse, no_outline, rectangle};
use super::mask;
use super::naming::add_parts;
use crate::error::{Cause, Error, Result};
use crate::input::json::text;
use crate::input::vector::geojson::positions;
use crate::input::{Contour, ReadOptions, Record, image};

pub(super) fn read(shapes: &[Value], options: &ReadOptions) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for (number, shape) in (1..).zip(shapes) {
        let (name, class) = (format!("{number}"), text(&shape["label"]));
        add_parts(&mut records, &name, &class, parts(shape, options))?;
    }
    Ok(records)
}

fn parts(shape: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let points = positions(&shape["points"])?;
    let closed = options.closes(true);
    let contour = match (
        shape["shape_type"].as_str().unwrap_or("polygon"),
        &points[..],
    ) {
        ("rectangle", &[corner, opposite]) => Contour::new(rectangle(corner, opposite), closed),
        ("polygon" | "rectangle" | "oriented_rectangle" | "rotation", _) => {
            Contour::new(points, closed)
        }
        ("line" | "linestrip", _) => drawn_line(points, options),
        ("circle", &[centre, rim]) => Contour::new(
            ellipse(centre, [rim - centre, (rim - centre).perpendicular()]),
            closed,
        ),
        ("mask", &[corner, _]) => {
            let png = BASE64_STANDARD
                .decode(text(&shape["mask"]))
                .map_err(|error| {
                    Error::unreadable(format!("the mask is not in base 64: {error}"))
                })?;
            let is_sifted = options.clean > 0 || options.min_area.is_some();
            return match image::trace_embedded_mask(&png, corner, options) {
                Err(error) if error.cause == Cause::Blank && !is_sifted => Err(mask::empty()),
                parts => parts,
            };
        }
        (kind, _) => return Err(no_outline(kind)),
    };
    Ok(vec![Record::annotated("", "", contour)])
}
