//! An image's pixels exactly as stored, of any width and type.

use std::borrow::Cow;

use image::{DynamicImage, GrayImage, ImageBuffer, Luma};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PixelKind {
    Unsigned,
    Signed,
    Float,
    Colour { channels: usize },
}

pub(super) struct Pixels<'a> {
    /// Row after row, in the machine's byte order.
    pub bytes: Cow<'a, [u8]>,
    /// Bytes a pixel, at most 8.
    pub size: usize,
    pub width: usize,
    pub kind: PixelKind,
}

/// Equal pixels that follow each other in a row, by their positions in the image.
#[derive(Clone, Copy)]
pub(super) struct PixelSpan {
    pub start: usize,
    pub end: usize,
    pub key: u64,
}

impl<'a> Pixels<'a> {
    /// `None` for colours in floating point.
    pub fn of(image: &'a DynamicImage) -> Option<Self> {
        let (size, channels) = (
            usize::from(image.color().bytes_per_pixel()),
            usize::from(image.color().channel_count()),
        );
        let kind = if channels == 1 {
            PixelKind::Unsigned
        } else {
            PixelKind::Colour { channels }
        };
        (size <= 8).then(|| Self {
            bytes: image.as_bytes().into(),
            size,
            width: image.width() as usize,
            kind,
        })
    }

    pub fn count(&self) -> usize {
        self.bytes.len() / self.size
    }

    pub fn dimensions(&self) -> (u32, u32) {
        (self.width as u32, (self.count() / self.width) as u32)
    }

    /// A pixel's bits, which are equal where its value is.
    pub fn key(&self, at: usize) -> u64 {
        match self.bytes[at * self.size..][..self.size] {
            [a] => a.into(),
            [a, b] => u16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]).into(),
            [a, b, c, d, e, f, g, h] => u64::from_ne_bytes([a, b, c, d, e, f, g, h]),
            ref bytes => bytes
                .iter()
                .fold(0, |key, &byte| key << 8 | u64::from(byte)),
        }
    }

    fn signed(&self, at: usize) -> i64 {
        let unused = 64 - 8 * self.size;
        (self.key(at) << unused) as i64 >> unused
    }

    /// The upper bytes of a colour's channels.
    fn channels(&self, at: usize, channels: usize) -> impl Iterator<Item = u8> {
        self.bytes[at * self.size..][..self.size]
            .chunks(self.size / channels)
            .map(|bytes| match *bytes {
                [a, b] => (u16::from_ne_bytes([a, b]) >> 8) as u8,
                _ => bytes[0],
            })
    }

    /// Of a colour, the mean of its channels without alpha.
    pub fn number(&self, at: usize) -> f64 {
        match self.kind {
            PixelKind::Unsigned => self.key(at) as f64,
            PixelKind::Signed => self.signed(at) as f64,
            PixelKind::Float if self.size == 4 => f32::from_bits(self.key(at) as u32).into(),
            PixelKind::Float => f64::from_bits(self.key(at)),
            PixelKind::Colour { channels } => {
                let colours = if channels < 3 { 1 } else { 3 };
                self.channels(at, channels)
                    .take(colours)
                    .map(f64::from)
                    .sum::<f64>()
                    / colours as f64
            }
        }
    }

    /// Between two pixels; of colours, in the channel that differs most.
    pub fn difference(&self, a: usize, b: usize) -> f64 {
        match self.kind {
            PixelKind::Colour { channels } => self
                .channels(a, channels)
                .zip(self.channels(b, channels))
                .map(|(a, b)| f64::from(a.abs_diff(b)))
                .fold(0.0, f64::max),
            _ => (self.number(a) - self.number(b)).abs(),
        }
    }

    /// A number in full, or a colour as `#rrggbb`.
    pub fn name(&self, at: usize) -> String {
        match self.kind {
            PixelKind::Unsigned => self.key(at).to_string(),
            PixelKind::Signed => self.signed(at).to_string(),
            PixelKind::Colour { channels }
                if channels > 2
                    && self
                        .channels(at, channels)
                        .take(3)
                        .any(|level| f64::from(level) != self.number(at)) =>
            {
                self.channels(at, channels)
                    .take(3)
                    .fold("#".to_owned(), |name, level| format!("{name}{level:02x}"))
            }
            _ => self.number(at).to_string(),
        }
    }

    pub fn spans(&self) -> impl Iterator<Item = PixelSpan> {
        // A mask is mostly long spans, which a comparison of many bytes at once passes quickly.
        const LEAP: usize = 32;
        let (mut start, count) = (0, self.count());
        std::iter::from_fn(move || {
            let key = (start < count).then(|| self.key(start))?;
            let (mut end, row_end) = (start + 1, (start / self.width + 1) * self.width);
            let leap = |from: usize| &self.bytes[from * self.size..][..LEAP * self.size];
            while end + LEAP <= row_end && leap(end) == leap(end - 1) {
                end += LEAP;
            }
            while end < row_end && self.key(end) == key {
                end += 1;
            }
            Some(PixelSpan {
                start: std::mem::replace(&mut start, end),
                end,
                key,
            })
        })
    }

    /// The least and the greatest finite number.
    pub fn range(&self) -> (f64, f64) {
        (0..self.count())
            .map(|at| self.number(at))
            .filter(|number| number.is_finite())
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), number| {
                (low.min(number), high.max(number))
            })
    }

    /// A grey picture from the least number to the greatest. What is not a number is black.
    pub fn stretched(&self) -> DynamicImage {
        let numbers = || (0..self.count()).map(|at| self.number(at));
        let (low, high) = self.range();
        // One number among NaNs must still stand out.
        let low = if low < high { low } else { high - 1.0 };
        let levels = numbers()
            .map(|number| ((number - low) / (high - low) * 65535.0) as u16)
            .collect();
        let image = ImageBuffer::<Luma<u16>, Vec<u16>>::from_raw(
            self.width as u32,
            (self.count() / self.width) as u32,
            levels,
        );
        image.map_or(GrayImage::new(1, 1).into(), DynamicImage::from)
    }
}
