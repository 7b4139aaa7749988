//! Finds where fitted arcs lie otherwise toward each other than their sources do.
//!
//! The map is the same if arcs meet at junctions alone, each ring turns the way it did, and each arc
//! is inside the rings that it was inside. Curves are checked as polylines.

use super::border::FittedBorder;
use super::network::{ArcPath, Network};
use crate::geometry::crossing::{crossing, encloses};
use crate::geometry::{Bounds, Figure, Index, Point, polyline};
use crate::interrupt;

/// Arcs keep this share of the tolerance between them, so that neither the flattening of a curve nor
/// the rounding in a written file makes them meet.
const CLEARANCE: f64 = 0.01;

/// A stretch that has to come nearer to its source, at a place.
pub(super) struct Fault {
    pub arc: usize,
    pub stretch: usize,
    pub place: Point,
}

/// An arc that is so near to a ring that it could change sides.
pub(super) struct NearbyArc {
    arc: usize,
    ring: usize,
    is_inside: bool,
}

/// A point of a polyline that is no junction.
fn inner_point(line: &[Point]) -> Point {
    line[0].midpoint(line[1.min(line.len() - 1)])
}

/// The pairs of an arc and a ring that are no farther apart than both can move.
pub(super) fn nearby_arcs(network: &Network, borders: &[FittedBorder<'_>]) -> Vec<NearbyArc> {
    let (mut figure, mut arc_of_edge) = (Figure::default(), Vec::new());
    for (number, arc) in network.arcs.iter().enumerate() {
        figure.points.extend(&arc.points);
        figure.end_run(false);
        arc_of_edge.resize(figure.points.len(), number);
    }
    let (index, mut found) = (Index::new(&figure), Vec::new());
    let widest = borders.iter().map(|border| border.tolerance);
    let widest = widest.fold(0.0, f64::max);
    let bounds: Vec<Bounds> = (network.paths.iter().map(|path| Bounds::of(&path.points))).collect();
    for (number, border) in borders.iter().enumerate() {
        let point = inner_point(&border.arc.points);
        let mut near = index.edges_near(point, border.tolerance + widest);
        interrupt::check(near.len());
        near.iter_mut().for_each(|edge| *edge = arc_of_edge[*edge]);
        near.dedup();
        let rings = near.iter().flat_map(|&arc| &network.arcs[arc].paths);
        let mut rings: Vec<usize> = rings.copied().collect();
        rings.sort_unstable();
        rings.dedup();
        rings.retain(|ring| network.paths[*ring].is_closed && !border.arc.paths.contains(ring));
        found.extend(rings.into_iter().map(|ring| NearbyArc {
            arc: number,
            ring,
            is_inside: bounds[ring].contains(point) && encloses(&network.paths[ring].points, point),
        }));
    }
    found
}

/// The faults that can be mended. Sides are told only once no arcs meet.
pub(super) fn faults(
    network: &Network,
    borders: &[FittedBorder<'_>],
    nearby_arcs: &[NearbyArc],
) -> Vec<Fault> {
    let mut found = contacts(borders);
    if !found.is_empty() {
        return found;
    }
    let rings: Vec<Vec<Point>> =
        (network.paths.iter().map(|path| line_of(path, borders))).collect();
    for (path, ring) in network.paths.iter().zip(&rings) {
        let turn = polyline::signed_area(&path.points).signum();
        if path.is_closed && turn * polyline::signed_area(ring) <= 0.0 {
            found.extend(farthest_stretch(path, borders));
        }
    }
    for nearby in nearby_arcs {
        interrupt::check(rings[nearby.ring].len());
        let place = inner_point(&borders[nearby.arc].stretches[0].line);
        if encloses(&rings[nearby.ring], place) != nearby.is_inside {
            let mut suspects = sweeping(&network.paths[nearby.ring], borders, place);
            suspects.push((nearby.arc, 0));
            let mendable = |&(arc, stretch): &(usize, usize)| borders[arc].can_mend(stretch);
            found.extend(suspects.into_iter().find(mendable).map(at(place)));
        }
    }
    found
}

fn at(place: Point) -> impl Fn((usize, usize)) -> Fault {
    move |(arc, stretch)| Fault {
        arc,
        stretch,
        place,
    }
}

fn line_of(path: &ArcPath, borders: &[FittedBorder<'_>]) -> Vec<Point> {
    let mut line = Vec::new();
    for link in &path.links {
        match link.is_reversed {
            true => line.extend(borders[link.arc].line().rev()),
            false => line.extend(borders[link.arc].line()),
        }
    }
    line
}

/// A path's stretches, each as its arc and its number there.
fn stretches_of(path: &ArcPath, borders: &[FittedBorder<'_>]) -> Vec<(usize, usize)> {
    let of_arc = |arc: usize| (0..borders[arc].stretches.len()).map(move |stretch| (arc, stretch));
    path.links
        .iter()
        .flat_map(|link| of_arc(link.arc))
        .collect()
}

fn farthest_stretch(path: &ArcPath, borders: &[FittedBorder<'_>]) -> Option<Fault> {
    let error = |&(arc, stretch): &(usize, usize)| borders[arc].stretches[stretch].error;
    let (arc, stretch) = (stretches_of(path, borders).into_iter())
        .filter(|&(arc, stretch)| borders[arc].can_mend(stretch))
        .max_by(|a, b| error(a).total_cmp(&error(b)))?;
    let place = inner_point(&borders[arc].stretches[stretch].line);
    Some(at(place)((arc, stretch)))
}

/// The stretches that passed over a place, on their way from the source to the fit.
fn sweeping(path: &ArcPath, borders: &[FittedBorder<'_>], place: Point) -> Vec<(usize, usize)> {
    let mut stretches = stretches_of(path, borders);
    stretches.retain(|&(arc, stretch)| {
        encloses(borders[arc].source(stretch), place)
            != encloses(&borders[arc].stretches[stretch].line, place)
    });
    stretches
}

/// All fitted stretches as one figure.
#[derive(Default)]
struct FittedMap {
    figure: Figure,
    /// The arc and the stretch of each vertex.
    owners: Vec<(usize, usize)>,
    /// Whether each vertex is a junction or a pin.
    is_fixed: Vec<bool>,
}

impl FittedMap {
    fn of(borders: &[FittedBorder<'_>]) -> Self {
        let mut drawing = Self::default();
        for (arc, border) in borders.iter().enumerate() {
            for (number, stretch) in border.stretches.iter().enumerate() {
                let is_ring = border.is_free() && stretch.line.len() > 1;
                let line = &stretch.line[usize::from(is_ring)..];
                let is_end = |at: usize| !is_ring && (at == 0 || at == line.len() - 1);
                drawing.figure.points.extend(line);
                drawing.figure.end_run(is_ring);
                drawing.owners.extend(line.iter().map(|_| (arc, number)));
                drawing.is_fixed.extend((0..line.len()).map(is_end));
            }
        }
        drawing
    }
}

/// Where stretches cross, touch or coincide. Of each two, the one that strays more there is at fault.
fn contacts(borders: &[FittedBorder<'_>]) -> Vec<Fault> {
    let drawing = FittedMap::of(borders);
    let (points, next) = (&drawing.figure.points, drawing.figure.successors());
    let (index, mut meetings) = (Index::new(&drawing.figure), Vec::new());
    let ends = |edge: usize| [points[edge], points[next[edge]]];
    index.for_each_close_pair(&mut |first, second| {
        interrupt::check(1);
        let ([a, b], other) = (ends(first), ends(second));
        let coincides = a != b && (other == [a, b] || other == [b, a]);
        let place = crossing([a, b], other).or(coincides.then(|| a.midpoint(b)));
        meetings.extend(place.map(|place| ([first, second], place)));
        true
    });
    for (vertex, &point) in points.iter().enumerate() {
        interrupt::check(64);
        let clearance = CLEARANCE * borders[drawing.owners[vertex].0].tolerance;
        // Lines that leave one point are near each other there.
        let is_joined = |end: usize| {
            let is_fixed = drawing.is_fixed[end] && drawing.is_fixed[vertex];
            end == vertex || is_fixed && points[end] == point
        };
        for edge in index.edges_near(point, clearance) {
            if next[edge] != edge && !is_joined(edge) && !is_joined(next[edge]) {
                meetings.push(([vertex, edge], point));
            }
        }
    }

    let mut is_blamed = std::collections::HashSet::new();
    let mut found = Vec::new();
    for (edges, place) in meetings {
        let suspects = edges.map(|edge| drawing.owners[edge]);
        // One pin often mends several faults, so a stretch gets one at a time.
        if suspects.iter().any(|suspect| is_blamed.contains(suspect)) {
            continue;
        }
        let strays = |&(arc, stretch): &(usize, usize)| {
            let source = borders[arc].source(stretch);
            interrupt::check(source.len());
            Index::of_open(source).nearest(place, 0, 0.0).distance
        };
        let culprit = (suspects.into_iter())
            .filter(|&(arc, stretch)| borders[arc].can_mend(stretch))
            .max_by(|a, b| strays(a).total_cmp(&strays(b)));
        is_blamed.extend(culprit);
        found.extend(culprit.map(at(place)));
    }
    found
}
