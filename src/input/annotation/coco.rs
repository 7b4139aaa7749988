//! COCO instances and results, and the files of SAM and SA-1B, which borrow its annotations.

use std::collections::HashMap;

use serde_json::Value;

use super::figures::paired;
use super::mask::{Along, Mask};
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::files::json::{members, numbers, text, whole};
use crate::geometry::{Figure, Point, polyline};
use crate::input::ReadOptions;
use crate::input::naming::{RecordOrigin, add_parts, image_size, listed, on_image, remark, stem};
use crate::input::union::unite;
use crate::input::whole::of_bridged;

/// `None` if the document is not COCO's. A detector's results and SAM's masks are a bare list.
pub(super) fn annotations(document: &Value) -> Option<&[Value]> {
    let has_mask = |entry: &Value| entry.get("segmentation").is_some() || is_run_length_mask(entry);
    let list = match document.get("annotations").unwrap_or(document) {
        Value::Array(list) => list,
        lone => std::slice::from_ref(lone),
    };
    let is_annotation = |entry: &Value| has_mask(entry) || entry.get("image_id").is_some();
    let is_empty = list.is_empty() && document.is_object();
    (is_empty || list.iter().any(is_annotation)).then_some(list)
}

fn is_run_length_mask(value: &Value) -> bool {
    value.get("counts").is_some() && value["size"].is_array()
}

pub(super) fn read(
    document: &Value,
    annotations: &[Value],
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    if let Some(first) = annotations.first()
        && first.get("segments_info").is_some()
    {
        return Err(Cause::NoOutline.because(
            "this is COCO's panoptic JSON, whose outlines lie in the PNG files beside it; read \
             those, with `objects = \"all\"`",
        ));
    }
    let by_id = |list: &str, key: &str| -> HashMap<String, String> {
        members(&document[list])
            .into_iter()
            .map(|entry| (text(&entry["id"]), text(&entry[key])))
            .collect()
    };
    let (files, categories) = (by_id("images", "file_name"), by_id("categories", "name"));
    let size_of = |image: &Value| image_size(image["width"].as_f64(), image["height"].as_f64());
    let sizes: HashMap<String, [u32; 2]> = members(&document["images"])
        .into_iter()
        .filter_map(|image| Some((text(&image["id"]), size_of(image)?)))
        .collect();
    // A file of SA-1B is about one image.
    let only_file = document["image"]["file_name"].as_str();
    let (mut records, mut crowds) = (Vec::new(), Vec::new());
    for (position, annotation) in (1..).zip(annotations) {
        let [image, category, mut own] =
            ["image_id", "category_id", "id"].map(|key| text(&annotation[key]));
        if own.is_empty() {
            own = format!("{position}");
        }
        let file = files.get(&image).map(String::as_str).or(only_file);
        let name = on_image(stem(file.unwrap_or(&image)), &own);
        let crowd = &annotation["iscrowd"];
        if *crowd == true || *crowd == 1.0 || *crowd == "1" {
            crowds.push(name);
        } else {
            let origin = RecordOrigin {
                name: &name,
                sheet: &image,
                picture: file.unwrap_or_default(),
                class: categories.get(&category).unwrap_or(&category),
                entry: &pointer(document, position - 1),
                image_size: sizes.get(&image).copied().or(size_of(&document["image"])),
            };
            add_parts(&mut records, &origin, parts(annotation, options))?;
        }
    }
    if !crowds.is_empty() {
        let crowds = listed(&crowds);
        remark(
            &mut records,
            format!(
                "crowd regions outline no single object, and get no fit: {crowds}; to read \
                 one, set its \"iscrowd\" to 0"
            ),
        );
    }
    Ok(records)
}

/// The JSON pointer of one of [`annotations`].
fn pointer(document: &Value, index: usize) -> String {
    match document.get("annotations") {
        Some(Value::Array(_)) => format!("/annotations/{index}"),
        Some(_) => "/annotations".to_owned(),
        None if document.is_array() => format!("/{index}"),
        None => String::new(),
    }
}

fn parts(annotation: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let segmentation = if is_run_length_mask(annotation) {
        annotation
    } else {
        &annotation["segmentation"]
    };
    let alone = std::slice::from_ref(segmentation);
    match segmentation.as_array().map_or(alone, Vec::as_slice) {
        masks @ [Value::Object(_), ..] => of_runs(masks)?.trace_image(options),
        [Value::Number(_), ..] => of_polygons(alone, options),
        [] | [Value::Null] if annotation["keypoints"].is_array() => Err(Cause::NoOutline
            .because("the annotation has key points, which are no outline, and no segmentation")),
        [] | [Value::Null] => Err(Cause::NoOutline.because("the annotation has no segmentation")),
        lists => match of_rows(lists) {
            Some(mask) => mask?.trace_image(options),
            None => of_polygons(lists, options),
        },
    }
}

/// The object is the union of its polygons. One that overlaps no other stays as it is.
fn of_polygons(polygons: &[Value], options: &ReadOptions) -> Result<Vec<Record>> {
    let closed = options.closes(true);
    let part = |(number, polygon): (usize, &Value)| {
        let points = numbers(polygon, "segmentation").and_then(|numbers| paired(&numbers));
        let contour = points.and_then(|points| Contour::new(points, closed));
        Record::annotated(number.to_string(), "", contour)
    };
    let parts: Vec<Record> = (1..).zip(polygons).map(part).collect();
    if options.whole {
        return Ok(of_bridged(parts, options));
    }
    let (places, outlines): (Vec<usize>, Vec<&Figure>) = (0..)
        .zip(&parts)
        .filter_map(|(place, part)| Some((place, part.contour.as_ref().ok()?.figure())))
        .unzip();
    if outlines.len() < 2 || !closed {
        return Ok(parts);
    }
    let clusters = unite(&outlines)?;
    let mut parts: Vec<Vec<Record>> = parts.into_iter().map(|part| vec![part]).collect();
    for cluster in clusters {
        let first = places[cluster.members[0]];
        if !cluster.rings.is_empty() {
            for member in cluster.members {
                parts[places[member]].clear();
            }
            parts[first] = of_rings(first + 1, cluster.rings, options);
        } else if cluster.members.len() > 1 {
            parts[first][0].warnings.push(
                "this polygon overlaps others of its annotation, whose edges are too close to be \
                 united, so each is a shape of its own"
                    .to_owned(),
            );
        }
    }
    Ok(parts.into_iter().flatten().collect())
}

/// A union's outline, and then its holes if they are asked for.
fn of_rings(number: usize, rings: Vec<Vec<Point>>, options: &ReadOptions) -> Vec<Record> {
    let (outlines, holes): (Vec<_>, Vec<_>) = rings
        .into_iter()
        .partition(|ring| polyline::signed_area(ring) > 0.0);
    let left_out = match holes.len() {
        count if count == 0 || options.holes => None,
        1 => Some("1 hole".to_owned()),
        count => Some(format!("{count} holes")),
    };
    let outlines = outlines.into_iter().map(|ring| (number.to_string(), ring));
    let holes = (1..)
        .zip(holes)
        .filter(|_| options.holes)
        .map(|(count, ring)| (format!("{number}-hole-{count}"), ring));
    let mut records: Vec<Record> = outlines
        .chain(holes)
        .map(|(id, ring)| Record::annotated(id, "", Contour::new(ring, true)))
        .collect();
    if let Some(first) = records.first_mut() {
        first.left_out.extend(left_out);
    }
    records
}

/// SAM's binary mask as a list of rows. `None` for a list of polygons.
fn of_rows(rows: &[Value]) -> Option<Result<Mask>> {
    // Fewer lists of zeros and ones may be polygons in a unit square.
    const LEAST_ROWS: usize = 3;
    let width = rows[0].as_array()?.len();
    let pixel = |value: &Value| match value.as_bool().map(u64::from).or(whole(value))? {
        bit @ (0 | 1) => Some(bit as u8),
        _ => None,
    };
    let mut pixels = Vec::new();
    for row in rows {
        for value in row.as_array().filter(|row| row.len() == width)? {
            pixels.push(pixel(value)?);
        }
    }
    (rows.len() >= LEAST_ROWS).then(|| {
        let mut mask = Mask::blank(width as u64, rows.len() as u64)?;
        mask.pixels = pixels;
        Ok(mask)
    })
}

/// The union of run-length masks of one size.
fn of_runs(masks: &[Value]) -> Result<Mask> {
    let size = &masks[0]["size"];
    let (Some(height), Some(width)) = (whole(&size[0]), whole(&size[1])) else {
        return Err(Error::unreadable("\"size\" is no height and width"));
    };
    let mut union = Mask::blank(width, height)?;
    for mask in masks {
        if mask["size"] != *size {
            return Err(Error::unreadable("the annotation's masks differ in size"));
        }
        let runs = match &mask["counts"] {
            Value::String(packed) => unpack(packed),
            counts => counts
                .as_array()
                .and_then(|counts| counts.iter().map(whole).collect()),
        };
        let runs = runs.ok_or_else(|| Error::unreadable("\"counts\" holds no lengths of runs"))?;
        union.paint(&runs, Along::Columns)?;
    }
    Ok(union)
}

/// Each letter holds five bits, lowest first, and a bit for "more". From the fourth on, a count is
/// the difference from the one two before.
fn unpack(packed: &str) -> Option<Vec<u64>> {
    let mut runs: Vec<u64> = Vec::new();
    let (mut count, mut shift) = (0i64, 0);
    for letter in packed.bytes() {
        let bits = i64::from(
            letter
                .checked_sub(b'0')
                .filter(|&bits| bits < 64 && shift < 40)?,
        );
        count |= (bits & 0x1f) << shift;
        shift += 5;
        if bits & 0x20 == 0 {
            if bits & 0x10 != 0 {
                count |= -1 << shift;
            }
            let earlier = if runs.len() > 2 {
                runs[runs.len() - 2]
            } else {
                0
            };
            runs.push(earlier.checked_add_signed(count)?);
            (count, shift) = (0, 0);
        }
    }
    (shift == 0).then_some(runs)
}
