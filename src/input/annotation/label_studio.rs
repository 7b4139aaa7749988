//! Label Studio's exports "JSON" and "JSON-MIN". Regions count in percent of the image's sides.

use std::collections::HashMap;

use serde_json::Value;

use super::figures::{drawn_line, ellipse, key_points, parallelogram, turned_axes};
use super::mask::Mask;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::files::json::{members, text, whole};
use crate::geometry::Point;
use crate::input::naming::{RecordOrigin, add_parts, listed, on_image, remark, stem};
use crate::input::vector::geojson::positions;
use crate::input::whole::of_bridged;
use crate::input::{ReadOptions, image};
use crate::interrupt;

/// A result with none of these is no region, but a choice, a text or a relation.
const REGION_KEYS: [&str; 6] = ["points", "x", "rle", "imageDataURL", "vertices", "sequence"];

/// `None` if the document is not Label Studio's.
pub(super) fn tasks(document: &Value) -> Option<&[Value]> {
    let tasks = document
        .as_array()
        .map_or(std::slice::from_ref(document), Vec::as_slice);
    let is_task = |task: &Value| {
        !annotations(task).is_empty()
            || !results_under(task, "predictions").is_empty()
            || task["data"].is_object() && task["annotations"] == Value::Array(Vec::new())
    };
    tasks.iter().any(is_task).then_some(tasks)
}

/// The results of each entry of a task's list, but those that were skipped.
fn results_under<'a>(task: &'a Value, key: &str) -> Vec<Vec<&'a Value>> {
    let entries = members(&task[key]).into_iter();
    entries
        .filter(|entry| entry["result"].is_array() && entry["was_cancelled"] != true)
        .map(|entry| members(&entry["result"]))
        .collect()
}

/// The results of each annotation of a task.
fn annotations(task: &Value) -> Vec<Vec<&Value>> {
    let mut all = results_under(task, "annotations");
    all.extend(results_under(task, "completions"));
    // JSON-MIN has a list for each tool, and a storage's file is one annotation.
    let lists = members(task).into_iter().filter_map(Value::as_array);
    let is_sized_region =
        |result: &&Value| result.get("original_width").is_some() && is_region(result);
    let own: Vec<&Value> = lists.flatten().filter(is_sized_region).collect();
    if !own.is_empty() {
        all.push(own);
    }
    all
}

pub(super) fn read(tasks: &[Value], options: &ReadOptions) -> Result<Vec<Record>> {
    let (mut records, mut predicted) = (Vec::new(), Vec::new());
    for task in tasks {
        let (image, mut annotations) = (image_name(task), annotations(task));
        if annotations.is_empty() {
            annotations = results_under(task, "predictions");
            predicted.extend(annotations.first().map(|_| image.clone()));
        }
        for (annotation, results) in (1..).zip(&annotations) {
            for (number, (result, class)) in (1..).zip(regions(results)) {
                let own = match annotations.len() {
                    1 => format!("{number}"),
                    _ => format!("{annotation}-{number}"),
                };
                let name = on_image(&image, &own);
                let size = image_size(result, options).ok();
                let origin = RecordOrigin {
                    name: &name,
                    sheet: &format!("{image} {annotation}"),
                    picture: "",
                    class: &class,
                    entry: "",
                    image_size: size.map(|size| [size.x as u32, size.y as u32]),
                };
                add_parts(&mut records, &origin, parts(result, options))?;
            }
        }
    }
    if records.is_empty() {
        return Err(Cause::NoOutline
            .because("this Label Studio export has no polygon, rectangle, ellipse or mask"));
    } else if !predicted.is_empty() {
        let tasks = listed(&predicted);
        remark(
            &mut records,
            format!("predictions were read for the tasks with no annotation: {tasks}"),
        );
    }
    Ok(records)
}

/// The CSV export holds JSON in its cells, and would be taken for a table of coordinates.
pub(super) fn refuse_table(table: &str, _: &ReadOptions) -> Option<Result<Vec<Record>>> {
    let header = table.lines().next()?;
    (header.contains("annotation_id") && header.contains("lead_time")).then(|| {
        Err(Error::unreadable(
            "this is Label Studio's table, which is not read; export the project as JSON",
        ))
    })
}

/// The name of the task's image, or else the task's id.
fn image_name(task: &Value) -> String {
    let task = task
        .get("task")
        .filter(|task| task.is_object())
        .unwrap_or(task);
    let data = task.get("data").unwrap_or(task);
    let addresses = members(&data["image"]).into_iter().chain(data.get("image"));
    let is_image = |file: &&str| {
        file.rsplit_once('.')
            .is_some_and(|(_, extension)| image::is_image_extension(&extension.to_lowercase()))
    };
    addresses
        .chain(members(data))
        .filter_map(Value::as_str)
        // The file stands before a signed address's query, and in that of a local one.
        .find_map(|address| address.split(['?', '=', '&']).find(is_image))
        .map_or_else(|| text(&task["id"]), |file| stem(file).to_owned())
}

fn value_of(result: &Value) -> &Value {
    result.get("value").unwrap_or(result)
}

fn is_region(result: &Value) -> bool {
    REGION_KEYS
        .iter()
        .any(|key| value_of(result).get(key).is_some())
}

/// Each region with its class. A region has one result for each control, all with the same id.
fn regions<'a>(results: &[&'a Value]) -> Vec<(&'a Value, String)> {
    let (mut regions, mut places) = (Vec::<(&Value, String)>::new(), HashMap::new());
    for &result in results {
        let (id, value) = (text(&result["id"]), value_of(result));
        let fields = value.as_object().into_iter().flatten();
        let labels: Vec<String> = fields
            .filter(|(key, _)| key.ends_with("labels"))
            .flat_map(|(_, labels)| members(labels))
            .map(text)
            .collect();
        if let Some(&place) = places.get(&id).filter(|_| !id.is_empty()) {
            let (_, class): &mut (_, String) = &mut regions[place];
            if class.is_empty() {
                *class = labels.join(",");
            }
        } else if is_region(result) {
            places.insert(id, regions.len());
            regions.push((result, labels.join(",")));
        }
    }
    regions
}

fn image_size(result: &Value, options: &ReadOptions) -> Result<Point> {
    let side = |key: &str| result[key].as_f64().filter(|&side| side > 0.0);
    match side("original_width").zip(side("original_height")) {
        Some((width, height)) => Ok(Point::new(width, height)),
        None => options.given_size()?.ok_or_else(|| {
            Cause::Ambiguous.because(
                "the region counts in percent of its image, whose size is not given; set \
                 `image_size`, as in \"640x480\"",
            )
        }),
    }
}

fn parts(result: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let value = value_of(result);
    let has = |key: &str| value.get(key).is_some();
    if !["points", "x", "rle"].into_iter().any(has) {
        return Err(Error::unreadable(
            "Label Studio's bitmasks, vectors and video regions are not read; use polygons, \
             rectangles, ellipses or the brush",
        ));
    }
    let size = image_size(result, options)?;
    let in_pixels =
        |percent: Point| Point::new(percent.x * size.x / 100.0, percent.y * size.y / 100.0);
    let pair = |x: &str, y: &str| match value[x].as_f64().zip(value[y].as_f64()) {
        Some((x, y)) => Ok(in_pixels(Point::new(x, y))),
        None => Err(Error::unreadable(format!(
            "\"{x}\" or \"{y}\" is no number"
        ))),
    };
    // A figure turns about its x and y: a rectangle's first corner, and an ellipse's centre.
    let degrees = value["rotation"].as_f64().unwrap_or(0.0);
    let axes = |x: &str, y: &str| pair(x, y).map(|size| turned_axes(size, degrees));
    let closed = |points: Vec<Point>| Contour::new(points, options.closes(true));
    let contour = if has("rle") {
        let mut mask = Mask::blank(size.x as u64, size.y as u64)?;
        paint_brush(&value["rle"], &mut mask.pixels).ok_or_else(|| {
            Error::unreadable(format!(
                "\"rle\" is no brush mask of {} x {} pixels",
                size.x, size.y
            ))
        })?;
        return mask.trace(Point::ZERO, options);
    } else if has("points") {
        let points = positions(&value["points"])?.into_iter().map(in_pixels);
        if value["closed"] == false {
            drawn_line(points.collect(), options)
        } else {
            closed(points.collect())
        }
    } else if has("radiusX") {
        closed(ellipse(pair("x", "y")?, axes("radiusX", "radiusY")?))
    } else if has("height") {
        closed(parallelogram(pair("x", "y")?, axes("width", "height")?))
    } else {
        Err(key_points())
    };
    Ok(of_bridged(
        vec![Record::annotated("", "", contour)],
        options,
    ))
}

/// A brush mask is an RGBA image, packed bit by bit. The header has the count of values, their
/// width, and four widths for lengths. Each run then says whether it repeats one value, which of
/// those widths it uses, its length, and its values. The object is where alpha is above 0.
fn paint_brush(packed: &Value, pixels: &mut [u8]) -> Option<()> {
    const CHANNELS: usize = 4;
    let (bytes, mut position) = (packed.as_array()?, 0);
    let mut read = |width: usize| {
        let mut number = 0usize;
        for bit in position..position + width {
            let byte = u8::try_from(whole(bytes.get(bit / 8)?)?).ok()?;
            number = number << 1 | usize::from(byte >> (7 - bit % 8) & 1);
        }
        position += width;
        Some(number)
    };
    let count = read(32).filter(|&count| count == CHANNELS * pixels.len())?;
    let value_width = read(5)? + 1;
    let length_widths = [read(4)? + 1, read(4)? + 1, read(4)? + 1, read(4)? + 1];
    let mut start = 0;
    while start < count {
        let (repeats, choice) = (read(1)? == 1, read(2)?);
        let length = read(length_widths[choice])? + 1;
        interrupt::check(length);
        let (values, each) = if repeats { (1, length) } else { (length, 1) };
        for _ in 0..values {
            let is_painted = read(value_width)? > 0;
            // Alpha comes last, so these are the pixels whose alpha the stretch holds.
            let stretch = pixels.get_mut(start / CHANNELS..(start + each) / CHANNELS)?;
            stretch.fill(u8::from(is_painted));
            start += each;
        }
    }
    Some(())
}
