//! How large an input may be. Each limit lies above real use, and is checked before the memory is
//! taken.

use crate::error::{Cause, Result};
use crate::memory;

pub(crate) struct SizeLimit {
    pub most: u64,
    unit: &'static str,
}

/// An A4 page at 1200 dpi has 139 million.
pub(crate) const PIXELS: SizeLimit = SizeLimit {
    most: 200_000_000,
    unit: "pixels",
};
pub(crate) const POINTS: SizeLimit = SizeLimit {
    most: 5_000_000,
    unit: "points",
};
pub(crate) const SHAPES: SizeLimit = SizeLimit {
    most: 100_000,
    unit: "shapes or entries in one file",
};
pub(crate) const IMAGE_BYTES: SizeLimit = SizeLimit {
    most: 1 << 30,
    unit: "bytes in an image file",
};
pub(crate) const OUTLINE_BYTES: SizeLimit = SizeLimit {
    most: 1 << 28,
    unit: "bytes in an outline file or an unpacked archive",
};
pub(crate) const NESTING: SizeLimit = SizeLimit {
    most: 64,
    unit: "levels of nesting",
};

impl SizeLimit {
    pub fn check(&self, found: impl TryInto<u64>) -> Result<()> {
        match found.try_into().unwrap_or(u64::MAX) {
            found if found > self.most => Err(Cause::TooLarge.because(format!(
                "{found} {}, and the limit is {}",
                self.unit, self.most
            ))),
            _ => Ok(()),
        }
    }
}

/// A memory cap gives an error here, and no abort later.
pub(crate) fn check_memory(bytes: u64) -> Result<()> {
    memory::check(bytes, "reading this")
}

/// Refuses to make an image that could not be read again.
pub(crate) fn check_image_size([width, height]: [u32; 2]) -> Result<()> {
    PIXELS.check(u64::from(width) * u64::from(height))
}
