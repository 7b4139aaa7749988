//! Picks the borders that are shapes, and names them.

use super::borders::Border;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Result};
use crate::input::ReadOptions;
use crate::limits;

/// Further objects and holes of fewer pixels are specks, unless `min_area` says otherwise.
pub(super) const SPECK_PIXELS: f64 = 16.0;

/// The size of the smallest further object and hole. A whole mask has no specks.
pub(super) fn least_pixels(options: &ReadOptions, is_mask: bool) -> f64 {
    let usual = if (options.whole || options.shared_borders) && is_mask {
        0.0
    } else {
        SPECK_PIXELS
    };
    options.min_area.unwrap_or(usual)
}

/// The objects that are shapes, in the order of `borders`; at least one.
pub(super) fn choose(
    borders: &[Border],
    options: &ReadOptions,
    least: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let outer = || (0..borders.len()).filter(|&index| !borders[index].is_hole);
    let size = |index: usize| (borders[index].area, borders[index].points.len());
    let largest = outer()
        .filter(|&index| borders[index].pixels >= options.min_area.unwrap_or(0.0))
        .reduce(|best, index| {
            if size(index) > size(best) {
                index
            } else {
                best
            }
        });
    let largest = largest
        .ok_or_else(|| Cause::Blank.because("no object is left after `clean` and `min_area`"))?;
    if !options.reads_each_label() && !options.whole {
        return Ok(vec![largest]);
    }
    let chosen: Vec<usize> = outer()
        .filter(|&index| index == largest || borders[index].pixels >= least)
        .collect();
    limits::SHAPES.check(chosen.len())?;
    match outer().count() - chosen.len() {
        0 => {}
        dropped => warnings.push(format!(
            "{dropped} objects of fewer than {least} pixels were left out; `min_area` sets that \
             limit"
        )),
    }
    let is_filled = |hole: &&Border| {
        let is_in_chosen = |parent| chosen.binary_search(&parent).is_ok();
        options.whole
            && hole.is_hole
            && hole.pixels < least
            && hole.parent.is_some_and(is_in_chosen)
    };
    match borders.iter().filter(is_filled).count() {
        0 => {}
        filled => warnings.push(format!(
            "holes of fewer than {least} pixels were filled, {filled} in all; `min_area` sets that limit"
        )),
    }
    Ok(chosen)
}

/// The chosen objects, each followed by its holes. `label_values` has one for each border, or none.
pub(super) fn records(
    mut borders: Vec<Border>,
    chosen: &[usize],
    options: &ReadOptions,
    least: f64,
    label_values: &[String],
) -> Vec<Record> {
    let mut holes = vec![Vec::new(); borders.len()];
    for (index, border) in borders.iter().enumerate() {
        if let Some(parent) = border.parent
            && options.reads_holes()
            && border.is_hole
            && border.pixels >= least
        {
            holes[parent].push(index);
        }
    }
    let left_out = left_out(&borders, chosen, &holes);
    let mut record = |id: String, index: usize| {
        let border = &mut borders[index];
        let label_value = label_values.get(index).cloned().unwrap_or_default();
        let points = std::mem::take(if border.level_line.is_empty() {
            &mut border.points
        } else {
            &mut border.level_line
        });
        let contour = Contour::new(points, options.closes(true)).map(|mut contour| {
            contour.frame.is_traced = true;
            contour
        });
        Record {
            label_value,
            ..Record::annotated(id, "", contour)
        }
    };
    let mut records = Vec::new();
    for (number, &object) in (1..).zip(chosen) {
        records.push(record(number.to_string(), object));
        records.extend(
            (1..)
                .zip(&holes[object])
                .map(|(count, &hole)| record(format!("{number}-hole-{count}"), hole)),
        );
    }
    if options.whole {
        return by_label(records);
    }
    records[0].left_out = left_out;
    records
}

/// One shape for each label's rings, which follow each other. The tracer has put them in order.
fn by_label(rings: Vec<Record>) -> Vec<Record> {
    let mut objects: Vec<Record> = Vec::new();
    for mut ring in rings {
        match objects.last_mut() {
            Some(object) if object.label_value == ring.label_value => {
                match (&mut object.contour, ring.contour) {
                    (Ok(Contour { figure, .. }), Ok(ring)) => {
                        figure.points.extend(ring.figure.points);
                        figure.end_run(true);
                        if let Err(error) = limits::POINTS.check(figure.points.len()) {
                            object.contour = Err(error);
                        }
                    }
                    (Ok(_), failure) => object.contour = failure,
                    (Err(_), _) => {}
                }
            }
            _ => {
                ring.id = (objects.len() + 1).to_string();
                objects.push(ring);
            }
        }
    }
    objects
}

/// The objects that were not chosen, and those holes of the chosen ones that were not kept.
fn left_out(borders: &[Border], chosen: &[usize], kept_holes: &[Vec<usize>]) -> Vec<String> {
    let mut is_chosen = vec![false; borders.len()];
    chosen.iter().for_each(|&index| is_chosen[index] = true);
    let (mut parts, mut holes) = (Vec::new(), Vec::new());
    for (index, border) in borders.iter().enumerate() {
        if !border.is_hole && !is_chosen[index] {
            parts.push(border.pixels);
        } else if let Some(parent) = border.parent
            && border.is_hole
            && is_chosen[parent]
            && kept_holes[parent].binary_search(&index).is_err()
        {
            holes.push(border.pixels);
        }
    }
    let describe = |(sizes, noun): (Vec<f64>, &str)| {
        let largest = sizes.iter().copied().reduce(f64::max)?.round().max(1.0);
        let unit = if largest == 1.0 { "pixel" } else { "pixels" };
        Some(match sizes.len() {
            1 => format!("1 {noun} of {largest} {unit}"),
            count => format!("{count} {noun}s of up to {largest} {unit}"),
        })
    };
    [(parts, "other part"), (holes, "hole")]
        .into_iter()
        .filter_map(describe)
        .collect()
}
