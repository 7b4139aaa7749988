//! Copies the fields between records and the types that the program works with.

use super::version_1::{
    CurveRecord, FailureRecord, FitRecord, KindRecord, ModelRecord, RowRecord, SizeRecord,
    TracedRecord,
};
use crate::error::{Cause, Error};
use crate::model::{
    Curve, Filter, Flip, Fourier, FractalMap, Generator, Harmonic, Level, Model, Multiresolution,
    Pifs, Segment, SegmentKind,
};
use crate::pipeline::Verdict;
use crate::run::evaluate::{Row, Size, Traced};

/// A cause is stored as its position here, so new ones go at the end.
const CAUSES: [Cause; 23] = [
    Cause::Invalid,
    Cause::Unreadable,
    Cause::Ambiguous,
    Cause::Blank,
    Cause::NoOutline,
    Cause::Degenerate,
    Cause::TooLarge,
    Cause::NeedsClosed,
    Cause::ToleranceNotMet,
    Cause::TooManyPoints,
    Cause::Diverged,
    Cause::Fault,
    Cause::Io,
    Cause::NotSimple,
    Cause::CostNotMet,
    Cause::NeedsPixels,
    Cause::TooFewBits,
    Cause::MethodError,
    Cause::Crashed,
    Cause::Timeout,
    Cause::BadAnswer,
    Cause::NotFinite,
    Cause::IouNotMet,
];

pub(super) fn convert<A: Copy, B: From<A>>(points: &[A]) -> Vec<B> {
    points.iter().map(|&point| point.into()).collect()
}

impl From<&Error> for FailureRecord {
    fn from(error: &Error) -> Self {
        let position = CAUSES.iter().position(|&cause| cause == error.cause);
        Self {
            cause: position.unwrap_or(CAUSES.len()) as u32,
            message: error.message.clone(),
        }
    }
}

impl FailureRecord {
    pub fn into_error(self) -> Error {
        CAUSES
            .get(self.cause as usize)
            .unwrap_or(&Cause::Fault)
            .because(self.message)
    }
}

impl From<&Traced> for TracedRecord {
    fn from(traced: &Traced) -> Self {
        let size = |&Size {
                        points,
                        area,
                        perimeter,
                        diagonal,
                        in_pixels,
                    }| SizeRecord {
            points,
            area,
            perimeter,
            diagonal,
            in_pixels,
        };
        Self {
            id: traced.id.clone(),
            size: traced.size.as_ref().map(size).map_err(FailureRecord::from),
            warnings: traced.warnings.clone(),
            is_image: traced.is_image,
            seconds: traced.seconds,
        }
    }
}

impl From<TracedRecord> for Traced {
    fn from(record: TracedRecord) -> Self {
        let size = |SizeRecord {
                        points,
                        area,
                        perimeter,
                        diagonal,
                        in_pixels,
                    }| Size {
            points,
            area,
            perimeter,
            diagonal,
            in_pixels,
        };
        Self {
            id: record.id,
            class: String::new(),
            label_value: String::new(),
            size: record.size.map(size).map_err(FailureRecord::into_error),
            warnings: record.warnings,
            is_image: record.is_image,
            seconds: record.seconds,
        }
    }
}

impl From<&Verdict> for FitRecord {
    fn from(fit: &Verdict) -> Self {
        Self {
            segments: fit.segments,
            numbers: fit.numbers,
            error: fit.error,
            missed: fit.missed.as_ref().map(FailureRecord::from),
            picks: fit
                .picks
                .iter()
                .map(|&(pair, count)| (pair.into(), count))
                .collect(),
            seconds: fit.seconds,
        }
    }
}

impl From<FitRecord> for Verdict {
    fn from(record: FitRecord) -> Self {
        Self {
            segments: record.segments,
            numbers: record.numbers,
            error: record.error,
            crossings: None,
            bits: None,
            is_self_reported: false,
            is_dense_polygon: false,
            tuned: None,
            missed: record.missed.map(FailureRecord::into_error),
            picks: record
                .picks
                .into_iter()
                .map(|(pair, count)| (pair.into(), count))
                .collect(),
            seconds: record.seconds,
        }
    }
}

impl From<&Row> for RowRecord {
    fn from(row: &Row) -> Self {
        Self {
            failure: row.failure.as_deref().map(FailureRecord::from),
            numbers: row.numbers,
            points: row.points,
            values: row.values.to_vec(),
            render_seconds: row.render_seconds,
            measure_seconds: row.measure_seconds,
        }
    }
}

impl From<RowRecord> for Row {
    fn from(record: RowRecord) -> Self {
        Self {
            failure: record.failure.map(|failure| Box::new(failure.into_error())),
            numbers: record.numbers,
            points: record.points,
            values: record.values.into(),
            render_seconds: record.render_seconds,
            measure_seconds: record.measure_seconds,
            received: None,
        }
    }
}

impl From<&Model> for ModelRecord {
    fn from(model: &Model) -> Self {
        let curve = match &model.curve {
            Curve::Pifs(pifs) => CurveRecord::Pifs {
                segments: pifs
                    .segments
                    .iter()
                    .map(|segment| ((&segment.kind).into(), convert(&segment.points)))
                    .collect(),
                splits: pifs.splits().to_vec(),
            },
            Curve::Multiresolution(curve) | Curve::Sparse(curve) => CurveRecord::Multiresolution {
                is_least_squares: curve.filter == Filter::LeastSquares,
                base: convert(&curve.base),
                levels: curve
                    .levels
                    .iter()
                    .map(|level| (convert(&level.details), level.padded))
                    .collect(),
            },
            Curve::Rings(rings) => {
                let record = |ring: &Model| (ring.into(), has_details_in_limit(ring));
                CurveRecord::Rings(rings.iter().map(record).collect())
            }
            Curve::Fourier(curve) => CurveRecord::Fourier {
                centre: curve.centre.into(),
                harmonics: curve
                    .harmonics
                    .iter()
                    .map(|harmonic| [harmonic.cosine.into(), harmonic.sine.into()])
                    .collect(),
            },
        };
        Self {
            curve,
            numbers: model.numbers,
        }
    }
}

impl From<ModelRecord> for Model {
    fn from(record: ModelRecord) -> Self {
        let curve = match record.curve {
            CurveRecord::Pifs { segments, splits } => {
                let segments = segments.into_iter().map(|(kind, points)| Segment {
                    kind: kind.into(),
                    points: convert(&points),
                });
                Curve::Pifs(Pifs::new(segments.collect(), splits))
            }
            CurveRecord::Multiresolution {
                is_least_squares,
                base,
                levels,
            } => Curve::Multiresolution(Multiresolution {
                filter: if is_least_squares {
                    Filter::LeastSquares
                } else {
                    Filter::Local
                },
                base: convert(&base),
                levels: levels
                    .into_iter()
                    .map(|(details, padded)| Level {
                        details: convert(&details),
                        padded,
                    })
                    .collect(),
            }),
            CurveRecord::Rings(rings) => {
                let ring = |(record, details_in_limit)| model_of(record, details_in_limit);
                Curve::Rings(rings.into_iter().map(ring).collect())
            }
            CurveRecord::Fourier { centre, harmonics } => Curve::Fourier(Fourier {
                centre: centre.into(),
                harmonics: harmonics
                    .into_iter()
                    .map(|[cosine, sine]| Harmonic {
                        cosine: cosine.into(),
                        sine: sine.into(),
                    })
                    .collect(),
            }),
        };
        Self::of(curve, record.numbers)
    }
}

impl From<&SegmentKind> for KindRecord {
    fn from(kind: &SegmentKind) -> Self {
        match kind {
            SegmentKind::SelfSimilar { generator, flip } => Self::SelfSimilar {
                inner: convert(&generator.inner),
                flips: [flip]
                    .into_iter()
                    .chain(&generator.flips)
                    .map(|flip| flip.number())
                    .collect(),
            },
            &SegmentKind::Conic {
                weight,
                is_circular,
            } => Self::Conic {
                weight,
                is_circular,
            },
            SegmentKind::Bezier => Self::Bezier,
            SegmentKind::Chaikin => Self::Chaikin,
            SegmentKind::ChaikinLine => Self::ChaikinLine,
            SegmentKind::Fractal { maps, function } => Self::Fractal {
                maps: maps
                    .iter()
                    .map(|map| (map.until, map.scale.into()))
                    .collect(),
                function: *function,
            },
        }
    }
}

impl From<KindRecord> for SegmentKind {
    fn from(record: KindRecord) -> Self {
        match record {
            KindRecord::SelfSimilar { inner, flips } => {
                let mut flips = flips.into_iter().map(Flip::numbered);
                let flip = flips.next().unwrap_or_default();
                Self::SelfSimilar {
                    generator: Generator {
                        inner: convert(&inner),
                        flips: flips.collect(),
                    },
                    flip,
                }
            }
            KindRecord::Conic {
                weight,
                is_circular,
            } => Self::Conic {
                weight,
                is_circular,
            },
            KindRecord::Bezier => Self::Bezier,
            KindRecord::Chaikin => Self::Chaikin,
            KindRecord::ChaikinLine => Self::ChaikinLine,
            KindRecord::Fractal { maps, function } => Self::Fractal {
                maps: maps
                    .into_iter()
                    .map(|(until, scale)| FractalMap {
                        until,
                        scale: scale.into(),
                    })
                    .collect(),
                function,
            },
        }
    }
}

pub(super) fn has_details_in_limit(model: &Model) -> bool {
    matches!(model.curve, Curve::Sparse(_))
}

pub(super) fn model_of(record: ModelRecord, details_in_limit: bool) -> Model {
    match Model::from(record) {
        Model {
            curve: Curve::Multiresolution(curve),
            numbers,
            ..
        } if details_in_limit => Model::of(Curve::Sparse(curve), numbers),
        model => model,
    }
}
