//! COCO instances and results: polygons, and masks in both run-length forms.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use super::figures::paired;
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::json::{numbers, text};
use crate::input::{Contour, ReadOptions, Record, image, limits};

/// A detector's results are a bare list of annotations.
pub(in crate::input) fn annotations(document: &Value) -> Option<&Vec<Value>> {
    document["annotations"].as_array().or(document
        .as_array()
        .filter(|_| !document[0]["image_id"].is_null()))
}

pub(in crate::input) fn read(
    document: &Value,
    annotations: &[Value],
    options: &ReadOptions,
) -> Result<Vec<Record>> {
    let by_id = |list: &str, key: &str| -> HashMap<String, String> {
        document[list]
            .as_array()
            .into_iter()
            .flatten()
            .map(|entry| (text(&entry["id"]), text(&entry[key])))
            .collect()
    };
    let (files, categories) = (by_id("images", "file_name"), by_id("categories", "name"));
    let mut records = Vec::new();
    for (position, annotation) in (1..).zip(annotations) {
        let [image, category, own] =
            ["image_id", "category_id", "id"].map(|key| text(&annotation[key]));
        let file = files.get(&image).unwrap_or(&image).replace('\\', "/");
        let stem = Path::new(&file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        let name = if own.is_empty() {
            format!("{stem}-{position}")
        } else {
            format!("{stem}-{own}")
        };
        let parts = parts(&annotation["segmentation"], options)
            .unwrap_or_else(|error| vec![Record::new("", Err(error))]);
        let is_whole = parts.len() == 1;
        for part in parts {
            records.push(Record {
                id: if is_whole {
                    name.clone()
                } else {
                    format!("{name}-{}", part.id)
                },
                class: categories.get(&category).unwrap_or(&category).clone(),
                ..part
            });
        }
        limits::SHAPES.check(records.len())?;
    }
    Ok(records)
}

fn parts(segmentation: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    match segmentation {
        Value::Array(polygons) if !polygons.is_empty() => {
            let part = |(number, polygon): (usize, &Value)| {
                let points = numbers(polygon, "segmentation").and_then(|numbers| paired(&numbers));
                Record::annotated(
                    number.to_string(),
                    "",
                    points.and_then(|points| Contour::new(points, options.closes(true))),
                )
            };
            Ok((1..).zip(polygons).map(part).collect())
        }
        Value::Object(_) => mask(segmentation, options),
        _ => Err(Cause::NoOutline.because("the annotation has no segmentation")),
    }
}

/// Runs go down the columns, and start with the background.
fn mask(segmentation: &Value, options: &ReadOptions) -> Result<Vec<Record>> {
    let side = |axis: usize| {
        segmentation["size"][axis]
            .as_u64()
            .filter(|&side| side > 0)
            .ok_or_else(|| Error::unreadable("\"size\" is no height and width"))
    };
    let (height, width) = (side(0)?, side(1)?);
    limits::PIXELS.check(height.saturating_mul(width))?;
    let runs = match &segmentation["counts"] {
        Value::String(packed) => unpack(packed),
        counts => counts
            .as_array()
            .and_then(|counts| counts.iter().map(Value::as_u64).collect()),
    };
    let total = |runs: &Vec<u64>| runs.iter().try_fold(0u64, |sum, &run| sum.checked_add(run));
    let runs = runs
        .filter(|runs| total(runs) == Some(height * width))
        .ok_or_else(|| {
            Error::unreadable(format!(
                "\"counts\" does not add up to {width} x {height} pixels"
            ))
        })?;
    let (height, width) = (height as usize, width as usize);
    limits::check_memory((height * width) as u64)?;
    let (mut pixels, mut at) = (vec![0; height * width], 0);
    for (number, run) in runs.into_iter().enumerate() {
        let end = at + run as usize;
        if number % 2 == 1 {
            (at..end).for_each(|at| pixels[at % height * width + at / height] = u8::MAX);
        }
        at = end;
    }
    image::trace_mask(&pixels, width, Point::ZERO, options)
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
