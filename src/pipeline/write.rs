//! Takes fitted sources to an output, side by side and yet in order, and sums up what was written.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rayon::prelude::*;

use super::judge::Verdict;
use crate::contour::{Record, Source};
use crate::error::{Error, Result};
use crate::export::{FittedShape, FittedSource, OutlineFormat, Output, Promise};
use crate::files::Guard;
use crate::input::{ClassRule, Classifier, Found, photograph_of};
use crate::interrupt;
use crate::model::Model;

/// Threads wait for each other at the end of a round, so each gets many sources in one.
const SOURCES_PER_THREAD: usize = 256;

/// What came of writing fits.
pub(crate) struct Written {
    pub path: PathBuf,
    pub format: OutlineFormat,
    /// The shapes whose fits were written, and the files that they come from.
    pub shapes: usize,
    pub sources: usize,
    pub totals: Totals,
    pub promise: Promise,
    pub warnings: Vec<String>,
    pub failures: Vec<String>,
}

/// Over the fits that met their target.
#[derive(Default)]
pub(crate) struct Totals {
    pub numbers: usize,
    pub bits: usize,
    vertices: usize,
    has_curves: bool,
    pub worst_error: Option<f64>,
    /// How many cross themselves where their contour does not.
    pub crossing: usize,
    pub largest_diagonal: f64,
    /// How many were read without a part or a hole, and what the first of them lacks.
    pub partial: usize,
    pub first_partial: Option<String>,
}

/// One source's fits, and what there is to say about them.
pub(crate) struct Parcel {
    pub source: FittedSource,
    pub warnings: Vec<String>,
    totals: Totals,
}

/// Guards a dataset's files, the photographs of its labels, and the folders on the way to them.
pub(crate) fn guard_sources(mut guard: Guard, sources: &[Source]) -> Guard {
    let folders = sources.iter().flat_map(Source::folders);
    for folder in folders.collect::<BTreeSet<_>>() {
        guard.add_folder(folder);
    }
    let paths = || sources.iter().map(|source| source.path.as_path());
    guard
        .reading(paths())
        .reading(paths().filter_map(photograph_of))
}

impl Totals {
    /// `None` unless all fits are polygons.
    pub fn vertices(&self) -> Option<usize> {
        (!self.has_curves).then_some(self.vertices)
    }

    fn of(record: &Record, model: &Model, fit: &Verdict) -> Self {
        let figure = record.contour.as_ref().map(|contour| &contour.figure).ok();
        let open_ends = figure.map_or(0, |figure| {
            figure.polylines().filter(|(_, closed)| !closed).count()
        });
        Self {
            numbers: fit.numbers,
            bits: fit.bits.unwrap_or(0),
            vertices: fit.segments + open_ends,
            has_curves: !model.is_polygon(),
            worst_error: Some(fit.error),
            crossing: usize::from(fit.crossings > Some(0)),
            largest_diagonal: figure.map_or(0.0, |figure| figure.bounds().diagonal()),
            ..Self::default()
        }
    }

    fn add(&mut self, other: &Self) {
        self.numbers += other.numbers;
        self.bits += other.bits;
        self.vertices += other.vertices;
        self.has_curves |= other.has_curves;
        self.worst_error = (self.worst_error.into_iter().chain(other.worst_error)).reduce(f64::max);
        self.crossing += other.crossing;
        self.largest_diagonal = self.largest_diagonal.max(other.largest_diagonal);
        self.partial += other.partial;
        self.first_partial = self.first_partial.take().or(other.first_partial.clone());
    }
}

impl Parcel {
    pub fn new(source: FittedSource) -> Self {
        Self {
            source,
            warnings: Vec::new(),
            totals: Totals::default(),
        }
    }

    /// A fit that misses its target is not written.
    pub fn push(&mut self, record: Record, fitted: Result<(Model, Verdict)>) {
        for warning in &record.warnings {
            self.warn(&record.id, warning);
        }
        if !record.left_out.is_empty() {
            let (name, rest) = (self.source.name_of(&record), record.left_out.join(" and "));
            self.totals.partial += 1;
            self.totals
                .first_partial
                .get_or_insert(format!("{name} lacks {rest}"));
        }
        let fit = fitted.and_then(|(model, fit)| match fit.missed {
            Some(error) => Err(error),
            None => {
                self.totals.add(&Totals::of(&record, &model, &fit));
                Ok(model)
            }
        });
        self.source.shapes.push(FittedShape { record, fit });
    }

    fn declare_classes(&mut self) {
        if let Some(original) = &self.source.original {
            self.source.declared_classes = original.declared_classes();
        }
    }

    /// Gives each shape the class that a rule finds, in place of its own.
    fn classify(&mut self, classifier: &Classifier<'_>) -> Vec<(String, Found)> {
        self.source.class.clear();
        let mut all = Vec::new();
        for position in 0..self.source.shapes.len() {
            let name = self.source.name_of(&self.source.shapes[position].record);
            let found = classifier.find(&name, &self.source.file, "");
            self.source.shapes[position]
                .record
                .class
                .clone_from(&found.class);
            all.push((name, found));
        }
        all
    }

    pub fn warn(&mut self, id: &str, warning: &str) {
        let path = self.source.path.display();
        self.warnings.push(match id {
            "" => format!("{path}: {warning}"),
            _ => format!("{path}, shape {id}: {warning}"),
        });
    }
}

impl Written {
    pub(crate) fn nothing(path: PathBuf, format: OutlineFormat, promise: Promise) -> Self {
        Self {
            path,
            format,
            shapes: 0,
            sources: 0,
            totals: Totals::default(),
            promise,
            warnings: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// Writes the parcels from 0 to `count`. Only those that are being worked on hold their geometry.
    pub(crate) fn deliver(
        mut self,
        mut output: Output,
        count: usize,
        classes: &ClassRule,
        parcel: &(dyn Fn(usize) -> Result<Parcel> + Sync),
    ) -> Result<Self> {
        let round = SOURCES_PER_THREAD * rayon::current_num_threads();
        let (classifier, mut has_outlines, mut classed) =
            (classes.classifier()?, false, Vec::new());
        for start in (0..count).step_by(round) {
            let prepare = |position: usize| {
                interrupt::check_cancelled();
                let mut parcel = parcel(position)?;
                let classed = if classes.is_own() {
                    parcel.declare_classes();
                    Vec::new()
                } else {
                    parcel.classify(&classifier)
                };
                let shapes = &parcel.source.shapes;
                let is_read = shapes.iter().any(|shape| shape.record.contour.is_ok());
                let prepared = output.prepare(parcel.source);
                Ok((prepared, parcel.warnings, parcel.totals, is_read, classed))
            };
            let prepared = (0..round.min(count - start))
                .into_par_iter()
                .with_max_len(1)
                .map(|offset| prepare(start + offset))
                .collect::<Vec<_>>();
            for one in prepared {
                let (prepared, warnings, totals, is_read, more) = one?;
                classed.extend(more);
                let notes = output.add(prepared)?;
                has_outlines |= is_read;
                self.shapes += notes.written;
                self.sources += usize::from(notes.written > 0);
                self.totals.add(&totals);
                self.warnings.extend(warnings);
                self.warnings.extend(notes.warnings);
                self.failures.extend(notes.failures);
            }
        }
        if !has_outlines {
            return Err(self.nothing_read());
        }
        self.warnings.splice(..0, classes.remarks(&classed));
        output.finish().map(|()| self)
    }

    fn nothing_read(&self) -> Error {
        const MOST_CAUSES: usize = 5;
        let causes = self.failures.iter().chain(&self.warnings).take(MOST_CAUSES);
        let heading = "no outline could be read, so nothing is written".to_owned();
        Error::unreadable(causes.fold(heading, |text, cause| text + "\n  " + cause))
    }
}
