//! Fits every shape of some files and folders with one setting, and writes the fits.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::dataset_folder::Inputs;
use super::delivery::{Parcel, Written};
use super::{earlier_outputs, formats};
use crate::contour::{Record, Source};
use crate::error::{Cause, Error, Result};
use crate::experiment::keys;
use crate::export::{FittedSource, Original, OutlineFormat, Output};
use crate::fit::{Origin, Prepared};
use crate::input::{ImageSize, ReadOptions, picture_of, read_bytes, read_records};
use crate::interrupt;
use crate::method::{Registry, Request, Settings};
use crate::model::Model;
use crate::run::neighbours::fit_together;
use crate::run::{Event, Fit, measure_fit};

/// One `fractour fit` of many shapes.
pub(crate) struct Batch<'a> {
    /// Files, folders and globs.
    pub inputs: &'a [PathBuf],
    pub output: &'a Path,
    pub format: Option<OutlineFormat>,
    pub method: &'a str,
    /// The method's keys and the reading keys, as they were given.
    pub settings: Settings,
    pub reading: Settings,
    /// `class_pattern` or `class_table`.
    pub classes: Settings,
    /// The id of the only shape to fit.
    pub shape: Option<&'a str>,
    pub registry: &'a Registry,
    /// It hears of shapes in place of rows.
    pub observe: &'a (dyn Fn(Event) + Sync),
}

/// What all the files of a batch share.
struct BatchWork<'a> {
    request: Request<'a>,
    options: ReadOptions,
}

/// Whether a file gives more than one shape with these reading keys.
pub(crate) fn holds_several_shapes(path: &Path, reading: &Settings) -> Result<bool> {
    let options = keys::read_options(reading)?;
    Ok(path.is_file()
        && read_bytes(path).is_ok_and(|bytes| {
            options.may_give_several(&bytes)
                && read_records(&bytes, path, &options, false).len() > 1
        }))
}

impl Batch<'_> {
    /// Works on the threads of the current pool.
    pub fn run(&self) -> Result<Written> {
        let mut settings = self.settings_for(self.format)?;
        let classes = keys::class_rule(&self.classes, Path::new(""))?;
        let mut inputs = Inputs::find(self.inputs)?;
        if let Some(table) = self.classes.text("class_table") {
            inputs.spare(Path::new(table));
        }
        let sources = &inputs.sources;
        if self.shape.is_some() && sources.len() > 1 {
            return Err(Error::invalid(format!(
                "--shape picks a shape of one file, and there are {} files",
                sources.len()
            )));
        }
        let format = match self.format {
            Some(format) => format,
            None => formats::settle(self.output, sources)?,
        };
        if format == OutlineFormat::Ftr {
            settings = self.settings_for(Some(format))?;
        }
        let reading = formats::reading_for(format, &settings, &self.reading);
        let options = keys::read_options(&reading)?;
        let work = BatchWork {
            request: self.registry.request(self.method, &settings)?,
            options: ReadOptions {
                keep_entries_apart: format == OutlineFormat::Labelme,
                image_size: options.image_size.or(Some(ImageSize::PictureIfAny)),
                ..options
            },
        };
        if work.options.shared_borders {
            work.request.check_shared_borders()?;
        }
        let promise = formats::promise(&settings, &reading);
        let output = Output::create(
            self.output,
            format,
            promise,
            self.method,
            sources,
            &inputs.spared,
        )?;

        (self.observe)(Event::Planned(sources.len()));
        let mut written = Written::nothing(self.output.to_owned(), format, promise);
        written.warnings.clone_from(&inputs.notes);
        let parcel = |position: usize| self.fit_file(&sources[position], &work);
        let mut written = written.deliver(output, sources.len(), &classes, &parcel)?;
        let unlisted = earlier_outputs::list(self.output, &inputs.new_files(self.output)).err();
        written.warnings.extend(unlisted.map(|error| error.message));
        Ok(written)
    }

    /// A `.ftr` file holds a coded model.
    fn settings_for(&self, format: Option<OutlineFormat>) -> Result<Settings> {
        let keys = self.registry.get(self.method)?.keys();
        let mut given = self.settings.clone();
        if format == Some(OutlineFormat::Ftr) && keys.iter().any(|key| key.name == "coded") {
            given.0.entry("coded".to_owned()).or_insert(true.into());
        }
        let settings = self.registry.complete(self.method, &given);
        settings.map_err(|error| error.at(self.method))
    }

    fn fit_file(&self, source: &Source, work: &BatchWork<'_>) -> Result<Parcel> {
        let bytes = read_bytes(&source.path);
        let options = &work.options;
        let mut records = match &bytes {
            Ok(bytes) => read_records(bytes, &source.path, options, false),
            Err(error) => vec![Record::new("", Err(error.clone()))],
        };
        if let Some(id) = self.shape {
            keep_only(id, &mut records).map_err(|error| error.at(source.path.display()))?;
        }
        let mut parcel = Parcel::new(FittedSource {
            path: source.path.clone(),
            file: source.file.clone(),
            picture: picture_of(source),
            class: source.class.clone(),
            declared_classes: Vec::new(),
            original: bytes
                .ok()
                .and_then(|bytes| Original::of(&bytes, &source.path, options.encoding.as_deref())),
            shapes: Vec::new(),
        });
        if holds_nothing(&records, &parcel.source) {
            (self.observe)(Event::Computed(1));
            return Ok(parcel);
        }
        (self.observe)(Event::Planned(records.len() - 1));
        let fits = self.fit_records(&records, &source.name, work);
        for (record, fitted) in records.into_iter().zip(fits) {
            parcel.push(record, fitted);
        }
        Ok(parcel)
    }

    fn fit_records(
        &self,
        records: &[Record],
        file: &str,
        work: &BatchWork<'_>,
    ) -> Vec<Result<(Model, Fit)>> {
        if work.options.shared_borders {
            let fits = fit_together(&work.request, records);
            (self.observe)(Event::Computed(records.len()));
            return fits;
        }
        let fit = |record: &Record| {
            interrupt::check_cancelled();
            let origin = Origin {
                name: match record.id.as_str() {
                    "" => file.to_owned(),
                    id => format!("{file}#{id}"),
                },
                ..Origin::default()
            };
            let contour = record.contour.as_ref().map_err(Error::clone);
            let fitted = contour
                .and_then(|contour| measure_fit(&work.request, &Prepared::of(contour, &origin)));
            (self.observe)(Event::Computed(1));
            fitted
        };
        records
            .par_iter()
            .with_max_len(1)
            .map(fit)
            .collect::<Vec<_>>()
    }
}

fn keep_only(id: &str, records: &mut Vec<Record>) -> Result<()> {
    if let [only] = &records[..] {
        only.contour.as_ref().map_err(Error::clone)?;
    }
    records.retain(|record| record.id == id);
    match records.len() {
        0 => Err(Error::invalid(format!("no shape is called \"{id}\""))),
        _ => Ok(()),
    }
}

/// Whether the file is the annotation of an image with no objects, which is no failure.
fn holds_nothing(records: &[Record], source: &FittedSource) -> bool {
    let is_nothing = |error: &Error| [Cause::Blank, Cause::NoOutline].contains(&error.cause);
    let is_empty =
        |record: &Record| record.entry.is_empty() && record.contour.as_ref().is_err_and(is_nothing);
    source.original.as_ref().is_some_and(Original::may_be_empty)
        && matches!(records, [only] if is_empty(only))
}
