//! The VGG Image Annotator: exports and projects of versions 1 to 3, as JSON and as CSV.

use serde_json::{Value, json};

use super::figures::{drawn_line, ellipse, key_points, no_outline, paired, rectangle};
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::files::json::{members, numbers, parse, text};
use crate::geometry::{Bounds, Point};
use crate::input::ReadOptions;
use crate::input::naming::stem;
use crate::model::turn;

const CLASS_NAMES: [&str; 6] = ["class", "category", "label", "type", "species", "name"];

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
            records.push(
                Record::annotated(
                    id,
                    &class(&region["region_attributes"]),
                    contour(&region["shape_attributes"], options),
                )
                .on_picture(&text(&image["filename"])),
            );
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
                    records.push(
                        Record::annotated(
                            name(&row[0], &number.to_string()),
                            &class,
                            parse(shape).and_then(|shape| contour(&shape, options)),
                        )
                        .on_picture(&row[0]),
                    );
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
    match kind {
        "polyline" => drawn_line(points, options),
        _ => Contour::new(points, options.closes(true)),
    }
}

fn read_version_3(project: &Value, options: &ReadOptions) -> Vec<Record> {
    let record = |(id, region): (&String, &Value)| {
        let file = &project["file"][text(&project["view"][text(&region["vid"])]["fid_list"][0])];
        Some(
            Record::annotated(
                name(&text(&file["fname"]), id),
                &class_3(&region["av"], &project["attribute"]),
                contour_3(region.get("xy")?, options)?,
            )
            .on_picture(&text(&file["fname"])),
        )
    };
    let regions = project["metadata"].as_object().into_iter().flatten();
    regions.filter_map(record).collect()
}

/// Version 3 names its attributes and its columns in comments, and its cells hold JSON.
pub(super) fn read_table_3(table: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    // The header is the tenth line, and a spreadsheet may have added some.
    const MOST_COMMENTS: usize = 30;
    let comments = || table.lines().take(MOST_COMMENTS);
    let (header_line, header) = comments()
        .map(str::to_lowercase)
        .enumerate()
        .find(|(_, line)| line.contains("metadata_id") && line.contains("file_list"))?;
    let delimiter = header.bytes().find(|byte| b",;\t|".contains(byte))?;
    // The first name follows "# CSV_HEADER = ".
    let column = |name: &str| {
        let mut cells = header.split(char::from(delimiter));
        cells.position(|cell| cell.trim_end_matches([' ', '"']).ends_with(name))
    };
    let (ids, files) = (column("metadata_id")?, column("file_list")?);
    let values = column("metadata")?;
    let Some(place) = column("spatial_coordinates") else {
        return Some(Err(Cause::NoOutline.because(
            "this table of VIA's has no column spatial_coordinates, and so no regions; export the \
             project as JSON, or its regions as CSV",
        )));
    };
    let attributes = comments()
        .filter(|line| line.starts_with("# ATTRIBUTE"))
        .find_map(|line| parse(line.get(line.find('{')?..=line.rfind('}')?)?).ok())
        .unwrap_or_default();

    let rows: Vec<&str> = table.lines().skip(header_line + 1).collect();
    let rows = rows.join("\n");
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(rows.as_bytes());
    let mut records = Vec::new();
    for row in reader.into_records() {
        let row = match row {
            Ok(row) if row.as_slice().trim().is_empty() => continue,
            Ok(row) => row,
            Err(error) => return Some(Err(Error::unreadable(error))),
        };
        let cell = |column: usize| row.get(column).unwrap_or_default();
        let file = parse(cell(files)).map_or(cell(files).to_owned(), |list| text(&list[0]));
        let class = class_3(&parse(cell(values)).unwrap_or_default(), &attributes);
        let contour = match parse(cell(place)) {
            Ok(region) => contour_3(&region, options),
            Err(error) => Some(Err(error.at("spatial_coordinates"))),
        };
        let id = format!("{}-{}", stem(&file), cell(ids));
        records.extend(
            contour.map(|contour| Record::annotated(id, &class, contour).on_picture(&file)),
        );
    }
    Some(Ok(records))
}

/// A region's `values` name attributes and their options by id, and ticked boxes by several ids.
fn class_3(values: &Value, attributes: &Value) -> String {
    let mut named = serde_json::Map::new();
    for (id, value) in values.as_object().into_iter().flatten() {
        let (attribute, value) = (&attributes[id], text(value));
        let options: Option<Vec<String>> = value
            .split(',')
            .map(|option| attribute["options"].get(option).map(text))
            .collect();
        named
            .entry(text(attribute.get("aname").unwrap_or(attribute)))
            .or_insert(options.map_or(value, |options| options.join(",")).into());
    }
    class(&named.into())
}

/// A region is a list of numbers, the first of which is its kind. An empty one is about a whole
/// file, and gives `None`.
fn contour_3(region: &Value, options: &ReadOptions) -> Option<Result<Contour>> {
    let closed = |points: Vec<Point>| Contour::new(points, options.closes(true));
    Some(match numbers(region, "xy").as_deref() {
        Ok([]) => return None,
        Ok([1.0, ..]) => Err(key_points()),
        Ok(&[2.0, x, y, width, height]) => closed(rectangle(
            Point::new(x, y),
            Point::new(x + width, y + height),
        )),
        Ok(&[3.0, x, y, r]) => contour(
            &json!({"name": "circle", "cx": x, "cy": y, "r": r}),
            options,
        ),
        Ok(&[4.0, x, y, rx, ry]) => contour(
            &json!({"name": "ellipse", "cx": x, "cy": y, "rx": rx, "ry": ry}),
            options,
        ),
        Ok([5.0 | 6.0, rest @ ..]) => paired(rest).and_then(|points| drawn_line(points, options)),
        Ok([7.0, rest @ ..]) => paired(rest).and_then(closed),
        // An extreme rectangle is the box around four points.
        Ok([8.0, rest @ ..]) if rest.len() == 8 => paired(rest).and_then(|points| {
            let bounds = Bounds::of(&points);
            closed(rectangle(bounds.min, bounds.max))
        }),
        Ok(&[9.0, ax, ay, bx, by, cx, cy]) => {
            circle_through([[ax, ay], [bx, by], [cx, cy]].map(Point::from)).and_then(closed)
        }
        Ok([kind, ..]) => Err(no_outline(&format!("region of kind {kind}"))),
        Err(error) => Err(error.clone()),
    })
}

fn circle_through([a, b, c]: [Point; 3]) -> Result<Vec<Point>> {
    let (b, c) = (b - a, c - a);
    if b.cross(c) == 0.0 {
        return Err(Cause::Degenerate.because("the circle's three points lie on one line"));
    }
    let radius =
        (b * c.length_squared() - c * b.length_squared()).perpendicular() * (0.5 / b.cross(c));
    Ok(ellipse(a + radius, [radius, radius.perpendicular()]))
}
