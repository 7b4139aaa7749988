//! The versioned JSON model file. Points and parameters define a model; its maps are written for
//! the reader's use, and derived again on reading.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::ModelFile;
use crate::error::{Error, Result, check_format_version};
use crate::geometry::{Affine, Point};
use crate::model::ifs::maps::Maps;
use crate::model::{
    Curve, Flip, Fourier, FractalMap, Generator, Model, Multiresolution, Segment, SegmentKind,
};

const FORMAT: &str = "fractour-model";
/// Version 2 adds `details_in_limit`, 3 self-similar segments and `rings`, and 4 arcs and conics. A model is written in the oldest version that
/// holds it.
const VERSION: u64 = 4;

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct Document {
    format: String,
    format_version: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<String>,
    y_axis: AxisName,
    numbers: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    u: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    segments: Option<Vec<SegmentObject>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    multiresolution: Option<Multiresolution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fourier: Option<Fourier>,
    #[serde(skip_serializing_if = "Option::is_none")]
    details_in_limit: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rings: Option<Vec<RingObject>>,
}

/// One of several curves that are no list of segments.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct RingObject {
    #[serde(skip_serializing_if = "Option::is_none")]
    multiresolution: Option<Multiresolution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fourier: Option<Fourier>,
    #[serde(skip_serializing_if = "Option::is_none")]
    details_in_limit: Option<bool>,
}

fn no_curve() -> Error {
    Error::unreadable(
        "a model holds one of \"segments\", \"multiresolution\", \"fourier\" and \"rings\", with \
         finite numbers in it",
    )
}

impl RingObject {
    fn of(model: &Model) -> Self {
        let mut ring = Self::default();
        match &model.curve {
            Curve::Multiresolution(curve) => ring.multiresolution = Some(curve.clone()),
            Curve::Sparse(curve) => {
                (ring.multiresolution, ring.details_in_limit) = (Some(curve.clone()), Some(true));
            }
            Curve::Fourier(curve) => ring.fourier = Some(curve.clone()),
            Curve::Pifs(_) | Curve::Rings(_) => {}
        }
        ring
    }

    fn into_model(self) -> Result<Model> {
        match (self.multiresolution, self.fourier) {
            (Some(curve), None) => curve.check().map(|()| match self.details_in_limit {
                Some(true) => Model::of_sparse(curve),
                _ => Model::of_multiresolution(curve),
            }),
            (None, Some(curve))
                if !curve.harmonics.is_empty()
                    && curve.derivative_bound(0) + curve.centre.length() < 1e30 =>
            {
                Ok(Model::of_fourier(curve))
            }
            _ => Err(no_curve()),
        }
    }
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum AxisName {
    #[default]
    Up,
    Down,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number or a list of numbers")]
enum Numbers {
    One(f64),
    Many(Vec<f64>),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum KindName {
    Line,
    Bezier,
    Chaikin,
    ChaikinLine,
    FractalFunction,
    FractalCurve,
    SelfSimilar,
    Arc,
    Conic,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SegmentObject {
    kind: KindName,
    points: Vec<Point>,
    #[serde(skip_serializing_if = "Option::is_none")]
    t: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    d: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dx: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dy: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    generator: Option<Generator>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flip: Option<Flip>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
    #[serde(default)]
    maps: Vec<Value>,
}

/// Whether a JSON document says that it is a model.
pub(crate) fn is_model(document: &Value) -> bool {
    document["format"] == FORMAT
}

pub(crate) fn read(text: &str) -> Result<ModelFile> {
    let loose: Value = serde_json::from_str(text).map_err(Error::unreadable)?;
    let (true, Some(version @ 1..)) = (is_model(&loose), loose["format_version"].as_u64()) else {
        return Err(Error::unreadable(format!(
            "a model file starts with \"format\": \"{FORMAT}\", \"format_version\": 1"
        )));
    };
    check_format_version("model", version, VERSION)?;
    let document: Document = serde_json::from_str(text).map_err(Error::unreadable)?;
    let ring = RingObject {
        multiresolution: document.multiresolution,
        fourier: document.fourier,
        details_in_limit: document.details_in_limit,
    };
    let has_ring = ring.multiresolution.is_some() || ring.fourier.is_some();
    let mut model = match (document.segments, document.rings, has_ring) {
        (Some(entries), None, false) => model_of(entries)?,
        (None, Some(rings), false) if !rings.is_empty() => {
            let rings = rings.into_iter().map(RingObject::into_model);
            Model::of_parts(rings.collect::<Result<_>>()?)?
        }
        (None, None, true) => ring.into_model()?,
        _ => return Err(no_curve()),
    };
    model.numbers = document.numbers.unwrap_or(model.numbers);
    let model = match document.u {
        Some(Numbers::One(split)) => model.with_splits(&[split])?,
        Some(Numbers::Many(splits)) => model.with_splits(&splits)?,
        None => model,
    };
    Ok(ModelFile {
        model,
        method: document.method,
        y_up: document.y_axis == AxisName::Up,
    })
}

fn model_of(entries: Vec<SegmentObject>) -> Result<Model> {
    let segment = |(entry, number): (SegmentObject, usize)| {
        entry
            .into_segment()
            .map_err(|error| error.at(format!("segment {number}")))
    };
    Model::of_segments(
        entries
            .into_iter()
            .zip(1..)
            .map(segment)
            .collect::<Result<_>>()?,
    )
}

/// The model that a list of segments gives, at the cost that fractour counts.
pub(crate) fn of_segments(segments: &Value) -> Result<Model> {
    let mut model = model_of(Vec::deserialize(segments).map_err(Error::unreadable)?)?;
    model.numbers = model.counted_numbers();
    Ok(model)
}

/// One line a key and one line a segment, so that a person can read and edit the file.
pub(crate) fn write(file: &ModelFile) -> String {
    let ring = RingObject::of(&file.model);
    let mut document = Document {
        format: FORMAT.to_owned(),
        format_version: match file.model.curve {
            Curve::Rings(_) => 3,
            _ if file.model.is_rational() => 4,
            _ if file.model.is_self_similar() => 3,
            Curve::Sparse(_) => 2,
            _ => 1,
        },
        multiresolution: ring.multiresolution,
        fourier: ring.fourier,
        details_in_limit: ring.details_in_limit,
        method: file.method.clone(),
        y_axis: if file.y_up {
            AxisName::Up
        } else {
            AxisName::Down
        },
        numbers: Some(file.model.numbers),
        ..Document::default()
    };
    match &file.model.curve {
        Curve::Pifs(pifs) => {
            document.u = Some(Numbers::Many(pifs.splits().to_vec()));
            document.segments = Some(
                pifs.segments
                    .iter()
                    .map(|segment| SegmentObject::of(segment, pifs.splits()))
                    .collect(),
            );
        }
        Curve::Rings(rings) => document.rings = Some(rings.iter().map(RingObject::of).collect()),
        _ => {}
    }
    let line = |(key, value): (&String, &Value)| match value
        .as_array()
        .filter(|_| key == "segments" || key == "rings")
    {
        Some(entries) => {
            let entries: Vec<String> = entries.iter().map(|entry| format!("    {entry}")).collect();
            format!("  \"{key}\": [\n{}\n  ]", entries.join(",\n"))
        }
        None => format!("  \"{key}\": {value}"),
    };
    let lines: Vec<String> = json!(document)
        .as_object()
        .into_iter()
        .flatten()
        .map(line)
        .collect();
    format!("{{\n{}\n}}\n", lines.join(",\n"))
}

impl SegmentObject {
    fn of(segment: &Segment, splits: &[f64]) -> Self {
        let kind = match segment.kind {
            SegmentKind::Bezier if segment.points.len() == 2 => KindName::Line,
            SegmentKind::Bezier => KindName::Bezier,
            SegmentKind::Chaikin => KindName::Chaikin,
            SegmentKind::ChaikinLine => KindName::ChaikinLine,
            SegmentKind::Fractal { function: true, .. } => KindName::FractalFunction,
            SegmentKind::Fractal { .. } => KindName::FractalCurve,
            SegmentKind::SelfSimilar { .. } => KindName::SelfSimilar,
            SegmentKind::Conic {
                is_circular: true, ..
            } => KindName::Arc,
            SegmentKind::Conic { .. } => KindName::Conic,
        };
        let plane =
            |m: &Affine| json!({ "a": m.a, "b": m.b, "c": m.c, "d": m.d, "e": m.e, "f": m.f });
        let maps = match segment.maps(splits) {
            Maps::Plane(maps) => maps.iter().map(plane).collect(),
            Maps::Parametric(maps) => maps
                .iter()
                .map(|[x, y]| json!({ "tx": plane(x), "ty": plane(y) }))
                .collect(),
            Maps::Lifted(maps) => maps
                .iter()
                .map(|matrix| json!({ "lifted": matrix }))
                .collect(),
            Maps::Projective(maps) => maps
                .iter()
                .map(|matrix| json!({ "projective": matrix }))
                .collect(),
            Maps::Weights(maps) => maps
                .iter()
                .map(|matrix| json!({ "weights": matrix }))
                .collect(),
        };
        let each = |read: fn(&FractalMap) -> f64| {
            segment
                .fractal_maps()
                .iter()
                .map(read)
                .collect::<Vec<f64>>()
        };
        let curve = kind == KindName::FractalCurve;
        Self {
            kind,
            points: segment.points.clone(),
            t: curve.then(|| [vec![0.0], each(|map| map.until)].concat()),
            d: (kind == KindName::FractalFunction).then(|| Numbers::Many(each(|map| map.scale.y))),
            dx: curve.then(|| Numbers::Many(each(|map| map.scale.x))),
            dy: curve.then(|| Numbers::Many(each(|map| map.scale.y))),
            generator: segment.as_copy().map(|(generator, _)| generator.clone()),
            flip: segment.as_copy().map(|(_, flip)| flip),
            weight: segment.weight(),
            maps,
        }
    }

    fn into_segment(self) -> Result<Segment> {
        let count = self.points.len().saturating_sub(1);
        let per_map = |name: &str, numbers: Numbers| match numbers {
            Numbers::One(value) => Ok(vec![value; count]),
            Numbers::Many(values) if values.len() == count => Ok(values),
            Numbers::Many(values) => Err(Error::invalid(format!(
                "\"{name}\" needs one number for each of the {count} maps, not {}",
                values.len()
            ))),
        };
        let copy = match (self.kind, self.generator, self.flip) {
            (KindName::SelfSimilar, Some(generator), flip) => Some(SegmentKind::SelfSimilar {
                generator,
                flip: flip.unwrap_or_default(),
            }),
            (kind, None, None) if kind != KindName::SelfSimilar => None,
            _ => {
                return Err(Error::invalid(
                    "a self-similar segment needs \"generator\" and may have \"flip\"; other kinds take neither",
                ));
            }
        };
        if matches!(self.kind, KindName::Arc | KindName::Conic) != self.weight.is_some() {
            return Err(Error::invalid(
                "an arc or a conic needs \"weight\", and other kinds take none",
            ));
        }
        let kind = match (self.kind, self.t, self.d, self.dx, self.dy) {
            (KindName::Arc | KindName::Conic, None, None, None, None) => SegmentKind::Conic {
                weight: self.weight.unwrap_or_default(),
                is_circular: self.kind == KindName::Arc,
            },
            (KindName::SelfSimilar, None, None, None, None) => {
                copy.expect("its generator was checked above")
            }
            (KindName::Line, ..) if count != 1 => {
                return Err(Error::invalid("a line takes 2 points"));
            }
            (KindName::Line | KindName::Bezier, None, None, None, None) => SegmentKind::Bezier,
            (KindName::Chaikin, None, None, None, None) => SegmentKind::Chaikin,
            (KindName::ChaikinLine, None, None, None, None) => SegmentKind::ChaikinLine,
            (KindName::FractalFunction, None, Some(d), None, None) => {
                let x: Vec<f64> = self.points.iter().map(|point| point.x).collect();
                SegmentKind::Fractal {
                    maps: fractal_maps("x", &x, &vec![0.0; count], &per_map("d", d)?)?,
                    function: true,
                }
            }
            (KindName::FractalCurve, t, None, Some(dx), Some(dy)) => {
                let t = t.unwrap_or_else(|| (0..=count).map(|index| index as f64).collect());
                SegmentKind::Fractal {
                    maps: fractal_maps("t", &t, &per_map("dx", dx)?, &per_map("dy", dy)?)?,
                    function: false,
                }
            }
            _ => {
                return Err(Error::invalid(
                    "a fractal-function needs \"d\"; a fractal-curve needs \"dx\" and \"dy\", and \
                     may have \"t\"; other kinds take none of them",
                ));
            }
        };
        Ok(Segment {
            kind,
            points: self.points,
        })
    }
}

fn fractal_maps(name: &str, positions: &[f64], dx: &[f64], dy: &[f64]) -> Result<Vec<FractalMap>> {
    if positions.len() != dx.len() + 1
        || !positions.is_sorted_by(|a, b| a < b)
        || !(positions[dx.len()] - positions[0]).is_finite()
    {
        return Err(Error::invalid(format!(
            "each point needs a value of {name} above the one before it"
        )));
    }
    let until =
        |index: usize| (positions[index + 1] - positions[0]) / (positions[dx.len()] - positions[0]);
    Ok((0..dx.len())
        .map(|i| FractalMap {
            until: until(i),
            scale: Point::new(dx[i], dy[i]),
        })
        .collect())
}
