//! What the TIFF decoder leaves out: palettes, which ImageJ writes for any look-up table, the bit
//! order of fax files, and further pages.

use image::{DynamicImage, Rgb, RgbImage};

const BITS_PER_SAMPLE: usize = 258;
const PHOTOMETRIC: usize = 262;
const FILL_ORDER: usize = 266;
const STRIP_OFFSETS: usize = 273;
const ORIENTATION: usize = 274;
const STRIP_LENGTHS: usize = 279;
const COLOUR_MAP: usize = 320;
const PALETTE: usize = 3;
const ENTRY_BYTES: usize = 12;

/// The first directory of a classic TIFF file.
pub(super) struct Directory<'a> {
    file: &'a [u8],
    first_entry: usize,
    entries: usize,
}

/// A palette image, relabelled as grey so that the decoder gives its indices.
pub(super) struct Palette {
    pub file: Vec<u8>,
    colours: Vec<Rgb<u8>>,
}

fn number(file: &[u8], at: usize, size: usize) -> Option<usize> {
    let bytes = file.get(at..at.checked_add(size)?)?.iter();
    let push = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
    Some(if file.starts_with(b"MM") {
        bytes.fold(0, push)
    } else {
        bytes.rev().fold(0, push)
    })
}

impl<'a> Directory<'a> {
    pub fn of(file: &'a [u8]) -> Option<Self> {
        let start =
            number(file, 4, 4).filter(|_| number(file, 2, 2) == Some(42) && file[0] == file[1])?;
        Some(Self {
            file,
            first_entry: start + 2,
            entries: number(file, start, 2)?,
        })
    }

    pub fn has_next(&self) -> bool {
        number(self.file, self.first_entry + self.entries * ENTRY_BYTES, 4)
            .is_some_and(|offset| offset != 0)
    }

    pub fn is_upright(&self) -> bool {
        self.values(ORIENTATION).is_none_or(|way| way == [1])
    }

    /// Where the tag's value, or the offset to it, stands.
    fn value_position(&self, tag: usize) -> Option<usize> {
        let mut entries = (0..self.entries).map(|index| self.first_entry + index * ENTRY_BYTES);
        entries
            .find(|&entry| number(self.file, entry, 2) == Some(tag))
            .map(|entry| entry + 8)
    }

    /// A tag's shorts or longs.
    fn values(&self, tag: usize) -> Option<Vec<usize>> {
        let at = self.value_position(tag)?;
        let (size, count) = (
            if number(self.file, at - 6, 2)? == 3 {
                2
            } else {
                4
            },
            number(self.file, at - 4, 4)?,
        );
        let start = if count <= 4 / size {
            at
        } else {
            number(self.file, at, 4)?
        };
        (0..count)
            .map(|index| number(self.file, start + index * size, size))
            .collect()
    }

    /// The file with each strip's bytes mirrored, if it stores the lowest bit first.
    pub fn with_usual_bit_order(&self) -> Option<Vec<u8>> {
        self.values(FILL_ORDER).filter(|order| order == &[2])?;
        let mut file = self.file.to_vec();
        for (start, length) in self
            .values(STRIP_OFFSETS)?
            .into_iter()
            .zip(self.values(STRIP_LENGTHS)?)
        {
            file.get_mut(start..)?
                .get_mut(..length)?
                .iter_mut()
                .for_each(|byte| *byte = byte.reverse_bits());
        }
        file[self.value_position(FILL_ORDER)? + usize::from(self.file.starts_with(b"MM"))] = 1;
        Some(file)
    }

    pub fn palette_as_grey(&self) -> Option<Palette> {
        let photometric = self
            .value_position(PHOTOMETRIC)
            .filter(|&at| number(self.file, at, 2) == Some(PALETTE))?;
        let bits = self
            .value_position(BITS_PER_SAMPLE)
            .map_or(Some(1), |at| number(self.file, at, 2))
            .filter(|bits| [1, 8].contains(bits))?;
        let (map, count) = (
            number(self.file, self.value_position(COLOUR_MAP)?, 4)?,
            1 << bits,
        );
        let level = |channel: usize, index: usize| {
            Some((number(self.file, map + 2 * (channel * count + index), 2)? >> 8) as u8)
        };
        let colours = (0..count)
            .map(|i| Some(Rgb([level(0, i)?, level(1, i)?, level(2, i)?])))
            .collect::<Option<_>>()?;
        let mut file = self.file.to_vec();
        file[photometric + usize::from(self.file.starts_with(b"MM"))] = 1;
        Some(Palette { file, colours })
    }
}

impl Palette {
    pub fn colour(&self, indices: DynamicImage) -> DynamicImage {
        let indices = indices.into_luma8();
        // One-bit samples come out as 0 and 255.
        let colour = |x: u32, y: u32| {
            self.colours[usize::from(indices[(x, y)][0]).min(self.colours.len() - 1)]
        };
        RgbImage::from_fn(indices.width(), indices.height(), colour).into()
    }
}
