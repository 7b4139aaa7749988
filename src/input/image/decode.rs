//! Bytes to pixels, the right way up, within the limits.

use std::io::Cursor;

use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::pixels::{PixelKind, Pixels};
use super::raster::{Raster, check_size};
use super::{npy, tiff, wide_tiff};
use crate::error::{Cause, Error, Result};
use crate::input::photograph::is_transposed;
use crate::limits;

const EXTENSIONS: [&str; 16] = [
    "png", "jpg", "jpeg", "jpe", "gif", "bmp", "tif", "tiff", "pbm", "pgm", "ppm", "pnm", "webp",
    "npy", "btf", "tf8",
];

fn is_big_tiff(start: &[u8]) -> bool {
    start.starts_with(b"II+\0") || start.starts_with(b"MM\0+")
}

pub(crate) fn is_image_extension(extension: &str) -> bool {
    EXTENSIONS.contains(&extension)
}

pub(crate) fn is_image(start: &[u8]) -> bool {
    match image::guess_format(start) {
        // Both signatures are two letters, with which a table's title can begin too.
        Ok(ImageFormat::Pnm) => {
            start.get(2).is_some_and(u8::is_ascii_whitespace) && {
                let rest = start[2..].trim_ascii_start();
                rest.first()
                    .is_some_and(|&byte| byte == b'#' || byte == b'W' || byte.is_ascii_digit())
            }
        }
        Ok(ImageFormat::Bmp) => start.iter().take(32).any(|&byte| byte == 0),
        Ok(format) => format.reading_enabled(),
        Err(_) => is_big_tiff(start) || start.starts_with(npy::SIGNATURE),
    }
}

/// With `own_scale`, a PNM's levels are not stretched to 8 or 16 bits.
pub(super) fn decode(bytes: &[u8], own_scale: bool) -> Result<Raster> {
    let format = image::guess_format(bytes)
        .ok()
        .or(is_big_tiff(bytes).then_some(ImageFormat::Tiff))
        .ok_or_else(|| {
            Error::unreadable(
                "the content is no PNG, JPEG, GIF, BMP, TIFF, PNM, WebP or NumPy image",
            )
        })?;
    if format == ImageFormat::Tiff
        && let Some(raster) = wide_tiff::read(bytes)?
    {
        return Ok(raster);
    }
    let unscaled = (own_scale && format == ImageFormat::Pnm)
        .then(|| with_full_range(bytes))
        .flatten();
    decode_picture(unscaled.as_deref().unwrap_or(bytes), format)
}

pub(super) fn is_animated(bytes: &[u8]) -> bool {
    let Ok(format) = image::guess_format(bytes) else {
        return false;
    };
    match format {
        ImageFormat::Gif => image::codecs::gif::GifDecoder::new(Cursor::new(bytes))
            .is_ok_and(|gif| gif.into_frames().nth(1).is_some_and(|frame| frame.is_ok())),
        ImageFormat::Png => png::Decoder::new(Cursor::new(bytes))
            .read_info()
            .is_ok_and(|png| {
                png.info()
                    .animation_control
                    .is_some_and(|animation| animation.num_frames > 1)
            }),
        // The extended header has a flag for animation.
        ImageFormat::WebP => {
            bytes.get(12..16) == Some(b"VP8X") && bytes.get(20).is_some_and(|flags| flags & 2 != 0)
        }
        _ => false,
    }
}

/// A PGM or PPM with its greatest level declared as 255 or 65535.
fn with_full_range(file: &[u8]) -> Option<Vec<u8>> {
    file.get(1).filter(|kind| b"2356".contains(kind))?;
    let (mut start, mut end) = (2, 2);
    for _ in ["width", "height", "greatest level"] {
        start = end;
        while !file.get(start)?.is_ascii_digit() {
            start += if file[start] == b'#' {
                file[start..].iter().position(|&byte| byte == b'\n')?
            } else {
                1
            };
        }
        end = start
            + file[start..]
                .iter()
                .position(|byte| !byte.is_ascii_digit())?;
    }
    let greatest: u16 = std::str::from_utf8(&file[start..end]).ok()?.parse().ok()?;
    let full: &[u8] = if greatest > 255 { b"65535" } else { b"255" };
    Some([&file[..start], full, &file[end..]].concat())
}

/// The indices of a palette PNG or TIFF that is stored the way up that it is shown.
pub(super) fn palette_indices(file: &[u8]) -> Option<Pixels<'static>> {
    let (bytes, width) = if let Some(directory) =
        tiff::Directory::of(file).filter(|directory| directory.is_upright())
    {
        let indices = decode_picture(&directory.palette_as_grey()?.file, ImageFormat::Tiff)
            .ok()?
            .image;
        (indices.as_bytes().to_vec(), indices.width() as usize)
    } else {
        let mut png = png::Decoder::new(Cursor::new(file))
            .read_info()
            .ok()
            .filter(|png| {
                png.info().color_type == png::ColorType::Indexed
                    && png.info().exif_metadata.is_none()
            })?;
        let mut packed = vec![0; png.output_buffer_size()?];
        let frame = png.next_frame(&mut packed).ok()?;
        (
            wide_tiff::unpacked(&packed, frame.bit_depth as u8, frame.width as usize),
            frame.width as usize,
        )
    };
    Some(Pixels {
        bytes: bytes.into(),
        size: 1,
        width,
        kind: PixelKind::Unsigned,
    })
}

fn decode_picture(bytes: &[u8], format: ImageFormat) -> Result<Raster> {
    let failed = |error: ImageError| match error {
        ImageError::Limits(_) => {
            Cause::TooLarge.because(format!("the image is too large to decode: {error}"))
        }
        ImageError::Unsupported(_) => Error::unreadable(format!(
            "{error}; save it as a PNG, or as a TIFF of 8 or 16 bits"
        )),
        _ => Error::unreadable(format!(
            "the image is damaged or cut short: {}",
            error.to_string().trim()
        )),
    };
    let directory = if format == ImageFormat::Tiff {
        tiff::Directory::of(bytes)
    } else {
        None
    };
    let palette = directory
        .as_ref()
        .and_then(tiff::Directory::palette_as_grey);
    let reordered = directory
        .as_ref()
        .and_then(tiff::Directory::with_usual_bit_order);
    let file = palette
        .as_ref()
        .map(|palette| &palette.file[..])
        .or(reordered.as_deref())
        .unwrap_or(bytes);
    let mut reader = ImageReader::with_format(Cursor::new(file), format);
    let mut allowed = image::Limits::no_limits();
    allowed.max_alloc = Some(16 * limits::PIXELS.most);
    reader.limits(allowed);
    let mut decoder = reader.into_decoder().map_err(failed)?;
    let (width, height) = decoder.dimensions();
    check_size(
        width.into(),
        height.into(),
        decoder.color_type().bytes_per_pixel().into(),
    )?;
    if format == ImageFormat::Jpeg && !jpeg_is_complete(bytes) {
        return Err(Error::unreadable(
            "the JPEG is cut short: it has no end marker",
        ));
    }
    let orientation = decoder.orientation().map_err(failed)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
    if let Some(palette) = &palette {
        image = palette.colour(image);
    }
    image.apply_orientation(orientation);
    Ok(Raster {
        lossy: format == ImageFormat::Jpeg,
        is_transposed: is_transposed(orientation),
        ..Raster::of_picture(image)
    })
}

/// The decoder fills the rest of a cut-off JPEG with grey and reports nothing.
fn jpeg_is_complete(bytes: &[u8]) -> bool {
    // Stepping over the header's segments passes an embedded thumbnail's end marker too.
    let mut at = 2;
    while let Some(&[0xFF, marker, high, low]) = bytes.get(at..at + 4) {
        match marker {
            0xDA => break,
            0xFF => at += 1,
            _ => at += 2 + usize::from(u16::from_be_bytes([high, low])),
        }
    }
    bytes
        .get(at..)
        .is_some_and(|scans| scans.windows(2).any(|pair| pair == [0xFF, 0xD9]))
}
