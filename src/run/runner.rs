//! Computes what the store lacks, in parallel over inputs, shapes and fits.

use std::collections::BTreeSet;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::evaluate::{Fit, Traced, measure_fit, measure_row};
use super::manifest::Input;
use super::shard::name_all;
use super::store::{Batch, Place, Saved, Store, Writer};
use super::{Folder, Manifest, Shard};
use crate::error::{Cause, Error, Result};
use crate::experiment::{Dataset, Experiment, PlannedFit, Plates, check_row_count, keys};
use crate::fit::Shape;
use crate::geometry::Index;
use crate::input::{Contour, Record, Source, read_bytes, read_records};
use crate::method::Registry;
use crate::model::Model;

/// A fit's rows are saved when it ends, or after this long.
const SAVE_INTERVAL: Duration = Duration::from_millis(500);
/// The writer's name when the run is not sharded.
const WHOLE_RUN: &str = "all";

/// Progress, in rows.
pub(crate) enum Event {
    /// The run has this many more rows than was known.
    Planned(usize),
    Computed(usize),
    Reused(usize),
    /// Why a shape, a fit or a row failed.
    Failed(Error),
}

pub(crate) struct Runner<'a> {
    pub experiment: &'a Experiment,
    pub registry: &'a Registry,
    pub shard: Option<Shard>,
    pub fresh: bool,
    pub observe: &'a (dyn Fn(Event) + Sync),
}

/// One input while it is being worked on.
struct Job<'a> {
    dataset: &'a Dataset,
    source: &'a Source,
    saved: Saved,
    writer: Writer,
    row_keys: &'a [Vec<u64>],
}

/// A contour, ready for all its fits.
struct Prepared {
    parts: Vec<Shape>,
    /// Only a contour in several parts needs an index of its own.
    whole: Option<Index>,
}

impl Experiment {
    /// Each file with its dataset's position.
    fn files(&self) -> Vec<(usize, &Source)> {
        self.sources
            .iter()
            .enumerate()
            .flat_map(|(dataset, sources)| sources.iter().map(move |source| (dataset, source)))
            .collect()
    }

    /// The shapes of each dataset. Only files that can hold several are read.
    pub fn count_shapes(&self) -> Result<Vec<usize>> {
        let count = |(dataset, sources): (&Dataset, &Vec<Source>)| {
            let options = keys::read_options(&dataset.reading)?;
            let shapes = |source: &Source| match read_bytes(&source.path) {
                Ok(bytes) if options.may_give_several(&bytes) => {
                    read_records(&bytes, &source.path, &options, false).len()
                }
                _ => 1,
            };
            Ok(sources.par_iter().map(shapes).sum())
        };
        self.plan.datasets.iter().zip(&self.sources).map(count).collect()
    }

    /// The manifest for a folder in which a whole set of shards has finished.
    pub fn merge(&self, folder: &Folder) -> Result<Manifest> {
        let set = Shard::complete_set(&folder.store(), self)?;
        let (store, files) = (Store::open(&folder.store())?, self.files());
        let input = |&(dataset, source): &(usize, &Source)| {
            Input::new(dataset, &self.plan.datasets[dataset], source, &read_bytes(&source.path))
        };
        let inputs: Vec<Input> = files.par_iter().map(input).collect();
        let changed: Vec<usize> = (0..inputs.len()).filter(|&file| !store.holds(&inputs[file].key)).collect();
        let Some(&first) = changed.first() else { return Ok(Manifest::new(self, inputs)) };
        let owners: BTreeSet<Shard> = changed.iter().filter_map(|&file| set.owner_of_file(file, files.len())).collect();
        Err(Error::invalid(format!(
            "{} inputs have changed since the shards ran, such as {}; run {} again",
            changed.len(),
            files[first].1.path.display(),
            name_all(owners.into_iter()).or(name_all(set.all())).unwrap_or_default()
        )))
    }
}

impl Runner<'_> {
    /// Brings the store up to date. A shard's manifest lists its own inputs alone.
    pub fn run(&self, folder: &Folder) -> Result<Manifest> {
        let (plan, files) = (&self.experiment.plan, self.experiment.files());
        let writer = self.shard.map_or(WHOLE_RUN.to_owned(), Shard::name);
        let mut store = Store::open(&folder.store())?;
        self.shard.inspect(|shard| shard.unmark(&folder.store()));
        if self.fresh {
            store.delete(|_, other| self.shard.is_none() || other == writer)?;
        }
        let owner = |file: usize| self.shard.and_then(|shard| shard.owner_of_file(file, files.len()));
        let own: Vec<usize> =
            (0..files.len()).filter(|&file| owner(file).is_none_or(|owner| Some(owner) == self.shard)).collect();
        let rows_per_shape: Vec<usize> = plan.datasets.iter().map(|dataset| plan.rows_per_shape(dataset)).collect();
        let takes = |file: usize, shape: usize, planned: usize| {
            owner(file).is_some() || self.shard.is_none_or(|shard| shard.owner_of_fit(file, shape, planned) == shard)
        };
        let sweeps_of = |file: usize, shape: usize| {
            let fits = plan.datasets[files[file].0].fits.iter().enumerate();
            fits.filter(|&(planned, _)| takes(file, shape, planned))
                .map(|(_, planned)| planned)
                .collect::<Vec<&PlannedFit>>()
        };
        let announce = |file: usize, shape: usize| {
            (self.observe)(Event::Planned(
                sweeps_of(file, shape).iter().map(|planned| plan.rows(planned).count()).sum(),
            ))
        };
        own.iter().for_each(|&file| announce(file, 0));

        let row_keys = plan.row_keys();
        let work = |&file: &usize| {
            let (dataset, source) = files[file];
            let bytes = read_bytes(&source.path);
            let input = Input::new(dataset, &plan.datasets[dataset], source, &bytes);
            // A shard trusts only its own log when afresh, and when other shards are writing beside it.
            let saved = store
                .read(&input.key, (self.fresh || self.shard.is_some() && owner(file).is_none()).then_some(&writer))?;
            let job = Job {
                dataset: &plan.datasets[dataset],
                source,
                writer: saved.writer(store.log_path(&input.key, &writer)),
                saved,
                row_keys: &row_keys,
            };
            let shapes = self.trace(&job, bytes)?;
            check_row_count(shapes.len() * rows_per_shape[dataset]).map_err(|error| error.at(source.path.display()))?;
            (1..shapes.len()).for_each(|shape| announce(file, shape));
            shapes.into_par_iter().enumerate().try_for_each(|(shape, (traced, contour))| {
                self.run_shape(&job, shape, &traced, contour, &sweeps_of(file, shape))
            })?;
            Ok(input)
        };
        let inputs = own.par_iter().with_max_len(1).map(work).collect::<Result<_>>()?;
        self.shard.map(|shard| shard.mark_done(&folder.store(), self.experiment)).transpose()?;
        Ok(Manifest::new(self.experiment, inputs))
    }

    /// An input's shapes, with their contours if the file had to be read.
    fn trace(&self, job: &Job<'_>, bytes: Result<Vec<u8>>) -> Result<Vec<(Traced, Option<Contour>)>> {
        let previews = self.experiment.plan.plates != Plates::None;
        // Another try can end otherwise where memory ran out.
        let is_settled = |traced: &Traced| {
            !traced.size.as_ref().is_err_and(|error| matches!(error.cause, Cause::TooLarge | Cause::Fault))
        };
        if let Some(shapes) = job.saved.get::<Vec<Traced>>(Place::INPUT)
            && shapes.iter().all(is_settled)
            && (!previews || shapes[0].size.is_err() || job.saved.has::<Option<crate::input::Preview>>(Place::INPUT))
        {
            return Ok(shapes.into_iter().map(|traced| (traced, None)).collect());
        }
        let (start, options) = (Instant::now(), keys::read_options(&job.dataset.reading)?);
        let records = match bytes {
            Ok(bytes) => read_records(&bytes, &job.source.path, &options, previews),
            Err(error) => vec![Record::new("", Err(error))],
        };
        let seconds = start.elapsed().as_secs_f32() / records.len() as f32;
        let shapes: Vec<Traced> = records.iter().map(|record| Traced::of(record, seconds)).collect();
        let mut batch = Batch::default();
        for (shape, record) in records.iter().enumerate() {
            if let Ok(contour) = &record.contour {
                batch.put(Place::of_shape(shape), contour)?;
            }
            if previews {
                batch.put(Place::of_shape(shape), &record.preview)?;
            }
        }
        batch.put(Place::INPUT, &shapes)?;
        job.writer.append(&mut batch)?;
        Ok(shapes.into_iter().zip(records).map(|(traced, record)| (traced, record.contour.ok())).collect())
    }

    fn run_shape(
        &self,
        job: &Job<'_>,
        shape: usize,
        traced: &Traced,
        contour: Option<Contour>,
        fits: &[&PlannedFit],
    ) -> Result<()> {
        if let Err(error) = &traced.size {
            let rows = fits.iter().map(|planned| self.experiment.plan.rows(planned).count()).sum();
            (self.observe)(Event::Computed(rows));
            (self.observe)(Event::Failed(error.clone().at(job.source.path.display())));
            return Ok(());
        }
        let prepared = OnceLock::new();
        let prepare = || {
            let contour =
                contour.clone().or_else(|| job.saved.get(Place::of_shape(shape))).ok_or_else(|| lost(job.source))?;
            let parts = Shape::parts(&contour);
            Ok(Prepared { whole: (parts.len() > 1).then(|| Index::new(&contour.figure)), parts })
        };
        // Fits are handed out in order: a tight tolerance tends to come first, and to take longest.
        fits.iter().par_bridge().try_for_each(|planned| {
            self.run_sweep(job, shape, planned, &|| prepared.get_or_init(prepare).as_ref().map_err(Error::clone))
        })
    }

    fn run_sweep<'p>(
        &self,
        job: &Job<'_>,
        shape: usize,
        planned: &PlannedFit,
        prepared: &dyn Fn() -> Result<&'p Prepared>,
    ) -> Result<()> {
        let (plan, observe) = (&self.experiment.plan, self.observe);
        let setting = &plan.methods[planned.method];
        let (key, total) = (setting.key(), plan.rows(planned).count());
        let fail =
            |error: &Error| observe(Event::Failed(error.clone().at(&setting.label).at(job.source.path.display())));
        let index = |prepared: &'p Prepared| prepared.whole.as_ref().unwrap_or_else(|| prepared.parts[0].index());
        let mut batch = Batch::default();
        let known = job.saved.get::<Result<Fit>>(Place::of_shape(shape).with_fit(key));
        let (is_known, mut model) = (known.is_some(), None);
        let fit = match known {
            Some(fit) => fit,
            None => {
                let fitted = measure_fit(
                    self.registry.get(&setting.kind)?,
                    &setting.settings,
                    &prepared()?.parts,
                    index(prepared()?),
                );
                let fit = fitted.map(|(fitted, fit)| {
                    model = Some(fitted);
                    fit
                });
                model.iter().try_for_each(|model| batch.put(Place::of_shape(shape).with_fit(key), model))?;
                batch.put(Place::of_shape(shape).with_fit(key), &fit).map(|()| fit)?
            }
        };
        let missed = match &fit {
            Ok(fit) => fit.missed.as_ref().inspect(|error| fail(error)).is_some(),
            Err(error) => {
                observe(if is_known { Event::Reused(total) } else { Event::Computed(total) });
                fail(error);
                return job.writer.append(&mut batch);
            }
        };

        let (saved_rows, mut rows, mut last_save) =
            (job.saved.rows(Place::of_shape(shape).with_fit(key)), Vec::new(), Instant::now());
        let mut left = total;
        for (render, repeat) in plan.rows(planned) {
            let row_key = job.row_keys[render][repeat - 1];
            let row = match saved_rows.get(&row_key) {
                Some(row) => {
                    observe(Event::Reused(1));
                    row
                }
                None => {
                    let model: &Model = match &mut model {
                        Some(model) => model,
                        empty => empty.insert(
                            job.saved.get(Place::of_shape(shape).with_fit(key)).ok_or_else(|| lost(job.source))?,
                        ),
                    };
                    rows.push((
                        row_key,
                        measure_row(
                            model,
                            &plan.renders[render].render(plan.seed, repeat)?,
                            index(prepared()?),
                            &plan.metrics,
                        ),
                    ));
                    &rows[rows.len() - 1].1
                }
            };
            row.failure.iter().filter(|_| !missed).for_each(|error| fail(error));
            left -= 1;
            if !rows.is_empty() && (left == 0 || last_save.elapsed() > SAVE_INTERVAL) {
                batch.put(Place::of_shape(shape).with_fit(key), &rows)?;
                job.writer.append(&mut batch)?;
                observe(Event::Computed(std::mem::take(&mut rows).len()));
                last_save = Instant::now();
            }
        }
        Ok(())
    }
}

fn lost(source: &Source) -> Error {
    Cause::Io.because(format!("the saved results of {} cannot be read; run again with --fresh", source.path.display()))
}
