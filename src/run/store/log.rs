//! Finished work on disk: for each writer, one log that only grows.
//!
//! A log is a row of blocks. Each holds entries of one shape, after an entry that names the shape and
//! its input, so a log is indexed without being read whole. An input is named by a hash of everything
//! that its results depend on. A folder of version 1 has a log for each input instead, with no blocks.
//!
//! The later record counts, so the logs hold their own order: a writer starts with the number of its
//! turn, which is above all that it saw. Files' times play no part, since any copy changes them.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::UNIX_EPOCH;

use super::entry::{Batch, HEADER_BYTES, Header, Needed, Saved, append_entry, first_entry};
use super::record::{Content, Place};
use crate::error::{Error, Result};
use crate::run::disk::{create_anew, unshare};

const EXTENSION: &str = "log";
/// What stands before the writer's name, in place of the key that version 1 has there.
const BLOCKS: &str = "blocks";
/// The writer's name when the run is not sharded.
const WHOLE_RUN: &str = "all";
/// A block starts with an entry whose payload is the length of the rest. A turn's entry is as long.
const BLOCK_HEADER_BYTES: usize = HEADER_BYTES + 8;
/// The store is rewritten once this share of it is stale.
const STALE_SHARE: f64 = 0.2;

/// What a block is about: one shape of an input, or its list of shapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subject {
    input: u128,
    shape: u32,
}

#[derive(Clone, Copy)]
struct Block {
    /// 0 in a folder of version 1 or 2.
    turn: u64,
    log: usize,
    offset: u64,
    length: u64,
}

/// What comes next in a log.
enum Item {
    Turn {
        number: u64,
        is_first: bool,
    },
    /// `header` is the bytes that come before its entries.
    Block {
        subject: Subject,
        header: u64,
        length: u64,
        withdraws: bool,
    },
}

struct Log {
    path: PathBuf,
    /// Where its last whole block ends.
    valid_length: u64,
}

/// The logs as they were when the folder was opened.
pub(crate) struct Store {
    dir: PathBuf,
    logs: Vec<Log>,
    /// In the order in which they were written.
    blocks: HashMap<Subject, Vec<Block>>,
    /// What came before the first turn is void.
    first_turn: u64,
    last_turn: u64,
    has_withdrawals: bool,
}

/// Appends to one log. The file is opened by the first write.
pub(crate) struct Writer {
    path: PathBuf,
    valid_length: u64,
    turn: u64,
    file: Mutex<Option<Result<File>>>,
}

impl Subject {
    pub fn input(key: &str) -> Self {
        Self {
            input: u128::from_str_radix(key, 16).unwrap_or(0),
            shape: u32::MAX,
        }
    }

    fn whole(self) -> Self {
        Self {
            shape: u32::MAX,
            ..self
        }
    }

    pub fn shape(self, position: usize) -> Self {
        Self {
            shape: position as u32,
            ..self
        }
    }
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
    // Logs with no turns keep this order. A whole run repeats no work of a shard without deleting
    // that, so where both hold a record, the shard's is the later.
    logs.sort_by_key(|(path, writer, _)| (writer != WHOLE_RUN, path.clone()));
    Ok(logs)
}

fn block_bytes(subject: Subject, batch: &Batch) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(BLOCK_HEADER_BYTES + batch.bytes.len());
    let place = Place {
        shape: subject.shape,
        fit: subject.input,
    };
    let content = if batch.withdraws {
        Content::WithdrawingBlock
    } else {
        Content::Block
    };
    let length = batch.bytes.len() as u64;
    append_entry(&mut bytes, content as u8, place, &length.to_le_bytes());
    bytes.extend(&batch.bytes);
    bytes
}

fn turn_bytes(content: Content, number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    append_entry(
        &mut bytes,
        content as u8,
        Place::INPUT,
        &number.to_le_bytes(),
    );
    bytes
}

fn next_item(reader: &mut impl Read) -> Option<Item> {
    let mut bytes = [0; BLOCK_HEADER_BYTES];
    reader.read_exact(&mut bytes).ok()?;
    let (Header { content, place, .. }, payload, _) = first_entry(&bytes)?;
    let number = u64::from_le_bytes(payload.try_into().ok()?);
    let is_first = content == Content::FirstTurn as u8;
    if is_first || content == Content::Turn as u8 {
        return Some(Item::Turn { number, is_first });
    }
    let withdraws = content == Content::WithdrawingBlock as u8;
    (withdraws || content == Content::Block as u8).then_some(Item::Block {
        subject: Subject {
            input: place.fit,
            shape: place.shape,
        },
        header: BLOCK_HEADER_BYTES as u64,
        length: number,
        withdraws,
    })
}

/// Each entry of such a log is taken for a block.
fn next_item_of_version_1(reader: &mut impl Read, input: Subject) -> Option<Item> {
    let mut bytes = [0; HEADER_BYTES];
    reader.read_exact(&mut bytes).ok()?;
    let header = Header::parse(&bytes);
    let subject = if header.content == Content::Shapes as u8 {
        input
    } else {
        input.shape(header.place.shape as usize)
    };
    Some(Item::Block {
        subject,
        header: 0,
        length: (HEADER_BYTES + header.length) as u64,
        withdraws: false,
    })
}

impl Store {
    pub fn open(dir: &Path) -> Result<Self> {
        let mut store = Self {
            dir: dir.to_owned(),
            logs: Vec::new(),
            blocks: HashMap::new(),
            first_turn: 0,
            last_turn: 0,
            has_withdrawals: false,
        };
        for (path, _, input) in list_logs(dir)? {
            store
                .index(&path, input)
                .map_err(|error| Error::io(&path, error))?;
        }
        store.blocks.retain(|_, blocks| {
            blocks.retain(|block| block.turn >= store.first_turn);
            blocks.sort_by_key(|block| (block.turn, block.log, block.offset));
            !blocks.is_empty()
        });
        Ok(store)
    }

    fn index(&mut self, path: &Path, input: Option<Subject>) -> io::Result<()> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        let mut reader = BufReader::with_capacity(512, file);
        let (mut end, mut turn) = (0, 0);
        loop {
            let item = match input {
                Some(input) => next_item_of_version_1(&mut reader, input),
                None => next_item(&mut reader),
            };
            match item {
                Some(Item::Turn { number, is_first }) => {
                    turn = number;
                    self.last_turn = self.last_turn.max(turn);
                    if is_first {
                        self.first_turn = self.first_turn.max(turn);
                    }
                    end += BLOCK_HEADER_BYTES as u64;
                }
                Some(Item::Block {
                    subject,
                    header,
                    length,
                    withdraws,
                }) if length <= size.saturating_sub(end + header) => {
                    let block = Block {
                        turn,
                        log: self.logs.len(),
                        offset: end + header,
                        length,
                    };
                    self.blocks
                        .entry(subject)
                        .or_insert_with(|| Vec::with_capacity(1))
                        .push(block);
                    self.has_withdrawals |= withdraws;
                    end = block.offset + length;
                    reader.seek(SeekFrom::Start(end))?;
                }
                _ => break,
            }
        }
        self.logs.push(Log {
            path: path.to_owned(),
            valid_length: end,
        });
        Ok(())
    }

    /// The clock only orders writers that could not see each other, as on two machines.
    fn next_turn(&self) -> u64 {
        let now = UNIX_EPOCH
            .elapsed()
            .map_or(0, |time| time.as_millis() as u64);
        self.last_turn.saturating_add(1).max(now)
    }

    /// From now on, nothing that was saved is read.
    pub fn forget(&mut self) {
        self.blocks = HashMap::new();
    }

    /// The subject of each input of which anything is saved.
    pub fn inputs(&self) -> HashSet<Subject> {
        self.blocks.keys().map(|subject| subject.whole()).collect()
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
                // Another shard has cut off the damaged end of its log.
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {}
                Err(error) => return Err(Error::io(&self.logs[block.log].path, error)),
            }
        }
        Ok(saved)
    }

    fn path_of(&self, writer: &str) -> PathBuf {
        self.dir.join(format!("{BLOCKS}.{writer}.{EXTENSION}"))
    }

    /// `shard` is its name, or `None` for a whole run.
    pub fn writer(&self, shard: Option<&str>) -> Writer {
        let path = self.path_of(shard.unwrap_or(WHOLE_RUN));
        let valid_length = self
            .logs
            .iter()
            .find(|log| log.path == path)
            .map_or(0, |log| log.valid_length);
        Writer {
            path,
            valid_length,
            turn: self.next_turn(),
            file: Mutex::new(None),
        }
    }

    /// Deletes all saved work. No other run may have the folder.
    pub fn clear(self) -> Result<()> {
        // On a full disk, deleting comes first.
        let is_replaced = self.rewrite(&HashMap::new()).is_ok();
        self.delete_logs(is_replaced)
    }

    /// Keeps these inputs alone, and of each what is needed, or all fits for `None`. Where nothing is
    /// named as needed, the store is rewritten only if that is worth it. No other run may have the folder.
    pub fn prune(self, inputs: &HashMap<Subject, Option<&Needed>>) -> Result<()> {
        let is_asked_for = inputs.values().any(Option::is_some);
        let current: u64 = self
            .blocks
            .iter()
            .filter(|(subject, _)| inputs.contains_key(&subject.whole()))
            .flat_map(|(_, blocks)| blocks)
            .map(|block| block.length + BLOCK_HEADER_BYTES as u64)
            .sum();
        let all: u64 = self.logs.iter().map(|log| log.valid_length).sum();
        let is_stale = self.has_withdrawals || (current as f64) < (1.0 - STALE_SHARE) * all as f64;
        if !is_asked_for && !is_stale {
            return Ok(());
        }
        match self.rewrite(inputs) {
            Ok(()) => self.delete_logs(true),
            Err(error) if is_asked_for => Err(error),
            // With no room for the copy, the logs stay as they are.
            Err(_) => Ok(()),
        }
    }

    /// Puts one log in the place of the whole run's. It voids the others, so a kill before they are
    /// deleted brings nothing back.
    fn rewrite(&self, inputs: &HashMap<Subject, Option<&Needed>>) -> Result<()> {
        let new = self.dir.join("pruned");
        let failed = |error: io::Error| Error::io(&new, error);
        let mut subjects: Vec<Subject> = self.blocks.keys().copied().collect();
        subjects.retain(|subject| inputs.contains_key(&subject.whole()));
        subjects.sort_by_key(|subject| {
            let first = self.blocks[subject][0];
            (first.log, first.offset)
        });
        let write = || {
            let mut file = create_anew(&new).map_err(failed)?;
            let turn = turn_bytes(Content::FirstTurn, self.next_turn());
            file.write_all(&turn).map_err(failed)?;
            for &subject in &subjects {
                let batch = self.read(subject)?.compacted(inputs[&subject.whole()])?;
                file.write_all(&block_bytes(subject, &batch))
                    .map_err(failed)?;
            }
            file.sync_all().map_err(failed)
        };
        write()
            .and_then(|()| fs::rename(&new, self.path_of(WHOLE_RUN)).map_err(failed))
            .inspect_err(|_| _ = fs::remove_file(&new))
    }

    fn delete_logs(&self, spares_whole_run: bool) -> Result<()> {
        let spared = spares_whole_run.then(|| self.path_of(WHOLE_RUN));
        let paths = self.logs.iter().map(|log| &log.path);
        paths
            .filter(|&path| Some(path) != spared.as_ref())
            .try_for_each(|path| fs::remove_file(path).map_err(|error| Error::io(path, error)))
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
        unshare(&self.path)?;
        let mut file = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&self.path)?;
        if file.metadata()?.len() != self.valid_length {
            file.set_len(self.valid_length)?;
        }
        file.seek(SeekFrom::Start(self.valid_length))?;
        file.write_all(&turn_bytes(Content::Turn, self.turn))?;
        Ok(file)
    }

    /// Writes the batch out and empties it.
    pub fn append(&self, subject: Subject, batch: &mut Batch) -> Result<()> {
        if batch.bytes.is_empty() {
            return Ok(());
        }
        let bytes = block_bytes(subject, &std::mem::take(batch));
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
