//! The `.ftr` file: a signature, a version, a checksum, and the stream.

use super::channel::BitChannel;
use super::checkpoints::Checkpoints;
use super::range::RangeReader;
use super::{Body, Code, TrainedWeights, stream};
use crate::error::{Cause, Error, Result, check_format_version};
use crate::geometry::Index;
use crate::model::Model;
use crate::model::file::ModelFile;
use crate::plural::counted;

pub(crate) const EXTENSION: &str = "ftr";
const SIGNATURE: &[u8] = b"FTR";
/// Version 2 adds self-similar models and several rings, and 3 arcs and conics. All others are written as version 1, which every release reads.
const VERSION: u8 = 3;
const HEADER_BYTES: usize = 8;

/// Whether the bytes start as a file of this format does. No text has such a fourth byte.
pub(crate) fn is_coded(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE) && bytes.get(3).is_some_and(|&version| version < b'\t')
}

impl Code {
    /// The oldest that holds it.
    fn version(&self) -> u8 {
        match &self.body {
            Body::Segments { repertoire, .. } if repertoire.rational.is_some() => 3,
            Body::Rings(rings) => rings.iter().map(Self::version).fold(2, u8::max),
            Body::SelfSimilar { .. } => 2,
            _ => 1,
        }
    }

    /// The stream's length but for its last byte, and for the marks of a progressive one.
    pub fn rough_bits(&self, trained: &TrainedWeights) -> f32 {
        let mut channel = BitChannel::writing(trained);
        stream::stream(&mut channel, Some(self), &mut Checkpoints::default());
        channel.take_bits()
    }

    /// `contour` is what a progressive stream's error is measured against.
    pub(super) fn write(&self, channel: &mut BitChannel<'_>, contour: &Index) -> Result<()> {
        let least = if self.progressive {
            self.model()?.limit_distance(contour, None)
        } else {
            0.0
        };
        let (mut shown, tie) = (f64::INFINITY, contour.bounds().resolution(5e-9));
        let mut judge = |body: Body| {
            let model = Self { body, ..*self }.coarse_model();
            let error = model.map(|model| model.rough_distance(contour));
            let error = error.filter(|&error| least - tie <= error && error <= shown + tie);
            shown = error.map_or(shown, |error| error.min(shown));
            error.is_some()
        };
        let mut checkpoints = Checkpoints::default();
        checkpoints.judge = Some(&mut judge);
        stream::stream(channel, Some(self), &mut checkpoints);
        Ok(())
    }

    /// The model of a checkpoint, without the harmonics and levels that are still empty. `None` if
    /// it is no shape yet.
    fn coarse_model(mut self) -> Option<Model> {
        let is_empty = |values: &[i64]| values.iter().all(|&value| value == 0);
        match &mut self.body {
            Body::Harmonics { bands, .. } => {
                let mut values = bands.values.concat();
                let last = values.iter().rposition(|&value| value != 0)?;
                values.truncate(last / 4 * 4 + 4);
                bands.values = vec![values];
            }
            Body::Details { bands, .. } => {
                let last = bands.values.iter().rposition(|values| !is_empty(values))?;
                bands.values.truncate(last + 1);
            }
            Body::Segments { chains, .. } if chains[0].closed && chains[0].links.len() < 3 => {
                return None;
            }
            _ => {}
        }
        self.model().ok()
    }

    /// Writes the stream, and gives the model that is read back from it.
    pub fn encode(&self, trained: &TrainedWeights, contour: &Index) -> Result<Model> {
        let mut channel = BitChannel::writing(trained);
        self.write(&mut channel, contour)?;
        let bytes = channel.into_bytes();
        let read = read_whole(&bytes, trained)?.filter(|read| read == self);
        let read = read.ok_or_else(|| {
            Cause::Fault.because("internal fault: a bit stream does not read back")
        })?;
        Ok(read.model()?.with_stream(bytes))
    }
}

/// `None` if the stream is not valid.
pub(super) fn read_whole(bytes: &[u8], trained: &TrainedWeights) -> Result<Option<Code>> {
    let mut channel = BitChannel::reading(RangeReader::of_whole(bytes), trained);
    let code = stream::stream(&mut channel, None, &mut Checkpoints::default());
    let code = (!channel.is_lost()).then_some(code);
    channel.shortage.map_or(Ok(code), Err)
}

fn read_prefix(bytes: &[u8]) -> Result<ModelFile> {
    let mut channel =
        BitChannel::reading(RangeReader::of_prefix(bytes), TrainedWeights::built_in());
    let mut checkpoints = Checkpoints::default();
    checkpoints.keeps_shapes = true;
    let code = stream::stream(&mut channel, None, &mut checkpoints);
    if let Some(shortage) = channel.shortage {
        return Err(shortage);
    }
    // The first two bytes settle whether a stream is progressive.
    if !code.progressive && bytes.len() > 1 {
        return Err(Error::unreadable(
            "the stream is cut short or damaged, and only a progressive one can be read in part",
        ));
    }
    let y_up = code.y_up;
    let model = checkpoints
        .last_shown
        .and_then(|body| Code { body, ..code }.coarse_model());
    let model = model.ok_or_else(|| {
        Cause::TooFewBits.because(format!(
            "the stream holds no whole shape in its first {}",
            counted(bytes.len(), "byte")
        ))
    })?;
    Ok(ModelFile {
        model,
        method: None,
        y_up,
    })
}

/// Reads a file. If `partial`, one whose checksum fails is taken to be cut short.
pub(crate) fn read(file: &[u8], partial: bool) -> Result<ModelFile> {
    if !SIGNATURE.starts_with(&file[..file.len().min(SIGNATURE.len())]) || file.get(3) == Some(&0) {
        return Err(Error::unreadable(
            "this is no fractour bit stream: it does not start with FTR and a version",
        ));
    }
    check_format_version(
        "bit stream",
        file.get(3).copied().unwrap_or(VERSION).into(),
        VERSION.into(),
    )?;
    let Some((header, bytes)) = file.split_at_checked(HEADER_BYTES) else {
        return Err(Error::unreadable(format!(
            "the file is cut short within its first {HEADER_BYTES} bytes"
        )));
    };
    if header[4..] != crc32fast::hash(bytes).to_be_bytes() {
        return match partial {
            true => read_prefix(bytes),
            false => Err(Error::unreadable(
                "the checksum fails, so the file is damaged or cut short; --partial reads the \
                 start of a progressive stream",
            )),
        };
    }
    let code = read_whole(bytes, TrainedWeights::built_in())?.ok_or_else(|| {
        Error::unreadable("the stream is not valid, or holds more than a model may")
    })?;
    Ok(ModelFile {
        model: code.model()?.with_stream(bytes.to_vec()),
        method: None,
        y_up: code.y_up,
    })
}

/// The bits of a stream of so many that are left when it is cut to a share of its bytes.
pub(crate) fn bits_received(bits: usize, share: f64) -> usize {
    8 * ((bits / 8) as f64 * share + 1e-9) as usize
}

impl Model {
    /// The length of a coded model's stream: the `bits` column.
    pub fn bits(&self) -> Option<usize> {
        self.stream.as_ref().map(|stream| 8 * stream.len())
    }

    /// A coded model as the bytes of a `.ftr` file. Fit with the key `coded` to get one.
    pub fn to_bytes(&self) -> Option<Vec<u8>> {
        let stream = self.stream.as_ref()?;
        let mut channel =
            BitChannel::reading(RangeReader::of_whole(stream), TrainedWeights::built_in());
        let version = stream::stream(&mut channel, None, &mut Checkpoints::default()).version();
        Some(
            [
                SIGNATURE,
                &[version],
                &crc32fast::hash(stream).to_be_bytes(),
                stream,
            ]
            .concat(),
        )
    }

    /// Reads the bytes of a `.ftr` file.
    pub fn from_bytes(file: &[u8]) -> Result<Self> {
        read(file, false).map(|file| file.model)
    }

    /// Reads the bytes of a progressive `.ftr` file that may be cut short. Damage goes unnoticed.
    pub fn from_partial_bytes(file: &[u8]) -> Result<Self> {
        read(file, true).map(|file| file.model)
    }

    /// What the first share of a progressive stream gives.
    pub(crate) fn received(&self, share: f64) -> Result<Self> {
        let stream = self
            .stream
            .as_ref()
            .ok_or_else(|| Error::invalid("`received` needs a progressive bit stream"))?;
        match bits_received(8 * stream.len(), share) / 8 {
            bytes if bytes == stream.len() => Ok(self.clone()),
            bytes => read_prefix(&stream[..bytes]).map(|file| file.model),
        }
    }
}
