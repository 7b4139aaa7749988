//! How an annotation's shapes get their names, and a file's remarks their place.

use crate::contour::{Contour, Record};
use crate::error::{Cause, Result};
use crate::limits;
pub(super) use crate::plural::listed;

/// An image's name without its folders and its extension.
pub(super) fn stem(file: &str) -> &str {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    match name.rsplit_once('.') {
        Some((stem, _)) if !stem.is_empty() => stem,
        _ => name,
    }
}

/// The name of an annotation on an image, which may have no name.
pub(super) fn on_image(image: &str, annotation: &str) -> String {
    if image.is_empty() {
        annotation.to_owned()
    } else {
        format!("{image}-{annotation}")
    }
}

/// What is known of an annotation, a line or a page, whether or not its shapes can be read.
#[derive(Default)]
pub(super) struct RecordOrigin<'a> {
    pub name: &'a str,
    pub class: &'a str,
    pub sheet: &'a str,
    pub picture: &'a str,
    pub entry: &'a str,
    /// The width and height of its image, which a mask may know better.
    pub image_size: Option<[u32; 2]>,
}

/// Adds the origin's shapes under its name, or its failure.
pub(super) fn add_parts(
    records: &mut Vec<Record>,
    origin: &RecordOrigin<'_>,
    parts: Result<Vec<Record>>,
) -> Result<()> {
    let parts = parts.unwrap_or_else(|error| vec![Record::new("", Err(error))]);
    let is_alone = parts.len() == 1;
    for mut part in parts {
        if let Ok(Contour { frame, .. }) = &mut part.contour {
            frame.image_size = frame.image_size.or(origin.image_size);
        }
        records.push(Record {
            id: if is_alone {
                origin.name.to_owned()
            } else {
                format!("{}-{}", origin.name, part.id)
            },
            class: origin.class.to_owned(),
            entry: origin.entry.to_owned(),
            sheet: origin.sheet.to_owned(),
            picture: origin.picture.to_owned(),
            ..part
        });
    }
    limits::SHAPES.check(records.len())
}

/// An image's size, if both sides are given and can be one.
pub(super) fn image_size(width: Option<f64>, height: Option<f64>) -> Option<[u32; 2]> {
    let side = |side: Option<f64>| side.filter(|&side| side >= 1.0).map(|side| side as u32);
    Some([side(width)?, side(height)?])
}

/// Says something about the whole file, on its first shape. With no shape, it is the failure.
pub(super) fn remark(records: &mut Vec<Record>, remark: String) {
    match records.iter_mut().find(|record| record.contour.is_ok()) {
        Some(first) => first.warnings.push(remark),
        None => records.push(Record::new("", Err(Cause::NoOutline.because(remark)))),
    }
}
