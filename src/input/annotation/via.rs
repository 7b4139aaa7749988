//! The VGG Image Annotator: exports and projects of versions 1 to 3, and the CSV of 1 and 2.

use serde_json::{Value, json};

use super::figures::{ellipse, no_outline, paired, rectangle};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::json::{numbers, parse, text};
use crate::input::{Contour, ReadOptions, Record};
use crate::model::turn;

const CLASS_NAMES: [&str; 6] = ["class", "category", "label", "type", "species", "name"];

/// The members of a list or of an object: version 1 numbers its regions by keys.
fn members(value: &Value) -> Vec<&Value> {
    match value {
        Value::Array(list) => list.iter().collect(),
        Value::Object(map) => map.values().collect(),
        _ => Vec::new(),
    }
}

/// `None` if the document is not VIA's.
pub(in crate::input) fn read(document: &Value, options: &ReadOptions) -> Option<Vec<Record>> {
    if document["metadata"].is_object() && document["view"].is_object() {
        return Some(read_version_3(document, options));
    }
    let images = members(document.get("_via_img_metadata").unwrap_or(document));
    images.first()?.get("regions")?;
    let mut records = Vec::new();
    for image in images {
        for (number, region) in (1..).zip(members(&image["regions"])) {
            let id = name(&text(&image["filename"]), &number.to_string());
            records.push(Record::annotated(
                id,
                &class(&region["region_attributes"]),
                contour(&region["shape_attributes"], options),
            ));
        }
    }
    Some(records)
}

pub(super) fn read_table(table: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    table
        .lines()
        .next()
        .filter(|header| header.ends_with("region_id,region_shape_attributes,region_attributes"))?;
    let mut records = Vec::new();
    for row in csv::Reader::from_reader(table.as_bytes()).into_records() {
        match row {
            Ok(row) => {
                let [number, shape, attributes] = [3, 2, 1].map(|back| &row[row.len() - back]);
                let number = number
                    .parse::<u32>()
                    .map_or(0, |from_zero| u64::from(from_zero) + 1);
                let class = parse(attributes)
                    .map(|attributes| class(&attributes))
                    .unwrap_or_default();
                // An image with no region has a row too.
                if shape != "{}" {
                    records.push(Record::annotated(
                        name(&row[0], &number.to_string()),
                        &class,
                        parse(shape).and_then(|shape| contour(&shape, options)),
                    ));
                }
            }
            Err(error) => return Some(Err(Error::unreadable(error))),
        }
    }
    Some(Ok(records))
}

fn name(file: &str, region: &str) -> String {
    format!(
        "{}-{region}",
        file.rsplit_once('.').map_or(file, |(stem, _)| stem)
    )
}

/// The attribute that is named like a class, or else the first. Check boxes are an object of the
/// ticked ones.
fn class(attributes: &Value) -> String {
    let all = || attributes.as_object().into_iter().flatten();
    let named = all().find(|(key, _)| CLASS_NAMES.contains(&key.to_lowercase().as_str()));
    match named.or(all().next()).map(|(_, value)| value) {
        Some(Value::Object(boxes)) => boxes
            .iter()
            .filter(|(_, ticked)| **ticked == true)
            .map(|(name, _)| name.as_str())
            .collect::<Vec<_>>()
            .join(","),
        value => value.map(text).unwrap_or_default(),
    }
}

fn contour(shape: &Value, options: &ReadOptions) -> Result<Contour> {
    let number = |key: &str| {
        shape[key]
            .as_f64()
            .ok_or_else(|| Error::unreadable(format!("\"{key}\" is no number")))
    };
    let point = |x: &str, y: &str| Ok::<_, Error>(Point::new(number(x)?, number(y)?));
    let kind = shape["name"].as_str().unwrap_or_default();
    let points = match kind {
        "polygon" | "polyline" => {
            let (x, y) = (
                numbers(&shape["all_points_x"], "all_points_x")?,
                numbers(&shape["all_points_y"], "all_points_y")?,
            );
            if x.len() != y.len() {
                return Err(Error::unreadable(format!(
                    "the region has {} x and {} y",
                    x.len(),
                    y.len()
                )));
            }
            x.into_iter()
                .zip(y)
                .map(|(x, y)| Point::new(x, y))
                .collect()
        }
        "rect" => rectangle(
            point("x", "y")?,
            point("x", "y")? + point("width", "height")?,
        ),
        "circle" | "ellipse" => {
            let radii = if kind == "circle" {
                point("r", "r")?
            } else {
                point("rx", "ry")?
            };
            let along = turn(number("theta").unwrap_or(0.0) / std::f64::consts::TAU);
            ellipse(
                point("cx", "cy")?,
                [along * radii.x, along.perpendicular() * radii.y],
            )
        }
        _ => return Err(no_outline(kind)),
    };
    Contour::new(points, options.closes(kind != "polyline"))
}

/// A region is a list of numbers, the first of which is its kind.
fn read_version_3(project: &Value, options: &ReadOptions) -> Vec<Record> {
    let mut records = Vec::new();
    for (id, region) in project["metadata"].as_object().into_iter().flatten() {
        let contour = match numbers(&region["xy"], "xy").as_deref() {
            // This describes a whole file.
            Ok([]) => continue,
            Ok(&[2.0, x, y, width, height]) => contour(
                &json!({"name": "rect", "x": x, "y": y, "width": width, "height": height}),
                options,
            ),
            Ok(&[3.0, x, y, r]) => contour(
                &json!({"name": "circle", "cx": x, "cy": y, "r": r}),
                options,
            ),
            Ok(&[4.0, x, y, rx, ry]) => contour(
                &json!({"name": "ellipse", "cx": x, "cy": y, "rx": rx, "ry": ry}),
                options,
            ),
            Ok([kind @ (5.0 | 6.0 | 7.0), rest @ ..]) => {
                paired(rest).and_then(|points| Contour::new(points, options.closes(*kind == 7.0)))
            }
            Ok([kind, ..]) => Err(no_outline(&format!("region of kind {kind}"))),
            Err(error) => Err(error.clone()),
        };
        let mut attributes = serde_json::Map::new();
        for (key, value) in region["av"].as_object().into_iter().flatten() {
            let attribute = &project["attribute"][key];
            attributes.insert(
                text(&attribute["aname"]),
                attribute["options"]
                    .get(text(value))
                    .unwrap_or(value)
                    .clone(),
            );
        }
        let file = &project["file"][text(&project["view"][text(&region["vid"])]["fid_list"][0])];
        records.push(Record::annotated(
            name(&text(&file["fname"]), id),
            &class(&attributes.into()),
            contour,
        ));
    }
    records
}
