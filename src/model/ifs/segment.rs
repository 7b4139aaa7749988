//! One piece of a model, which has one IFS.

use serde::{Deserialize, Serialize};

use super::bezier;
use super::conic::Conic;
use super::generator::{Flip, Generator};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Edge, Point};

/// The lifted maps grow with the square of the degree, and rounding spoils them beyond it.
const HIGHEST_DEGREE: usize = 64;

/// A piece of a curve: a line, a Bézier curve, a Chaikin arc, a conic, a fractal interpolant or a self-similar curve.
///
/// Each is drawn by one iterated function system (IFS). A row of them makes a
/// [`Model`](crate::Model).
///
/// ```
/// use fractour::{Model, Point, Segment};
///
/// let [start, control, end] = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]].map(Point::from);
/// let segments = vec![Segment::bezier(vec![start, control, end]), Segment::line(end, start)];
/// // Three points are stored, which is six numbers.
/// assert_eq!(Model::new(segments, 6)?.segment_count(), 2);
/// # Ok::<(), fractour::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    pub(crate) kind: SegmentKind,
    pub(crate) points: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum SegmentKind {
    Bezier,
    Chaikin,
    /// The straight line between the midpoints of a Chaikin triple.
    ChaikinLine,
    /// `function` marks the graph of y(x), whose maps act on the plane.
    Fractal {
        maps: Vec<FractalMap>,
        function: bool,
    },
    /// A copy of a generator's attractor, on the segment's two points.
    SelfSimilar {
        generator: Generator,
        flip: Flip,
    },
    /// A rational quadratic. A circular one is stored in fewer numbers.
    Conic {
        weight: f64,
        is_circular: bool,
    },
}

/// The rational curves that a search or a stream has beside lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rational {
    Arcs,
    /// Arcs, parabolas and all other conics.
    Conics,
}

/// The map onto the stretch between two interpolation points.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FractalMap {
    /// The parameter of the second point.
    pub until: f64,
    /// dx and dy.
    pub scale: Point,
}

impl Segment {
    /// A straight line.
    pub fn line(start: Point, end: Point) -> Self {
        Self::bezier(vec![start, end])
    }

    /// A Bézier curve of any degree up to 64. [`Model::new`](crate::Model::new) checks the points.
    pub fn bezier(control_points: Vec<Point>) -> Self {
        Self {
            kind: SegmentKind::Bezier,
            points: control_points,
        }
    }

    /// The arc that Chaikin's corner cutting makes of three control points.
    pub fn chaikin(control_points: [Point; 3]) -> Self {
        Self {
            kind: SegmentKind::Chaikin,
            points: control_points.to_vec(),
        }
    }

    /// The fractal interpolant through evenly parametrised points, with one dx and dy for all maps.
    pub fn fractal(points: Vec<Point>, dx: f64, dy: f64) -> Self {
        let count = points.len().saturating_sub(1);
        let map = |index: usize| FractalMap {
            until: index as f64 / count as f64,
            scale: Point::new(dx, dy),
        };
        Self {
            kind: SegmentKind::Fractal {
                maps: (1..=count).map(map).collect(),
                function: false,
            },
            points,
        }
    }

    pub(crate) fn of_conic(conic: Conic) -> Self {
        Self::rational(conic, false)
    }

    pub(crate) fn of_arc(arc: Conic) -> Self {
        Self::rational(arc, true)
    }

    fn rational(Conic { points, weight }: Conic, is_circular: bool) -> Self {
        Self {
            kind: SegmentKind::Conic {
                weight,
                is_circular,
            },
            points: points.to_vec(),
        }
    }

    /// The weight of the middle point of an `arc` or a `conic`, whose ends have the weight 1.
    pub fn weight(&self) -> Option<f64> {
        match self.kind {
            SegmentKind::Conic { weight, .. } => Some(weight),
            _ => None,
        }
    }

    pub(crate) fn as_conic(&self) -> Option<Conic> {
        Some(Conic {
            weight: self.weight()?,
            points: self.points[..].try_into().ok()?,
        })
    }

    /// Whether it is stored as a circular arc.
    pub(crate) fn is_arc(&self) -> bool {
        matches!(
            self.kind,
            SegmentKind::Conic {
                is_circular: true,
                ..
            }
        )
    }

    /// What it stores after its start, with a dx and dy for each map and without a generator.
    pub(crate) fn own_numbers(&self) -> usize {
        match self.kind {
            SegmentKind::Conic {
                is_circular: true, ..
            } => 3,
            SegmentKind::Conic { .. } => 5,
            _ => 2 * (self.points.len() - 1 + self.fractal_maps().len()),
        }
    }

    pub(crate) fn copy(generator: &Generator, flip: Flip, ends: [Point; 2]) -> Self {
        Self {
            kind: SegmentKind::SelfSimilar {
                generator: generator.clone(),
                flip,
            },
            points: ends.to_vec(),
        }
    }

    /// What a self-similar segment is a copy of.
    pub(crate) fn as_copy(&self) -> Option<(&Generator, Flip)> {
        match &self.kind {
            SegmentKind::SelfSimilar { generator, flip } => Some((generator, *flip)),
            _ => None,
        }
    }

    /// The same curve, from its end to its start.
    pub(crate) fn reversed(&self) -> Self {
        let mut back = self.clone();
        back.points.reverse();
        match &mut back.kind {
            SegmentKind::SelfSimilar { flip, .. } => flip.reversed ^= true,
            SegmentKind::Fractal { maps, .. } => {
                let untils = self.fractal_maps().iter().map(|map| map.until);
                for (map, start) in maps.iter_mut().zip([0.0].into_iter().chain(untils)) {
                    map.until = 1.0 - start;
                }
                maps.reverse();
            }
            SegmentKind::Bezier
            | SegmentKind::Chaikin
            | SegmentKind::ChaikinLine
            | SegmentKind::Conic { .. } => {}
        }
        back
    }

    pub(crate) fn is_line(&self) -> bool {
        self.kind == SegmentKind::Bezier && self.points.len() == 2
    }

    /// What [`Segment::points`] stand for: `line`, `bezier`, `chaikin`, `arc`, `conic`, `fractal` or `self-similar`.
    pub fn kind(&self) -> &'static str {
        match self.kind {
            SegmentKind::Bezier if self.is_line() => "line",
            SegmentKind::Bezier => "bezier",
            SegmentKind::Chaikin | SegmentKind::ChaikinLine => "chaikin",
            SegmentKind::Conic {
                is_circular: true, ..
            } => "arc",
            SegmentKind::Conic { .. } => "conic",
            SegmentKind::Fractal { .. } => "fractal",
            SegmentKind::SelfSimilar { .. } => "self-similar",
        }
    }

    /// The control points, the interpolation points, or the two ends of a self-similar curve.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn check(&self) -> Result<()> {
        let count = self.points.len();
        if self
            .points
            .iter()
            .any(|p| !(p.x.abs() < 1e30 && p.y.abs() < 1e30))
        {
            return Err(Error::invalid(
                "a coordinate is not a finite number below 1e30",
            ));
        }
        match &self.kind {
            SegmentKind::Bezier if !(2..=HIGHEST_DEGREE + 1).contains(&count) => {
                Err(Error::invalid(format!(
                    "a Bézier curve takes 2 to {} points, not {count}",
                    HIGHEST_DEGREE + 1
                )))
            }
            SegmentKind::Chaikin | SegmentKind::ChaikinLine if count != 3 => Err(Error::invalid(
                format!("a Chaikin arc takes 3 points, not {count}"),
            )),
            &SegmentKind::Conic { is_circular, .. } => match self.as_conic() {
                Some(conic) => conic.check(is_circular),
                None => Err(Error::invalid(format!(
                    "an arc or a conic takes 3 points, not {count}"
                ))),
            },
            SegmentKind::SelfSimilar { .. } if count != 2 => Err(Error::invalid(format!(
                "a self-similar curve takes 2 points, not {count}"
            ))),
            SegmentKind::SelfSimilar { generator, .. } => generator.check(),
            SegmentKind::Fractal { .. } if count < 3 => Err(Error::invalid(format!(
                "fractal interpolation takes at least 3 points, not {count}"
            ))),
            SegmentKind::Fractal { maps, .. }
                if !maps
                    .iter()
                    .all(|map| map.scale.x.abs() < 1.0 && map.scale.y.abs() < 1.0) =>
            {
                Err(Cause::Diverged.because(
                    "the system diverges: every free parameter must lie strictly between -1 and 1",
                ))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn ends(&self) -> [Point; 2] {
        let p = &self.points;
        match self.kind {
            SegmentKind::Chaikin | SegmentKind::ChaikinLine => {
                [p[0].midpoint(p[1]), p[1].midpoint(p[2])]
            }
            _ => [p[0], p[p.len() - 1]],
        }
    }

    /// Whether a Chaikin triple takes the linear IFS.
    pub(crate) fn is_straight_chaikin(&self) -> bool {
        let p = &self.points;
        match self.kind {
            SegmentKind::ChaikinLine => true,
            SegmentKind::Chaikin => {
                Edge::between(p[0], p[2]).distance_squared(p[1])
                    <= 1e-28 * (p[2] - p[0]).length_squared()
            }
            _ => false,
        }
    }

    /// The control points of the same curve in Bézier form, unless it is a fractal or rational.
    pub fn bezier_points(&self) -> Option<Vec<Point>> {
        let [start, end] = self.ends();
        match self.kind {
            SegmentKind::Bezier => Some(self.points.clone()),
            SegmentKind::Fractal { .. }
            | SegmentKind::SelfSimilar { .. }
            | SegmentKind::Conic { .. } => None,
            _ if self.is_straight_chaikin() => Some(vec![start, end]),
            _ => Some(vec![start, self.points[1], end]),
        }
    }

    pub(crate) fn fractal_maps(&self) -> &[FractalMap] {
        match &self.kind {
            SegmentKind::Fractal { maps, .. } => maps,
            _ => &[],
        }
    }

    /// Where x and y change places, so do dx and dy.
    pub(crate) fn map_points(
        &mut self,
        map: &dyn Fn(Point) -> Point,
        swaps_axes: bool,
        mirrors: bool,
    ) {
        if let Some(arc) = self.as_conic().filter(|_| self.is_arc()) {
            // The map may round the ends, and an arc must stay circular.
            let bulge = if mirrors { -arc.bulge() } else { arc.bulge() };
            *self = Self::of_arc(Conic::arc(arc.ends().map(map), bulge));
            return;
        }
        self.points
            .iter_mut()
            .for_each(|point| *point = map(*point));
        match &mut self.kind {
            SegmentKind::Fractal { maps, .. } if swaps_axes => {
                maps.iter_mut()
                    .for_each(|map| map.scale = Point::new(map.scale.y, map.scale.x));
            }
            SegmentKind::SelfSimilar { flip, .. } => flip.mirrored ^= mirrors,
            _ => {}
        }
    }

    /// How far the interpolation point that ends map `index` lies from the chord's point.
    pub(crate) fn fractal_offset(&self, index: usize) -> Point {
        let [start, end] = self.ends();
        self.points[index + 1] - start - (end - start) * self.fractal_maps()[index].until
    }

    /// The same curve as several segments: cut at the parameter `at`, or a fractal into its maps'
    /// images.
    pub(crate) fn split(&self, at: f64) -> Vec<Self> {
        if let Some(control) = self.bezier_points() {
            return [(0.0, at), (at, 1.0)]
                .map(|(from, to)| Self::bezier(bezier::part(&control, from, to)))
                .to_vec();
        }
        if let Some(conic) = self.as_conic() {
            return conic
                .split(at)
                .map(|part| Self::rational(part, self.is_arc()))
                .to_vec();
        }
        if let Some((generator, flip)) = self.as_copy() {
            let parts = generator.parts(flip, self.ends());
            return parts
                .map(|(flip, ends)| Self::copy(generator, flip, ends))
                .collect();
        }
        let maps = self.fractal_maps();
        let image = |(outer, ends): (&FractalMap, &[Point])| {
            let inner = |i: usize| {
                ends[0].lerp(ends[1], maps[i].until) + self.fractal_offset(i).scaled(outer.scale)
            };
            let points = [ends[0]]
                .into_iter()
                .chain((0..maps.len() - 1).map(inner))
                .chain([ends[1]])
                .collect();
            Self {
                kind: self.kind.clone(),
                points,
            }
        };
        maps.iter().zip(self.points.windows(2)).map(image).collect()
    }
}
