//! The model that a code stands for. It takes sums, products and square roots alone, which give the
//! same bits on every machine.

use super::chain::{Chain, Link, Repertoire};
use super::lattice::{Cell, ChordFrame};
use super::{Body, Code, rational};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::model::{
    Flip, Fourier, Generator, Harmonic, Level, Model, Multiresolution, Segment, SegmentKind,
};

/// A Bézier curve follows a control point by less than half, so those move in double steps.
pub(super) const CONTROL_STEP: f64 = 2.0;

impl Code {
    pub fn model(&self) -> Result<Model> {
        let point = |cell: Cell| cell.point() * self.step;
        let points = |chain: &Chain| chain.knots().into_iter().map(point).collect::<Vec<_>>();
        let vectors = |values: &[i64]| -> Vec<Point> {
            values
                .as_chunks()
                .0
                .iter()
                .map(|&[x, y]| point(Cell::new(x, y)))
                .collect()
        };
        match &self.body {
            Body::Segments {
                chains,
                repertoire,
                splits,
            } => self.segments(chains, repertoire)?.with_splits(splits),
            Body::SelfSimilar { polygon, copies } => {
                let polygon = Self {
                    body: (**polygon).clone(),
                    ..*self
                }
                .model()?;
                let polygon = polygon.limit();
                let segment = |(line, copy): (&Segment, Option<(Generator, Flip)>)| match copy {
                    Some((generator, flip)) => Segment::copy(&generator, flip, line.ends()),
                    None => line.clone(),
                };
                Model::of_segments(
                    polygon
                        .segments
                        .iter()
                        .zip(copies.edges())
                        .map(segment)
                        .collect(),
                )?
                .with_splits(polygon.splits())
            }
            Body::ControlPolygon {
                chain,
                filter: None,
            } => {
                let control = points(chain);
                if control.len() < 3 {
                    return Err(Error::invalid("a control polygon needs at least 3 points"));
                }
                let count = control.len() - if chain.closed { 0 } else { 2 };
                let arc = |first: usize| {
                    Segment::chaikin([0, 1, 2].map(|step| control[(first + step) % control.len()]))
                };
                Model::of_segments((0..count).map(arc).collect())
            }
            &Body::ControlPolygon {
                ref chain,
                filter: Some(filter),
            } => sparse(Multiresolution {
                filter,
                base: points(chain),
                levels: Vec::new(),
            }),
            Body::Details {
                centre,
                filter,
                padded,
                bands,
            } => {
                let base = vectors(&bands.values[0])
                    .into_iter()
                    .map(|vector| point(*centre) + vector)
                    .collect();
                let level = |(values, &padded): (&Vec<i64>, &bool)| Level {
                    details: vectors(values),
                    padded,
                };
                sparse(Multiresolution {
                    filter: *filter,
                    base,
                    levels: bands.values[1..].iter().zip(padded).map(level).collect(),
                })
            }
            Body::Harmonics { centre, bands } => {
                let vectors = vectors(&bands.values.concat());
                if !vectors
                    .iter()
                    .chain([&point(*centre)])
                    .all(|vector| vector.length() < 1e26)
                {
                    return Err(Error::invalid(
                        "a coefficient is not a finite number below 1e26",
                    ));
                }
                let harmonics = vectors
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[cosine, sine]| Harmonic { cosine, sine })
                    .collect();
                Ok(Model::of_fourier(Fourier {
                    centre: point(*centre),
                    harmonics,
                }))
            }
            Body::Pixels { chain, origin } => {
                let pixels: Vec<Point> = points(chain)
                    .into_iter()
                    .map(|point| *origin + point)
                    .collect();
                Model::polygon(&pixels, chain.closed)
            }
            Body::Rings(rings) => {
                Model::of_parts(rings.iter().map(Self::model).collect::<Result<_>>()?)
            }
        }
    }

    fn segments(&self, chains: &[Chain], repertoire: &Repertoire) -> Result<Model> {
        let (mut segments, mut pairs) = (Vec::new(), 0);
        for chain in chains {
            let mut at = chain.start;
            for link in &chain.links {
                segments.push(self.segment(at, link, repertoire));
                pairs += link.size()
                    + if repertoire.pairs.len() > 1 {
                        link.pairs.len()
                    } else {
                        0
                    };
                at = link.end;
            }
            pairs += usize::from(!chain.closed);
        }
        if repertoire.rational.is_some() {
            return Model::of_segments(segments);
        }
        Model::new(
            segments,
            2 * (pairs + usize::from(repertoire.pairs.len() == 1)),
        )
    }

    fn segment(&self, start: Cell, link: &Link, repertoire: &Repertoire) -> Segment {
        if let Some(segment) =
            rational::segment_of([start, link.end], (link.bend(), link.bow), self.step)
        {
            return segment;
        }
        let chord = link.end - start;
        let (frame, parts) = (ChordFrame::of(chord), link.size() as f64);
        let reach = if link.pairs.is_empty() {
            CONTROL_STEP
        } else {
            1.0
        };
        let mut points = Vec::with_capacity(link.size() + 1);
        points.push(start.point() * self.step);
        for (index, &offset) in (1..).zip(&link.inner) {
            let from_start =
                chord.point() * (f64::from(index) / parts) + frame.vector(offset) * reach;
            points.push((start.point() + from_start) * self.step);
        }
        points.push(link.end.point() * self.step);
        if link.pairs.is_empty() {
            return Segment::bezier(points);
        }
        let mut segment = Segment::fractal(points, 0.0, 0.0);
        if let SegmentKind::Fractal { maps, .. } = &mut segment.kind {
            for (map, &pair) in maps.iter_mut().zip(link.pairs.iter().cycle()) {
                map.scale = repertoire.pairs[pair].into();
            }
        }
        segment
    }
}

fn sparse(curve: Multiresolution) -> Result<Model> {
    curve.check().map(|()| Model::of_sparse(curve))
}
