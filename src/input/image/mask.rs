//! Decides which levels of a plane are the object.

use image::GrayImage;

use super::levels::{Levels, border};
use crate::error::{Cause, Result};
use crate::input::ReadOptions;
use crate::input::options::Polarity;

/// Between background and object, a scan is cut at this share of the way, which keeps pale stalks.
/// A mask is cut half way, where its blurred edge lies.
const SCAN_CUT: f64 = 0.3;
/// Less contrast than this between the two classes is noise on a blank page.
const LEAST_CONTRAST: f64 = 12.0;
/// With less of the border than this, the choice of the background is a guess.
const CLEAR_BORDER_SHARE: f64 = 0.6;

pub(super) struct Threshold {
    /// Between the background's levels and the object's.
    pub level: f64,
    pub is_object_light: bool,
}

pub(super) type Histogram = [u64; 256];

pub(super) fn split(
    levels: &Levels,
    lossy: bool,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Threshold> {
    let plane = &levels.plane;
    let counts = histogram(plane);
    let present: Vec<usize> = (0..256).filter(|&level| counts[level] > 0).collect();
    let (lowest, highest) = (present[0], present[present.len() - 1]);
    if lowest == highest {
        let cause = if options.threshold.is_some() {
            "every pixel lies on one side of `threshold`"
        } else {
            "the image is blank: it has one colour"
        };
        return Err(Cause::Blank.because(cause));
    }
    let mut edge = [0; 256];
    border(plane.dimensions()).for_each(|at| edge[usize::from(plane.as_raw()[at])] += 1);
    let polarity = if levels.is_opacity {
        Polarity::Auto
    } else {
        options.polarity
    };

    let cut = otsu(&counts);
    let light_border = edge[cut + 1..].iter().sum::<u64>() as f64 / edge.iter().sum::<u64>() as f64;
    let light_object = match polarity {
        Polarity::Light => true,
        Polarity::Dark => false,
        Polarity::Auto if levels.is_opacity => light_border < 0.99,
        Polarity::Auto => guess_light_object(plane, cut, light_border, warnings),
    };
    let (dark, light) = (
        GreyClass::of(&counts, 0..cut + 1),
        GreyClass::of(&counts, cut + 1..256),
    );
    let (paper, object) = if light_object {
        (dark, light)
    } else {
        (light, dark)
    };
    let contrast = (object.median - paper.median).abs();
    if contrast < LEAST_CONTRAST && (present.len() > 2 || lossy && lowest > 0) {
        return Err(Cause::Blank.because(
            "the image has too little contrast to tell an object; if there is one, set `threshold`",
        ));
    }
    let share = if object.spread <= 0.01 * contrast || levels.is_opacity {
        0.5
    } else {
        (6.0 * paper.spread / contrast).clamp(SCAN_CUT, 0.5)
    };
    Ok(Threshold {
        level: paper.median + (object.median - paper.median) * share,
        is_object_light: light_object,
    })
}

pub(super) fn histogram(plane: &[u8]) -> Histogram {
    let mut counts = [0; 256];
    for chunk in plane.chunks(32) {
        // Masks are mostly long runs of one level.
        if chunk
            .iter()
            .fold(true, |same, &level| same & (level == chunk[0]))
        {
            counts[usize::from(chunk[0])] += chunk.len() as u64;
        } else {
            chunk
                .iter()
                .for_each(|&level| counts[usize::from(level)] += 1);
        }
    }
    counts
}

/// Otsu's threshold: the last level of the dark class. imageproc's overflows on large images.
pub(super) fn otsu(counts: &Histogram) -> usize {
    let total = counts.iter().sum::<u64>() as f64;
    let moment: f64 = (0..256)
        .map(|level| level as f64 * counts[level] as f64)
        .sum();
    let (mut weight, mut sum, mut best) = (0.0, 0.0, (0, -1.0));
    for (level, &count) in counts.iter().enumerate() {
        weight += count as f64;
        sum += level as f64 * count as f64;
        let gap = sum / weight - (moment - sum) / (total - weight);
        let between = weight * (total - weight) * gap * gap;
        if weight > 0.0 && weight < total && between > best.1 {
            best = (level, between);
        }
    }
    best.0
}

/// The background holds the corners, or else most of the border.
fn guess_light_object(
    plane: &GrayImage,
    cut: usize,
    light_border: f64,
    warnings: &mut Vec<String>,
) -> bool {
    let (right, bottom) = (plane.width() - 1, plane.height() - 1);
    let light_corners = [(0, 0), (right, 0), (0, bottom), (right, bottom)]
        .iter()
        .filter(|&&at| usize::from(plane[at][0]) > cut)
        .count();
    let light_object = match light_corners {
        0 if light_border < 0.97 => true,
        4 if light_border > 0.03 => false,
        1 if light_border < 0.75 => true,
        3 if light_border > 0.25 => false,
        _ => light_border <= 0.5,
    };
    let object_border = if light_object {
        light_border
    } else {
        1.0 - light_border
    };
    if 1.0 - object_border < CLEAR_BORDER_SHARE && light_corners % 4 != 0 {
        let (taken, other) = if light_object {
            ("light", "dark")
        } else {
            ("dark", "light")
        };
        warnings.push(format!(
            "the border is {:.0}% light, so the background is unclear; the {taken} part was taken \
             as the object, and `polarity = \"{other}\"` takes the other",
            100.0 * light_border
        ));
    }
    light_object
}

#[derive(Clone, Copy)]
struct GreyClass {
    median: f64,
    /// The median absolute deviation.
    spread: f64,
}

impl GreyClass {
    fn of(counts: &Histogram, levels: std::ops::Range<usize>) -> Self {
        let total: u64 = counts[levels.clone()].iter().sum();
        let holds_half = |from: usize, to: usize| {
            2 * counts[from.max(levels.start)..(to + 1).min(levels.end)]
                .iter()
                .sum::<u64>()
                >= total
        };
        let median = levels
            .clone()
            .find(|&level| holds_half(0, level))
            .unwrap_or(levels.start);
        let spread = (0..256)
            .find(|&radius| holds_half(median.saturating_sub(radius), median + radius))
            .unwrap_or(0);
        Self {
            median: median as f64,
            spread: spread as f64,
        }
    }
}
