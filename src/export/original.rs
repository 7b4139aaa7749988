//! A source in a format that comes back as it went in.

use std::path::Path;

use super::format::OutlineFormat;
use super::json_text::JsonText;
use crate::files::{decode, extension_of};

pub(crate) struct Original {
    pub format: OutlineFormat,
    pub(super) text: String,
    has_windows_line_ends: bool,
}

impl Original {
    /// `None` unless the bytes are COCO, labelme, GeoJSON or YOLO.
    pub fn of(bytes: &[u8], path: &Path, encoding: Option<&str>) -> Option<Self> {
        let extension = extension_of(path);
        if !extension.contains("json") && extension != "txt" {
            return None;
        }
        let text = decode(bytes, encoding).ok()?.text;
        let format = match extension.as_str() {
            "txt" => text
                .lines()
                .all(is_yolo_line)
                .then_some(OutlineFormat::Yolo),
            _ => format_of_json(&text),
        };
        Some(Self {
            format: format?,
            text,
            has_windows_line_ends: bytes.contains(&b'\r'),
        })
    }

    /// Whether it can be about an image with no objects. YOLO's boxes are objects, and no outlines.
    pub fn may_be_empty(&self) -> bool {
        self.format != OutlineFormat::Yolo || self.text.trim().is_empty()
    }

    /// The categories that a COCO file declares, whether or not an object has them.
    pub fn declared_classes(&self) -> Vec<String> {
        if self.format != OutlineFormat::Coco {
            return Vec::new();
        }
        let categories = JsonText::new(&self.text).value("/categories");
        let categories = categories.as_array().into_iter().flatten();
        categories
            .filter_map(|category| Some(category["name"].as_str()?.to_owned()))
            .collect()
    }

    /// The edited text in UTF-8, with the line ends of the original.
    pub(super) fn bytes_of(&self, edited: String) -> Vec<u8> {
        match self.has_windows_line_ends {
            true => edited.replace('\n', "\r\n").into(),
            false => edited.into(),
        }
    }
}

/// A class alone, or with at least a box.
fn is_yolo_line(line: &str) -> bool {
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    let words = line.split_whitespace();
    !(2..5).contains(&words.clone().count()) && { words }.all(is_number)
}

fn format_of_json(text: &str) -> Option<OutlineFormat> {
    let mut json = JsonText::new(text);
    let mut has = |keys: &[&str]| {
        let places = keys
            .iter()
            .flat_map(|key| [format!("/{key}"), format!("/0/{key}")]);
        { places }.any(|pointer| json.has(&pointer))
    };
    if has(&["features", "geometry", "geometries", "coordinates"]) {
        Some(OutlineFormat::GeoJson)
    } else if has(&["shapes"]) {
        Some(OutlineFormat::Labelme)
    } else if has(&["data"]) && !has(&["images"]) {
        // Label Studio's tasks have annotations too.
        None
    } else {
        has(&["annotations", "segmentation"]).then_some(OutlineFormat::Coco)
    }
}
