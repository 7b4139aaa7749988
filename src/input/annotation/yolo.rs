//! YOLO's labels. A line is a class, then x and y as shares of the image's sides, and perhaps a
//! confidence and a track's id. Boxes and poses are written alike, and nothing names the kind.

use super::figures::paired;
use super::rows::numeric_lines;
use crate::contour::{Contour, Record};
use crate::error::{Cause, Result};
use crate::geometry::crossing::{Ends, crossing};
use crate::geometry::{Bounds, Point, polyline};
use crate::input::naming::{listed, remark};
use crate::input::{ReadOptions, whole};

/// The centre, the width and the height.
const BOX_VALUES: usize = 4;
/// Three points.
const LEAST_OUTLINE_VALUES: usize = 6;
/// A confidence and a track's id.
const MOST_EXTRAS: usize = 2;
/// Whole-body poses have 133 key points. A far longer line is an outline.
const MOST_POSE_VALUES: usize = 600;
/// An outline along the image's edge may have a few zeros and ones just where a pose has flags.
const SURE_FLAGS: usize = 4;
/// A label may reach a little beyond its image, and a key point beyond its box.
const OVERHANG: f64 = 0.1;

/// A line's number, and its class followed by its values.
type LabelLine = (usize, Vec<f64>);

fn is_share(value: &f64) -> bool {
    (-OVERHANG..=1.0 + OVERHANG).contains(value)
}

fn is_whole(value: &f64) -> bool {
    *value >= 0.0 && value.fract() == 0.0
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Option<Result<Vec<Record>>> {
    if options.layout.is_some() || text.contains(',') {
        return None;
    }
    let asked = options.extra_columns.map(usize::from);
    let is_label = |line: &[f64]| {
        let values = &line[1..];
        let unchecked = asked.unwrap_or(usize::from(values.last().is_some_and(is_whole)));
        let shares = &values[..values.len().saturating_sub(unchecked)];
        is_whole(&line[0]) && (shares.iter().all(is_share) || has_visible_flag(values))
    };
    let lines = numeric_lines(text, &is_label)?;
    let values = || lines.iter().map(|(_, line)| &line[1..]);
    if values().any(|values| values.len() >= LEAST_OUTLINE_VALUES) {
        Some(
            check_for_poses(&lines, asked.is_some()).and_then(|()| outlines(text, &lines, options)),
        )
    } else if !lines.is_empty() && values().all(|values| frame(values).is_some()) {
        Some(Err(Cause::NoOutline.because(
            "these are YOLO boxes, which are no outlines; use a segmentation model's labels, or \
             for a plain table set `x_column` and `y_column`",
        )))
    } else {
        None
    }
}

fn outlines(text: &str, lines: &[LabelLine], options: &ReadOptions) -> Result<Vec<Record>> {
    let size = options.given_size()?;
    let is_tracked = options.extra_columns.is_none() && has_scores_and_tracks(text, lines)?;
    let (mut records, mut empty) = (Vec::new(), Vec::new());
    for (number, line) in lines {
        let values = &line[1..];
        let extras = match options.extra_columns {
            Some(count) => usize::from(count),
            None if values.len() % 2 == 1 => 1,
            None if is_tracked && values.last().is_some_and(is_whole) => MOST_EXTRAS,
            None => 0,
        };
        let shares = &values[..values.len().saturating_sub(extras)];
        let points = match shares.len() {
            0 => {
                empty.push(number.to_string());
                continue;
            }
            BOX_VALUES => {
                Err(Cause::NoOutline.because(format!("line {number} is a box, and no outline")))
            }
            _ => paired(shares),
        };
        let contour = points.and_then(|points| {
            let scale = size.unwrap_or(Point::new(1.0, 1.0));
            let points = points.iter().map(|point| point.scaled(scale));
            Contour::new(points.collect(), options.closes(true))
        });
        let mut record = Record::annotated(number.to_string(), &line[0].to_string(), contour);
        record.entry = format!("{number} {extras}");
        if let Ok(contour) = &mut record.contour {
            contour.in_pixels = size.is_some();
        }
        records.extend(whole::of_bridged(vec![record], options));
    }
    if size.is_none() && records.iter().any(|record| record.contour.is_ok()) {
        remark(
            &mut records,
            "these are YOLO labels, which count in shares of the image's sides, so the shapes are \
             stretched unless it is square; set `image_size`, as in \"640x480\" or \"picture\""
                .to_owned(),
        );
    }
    if !empty.is_empty() {
        let lines = listed(&empty);
        remark(
            &mut records,
            format!("empty rows, with a class and no points, were left out: line {lines}"),
        );
    }
    Ok(records)
}

/// Whether lines end in a confidence and a track's id, which look like one more point. Ids count
/// from 1, so only a file whose every id would be 1 leaves a doubt.
fn has_scores_and_tracks(text: &str, lines: &[LabelLine]) -> Result<bool> {
    let words: Vec<&str> = text.lines().collect();
    let (mut may_be_tracked, mut has_one) = (true, false);
    for (number, line) in lines {
        if let [_, .., score, id] = line[..]
            && line.len() % 2 == 1
        {
            if !is_share(&id) {
                return Ok(true);
            }
            // An id is written without a decimal point.
            let last = words[number - 1].split_whitespace().next_back();
            may_be_tracked &= matches!(last, Some("0" | "1")) && score > 0.0 && score < 1.0;
            has_one |= id == 1.0;
        }
    }
    if may_be_tracked && has_one {
        return Err(Cause::Ambiguous.because(
            "each of these YOLO labels ends either in a confidence and a track's id, or in a point \
             on the image's edge; set `extra_columns` to 2 for the first, or to 0 for the second",
        ));
    }
    Ok(false)
}

/// Refuses poses: a box, then x and y of each key point, mostly with a flag or a confidence.
fn check_for_poses(lines: &[LabelLine], are_outlines: bool) -> Result<()> {
    let all = |test: &dyn Fn(&[f64]) -> bool| lines.iter().all(|(_, line)| test(&line[1..]));
    let any = |test: &dyn Fn(&[f64]) -> bool| !all(&|values| !test(values));
    let length = lines[0].1.len() - 1;
    let may_be_poses =
        !are_outlines && length <= MOST_POSE_VALUES && all(&|values| values.len() == length);
    let is_flagged = |values: &[f64]| {
        let is_likely = match flags(values).count() {
            0 | 1 => false,
            2..SURE_FLAGS => fits_its_box(values, 3),
            _ => frame(values).is_some(),
        };
        is_likely && flags(values).all(is_flag)
    };
    if any(&has_visible_flag) || may_be_poses && all(&is_flagged) {
        return Err(Cause::NoOutline.because(
            "these are YOLO pose labels, and key points are no outline; use a segmentation \
             model's labels",
        ));
    }
    let fits = |stride: usize| all(&|values| fits_its_box(values, stride));
    if may_be_poses && (fits(2) || fits(3)) && any(&is_tangled) {
        return Err(Cause::Ambiguous.because(
            "these look like YOLO pose labels, each a box with key points inside, and key points \
             are no outline; if they are outlines that cross themselves, set `extra_columns` to \
             the count of numbers after a line's last point",
        ));
    }
    Ok(())
}

/// Not labelled, hidden or visible.
fn is_flag(value: &f64) -> bool {
    [0.0, 1.0, 2.0].contains(value)
}

fn flags(values: &[f64]) -> impl Iterator<Item = &f64> {
    values.iter().skip(BOX_VALUES + 2).step_by(3)
}

/// A 2 among flags is no share, and before the line's end it is no track's id either.
fn has_visible_flag(values: &[f64]) -> bool {
    let before_end = &values[..values.len().saturating_sub(1)];
    frame(values).is_some()
        && flags(values).all(is_flag)
        && flags(before_end).any(|&flag| flag == 2.0)
}

/// The box with which a line starts, if it can be one.
fn frame(values: &[f64]) -> Option<Bounds> {
    let &[x, y, width, height] = values.first_chunk()?;
    let (centre, half) = (Point::new(x, y), Point::new(width, height) * 0.5);
    let (min, max) = (centre - half, centre + half);
    (width > 0.0 && height > 0.0 && [min.x, min.y, max.x, max.y].iter().all(is_share))
        .then_some(Bounds { min, max })
}

/// Whether the key points, of `stride` values each, lie in the line's box.
fn fits_its_box(values: &[f64], stride: usize) -> bool {
    let Some(frame) = frame(values) else {
        return false;
    };
    let frame = frame.grown(OVERHANG * frame.diagonal());
    // A key point that was not found lies at the origin, or has a low confidence.
    let mut found = values[BOX_VALUES..]
        .chunks_exact(stride)
        .filter(|point| point.get(2).is_none_or(|&confidence| confidence >= 0.5))
        .map(|point| Point::new(point[0], point[1]))
        .filter(|&point| point != Point::ZERO)
        .peekable();
    let is_unlabelled = values[BOX_VALUES..].iter().all(|&value| value == 0.0);
    is_unlabelled || found.peek().is_some() && found.all(|point| frame.contains(point))
}

/// Whether, read as an outline, the line leaps to its box's size and crosses itself.
fn is_tangled(values: &[f64]) -> bool {
    let points = paired(&values[..values.len() / 2 * 2]).unwrap_or_default();
    let edges: Vec<Ends> = polyline::edges(&points, true).map(Ends::from).collect();
    // A traced outline's steps are far shorter than a quarter of its size.
    let is_leap = |&[a, b]: &Ends| 4.0 * a.distance(b) > Bounds::of(&points).diagonal();
    let crosses = |&one: &Ends| edges.iter().any(|&other| crossing(one, other).is_some());
    edges.iter().take(2).any(is_leap) && edges.iter().any(crosses)
}
