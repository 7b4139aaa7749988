//! Finished work on disk: for each writer, one log that only grows.
//!
//! A log is a row of blocks. Each holds entries of one shape, after an entry that names the shape and
//! its input, so a log is indexed without being read whole. An input is named by a hash of everything
//! that its results depend on. A folder of version 1 has a log for each input instead, with no blocks.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use super::entry::{Batch, HEADER_BYTES, Header, Saved, append_entry, first_entry};
use super::record::{Content, Place};
use crate::error::{Error, Result};
use crate::sort::Sort;

const EXTENSION: &str = "log";
/// What stands before the writer's name, in place of the key that version 1 has there.
const BLOCKS: &str = "blocks";
/// A block starts with an entry whose payload is the length of the rest.
const BLOCK_HEADER_BYTES: usize = HEADER_BYTES + 8;
/// A log is rewritten once this share of it is stale.
const STALE_SHARE: f64 = 0.2;

/// What a block is about: one shape of an input, or its list of shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    input: u128,
    shape: u32,
}

#[derive(Clone, Copy)]
struct Block {
    log: usize,
    offset: u64,
    length: u64,
}

struct Log {
    path: PathBuf,
    /// Where its last whole block ends.
    valid_length: u64,
    has_blocks: bool,
}

/// The logs as they were when the folder was opened.
pub(crate) struct Store {
    dir: PathBuf,
    logs: Vec<Log>,
    blocks: HashMap<Subject, Vec<Block>>,
}

/// Appends to one log. The file is opened by the first write.
pub(crate) struct Writer {
    path: PathBuf,
    valid_length: u64,
    file: Mutex<Option<Result<File>>>,
}

impl Subject {
    pub fn input(key: &str) -> Self {
        Self {
            input: u128::from_str_radix(key, 16).unwrap_or(0),
            shape: u32::MAX,
        }
    }

    pub fn shape(self, position: usize) -> Self {
        Self {
            shape: position as u32,
            ..self
        }
    }
}

fn modified(path: &Path) -> io::Result<SystemTime> {
    fs::metadata(path)?.modified()
}

/// Each log's path, its writer and, in version 1, its input.
fn list_logs(dir: &Path) -> Result<Vec<(PathBuf, String, Option<Subject>)>> {
    let mut logs = Vec::new();
    for entry in fs::read_dir(dir).map_err(|error| Error::io(dir, error))? {
        let path = entry.map_err(|error| Error::io(dir, error))?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        match name.split('.').collect::<Vec<_>>()[..] {
            [BLOCKS, writer, EXTENSION] => logs.push((path, writer.to_owned(), None)),
            [key, writer, EXTENSION]
                if key.len() == 32 && key.bytes().all(|byte| byte.is_ascii_hexdigit()) =>
            {
                logs.push((path, writer.to_owned(), Some(Subject::input(key))))
            }
            _ => {}
        }
    }
    // The last record counts, so work that was done afresh must come after what it replaces.
    logs.order_by_key(|(path, ..)| (modified(path).ok(), path.clone()));
    Ok(logs)
}

fn block_bytes(subject: Subject, entries: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(BLOCK_HEADER_BYTES + entries.len());
    let place = Place {
        shape: subject.shape,
        fit: subject.input,
    };
    append_entry(
        &mut bytes,
        Content::Block as u8,
        place,
        &(entries.len() as u64).to_le_bytes(),
    );
    bytes.extend(entries);
    bytes
}

/// The next block's subject, the bytes that come before its entries, and their length.
fn next_block(reader: &mut impl Read, input: Option<Subject>) -> Option<(Subject, u64, u64)> {
    let mut bytes = [0; BLOCK_HEADER_BYTES];
    let Some(input) = input else {
        reader.read_exact(&mut bytes).ok()?;
        let (Header { place, .. }, length, _) =
            first_entry(&bytes).filter(|(header, ..)| header.content == Content::Block as u8)?;
        return Some((
            Subject {
                input: place.fit,
                shape: place.shape,
            },
            BLOCK_HEADER_BYTES as u64,
            u64::from_le_bytes(length.try_into().ok()?),
        ));
    };
    reader.read_exact(&mut bytes[..HEADER_BYTES]).ok()?;
    let header = Header::parse(bytes.first_chunk()?);
    let subject = if header.content == Content::Shapes as u8 {
        input
    } else {
        input.shape(header.place.shape as usize)
    };
    Some((subject, 0, (HEADER_BYTES + header.length) as u64))
}

impl Store {
    /// Opens the logs of every writer, or of one.
    pub fn open(dir: &Path, only_writer: Option<&str>) -> Result<Self> {
        let mut store = Self {
            dir: dir.to_owned(),
            logs: Vec::new(),
            blocks: HashMap::new(),
        };
        for (path, _, input) in list_logs(dir)?
            .into_iter()
            .filter(|log| only_writer.is_none_or(|writer| writer == log.1))
        {
            match store.index(&path, input) {
                // Another shard has started afresh since the folder was listed.
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                indexed => indexed.map_err(|error| Error::io(&path, error))?,
            }
        }
        Ok(store)
    }

    /// Deletes the logs of every writer, or of one.
    pub fn delete(dir: &Path, only_writer: Option<&str>) -> Result<()> {
        let mut logs = list_logs(dir)?
            .into_iter()
            .filter(|log| only_writer.is_none_or(|writer| writer == log.1));
        logs.try_for_each(|(path, ..)| {
            fs::remove_file(&path).map_err(|error| Error::io(&path, error))
        })
    }

    fn index(&mut self, path: &Path, input: Option<Subject>) -> io::Result<()> {
        let file = File::open(path)?;
        let (size, mut reader, mut end) = (
            file.metadata()?.len(),
            BufReader::with_capacity(512, file),
            0,
        );
        while let Some((subject, skipped, length)) = next_block(&mut reader, input)
            .filter(|&(_, skipped, length)| length <= size.saturating_sub(end + skipped))
        {
            let block = Block {
                log: self.logs.len(),
                offset: end + skipped,
                length,
            };
            self.blocks
                .entry(subject)
                .or_insert_with(|| Vec::with_capacity(1))
                .push(block);
            end = block.offset + length;
            reader.seek(SeekFrom::Start(end))?;
        }
        self.logs.push(Log {
            path: path.to_owned(),
            valid_length: end,
            has_blocks: input.is_none(),
        });
        Ok(())
    }

    pub fn holds(&self, subject: Subject) -> bool {
        self.blocks.contains_key(&subject)
    }

    /// `open` is the log that was read last, by its position.
    fn read_block(&self, block: Block, open: &mut Option<(usize, File)>) -> io::Result<Vec<u8>> {
        let file = match open {
            Some((log, file)) if *log == block.log => file,
            _ => {
                &mut open
                    .insert((block.log, File::open(&self.logs[block.log].path)?))
                    .1
            }
        };
        let mut bytes = vec![0; block.length as usize];
        file.seek(SeekFrom::Start(block.offset))?;
        file.read_exact(&mut bytes).map(|()| bytes)
    }

    pub fn read(&self, subject: Subject) -> Result<Saved> {
        let (mut saved, mut open) = (Saved::default(), None);
        for &block in self.blocks.get(&subject).into_iter().flatten() {
            match self.read_block(block, &mut open) {
                Ok(bytes) => saved.add(&bytes),
                // Another shard has started afresh.
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof
                    ) => {}
                Err(error) => return Err(Error::io(&self.logs[block.log].path, error)),
            }
        }
        Ok(saved)
    }

    pub fn writer(&self, name: &str) -> Writer {
        let path = self.dir.join(format!("{BLOCKS}.{name}.{EXTENSION}"));
        let valid_length = self
            .logs
            .iter()
            .find(|log| log.path == path)
            .map_or(0, |log| log.valid_length);
        Writer {
            path,
            valid_length,
            file: Mutex::new(None),
        }
    }

    /// Frees the space of all inputs but these, where that is worth a rewrite.
    pub fn prune<'a>(self, keys: impl Iterator<Item = &'a str>) -> Result<()> {
        let current: std::collections::HashSet<u128> =
            keys.map(|key| Subject::input(key).input).collect();
        let mut kept: Vec<Vec<(Subject, Block)>> = vec![Vec::new(); self.logs.len()];
        for (&subject, blocks) in self
            .blocks
            .iter()
            .filter(|(subject, _)| current.contains(&subject.input))
        {
            blocks
                .iter()
                .for_each(|&block| kept[block.log].push((subject, block)));
        }
        for (log, mut blocks) in self.logs.iter().zip(kept) {
            let length: u64 = blocks
                .iter()
                .map(|(_, block)| block.length + BLOCK_HEADER_BYTES as u64)
                .sum();
            let pruned = if blocks.is_empty() {
                fs::remove_file(&log.path)
            } else if log.has_blocks
                && (length as f64) < (1.0 - STALE_SHARE) * log.valid_length as f64
            {
                blocks.order_by_key(|(_, block)| block.offset);
                self.rewrite(&log.path, &blocks)
            } else {
                Ok(())
            };
            pruned.map_err(|error| Error::io(&log.path, error))?;
        }
        Ok(())
    }

    fn rewrite(&self, path: &Path, blocks: &[(Subject, Block)]) -> io::Result<()> {
        let new = self.dir.join("pruned");
        let (mut file, mut open) = (File::create(&new)?, None);
        let mut copy = |&(subject, block): &(Subject, Block)| {
            file.write_all(&block_bytes(subject, &self.read_block(block, &mut open)?))
        };
        // With no room for the copy, the log stays as it is.
        if blocks
            .iter()
            .try_for_each(&mut copy)
            .and_then(|()| file.set_modified(modified(path)?))
            .and_then(|()| file.sync_all())
            .is_err()
        {
            return fs::remove_file(&new);
        }
        drop((file, open));
        fs::rename(new, path)
    }
}

impl Writer {
    fn failed(&self, error: io::Error) -> Error {
        Error::io(
            &self.path,
            format!("{error}; what was finished is saved, and the same command carries on"),
        )
    }

    fn open(&self) -> io::Result<File> {
        let mut file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&self.path)?;
        if file.metadata()?.len() != self.valid_length {
            file.set_len(self.valid_length)?;
        }
        file.seek(SeekFrom::Start(self.valid_length)).map(|_| file)
    }

    /// Writes the batch out and empties it.
    pub fn append(&self, subject: Subject, batch: &mut Batch) -> Result<()> {
        if batch.0.is_empty() {
            return Ok(());
        }
        let bytes = block_bytes(subject, &std::mem::take(&mut batch.0));
        let mut slot = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let file = slot.get_or_insert_with(|| self.open().map_err(|error| self.failed(error)));
        let written = file
            .as_mut()
            .map_err(|error| error.clone())
            .and_then(|file| file.write_all(&bytes).map_err(|error| self.failed(error)));
        // Nothing may follow a write that was cut short.
        written.inspect_err(|error| *file = Err(error.clone()))
    }

    /// A network file system may tell of a full quota only now.
    pub fn sync(&self) -> Result<()> {
        match &*self.file.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(Ok(file)) => file.sync_all().map_err(|error| self.failed(error)),
            _ => Ok(()),
        }
    }
}
