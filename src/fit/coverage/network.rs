//! Cuts the outlines of a map into arcs, each of which is held once.
//!
//! A junction is a vertex that has other than two neighbours, or at which a line ends or turns back,
//! or one at which an outline meets or leaves the straight frame of the whole map.
//! An arc runs from one junction to the next, or all round a ring that has none.

use std::collections::HashMap;

use crate::error::{Cause, Result};
use crate::fit::samples::in_standard_order;
use crate::geometry::noding::node;
use crate::geometry::{Bounds, Figure, Point, polyline, rings};
use crate::interrupt;

/// Points meet if they are within so many roundings of the coordinates.
const ROUNDINGS: f64 = 16.0;
/// A map has few crossings. Shapes that are merely stacked have quadratically many.
const MOST_CROSSINGS: usize = 200_000;

type PointKey = [u64; 2];

/// One shape of the map.
pub(crate) struct Outline<'a> {
    pub figure: &'a Figure,
    /// It is the hole of another shape, so its inside is empty.
    pub is_hole: bool,
}

pub(crate) struct Network {
    pub(super) arcs: Vec<NetworkArc>,
    /// The rings and open lines of all shapes, in their order.
    pub(super) paths: Vec<ArcPath>,
    /// Where each shape's paths start, and where the last one's end.
    starts: Vec<usize>,
}

pub(super) struct NetworkArc {
    /// Its start and direction do not depend on those of its rings. A closed one ends at its start.
    pub points: Vec<Point>,
    /// It has no junction.
    pub is_closed: bool,
    /// It lies within a neighbour, and so bounds an overlap.
    pub is_buried: bool,
    pub paths: Vec<usize>,
}

pub(super) struct ArcPath {
    pub links: Vec<DirectedArc>,
    pub points: Vec<Point>,
    pub is_closed: bool,
    pub shape: usize,
}

#[derive(Clone, Copy)]
pub(super) struct DirectedArc {
    pub arc: usize,
    pub is_reversed: bool,
}

/// The two neighbours of each vertex, or `None` at a junction.
struct Neighbours(HashMap<PointKey, Option<[PointKey; 2]>>);

impl Neighbours {
    fn of(figure: &Figure) -> Self {
        let (mut all, frame) = (HashMap::new(), figure.bounds());
        for (points, is_closed) in figure.polylines() {
            interrupt::check(points.len());
            let count = points.len();
            for (at, point) in points.iter().enumerate() {
                let around = [count - 1, 1].map(|step| points[(at + step) % count]);
                let [before, after] = around.map(Point::key);
                let [arrives, leaves] = around.map(|other| side_of_frame(frame, *point, other));
                let is_end = !is_closed && (at == 0 || at == count - 1) || arrives != leaves;
                let own =
                    (!is_end && before != after).then(|| [before.min(after), before.max(after)]);
                let known = all.entry(point.key()).or_insert(own);
                *known = own.filter(|_| *known == own);
            }
        }
        Self(all)
    }

    fn is_junction(&self, point: Point) -> bool {
        self.0[&point.key()].is_none()
    }

    /// A polyline's stretches between its junctions, or `None` if it has none.
    fn cut(&self, points: &[Point], is_closed: bool) -> Option<Vec<Vec<Point>>> {
        let first = points.iter().position(|&point| self.is_junction(point))?;
        let (mut stretches, mut stretch) = (Vec::new(), vec![points[first]]);
        for step in 1..points.len() + usize::from(is_closed) {
            let point = points[(first + step) % points.len()];
            stretch.push(point);
            if self.is_junction(point) {
                stretches.push(std::mem::replace(&mut stretch, vec![point]));
            }
        }
        Some(stretches)
    }
}

/// The side of the frame along which an edge runs. Fits keep to it, so that a label image stays
/// filled and a map stays on the globe.
fn side_of_frame(frame: Bounds, a: Point, b: Point) -> Option<usize> {
    let sides = |p: Point| {
        [
            p.x == frame.min.x,
            p.x == frame.max.x,
            p.y == frame.min.y,
            p.y == frame.max.y,
        ]
    };
    (0..4).find(|&side| sides(a)[side] && sides(b)[side])
}

fn noded(outlines: &Figure) -> Result<Figure> {
    let reach = ROUNDINGS * outlines.bounds().resolution(0.0);
    let noded = node(outlines, reach, MOST_CROSSINGS).ok_or_else(|| {
        Cause::TooLarge.because(format!(
            "the outlines cross each other more than {MOST_CROSSINGS} times, so they are no \
             neighbours on one map or image; fit them without `shared_borders`"
        ))
    })?;
    if noded.polylines().any(|(points, _)| points.len() < 2) {
        return Err(Cause::Degenerate.because(
            "an outline is smaller than the rounding of the others' coordinates; fit them without \
             `shared_borders`",
        ));
    }
    Ok(noded)
}

impl Network {
    pub fn of(outlines: &[Outline<'_>]) -> Result<Self> {
        let (mut all, mut shapes, mut holes) = (Figure::default(), Vec::new(), Vec::new());
        let mut starts = vec![0];
        for (shape, outline) in outlines.iter().enumerate() {
            for (points, is_closed) in outline.figure.polylines() {
                all.points.extend(points);
                all.end_run(is_closed);
                shapes.push(shape);
            }
            let own = rings::are_holes(&rings::parents(outline.figure));
            holes.extend(own.iter().map(|&is_hole| is_hole != outline.is_hole));
            starts.push(shapes.len());
        }
        let all = noded(&all)?;
        let neighbours = Neighbours::of(&all);
        let mut network = Self {
            arcs: Vec::new(),
            paths: Vec::new(),
            starts,
        };
        let mut known = HashMap::new();
        for ((points, is_closed), shape) in all.polylines().zip(shapes) {
            let links = match neighbours.cut(points, is_closed) {
                Some(stretches) => (stretches.into_iter())
                    .map(|stretch| network.link(open_arc(stretch), &mut known))
                    .collect(),
                None => vec![network.link(closed_arc(points), &mut known)],
            };
            network.paths.push(ArcPath {
                links,
                points: points.to_vec(),
                is_closed,
                shape,
            });
        }
        network.mark_buried(&holes);
        Ok(network)
    }

    pub(super) fn shape_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn paths_of(&self, shape: usize) -> &[ArcPath] {
        &self.paths[self.starts[shape]..self.starts[shape + 1]]
    }

    /// Adds the next path to an arc's. An arc is known by its first edge.
    fn link(
        &mut self,
        (arc, is_reversed): (NetworkArc, bool),
        known: &mut HashMap<[PointKey; 2], usize>,
    ) -> DirectedArc {
        let first_edge = [arc.points[0].key(), arc.points[1].key()];
        let number = *known.entry(first_edge).or_insert(self.arcs.len());
        if number == self.arcs.len() {
            self.arcs.push(arc);
        }
        self.arcs[number].paths.push(self.paths.len());
        DirectedArc {
            arc: number,
            is_reversed,
        }
    }

    /// The junction at which a link starts, and its first step from there.
    fn departure(&self, link: DirectedArc) -> (Point, Point) {
        let points = &self.arcs[link.arc].points;
        let [from, to] = match link.is_reversed {
            true => [points.len() - 1, points.len() - 2],
            false => [0, 1],
        };
        (points[from], points[to] - points[from])
    }

    /// Finds the arcs that leave a junction toward the inside of a shape that they are no part of.
    fn mark_buried(&mut self, holes: &[bool]) {
        let mut leaving: HashMap<PointKey, Vec<(usize, Point)>> = HashMap::new();
        for arc in 0..self.arcs.len() {
            for is_reversed in [false, true] {
                let (junction, step) = self.departure(DirectedArc { arc, is_reversed });
                leaving.entry(junction.key()).or_default().push((arc, step));
            }
        }
        let rings = self.paths.iter().zip(holes).filter(|ring| ring.0.is_closed);
        let mut buried = Vec::new();
        for (path, &is_hole) in rings {
            let is_inside_left = (polyline::signed_area(&path.points) > 0.0) != is_hole;
            // Where a shape passes a junction again, one pass does not tell where its inside is.
            let is_own = |&(arc, _): &(usize, Point)| {
                let mut paths = self.arcs[arc].paths.iter();
                paths.any(|&other| self.paths[other].shape == path.shape)
            };
            for (at, &link) in path.links.iter().enumerate() {
                let mut back = path.links[(at + path.links.len() - 1) % path.links.len()];
                back.is_reversed ^= true;
                let ((junction, ahead), (_, behind)) = (self.departure(link), self.departure(back));
                let all = &leaving[&junction.key()];
                if all.iter().filter(|arc| is_own(arc)).count() > 2 {
                    continue;
                }
                let is_inside = |step: Point| is_between(ahead, step, behind) == is_inside_left;
                let others = all.iter().filter(|arc| !is_own(arc) && is_inside(arc.1));
                buried.extend(others.map(|arc| arc.0));
            }
        }
        for arc in buried {
            self.arcs[arc].is_buried = true;
        }
    }
}

/// Whether a turn to the left from `first` comes to `step` before it comes to `last`.
fn is_between(first: Point, step: Point, last: Point) -> bool {
    let (is_after, is_before) = (first.cross(step) > 0.0, step.cross(last) > 0.0);
    match first.cross(last) > 0.0 {
        true => is_after && is_before,
        false => is_after || is_before,
    }
}

impl NetworkArc {
    fn new(points: Vec<Point>, is_closed: bool) -> Self {
        Self {
            points,
            is_closed,
            is_buried: false,
            paths: Vec::new(),
        }
    }
}

/// The arc, and whether the stretch runs against it.
fn open_arc(mut stretch: Vec<Point>) -> (NetworkArc, bool) {
    let places = || stretch.iter().map(|point| (point.y, point.x));
    let is_reversed = places().rev().lt(places());
    if is_reversed {
        stretch.reverse();
    }
    (NetworkArc::new(stretch, false), is_reversed)
}

fn closed_arc(ring: &[Point]) -> (NetworkArc, bool) {
    let mut points = in_standard_order(ring);
    let is_reversed = !polyline::edges(ring, true).any(|edge| edge == (points[0], points[1]));
    points.push(points[0]);
    (NetworkArc::new(points, true), is_reversed)
}
