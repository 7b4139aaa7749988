//! Which table of an experiment each key belongs in.

use super::keys;
use crate::method::{Parameter, Registry};

pub(super) const TOP_LEVEL_KEYS: [&str; 8] = [
    "format_version",
    "title",
    "seed",
    "dataset",
    "method",
    "render",
    "perturb",
    "output",
];
pub(super) const OUTPUT_KEYS: [&str; 11] = [
    "dir",
    "metrics",
    "plates",
    "geometry",
    "formats",
    "reference",
    "focus",
    "plate_shapes",
    "figure_width",
    "descriptors",
    "classify",
];

/// What to say of a key that its table does not have, if another table has it.
pub(super) fn misplaced(key: &str) -> Option<String> {
    let has_key =
        |parameters: Vec<Parameter>| parameters.iter().any(|parameter| parameter.name == key);
    let is_of_a_method = ["kind", "label", "comparison"].contains(&key)
        || Registry::new().kinds().any(|kind| has_key(kind.keys()));
    let places = [
        (
            has_key(keys::reading()) || has_key(keys::classes()) || key == "name",
            "in a [[dataset]] table",
        ),
        (has_key(keys::rendering()), "in a [[render]] table"),
        (has_key(keys::perturbing()), "in a [[perturb]] table"),
        (is_of_a_method && key != "path", "in a [[method]] table"),
        (OUTPUT_KEYS.contains(&key), "in the [output] table"),
        (
            TOP_LEVEL_KEYS[..3].contains(&key),
            "at the top of the file, before the first table",
        ),
    ];
    let (_, place) = places.into_iter().find(|&(is_there, _)| is_there)?;
    Some(format!("unknown key `{key}` here; it belongs {place}"))
}
