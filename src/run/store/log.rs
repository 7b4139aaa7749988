//! Finished work on disk: for each input and each writer, a log that only grows.
//!
//! A log is named by a hash of everything that the input's results depend on. Each entry has a
//! checksum, so a write that a kill or a full disk cut short is seen, and dropped.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::record::{Content, KeyedRows, Place, Stored};
use crate::error::{Error, Result};
use crate::run::evaluate::{Fit, Row};
use crate::sort::Sort;

const EXTENSION: &str = "log";
/// The checksum, the payload's length, the tag, the shape and the fit's key.
const HEADER_BYTES: usize = 4 + 4 + 1 + 4 + 16;

/// The tag's low bits are the record's content, and the rest its version less one.
const CONTENT_BITS: u8 = 4;

/// The logs that were in a folder when it was opened.
pub(crate) struct Store {
    dir: PathBuf,
    logs: HashMap<String, Vec<PathBuf>>,
}

struct LogEntry {
    version: u8,
    payload: Payload,
}

enum Payload {
    Loaded(Vec<u8>),
    /// Geometry stays on disk until it is asked for.
    OnDisk {
        log: usize,
        offset: u64,
        length: usize,
    },
}

/// Everything saved for one input.
#[derive(Default)]
pub(crate) struct Saved {
    logs: Vec<(PathBuf, u64)>,
    entries: HashMap<(u8, Place), Vec<LogEntry>>,
}

/// Appends to one log. The file is opened by the first write.
pub(crate) struct Writer {
    path: PathBuf,
    valid_length: u64,
    file: Mutex<Option<Result<File>>>,
}

impl Store {
    pub fn open(dir: &Path) -> Result<Self> {
        let mut logs: HashMap<String, Vec<PathBuf>> = HashMap::new();
        for entry in fs::read_dir(dir).map_err(|error| Error::io(dir, error))? {
            let path = entry.map_err(|error| Error::io(dir, error))?.path();
            let name = path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            if let [key, _, EXTENSION] = name.split('.').collect::<Vec<_>>()[..]
                && key.len() == 32
                && key.bytes().all(|byte| byte.is_ascii_hexdigit())
            {
                logs.entry(key.to_owned()).or_default().push(path);
            }
        }
        logs.values_mut().for_each(|paths| paths.order_by(Ord::cmp));
        Ok(Self {
            dir: dir.to_owned(),
            logs,
        })
    }

    /// Deletes the logs that `is_stale` picks by their key and their writer.
    pub fn delete(&mut self, is_stale: impl Fn(&str, &str) -> bool) -> Result<()> {
        for (key, paths) in &mut self.logs {
            let writer = |path: &PathBuf| {
                path.with_extension("")
                    .extension()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into_owned()
            };
            for path in paths.extract_if(.., |path| is_stale(key, &writer(path))) {
                fs::remove_file(&path).map_err(|error| Error::io(&path, error))?;
            }
        }
        Ok(())
    }

    pub(crate) fn holds(&self, key: &str) -> bool {
        self.logs.get(key).is_some_and(|paths| !paths.is_empty())
    }

    pub(crate) fn log_path(&self, key: &str, writer: &str) -> PathBuf {
        self.dir.join(format!("{key}.{writer}.{EXTENSION}"))
    }

    /// Reads an input's logs, or only those of one writer.
    pub fn read(&self, key: &str, only_writer: Option<&str>) -> Result<Saved> {
        let mut saved = Saved::default();
        for path in
            self.logs.get(key).into_iter().flatten().filter(|&path| {
                only_writer.is_none_or(|writer| *path == self.log_path(key, writer))
            })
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
        let (mut reader, mut offset, mut payload) =
            (BufReader::with_capacity(1 << 15, file), 0, Vec::new());
        let mut header = [0; HEADER_BYTES];
        while offset + HEADER_BYTES as u64 <= size && reader.read_exact(&mut header).is_ok() {
            let word =
                |at: usize| u32::from_le_bytes(std::array::from_fn(|index| header[at + index]));
            let (length, start) = (word(4) as usize, offset + HEADER_BYTES as u64);
            if start + length as u64 > size {
                break;
            }
            payload.resize(length, 0);
            if reader.read_exact(&mut payload).is_err()
                || checksum(&header[4..], &payload) != word(0)
            {
                break;
            }
            let content = header[8] % (1 << CONTENT_BITS);
            let is_geometry = [Content::Contour, Content::Preview, Content::Model]
                .map(|known| known as u8)
                .contains(&content);
            let entry = LogEntry {
                version: (header[8] >> CONTENT_BITS) + 1,
                payload: if is_geometry {
                    Payload::OnDisk {
                        log: self.logs.len(),
                        offset: start,
                        length,
                    }
                } else {
                    Payload::Loaded(payload.clone())
                },
            };
            let place = Place {
                shape: word(9),
                fit: u128::from_le_bytes(std::array::from_fn(|index| header[13 + index])),
            };
            self.entries
                .entry((content, place))
                .or_default()
                .push(entry);
            offset = start + length as u64;
        }
        self.logs.push((path.to_owned(), offset));
        Ok(())
    }

    /// The entries that this program can read.
    fn entries<T: Stored>(&self, place: Place) -> impl DoubleEndedIterator<Item = &LogEntry> {
        let entries = self.entries.get(&(T::CONTENT as u8, place));
        entries
            .into_iter()
            .flatten()
            .filter(|entry| entry.version <= T::VERSION)
    }

    fn decode<T: Stored>(&self, entry: &LogEntry) -> Option<T> {
        match entry.payload {
            Payload::Loaded(ref bytes) => T::decode(entry.version, bytes),
            Payload::OnDisk {
                log,
                offset,
                length,
            } => {
                let (mut file, mut bytes) = (File::open(&self.logs[log].0).ok()?, vec![0; length]);
                file.seek(SeekFrom::Start(offset))
                    .and_then(|_| file.read_exact(&mut bytes))
                    .ok()?;
                T::decode(entry.version, &bytes)
            }
        }
    }

    pub fn has<T: Stored>(&self, place: Place) -> bool {
        self.entries::<T>(place).next().is_some()
    }

    /// The entry that was written last.
    pub fn get<T: Stored>(&self, place: Place) -> Option<T> {
        self.decode(self.entries::<T>(place).next_back()?)
    }

    /// A fit that ended, whichever writer tried it, or else the last failure.
    pub fn fit(&self, place: Place) -> Option<Result<Fit>> {
        let tries = self
            .entries::<Result<Fit>>(place)
            .filter_map(|entry| self.decode::<Result<Fit>>(entry));
        tries.reduce(|earlier, later| {
            if earlier.is_ok() && later.is_err() {
                earlier
            } else {
                later
            }
        })
    }

    pub fn rows(&self, place: Place) -> HashMap<u64, Row> {
        self.entries::<KeyedRows>(place)
            .filter_map(|entry| self.decode::<KeyedRows>(entry))
            .flatten()
            .collect()
    }

    pub(crate) fn writer(&self, path: PathBuf) -> Writer {
        let valid_length = self
            .logs
            .iter()
            .find(|(log, _)| *log == path)
            .map_or(0, |&(_, length)| length);
        Writer {
            path,
            valid_length,
            file: Mutex::new(None),
        }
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
pub(crate) struct Batch(Vec<u8>);

impl Batch {
    pub fn put<T: Stored>(&mut self, place: Place, value: &T) -> Result<()> {
        let payload = value
            .encode()
            .map_err(|error| Error::invalid(format!("a result cannot be saved: {error}")))?;
        let mut header = (payload.len() as u32).to_le_bytes().to_vec();
        header.push((T::VERSION - 1) << CONTENT_BITS | T::CONTENT as u8);
        header.extend(place.shape.to_le_bytes());
        header.extend(place.fit.to_le_bytes());
        self.0.extend(checksum(&header, &payload).to_le_bytes());
        self.0.extend(header);
        self.0.extend(payload);
        Ok(())
    }
}

impl Writer {
    /// Writes the batch out and empties it.
    pub fn append(&self, batch: &mut Batch) -> Result<()> {
        let failed = |error: std::io::Error| {
            Error::io(
                &self.path,
                format!("{error}; what was finished is saved, and the same command carries on"),
            )
        };
        let open = || {
            let mut file = File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&self.path)?;
            if file.metadata()?.len() != self.valid_length {
                file.set_len(self.valid_length)?;
            }
            file.seek(SeekFrom::Start(self.valid_length)).map(|_| file)
        };
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = slot.get_or_insert_with(|| open().map_err(failed));
        let written = file
            .as_mut()
            .map_err(|error| error.clone())
            .and_then(|file| file.write_all(&batch.0).map_err(failed));
        batch.0.clear();
        // Nothing may follow a write that was cut short.
        written.inspect_err(|error| *file = Err(error.clone()))
    }
}
