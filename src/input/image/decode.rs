//! Bytes to pixels, the right way up, within the limits.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, imageops,
};

use super::tiff;
use crate::error::{Cause, Error, Result};
use crate::input::limits;

const EXTENSIONS: [&str; 13] = [
    "png", "jpg", "jpeg", "jpe", "gif", "bmp", "tif", "tiff", "pbm", "pgm", "ppm", "pnm", "webp",
];
/// The grey plane, the mask and the tracer's labels, beside the decoded image.
const WORKING_BYTES_PER_PIXEL: u64 = 6;

pub(super) struct Raster {
    pub image: DynamicImage,
    pub lossy: bool,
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
        Err(_) => false,
    }
}

pub(super) fn decode(bytes: &[u8], warnings: &mut Vec<String>) -> Result<Raster> {
    let format = image::guess_format(bytes).map_err(|_| {
        Error::unreadable("the content is no PNG, JPEG, GIF, BMP, TIFF, PNM or WebP image")
    })?;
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
    let pixels = u64::from(width) * u64::from(height);
    limits::PIXELS
        .check(pixels)
        .map_err(|error| error.at(format!("{width} x {height}")))?;
    if pixels == 0 {
        return Err(Cause::Blank.because("the image has no pixels"));
    }
    if format == ImageFormat::Jpeg && !jpeg_is_complete(bytes) {
        return Err(Error::unreadable(
            "the JPEG is cut short: it has no end marker",
        ));
    }
    limits::check_memory(
        decoder.total_bytes() + decoder.total_bytes().max(WORKING_BYTES_PER_PIXEL * pixels),
    )?;
    let orientation = decoder.orientation().map_err(failed)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(failed)?;
    if let Some(palette) = &palette {
        image = palette.colour(image);
    }
    let is_turned = matches!(
        orientation,
        Orientation::Rotate90 | Orientation::Rotate180 | Orientation::Rotate270
    );
    let image = match image {
        DynamicImage::ImageRgb8(photograph) if is_turned => turn(&photograph, orientation).into(),
        DynamicImage::ImageLuma8(photograph) if is_turned => turn(&photograph, orientation).into(),
        _ => {
            image.apply_orientation(orientation);
            image
        }
    };
    let animated = || {
        image::codecs::gif::GifDecoder::new(Cursor::new(bytes))
            .is_ok_and(|gif| gif.into_frames().nth(1).is_some_and(|frame| frame.is_ok()))
    };
    if directory.is_some_and(|directory| directory.has_next())
        || (format == ImageFormat::Gif && animated())
    {
        warnings.push(
            "the file has several pages or frames, and only the first was read; save each as its \
             own file"
                .to_owned(),
        );
    }
    Ok(Raster {
        image,
        lossy: format == ImageFormat::Jpeg,
    })
}

/// Generic, so it is compiled here with optimisation, which `DynamicImage`'s methods are not.
fn turn<P: image::Pixel<Subpixel = u8> + 'static>(
    photograph: &image::ImageBuffer<P, Vec<u8>>,
    orientation: Orientation,
) -> image::ImageBuffer<P, Vec<u8>> {
    match orientation {
        Orientation::Rotate90 => imageops::rotate90(photograph),
        Orientation::Rotate180 => imageops::rotate180(photograph),
        _ => imageops::rotate270(photograph),
    }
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
