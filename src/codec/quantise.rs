//! Rounds a model to the lattice.

use std::collections::HashMap;

use ordered_float::OrderedFloat;

use super::chain::{Chain, Link, MOST_INNER, MOST_POINTS, Repertoire};
use super::code::{Bands, octaves};
use super::copies::Copies;
use super::lattice::{Cell, ChordFrame, LONGEST, Offset, nearest};
use super::rational;
use super::restore::CONTROL_STEP;
use super::rings::not_progressive;
use super::stream::{MOST_HARMONICS, MOST_PAIRS};
use super::{Body, Code};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point, polyline};
use crate::model::Rational;
use crate::model::{Curve, Model, Multiresolution, Pifs, Segment, SegmentKind, rows};

/// The steps of one decade. Few digits make a step cheap to write.
const STEPS: [f64; 7] = [1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0];
/// A coefficient below this many steps becomes zero, which is much the cheapest value.
const DEAD_ZONE: f64 = 0.65;
/// Beyond this many steps from the origin, a lattice point is no longer exact as a real number.
const FARTHEST: f64 = (1u64 << 50) as f64;

fn too_fine() -> Error {
    Error::invalid(
        "the model is too large for a bit stream at this accuracy; use a larger tolerance",
    )
}

/// The steps of a lattice, from the largest that is at most `top` downward.
pub(crate) fn steps_from(top: f64) -> impl Iterator<Item = f64> {
    let decade = libm::log10(top).floor() as i32 + 1;
    let steps = (decade - 30..=decade).rev().flat_map(|power| {
        STEPS
            .iter()
            .rev()
            .filter_map(move |step| format!("{step}e{power}").parse().ok())
    });
    steps.filter(move |&step: &f64| step <= top * (1.0 + 1e-9))
}

/// Whether a lattice of this step can hold what lies within the bounds.
pub(crate) fn is_in_reach(bounds: Bounds, step: f64) -> bool {
    bounds.diagonal() / step < (LONGEST / 4) as f64 && bounds.magnitude() / step < FARTHEST
}

pub(crate) fn quantise(model: &Model, step: f64, progressive: bool) -> Result<Body> {
    let lattice = Lattice { step };
    let ring = |ring: &Model| {
        Ok(Code {
            step,
            progressive,
            searched: false,
            y_up: false,
            body: quantise(ring, step, progressive)?,
        })
    };
    let of_rings = |rings: &[Model]| Body::of_rings(rings.iter().map(ring).collect::<Result<_>>()?);
    match &model.curve {
        Curve::Rings(rings) => of_rings(rings),
        Curve::Pifs(pifs) if is_several_control_polygons(pifs) => {
            of_rings(&model.split_into_rings()?)
        }
        Curve::Pifs(pifs) if model.is_self_similar() => lattice.of_copies(pifs, progressive),
        Curve::Pifs(pifs) => lattice.of_segments(pifs, progressive),
        Curve::Fourier(curve) => {
            let mut values = curve
                .harmonics
                .iter()
                .flat_map(|harmonic| lattice.values(&[harmonic.cosine, harmonic.sine]));
            let bands = octaves(curve.harmonics.len())
                .into_iter()
                .map(|count| values.by_ref().take(4 * count).collect());
            let bands = Bands {
                values: bands.collect(),
            };
            let fits = bands.is_codable()
                && curve.harmonics.len() <= MOST_HARMONICS
                && is_in_reach(Bounds::of(&[curve.centre]), step);
            fits.then(|| Body::Harmonics {
                centre: lattice.cell(curve.centre),
                bands,
            })
            .ok_or_else(too_fine)
        }
        Curve::Sparse(curve) if !curve.levels.is_empty() => lattice.of_details(curve),
        Curve::Multiresolution(curve) | Curve::Sparse(curve) => Ok(Body::ControlPolygon {
            chain: lattice.chain(&curve.base, true)?,
            filter: Some(curve.filter),
        }),
    }
}

fn is_several_control_polygons(pifs: &Pifs) -> bool {
    rows(&pifs.segments).nth(1).is_some()
        && rows(&pifs.segments).all(|row| control_polygon(row).is_some())
}

/// The step and the body of a chain of pixels, if the points are one.
pub(crate) fn of_pixels(points: &[Point], closed: bool) -> Option<(f64, Body)> {
    let rough = polyline::pixel_step(points, closed).filter(|_| points.len() < MOST_POINTS)?;
    let bounds = Bounds::of(points);
    let longest = bounds.size().x.max(bounds.size().y);
    let exact = longest / (longest / rough).round();
    // A short decimal is cheaper, and is what was meant if it gives the same points.
    let short: f64 = format!("{exact:.9e}").parse().ok()?;
    let tries = [
        (short, Point::ZERO),
        (exact, Point::ZERO),
        (short, points[0]),
        (exact, points[0]),
    ];
    let on_lattice = |&(step, origin): &(f64, Point), slack: f64| {
        let cells: Vec<Cell> = points
            .iter()
            .map(|&point| Lattice { step }.cell(point - origin))
            .collect();
        let is_met = |(cell, &point): (&Cell, &Point)| {
            (origin + cell.point() * step).distance(point) <= slack
        };
        (is_in_reach(bounds, step) && cells.iter().zip(points).all(is_met)).then(|| {
            (
                step,
                Body::Pixels {
                    chain: Chain::through(&cells, closed),
                    origin,
                },
            )
        })
    };
    [0.0, bounds.resolution(1e-12)]
        .into_iter()
        .find_map(|slack| tries.iter().find_map(|lattice| on_lattice(lattice, slack)))
}

#[derive(Clone, Copy)]
struct Lattice {
    step: f64,
}

impl Lattice {
    fn steps(self, point: Point) -> Point {
        Point::new(point.x / self.step, point.y / self.step)
    }

    fn cell(self, point: Point) -> Cell {
        Cell::nearest(self.steps(point))
    }

    fn values(self, vectors: &[Point]) -> Vec<i64> {
        let value = |steps: f64| {
            if steps.abs() < DEAD_ZONE {
                0
            } else {
                nearest(steps)
            }
        };
        vectors
            .iter()
            .flat_map(|&vector| <[f64; 2]>::from(self.steps(vector)).map(value))
            .collect()
    }

    fn chain(self, points: &[Point], closed: bool) -> Result<Chain> {
        if !is_in_reach(Bounds::of(points), self.step) || points.len() > MOST_POINTS / 2 {
            return Err(too_fine());
        }
        Ok(Chain::through(
            &points
                .iter()
                .map(|&point| self.cell(point))
                .collect::<Vec<_>>(),
            closed,
        ))
    }

    fn of_details(self, curve: &Multiresolution) -> Result<Body> {
        let bounds = Bounds::of(&curve.base);
        let finest = curve
            .levels
            .last()
            .map_or(0, |level| 2 * level.details.len());
        if !is_in_reach(bounds, self.step) || finest > MOST_POINTS {
            return Err(too_fine());
        }
        let centre = self.cell(bounds.centre());
        let base = curve
            .base
            .iter()
            .map(|&point| self.cell(point) - centre)
            .flat_map(|cell| [cell.x, cell.y]);
        let mut values = vec![base.collect::<Vec<i64>>()];
        values.extend(curve.levels.iter().map(|level| self.values(&level.details)));
        let padded = curve.levels.iter().map(|level| level.padded).collect();
        let bands = Bands { values };
        bands
            .is_codable()
            .then_some(Body::Details {
                centre,
                filter: curve.filter,
                padded,
                bands,
            })
            .ok_or_else(too_fine)
    }

    fn of_copies(self, pifs: &Pifs, progressive: bool) -> Result<Body> {
        if pifs
            .segments
            .iter()
            .any(|segment| segment.points.len() != 2)
        {
            return Err(Error::invalid(
                "a bit stream holds self-similar curves beside lines, and this model has other curves too",
            ));
        }
        let chords = pifs
            .segments
            .iter()
            .map(|segment| Segment::line(segment.points[0], segment.points[1]));
        let polygon = self.of_segments(
            &Pifs::new(chords.collect(), pifs.splits().to_vec()),
            progressive,
        )?;
        let copies = pifs.segments.iter().filter(|segment| !segment.is_line());
        let longest = copies
            .map(|copy| copy.points[0].distance(copy.points[1]))
            .fold(0.0, f64::max);
        let edges: Vec<_> = pifs.segments.iter().map(Segment::as_copy).collect();
        let copies = Copies::rounded(&edges, longest / self.step).ok_or_else(too_fine)?;
        Ok(Body::SelfSimilar {
            polygon: Box::new(polygon),
            copies,
        })
    }

    fn of_segments(self, pifs: &Pifs, progressive: bool) -> Result<Body> {
        let segments = &pifs.segments;
        if let Some((control, closed)) = control_polygon(segments) {
            return Ok(Body::ControlPolygon {
                chain: self.chain(&control, closed)?,
                filter: None,
            });
        }
        let points: usize = segments.iter().map(|segment| segment.points.len()).sum();
        if !is_in_reach(pifs.bounds(), self.step) || points > MOST_POINTS {
            return Err(too_fine());
        }
        let mut repertoire = repertoire_of(segments)?;
        let positions = repertoire
            .pairs
            .iter()
            .enumerate()
            .map(|(position, &pair)| (Point::from(pair).key(), position))
            .collect();
        let mut chains = Vec::new();
        for row in rows(segments) {
            let start = self.cell(row[0].ends()[0]);
            let links = row
                .iter()
                .map(|segment| self.link(segment, &repertoire, &positions))
                .collect();
            chains.push(Chain {
                start,
                links,
                closed: row[0].ends()[0] == row[row.len() - 1].ends()[1],
            });
        }
        if progressive && chains.len() > 1 {
            return Err(not_progressive());
        }
        repertoire.most_inner = chains
            .iter()
            .flat_map(|chain| &chain.links)
            .map(|link| link.inner.len())
            .max()
            .unwrap_or(0);
        if repertoire.most_inner == 0 {
            repertoire.rational = None;
        }
        Ok(Body::Segments {
            chains,
            repertoire,
            splits: pifs.splits().to_vec(),
        })
    }

    fn link(
        self,
        segment: &Segment,
        repertoire: &Repertoire,
        positions: &HashMap<[u64; 2], usize>,
    ) -> Link {
        let [start, end] = segment.ends().map(|point| self.cell(point));
        if let Some(curve) = rational::rounded(segment, [start, end], self.step) {
            return Link::bent(end, curve);
        }
        let control = segment.bezier_points();
        let points: Vec<Point> = control
            .as_ref()
            .unwrap_or(&segment.points)
            .iter()
            .map(|&point| self.steps(point))
            .collect();
        let (frame, parts) = (ChordFrame::of(end - start), (points.len() - 1) as f64);
        let from_chord = |point: Point, index: usize| {
            point - start.point().lerp(end.point(), index as f64 / parts)
        };
        let reach = if control.is_some() { CONTROL_STEP } else { 1.0 };
        let mut inner: Vec<Offset> = match points[..] {
            // The curve's middle stays where it was, however its ends were rounded.
            [a, b, c] if control.is_some() => {
                vec![frame.bend(from_chord(a.midpoint(c).midpoint(b), 1))]
            }
            [_, middle, _] => vec![frame.bend(from_chord(middle, 1))],
            _ => (1..points.len() - 1)
                .map(|index| frame.offset(from_chord(points[index], index) * (1.0 / reach)))
                .collect(),
        };
        if control.is_some() && inner == [Offset::default()] {
            inner.clear();
        }
        let mut link = Link {
            end,
            inner,
            ..Link::default()
        };
        let maps = segment
            .fractal_maps()
            .iter()
            .take(if repertoire.has_pair_per_map {
                usize::MAX
            } else {
                1
            });
        link.pairs = maps
            .map(|map| {
                if link.is_straight() {
                    0
                } else {
                    positions[&map.scale.key()]
                }
            })
            .collect();
        link
    }
}

/// The control points, if the segments are the Chaikin arcs of one polygon.
fn control_polygon(segments: &[Segment]) -> Option<(Vec<Point>, bool)> {
    let follows = |a: &Segment, b: &Segment| a.points[1..] == b.points[..2];
    if segments
        .iter()
        .any(|segment| segment.kind != SegmentKind::Chaikin)
        || !segments.is_sorted_by(follows)
    {
        return None;
    }
    let last = &segments[segments.len() - 1];
    let closed = segments.len() > 2 && follows(last, &segments[0]);
    let mut control: Vec<Point> = segments.iter().map(|segment| segment.points[0]).collect();
    control.extend(last.points[1..].iter().filter(|_| !closed));
    Some((control, closed))
}

/// The pairs come with the most frequent first, which is the cheapest place.
fn repertoire_of(segments: &[Segment]) -> Result<Repertoire> {
    let (mut counts, mut repertoire) = (HashMap::new(), Repertoire::default());
    for segment in segments {
        let maps = segment.fractal_maps();
        let is_even = (1..)
            .zip(maps)
            .all(|(index, map)| map.until == f64::from(index) / maps.len() as f64);
        if !is_even
            || matches!(segment.kind, SegmentKind::Fractal { function: true, .. })
            || segment.points.len() > MOST_INNER + 2
        {
            return Err(Error::invalid(format!(
                "a bit stream holds fractal curves of up to {} evenly parametrised points, and \
                 this model has another",
                MOST_INNER + 2
            )));
        }
        repertoire.is_mixed |= maps.is_empty();
        repertoire.has_pair_per_map |= maps.iter().any(|map| map.scale != maps[0].scale);
        for map in maps {
            counts
                .entry(map.scale.key())
                .or_insert((0, <[f64; 2]>::from(map.scale + Point::ZERO)))
                .0 -= 1;
        }
    }
    let mut pairs: Vec<(i64, [f64; 2])> = counts.into_values().collect();
    if pairs.len() > MOST_PAIRS {
        return Err(Error::invalid(format!(
            "a bit stream holds up to {MOST_PAIRS} pairs of dx and dy"
        )));
    }
    pairs.sort_by_key(|&(count, pair)| (count, pair.map(OrderedFloat)));
    repertoire.pairs = pairs.into_iter().map(|(_, pair)| pair).collect();
    repertoire.is_mixed &= !repertoire.pairs.is_empty();
    if segments.iter().any(|segment| segment.weight().is_some()) {
        if !repertoire.pairs.is_empty() || segments.iter().any(|segment| segment.points.len() > 3) {
            return Err(Error::invalid(
                "a bit stream holds conics beside lines and quadratics, and this model has other curves too",
            ));
        }
        let are_arcs = segments
            .iter()
            .all(|segment| segment.is_line() || segment.is_arc());
        repertoire.rational = Some(if are_arcs {
            Rational::Arcs
        } else {
            Rational::Conics
        });
    }
    Ok(repertoire)
}
