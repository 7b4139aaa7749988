//! ImageJ selections, alone or in a zip archive. All numbers are big-endian.

use std::io::{Cursor, Read};

use kurbo::{Affine, BezPath, Ellipse, Rect, Shape};

use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::input::vector::path::{CURVE_ACCURACY, subpaths};
use crate::input::{ReadOptions, whole};
use crate::limits;

pub(in crate::input) const SIGNATURE: &[u8] = b"Iout";

// Offsets into the header.
const VERSION: usize = 4;
const TYPE: usize = 6;
const TOP: usize = 8;
const COUNT: usize = 16;
/// Four floats: a sub-pixel box, or a line's ends. A count over 65,535 stands here too.
const FLOATS: usize = 18;
const PATH_LENGTH: usize = 36;
const SUBTYPE: usize = 48;
const OPTIONS: usize = 50;
const CORNER_DIAMETER: usize = 54;
const COORDINATES: usize = 64;

const SPLINE_FIT: u16 = 1;
const SUB_PIXEL: u16 = 128;

struct Roi<'a>(&'a [u8]);

impl Roi<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Result<[u8; N]> {
        let bytes = self.0.get(at..).and_then(<[u8]>::first_chunk);
        bytes.copied().ok_or_else(|| {
            Error::unreadable(format!("the ROI is cut short at {} bytes", self.0.len()))
        })
    }

    fn word(&self, at: usize) -> Result<u16> {
        self.bytes(at).map(u16::from_be_bytes)
    }

    fn count(&self, at: usize) -> Result<usize> {
        self.bytes(at)
            .map(|bytes| u32::from_be_bytes(bytes) as usize)
    }

    fn float(&self, at: usize) -> Result<f64> {
        let value = self.bytes(at).map(f32::from_be_bytes)?;
        if value.is_finite() {
            Ok(value.into())
        } else {
            Err(Error::unreadable("a coordinate is not a finite number"))
        }
    }

    /// ImageJ takes a short below -5000 for an unsigned one, to reach beyond 32,767.
    fn position(&self, at: usize) -> Result<f64> {
        self.word(at).map(|word| {
            if (word as i16) < -5000 {
                word.into()
            } else {
                (word as i16).into()
            }
        })
    }

    fn is_sub_pixel(&self, since_version: u16) -> Result<bool> {
        Ok(self.word(OPTIONS)? & SUB_PIXEL != 0 && self.word(VERSION)? >= since_version)
    }

    fn frame(&self) -> Result<Rect> {
        if self.is_sub_pixel(223)? {
            let [x, y, width, height] = [0, 4, 8, 12].map(|offset| self.float(FLOATS + offset));
            return Ok(Rect::from_origin_size((x?, y?), (width?, height?)));
        }
        Ok(Rect::new(
            self.position(TOP + 2)?,
            self.position(TOP)?,
            self.position(TOP + 6)?,
            self.position(TOP + 4)?,
        ))
    }

    fn vertices(&self) -> Result<Vec<Point>> {
        let count = match self.word(COUNT)? {
            0 => self.count(FLOATS)?,
            count => count.into(),
        };
        limits::POINTS.check(count)?;
        let (sub_pixel, corner) = (
            self.is_sub_pixel(222)?,
            Point::new(self.position(TOP + 2)?, self.position(TOP)?),
        );
        let value = |index: usize| {
            if sub_pixel {
                self.float(COORDINATES + 4 * (count + index))
            } else {
                self.position(COORDINATES + 2 * index)
            }
        };
        let origin = if sub_pixel { Point::ZERO } else { corner };
        (0..count)
            .map(|index| Ok(origin + Point::new(value(index)?, value(count + index)?)))
            .collect()
    }

    /// A composite selection is a Java path: an operation code, then its points, all as floats.
    fn path(&self, length: usize) -> Result<BezPath> {
        let (mut path, mut index) = (BezPath::new(), 0);
        while index < length {
            let at = COORDINATES + 4 * index;
            let point = |number: usize| {
                Ok::<_, Error>((
                    self.float(at + 4 + 8 * number)?,
                    self.float(at + 8 + 8 * number)?,
                ))
            };
            let operation = self.float(at)? as usize;
            match operation {
                0 => path.move_to(point(0)?),
                _ if index == 0 => {
                    return Err(Error::unreadable(
                        "the composite ROI does not start with a move",
                    ));
                }
                1 => path.line_to(point(0)?),
                2 => path.quad_to(point(0)?, point(1)?),
                3 => path.curve_to(point(0)?, point(1)?, point(2)?),
                4 => path.close_path(),
                _ => {
                    return Err(Error::unreadable(format!(
                        "the composite ROI has the unknown operation {operation}"
                    )));
                }
            }
            index += [3, 3, 5, 7, 1][operation];
        }
        Ok(path)
    }
}

/// Java limits a corner's width and its height apart, so a narrow frame has elliptic corners.
fn rounded(frame: Rect, diameter: f64) -> BezPath {
    let (across, down) = (diameter.min(frame.width()), diameter.min(frame.height()));
    if across.min(down) == 0.0 {
        return frame.to_path(0.0);
    }
    let squeeze = Affine::scale_non_uniform(1.0, down / across);
    let with_round_corners = squeeze
        .inverse()
        .transform_rect_bbox(frame)
        .to_rounded_rect(across / 2.0);
    squeeze * with_round_corners.to_path(CURVE_ACCURACY * across)
}

pub(in crate::input) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Record>> {
    if !bytes.starts_with(SIGNATURE) {
        return Err(Error::unreadable(
            "this is no ImageJ ROI: it does not start with \"Iout\"",
        ));
    }
    let roi = Roi(bytes);
    roi.bytes::<COORDINATES>(0)?;
    let no_outline =
        |what: &str| Err(Cause::NoOutline.because(format!("the ROI is {what}, not an outline")));
    let open = options.open == Some(true);
    let path = match (bytes[TYPE], roi.word(SUBTYPE)?, roi.count(PATH_LENGTH)?) {
        (_, 1, _) => return no_outline("text"),
        (_, 4, _) => return no_outline("an image"),
        (1, _, length @ 1..) => roi.path(length)?,
        (1, ..) => match (roi.frame()?, roi.word(CORNER_DIAMETER)?) {
            (frame, 0) => frame.to_path(0.0),
            (frame, diameter) => rounded(frame.abs(), diameter.into()),
        },
        (2, ..) => roi.frame().map(|frame| {
            Ellipse::from_rect(frame)
                .to_path(CURVE_ACCURACY * (1.0 + frame.abs().size().max_side()))
        })?,
        (3, ..) => return no_outline("a straight line"),
        (4 | 5, ..) if !open => {
            return no_outline("an open line (`open = true` reads it as a curve)");
        }
        (9, ..) => return no_outline("an angle"),
        (10, ..) => return no_outline("a set of points"),
        (0 | 4 | 5 | 7 | 8, ..) => {
            let mut record = Record::new(
                "",
                Contour::new(roi.vertices()?, !open).map(Contour::on_screen),
            );
            if roi.word(OPTIONS)? & SPLINE_FIT != 0 {
                record.warnings.push(
                    "ImageJ draws this ROI as a spline, and its nodes were joined by lines; use \
                     Edit > Selection > Interpolate first"
                        .to_owned(),
                );
            }
            return Ok(vec![record]);
        }
        (kind, ..) => {
            return Err(Error::unreadable(format!(
                "the ROI has the unknown type {kind}"
            )));
        }
    };
    let contours = subpaths(&path, true, options)?;
    let rings = contours
        .into_iter()
        .map(|contour| Record::new("", contour.map(Contour::on_screen)));
    Ok(whole::of_rings(rings.collect(), options))
}

pub(in crate::input) fn read_archive(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Record>> {
    let damaged = |error: &dyn std::fmt::Display| {
        Error::unreadable(format!("the zip archive cannot be read: {error}"))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    limits::SHAPES.check(archive.len())?;
    let (mut records, mut unpacked, mut has_arrays) = (Vec::new(), 0u64, false);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        // Some archivers write UTF-8 and do not flag it.
        let name = match std::str::from_utf8(entry.name_raw()) {
            Ok(name) => name.to_owned(),
            Err(_) => entry.name().map_err(|error| damaged(&error))?.into_owned(),
        };
        let hidden = name
            .split('/')
            .any(|part| part == "__MACOSX" || part.starts_with("._"));
        has_arrays |= name.ends_with(".npy");
        if hidden || !name.to_ascii_lowercase().ends_with(".roi") {
            continue;
        }
        // An entry is read no further than the size that it declares.
        let size = entry.size();
        unpacked = unpacked.saturating_add(size);
        limits::OUTLINE_BYTES.check(unpacked)?;
        limits::check_memory(2 * size)?;
        let mut content = Vec::new();
        let read = entry
            .take(size + 1)
            .read_to_end(&mut content)
            .map_err(|error| damaged(&error))
            .and_then(|_| read(&content, options));
        let mut found = read.unwrap_or_else(|error| vec![Record::new("", Err(error))]);
        found
            .iter_mut()
            .for_each(|record| record.id = name[..name.len() - ".roi".len()].to_owned());
        records.extend(found);
    }
    if records.is_empty() && has_arrays {
        return Err(Cause::NoOutline.because(
            "this is an archive of NumPy arrays, such as an .npz file; unpack it, or save the \
             mask alone with `numpy.save`",
        ));
    } else if records.is_empty() {
        return Err(Cause::NoOutline.because(
            "the archive holds no .roi file; unpack other archives, and save spreadsheets as CSV",
        ));
    }
    Ok(records)
}
