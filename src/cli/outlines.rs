//! `trace` and `distance`, and the reading of one input that `fit` shares.

use std::path::Path;

use super::arguments::{DistanceArguments, Force, InputArguments};
use super::{Ending, console};
use crate::contour::{Contour, measure_contours};
use crate::error::{Error, Result};
use crate::escape::spreadsheet_text;
use crate::experiment::keys;
use crate::files::Guard;
use crate::geometry::Number;
use crate::input::{ReadOptions, names_another_format, photograph_of, read_bytes};
use crate::metric::Metric;
use crate::pipeline::Objects;
use crate::plural::counted;

fn warn_about(objects: &Objects) {
    for warning in objects.warnings() {
        console::say(format_args!("warning: {warning}"));
    }
}

impl InputArguments {
    /// Guards the file, and its picture if it is a file of labels.
    pub(super) fn guard(&self, force: &Force) -> Guard {
        force
            .guard([&self.input])
            .reading(photograph_of(&self.input))
    }

    /// The file's objects, or the one that `--shape` picks, after their warnings.
    pub(super) fn objects(&self) -> Result<Objects> {
        let options = keys::read_options(&self.reading.settings()?)?;
        let objects = Objects::read(&self.input, &options).only(self.shape.as_deref());
        objects.inspect(warn_about)
    }
}

/// Several shapes get a third column, by which fractour reads them back apart.
pub(super) fn trace(
    input: &InputArguments,
    output: Option<&Path>,
    force: &Force,
) -> Result<Ending> {
    if let Some(path) = output.filter(|path| names_another_format(path)) {
        console::say(format_args!(
            "warning: {}: `trace` writes CSV, whatever the extension; for a picture, use `fit` and then `render`",
            path.display()
        ));
    }
    let objects = input.objects()?;
    let records = &objects.records;
    let mut failures: Vec<Error> = records
        .iter()
        .filter_map(|record| objects.contour_of(record).err())
        .collect();
    let fatal = if failures.len() == records.len() {
        failures.pop()
    } else {
        None
    };
    console::list(
        "failed",
        &failures.iter().map(Error::to_string).collect::<Vec<_>>(),
    );
    fatal.map_or(Ok(()), Err)?;

    let several = records.len() > 1
        || records
            .iter()
            .flat_map(|record| &record.contour)
            .any(|contour| contour.figure.runs.len() > 1);
    let mut table = csv::Writer::from_writer(Vec::new());
    let mut row = |cells: [&str; 3]| {
        table
            .write_record(&cells[..2 + usize::from(several)])
            .map_err(Error::unreadable)
    };
    row(["x", "y", "shape"])?;
    for (record, contour) in records
        .iter()
        .filter_map(|record| Some((record, record.contour.as_ref().ok()?)))
    {
        for (part, (points, _)) in (1..).zip(contour.figure.polylines()) {
            let id = if contour.figure.runs.len() > 1 {
                let id = if record.id.is_empty() {
                    String::new()
                } else {
                    format!("{}-", record.id)
                };
                spreadsheet_text(&format!("{id}part-{part}")).into_owned()
            } else {
                spreadsheet_text(&record.id).into_owned()
            };
            points.iter().try_for_each(|point| {
                row([
                    &Number(point.x).to_string(),
                    &Number(point.y).to_string(),
                    &id,
                ])
            })?;
        }
    }
    console::write(
        &input.guard(force),
        output,
        &table.into_inner().map_err(Error::unreadable)?,
    )?;
    Ok(if failures.is_empty() {
        Ending::AllDone
    } else {
        Ending::SomeFailed
    })
}

/// The file's only outline, with a word on all else that it holds: the smallest part or hole can
/// decide a Hausdorff distance.
fn contour_to_measure(path: &Path, options: &ReadOptions) -> Result<Contour> {
    let bytes = read_bytes(path);
    let objects = Objects::of_bytes(path, &bytes, options);
    warn_about(&objects);
    let first = &objects.records[0];
    let (mut left_out, is_image) = (first.left_out.clone(), first.is_image);
    let contour = objects
        .single("write one to a file with `fractour trace --shape`")?
        .clone();
    if options.whole {
        return Ok(contour);
    }
    let keys = if left_out.is_empty() {
        "--holes"
    } else {
        "--objects all --holes --min-area 0"
    };
    if left_out.is_empty() && !is_image {
        left_out.extend(unread_holes(&bytes, path, options));
    }
    if !left_out.is_empty() {
        console::say(format_args!(
            "warning: {}: only one outline is measured, which leaves out {}; --whole measures \
             all, and `fractour trace {keys}` gives every outline",
            path.display(),
            left_out.join(" and ")
        ));
    }
    Ok(contour)
}

/// The holes of a file that gives one outline. Reading it again finds them in every format.
fn unread_holes(bytes: &Result<Vec<u8>>, path: &Path, options: &ReadOptions) -> Option<String> {
    let with_holes = ReadOptions {
        holes: true,
        ..options.clone()
    };
    match &Objects::of_bytes(path, bytes, &with_holes).records[..] {
        [only] if only.contour.is_ok() => None,
        [_] => Some("holes that cannot be read".to_owned()),
        records => Some(counted(records.len() - 1, "hole")),
    }
}

pub(super) fn distance(arguments: &DistanceArguments) -> Result<Ending> {
    let options = ReadOptions {
        allow_flat: true,
        ..keys::read_options(&arguments.reading.settings()?)?
    };
    let [a, b] = [&arguments.a, &arguments.b].map(|path| contour_to_measure(path, &options));
    let (a, b) = (a?, b?);
    let mut names: Vec<&str> = Metric::ALL.map(Metric::name).into();
    let mut values = measure_contours(&a, &b, &Metric::ALL);
    if options.whole {
        let iou = measure_contours(&a, &b, &[Metric::MaskIou])[0];
        names.push("dice");
        values.push(iou.map(|iou| 2.0 * iou / (1.0 + iou)));
    }
    let cell = |value: Option<f64>| value.map_or(String::new(), |value| Number(value).to_string());
    let cells: Vec<String> = values.into_iter().map(cell).collect();
    let text = format!("{}\n{}\n", names.join(","), cells.join(","));
    console::print(text.as_bytes())
}
