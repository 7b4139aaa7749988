//! Fits every shape of some files and folders with one setting, and writes the fits.

use std::path::{Path, PathBuf};

use super::dataset_folder::Inputs;
use super::formats;
use crate::contour::{Record, Source};
use crate::error::{Cause, Error, Result};
use crate::experiment::keys;
use crate::export::{FittedSource, Original, OutlineFormat, Output};
use crate::files::Replace;
use crate::input::{ImageSize, ReadOptions, picture_of, read_bytes};
use crate::method::{Registry, Request, Settings};
use crate::pipeline::{Objects, Parcel, Written, fit_objects};
use crate::run::Event;

/// One `fractour fit` of many shapes.
pub(crate) struct Batch<'a> {
    /// Files, folders and globs.
    pub inputs: &'a [PathBuf],
    pub output: &'a Path,
    pub format: Option<OutlineFormat>,
    pub replace: Replace,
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

impl Batch<'_> {
    /// Works on the threads of the current pool.
    pub fn run(&self) -> Result<Written> {
        let settings_for =
            |format| formats::settings_for(format, self.method, &self.settings, self.registry);
        let mut settings = settings_for(self.format)?;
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
            settings = settings_for(Some(format))?;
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
            inputs.guard(self.replace),
        )?;

        (self.observe)(Event::Planned(sources.len()));
        let mut written = Written::nothing(self.output.to_owned(), format, promise);
        written.warnings.clone_from(&inputs.notes);
        let parcel = |position: usize| self.fit_file(&sources[position], &work);
        written.deliver(output, sources.len(), &classes, &parcel)
    }

    fn fit_file(&self, source: &Source, work: &BatchWork<'_>) -> Result<Parcel> {
        let bytes = read_bytes(&source.path);
        let options = &work.options;
        let objects = Objects::of_bytes(&source.path, &bytes, options).only(self.shape)?;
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
        if holds_nothing(&objects.records, &parcel.source) {
            (self.observe)(Event::Computed(1));
            return Ok(parcel);
        }
        (self.observe)(Event::Planned(objects.records.len() - 1));
        let count_done = |count: usize| (self.observe)(Event::Computed(count));
        let fits = fit_objects(&work.request, &objects, &source.name, &count_done);
        for (record, fitted) in objects.records.into_iter().zip(fits) {
            parcel.push(record, fitted);
        }
        Ok(parcel)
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
