//! Reads the pages of an image file that `page` asks for. Most files have one.

use std::borrow::Cow;

use super::npy::{self, Array};
use super::{decode, objects, tiff};
use crate::contour::Record;
use crate::error::{Cause, Error, Result};
use crate::input::ReadOptions;
use crate::input::naming::{RecordOrigin, add_parts, listed};
use crate::input::options::Pages;
use crate::interrupt;
use crate::limits;

const CHOICE: &str = "`page = 2` reads the second, and `page = \"all\"` each of them";

enum Stack<'a> {
    Array(Array<'a>),
    /// Only a TIFF has `offsets`, one for each page.
    Picture {
        file: Cow<'a, [u8]>,
        offsets: Vec<usize>,
    },
}

pub(in crate::input) fn read(file: &[u8], options: &ReadOptions) -> Result<Vec<Record>> {
    let wanted = options.page;
    let mut stack = if file.starts_with(npy::SIGNATURE) {
        Stack::Array(Array::of(file, wanted.is_some())?)
    } else {
        let offsets = tiff::page_offsets(file);
        Stack::Picture {
            file: file.into(),
            offsets,
        }
    };
    let count = stack.count();
    let mut read_page = |number: usize| stack.read(number - 1, options);
    match wanted {
        None if count > 1 => {
            let note = format!("the file has {count} pages, and only the first was read; {CHOICE}");
            with_note(read_page(1), note)
        }
        None | Some(Pages::All) if decode::is_animated(file) => {
            let note = "the file has several frames, and only the first was read; save each as \
                        its own file, or all as a TIFF stack";
            with_note(read_page(1), note.to_owned())
        }
        Some(Pages::One(number)) if number > count => Err(Error::invalid(format!(
            "`page` is {number}, and the last page that can be read from this file is {count}"
        ))),
        Some(Pages::One(number)) => read_page(number),
        Some(Pages::All) if count > 1 => every_page(count, &mut read_page),
        _ => read_page(1),
    }
}

fn with_note(read: Result<Vec<Record>>, note: String) -> Result<Vec<Record>> {
    let mut records = read.map_err(|error| error.cause.because(format!("{error}; {note}")))?;
    records[0].warnings.insert(0, note);
    Ok(records)
}

/// Blank pages are usual at the ends of a stack, so they earn one warning and are no failures.
fn every_page(
    count: usize,
    read_page: &mut dyn FnMut(usize) -> Result<Vec<Record>>,
) -> Result<Vec<Record>> {
    limits::SHAPES.check(count)?;
    let (mut records, mut blank, mut first_cause) = (Vec::new(), Vec::new(), None);
    for number in 1..=count {
        interrupt::check_time();
        match read_page(number) {
            Err(error) if error.cause == Cause::Blank => {
                blank.push(number.to_string());
                first_cause.get_or_insert(error);
            }
            found => {
                let origin = RecordOrigin {
                    name: &format!("page-{number}"),
                    sheet: &number.to_string(),
                    ..RecordOrigin::default()
                };
                add_parts(&mut records, &origin, found)?;
            }
        }
    }
    match (first_cause, records.first_mut()) {
        (Some(cause), None) => {
            return Err(cause.at(format!("none of the {count} pages has an object")));
        }
        (Some(_), Some(first)) => first.warnings.push(format!(
            "of the {count} pages, these have no object and were left out: {}",
            listed(&blank)
        )),
        (None, _) => {}
    }
    Ok(records)
}

impl Stack<'_> {
    fn count(&self) -> usize {
        match self {
            Self::Array(array) => array.pages(),
            Self::Picture { offsets, .. } => offsets.len().max(1),
        }
    }

    /// Pages are read in rising order.
    fn read(&mut self, index: usize, options: &ReadOptions) -> Result<Vec<Record>> {
        match self {
            Self::Array(array) => objects::read(array.page(index)?, &[], options),
            Self::Picture { file, offsets } => {
                if index > 0 {
                    if let Cow::Borrowed(bytes) = file {
                        limits::check_memory(bytes.len() as u64)?;
                    }
                    tiff::turn_to(file.to_mut(), offsets[index]);
                }
                let own_scale = options.reads_each_label() || options.threshold.is_some();
                objects::read(decode::decode(file, own_scale)?, file, options)
            }
        }
    }
}
