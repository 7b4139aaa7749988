//! How an annotation's shapes get their names, and a file's remarks their place.

use crate::error::{Cause, Result};
use crate::input::{Record, limits};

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

/// Adds one annotation's parts under its name, or its failure.
pub(super) fn add_parts(
    records: &mut Vec<Record>,
    name: &str,
    class: &str,
    parts: Result<Vec<Record>>,
) -> Result<()> {
    let parts = parts.unwrap_or_else(|error| vec![Record::new("", Err(error))]);
    let is_whole = parts.len() == 1;
    records.extend(parts.into_iter().map(|part| Record {
        id: if is_whole {
            name.to_owned()
        } else {
            format!("{name}-{}", part.id)
        },
        class: class.to_owned(),
        ..part
    }));
    limits::SHAPES.check(records.len())
}

/// Says something about the whole file, on its first shape. With no shape, it is the failure.
pub(super) fn remark(records: &mut Vec<Record>, remark: String) {
    match records.iter_mut().find(|record| record.contour.is_ok()) {
        Some(first) => first.warnings.push(remark),
        None => records.push(Record::new("", Err(Cause::NoOutline.because(remark)))),
    }
}

/// The first few of some names, and how many more there are.
pub(super) fn listed(names: &[String]) -> String {
    const SHOWN: usize = 5;
    match names.split_at_checked(SHOWN) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
