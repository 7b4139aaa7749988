//! The fits and rows of one shape: reused where they are saved, and otherwise computed and saved.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Event;
use super::evaluate::{Row, measure_row};
use super::fit_measures::FitMeasures;
use super::modules::ModuleHashes;
use super::reading::Reading;
use super::store::{Batch, Place, Saved, Store, Subject, Writer};
use crate::contour::{Contour, Preview};
use crate::error::{Cause, Error, Result};
use crate::experiment::{MethodSetting, Plan, PlannedFit};
use crate::fit::{Origin, Prepared};
use crate::method::Registry;
use crate::method::outside::loaded_modules;
use crate::model::Model;
use crate::pipeline::{Verdict, fit_shape, fit_together};

/// A shape's work is saved when it ends, or after this long.
const SAVE_INTERVAL: Duration = Duration::from_millis(500);

/// What is saved of one shape, and the way to save more.
pub(super) struct ShapeLog<'a> {
    saved: Saved,
    writer: &'a Writer,
    subject: Subject,
    /// What waits to be written, and when the last write was.
    waiting: Mutex<(Batch, Instant)>,
}

pub(super) struct ShapeRun<'a> {
    pub plan: &'a Plan,
    pub registry: &'a Registry,
    pub observe: &'a (dyn Fn(Event) + Sync),
    pub row_keys: &'a [Vec<u64>],
    pub module_hashes: &'a ModuleHashes,
    pub reading: &'a Reading<'a>,
    pub log: ShapeLog<'a>,
    pub place: Place,
    pub origin: Origin,
    pub fits: Vec<&'a PlannedFit>,
    pub is_keeper: bool,

    /// Stays empty if everything is saved.
    pub prepared: OnceLock<Result<Prepared>>,
}

/// One fit while its rows are worked on.
struct FitRun<'a> {
    setting: &'a MethodSetting,
    place: Place,
    /// `None` until a row needs it, if the fit was saved.
    model: Option<Model>,
    unsaved: Batch,
}

impl<'a> ShapeLog<'a> {
    pub fn open(store: &Store, writer: &'a Writer, subject: Subject) -> Result<Self> {
        Ok(Self {
            saved: store.read(subject)?,
            writer,
            subject,
            waiting: Mutex::new((Batch::default(), Instant::now())),
        })
    }

    /// Quick fits are written together, which keeps the store's index small.
    fn add(&self, batch: &mut Batch, is_last: bool) -> Result<()> {
        let (waiting, last_write) =
            &mut *self.waiting.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.take_from(batch);
        if !is_last && last_write.elapsed() < SAVE_INTERVAL {
            return Ok(());
        }
        *last_write = Instant::now();
        self.writer.append(self.subject, waiting)
    }
}

impl ShapeRun<'_> {
    /// The keeper of a shape also saves its contour and its picture.
    fn keep(&self) -> Result<()> {
        let (saved, mut batch) = (&self.log.saved, Batch::default());
        if self.is_keeper && !saved.has::<Contour>(self.place) {
            batch.put(self.place, self.read_contour()?)?;
        }
        if self.is_keeper
            && self.reading.options.previews
            && !saved.has::<Option<Preview>>(self.place)
        {
            batch.put(
                self.place,
                &self.reading.record(self.place.shape as usize).preview,
            )?;
        }
        self.log.add(&mut batch, false)
    }

    pub fn run(&self) -> Result<()> {
        self.keep()?;
        // Fits are handed out in order: a tight tolerance tends to come first, and to take longest.
        self.fits
            .iter()
            .par_bridge()
            .try_for_each(|planned| self.run_fit(planned, None))?;
        self.log.add(&mut Batch::default(), true)
    }

    /// Runs the shapes of one file that share their borders. A setting's fit is made of all the
    /// file's records, whichever of them this run has to save.
    pub fn run_together(shapes: &[Self], fits: &[PlannedFit]) -> Result<()> {
        shapes.iter().try_for_each(Self::keep)?;
        fits.par_iter().with_max_len(1).try_for_each(|planned| {
            let is_own = |shape: &&Self| shape.fits.iter().any(|own| own.method == planned.method);
            let own: Vec<&Self> = shapes.iter().filter(is_own).collect();
            let together = match own.iter().find(|shape| shape.saved_fit(planned).is_none()) {
                Some(shape) => {
                    let setting = &shape.plan.methods[planned.method];
                    let request = shape.registry.request(&setting.kind, &setting.settings)?;
                    fit_together(&request, shape.reading.records())
                }
                None => Vec::new(),
            };
            own.par_iter().with_max_len(1).try_for_each(|shape| {
                // As with the records, a reading that has fewer now has failed in its first.
                let made = together
                    .get(shape.place.shape as usize)
                    .or(together.first());
                shape.run_fit(planned, made)
            })
        })?;
        (shapes.iter()).try_for_each(|shape| shape.log.add(&mut Batch::default(), true))
    }

    /// `None` also for a failure after which another try can end otherwise.
    fn saved_fit(&self, planned: &PlannedFit) -> Option<Result<Verdict>> {
        let place = self.place.with_fit(self.plan.methods[planned.method].key());
        let saved = self.log.saved.fit(place);
        saved.filter(|fit| !fit.as_ref().is_err_and(|error| error.cause.may_pass()))
    }

    fn read_contour(&self) -> Result<&Contour> {
        let contour = self
            .reading
            .record(self.place.shape as usize)
            .contour
            .as_ref();
        contour.map_err(|error| error.clone().at(self.reading.path.display()))
    }

    fn prepared(&self) -> Result<&Prepared> {
        let prepared = self
            .prepared
            .get_or_init(|| match self.log.saved.get(self.place) {
                Some(contour) => Ok(Prepared::of(&contour, &self.origin)),
                None => Ok(Prepared::of(self.read_contour()?, &self.origin)),
            });
        prepared.as_ref().map_err(Error::clone)
    }

    fn report_failure(&self, run: &FitRun<'_>, error: &Error) {
        (self.observe)(Event::Failed(
            error
                .clone()
                .at(&run.setting.label)
                .at(self.reading.path.display()),
        ));
    }

    /// `made` is the fit, if it was made together with the file's other shapes.
    fn run_fit(&self, planned: &PlannedFit, made: Option<&Result<(Model, Verdict)>>) -> Result<()> {
        let (setting, start) = (&self.plan.methods[planned.method], Instant::now());
        let mut run = FitRun {
            setting,
            place: self.place.with_fit(setting.key()),
            model: None,
            unsaved: Batch::default(),
        };
        let mut saved = self.saved_fit(planned);
        let modules = self.log.saved.modules(run.place);
        if !self.module_hashes.are_current(&modules) {
            run.unsaved.withdraw(run.place);
            saved = None;
        }
        let saved_rows = match saved {
            Some(_) => self.log.saved.rows(run.place),
            None => HashMap::new(),
        };
        let is_new = saved.is_none();
        let (fit, progress): (Result<Verdict>, fn(usize) -> Event) = match saved {
            Some(fit) => (fit, Event::Reused),
            None => (self.compute_fit(&mut run, made)?, Event::Computed),
        };
        match fit {
            Ok(fit) => {
                fit.missed
                    .iter()
                    .for_each(|error| self.report_failure(&run, error));
                self.run_rows(planned, &fit, &saved_rows, &mut run)?;
            }
            Err(error) => {
                (self.observe)(progress(self.plan.rows(planned).count()));
                self.report_failure(&run, &error);
                self.log.add(&mut run.unsaved, false)?;
            }
        }
        let seconds = is_new.then(|| start.elapsed().as_secs_f64());
        (self.observe)(Event::FitEnded(planned.method, seconds));
        Ok(())
    }

    /// The outer error ends the run. The inner one fails this fit alone.
    fn compute_fit(
        &self,
        run: &mut FitRun<'_>,
        made: Option<&Result<(Model, Verdict)>>,
    ) -> Result<Result<Verdict>> {
        let request = self
            .registry
            .request(&run.setting.kind, &run.setting.settings)?;
        let prepared = self.prepared()?;
        let fit = match made
            .cloned()
            .unwrap_or_else(|| fit_shape(&request, &prepared.parts, prepared.whole()))
        {
            Ok((model, fit)) => {
                run.unsaved.put(run.place, run.model.insert(model))?;
                Ok(fit)
            }
            Err(error) => Err(error),
        };
        self.save_modules(run)?;
        run.unsaved.put(run.place, &fit)?;
        Ok(fit)
    }

    fn save_modules(&self, run: &mut FitRun<'_>) -> Result<()> {
        let setting = run.setting;
        let Some(outside) = &setting.outside else {
            return Ok(());
        };
        let mut modules = loaded_modules(&setting.kind, &setting.settings, &self.origin.folder);
        // These are part of the fit's key already.
        modules.retain(|(path, hash)| outside.files.get(path) != Some(hash));
        if modules.is_empty() {
            return Ok(());
        }
        run.unsaved.put(run.place, &modules)
    }

    fn model<'r>(&self, run: &'r mut FitRun<'_>) -> Result<&'r Model> {
        match &mut run.model {
            Some(model) => Ok(model),
            empty => {
                let lost = || {
                    Cause::Io.because(format!(
                        "the saved results of {} cannot be read; run again with --fresh",
                        self.reading.path.display()
                    ))
                };
                Ok(empty.insert(self.log.saved.get(run.place).ok_or_else(lost)?))
            }
        }
    }

    fn run_rows(
        &self,
        planned: &PlannedFit,
        fit: &Verdict,
        saved: &HashMap<u64, Row>,
        run: &mut FitRun<'_>,
    ) -> Result<()> {
        let (mut new_rows, mut last_save) = (Vec::new(), Instant::now());
        let of_fit = FitMeasures::new(fit.is_self_reported);
        let mut wanted = self.plan.rows(planned).peekable();
        while let Some((render, repeat)) = wanted.next() {
            let key = self.row_keys[render.0][repeat - 1];
            let lacked_memory = |row: &Row| {
                row.failure
                    .as_ref()
                    .is_some_and(|error| error.cause == Cause::TooLarge)
            };
            let failure = if let Some(row) = saved.get(&key).filter(|row| !lacked_memory(row)) {
                (self.observe)(Event::Reused(1));
                row.failure.clone()
            } else {
                let share = self.plan.renders[render].received();
                let render = self.plan.renders[render].render(self.plan.seed, repeat)?;
                let row = measure_row(
                    self.model(run)?,
                    share,
                    &render,
                    self.prepared()?,
                    &self.plan.metrics,
                    &of_fit,
                );
                let failure = row.failure.clone();
                new_rows.push((key, row));
                failure
            };
            if let Some(error) = failure.filter(|_| fit.missed.is_none()) {
                self.report_failure(run, &error);
            }
            if !new_rows.is_empty()
                && (wanted.peek().is_none() || last_save.elapsed() > SAVE_INTERVAL)
            {
                run.unsaved.put(run.place, &new_rows)?;
                self.log.add(&mut run.unsaved, false)?;
                (self.observe)(Event::Computed(std::mem::take(&mut new_rows).len()));
                last_save = Instant::now();
            }
        }
        Ok(())
    }
}
