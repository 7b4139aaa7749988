//! Computes what the store lacks, in parallel over inputs, shapes and fits.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::evaluate::Traced;
use super::inputs::InputFile;
use super::manifest::Input;
use super::modules::{ModuleHashes, add_modules};
use super::reading::Reading;
use super::shape_run::{ShapeLog, ShapeRun};
use super::store::{Batch, Place, Store, Subject, Writer};
use super::{Event, Folder, Manifest, Shard};
use crate::error::{Cause, Result};
use crate::experiment::{Experiment, FitId, PlannedFit, Plates, check_row_count, keys};
use crate::fit::Origin;
use crate::input::{ReadOptions, read_bytes};
use crate::interrupt;
use crate::method::Registry;
use crate::pipeline::{Perturbing, Room};

pub(crate) struct Runner<'a> {
    pub experiment: &'a Experiment,
    pub registry: &'a Registry,
    pub shard: Option<Shard>,
    pub fresh: bool,
    pub observe: &'a (dyn Fn(Event) + Sync),
}

/// What all files of one run share.
struct SharedByFiles {
    store: Store,
    writer: Writer,
    row_keys: Vec<Vec<u64>>,
    module_hashes: ModuleHashes,
    rows_so_far: AtomicUsize,
}

impl Runner<'_> {
    /// Brings the store up to date. A shard's manifest lists its own inputs alone.
    pub fn run(&self, folder: &Folder) -> Result<Manifest> {
        let mut store = self.open_store(folder)?;
        let mut files = self.experiment.files();
        files.retain(|file| {
            self.owner_of(file)
                .is_none_or(|owner| Some(owner) == self.shard)
        });
        files.iter().for_each(|file| self.announce(file, 0, 1));

        let writer = store.writer(self.shard.map(Shard::name).as_deref());
        if self.fresh {
            self.withdraw_share(&files, &store, &writer)?;
            store.forget();
        }
        let work = SharedByFiles {
            writer,
            module_hashes: ModuleHashes::new(self.experiment.folder()),
            store,
            row_keys: self.experiment.plan.row_keys(),
            rows_so_far: AtomicUsize::new(0),
        };
        let inputs = files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.run_file(file, &work))
            .collect::<Result<Vec<_>>>()?;
        work.writer.sync()?;
        let mut manifest = Manifest::new(self.experiment, inputs);
        match self.shard {
            Some(shard) => shard.mark_done(&folder.store(), self.experiment)?,
            None if manifest.runs_programs() => {
                add_modules(&mut manifest, &Store::open(&folder.store())?)?
            }
            None => {}
        }
        Ok(manifest)
    }

    fn open_store(&self, folder: &Folder) -> Result<Store> {
        let dir = folder.store();
        match self.shard {
            Some(shard) => shard.unmark(&dir),
            None if self.fresh => Store::open(&dir)?.clear()?,
            None => {}
        }
        Store::open(&dir)
    }

    /// A shard cannot delete its share, which can lie in any log, among work that the others need.
    /// So it voids it, and all at the start, since the run can be stopped.
    fn withdraw_share(
        &self,
        files: &[InputFile<'_>],
        store: &Store,
        writer: &Writer,
    ) -> Result<()> {
        let saved_inputs = store.inputs();
        if saved_inputs.is_empty() {
            return Ok(());
        }
        files.par_iter().with_max_len(1).try_for_each(|file| {
            interrupt::check_cancelled();
            let bytes = read_bytes(&file.source.path);
            let subject = Subject::input(&file.describe(&bytes).key);
            if !saved_inputs.contains(&subject) {
                return Ok(());
            }
            let shapes: Vec<Traced> = match store.read(subject)?.get(Place::INPUT) {
                Some(shapes) => shapes,
                None => self.reading(file, bytes)?.shapes(),
            };
            let planned = self.keys_of(file.dataset.fits.iter().collect());
            for shape in 0..shapes.len() {
                let own = self.keys_of(self.own_fits(file, shape, shapes.len()));
                let mut batch = Batch::default();
                for key in store.read(subject.shape(shape))?.fit_keys() {
                    // The fits of settings that are gone fall to the shape's keeper.
                    if own.contains(&key) || !planned.contains(&key) && self.keeps(file, shape) {
                        batch.withdraw(Place::of_shape(shape).with_fit(key));
                    }
                }
                writer.append(subject.shape(shape), &mut batch)?;
            }
            Ok(())
        })?;
        writer.sync()
    }

    fn keys_of(&self, fits: Vec<&PlannedFit>) -> HashSet<u128> {
        let methods = &self.experiment.plan.methods;
        fits.iter().map(|fit| methods[fit.method].key()).collect()
    }

    fn reading<'a>(&self, file: &InputFile<'a>, bytes: Result<Vec<u8>>) -> Result<Reading<'a>> {
        Ok(Reading::new(
            &file.source.path,
            bytes,
            ReadOptions {
                previews: self.experiment.plan.plates != Plates::None
                    && file.dataset.perturbation.is_none(),
                ..keys::read_options(&file.dataset.reading)?
            },
            file.dataset.perturbation.map(|perturbation| Perturbing {
                perturbation,
                seed: file.seed,
                file: file.source.name.clone(),
            }),
        ))
    }

    /// The shard that has the whole file, if one has.
    fn owner_of(&self, file: &InputFile<'_>) -> Option<Shard> {
        self.shard?
            .owner_of_file(file.id, self.experiment.sources.iter().map(Vec::len).sum())
    }

    /// This run's shard, if the other shards work on the file too.
    fn sharing(&self, file: &InputFile<'_>) -> Option<Shard> {
        self.shard.filter(|_| self.owner_of(file).is_none())
    }

    /// Whether this run saves a shape's contour and, for the first shape, the file's list.
    fn keeps(&self, file: &InputFile<'_>, shape: usize) -> bool {
        self.sharing(file)
            .is_none_or(|shard| shard.keeper_of(file.id, shape) == shard)
    }

    /// This run's fits of one of a file's shapes.
    fn own_fits<'a>(
        &self,
        file: &InputFile<'a>,
        shape: usize,
        shapes: usize,
    ) -> Vec<&'a PlannedFit> {
        let is_own = |&fit: &FitId| match self.sharing(file) {
            Some(shard) if !shard.deals_whole_shapes(shapes) => {
                shard.owner_of_fit(file.id, shape, fit) == shard
            }
            _ => self.keeps(file, shape),
        };
        file.dataset
            .fit_ids()
            .filter(is_own)
            .map(|fit| &file.dataset.fits[fit])
            .collect()
    }

    fn count_rows(&self, fits: &[&PlannedFit]) -> usize {
        fits.iter()
            .map(|fit| self.experiment.plan.rows(fit).count())
            .sum()
    }

    fn announce(&self, file: &InputFile<'_>, shape: usize, shapes: usize) {
        let fits = self.own_fits(file, shape, shapes);
        (self.observe)(Event::Planned(self.count_rows(&fits)));
        fits.iter()
            .for_each(|fit| (self.observe)(Event::FitPlanned(fit.method)));
    }

    fn run_file(&self, file: &InputFile<'_>, work: &SharedByFiles) -> Result<Input> {
        interrupt::check_cancelled();
        let (plan, path) = (&self.experiment.plan, &file.source.path);
        let bytes = read_bytes(path);
        let input = file.describe(&bytes);
        let reading = self.reading(file, bytes)?;
        let subject = Subject::input(&input.key);
        let shapes = self.list_shapes(file, subject, &reading, work)?;
        let (count, rows) = (
            shapes.len(),
            shapes.len() * plan.rows_per_shape(file.dataset),
        );
        check_row_count(rows + work.rows_so_far.fetch_add(rows, Ordering::Relaxed))
            .map_err(|error| error.at(path.display()))?;
        (1..count).for_each(|shape| self.announce(file, shape, count));

        // `None` for a shape on which this run has no work.
        let open = |(shape, traced): (usize, &Traced)| -> Result<Option<ShapeRun<'_>>> {
            let (fits, is_keeper) = (self.own_fits(file, shape, count), self.keeps(file, shape));
            if fits.is_empty() && !is_keeper {
                return Ok(None);
            } else if let Err(error) = &traced.size {
                (self.observe)(Event::Computed(self.count_rows(&fits)));
                fits.iter()
                    .for_each(|fit| (self.observe)(Event::FitEnded(fit.method, None)));
                (self.observe)(Event::Failed(error.clone().at(path.display())));
                return Ok(None);
            }
            Ok(Some(ShapeRun {
                plan,
                registry: self.registry,
                observe: self.observe,
                row_keys: &work.row_keys,
                module_hashes: &work.module_hashes,
                reading: &reading,
                log: ShapeLog::open(&work.store, &work.writer, subject.shape(shape))?,
                place: Place::of_shape(shape),
                origin: Origin {
                    folder: self.experiment.folder().to_owned(),
                    dataset: file.dataset.name.clone(),
                    name: traced.name_in(&input.shape),
                },
                prepared: Default::default(),
                fits,
                is_keeper,
            }))
        };
        if reading.options.shared_borders {
            let runs = shapes
                .iter()
                .enumerate()
                .filter_map(|shape| open(shape).transpose());
            ShapeRun::run_together(&runs.collect::<Result<Vec<_>>>()?, &file.dataset.fits)?;
        } else {
            (0..count)
                .into_par_iter()
                .with_max_len(1)
                .try_for_each(|shape| {
                    open((shape, &shapes[shape]))?.map_or(Ok(()), |run| run.run())
                })?;
        }
        Ok(input)
    }

    /// An input's shapes: as they are saved, or else from the file.
    fn list_shapes(
        &self,
        file: &InputFile<'_>,
        subject: Subject,
        reading: &Reading<'_>,
        work: &SharedByFiles,
    ) -> Result<Vec<Traced>> {
        // Another try can end otherwise where memory ran out, or where there is less of it now.
        let is_settled = |traced: &Traced| match &traced.size {
            Ok(size) => Room::for_shape(size.points).is_ok(),
            Err(error) => !matches!(error.cause, Cause::TooLarge | Cause::Fault),
        };
        let saved: Option<Vec<Traced>> = work.store.read(subject)?.get(Place::INPUT);
        if let Some(shapes) = saved.filter(|shapes| shapes.iter().all(is_settled)) {
            return Ok(shapes);
        }
        let (shapes, mut batch) = (reading.shapes(), Batch::default());
        if self.keeps(file, 0) {
            batch.put(Place::INPUT, &shapes)?;
        }
        work.writer.append(subject, &mut batch).map(|()| shapes)
    }
}
