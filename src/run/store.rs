//! Finished work on disk: for each input and each writer, a log that only grows.
//!
//! A log is named by a hash of everything that the input's results depend on. Each entry has a
//! checksum, so a write that a kill or a full disk cut short is seen, and dropped.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Row;
use crate::error::{Error, Result};

const EXTENSION: &str = "log";
/// The checksum, the payload's length, the kind, the shape and the fit's key.
const HEADER_BYTES: usize = 4 + 4 + 1 + 4 + 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// What the input holds: a `Vec<Traced>`. It is written after the contours that it lists.
    Shapes = 1,
    Contour = 2,
    Preview = 3,
    /// A `Result<Fit>`, written after its model.
    Fit = 4,
    Model = 5,
    /// Some rows of a fit, each with its key.
    Rows = 6,
}

/// The kind, the shape's position in its input, and the fit's key.
type Name = (u8, u32, u128);

/// The logs that were in a folder when it was opened.
pub(crate) struct Store {
    dir: PathBuf,
    logs: HashMap<String, Vec<PathBuf>>,
}

enum Entry {
    Loaded(Vec<u8>),
    /// Geometry stays on disk until it is asked for.
    Stored {
        log: usize,
        offset: u64,
        length: usize,
    },
}

/// Everything saved for one input.
#[derive(Default)]
pub(crate) struct Saved {
    logs: Vec<(PathBuf, u64)>,
    entries: HashMap<Name, Vec<Entry>>,
}

/// Appends to one log. The file is opened by the first write.
pub(super) struct Writer {
    path: PathBuf,
    valid_length: u64,
    file: Mutex<Option<Result<File>>>,
}

impl Store {
    pub fn open(dir: &Path) -> Result<Self> {
        let mut logs: HashMap<String, Vec<PathBuf>> = HashMap::new();
        for entry in fs::read_dir(dir).map_err(|error| Error::io(dir, error))? {
            let path = entry.map_err(|error| Error::io(dir, error))?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            if let [key, _, EXTENSION] = name.split('.').collect::<Vec<_>>()[..]
                && key.len() == 32
                && key.bytes().all(|byte| byte.is_ascii_hexdigit())
            {
                logs.entry(key.to_owned()).or_default().push(path);
            }
        }
        logs.values_mut().for_each(|paths| paths.sort());
        Ok(Self { dir: dir.to_owned(), logs })
    }

    /// Deletes the logs that `is_stale` picks by their key and their writer.
    pub fn delete(&mut self, is_stale: impl Fn(&str, &str) -> bool) -> Result<()> {
        for (key, paths) in &mut self.logs {
            let writer =
                |path: &PathBuf| path.with_extension("").extension().unwrap_or_default().to_string_lossy().into_owned();
            for path in paths.extract_if(.., |path| is_stale(key, &writer(path))) {
                fs::remove_file(&path).map_err(|error| Error::io(&path, error))?;
            }
        }
        Ok(())
    }

    pub(super) fn holds(&self, key: &str) -> bool {
        self.logs.get(key).is_some_and(|paths| !paths.is_empty())
    }

    pub(super) fn log_path(&self, key: &str, writer: &str) -> PathBuf {
        self.dir.join(format!("{key}.{writer}.{EXTENSION}"))
    }

    /// Reads an input's logs, or only those of one writer.
    pub fn read(&self, key: &str, only_writer: Option<&str>) -> Result<Saved> {
        let mut saved = Saved::default();
        for path in self
            .logs
            .get(key)
            .into_iter()
            .flatten()
            .filter(|&path| only_writer.is_none_or(|writer| *path == self.log_path(key, writer)))
        {
            match saved.scan(path) {
                // Another shard has started afresh since the folder was listed.
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
                scanned => scanned.map_err(|error| Error::io(path, error))?,
            }
        }
        Ok(saved)
    }
}

impl Saved {
    fn scan(&mut self, path: &Path) -> std::io::Result<()> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let (mut reader, mut offset, mut payload) = (BufReader::with_capacity(1 << 15, file), 0, Vec::new());
        let mut header = [0; HEADER_BYTES];
        while offset + HEADER_BYTES as u64 <= size && reader.read_exact(&mut header).is_ok() {
            let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|index| header[at + index]));
            let (length, start) = (word(4) as usize, offset + HEADER_BYTES as u64);
            if start + length as u64 > size {
                break;
            }
            payload.resize(length, 0);
            if reader.read_exact(&mut payload).is_err() || checksum(&header[4..], &payload) != word(0) {
                break;
            }
            let is_geometry = [Kind::Contour, Kind::Preview, Kind::Model].iter().any(|&kind| kind as u8 == header[8]);
            let entry = if is_geometry {
                Entry::Stored { log: self.logs.len(), offset: start, length }
            } else {
                Entry::Loaded(payload.clone())
            };
            let key = u128::from_le_bytes(std::array::from_fn(|index| header[13 + index]));
            self.entries.entry((header[8], word(9), key)).or_default().push(entry);
            offset = start + length as u64;
        }
        self.logs.push((path.to_owned(), offset));
        Ok(())
    }

    fn decode<T: DeserializeOwned>(&self, entry: &Entry) -> Option<T> {
        match *entry {
            Entry::Loaded(ref bytes) => postcard::from_bytes(bytes).ok(),
            Entry::Stored { log, offset, length } => {
                let (mut file, mut bytes) = (File::open(&self.logs[log].0).ok()?, vec![0; length]);
                file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(&mut bytes)).ok()?;
                postcard::from_bytes(&bytes).ok()
            }
        }
    }

    pub(super) fn has(&self, kind: Kind, shape: usize, key: u128) -> bool {
        self.entries.contains_key(&(kind as u8, shape as u32, key))
    }

    /// The entry that was written last.
    pub(super) fn get<T: DeserializeOwned>(&self, kind: Kind, shape: usize, key: u128) -> Option<T> {
        self.decode(self.entries.get(&(kind as u8, shape as u32, key))?.last()?)
    }

    pub(super) fn rows(&self, shape: usize, fit: u128) -> HashMap<u64, Row> {
        let entries = self.entries.get(&(Kind::Rows as u8, shape as u32, fit)).into_iter().flatten();
        entries.filter_map(|entry| self.decode::<Vec<(u64, Row)>>(entry)).flatten().collect()
    }

    pub(super) fn writer(&self, path: PathBuf) -> Writer {
        let valid_length = self.logs.iter().find(|(log, _)| *log == path).map_or(0, |&(_, length)| length);
        Writer { path, valid_length, file: Mutex::new(None) }
    }
}

fn checksum(header: &[u8], payload: &[u8]) -> u32 {
    // A start other than zero makes a run of zeros fail.
    let mut hasher = crc32fast::Hasher::new_with_initial(1);
    hasher.update(header);
    hasher.update(payload);
    hasher.finalize()
}

/// Entries that are appended in one write.
#[derive(Default)]
pub(super) struct Batch(Vec<u8>);

impl Batch {
    pub fn put(&mut self, kind: Kind, shape: usize, key: u128, value: &impl Serialize) -> Result<()> {
        let start = self.0.len();
        self.0.extend(
            [0; 8].into_iter().chain([kind as u8]).chain((shape as u32).to_le_bytes()).chain(key.to_le_bytes()),
        );
        self.0 = postcard::to_extend(value, std::mem::take(&mut self.0))
            .map_err(|error| Error::invalid(format!("a result cannot be saved: {error}")))?;
        let (header, payload) = self.0[start..].split_at_mut(HEADER_BYTES);
        header[4..8].copy_from_slice(&(payload.len() as u32).to_le_bytes());
        let checksum = checksum(&header[4..], payload);
        header[..4].copy_from_slice(&checksum.to_le_bytes());
        Ok(())
    }
}

impl Writer {
    /// Writes the batch out and empties it.
    pub fn append(&self, batch: &mut Batch) -> Result<()> {
        let failed = |error: std::io::Error| {
            Error::io(&self.path, format!("{error}; what was finished is saved, and the same command carries on"))
        };
        let open = || {
            let mut file = File::options().write(true).create(true).truncate(false).open(&self.path)?;
            if file.metadata()?.len() != self.valid_length {
                file.set_len(self.valid_length)?;
            }
            file.seek(SeekFrom::Start(self.valid_length)).map(|_| file)
        };
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = slot.get_or_insert_with(|| open().map_err(failed));
        let written =
            file.as_mut().map_err(|error| error.clone()).and_then(|file| file.write_all(&batch.0).map_err(failed));
        batch.0.clear();
        // Nothing may follow a write that was cut short.
        written.inspect_err(|error| *file = Err(error.clone()))
    }
}
