//! The TIFF forms that the `tiff` crate decodes and `image` has no type for: signed, wide, narrow
//! and floating-point grey, grey with further samples, and YCbCr.

use std::io::Cursor;

use image::{GrayAlphaImage, RgbImage};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::pixels::{PixelKind, Pixels};
use super::raster::{Raster, check_size};
use crate::error::{Error, Result};

const UNSIGNED: u16 = 1;

/// `None` for any other form.
pub(super) fn read(file: &[u8]) -> Result<Option<Raster>> {
    let Ok(mut decoder) =
        Decoder::new(Cursor::new(file)).map(|decoder| decoder.with_limits(Limits::unlimited()))
    else {
        return Ok(None);
    };
    let formats = decoder
        .find_tag_unsigned_vec::<u16>(Tag::SampleFormat)
        .ok()
        .flatten()
        .unwrap_or_default();
    let is_unsigned = formats.iter().all(|&format| format == UNSIGNED);
    let has_no_data = decoder
        .find_tag(Tag::GdalNodata)
        .is_ok_and(|tag| tag.is_some());
    let (bits, channels) = match decoder.colortype() {
        // A no-data value is one of the file's own numbers, so those are needed then.
        Ok(ColorType::Gray(1 | 8 | 16)) if is_unsigned && !has_no_data => return Ok(None),
        Ok(ColorType::Gray(bits @ (2 | 4 | 8 | 16 | 32 | 64))) => (bits, 1),
        Ok(ColorType::Multiband {
            bit_depth: bits @ (8 | 16),
            num_samples: 2,
        }) if is_unsigned => (bits, 2),
        Ok(ColorType::YCbCr(8)) => (8, 3),
        _ => return Ok(None),
    };
    let failed = |error: TiffError| Error::unreadable(format!("the TIFF cannot be read: {error}"));
    let ((width, height), size) = (
        decoder.dimensions().map_err(failed)?,
        usize::from(bits.div_ceil(8)),
    );
    check_size(width.into(), height.into(), (size * channels) as u64)?;
    let mut decoded = decoder.read_image().map_err(failed)?;
    let kind = match &decoded {
        DecodingResult::F16(halves) => {
            decoded = DecodingResult::F32(halves.iter().map(|half| half.to_f32()).collect());
            PixelKind::Float
        }
        DecodingResult::F32(_) | DecodingResult::F64(_) => PixelKind::Float,
        _ if is_unsigned => PixelKind::Unsigned,
        _ => PixelKind::Signed,
    };
    let size = if kind == PixelKind::Float {
        size.max(4)
    } else {
        size
    };
    let bytes = unpacked(decoded.as_buffer(0).as_bytes(), bits, width as usize);
    let in_planes =
        || Error::unreadable("the TIFF keeps its channels in separate planes; save it as a PNG");
    let raster = match channels {
        1 if bytes.len() == width as usize * height as usize * size => Raster::of_samples(Pixels {
            bytes: bytes.into(),
            size,
            width: width as usize,
            kind,
        }),
        2 => {
            let upper = |sample: &[u8]| {
                sample[if cfg!(target_endian = "little") {
                    size - 1
                } else {
                    0
                }]
            };
            Raster::of_picture(
                GrayAlphaImage::from_raw(width, height, bytes.chunks(size).map(upper).collect())
                    .ok_or_else(in_planes)?
                    .into(),
            )
        }
        _ => Raster {
            lossy: true,
            ..Raster::of_picture(
                RgbImage::from_raw(
                    width,
                    height,
                    bytes.as_chunks().0.iter().flat_map(to_rgb).collect(),
                )
                .ok_or_else(in_planes)?
                .into(),
            )
        },
    };
    Ok(Some(raster))
}

/// One byte for each sample of fewer than 8 bits. Rows start on a byte.
pub(super) fn unpacked(bytes: &[u8], bits: u8, width: usize) -> Vec<u8> {
    let bits = usize::from(bits);
    if bits >= 8 {
        return bytes.to_vec();
    }
    let mut samples = Vec::new();
    for row in bytes.chunks_exact((width * bits).div_ceil(8)) {
        samples.extend((0..width).map(|x| row[x * bits / 8] << (x * bits % 8) >> (8 - bits)));
    }
    samples
}

/// With the coefficients of ITU-R BT.601, which are TIFF's default.
fn to_rgb(&[luma, blue, red]: &[u8; 3]) -> [u8; 3] {
    let (luma, blue, red) = (
        f32::from(luma) + 0.5,
        f32::from(blue) - 128.0,
        f32::from(red) - 128.0,
    );
    [
        luma + 1.402 * red,
        luma - 0.344_136 * blue - 0.714_136 * red,
        luma + 1.772 * blue,
    ]
    .map(|level| level as u8)
}
