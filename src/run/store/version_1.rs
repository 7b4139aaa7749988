//! The records of version 1, in postcard's encoding, which goes by position.
//!
//! Users' report folders hold these, so no type here may ever change. They use nothing from the
//! rest of the program, which leaves the program free to change.

use serde::{Deserialize, Serialize};

pub(super) type Point = [f64; 2];

#[derive(Serialize, Deserialize)]
pub(super) struct FailureRecord {
    /// A position in the list of stored causes.
    pub cause: u32,
    pub message: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct TracedRecord {
    pub id: String,
    pub size: Result<SizeRecord, FailureRecord>,
    pub warnings: Vec<String>,
    pub is_image: bool,
    pub seconds: f32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct SizeRecord {
    pub points: usize,
    pub area: Option<f64>,
    pub perimeter: f64,
    pub diagonal: f64,
    pub in_pixels: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ContourRecord {
    pub points: Vec<Point>,
    /// Each polyline's first point, the point after its last, and whether it is closed.
    pub runs: Vec<(usize, usize, bool)>,
    pub y_up: bool,
    pub in_pixels: bool,
    pub source: Option<ModelRecord>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct PreviewRecord {
    pub jpeg: Vec<u8>,
    pub corners: [Point; 2],
}

#[derive(Serialize, Deserialize)]
pub(super) struct FitRecord {
    pub segments: usize,
    pub numbers: usize,
    pub error: f64,
    pub missed: Option<FailureRecord>,
    pub picks: Vec<(Point, u32)>,
    pub seconds: f32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ModelRecord {
    pub curve: CurveRecord,
    pub numbers: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) enum CurveRecord {
    Pifs {
        segments: Vec<(KindRecord, Vec<Point>)>,
        splits: Vec<f64>,
    },
    /// Each level has its details, and whether it was padded.
    Multiresolution {
        is_least_squares: bool,
        base: Vec<Point>,
        levels: Vec<(Vec<Point>, bool)>,
    },
    /// Each harmonic has its cosine and its sine.
    Fourier {
        centre: Point,
        harmonics: Vec<[Point; 2]>,
    },
    /// Version 3 of the report folder adds this last. Each ring says whether its details belong to
    /// its limit curve.
    Rings(Vec<(ModelRecord, bool)>),
}

#[derive(Serialize, Deserialize)]
pub(super) enum KindRecord {
    Bezier,
    Chaikin,
    ChaikinLine,
    /// Each map has the parameter at which it ends, and its dx and dy.
    Fractal {
        maps: Vec<(f64, Point)>,
        function: bool,
    },
    /// Version 3 of the report folder adds this last, where it changes no earlier record's bytes. The flips are the
    /// segment's and then its maps', by their numbers.
    SelfSimilar {
        inner: Vec<Point>,
        flips: Vec<u64>,
    },
    /// Version 4 adds this in the same way.
    Conic {
        weight: f64,
        is_circular: bool,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct RowRecord {
    pub failure: Option<FailureRecord>,
    pub numbers: u32,
    pub points: u32,
    pub values: Vec<f64>,
    pub render_seconds: f32,
    pub measure_seconds: f32,
}
