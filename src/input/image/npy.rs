//! NumPy's `.npy`, versions 1 to 3: one array of numbers, as rows and columns.

use image::{RgbImage, RgbaImage};

use super::pixels::{PixelKind, Pixels};
use super::raster::{Raster, check_size};
use crate::error::{Error, Result};

pub(super) const SIGNATURE: &[u8] = b"\x93NUMPY";

struct Header {
    is_swapped: bool,
    kind: PixelKind,
    size: usize,
    by_columns: bool,
    shape: Vec<usize>,
}

pub(super) fn read(file: &[u8]) -> Result<Raster> {
    let cut_short = || Error::unreadable("the array is damaged or cut short");
    let (header, data) = split(file).ok_or_else(cut_short)?;
    if header.contains("'|O'") {
        return Err(Error::unreadable(
            "this is a Python pickle, such as Cellpose's _seg.npy, and is never loaded, since a \
             pickle can run code; save the masks as PNG or TIFF (Cellpose's --save_png or \
             --save_tif), or as a plain array with `numpy.save`",
        ));
    }
    let header = Header::of(header).ok_or_else(|| {
        Error::unreadable(format!(
            "only arrays of booleans, integers and floats of 32 or 64 bits are read, and this is \
             {}",
            header.trim()
        ))
    })?;
    let sides: Vec<usize> = header
        .shape
        .iter()
        .copied()
        .filter(|&side| side != 1)
        .collect();
    let (height, width, channels) = match sides[..] {
        [height, width] if height.min(width) > 3 => (height, width, 1),
        [height, width, channels @ (3 | 4)] if header.size == 1 => (height, width, channels),
        _ => {
            return Err(Error::unreadable(format!(
                "an array of shape {:?} is no image; save each plane as its own array, and points \
                 as CSV",
                header.shape
            )));
        }
    };
    check_size(width as u64, height as u64, (header.size * channels) as u64)?;
    let data = data
        .get(..height * width * channels * header.size)
        .ok_or_else(cut_short)?;
    let mut bytes = Vec::with_capacity(data.len());
    for at in 0..height * width * channels {
        let (row, column, channel) = (at / channels / width, at / channels % width, at % channels);
        let stored = if header.by_columns {
            (channel * width + column) * height + row
        } else {
            at
        };
        bytes.extend_from_slice(&data[stored * header.size..][..header.size]);
        if header.is_swapped {
            bytes[at * header.size..].reverse();
        }
    }
    let picture = match channels {
        1 => {
            return Ok(Raster::of_samples(Pixels {
                bytes: bytes.into(),
                size: header.size,
                width,
                kind: header.kind,
            }));
        }
        3 => RgbImage::from_raw(width as u32, height as u32, bytes).map(Into::into),
        _ => RgbaImage::from_raw(width as u32, height as u32, bytes).map(Into::into),
    };
    picture.map(Raster::of_picture).ok_or_else(cut_short)
}

fn split(file: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest) = match file.strip_prefix(SIGNATURE)? {
        [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length as usize)?;
    Some((std::str::from_utf8(header).ok()?, data))
}

impl Header {
    /// From a Python dictionary such as `{'descr': '<i4', 'fortran_order': False, 'shape': (3,
    /// 4)}`.
    fn of(text: &str) -> Option<Self> {
        let value = |key: &str| {
            Some(
                text.split_once(key)?
                    .1
                    .trim_start_matches(['\'', '"', ':', ' ']),
            )
        };
        let (kind, size) = match value("descr")?
            .split(['\'', '"'])
            .next()?
            .get(1..)?
            .as_bytes()
        {
            [b'u' | b'b', size @ (b'1' | b'2' | b'4' | b'8')] => (PixelKind::Unsigned, size),
            [b'i', size @ (b'1' | b'2' | b'4' | b'8')] => (PixelKind::Signed, size),
            [b'f', size @ (b'4' | b'8')] => (PixelKind::Float, size),
            _ => return None,
        };
        let sides = value("shape")?
            .strip_prefix('(')?
            .split(')')
            .next()?
            .split([',', ' ', 'L'])
            .filter(|side| !side.is_empty());
        Some(Self {
            is_swapped: value("descr")?.starts_with(if cfg!(target_endian = "little") {
                '>'
            } else {
                '<'
            }),
            kind,
            size: usize::from(size - b'0'),
            by_columns: value("fortran_order")?.starts_with("True"),
            shape: sides.map(|side| side.parse().ok()).collect::<Option<_>>()?,
        })
    }
}
