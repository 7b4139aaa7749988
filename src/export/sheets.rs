//! A source's shapes as they are to be written, and the images that they lie on.

use std::collections::HashMap;

use rayon::prelude::*;

use super::destination::{plain_name, without_extension};
use super::fitted::{FittedShape, FittedSource, Notes, Promise};
use super::format::OutlineFormat;
use super::polygons::{Placement, WrittenPolygons};
use crate::contour::{Contour, Record};
use crate::error::{Cause, Error, Result};
use crate::geometry::Bounds;
use crate::model::Model;

/// A shape that has an outline to write.
pub(super) struct Drawn<'a> {
    pub record: &'a Record,
    pub contour: &'a Contour,
    /// `None` if the fit failed. The polygons are then the contour's own.
    pub model: Option<&'a Model>,
    pub polygons: WrittenPolygons,
}

/// One image or page of a source.
pub(super) struct Sheet<'a> {
    /// The name of its file in an output folder, with no extension.
    pub name: String,
    /// The path of its picture.
    pub picture: String,
    pub size: Option<[u32; 2]>,
    pub shapes: Vec<&'a Drawn<'a>>,
}

/// Names every shape that fails. Where the source `comes_back`, what is no outline just stays.
pub(super) fn draw<'a>(
    source: &'a FittedSource,
    format: OutlineFormat,
    promise: Promise,
    comes_back: bool,
    notes: &mut Notes,
) -> Vec<Drawn<'a>> {
    let outcomes: Vec<_> = source
        .shapes
        .par_iter()
        .with_max_len(1)
        .map(|shape| draw_one(shape, format, promise))
        .collect::<Vec<_>>();
    let (mut all, mut others) = (Vec::new(), Vec::new());
    for (shape, outcome) in source.shapes.iter().zip(outcomes) {
        let failure = match outcome {
            Ok((drawn, failure)) => {
                all.push(drawn);
                failure
            }
            Err(error) => Some(error),
        };
        match failure {
            None => notes.written += 1,
            Some(error) if comes_back && error.cause == Cause::NoOutline => {
                others.push((shape, error))
            }
            Some(error) => notes.fail(source, &shape.record.id, &error),
        }
    }
    if let [(first, error), rest @ ..] = &others[..] {
        let rest = match rest.len() {
            0 => String::new(),
            count => format!(", like {count} more with no outline"),
        };
        notes.warn(
            source,
            &first.record.id,
            &format!("kept as it was{rest}: {error}"),
        );
    }
    all
}

/// The shape, and why it is written with no fit.
fn draw_one(
    shape: &FittedShape,
    format: OutlineFormat,
    promise: Promise,
) -> Result<(Drawn<'_>, Option<Error>)> {
    crate::interrupt::check_cancelled();
    let contour = shape.record.contour.as_ref().map_err(Error::clone)?;
    let placement = Placement::new(contour, format);
    let holds_lines = !matches!(
        format,
        OutlineFormat::Coco | OutlineFormat::Yolo | OutlineFormat::Png
    );
    if !holds_lines && !contour.figure.is_rings() {
        let message = format!(
            "{} holds closed outlines only, and this one is open",
            format.name()
        );
        return Err(Cause::NeedsClosed.because(message));
    } else if format == OutlineFormat::Yolo && placement.size_for_shares().is_none() {
        return Err(Error::invalid(
            "YOLO counts in shares of the image's sides, which this file does not tell; set `image_size`",
        ));
    }
    let fit = shape
        .fit
        .as_ref()
        .map_err(Error::clone)
        .and_then(|model| match format {
            // These take the curve itself.
            OutlineFormat::Svg | OutlineFormat::Png => Ok((model, placement.of_contour())),
            _ => Ok((model, placement.of_fit(model, promise)?)),
        });
    let (model, polygons, failure) = match fit {
        Ok((model, polygons)) => (Some(model), polygons, None),
        Err(error) => (None, placement.of_contour(), Some(error)),
    };
    Ok((
        Drawn {
            record: &shape.record,
            contour,
            model,
            polygons,
        },
        failure,
    ))
}

/// The shapes that stand at each entry of the source, where all of them have a fit.
pub(super) fn by_entry<'a>(source: &FittedSource, shapes: &'a [Drawn<'a>]) -> Vec<&'a [Drawn<'a>]> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    for shape in &source.shapes {
        *counts.entry(&shape.record.entry).or_default() += 1;
    }
    let is_whole = |group: &&[Drawn<'_>]| {
        group.iter().filter(|shape| shape.model.is_some()).count()
            == counts[&group[0].record.entry[..]]
    };
    shapes
        .chunk_by(|a, b| a.record.entry == b.record.entry)
        .filter(is_whole)
        .collect()
}

/// The rings of one entry as one object. They are several shapes unless they were read `whole`.
pub(super) fn as_one_object(shapes: &[Drawn<'_>]) -> Vec<Vec<Vec<crate::geometry::Point>>> {
    if let [only] = shapes {
        return only.polygons.areas();
    }
    let mut areas: Vec<Vec<Vec<_>>> = Vec::new();
    for shape in shapes {
        for mut area in shape.polygons.areas() {
            match areas.last_mut().filter(|_| shape.record.is_hole()) {
                Some(outline) => {
                    area[0].reverse();
                    outline.append(&mut area);
                }
                None => areas.push(area),
            }
        }
    }
    areas
}

pub(super) fn sheets<'a>(source: &FittedSource, shapes: &'a [Drawn<'a>]) -> Vec<Sheet<'a>> {
    let (mut groups, mut places) = (Vec::<Vec<&Drawn<'_>>>::new(), HashMap::new());
    for shape in shapes {
        let place = *places.entry(&shape.record.sheet).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(shape);
    }
    let stem = without_extension(&source.file);
    let folder = &source.file[..source.file.rfind('/').map_or(0, |slash| slash + 1)];
    let sheet = |shapes: Vec<&'a Drawn<'a>>| {
        let Record { sheet, picture, .. } = shapes[0].record;
        let own = if picture.is_empty() {
            sheet
        } else {
            without_extension(picture)
        };
        let own: Vec<String> = own.split(['/', '\\']).map(plain_name).collect();
        Sheet {
            name: match (sheet.is_empty(), picture.is_empty()) {
                (true, _) => stem.to_owned(),
                (false, true) => format!("{stem}/{}", own.join("/")),
                (false, false) => format!("{folder}{}", own.join("/")),
            },
            picture: match (sheet.is_empty(), picture.is_empty()) {
                (true, true) => source.picture.clone(),
                (true, false) => format!("{folder}{picture}"),
                (false, true) => format!("{}#{sheet}", source.file),
                (false, false) => picture.clone(),
            },
            size: shapes
                .iter()
                .find_map(|shape| shape.contour.frame.image_size),
            shapes,
        }
    };
    groups.into_iter().map(sheet).collect()
}

impl Sheet<'_> {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(
            self.shapes
                .iter()
                .flat_map(|shape| shape.polygons.figure.points()),
        )
    }

    /// The image's size, or with a warning the least that holds the shapes.
    pub fn size_or_guess(&self, source: &FittedSource, notes: &mut Notes) -> [u32; 2] {
        self.size.unwrap_or_else(|| {
            let Bounds { min, max } = self.bounds();
            let [width, height] = [max.x, max.y].map(|far| (far.ceil() as u32).saturating_add(1));
            let beyond = match min.x.min(min.y) < -1.0 {
                true => ", and what has negative coordinates lies outside it",
                false => "",
            };
            let warning = format!(
                "the file tells no image size, so it is taken to be {width} x {height}{beyond}"
            );
            notes.warn(source, "", &warning);
            [width, height]
        })
    }
}
