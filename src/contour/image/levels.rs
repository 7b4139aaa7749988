//! Reduces any image to one plane of 256 levels in which the object stands out.

use image::{DynamicImage, GrayImage};

use crate::contour::ReadOptions;
use crate::contour::options::{Channel, Polarity};
use crate::error::{Error, Result};

/// Alpha is the mask if at least this share of the pixels is clear.
const LEAST_CLEAR_SHARE: f64 = 0.01;

pub(super) struct Levels {
    pub plane: GrayImage,
    /// The plane is an alpha channel that nobody asked for by name, so opaque is the object.
    pub is_opacity: bool,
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
    let colour = |pixel: &[T; N], channel: usize| -> u32 { pixel[if N < 3 { 0 } else { channel }].into() };
    let alpha = |pixel: &[T; N]| -> u32 { pixel[N - 1].into() };
    let has_alpha = N.is_multiple_of(2);
    let alpha_is_mask = || {
        let most = pixels.iter().map(alpha).max().unwrap_or(0);
        let clear = pixels.iter().filter(|pixel| 2 * alpha(pixel) < most).count();
        clear as f64 >= LEAST_CLEAR_SHARE * pixels.len() as f64
    };
    let is_grey = || {
        pixels.chunks(4096).all(|chunk| {
            chunk.iter().fold(true, |grey, p| grey & (colour(p, 0) == colour(p, 1)) & (colour(p, 1) == colour(p, 2)))
        })
    };
    let channel = match options.channel {
        Channel::Auto if has_alpha && alpha_is_mask() => Channel::Alpha,
        Channel::Auto | Channel::Grey if N < 3 || is_grey() => Channel::Red,
        Channel::Auto if options.threshold.is_some() || options.polarity != Polarity::Auto => Channel::Grey,
        Channel::Auto => Channel::Colour,
        Channel::Alpha if !has_alpha => {
            return Err(Error::invalid("`channel` is \"alpha\", but the image has no alpha channel"));
        }
        channel => channel,
    };
    let threshold = options.threshold;
    let levels = match channel {
        Channel::Auto | Channel::Red => quantise(pixels, threshold, |pixel| colour(pixel, 0)),
        Channel::Green => quantise(pixels, threshold, |pixel| colour(pixel, 1)),
        Channel::Blue => quantise(pixels, threshold, |pixel| colour(pixel, 2)),
        Channel::Alpha => quantise(pixels, threshold, alpha),
        Channel::Grey => {
            quantise(pixels, threshold, |p| (299 * colour(p, 0) + 587 * colour(p, 1) + 114 * colour(p, 2) + 500) / 1000)
        }
        Channel::Colour => {
            let mut edge: Vec<[u32; 3]> =
                border(size).map(|at| [0, 1, 2].map(|channel| colour(&pixels[at], channel))).collect();
            edge.sort_unstable_by_key(|&[red, green, blue]| (red + green + blue, red, green));
            let paper = edge[edge.len() / 2];
            quantise(pixels, threshold, |p| {
                (0..3).map(|channel| colour(p, channel).abs_diff(paper[channel])).fold(0, u32::max)
            })
        }
    };
    let plane = GrayImage::from_raw(size.0, size.1, levels)
        .ok_or_else(|| Error::unreadable("the image has the wrong number of pixels"))?;
    Ok(Levels { plane, is_opacity: channel == Channel::Alpha && options.channel == Channel::Auto })
}

fn quantise<T, const N: usize>(pixels: &[[T; N]], threshold: Option<f64>, value: impl Fn(&[T; N]) -> u32) -> Vec<u8> {
    if let Some(threshold) = threshold {
        return pixels.iter().map(|pixel| if f64::from(value(pixel)) > threshold { 255 } else { 0 }).collect();
    }
    if size_of::<T>() == 1 {
        return pixels.iter().map(|pixel| value(pixel) as u8).collect();
    }
    let (low, high) =
        pixels.iter().map(&value).fold((u32::MAX, 0), |(low, high), value| (low.min(value), high.max(value)));
    // Rounding up keeps a small label apart from the background.
    pixels.iter().map(|pixel| ((value(pixel) - low) * 255).div_ceil((high - low).max(255)) as u8).collect()
}
