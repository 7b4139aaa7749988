//! GeoJSON (RFC 7946): polygons are closed contours, and line strings open ones.

use serde_json::Value;

use super::antimeridian::{self, Crossing};
use super::qupath;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::naming::remark;
use crate::input::table::names::as_seen;
use crate::input::{ReadOptions, doubts, whole};

pub(in crate::input) fn read(document: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let mut reader = GeoJsonReader {
        options,
        has_nuclei: false,
    };
    let mut records = match document {
        // QuPath exports a bare list of features.
        Value::Array(features) if features.iter().all(Value::is_object) => {
            reader.members(features, "", "")
        }
        _ if document["type"].is_string() => reader.object(document, "", ""),
        _ => {
            return Err(Cause::NoOutline.because(
                "this JSON is no GeoJSON, COCO, labelme or VIA file, and no fractour model",
            ));
        }
    };
    if reader.has_nuclei {
        remark(
            &mut records,
            "QuPath's cells were read by their outer outlines, and their nuclei were left out"
                .to_owned(),
        );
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

/// Each method takes the name for what it finds, and the JSON pointer of what it is given.
struct GeoJsonReader<'a> {
    options: &'a ReadOptions,
    has_nuclei: bool,
}

impl GeoJsonReader<'_> {
    fn members(&mut self, members: &[Value], id: &str, pointer: &str) -> Vec<Record> {
        (0..)
            .zip(members)
            .flat_map(|(index, member)| self.object(member, id, &format!("{pointer}/{index}")))
            .collect()
    }

    /// The JSON parser's own limit on nesting bounds this recursion.
    fn object(&mut self, object: &Value, id: &str, pointer: &str) -> Vec<Record> {
        let mut members = |key: &str| {
            list(&object[key], key).map(|list| self.members(list, id, &format!("{pointer}/{key}")))
        };
        let records = match object["type"].as_str().unwrap_or_default() {
            "Feature" => return self.feature(object, pointer),
            "FeatureCollection" => match members("features") {
                Ok(records) => return records,
                failure => failure,
            },
            "GeometryCollection" => members("geometries"),
            kind => geometry(object, kind, id, self.options),
        };
        let records = records.unwrap_or_else(|error| vec![Record::new(id, Err(error))]);
        // Closed lines bound no areas that could be united.
        let mut records = match object["type"] == "MultiLineString" {
            true => whole::of_rings(records, self.options),
            false => whole::of_areas(records, self.options),
        };
        for record in &mut records {
            if self.options.whole {
                record.id = id.to_owned();
            }
            if self.options.whole || record.entry.is_empty() {
                record.entry = pointer.to_owned();
            }
        }
        records
    }

    fn feature(&mut self, feature: &Value, pointer: &str) -> Vec<Record> {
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
        let (mut records, children) = (Vec::new(), qupath::children(feature));
        // The root of QuPath's hierarchy only holds the others.
        if children.is_empty() || !feature["geometry"].is_null() {
            let (name, pointer) = (name.unwrap_or_default(), format!("{pointer}/geometry"));
            for mut part in self.object(&feature["geometry"], &as_seen(&name), &pointer) {
                part.class = as_seen(&qupath::class(&properties["classification"])).into_owned();
                if qupath::is_object(feature) {
                    part.contour = part.contour.map(Contour::on_screen);
                }
                self.has_nuclei |= feature["nucleusGeometry"].is_object() && part.contour.is_ok();
                records.push(part);
            }
        }
        records.extend(self.members(children, "", &format!("{pointer}/properties/childObjects")));
        records
    }
}

fn geometry(object: &Value, kind: &str, id: &str, options: &ReadOptions) -> Result<Vec<Record>> {
    let coordinates = &object["coordinates"];
    let parts = match kind {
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
    let (is_polygon, mut records) = (kind.ends_with("Polygon"), Vec::new());
    for (number, part) in (1..).zip(parts) {
        let name = if parts.len() > 1 && !id.is_empty() {
            format!("{id}-{number}")
        } else {
            id.to_owned()
        };
        let rings = if is_polygon {
            list(part, "coordinates").map(Vec::as_slice)
        } else {
            Ok(std::slice::from_ref(part))
        };
        match rings {
            Ok([]) => records.push(Record::new(
                name,
                Err(Cause::NoOutline.because("the polygon is empty")),
            )),
            Ok(rings) => records.extend(of_part(rings, is_polygon, &name, options)),
            Err(error) => records.push(Record::new(name, Err(error))),
        }
    }
    Ok(records)
}

/// A line, or a polygon's outline and holes.
fn of_part(rings: &[Value], is_polygon: bool, name: &str, options: &ReadOptions) -> Vec<Record> {
    let (mut records, mut outline_crossing) = (Vec::new(), Crossing::None);
    let wanted = if options.reads_holes() {
        rings
    } else {
        &rings[..1]
    };
    for (index, ring) in wanted.iter().enumerate() {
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
            name.to_owned()
        } else {
            format!("{name}-hole-{index}")
                .trim_start_matches('-')
                .to_owned()
        };
        let mut record = Record::new(id, contour);
        record.warnings.extend(warning);
        let mut positions = ring.as_array().into_iter().flatten();
        if positions.any(|position| position[2].as_f64() != ring[0][2].as_f64()) {
            record.warnings.push(doubts::DROPPED_Z.to_owned());
        }
        records.push(record);
    }
    whole::of_rings(records, options)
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
