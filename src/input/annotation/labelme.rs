//! labelme's JSON: one image's shapes, each with a label.

use std::collections::HashMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::figures::{drawn_line, ellipse, no_outline, rectangle};
use super::mask;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::files::json::text;
use crate::input::naming::{RecordOrigin, add_parts, image_size};
use crate::input::vector::geojson::positions;
use crate::input::{ReadOptions, image, whole};

pub(super) fn read(
    document: &Value,
    shapes: &[Value],
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let size = image_size(
        document["imageWidth"].as_f64(),
        document["imageHeight"].as_f64(),
    );
    let mut records = Vec::new();
    for members in objects(shapes, options) {
        let pointers: Vec<String> = members
            .iter()
            .map(|index| format!("/shapes/{index}"))
            .collect();
        let origin = RecordOrigin {
            name: &(members[0] + 1).to_string(),
            class: &text(&shapes[members[0]]["label"]),
            entry: &pointers.join(" "),
            image_size: size,
            sheet: "",
            picture: &text(&document["imagePath"]),
        };
        let parts = members.iter().flat_map(|&index| {
            parts(&shapes[index], options).unwrap_or_else(|error| vec![Record::new("", Err(error))])
        });
        add_parts(
            &mut records,
            &origin,
            Ok(whole::of_bridged(parts.collect(), options)),
        )?;
    }
    Ok(records)
}

/// The positions of each object's shapes. Under `whole`, those with one label and one group make one.
fn objects(shapes: &[Value], options: &ReadOptions) -> Vec<Vec<usize>> {
    let (mut objects, mut groups) = (Vec::<Vec<usize>>::new(), HashMap::new());
    for (index, shape) in shapes.iter().enumerate() {
        let group = text(&shape["group_id"]);
        // A group may hold key points and lines too, which are no part of its area.
        let kind = shape["shape_type"].as_str();
        let is_area = !matches!(kind, Some("point" | "points" | "line" | "linestrip"));
        let place = if options.whole && !options.keep_entries_apart && is_area && !group.is_empty()
        {
            *groups
                .entry((text(&shape["label"]), group))
                .or_insert(objects.len())
        } else {
            objects.len()
        };
        if place == objects.len() {
            objects.push(Vec::new());
        }
        objects[place].push(index);
    }
    objects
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
