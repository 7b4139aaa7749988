//! Turns the program's types into records, and records of every version back.
//!
//! To store something new, add a record type in a new version's file, write that one, and go on
//! reading the old one in `decode`.

use postcard::{from_bytes, to_stdvec};

use super::conversion::{convert, has_details_in_limit, model_of};
use super::version_1::{
    ContourRecord, FailureRecord, FitRecord, ModelRecord, PreviewRecord, RowRecord, TracedRecord,
};
use super::version_2::{ContourRecord2, FitRecord2, ModelRecord2, RowRecord2, TracedRecord2};
use super::version_3::{ContourRecord3, FitRecord3};
use super::version_4::FitRecord4;
use crate::contour::{Contour, Frame, Preview};
use crate::error::Result;
use crate::geometry::{Figure, Point, Run};
use crate::method::outside::Modules;
use crate::model::{Calls, Model, Tuned};
use crate::pipeline::Verdict;
use crate::run::evaluate::{Received, Row, Traced};

/// What a record holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    /// The shapes of an input.
    Shapes = 1,
    Contour = 2,
    Preview = 3,
    /// Written after its model.
    Fit = 4,
    Model = 5,
    Rows = 6,
    /// The start of a block of other entries.
    Block = 7,
    /// The same for a block that withdraws something.
    WithdrawingBlock = 8,
    /// Gives the turn of the blocks that follow it in its log.
    Turn = 9,
    /// The same, and all earlier turns of every log are void.
    FirstTurn = 10,
    /// All that was saved of a fit before this is void.
    Withdrawal = 11,
    /// Written before its fit.
    Modules = 12,
}

impl Content {
    /// What is saved of a fit. Each can rest on those before it.
    pub const OF_FIT: [Self; 4] = [Self::Modules, Self::Model, Self::Fit, Self::Rows];
}

/// What a record is about.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    /// The shape's position in its input.
    pub shape: u32,
    /// The key of the method setting, or 0.
    pub fit: u128,
}

impl Place {
    /// For what is about the whole input.
    pub const INPUT: Self = Self { shape: 0, fit: 0 };

    pub fn of_shape(position: usize) -> Self {
        Self {
            shape: position as u32,
            fit: 0,
        }
    }

    pub fn with_fit(self, fit: u128) -> Self {
        Self { fit, ..self }
    }
}

/// Some rows of one fit, each with its key.
pub(crate) type KeyedRows = Vec<(u64, Row)>;

/// A type that the store can hold.
pub(crate) trait Stored: Sized {
    const CONTENT: Content;
    /// The version that `encode` writes, from 1 to 16.
    const VERSION: u8 = 1;
    fn encode(&self) -> postcard::Result<Vec<u8>>;
    /// `version` is at most `VERSION`.
    fn decode(version: u8, bytes: &[u8]) -> Option<Self>;
}

impl Stored for Vec<Traced> {
    const CONTENT: Content = Content::Shapes;
    const VERSION: u8 = 2;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        let record = |traced: &Traced| TracedRecord2 {
            traced: traced.into(),
            class: traced.class.clone(),
            label_value: traced.label_value.clone(),
        };
        to_stdvec(&self.iter().map(record).collect::<Vec<_>>())
    }

    fn decode(version: u8, bytes: &[u8]) -> Option<Self> {
        if version == 1 {
            let records: Vec<TracedRecord> = from_bytes(bytes).ok()?;
            return Some(records.into_iter().map(Traced::from).collect());
        }
        let traced = |record: TracedRecord2| Traced {
            class: record.class,
            label_value: record.label_value,
            ..record.traced.into()
        };
        Some(
            from_bytes::<Vec<TracedRecord2>>(bytes)
                .ok()?
                .into_iter()
                .map(traced)
                .collect(),
        )
    }
}

impl Stored for Contour {
    const CONTENT: Content = Content::Contour;
    const VERSION: u8 = 3;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        let contour = ContourRecord {
            points: convert(&self.figure.points),
            runs: self
                .figure
                .runs
                .iter()
                .map(|run| (run.start, run.end, run.closed))
                .collect(),
            y_up: self.y_up,
            in_pixels: self.in_pixels,
            source: self.source.as_ref().map(ModelRecord::from),
        };
        to_stdvec(&ContourRecord3 {
            contour: ContourRecord2 {
                contour,
                details_in_limit: self.source.as_ref().is_some_and(has_details_in_limit),
            },
            is_traced: self.frame.is_traced,
            scale: (self.frame.scale.x, self.frame.scale.y),
            image_size: self.frame.image_size,
        })
    }

    fn decode(version: u8, bytes: &[u8]) -> Option<Self> {
        let mut frame = Frame::default();
        let ContourRecord2 {
            contour: record,
            details_in_limit,
        } = match version {
            1 => ContourRecord2 {
                contour: from_bytes(bytes).ok()?,
                details_in_limit: false,
            },
            2 => from_bytes(bytes).ok()?,
            _ => {
                let record: ContourRecord3 = from_bytes(bytes).ok()?;
                frame = Frame {
                    is_traced: record.is_traced,
                    scale: Point::new(record.scale.0, record.scale.1),
                    image_size: record.image_size,
                };
                record.contour
            }
        };
        let mut figure = Figure::dots(convert(&record.points));
        figure.runs = record
            .runs
            .into_iter()
            .map(|(start, end, closed)| Run { start, end, closed })
            .collect();
        Some(Self {
            figure,
            y_up: record.y_up,
            in_pixels: record.in_pixels,
            source: record
                .source
                .map(|source| model_of(source, details_in_limit)),
            frame,
        })
    }
}

impl Stored for Option<Preview> {
    const CONTENT: Content = Content::Preview;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        to_stdvec(&self.as_ref().map(|preview| PreviewRecord {
            jpeg: preview.jpeg.clone(),
            corners: preview.corners.map(Into::into),
        }))
    }

    fn decode(_: u8, bytes: &[u8]) -> Option<Self> {
        let record: Option<PreviewRecord> = from_bytes(bytes).ok()?;
        Some(record.map(|record| Preview {
            jpeg: record.jpeg,
            corners: record.corners.map(Into::into),
        }))
    }
}

impl Stored for Result<Verdict> {
    const CONTENT: Content = Content::Fit;
    const VERSION: u8 = 4;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        let of_version_3 = |fit: &Verdict| FitRecord3 {
            fit: FitRecord2 {
                fit: fit.into(),
                crossings: fit.crossings,
                bits: fit.bits,
                is_self_reported: fit.is_self_reported,
                tuned: fit.tuned.map(|tuned| (tuned.value, tuned.failed_tries)),
            },
            is_dense_polygon: fit.is_dense_polygon,
        };
        let record = |fit: &Verdict| FitRecord4 {
            fit: of_version_3(fit),
            calls: fit.calls().map(|calls| (calls.count, calls.seconds)),
        };
        to_stdvec(&self.as_ref().map(record).map_err(FailureRecord::from))
    }

    fn decode(version: u8, bytes: &[u8]) -> Option<Self> {
        type Saved<T> = std::result::Result<T, FailureRecord>;
        let of_version_2 = |record: FitRecord2| Verdict {
            crossings: record.crossings,
            bits: record.bits,
            is_self_reported: record.is_self_reported,
            tuned: record.tuned.map(|(value, failed_tries)| Tuned {
                value,
                failed_tries,
                calls: None,
            }),
            ..record.fit.into()
        };
        let of_version_3 = |record: FitRecord3| Verdict {
            is_dense_polygon: record.is_dense_polygon,
            ..of_version_2(record.fit)
        };
        let of_version_4 = |record: FitRecord4| {
            let mut fit = of_version_3(record.fit);
            if let Some(tuned) = &mut fit.tuned {
                tuned.calls = record
                    .calls
                    .map(|(count, seconds)| Calls { count, seconds });
            }
            fit
        };
        let fit = match version {
            1 => from_bytes::<Saved<FitRecord>>(bytes)
                .ok()?
                .map(Verdict::from),
            2 => from_bytes::<Saved<FitRecord2>>(bytes)
                .ok()?
                .map(of_version_2),
            3 => from_bytes::<Saved<FitRecord3>>(bytes)
                .ok()?
                .map(of_version_3),
            _ => from_bytes::<Saved<FitRecord4>>(bytes)
                .ok()?
                .map(of_version_4),
        };
        Some(fit.map_err(FailureRecord::into_error))
    }
}

impl Stored for Model {
    const CONTENT: Content = Content::Model;
    const VERSION: u8 = 2;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        to_stdvec(&ModelRecord2 {
            model: ModelRecord::from(self),
            details_in_limit: has_details_in_limit(self),
            stream: self.stream.clone(),
        })
    }

    fn decode(version: u8, bytes: &[u8]) -> Option<Self> {
        let record = match version {
            1 => ModelRecord2 {
                model: from_bytes(bytes).ok()?,
                details_in_limit: false,
                stream: None,
            },
            _ => from_bytes(bytes).ok()?,
        };
        Some(Model {
            stream: record.stream,
            ..model_of(record.model, record.details_in_limit)
        })
    }
}

impl Stored for KeyedRows {
    const CONTENT: Content = Content::Rows;
    const VERSION: u8 = 2;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        let record = |row: &Row| RowRecord2 {
            row: row.into(),
            received: row
                .received
                .as_deref()
                .map(|part| (part.segments, part.bits, part.error)),
        };
        to_stdvec(
            &self
                .iter()
                .map(|(key, row)| (*key, record(row)))
                .collect::<Vec<_>>(),
        )
    }

    fn decode(version: u8, bytes: &[u8]) -> Option<Self> {
        if version == 1 {
            let records: Vec<(u64, RowRecord)> = from_bytes(bytes).ok()?;
            return Some(
                records
                    .into_iter()
                    .map(|(key, record)| (key, record.into()))
                    .collect(),
            );
        }
        let row = |record: RowRecord2| Row {
            received: record.received.map(|(segments, bits, error)| {
                Box::new(Received {
                    segments,
                    bits,
                    error,
                })
            }),
            ..record.row.into()
        };
        let records: Vec<(u64, RowRecord2)> = from_bytes(bytes).ok()?;
        Some(
            records
                .into_iter()
                .map(|(key, record)| (key, row(record)))
                .collect(),
        )
    }
}

impl Stored for Modules {
    const CONTENT: Content = Content::Modules;

    fn encode(&self) -> postcard::Result<Vec<u8>> {
        to_stdvec(self)
    }

    fn decode(_: u8, bytes: &[u8]) -> Option<Self> {
        let record: Vec<(String, String)> = from_bytes(bytes).ok()?;
        Some(record.into_iter().collect())
    }
}
