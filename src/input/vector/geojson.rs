//! GeoJSON (RFC 7946): polygons are closed contours, and line strings open ones.

use serde_json::Value;

use super::antimeridian::{self, Crossing};
use super::qupath;
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::table::names::as_seen;
use crate::input::{Contour, ReadOptions, Record};

const NUCLEI: &str =
    "QuPath's cells were read by their outer outlines, and their nuclei were left out";

pub(in crate::input) fn read(document: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    match document {
        // QuPath exports a bare list of features.
        Value::Array(features) if features.iter().all(Value::is_object) => features
            .iter()
            .for_each(|feature| collect(feature, "", options, &mut records)),
        _ if document["type"].is_string() => collect(document, "", options, &mut records),
        _ => {
            return Err(Cause::NoOutline.because(
                "this JSON is no GeoJSON, COCO, labelme or VIA file, and no fractour model",
            ));
        }
    }
    // One word is enough for a file of many thousand cells.
    let mut is_first = true;
    for record in &mut records {
        record
            .warnings
            .retain(|warning| warning != NUCLEI || std::mem::take(&mut is_first));
    }
    Ok(records)
}

fn list<'a>(value: &'a Value, what: &str) -> Result<&'a Vec<Value>> {
    value.as_array().ok_or_else(|| {
        Error::unreadable(format!(
            "\"{what}\" is missing or is not nested as its type requires"
        ))
    })
}

/// The JSON parser's own limit on nesting bounds this recursion.
fn collect(object: &Value, id: &str, options: &ReadOptions, records: &mut Vec<Record>) {
    if let Err(error) = collect_checked(object, id, options, records) {
        records.push(Record::new(id, Err(error)));
    }
}

fn collect_feature(feature: &Value, options: &ReadOptions, records: &mut Vec<Record>) {
    let properties = &feature["properties"];
    let names = [
        &feature["id"],
        &properties["id"],
        &properties["name"],
        &properties["Name"],
        &properties["NAME"],
    ];
    let name = names.iter().find_map(|name| {
        name.as_str()
            .map(str::to_owned)
            .or(name.as_number().map(ToString::to_string))
    });
    let (mut parts, children) = (Vec::new(), qupath::children(feature));
    // The root of QuPath's hierarchy only holds the others.
    if children.is_empty() || !feature["geometry"].is_null() {
        collect(
            &feature["geometry"],
            &as_seen(&name.unwrap_or_default()),
            options,
            &mut parts,
        );
    }
    let class = qupath::class(&properties["classification"]);
    for mut part in parts {
        part.class = as_seen(&class).into_owned();
        if qupath::is_object(feature) {
            part.contour = part.contour.map(Contour::on_screen);
        }
        if feature["nucleusGeometry"].is_object() {
            part.warnings.push(NUCLEI.to_owned());
        }
        records.push(part);
    }
    children
        .iter()
        .for_each(|child| collect(child, "", options, records));
}

fn collect_checked(
    object: &Value,
    id: &str,
    options: &ReadOptions,
    records: &mut Vec<Record>,
) -> Result<()> {
    let coordinates = &object["coordinates"];
    let kind = object["type"].as_str().unwrap_or_default();
    let parts = match kind {
        "FeatureCollection" | "GeometryCollection" => {
            let key = if kind == "FeatureCollection" {
                "features"
            } else {
                "geometries"
            };
            list(&object[key], key)?
                .iter()
                .for_each(|member| collect(member, id, options, records));
            return Ok(());
        }
        "Feature" => {
            collect_feature(object, options, records);
            return Ok(());
        }
        "Polygon" | "LineString" => std::slice::from_ref(coordinates),
        "MultiPolygon" | "MultiLineString" => list(coordinates, "coordinates")?,
        "Point" | "MultiPoint" => {
            return Err(Cause::NoOutline.because(format!("a {kind} is no outline")));
        }
        _ if object.is_null() => {
            return Err(Cause::NoOutline.because("the feature has no geometry"));
        }
        _ => return Err(Error::unreadable(format!("\"{kind}\" is no GeoJSON type"))),
    };
    let is_polygon = kind.ends_with("Polygon");
    for (number, part) in (1..).zip(parts) {
        let name = if parts.len() > 1 && !id.is_empty() {
            format!("{id}-{number}")
        } else {
            id.to_owned()
        };
        let rings = if is_polygon {
            list(part, "coordinates")?
        } else {
            std::slice::from_ref(part)
        };
        if rings.is_empty() {
            records.push(Record::new(
                &name,
                Err(Cause::NoOutline.because("the polygon is empty")),
            ));
        }
        let mut outline_crossing = Crossing::None;
        for (index, ring) in
            rings
                .iter()
                .enumerate()
                .take(if options.holes { usize::MAX } else { 1 })
        {
            let mut warning = None;
            let contour = positions(ring).and_then(|mut points| {
                let closed = is_polygon || points.first() == points.last();
                if index == 0 {
                    outline_crossing = antimeridian::unwrap(&mut points, closed);
                    warning = outline_crossing.warning();
                } else if let Crossing::Unwrapped(west) = outline_crossing {
                    antimeridian::follow(&mut points, west);
                }
                Contour::new(points, options.closes(closed))
            });
            let id = if index == 0 {
                name.clone()
            } else {
                format!("{name}-hole-{index}")
                    .trim_start_matches('-')
                    .to_owned()
            };
            let mut record = Record::new(id, contour);
            record.warnings.extend(warning);
            if ring
                .as_array()
                .into_iter()
                .flatten()
                .any(|position| position[2].as_f64() != ring[0][2].as_f64())
            {
                record
                    .warnings
                    .push(crate::input::doubts::DROPPED_Z.to_owned());
            }
            records.push(record);
        }
    }
    Ok(())
}

pub(in crate::input) fn positions(ring: &Value) -> Result<Vec<Point>> {
    let point =
        |(number, position): (usize, &Value)| match (position[0].as_f64(), position[1].as_f64()) {
            (Some(x), Some(y)) => Ok(Point::new(x, y)),
            _ => Err(Error::unreadable(format!(
                "position {number} is not a pair of numbers"
            ))),
        };
    (1..).zip(list(ring, "coordinates")?).map(point).collect()
}
