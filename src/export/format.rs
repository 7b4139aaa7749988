//! The formats in which fits are written.

use std::path::Path;

use crate::files::extension_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutlineFormat {
    Coco,
    Yolo,
    Labelme,
    GeoJson,
    Svg,
    Csv,
    Png,
    Json,
    Ftr,
}

impl OutlineFormat {
    pub const ALL: [Self; 9] = [
        Self::Coco,
        Self::Yolo,
        Self::Labelme,
        Self::GeoJson,
        Self::Svg,
        Self::Csv,
        Self::Png,
        Self::Json,
        Self::Ftr,
    ];

    /// What `--to` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Coco => "coco",
            Self::Yolo => "yolo",
            Self::Labelme => "labelme",
            Self::GeoJson => "geojson",
            Self::Svg => "svg",
            Self::Csv => "csv",
            Self::Png => "png",
            Self::Json => "json",
            Self::Ftr => "ftr",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    /// The format that a path's extension settles. `.json` is a model file.
    pub fn of_path(path: &Path) -> Option<Self> {
        match extension_of(path).as_str() {
            "txt" => Some(Self::Yolo),
            extension => Self::named(extension).filter(|format| format.extension() == extension),
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Coco | Self::Labelme => "json",
            Self::Yolo => "txt",
            _ => self.name(),
        }
    }

    /// Whether one file can hold the shapes of several sources.
    pub fn joins_sources(self) -> bool {
        matches!(self, Self::Coco | Self::GeoJson | Self::Csv)
    }

    /// Whether it annotates an image, so that a fit should follow a mask's edge.
    pub fn is_annotation(self) -> bool {
        matches!(self, Self::Coco | Self::Yolo | Self::Labelme)
    }
}
