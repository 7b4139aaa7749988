//! An image's fits as a mask: the pixels whose centres they cover.

use super::destination::MARK;
use super::sheets::{Drawn, Sheet};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::limits::check_image_size;
use crate::metric::PixelSet;

/// As `mask_iou` has it.
const FLATNESS: f64 = 1e-5;

/// One object is white. Several keep their labels, or else are numbered from 1, in 16 bits if they
/// need them. Later ones cover earlier ones.
pub(super) fn png(sheet: &Sheet<'_>, size: [u32; 2]) -> Result<Vec<u8>> {
    check_image_size(size)?;
    let labels = labels(sheet)?;
    let depth = 1 + usize::from(labels.iter().any(|&label| label > 255));
    let width = size[0] as usize;
    let mut bytes = vec![0; width * size[1] as usize * depth];
    for (shape, label) in sheet.shapes.iter().zip(labels) {
        for [column, top, bottom] in pixels(shape).unwrap_or_default().within(Some(size)).runs() {
            for row in top..bottom {
                let start = (row as usize * width + column as usize) * depth;
                bytes[start..start + depth].copy_from_slice(&label.to_be_bytes()[2 - depth..]);
            }
        }
    }
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, size[0], size[1]);
    encoder.set_depth([png::BitDepth::Eight, png::BitDepth::Sixteen][depth - 1]);
    let written = encoder
        .add_text_chunk(MARK[0].to_owned(), MARK[1].to_owned())
        .and_then(|()| encoder.write_header())
        .and_then(|mut writer| writer.write_image_data(&bytes));
    written.map_err(|error| Error::invalid(error.to_string()))?;
    Ok(file)
}

fn labels(sheet: &Sheet<'_>) -> Result<Vec<u16>> {
    let objects = sheet.shapes.iter().filter(|shape| !shape.record.is_hole());
    let own = |shape: &Drawn<'_>| {
        shape
            .record
            .label_value
            .parse()
            .ok()
            .filter(|&label: &u16| label > 0)
    };
    let (keeps_labels, count) = (
        objects.clone().all(|shape| own(shape).is_some()),
        objects.count(),
    );
    let mut number = 0;
    let label = |shape: &&Drawn<'_>| match own(shape).filter(|_| keeps_labels) {
        _ if shape.record.is_hole() => Ok(0),
        Some(label) => Ok(label),
        None if count == 1 => Ok(255),
        None => {
            number += 1;
            u16::try_from(number)
                .map_err(|_| Error::invalid("a PNG file holds 65,535 labels at most"))
        }
    };
    sheet.shapes.iter().map(label).collect()
}

fn pixels(shape: &Drawn<'_>) -> Option<PixelSet> {
    let frame = shape.contour.frame;
    let figure = shape.model.map_or_else(
        || shape.contour.figure.clone(),
        |model| model.flattened(FLATNESS),
    );
    // An annotation counts from a pixel's corner.
    let shift = if frame.is_traced || frame.image_size.is_none() {
        0.0
    } else {
        0.5
    };
    PixelSet::covered_by(
        &figure.mapped(&|point| frame.unscaled_point(point) - Point::new(shift, shift)),
    )
}
