//! A dataset's numbers by column, so that a statistic reads one value a shape and nothing else.
//!
//! Shapes come in batches, and each batch is turned into columns. A large table goes to a scratch
//! file, so the memory of a report does not grow with its rows.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::disk::create_anew;
use crate::error::{Error, Result};

const MOST_VALUES_IN_MEMORY: usize = 1 << 23;
const VALUES_PER_BATCH: usize = 1 << 21;

pub(super) struct Columns {
    width: usize,
    /// The shapes of each batch.
    batches: Vec<usize>,
    storage: Storage,
}

enum Storage {
    Memory(Vec<f64>),
    Scratch(Mutex<File>, PathBuf),
}

impl Columns {
    /// `scratch` is made only if it is needed, and is deleted with the table.
    pub fn new(width: usize, shapes: usize, scratch: PathBuf) -> Result<Self> {
        Self::within(MOST_VALUES_IN_MEMORY, width, shapes, scratch)
    }

    fn within(
        most_in_memory: usize,
        width: usize,
        shapes: usize,
        scratch: PathBuf,
    ) -> Result<Self> {
        let storage = if width * shapes <= most_in_memory {
            Storage::Memory(Vec::with_capacity(width * shapes))
        } else {
            let file = create_anew(&scratch);
            Storage::Scratch(
                Mutex::new(file.map_err(|error| Error::io(&scratch, error))?),
                scratch,
            )
        };
        Ok(Self {
            width,
            batches: Vec::new(),
            storage,
        })
    }

    pub fn shapes_per_batch(&self) -> usize {
        VALUES_PER_BATCH.div_ceil(self.width)
    }

    /// Each shape comes with a value for every column.
    pub fn add_batch(&mut self, shapes: &[Vec<f64>]) -> Result<()> {
        self.batches.push(shapes.len());
        let values =
            (0..self.width).flat_map(|column| shapes.iter().map(move |shape| shape[column]));
        match &mut self.storage {
            Storage::Memory(all) => all.extend(values),
            Storage::Scratch(file, path) => {
                let (file, bytes): (_, Vec<u8>) = (
                    file.get_mut().unwrap_or_else(PoisonError::into_inner),
                    values.flat_map(f64::to_ne_bytes).collect(),
                );
                file.write_all(&bytes)
                    .map_err(|error| Error::io(path, error))?;
            }
        }
        Ok(())
    }

    /// A NaN is no value.
    pub fn column(&self, column: usize) -> Vec<Option<f64>> {
        let (mut values, mut start) = (Vec::with_capacity(self.batches.iter().sum()), 0);
        let present = |value: f64| (!value.is_nan()).then_some(value);
        for &shapes in &self.batches {
            let first = start + column * shapes;
            match &self.storage {
                Storage::Memory(all) => {
                    values.extend(all[first..][..shapes].iter().copied().map(present))
                }
                Storage::Scratch(file, _) => {
                    let bytes = read_at(file, 8 * first as u64, 8 * shapes)
                        .expect("the scratch file that was just written can be read");
                    values.extend(
                        bytes
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&value| present(f64::from_ne_bytes(value))),
                    );
                }
            }
            start += self.width * shapes;
        }
        values
    }
}

fn read_at(file: &Mutex<File>, offset: u64, length: usize) -> io::Result<Vec<u8>> {
    let (mut file, mut bytes) = (
        file.lock().unwrap_or_else(PoisonError::into_inner),
        vec![0; length],
    );
    file.seek(SeekFrom::Start(offset))?;
    file.read_exact(&mut bytes).map(|()| bytes)
}

impl Drop for Columns {
    fn drop(&mut self) {
        if let Storage::Scratch(_, path) = &self.storage {
            _ = std::fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_the_same_from_memory_and_from_disk() {
        let folder = tempfile::tempdir().unwrap();
        for most_in_memory in [0, 6] {
            let mut columns =
                Columns::within(most_in_memory, 2, 3, folder.path().join("scratch")).unwrap();
            columns
                .add_batch(&[vec![1.0, 2.0], vec![3.0, f64::NAN]])
                .unwrap();
            columns.add_batch(&[vec![5.0, 6.0]]).unwrap();
            assert_eq!(
                [columns.column(0), columns.column(1)],
                [
                    [Some(1.0), Some(3.0), Some(5.0)],
                    [Some(2.0), None, Some(6.0)]
                ]
            );
        }
        assert!(!folder.path().join("scratch").exists());
    }
}
