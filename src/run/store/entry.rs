//! One record with its place and a checksum, so that a write that was cut short is seen, and dropped.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::record::{Content, KeyedRows, Place, Stored};
use crate::error::{Error, Result};
use crate::method::outside::Modules;
use crate::pipeline::Verdict;
use crate::run::evaluate::Row;

/// The checksum, the payload's length, the tag, the shape and the fit's key.
pub(super) const HEADER_BYTES: usize = 4 + 4 + 1 + 4 + 16;
/// The tag's low bits are the record's content, and the rest its version less one.
const CONTENT_BITS: u8 = 4;

pub(super) struct Header {
    checksum: u32,
    pub length: usize,
    pub content: u8,
    version: u8,
    pub place: Place,
}

fn checksum(header: &[u8], payload: &[u8]) -> u32 {
    // A start other than zero makes a run of zeros fail.
    let mut hasher = crc32fast::Hasher::new_with_initial(1);
    hasher.update(header);
    hasher.update(payload);
    hasher.finalize()
}

impl Header {
    pub fn parse(bytes: &[u8; HEADER_BYTES]) -> Self {
        let word = |at: usize| u32::from_le_bytes(std::array::from_fn(|index| bytes[at + index]));
        Self {
            checksum: word(0),
            length: word(4) as usize,
            content: bytes[8] % (1 << CONTENT_BITS),
            version: (bytes[8] >> CONTENT_BITS) + 1,
            place: Place {
                shape: word(9),
                fit: u128::from_le_bytes(std::array::from_fn(|index| bytes[13 + index])),
            },
        }
    }
}

/// The entry that the bytes start with, its payload, and the bytes after it; `None` if it is damaged.
pub(super) fn first_entry(bytes: &[u8]) -> Option<(Header, &[u8], &[u8])> {
    let (start, rest) = bytes.split_first_chunk()?;
    let header = Header::parse(start);
    let (payload, rest) = rest.split_at_checked(header.length)?;
    (checksum(&start[4..], payload) == header.checksum).then_some((header, payload, rest))
}

pub(super) fn append_entry(out: &mut Vec<u8>, tag: u8, place: Place, payload: &[u8]) {
    let mut header = (payload.len() as u32).to_le_bytes().to_vec();
    header.push(tag);
    header.extend(place.shape.to_le_bytes());
    header.extend(place.fit.to_le_bytes());
    out.extend(checksum(&header, payload).to_le_bytes());
    out.extend(header);
    out.extend(payload);
}

/// Entries of one shape, which are appended in one write.
#[derive(Default)]
pub(crate) struct Batch {
    pub(super) bytes: Vec<u8>,
    pub(super) withdraws: bool,
}

/// The keys of the rows that are needed, by the key of their fit.
pub(crate) type Needed = HashMap<u128, HashSet<u64>>;

impl Batch {
    pub fn put<T: Stored>(&mut self, place: Place, value: &T) -> Result<()> {
        let payload = value
            .encode()
            .map_err(|error| Error::invalid(format!("a result cannot be saved: {error}")))?;
        self.append(T::CONTENT as u8, T::VERSION, place, &payload);
        Ok(())
    }

    fn append(&mut self, content: u8, version: u8, place: Place, payload: &[u8]) {
        let tag = (version - 1) << CONTENT_BITS | content;
        append_entry(&mut self.bytes, tag, place, payload);
    }

    /// Voids what any writer has saved of a fit so far.
    pub fn withdraw(&mut self, place: Place) {
        self.append(Content::Withdrawal as u8, 1, place, &[]);
        self.withdraws = true;
    }

    pub fn take_from(&mut self, other: &mut Self) {
        self.bytes.append(&mut other.bytes);
        self.withdraws |= std::mem::take(&mut other.withdraws);
    }
}

/// Everything saved for one shape, or about one input as a whole.
#[derive(Default)]
pub(crate) struct Saved {
    /// Each record's version and payload, by its content and its place.
    entries: HashMap<(u8, Place), Vec<Versioned>>,
}

type Versioned = (u8, Vec<u8>);

impl Saved {
    /// Takes the entries up to the first that is damaged, since later ones can rest on it.
    pub(super) fn add(&mut self, mut bytes: &[u8]) {
        while let Some((header, payload, rest)) = first_entry(bytes) {
            if header.content == Content::Withdrawal as u8 {
                for content in Content::OF_FIT {
                    self.entries.remove(&(content as u8, header.place));
                }
            } else {
                self.entries
                    .entry((header.content, header.place))
                    .or_default()
                    .push((header.version, payload.to_vec()));
            }
            bytes = rest;
        }
    }

    /// The records that this program can read, as they were written.
    fn records<T: Stored>(&self, place: Place) -> impl DoubleEndedIterator<Item = T> {
        let entries = self
            .entries
            .get(&(T::CONTENT as u8, place))
            .into_iter()
            .flatten();
        entries
            .filter(|(version, _)| *version <= T::VERSION)
            .filter_map(|(version, payload)| T::decode(*version, payload))
    }

    pub fn has<T: Stored>(&self, place: Place) -> bool {
        self.entries.contains_key(&(T::CONTENT as u8, place))
    }

    /// The record that was written last.
    pub fn get<T: Stored>(&self, place: Place) -> Option<T> {
        self.records(place).next_back()
    }

    /// A fit that ended, whichever writer tried it, or else the last failure.
    pub fn fit(&self, place: Place) -> Option<Result<Verdict>> {
        self.records::<Result<Verdict>>(place)
            .reduce(|earlier, later| {
                if earlier.is_ok() && later.is_err() {
                    earlier
                } else {
                    later
                }
            })
    }

    pub fn rows(&self, place: Place) -> HashMap<u64, Row> {
        self.records::<KeyedRows>(place).flatten().collect()
    }

    /// The user's modules that a fit's worker had loaded.
    pub fn modules(&self, place: Place) -> Modules {
        self.records::<Modules>(place).flatten().collect()
    }

    /// The keys of the fits of which anything is saved.
    pub fn fit_keys(&self) -> BTreeSet<u128> {
        let keys = self.entries.keys().map(|(_, place)| place.fit);
        keys.filter(|&key| key != 0).collect()
    }

    /// The entries that still count: of all fits and rows, or of those that are needed.
    pub(super) fn compacted(&self, needed: Option<&Needed>) -> Result<Batch> {
        let mut keys: Vec<(u8, Place)> = self.entries.keys().copied().collect();
        keys.sort_by_key(|&(content, place)| {
            let rank = Content::OF_FIT.iter().position(|&of| of as u8 == content);
            (place.fit, rank, content)
        });
        let mut batch = Batch::default();
        for (content, place) in keys {
            let mut records = &self.entries[&(content, place)][..];
            match needed.map(|needed| needed.get(&place.fit)) {
                _ if place.fit == 0 => records = &records[records.len() - 1..],
                Some(None) => continue,
                Some(Some(row_keys)) if content == Content::Rows as u8 => {
                    let rows = self.records::<KeyedRows>(place).flatten();
                    let rows: KeyedRows = rows.filter(|row| row_keys.contains(&row.0)).collect();
                    batch.put(place, &rows)?;
                    continue;
                }
                _ => {}
            }
            for (version, payload) in records {
                batch.append(content, *version, place, payload);
            }
        }
        Ok(batch)
    }
}
