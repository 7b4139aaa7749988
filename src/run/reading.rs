//! One input's records, which are read only if the store lacks something.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use super::evaluate::Traced;
use crate::codec::file::is_coded;
use crate::contour::Record;
use crate::error::Result;
use crate::input::ReadOptions;
use crate::pipeline::{Objects, Perturbing};

/// A stream's size tells nothing of its memory, and two at once would count on the same.
static DECODING: Mutex<()> = Mutex::new(());

pub(super) struct Reading<'a> {
    pub path: &'a Path,
    pub options: ReadOptions,
    perturbing: Option<Perturbing>,
    /// They are freed once they are read.
    bytes: Mutex<Result<Vec<u8>>>,
    /// With the seconds that each took.
    records: OnceLock<(Vec<Record>, f32)>,
}

impl<'a> Reading<'a> {
    pub fn new(
        path: &'a Path,
        bytes: Result<Vec<u8>>,
        options: ReadOptions,
        perturbing: Option<Perturbing>,
    ) -> Self {
        Self {
            path,
            options,
            perturbing,
            bytes: Mutex::new(bytes),
            records: OnceLock::new(),
        }
    }

    fn read(&self) -> &(Vec<Record>, f32) {
        self.records.get_or_init(|| {
            let (start, mut bytes) = (
                Instant::now(),
                self.bytes.lock().unwrap_or_else(PoisonError::into_inner),
            );
            let bytes = std::mem::replace(&mut *bytes, Ok(Vec::new()));
            let _alone = bytes
                .as_deref()
                .is_ok_and(is_coded)
                .then(|| DECODING.lock());
            let mut records = Objects::of_bytes(self.path, &bytes, &self.options).records;
            if let Some(perturbing) = &self.perturbing {
                records
                    .iter_mut()
                    .for_each(|record| perturbing.apply(record, &self.options));
            }
            let seconds = start.elapsed().as_secs_f32() / records.len() as f32;
            (records, seconds)
        })
    }

    pub fn records(&self) -> &[Record] {
        &self.read().0
    }

    /// The first record's failure, if this reading has fewer than an earlier one had.
    pub fn record(&self, position: usize) -> &Record {
        self.read().0.get(position).unwrap_or(&self.read().0[0])
    }

    pub fn shapes(&self) -> Vec<Traced> {
        let (records, seconds) = self.read();
        records
            .iter()
            .map(|record| Traced::of(record, *seconds))
            .collect()
    }
}
