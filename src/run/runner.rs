//! Computes what the store lacks, in parallel over inputs, shapes and fits.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::evaluate::Traced;
use super::inputs::InputFile;
use super::manifest::Input;
use super::shape_run::{InputLog, ShapeRun};
use super::store::{Batch, Place, Store};
use super::{Event, Folder, Manifest, Shard};
use crate::error::{Cause, Result};
use crate::experiment::{Experiment, PlannedFit, Plates, check_row_count, keys};
use crate::fit::Origin;
use crate::input::{Contour, Preview, Record, read_bytes, read_records};
use crate::interrupt;
use crate::method::Registry;

/// The writer's name when the run is not sharded.
const WHOLE_RUN: &str = "all";

pub(crate) struct Runner<'a> {
    pub experiment: &'a Experiment,
    pub registry: &'a Registry,
    pub shard: Option<Shard>,
    pub fresh: bool,
    pub observe: &'a (dyn Fn(Event) + Sync),
}

impl Runner<'_> {
    /// Brings the store up to date. A shard's manifest lists its own inputs alone.
    pub fn run(&self, folder: &Folder) -> Result<Manifest> {
        let store = self.open_store(folder)?;
        let mut files = self.experiment.files();
        files.retain(|file| {
            self.owner_of(file)
                .is_none_or(|owner| Some(owner) == self.shard)
        });
        files.iter().for_each(|file| self.announce(file, 0));

        let (row_keys, rows_so_far) = (self.experiment.plan.row_keys(), AtomicUsize::new(0));
        let inputs = files
            .par_iter()
            .with_max_len(1)
            .map(|file| self.run_file(file, &store, &row_keys, &rows_so_far));
        let inputs = inputs.collect::<Result<_>>()?;
        if let Some(shard) = self.shard {
            shard.mark_done(&folder.store(), self.experiment)?;
        }
        Ok(Manifest::new(self.experiment, inputs))
    }

    fn writer_name(&self) -> String {
        self.shard.map_or(WHOLE_RUN.to_owned(), Shard::name)
    }

    fn open_store(&self, folder: &Folder) -> Result<Store> {
        let mut store = Store::open(&folder.store())?;
        if let Some(shard) = self.shard {
            shard.unmark(&folder.store());
        }
        if self.fresh {
            store.delete(|_, writer| self.shard.is_none() || writer == self.writer_name())?;
        }
        Ok(store)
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

    /// The fits of one shape that are this run's to do.
    fn own_fits<'a>(&self, file: &InputFile<'a>, shape: usize) -> Vec<&'a PlannedFit> {
        let sharing = self.sharing(file);
        let ids = file.dataset.fit_ids().filter(|&fit| {
            sharing.is_none_or(|shard| shard.owner_of_fit(file.id, shape, fit) == shard)
        });
        ids.map(|fit| &file.dataset.fits[fit]).collect()
    }

    fn count_rows(&self, fits: &[&PlannedFit]) -> usize {
        fits.iter()
            .map(|fit| self.experiment.plan.rows(fit).count())
            .sum()
    }

    fn announce(&self, file: &InputFile<'_>, shape: usize) {
        (self.observe)(Event::Planned(self.count_rows(&self.own_fits(file, shape))));
    }

    fn run_file(
        &self,
        file: &InputFile<'_>,
        store: &Store,
        row_keys: &[Vec<u64>],
        rows_so_far: &AtomicUsize,
    ) -> Result<Input> {
        interrupt::check_cancelled();
        let bytes = read_bytes(&file.source.path);
        let input = file.describe(&bytes);
        let log = self.open_log(file, store, &input.key)?;
        let shapes = self.trace(file, &log, bytes)?;
        let plan = &self.experiment.plan;
        let rows = shapes.len() * plan.rows_per_shape(file.dataset);
        check_row_count(rows + rows_so_far.fetch_add(rows, Ordering::Relaxed))
            .map_err(|error| error.at(log.path.display()))?;
        (1..shapes.len()).for_each(|shape| self.announce(file, shape));

        shapes
            .into_par_iter()
            .enumerate()
            .try_for_each(|(shape, (traced, contour))| {
                let fits = self.own_fits(file, shape);
                let origin = Origin {
                    folder: self.experiment.folder().to_owned(),
                    dataset: file.dataset.name.clone(),
                    name: traced.name_in(&input.shape),
                };
                if let Err(error) = traced.size {
                    (self.observe)(Event::Computed(self.count_rows(&fits)));
                    (self.observe)(Event::Failed(error.at(log.path.display())));
                    return Ok(());
                }
                ShapeRun {
                    plan,
                    registry: self.registry,
                    observe: self.observe,
                    row_keys,
                    log: &log,
                    place: Place::of_shape(shape),
                    contour,
                    origin,
                    prepared: Default::default(),
                }
                .run(&fits)
            })?;
        Ok(input)
    }

    fn open_log<'a>(&self, file: &InputFile<'a>, store: &Store, key: &str) -> Result<InputLog<'a>> {
        let writer = self.writer_name();
        // A shard trusts only its own log when afresh, and when other shards are writing beside it.
        let only_own = self.fresh || self.sharing(file).is_some();
        let saved = store.read(key, only_own.then_some(&writer))?;
        Ok(InputLog {
            path: &file.source.path,
            writer: saved.writer(store.log_path(key, &writer)),
            saved,
        })
    }

    fn wants_previews(&self) -> bool {
        self.experiment.plan.plates != Plates::None
    }

    /// An input's shapes, with their contours if the file had to be read.
    fn trace(
        &self,
        file: &InputFile<'_>,
        log: &InputLog<'_>,
        bytes: Result<Vec<u8>>,
    ) -> Result<Vec<(Traced, Option<Contour>)>> {
        if let Some(shapes) = self.saved_shapes(log) {
            return Ok(shapes.into_iter().map(|traced| (traced, None)).collect());
        }
        let (start, options) = (Instant::now(), keys::read_options(&file.dataset.reading)?);
        let records = match bytes {
            Ok(bytes) => read_records(&bytes, log.path, &options, self.wants_previews()),
            Err(error) => vec![Record::new("", Err(error))],
        };
        let seconds = start.elapsed().as_secs_f32() / records.len() as f32;
        let shapes: Vec<Traced> = records
            .iter()
            .map(|record| Traced::of(record, seconds))
            .collect();
        let mut batch = Batch::default();
        for (shape, record) in records.iter().enumerate() {
            if let Ok(contour) = &record.contour {
                batch.put(Place::of_shape(shape), contour)?;
            }
            if self.wants_previews() {
                batch.put(Place::of_shape(shape), &record.preview)?;
            }
        }
        batch.put(Place::INPUT, &shapes)?;
        log.writer.append(&mut batch)?;
        Ok(shapes
            .into_iter()
            .zip(records)
            .map(|(traced, record)| (traced, record.contour.ok()))
            .collect())
    }

    fn saved_shapes(&self, log: &InputLog<'_>) -> Option<Vec<Traced>> {
        let shapes: Vec<Traced> = log.saved.get(Place::INPUT)?;
        // Another try can end otherwise where memory ran out.
        let mut failures = shapes
            .iter()
            .filter_map(|traced| traced.size.as_ref().err());
        let is_settled =
            !failures.any(|error| matches!(error.cause, Cause::TooLarge | Cause::Fault));
        let lacks_previews = self.wants_previews()
            && shapes[0].size.is_ok()
            && !log.saved.has::<Option<Preview>>(Place::of_shape(0));
        (is_settled && !lacks_previews).then_some(shapes)
    }
}
