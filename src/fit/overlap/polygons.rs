//! Moves a polygon's vertices so that it covers a mask better.
//!
//! The overlap is at least t where the mask's pixels that are covered, less t times the others that
//! are, come to t times the mask. By Green's theorem that sum is one over the edges: each adds or takes
//! away the pixels above it. So a move is scored from its two edges alone. The sum is right only while no
//! edges cross, and so no move may add a crossing.

use crate::geometry::crossing::{Ends, Meeting, meeting};
use crate::geometry::{Bounds, Figure, Index, Point, polyline};
use crate::metric::{PixelSet, centre_flips, coco_flips};

/// Vertices lie on the grid that pycocotools rounds them to, in COCO's frame.
const STEP: f64 = 0.2;
/// A vertex first tries moves of this share of its shorter edge.
const FIRST_MOVE: f64 = 0.2;
const MOST_MOVES: usize = 24;

/// A mask, with pixels' centres at whole coordinates.
pub(super) struct TargetMask {
    first_column: i64,
    /// The first row of each run, and the row after its last.
    columns: Vec<Vec<[i64; 2]>>,
    min_iou: f64,
    /// No vertex leaves them.
    pub bounds: Bounds,
    /// The polygon has to do by pycocotools' drawing too.
    is_for_coco: bool,
}

/// Outlines have a positive area, and holes a negative one.
#[derive(Clone)]
pub(super) struct Polygons {
    pub rings: Vec<Vec<Point>>,
}

/// A ring, and a position in it.
pub(super) type Vertex = (usize, usize);

impl TargetMask {
    pub fn new(pixels: &PixelSet, min_iou: f64, bounds: Bounds, is_for_coco: bool) -> Self {
        let first_column = pixels.runs().next().map_or(0, |run| run[0]);
        let mut columns: Vec<Vec<[i64; 2]>> = Vec::new();
        for [column, top, end] in pixels.runs() {
            let position = (column - first_column) as usize;
            columns.resize(position + 1, Vec::new());
            columns[position].push([top, end]);
        }
        Self {
            first_column,
            columns,
            min_iou,
            bounds,
            is_for_coco,
        }
    }

    /// The nearest place that a vertex can have.
    pub fn snapped(&self, point: Point) -> Point {
        let Bounds { min, max } = self.bounds;
        let snap = |at: f64| (2.0 * ((at + 0.5) / STEP).round() - 5.0) / 10.0;
        Point::new(
            snap(point.x.clamp(min.x, max.x)),
            snap(point.y.clamp(min.y, max.y)),
        )
    }

    /// Only a fine move can feel how pycocotools rounds, which takes most of the time to work out.
    fn score(&self, from: Point, to: Point, is_fine: bool) -> f64 {
        let (mut inside, mut all) = (0, 0);
        let mut add = |column: i64, row: i64| {
            let runs = self.columns.get((column - self.first_column) as usize);
            for &[top, end] in runs.map_or(&[][..], Vec::as_slice) {
                inside += row.clamp(top, end) - top;
            }
            all += row;
        };
        centre_flips(from, to, &mut add);
        if self.is_for_coco && is_fine {
            let half = Point::new(0.5, 0.5);
            coco_flips(from + half, to + half, &mut add);
        }
        let above = inside as f64 - self.min_iou * (all - inside) as f64;
        if to.x < from.x { above } else { -above }
    }
}

impl Polygons {
    pub fn figure(&self) -> Figure {
        Figure::of_rings(self.rings.iter().cloned())
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        let of_ring =
            |(ring, points): (usize, &Vec<Point>)| (0..points.len()).map(move |at| (ring, at));
        self.rings.iter().enumerate().flat_map(of_ring)
    }

    /// The vertex with the one before and the one after.
    fn corner(&self, (ring, at): Vertex) -> [Point; 3] {
        let points = &self.rings[ring];
        [points.len() - 1, 0, 1].map(|ahead| points[(at + ahead) % points.len()])
    }

    /// What the score would lose without this vertex. It is endless in a triangle.
    pub fn worth(&self, vertex: Vertex, mask: &TargetMask) -> f64 {
        let [before, own, after] = self.corner(vertex);
        match self.rings[vertex.0].len() {
            ..=3 => f64::INFINITY,
            _ => {
                let score = |from: Point, to: Point| mask.score(from, to, false);
                (score(before, own) + score(own, after) - score(before, after)).abs()
            }
        }
    }

    /// Gives each of these vertices a turn, so many times.
    pub fn polish(&mut self, moving: &[Vertex], rounds: usize, mask: &TargetMask) {
        let all: Vec<Vertex> = self.vertices().collect();
        for _ in 0..rounds {
            let index = Index::new(&self.figure());
            for &vertex in moving {
                let [before, own, after] = self.corner(vertex);
                let reach = 1.5 * own.distance(before).max(own.distance(after)) + 2.0;
                let others: Vec<[Point; 2]> = index
                    .edges_near(own, reach)
                    .into_iter()
                    .map(|edge| (all[edge], self.corner(all[edge])))
                    .filter(|&(start, [.., end])| start != vertex && end != own)
                    .map(|(_, [_, start, end])| [start, end])
                    .collect();
                crate::interrupt::check(others.len() + reach as usize);
                self.rings[vertex.0][vertex.1] = best_place([before, own, after], &others, mask);
            }
        }
    }

    pub fn orient(&mut self, are_holes: &[bool]) {
        for (ring, &is_hole) in self.rings.iter_mut().zip(are_holes) {
            if (polyline::signed_area(ring) < 0.0) != is_hole {
                ring.reverse();
            }
        }
    }
}

/// A pattern search. Sliding along one edge changes only the other, so those are the directions.
fn best_place(
    [before, start, after]: [Point; 3],
    others: &[[Point; 2]],
    mask: &TargetMask,
) -> Point {
    let score = |place: Point, length: f64| {
        mask.score(before, place, length <= STEP) + mask.score(place, after, length <= STEP)
    };
    let crossings = |place: Point| {
        let reach = Bounds::of(&[before, place, after]).grown(STEP);
        let met = |&&edge: &&Ends| {
            reach.meets(&Bounds::of(&edge))
                && (meet([before, place], edge) || meet([after, place], edge))
        };
        others.iter().filter(met).count()
    };
    let (incoming, outgoing) = ((start - before).unit(), (after - start).unit());
    let across = (after - before).unit().perpendicular();
    let shorter = start.distance(before).min(start.distance(after));
    let mut length = (FIRST_MOVE * shorter).max(2.0 * STEP);
    let (mut place, mut best, mut crossed) = (start, score(start, length), crossings(start));
    for _ in 0..MOST_MOVES {
        let from = place;
        for direction in [across, incoming, outgoing] {
            for tried in [length, -length].map(|length| mask.snapped(place + direction * length)) {
                if [place, before, after].contains(&tried) {
                    continue;
                }
                let new = score(tried, length);
                if new <= best && crossed == 0 {
                    continue;
                }
                let now_crossed = crossings(tried);
                // While edges cross, a better score may only mean that they cross further.
                if now_crossed < crossed || now_crossed == 0 {
                    (place, best, crossed) = (tried, new, now_crossed);
                    break;
                }
            }
        }
        if place == from {
            if length <= STEP {
                break;
            }
            length = (length / 3.0).max(STEP);
            best = score(place, length);
        }
    }
    place
}

/// Whether two edges cross or touch, but for at the first one's start, which stays where it is.
fn meet(moved: Ends, other: Ends) -> bool {
    // In half steps the grid's coordinates are whole, so that points in line are exactly so.
    let [moved, other] = [moved, other].map(|ends| ends.map(|end| (end * (2.0 / STEP)).rounded(0)));
    match meeting(moved, other) {
        Some(Meeting::Touch(point)) => point != moved[0] || !other.contains(&point),
        met => met.is_some(),
    }
}
