//! Traces the labels of an image so that neighbours have the very same border.
//!
//! An outline has a vertex in the middle of each edge between two pixels, as a level line has, and one
//! at each corner where three or four labels meet. A label is connected across a corner, unless two
//! labels cross there: then only the earlier one is.

use std::collections::HashMap;

use super::borders::Border;
use super::labels::LabelArea;
use crate::error::{Error, Result};
use crate::geometry::{Point, polyline};
use crate::input::ReadOptions;
use crate::interrupt;
use crate::limits;

const BACKGROUND: u32 = u32::MAX;
const LEFT: Point = Point::new(-1.0, 0.0);
const RIGHT: Point = Point::new(1.0, 0.0);

/// Which label each pixel has, by its position among the labels.
pub(super) struct LabelMap {
    numbers: Vec<u32>,
    width: usize,
}

/// A pixel, and the step to a neighbour of another label.
type PixelSide = (Point, Point);

impl LabelMap {
    pub fn of(labels: &[LabelArea], width: usize, options: &ReadOptions) -> Result<Self> {
        if options.clean > 0 {
            return Err(Error::invalid(
                "`clean` changes each label alone, which would part neighbours; with \
                 `shared_borders`, leave it out",
            ));
        }
        let spans = labels.iter().flat_map(|label| &label.spans);
        let count = spans.map(|span| span.end).max().unwrap_or(0);
        limits::check_memory((count * size_of::<u32>()) as u64)?;
        let mut numbers = vec![BACKGROUND; count];
        for (number, label) in (0..).zip(labels) {
            for span in &label.spans {
                numbers[span.start..span.end].fill(number);
            }
        }
        Ok(Self { numbers, width })
    }

    /// Adds a label's outlines and holes, from the top down.
    pub fn add(&self, label: &LabelArea, borders: &mut Vec<Border>) {
        // The outline of the part to which each traced side belongs.
        let mut parts = HashMap::new();
        let pixel = |at: usize| Point::new((at % self.width) as f64, (at / self.width) as f64);
        let mut part = 0;
        for span in &label.spans {
            // A part is first met from its left, and a hole from within a part.
            for side in [(pixel(span.start), LEFT), (pixel(span.end - 1), RIGHT)] {
                if let Some(&known) = parts.get(&key(side)) {
                    part = known;
                    continue;
                } else if self.at(side.0) == self.at(side.0 + side.1) {
                    continue;
                }
                let (mut border, sides) = self.follow(side);
                if border.is_hole {
                    border.parent = Some(part);
                    borders[part].pixels -= border.pixels;
                } else {
                    part = borders.len();
                }
                parts.extend(sides.into_iter().map(|side| (key(side), part)));
                borders.push(border);
            }
        }
    }

    fn at(&self, pixel: Point) -> u32 {
        if pixel.x < 0.0 || pixel.y < 0.0 || pixel.x >= self.width as f64 {
            return BACKGROUND;
        }
        let position = pixel.y as usize * self.width + pixel.x as usize;
        self.numbers.get(position).copied().unwrap_or(BACKGROUND)
    }

    /// The border that starts at a side, and those of its sides that face left or right.
    fn follow(&self, first: PixelSide) -> (Border, Vec<PixelSide>) {
        let own = self.at(first.0);
        let (mut points, mut level_line, mut sides) = (Vec::new(), Vec::new(), Vec::new());
        let ((mut inside, mut outward), mut pixels) = (first, 0.0);
        loop {
            interrupt::check(1);
            let middle = inside + outward * 0.5;
            points.push(inside);
            level_line.push(middle);
            pixels += outward.x * middle.x;
            sides.extend((outward.x != 0.0).then_some((inside, outward)));

            let ahead = outward.perpendicular() * -1.0;
            let [beside, before, across] =
                [outward, ahead, ahead + outward].map(|step| self.at(inside + step));
            let is_diagonal = across == own || beside == before;
            let is_third = |label: u32| label != own && label != beside;
            // A label that lies on a diagonal parts the other two, so the three do not meet.
            if !is_diagonal && (is_third(before) || is_third(across)) {
                level_line.push(middle + ahead * 0.5);
            }
            let is_cut = beside == before && beside < own;
            if across == own && !is_cut {
                (inside, outward) = (inside + ahead + outward, ahead * -1.0);
            } else if before == own {
                inside += ahead;
            } else {
                outward = ahead;
            }
            if (inside, outward) == first {
                break;
            }
        }
        points.dedup();
        let border = Border {
            area: polyline::signed_area(&points).abs(),
            points,
            level_line,
            pixels: f64::abs(pixels),
            is_hole: pixels < 0.0,
            parent: None,
        };
        (border, sides)
    }
}

fn key((pixel, outward): PixelSide) -> ([u64; 2], bool) {
    (pixel.key(), outward == LEFT)
}
