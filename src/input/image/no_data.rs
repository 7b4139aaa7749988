//! Pixels without data: NaN, and GDAL's no-data value. They are never the object.
//!
//! Either the data has a background of its own, and they are painted like it, or they are
//! themselves the background, as around a mask or labels that were saved with no-data for 0.

use image::{GenericImage, GenericImageView, GrayImage};
use ordered_float::OrderedFloat;

use super::labels::MOST_CHANGES;
use super::levels::{Levels, border};
use super::pixels::{PixelKind, PixelSpan, Pixels};
use super::raster::Raster;
use super::scores;
use crate::error::{Cause, Result};

/// A background keeps within this share of the data's range.
const EVEN_WITHIN: f64 = 0.1;

pub(super) struct NoData {
    pub is_missing: Vec<bool>,
    /// A pixel of the data's own background, if it has one.
    pub ground: Option<usize>,
    /// Whether the data is all one value other than 0, and so plainly an object.
    pub is_mask: bool,
    width: usize,
}

impl NoData {
    /// `None` if every pixel has data. `value` is the one that the file declares.
    pub fn find(
        pixels: &Pixels<'_>,
        value: Option<f64>,
        threshold: Option<f64>,
    ) -> Result<Option<Self>> {
        if value.is_none() && pixels.kind != PixelKind::Float {
            return Ok(None);
        }
        let is_single = pixels.kind == PixelKind::Float && pixels.size == 4;
        let is_declared = |number: f64| match value {
            // The extreme of the type is written with any count of digits.
            Some(value) if value.abs() > 1e38 => (number / value - 1.0).abs() < 1e-5,
            Some(value) if is_single => number as f32 == value as f32,
            value => value == Some(number),
        };
        let is_missing: Vec<bool> = (0..pixels.count())
            .map(|at| pixels.number(at))
            .map(|number| number.is_nan() || is_declared(number))
            .collect();
        if !is_missing.contains(&true) {
            return Ok(None);
        } else if !is_missing.contains(&false) {
            return Err(Cause::Blank.because("the image is blank: no pixel has data"));
        }
        let mut found = Self {
            is_missing,
            ground: None,
            is_mask: false,
            width: pixels.width,
        };
        found.look_for_ground(pixels, threshold);
        Ok(Some(found))
    }

    fn look_for_ground(&mut self, pixels: &Pixels<'_>, threshold: Option<f64>) {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        let (mut is_whole, mut has_zero, mut changes, mut count) = (true, false, 0.0, 0.0);
        for span in pixels.spans().filter(|span| !self.is_missing[span.start]) {
            let number = pixels.number(span.start);
            (low, high) = (low.min(number), high.max(number));
            is_whole &= number.fract() == 0.0;
            has_zero |= number == 0.0;
            changes += 1.0;
            count += (span.end - span.start) as f64;
        }
        self.is_mask = low == high && !has_zero;
        let divides = |level: f64| low <= level && level < high;
        if low == high || threshold.is_some_and(|level| !divides(level)) {
            return;
        }
        let frame: Vec<usize> = border(pixels.dimensions()).collect();
        let beside_gaps = (0..pixels.count()).filter(|&at| self.touches(at));
        let mut rim: Vec<usize> = (frame.iter().copied().chain(beside_gaps))
            .filter(|&at| !self.is_missing[at])
            .collect();
        rim.sort_by_cached_key(|&at| OrderedFloat(pixels.number(at)));
        let median = rim[rim.len() / 2];
        let is_even = |places: &[usize]| {
            let is_alike = |&&at: &&usize| {
                !self.is_missing[at] && pixels.difference(at, median) <= EVEN_WITHIN * (high - low)
            };
            2 * places.iter().filter(is_alike).count() > places.len()
        };
        let has_ground = if is_whole && changes <= MOST_CHANGES * count {
            // One large label can hold most of the rim, but seldom all of it. Labels on a no-data
            // value of 0 are read as any others on 0.
            let encloses_the_rest = pixels.key(rim[0]) == pixels.key(rim[rim.len() - 1])
                && self
                    .gaps()
                    .next()
                    .is_some_and(|at| pixels.number(at) != 0.0);
            has_zero || is_even(&frame) || encloses_the_rest
        } else {
            let level = threshold.or(scores::usual_level(low, high).filter(|_| !is_whole));
            level.is_some_and(divides) || is_even(&rim)
        };
        self.ground = has_ground.then_some(median);
    }

    /// Whether a pixel lies beside one without data.
    pub fn touches(&self, at: usize) -> bool {
        let column = at % self.width;
        let neighbours = [
            (column > 0).then(|| at - 1),
            (column + 1 < self.width).then_some(at + 1),
            at.checked_sub(self.width),
            Some(at + self.width),
        ];
        neighbours
            .into_iter()
            .flatten()
            .any(|other| self.is_missing.get(other) == Some(&true))
    }

    fn gaps(&self) -> impl Iterator<Item = usize> {
        (0..self.is_missing.len()).filter(|&at| self.is_missing[at])
    }

    /// Gives the pixels without data the value of the data's own background.
    pub fn paint(&self, pixels: &mut Pixels<'_>) {
        let Some(ground) = self.ground else { return };
        let (size, bytes) = (pixels.size, pixels.bytes.to_mut());
        for at in self.gaps() {
            bytes.copy_within(ground * size..(ground + 1) * size, at * size);
        }
    }

    pub fn paint_raster(&self, raster: &mut Raster) {
        let Some(ground) = self.ground else { return };
        if let Some(samples) = &mut raster.samples {
            self.paint(samples);
            raster.image = samples.stretched();
            return;
        }
        let place = |at: usize| ((at % self.width) as u32, (at / self.width) as u32);
        let (x, y) = place(ground);
        let colour = raster.image.get_pixel(x, y);
        for (x, y) in self.gaps().map(place) {
            raster.image.put_pixel(x, y, colour);
        }
    }

    /// What is left of the spans where there is data.
    pub fn trim(&self, spans: &[PixelSpan]) -> Vec<PixelSpan> {
        let mut kept = Vec::new();
        for span in spans {
            let mut start = span.start;
            for run in self.is_missing[span.start..span.end].chunk_by(|a, b| a == b) {
                let end = start + run.len();
                if !run[0] {
                    kept.push(PixelSpan {
                        start,
                        end,
                        ..*span
                    });
                }
                start = end;
            }
        }
        kept
    }

    /// Makes a plane light where there is data, and dark elsewhere.
    pub fn mark_data(&self, levels: &mut Levels) {
        levels.plane = GrayImage::from_fn(levels.plane.width(), levels.plane.height(), |x, y| {
            let is_missing = self.is_missing[y as usize * self.width + x as usize];
            image::Luma([if is_missing { 0 } else { u8::MAX }])
        });
    }

    /// Whether the pixels without data are the light part of a plane of two levels.
    pub fn is_light_in(&self, plane: &[u8]) -> bool {
        self.gaps().next().is_some_and(|at| plane[at] > 0)
    }
}
