//! Follows the borders of a mask, and picks the ones that are shapes.

use image::GrayImage;
use imageproc::contours::{BorderType, find_contours};
use imageproc::distance_transform::Norm;
use imageproc::morphology;

use super::levels::Levels;
use super::mask::Cut;
use crate::error::{Cause, Result};
use crate::geometry::{Point, polyline};
use crate::input::options::Objects;
use crate::input::{Contour, ReadOptions, Record, limits};

/// Smaller further objects and holes are specks, unless `min_area` says otherwise.
const SPECK_AREA: f64 = 16.0;
/// Another object with this share of the largest one's area earns a warning.
const RIVAL_SHARE: f64 = 0.1;

/// The 8-connected boundary pixels of an object or around a hole.
struct Border {
    points: Vec<Point>,
    area: f64,
    is_hole: bool,
    parent: Option<usize>,
}

/// At least one record.
pub(super) fn objects(
    levels: &Levels,
    split: &Cut,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Record>> {
    let (plane, all) = (&levels.plane, options.objects == Objects::All);
    let mut borders = Vec::new();
    if all && split.labelled {
        for label in
            (0..=255).filter(|&label| split.is_object[usize::from(label)] && plane.contains(&label))
        {
            add_borders(plane, |level| level == label, options.clean, &mut borders);
        }
    } else {
        add_borders(
            plane,
            |level| split.is_object[usize::from(level)],
            options.clean,
            &mut borders,
        );
    }
    let outer = || (0..borders.len()).filter(|&index| !borders[index].is_hole);
    let size = |index: usize| (borders[index].area, borders[index].points.len());
    let largest = outer().reduce(|best, index| {
        if size(index) > size(best) {
            index
        } else {
            best
        }
    });
    let Some(largest) =
        largest.filter(|&index| borders[index].area >= options.min_area.unwrap_or(0.0))
    else {
        return Err(Cause::Blank.because("no object is left after `clean` and `min_area`"));
    };
    let least = options.min_area.unwrap_or(SPECK_AREA);
    let chosen: Vec<usize> = outer()
        .filter(|&index| index == largest || (all && borders[index].area >= least))
        .collect();
    limits::SHAPES.check(chosen.len())?;
    if !all {
        warn_of_doubts(&borders, largest, least, levels, split, warnings);
    }

    let mut holes = vec![Vec::new(); borders.len()];
    for (index, border) in borders
        .iter()
        .enumerate()
        .filter(|(_, b)| options.holes && b.is_hole && b.area >= least)
    {
        border
            .parent
            .into_iter()
            .for_each(|parent| holes[parent].push(index));
    }
    let mut record = |id: String, index: usize| {
        let contour = Contour::new(
            std::mem::take(&mut borders[index].points),
            options.open != Some(true),
        );
        Record::new(id, contour.map(Contour::on_screen))
    };
    let mut records = Vec::new();
    for (number, object) in (1..).zip(chosen) {
        records.push(record(number.to_string(), object));
        records.extend(
            (1..)
                .zip(&holes[object])
                .map(|(count, &hole)| record(format!("{number}-hole-{count}"), hole)),
        );
    }
    Ok(records)
}

fn warn_of_doubts(
    borders: &[Border],
    largest: usize,
    least: f64,
    levels: &Levels,
    split: &Cut,
    warnings: &mut Vec<String>,
) {
    let area = borders[largest].area;
    let is_rival = |(index, border): &(usize, &Border)| {
        *index != largest
            && !border.is_hole
            && border.area >= least.max(RIVAL_SHARE * area)
            && !polyline::encloses(&borders[largest].points, border.points[0])
    };
    if let Some(rival) = borders
        .iter()
        .enumerate()
        .filter(is_rival)
        .map(|(_, border)| border.area)
        .reduce(f64::max)
    {
        warnings.push(format!(
            "a second large object, {:.0}% of the first in area, was left out; `objects = \
             \"all\"` reads every object",
            100.0 * rival / area
        ));
    }
    if area < SPECK_AREA {
        warnings.push(
            "the largest object is only a speck; if the image holds more, set `threshold`"
                .to_owned(),
        );
    }
    // A scanner's dark edge, or the clear margin of a rotated scan, encloses the page with the
    // object on it.
    let holds_more = || {
        levels.is_opacity
            || split.mixed
            || borders
                .iter()
                .any(|border| border.parent == Some(largest) && border.area > 0.02 * area)
    };
    let is_boxy = || polyline::simplify(&borders[largest].points, 0.01 * area.sqrt()).len() <= 10;
    if area > 0.7 * levels.plane.len() as f64 && holds_more() && is_boxy() {
        warnings.push(
            "the largest object looks like the page or a frame; if it is, crop the image or set \
             `polarity`, `channel` or `clean`"
                .to_owned(),
        );
    }
}

fn add_borders(
    plane: &GrayImage,
    is_object: impl Fn(u8) -> bool,
    clean: u8,
    borders: &mut Vec<Border>,
) {
    // imageproc takes an object on the image's edge for a hole, so the mask gets a margin.
    let margin = usize::from(clean) + 1;
    let rows = || plane.chunks_exact(plane.width() as usize);
    let is_filled = |row: &[u8]| row.iter().any(|&level| is_object(level));
    let (Some(top), Some(bottom)) = (rows().position(is_filled), rows().rposition(is_filled))
    else {
        return;
    };
    let padded = plane.width() as usize + 2 * margin;
    let mut mask = GrayImage::new(padded as u32, (bottom + 1 - top + 2 * margin) as u32);
    for (row, levels) in mask
        .chunks_exact_mut(padded)
        .skip(margin)
        .zip(rows().take(bottom + 1).skip(top))
    {
        row[margin..]
            .iter_mut()
            .zip(levels)
            .for_each(|(pixel, &level)| *pixel = if is_object(level) { 255 } else { 0 });
    }
    if clean > 0 {
        morphology::open_mut(&mut mask, Norm::LInf, clean);
        morphology::close_mut(&mut mask, Norm::LInf, clean);
    }
    let (first, origin) = (
        borders.len(),
        Point::new(-(margin as f64), top as f64 - margin as f64),
    );
    borders.extend(find_contours::<u32>(&mask).into_iter().map(|found| {
        let points: Vec<Point> = found
            .points
            .iter()
            .map(|p| origin + Point::new(p.x.into(), p.y.into()))
            .collect();
        let is_hole = found.border_type == BorderType::Hole;
        Border {
            area: polyline::signed_area(&points).abs(),
            points,
            is_hole,
            parent: found.parent.map(|parent| first + parent),
        }
    }));
}
