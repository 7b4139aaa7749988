//! What QuPath adds to a GeoJSON feature, after its `QuPathTypeAdapters` and `GsonTools`.

use serde_json::Value;

/// QuPath's coordinates count pixels from the top left.
pub(super) fn is_object(feature: &Value) -> bool {
    const TYPES: [&str; 6] = ["annotation", "detection", "cell", "tile", "tmaCore", "root"];
    let properties = &feature["properties"];
    let has_type = |key: &str| properties[key].as_str().is_some_and(|t| TYPES.contains(&t));
    // Version 0.2 has the type as the id, 0.3 as `object_type`, and later ones as `objectType`.
    let has_type_as_id = feature["id"].as_str().is_some_and(|id| {
        id == "TMACoreObject" || id.starts_with("Path") && id.ends_with("Object")
    });
    has_type("objectType") || has_type("object_type") || has_type_as_id
}

/// The class as QuPath shows it, such as `Tumor: Positive`. Empty if there is none.
pub(super) fn class(classification: &Value) -> String {
    let parts: Vec<String> = match classification {
        Value::String(name) => return name.clone(),
        Value::Array(names) => names.iter().map(class).collect(),
        Value::Object(keys) if keys.contains_key("names") => return class(&keys["names"]),
        Value::Object(_) => vec![
            class(&classification["parentClass"]),
            class(&classification["name"]),
        ],
        _ => Vec::new(),
    };
    let named: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    named.join(": ")
}

/// The objects inside this one, in an export that keeps the hierarchy.
pub(super) fn children(feature: &Value) -> &[Value] {
    let children = feature["properties"]["childObjects"].as_array();
    children.map_or(&[], Vec::as_slice)
}
