//! Reduces any image to one plane of 256 levels in which the object stands out.

use std::collections::BTreeSet;

use image::{DynamicImage, GrayImage};

use super::pixels::Pixels;
use crate::error::{Error, Result};
use crate::input::ReadOptions;
use crate::input::options::{Channel, Polarity};

/// Alpha is the mask if at least this share of the pixels is clear.
const LEAST_CLEAR_SHARE: f64 = 0.01;

/// So many pixels may be brighter than the range to which a 16-bit image is stretched.
const HOT_PIXELS: u32 = 16;

pub(super) struct Levels {
    pub plane: GrayImage,
    /// The plane is an alpha channel that nobody asked for by name, so opaque is the object.
    pub is_opacity: bool,
    /// Each pixel's value less the `threshold`, where `subpixel` needs it; otherwise empty.
    pub excess: Vec<f32>,
}

/// Cuts a file's own numbers at the `threshold`.
pub(super) fn of_samples(samples: &Pixels<'_>, threshold: f64, options: &ReadOptions) -> Levels {
    let excess = |at: usize| samples.number(at) - threshold;
    let level = |x: u32, y: u32| {
        image::Luma([if excess(y as usize * samples.width + x as usize) > 0.0 {
            255
        } else {
            0
        }])
    };
    let kept = if options.subpixel { samples.count() } else { 0 };
    Levels {
        plane: GrayImage::from_fn(
            samples.width as u32,
            (samples.count() / samples.width) as u32,
            level,
        ),
        is_opacity: false,
        excess: (0..kept).map(|at| excess(at) as f32).collect(),
    }
}

/// With a `threshold`, the plane is 255 above it and 0 elsewhere.
pub(super) fn of(image: &DynamicImage, options: &ReadOptions) -> Result<Levels> {
    let size = (image.width(), image.height());
    match image {
        DynamicImage::ImageLuma8(image) => reduce::<_, 1>(image, size, options),
        DynamicImage::ImageLumaA8(image) => reduce::<_, 2>(image, size, options),
        DynamicImage::ImageRgb8(image) => reduce::<_, 3>(image, size, options),
        DynamicImage::ImageRgba8(image) => reduce::<_, 4>(image, size, options),
        DynamicImage::ImageLuma16(image) => reduce::<_, 1>(image, size, options),
        DynamicImage::ImageLumaA16(image) => reduce::<_, 2>(image, size, options),
        DynamicImage::ImageRgb16(image) => reduce::<_, 3>(image, size, options),
        _ => reduce::<_, 4>(&image.to_rgba16(), size, options),
    }
}

/// The positions of the pixels along the image's edge.
pub(super) fn border((width, height): (u32, u32)) -> impl Iterator<Item = usize> {
    let (width, height) = (width as usize, height as usize);
    let rows = (0..width).flat_map(move |x| [x, (height - 1) * width + x]);
    rows.chain((0..height).flat_map(move |y| [y * width, y * width + width - 1]))
}

fn reduce<T: Copy + Ord + Into<u32>, const N: usize>(
    samples: &[T],
    size: (u32, u32),
    options: &ReadOptions,
) -> Result<Levels> {
    let pixels: &[[T; N]] = samples.as_chunks().0;
    let colour =
        |pixel: &[T; N], channel: usize| -> u32 { pixel[if N < 3 { 0 } else { channel }].into() };
    let alpha = |pixel: &[T; N]| -> u32 { pixel[N - 1].into() };
    let has_alpha = N.is_multiple_of(2);
    let alpha_is_mask = || {
        let most = pixels.iter().map(alpha).max().unwrap_or(0);
        let clear = pixels
            .iter()
            .filter(|pixel| 2 * alpha(pixel) < most)
            .count();
        clear as f64 >= LEAST_CLEAR_SHARE * pixels.len() as f64
    };
    let is_grey = || {
        pixels.chunks(4096).all(|chunk| {
            chunk.iter().fold(true, |grey, p| {
                grey & (colour(p, 0) == colour(p, 1)) & (colour(p, 1) == colour(p, 2))
            })
        })
    };
    let channel = match options.channel {
        Channel::Auto if has_alpha && alpha_is_mask() => Channel::Alpha,
        Channel::Auto | Channel::Grey if N < 3 || is_grey() => Channel::Red,
        Channel::Auto if options.threshold.is_some() || options.polarity != Polarity::Auto => {
            Channel::Grey
        }
        Channel::Auto => Channel::Colour,
        Channel::Alpha if !has_alpha => {
            return Err(Error::invalid(
                "`channel` is \"alpha\", but the image has no alpha channel",
            ));
        }
        channel => channel,
    };
    let (threshold, mut excess) = (options.threshold, Vec::new());
    let kept = options.subpixel.then_some(&mut excess);
    let levels = match channel {
        Channel::Auto | Channel::Red => {
            let is_deep_grey =
                N == 1 && size_of::<T>() > 1 && threshold.is_none() && options.reads_each_label();
            let labels = is_deep_grey.then(|| {
                renumber(
                    &pixels
                        .iter()
                        .map(|pixel| colour(pixel, 0) as u16)
                        .collect::<Vec<_>>(),
                    size.0 as usize,
                )
            });
            labels
                .flatten()
                .unwrap_or_else(|| quantise(pixels, threshold, kept, |pixel| colour(pixel, 0)))
        }
        Channel::Green => quantise(pixels, threshold, kept, |pixel| colour(pixel, 1)),
        Channel::Blue => quantise(pixels, threshold, kept, |pixel| colour(pixel, 2)),
        Channel::Alpha => quantise(pixels, threshold, kept, alpha),
        Channel::Grey => quantise(pixels, threshold, kept, |p| {
            (299 * colour(p, 0) + 587 * colour(p, 1) + 114 * colour(p, 2) + 500) / 1000
        }),
        Channel::Colour => {
            let mut edge: Vec<[u32; 3]> = border(size)
                .map(|at| [0, 1, 2].map(|channel| colour(&pixels[at], channel)))
                .collect();
            edge.sort_by_key(|&[red, green, blue]| (red + green + blue, red, green));
            let paper = edge[edge.len() / 2];
            quantise(pixels, threshold, kept, |p| {
                (0..3)
                    .map(|channel| colour(p, channel).abs_diff(paper[channel]))
                    .fold(0, u32::max)
            })
        }
    };
    let plane = GrayImage::from_raw(size.0, size.1, levels)
        .ok_or_else(|| Error::unreadable("the image has the wrong number of pixels"))?;
    Ok(Levels {
        plane,
        is_opacity: channel == Channel::Alpha && options.channel == Channel::Auto,
        excess,
    })
}

fn quantise<T, const N: usize>(
    pixels: &[[T; N]],
    threshold: Option<f64>,
    excess: Option<&mut Vec<f32>>,
    value: impl Fn(&[T; N]) -> u32,
) -> Vec<u8> {
    if size_of::<T>() == 1 {
        let values: Vec<u8> = pixels.iter().map(|pixel| value(pixel) as u8).collect();
        match threshold {
            Some(threshold) => cut_at(values, threshold, excess),
            None => values,
        }
    } else {
        let values: Vec<u16> = pixels.iter().map(|pixel| value(pixel) as u16).collect();
        match threshold {
            Some(threshold) => cut_at(values, threshold, excess),
            None => stretched(&values),
        }
    }
}

fn cut_at<T: Copy + Into<f64>>(
    values: Vec<T>,
    threshold: f64,
    excess: Option<&mut Vec<f32>>,
) -> Vec<u8> {
    if let Some(excess) = excess {
        excess.extend(
            values
                .iter()
                .map(|&value| (value.into() - threshold) as f32),
        );
    }
    let level = |value: T| if value.into() > threshold { 255 } else { 0 };
    values.into_iter().map(level).collect()
}

/// 16-bit values as 256 levels, over the range that they use.
fn stretched(values: &[u16]) -> Vec<u8> {
    let mut counts = vec![0u32; 1 << 16];
    for &value in values {
        counts[usize::from(value)] += 1;
    }
    let low = counts.iter().position(|&count| count > 0).unwrap_or(0) as u32;
    let mut brighter = 0;
    let mut from_top = (low + 1..1 << 16)
        .rev()
        .filter(|&level| counts[level as usize] > 0);
    let bright = from_top.clone().find(|&level| {
        brighter += counts[level as usize];
        brighter > HOT_PIXELS
    });
    let high = bright.or(from_top.next()).unwrap_or(low);
    // Rounding up keeps a small label apart from the background.
    let level = |value: u32| ((value.min(high) - low) * 255).div_ceil((high - low).max(255)) as u8;
    values.iter().map(|&value| level(value.into())).collect()
}

/// Renumbers 16-bit labels into a few levels, so that labels which touch differ still. Shapes are
/// numbered in the order of these levels. `None` if the image is no label mask.
fn renumber(labels: &[u16], width: usize) -> Option<Vec<u8>> {
    let (mut present, mut solid) = (vec![false; 1 << 16], vec![false; 1 << 16]);
    let neighbours =
        |at: usize| [1, width - 1, width, width + 1].map(|back| labels[at.saturating_sub(back)]);
    for (at, &label) in labels.iter().enumerate() {
        present[usize::from(label)] = true;
        solid[usize::from(label)] |= neighbours(at) == [label; 4];
    }
    let count = |marks: &[bool]| marks.iter().filter(|&&mark| mark).count();
    if !solid[0] || 10 * count(&solid) < 9 * count(&present) {
        return None;
    }
    let pairs = labels
        .iter()
        .enumerate()
        .flat_map(|(at, &label)| neighbours(at).map(|other| (label.max(other), label.min(other))));
    let touching: BTreeSet<(u16, u16)> = pairs
        .filter(|&(higher, lower)| higher != lower && lower > 0)
        .collect();
    let mut levels = vec![0u8; 1 << 16];
    for label in 1..=u16::MAX {
        let taken = |level: &u8| {
            touching
                .range((label, 0)..(label, label))
                .any(|&(_, lower)| levels[usize::from(lower)] == *level)
        };
        levels[usize::from(label)] = (1..=255).find(|level| !taken(level))?;
    }
    Some(
        labels
            .iter()
            .map(|&label| levels[usize::from(label)])
            .collect(),
    )
}
