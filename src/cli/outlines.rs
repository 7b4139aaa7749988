//! `trace` and `distance`, and the reading of one input that `fit` shares.

use std::path::Path;

use super::arguments::{DistanceArguments, InputArguments};
use super::{Ending, console};
use crate::contour::{Contour, Record, measure_contours};
use crate::error::{Error, Result};
use crate::escape::spreadsheet_text;
use crate::experiment::keys;
use crate::geometry::Number;
use crate::input::{ReadOptions, names_another_format, read_bytes, read_records};
use crate::metric::Metric;
use crate::plural::counted;

fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    read_bytes(path).map_err(|error| error.at(path.display()))
}

/// The file's records, or the one called `only`. Their errors name the file.
fn read(
    bytes: &[u8],
    path: &Path,
    options: &ReadOptions,
    only: Option<&str>,
) -> Result<Vec<Record>> {
    let mut records = read_records(bytes, path, options, false);
    // A file that cannot be read at all has one nameless record, whose error says more.
    if let Some(id) = only.filter(|_| records.len() > 1 || records[0].contour.is_ok()) {
        let known = ids(&records);
        records.retain(|record| record.id == id);
        if records.is_empty() {
            return Err(Error::invalid(format!(
                "{}: no shape is called \"{id}\"; the file has {known}",
                path.display()
            )));
        }
    }
    for record in &mut records {
        let place = if record.id.is_empty() {
            path.display().to_string()
        } else {
            format!("{} #{}", path.display(), record.id)
        };
        record
            .warnings
            .iter()
            .for_each(|warning| console::say(format_args!("warning: {place}: {warning}")));
        if let Err(error) = &mut record.contour {
            *error = error.clone().at(place);
        }
    }
    Ok(records)
}

fn ids(records: &[Record]) -> String {
    let first: Vec<String> = records
        .iter()
        .take(8)
        .map(|record| format!("\"{}\"", record.id))
        .collect();
    match records.len() {
        1 => "one shape, with no name".to_owned(),
        count => format!(
            "{count} shapes: {}{}",
            first.join(", "),
            if count > first.len() { ", ..." } else { "" }
        ),
    }
}

fn only_contour(path: &Path, mut records: Vec<Record>, remedy: &str) -> Result<Contour> {
    if records.len() > 1 {
        return Err(Error::invalid(format!(
            "{} has {}; {remedy}",
            path.display(),
            ids(&records)
        )));
    }
    records.remove(0).contour
}

impl InputArguments {
    fn records(&self) -> Result<Vec<Record>> {
        let options = keys::read_options(&self.reading.settings()?)?;
        let bytes = bytes_of(&self.input)?;
        read(&bytes, &self.input, &options, self.shape.as_deref())
    }

    pub(super) fn contour(&self) -> Result<Contour> {
        only_contour(&self.input, self.records()?, "pick one with --shape")
    }
}

/// Several shapes get a third column, by which fractour reads them back apart.
pub(super) fn trace(input: &InputArguments, output: Option<&Path>) -> Result<Ending> {
    console::check_apart(&input.input, output)?;
    if let Some(path) = output.filter(|path| names_another_format(path)) {
        console::say(format_args!(
            "warning: {}: `trace` writes CSV, whatever the extension; for a picture, use `fit` and then `render`",
            path.display()
        ));
    }
    let records = input.records()?;
    let mut failures: Vec<Error> = records
        .iter()
        .filter_map(|record| record.contour.as_ref().err().cloned())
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
    console::write(output, &table.into_inner().map_err(Error::unreadable)?)?;
    Ok(if failures.is_empty() {
        Ending::AllDone
    } else {
        Ending::SomeFailed
    })
}

/// The file's only outline, with a word on all else that it holds: the smallest part or hole can
/// decide a Hausdorff distance.
fn contour_to_measure(path: &Path, options: &ReadOptions) -> Result<Contour> {
    let bytes = bytes_of(path)?;
    let records = read(&bytes, path, options, None)?;
    let (mut left_out, is_image) = (records[0].left_out.clone(), records[0].is_image);
    let remedy = "write one to a file with `fractour trace --shape`";
    let contour = only_contour(path, records, remedy)?;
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
fn unread_holes(bytes: &[u8], path: &Path, options: &ReadOptions) -> Option<String> {
    let with_holes = ReadOptions {
        holes: true,
        ..options.clone()
    };
    match &read_records(bytes, path, &with_holes, false)[..] {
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
    console::write(None, text.as_bytes())
}
