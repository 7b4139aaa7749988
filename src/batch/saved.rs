//! Writes one setting's fits from a report's saved work. Nothing is fitted, and no user's code runs.

use std::fs::{File, TryLockError};
use std::path::{Component, Path};

use super::choice::{Choice, Choices};
use super::formats;
use crate::contour::{Contour, Record, Source};
use crate::error::{Error, Result};
use crate::experiment::keys;
use crate::export::{FittedSource, Original, OutlineFormat, Output};
use crate::files::{Guard, Replace, resolved};
use crate::input::{REPORT_STORE, ReadOptions, picture_of, read_records, report_files};
use crate::model::Model;
use crate::pipeline::{Parcel, Verdict, Written};
use crate::run::store::{Place, Store, Subject};
use crate::run::{Event, Folder, Input, Manifest, Originals, Traced, guard_run, incomplete};

/// One `fractour export` of a report.
pub(crate) struct Export<'a> {
    pub report: &'a Path,
    /// `dataset`, `label`, `method` and a method's keys, with their values as they were typed.
    pub wanted: &'a [(String, String)],
    pub output: &'a Path,
    pub format: Option<OutlineFormat>,
    pub replace: Replace,
    /// It hears of files in place of rows.
    pub observe: &'a (dyn Fn(Event) + Sync),
}

/// What all the files of an export share.
struct ExportWork {
    store: Store,
    /// Names the setting's fits in the store.
    fit_key: u128,
    originals: Originals,
    options: ReadOptions,
    format: OutlineFormat,
}

type SavedShape = (Record, Result<(Model, Verdict)>);

impl Export<'_> {
    /// Works on the threads of the current pool.
    pub fn run(&self) -> Result<Written> {
        let _lock = keep_runs_out(self.report)?;
        let manifest = Manifest::read(self.report)?;
        Folder::require_store(self.report, "run the experiment again")?;
        let Choice {
            dataset: position,
            setting,
            ..
        } = Choices::of(&manifest.experiment)
            .pick(self.wanted)
            .map_err(|error| error.at(self.report.display()))?;
        let dataset = &manifest.experiment.datasets[position];
        let inputs: Vec<&Input> = manifest.inputs_of(position).collect();
        let originals = Originals::find(self.report, dataset, &inputs);
        let source = |input: &&Input| source_of(input, &originals);
        let sources = inputs.iter().map(source).collect::<Result<Vec<_>>>()?;
        let format = match self.format {
            Some(format) => format,
            None => formats::settle(self.output, &sources)?,
        };
        if format == OutlineFormat::Ftr && !setting.is_coded() {
            return Err(Error::invalid(
                "only coded fits can be written as .ftr, and this setting lacks `coded = true`",
            ));
        }
        self.check_report_is_spared()?;
        let promise = formats::promise(&setting.settings, &dataset.reading);
        let guard = Guard::new(self.replace).reading([self.report.join("manifest.json")]);
        let output = Output::create(
            self.output,
            format,
            promise,
            &setting.kind,
            &sources,
            guard_run(guard, self.report, &manifest),
        )?;
        let work = ExportWork {
            store: Store::open(&self.report.join(REPORT_STORE))?,
            fit_key: setting.key(),
            originals,
            options: keys::read_options(&dataset.reading)?,
            format,
        };

        (self.observe)(Event::Planned(inputs.len()));
        let mut written = Written::nothing(self.output.to_owned(), format, promise);
        written.warnings = work.doubts(&inputs)?;
        written.deliver(output, inputs.len(), &dataset.classes, &|position| {
            let parcel = work.parcel(inputs[position], &sources[position]);
            (self.observe)(Event::Computed(1));
            parcel
        })
    }

    /// The output may be a new file or folder inside the report, but none of the report's own.
    fn check_report_is_spared(&self) -> Result<()> {
        let (report, output) = (resolved(self.report), resolved(self.output));
        let Ok(inside) = output.strip_prefix(report) else {
            return Ok(());
        };
        let is_the_reports = inside.as_os_str().is_empty()
            || inside.to_string_lossy().starts_with(".fractour")
            || inside.starts_with(REPORT_STORE)
            || inside == Path::new("manifest.json")
            || report_files(self.report)
                .iter()
                .any(|name| Path::new(name).starts_with(inside));
        if is_the_reports {
            let cause =
                "this belongs to the report; write the fits to a file or a folder of their own";
            return Err(Error::io(self.output, cause));
        }
        Ok(())
    }
}

/// Shares the lock that a run takes. A report that cannot be locked, as on a read-only disk, can
/// still be read.
fn keep_runs_out(report: &Path) -> Result<Option<File>> {
    let path = report.join(REPORT_STORE).join("folder.lock");
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    match file.as_ref().map(File::try_lock_shared) {
        Some(Err(TryLockError::WouldBlock)) => Err(Error::io(
            report,
            "a fractour run is at work in this folder; wait for it",
        )),
        _ => Ok(file),
    }
}

fn source_of(input: &Input, originals: &Originals) -> Result<Source> {
    // Outputs are named after it, and a manifest can have been edited.
    if !Path::new(&input.file)
        .components()
        .all(|part| matches!(part, Component::Normal(_)))
    {
        return Err(Error::unreadable(format!(
            "the manifest names the input {:?}, which is no path inside a dataset",
            input.file
        )));
    }
    Ok(Source {
        path: originals
            .path(input)
            .unwrap_or(Path::new(&input.file))
            .to_owned(),
        file: input.file.clone(),
        name: input.shape.clone(),
        class: input.class.clone(),
    })
}

impl ExportWork {
    fn traced(&self, input: &Input) -> Result<Vec<Traced>> {
        let saved = self.store.read(Subject::input(&input.key))?;
        saved
            .get(Place::INPUT)
            .ok_or_else(|| incomplete(&input.file))
    }

    /// The ways in which the run read its files that do not suit the format.
    fn doubts(&self, inputs: &[&Input]) -> Result<Vec<String>> {
        if self.format.is_annotation() && !self.options.subpixel {
            for input in inputs {
                if self.traced(input)?.iter().any(|shape| shape.is_image) {
                    return Ok(vec![
                        "these fits follow the centres of the masks' outer pixels, so they cover \
                         less than the masks do; `subpixel = true` in the dataset follows the \
                         mask's edge"
                            .to_owned(),
                    ]);
                }
            }
        }
        Ok(Vec::new())
    }

    fn parcel(&self, input: &Input, source: &Source) -> Result<Parcel> {
        let traced = (0..).zip(self.traced(input)?);
        let shapes = traced.map(|(position, traced)| self.shape(input, position, traced));
        let mut shapes = shapes.collect::<Result<Vec<_>>>()?;
        // The store lacks a shape's place in its file, and an older one lacks its frame too.
        let is_complete = |(record, _): &SavedShape| {
            let has_frame = |contour: &Contour| contour.frame.image_size.is_some();
            record.is_image
                && self.options.page.is_none()
                && record.contour.as_ref().is_ok_and(has_frame)
        };
        let is_model = matches!(self.format, OutlineFormat::Json | OutlineFormat::Ftr);
        let needs_source = !is_model && !shapes.iter().all(is_complete);
        // Nor does it have what the reading left out.
        let bytes = (needs_source || !self.options.whole)
            .then(|| self.originals.unchanged(input))
            .flatten()
            .filter(|bytes| self.match_up(&mut shapes, bytes, &source.path));
        let encoding = self.options.encoding.as_deref();
        let mut parcel = Parcel::new(FittedSource {
            path: source.path.clone(),
            file: source.file.clone(),
            picture: picture_of(source),
            class: source.class.clone(),
            declared_classes: Vec::new(),
            original: bytes
                .as_ref()
                .and_then(|bytes| Original::of(bytes, &source.path, encoding)),
            shapes: Vec::new(),
        });
        if needs_source
            && bytes.is_none()
            && shapes.iter().any(|(record, _)| record.contour.is_ok())
        {
            parcel.warn(
                "",
                "the file is gone or has changed, so its fits are written as one image's, from the \
                 saved work alone and without the file's other content",
            );
        }
        for (record, fitted) in shapes {
            parcel.push(record, fitted);
        }
        Ok(parcel)
    }

    fn shape(&self, input: &Input, position: usize, traced: Traced) -> Result<SavedShape> {
        let missing = || incomplete(&traced.name_in(&input.shape));
        let (contour, fitted) = match &traced.size {
            Err(error) => (Err(error.clone()), Err(error.clone())),
            Ok(_) => {
                let saved = self
                    .store
                    .read(Subject::input(&input.key).shape(position))?;
                let place = Place::of_shape(position);
                let mut contour: Contour = saved.get(place).ok_or_else(missing)?;
                contour.frame.is_traced |= traced.is_image;
                let place = place.with_fit(self.fit_key);
                let fitted = match saved.fit(place).ok_or_else(missing)? {
                    Ok(fit) => Ok((saved.get(place).ok_or_else(missing)?, fit)),
                    Err(error) => Err(error),
                };
                (Ok(contour), fitted)
            }
        };
        // The run has given the readers' warnings.
        let record = Record {
            class: traced.class,
            label_value: traced.label_value,
            is_image: traced.is_image,
            ..Record::new(traced.id, contour)
        };
        Ok((record, fitted))
    }

    /// Gives the saved shapes their places in the file, unless this version reads other shapes there.
    fn match_up(&self, shapes: &mut [SavedShape], bytes: &[u8], path: &Path) -> bool {
        let records = read_records(bytes, path, &self.options);
        let is_same = |((saved, _), read): (&SavedShape, &Record)| {
            let points = |record: &Record| Some(record.contour.as_ref().ok()?.points().len());
            saved.id == read.id && points(saved).is_none_or(|count| Some(count) == points(read))
        };
        if records.len() != shapes.len() || !shapes.iter().zip(&records).all(is_same) {
            return false;
        }
        for ((saved, _), read) in shapes.iter_mut().zip(records) {
            (saved.entry, saved.sheet, saved.picture) = (read.entry, read.sheet, read.picture);
            saved.left_out = read.left_out;
            if let (Ok(saved), Ok(read)) = (&mut saved.contour, read.contour) {
                saved.frame = read.frame;
            }
        }
        true
    }
}
