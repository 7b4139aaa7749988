//! Pixels that are not square: what a file says of them, and the correction.

use std::io::Cursor;

use super::tiff::Directory;
use crate::contour::Record;

/// Resolutions are stored rounded, so a smaller difference between the two means nothing.
const SQUARE_WITHIN: f64 = 0.005;

/// A warning if the file's two resolutions differ. `is_transposed` says that its rows are shown as
/// columns.
pub(super) fn doubt(file: &[u8], is_transposed: bool) -> Option<String> {
    let [across, down] = resolution(file)?;
    let aspect = if is_transposed {
        down / across
    } else {
        across / down
    };
    let aspect = (aspect * 1e4).round() / 1e4;
    ((0.001..=1000.0).contains(&aspect) && (aspect - 1.0).abs() > SQUARE_WITHIN).then(|| {
        format!(
            "the file says that its pixels are {aspect} times as tall as wide, and they were read \
             as squares; `pixel_aspect = {aspect}` corrects the shape, and 1 keeps it"
        )
    })
}

/// Multiplies y by a pixel's height over its width.
pub(super) fn correct(record: &mut Record, aspect: f64) {
    let points = record
        .contour
        .iter_mut()
        .flat_map(|contour| &mut contour.figure.points);
    let corners = record
        .preview
        .iter_mut()
        .flat_map(|preview| &mut preview.corners);
    points.chain(corners).for_each(|point| point.y *= aspect);
    if let Ok(contour) = &mut record.contour {
        contour.frame.scale.y *= aspect;
    }
}

/// Pixels per unit of length, across and down.
fn resolution(file: &[u8]) -> Option<[f64; 2]> {
    match file {
        [0x89, b'P', ..] => {
            let png = png::Decoder::new(Cursor::new(file)).read_info().ok()?;
            let density = png.info().pixel_dims?;
            Some([density.xppu, density.yppu].map(f64::from))
        }
        [0xFF, 0xD8, ..] => of_jpeg(file),
        [b'B', b'M', ..] => {
            let field = |at: usize| Some(i32::from_le_bytes(*file.get(at..)?.first_chunk()?));
            // The oldest header, of 12 bytes, has no resolution.
            field(14).filter(|&header_bytes| header_bytes >= 40)?;
            Some([field(38)?, field(42)?].map(f64::from))
        }
        _ => Directory::of(file)?.resolution(),
    }
}

/// From the JFIF segment, or from EXIF where that one is absent or has the default of 1 by 1.
fn of_jpeg(file: &[u8]) -> Option<[f64; 2]> {
    const START_OF_SCAN: u8 = 0xDA;
    let mut at = 2;
    while let Some(&[0xFF, marker, high, low]) = file.get(at..at + 4)
        && marker != START_OF_SCAN
    {
        let end = at + 2 + usize::from(u16::from_be_bytes([high, low]));
        let segment = file.get(at + 4..end)?;
        if let Some(&[_, _, _, a, b, c, d, ..]) = segment.strip_prefix(b"JFIF\0")
            && [a, b, c, d] != [0, 1, 0, 1]
        {
            return Some([[a, b], [c, d]].map(|density| u16::from_be_bytes(density).into()));
        } else if let Some(exif) = segment.strip_prefix(b"Exif\0\0") {
            return Directory::of(exif)?.resolution();
        }
        at = end;
    }
    None
}
