//! The masks that annotation tools store as runs of pixels.

use crate::contour::Record;
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::{ReadOptions, image};
use crate::interrupt;
use crate::limits;

pub(super) struct Mask {
    /// Row by row. The background is 0.
    pub pixels: Vec<u8>,
    width: usize,
    height: usize,
}

/// Which way a mask's runs go.
#[derive(Clone, Copy)]
pub(super) enum Along {
    Rows,
    Columns,
}

pub(super) fn empty() -> Error {
    Cause::Blank.because("the mask is empty")
}

impl Mask {
    pub fn blank(width: u64, height: u64) -> Result<Self> {
        if width == 0 || height == 0 {
            return Err(empty());
        }
        limits::PIXELS.check(width.saturating_mul(height))?;
        limits::check_memory(width * height)?;
        Ok(Self {
            pixels: vec![0; (width * height) as usize],
            width: width as usize,
            height: height as usize,
        })
    }

    /// Adds every second run to the object. The first is background.
    pub fn paint(&mut self, runs: &[u64], along: Along) -> Result<()> {
        let (width, height) = (self.width, self.height);
        let total = runs.iter().try_fold(0u64, |sum, &run| sum.checked_add(run));
        if total != Some(self.pixels.len() as u64) {
            return Err(Error::unreadable(format!(
                "the mask's runs do not add up to {width} x {height} pixels"
            )));
        }
        let mut start = 0;
        for (number, &run) in runs.iter().enumerate() {
            let run = start..start + run as usize;
            start = run.end;
            interrupt::check(run.len());
            match along {
                _ if number % 2 == 0 => {}
                Along::Rows => self.pixels[run].fill(1),
                Along::Columns => {
                    run.for_each(|at| self.pixels[at % height * width + at / height] = 1)
                }
            }
        }
        Ok(())
    }

    /// Each part of a mask that is as large as its image.
    pub fn trace_image(&self, options: &ReadOptions) -> Result<Vec<Record>> {
        let mut records = self.trace(Point::ZERO, options)?;
        for contour in records.iter_mut().flat_map(|record| &mut record.contour) {
            contour.frame.image_size = Some([self.width as u32, self.height as u32]);
        }
        Ok(records)
    }

    /// Each part of the mask, whose first pixel lies at `corner`.
    pub fn trace(&self, corner: Point, options: &ReadOptions) -> Result<Vec<Record>> {
        if self.pixels.iter().all(|&pixel| pixel == 0) {
            return Err(empty());
        }
        image::trace_mask(&self.pixels, self.width, corner, options)
    }
}
