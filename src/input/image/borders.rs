//! Follows the borders of a mask: through its boundary pixels, or along the level line between
//! pixels.

use image::GrayImage;
use imageproc::contours::{BorderType, find_contours};
use imageproc::distance_transform::Norm;
use imageproc::morphology;

use super::pixels::PixelSpan;
use crate::error::Result;
use crate::geometry::{Point, polyline};
use crate::input::ReadOptions;
use crate::limits;

/// What the tracer keeps for each span of a speckled mask.
const BYTES_PER_SPAN: u64 = 120;

/// Just over half a pixel's diagonal, which is the shortest edge of a mask's level line.
const HALF_DIAGONAL: f64 = 0.75;

/// The 8-connected boundary pixels of an object or around a hole.
pub(super) struct Border {
    pub points: Vec<Point>,
    /// The outline between the pixels: with `subpixel`, and with `whole` for a part so thin that its
    /// `points` enclose nothing.
    pub level_line: Vec<Point>,
    pub area: f64,
    /// Of an object without its holes, or of a hole.
    pub pixels: f64,
    pub is_hole: bool,
    pub parent: Option<usize>,
}

/// How far a pixel's value is from the level at which the object was cut. Outside the image there
/// is none.
pub(super) type Excess<'a> = &'a dyn Fn(Point) -> Option<f64>;

/// A part of an image, with the margin without which imageproc takes an object on the edge for a
/// hole.
struct Cutout {
    mask: GrayImage,
    origin: Point,
}

/// Adds the borders of the spans, which lie in an image of this width.
pub(super) fn add(
    spans: &[PixelSpan],
    width: usize,
    excess: Excess<'_>,
    options: &ReadOptions,
    borders: &mut Vec<Border>,
) -> Result<()> {
    let Some(cutout) = Cutout::of(spans, width, options.clean)? else {
        return Ok(());
    };
    let first = borders.len();
    for found in find_contours::<u32>(&cutout.mask) {
        let points: Vec<Point> = found
            .points
            .iter()
            .map(|p| cutout.origin + Point::new(p.x.into(), p.y.into()))
            .collect();
        let (area, is_hole) = (
            polyline::signed_area(&points).abs(),
            found.border_type == BorderType::Hole,
        );
        // By Pick's theorem. A lone pixel has no step.
        let half_steps = if points.len() > 1 {
            points.len() as f64 / 2.0
        } else {
            0.0
        };
        let pixels = area + 1.0 + if is_hole { -half_steps } else { half_steps };
        let parent = found.parent.map(|parent| first + parent);
        if let Some(object) = parent
            .filter(|_| is_hole)
            .and_then(|parent| borders.get_mut(parent))
        {
            object.pixels -= pixels;
        }
        let mut level_line = Vec::new();
        if options.subpixel {
            level_line = cutout.level_line(points[0], is_hole, excess);
        }
        let outline = if options.subpixel {
            &level_line
        } else {
            &points
        };
        if options.whole && polyline::signed_area(outline) == 0.0 {
            // In half steps it is a chain of its own, which a chain code can hold.
            let line = cutout.level_line(points[0], is_hole, &|_| None);
            level_line = polyline::densify(&line, true, HALF_DIAGONAL);
        }
        borders.push(Border {
            points,
            level_line,
            area,
            pixels,
            is_hole,
            parent,
        });
    }
    Ok(())
}

impl Cutout {
    fn of(spans: &[PixelSpan], width: usize, clean: u8) -> Result<Option<Self>> {
        let (mut low, mut high) = ([usize::MAX; 2], [0; 2]);
        for span in spans {
            let (x, y) = (span.start % width, span.start / width);
            (low, high) = (
                [low[0].min(x), low[1].min(y)],
                [high[0].max(x + span.end - span.start), high[1].max(y + 1)],
            );
        }
        if spans.is_empty() {
            return Ok(None);
        }
        let margin = usize::from(clean) + 1;
        let [across, down] = [0, 1].map(|axis| high[axis] - low[axis] + 2 * margin);
        limits::check_memory(5 * (across * down) as u64 + BYTES_PER_SPAN * spans.len() as u64)?;
        let mut mask = GrayImage::new(across as u32, down as u32);
        let pixels: &mut [u8] = &mut mask;
        for span in spans {
            let start = (span.start / width - low[1] + margin) * across + span.start % width
                - low[0]
                + margin;
            pixels[start..][..span.end - span.start].fill(u8::MAX);
        }
        if clean > 0 {
            morphology::open_mut(&mut mask, Norm::LInf, clean);
            morphology::close_mut(&mut mask, Norm::LInf, clean);
        }
        Ok(Some(Self {
            mask,
            origin: Point::new(low[0] as f64 - margin as f64, low[1] as f64 - margin as f64),
        }))
    }

    fn holds(&self, pixel: Point) -> bool {
        let at = pixel - self.origin;
        at.x >= 0.0
            && at.y >= 0.0
            && self
                .mask
                .get_pixel_checked(at.x as u32, at.y as u32)
                .is_some_and(|level| level[0] > 0)
    }

    /// Marching squares, with the object connected across corners: one vertex between each pixel
    /// inside and its neighbour outside.
    fn level_line(&self, start: Point, is_hole: bool, excess: Excess<'_>) -> Vec<Point> {
        // The tracer starts with the outside to the left of an object, and to the right at a hole.
        let first = (start, Point::new(if is_hole { 1.0 } else { -1.0 }, 0.0));
        let ((mut inside, mut outward), mut line) = (first, Vec::new());
        while line.len() <= 4 * self.mask.len() {
            let ends = excess(inside).zip(excess(inside + outward));
            let share = ends
                .map(|(a, b)| a / (a - b))
                .filter(|share| (0.0..=1.0).contains(share));
            line.push(inside + outward * share.unwrap_or(0.5));
            let ahead = outward.perpendicular() * -1.0;
            if self.holds(inside + ahead + outward) {
                (inside, outward) = (inside + ahead + outward, ahead * -1.0);
            } else if self.holds(inside + ahead) {
                inside += ahead;
            } else {
                outward = ahead;
            }
            if (inside, outward) == first {
                break;
            }
        }
        line
    }
}
