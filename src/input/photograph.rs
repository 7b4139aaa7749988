//! The photograph that belongs to a file of YOLO labels, and its size.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader};

use crate::contour::Source;
use crate::files::extension_of;

const PHOTOGRAPH_EXTENSIONS: [&str; 7] = ["jpg", "jpeg", "png", "bmp", "webp", "tif", "tiff"];

pub(crate) fn may_be_photograph(path: &Path) -> bool {
    PHOTOGRAPH_EXTENSIONS.contains(&extension_of(path).as_str())
}

/// The image that belongs to a file of YOLO labels. It lies beside the file, or under `images` where
/// the file lies under `labels`.
pub(crate) fn photograph_of(labels: &Path) -> Option<PathBuf> {
    if extension_of(labels) != "txt" {
        return None;
    }
    let labels = std::path::absolute(labels).ok()?;
    let mut parts: Vec<&OsStr> = labels.iter().collect();
    if let Some(last) = parts.iter().rposition(|&part| part == "labels") {
        parts[last] = OsStr::new("images");
    }
    let extensions = PHOTOGRAPH_EXTENSIONS
        .iter()
        .flat_map(|&end| [end.to_owned(), end.to_uppercase()]);
    let places = [parts.iter().collect(), labels.clone()];
    extensions
        .flat_map(|end| {
            places
                .each_ref()
                .map(|place: &PathBuf| place.with_extension(&end))
        })
        .find(|image| image.is_file())
}

/// The source's path inside its folder, with the extension of its photograph if it has one.
pub(crate) fn picture_of(source: &Source) -> String {
    let photograph = photograph_of(&source.path);
    match (
        source.file.rsplit_once('.'),
        photograph.as_deref().and_then(Path::extension),
    ) {
        (Some((stem, _)), Some(end)) => format!("{stem}.{}", end.to_string_lossy()),
        _ => source.file.clone(),
    }
}

/// The width and height of a label file's photograph as it is shown, from its header.
pub(crate) fn photograph_size(labels: &Path) -> Option<[u32; 2]> {
    let reader = ImageReader::open(photograph_of(labels)?).ok()?;
    let mut decoder = reader.with_guessed_format().ok()?.into_decoder().ok()?;
    let (width, height) = decoder.dimensions();
    Some(match is_transposed(decoder.orientation().ok()?) {
        true => [height, width],
        false => [width, height],
    })
}

/// Whether a picture's rows are shown as columns.
pub(super) fn is_transposed(orientation: Orientation) -> bool {
    matches!(
        orientation,
        Orientation::Rotate90
            | Orientation::Rotate270
            | Orientation::Rotate90FlipH
            | Orientation::Rotate270FlipH
    )
}
