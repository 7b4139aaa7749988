//! The polygons with the fewest vertices found that reach an overlap.
//!
//! A bisection finds the highest price of a vertex at which the polished polygons still reach it. Then
//! single vertices are taken out while their neighbours can make up for them.

use ordered_float::OrderedFloat;

use super::lines::EdgeRing;
use super::polygons::{Polygons, TargetMask, Vertex};
use crate::contour::Frame;
use crate::geometry::{Bounds, Figure, Point, polyline, rings};
use crate::metric::PixelSet;
use crate::model::Model;

/// An outline that has no pixels is polished on so many, along its diagonal.
const VIRTUAL_PIXELS: f64 = 1500.0;
/// A ring may be cut at the points that keep it within this share of the mean distance allowed.
const FINENESS: f64 = 0.25;
const MOST_PRICES: usize = 14;
/// The bisection ends where its prices are within this factor.
const CLOSE_PRICES: f64 = 1.3;
/// Polishing is not tried on polygons that miss so many times more than is allowed.
const HOPELESS: f64 = 3.0;
const POLISH_ROUNDS: usize = 2;
/// So many vertices in a row may fail to be taken out.
const REMOVAL_TRIES: usize = 4;

struct VertexSearch<'a> {
    rings: Vec<EdgeRing>,
    are_holes: Vec<bool>,
    mask: TargetMask,
    /// The size of the mask's pixels, and the centre of its first.
    pixel: Point,
    origin: Point,
    min_iou: f64,
    overlap: &'a dyn Fn(&Model) -> f64,
}

/// Polygons whose `overlap` reaches `min_iou`, with as few vertices as the search finds. Fewer may
/// do.
///
/// `edge` has the rings to follow. An overlap does not bound the Hausdorff distance. `None` if
/// nothing passes.
pub(crate) fn fewest_vertices(
    edge: &Figure,
    frame: Frame,
    min_iou: f64,
    overlap: &dyn Fn(&Model) -> f64,
) -> Option<Model> {
    let (pixel, origin) = match frame.is_traced {
        true => (frame.scale, Point::ZERO),
        false => {
            let side = edge.bounds().diagonal() / VIRTUAL_PIXELS;
            (Point::new(side, side), edge.bounds().min)
        }
    };
    let in_pixels =
        |point: Point| (point - origin).scaled(Point::new(1.0 / pixel.x, 1.0 / pixel.y));
    let mut figure = edge.clone();
    figure
        .points
        .iter_mut()
        .for_each(|point| *point = in_pixels(*point));
    let pixels = PixelSet::covered_by(&figure)?;
    // Vertices stay on the image, as YOLO requires, or on as much more as the outline takes.
    let bounds = match frame.image_size {
        Some(size) => {
            let corner = if frame.is_traced {
                Point::new(-0.5, -0.5)
            } else {
                Point::ZERO
            };
            let corners = [corner, corner + Point::from(size.map(f64::from))];
            Bounds::of(&corners.map(|corner| in_pixels(corner.scaled(frame.scale))))
                .union(figure.bounds())
        }
        None => figure.bounds().grown(figure.bounds().diagonal()),
    };
    let perimeter: f64 = figure
        .polylines()
        .map(|ring| polyline::length(ring.0, true))
        .sum();
    let allowed = (1.0 - min_iou) * pixels.count() as f64;
    let ring = |(points, _)| EdgeRing::new(points, FINENESS * allowed / perimeter);
    let search = VertexSearch {
        rings: figure.polylines().map(ring).collect(),
        are_holes: rings::are_holes(&rings::parents(&figure)),
        mask: TargetMask::new(&pixels, min_iou, bounds, frame.is_traced),
        pixel,
        origin,
        min_iou,
        overlap,
    };
    // A smooth outline's last vertex gains about this.
    let polygons = search.bisect((allowed / 12.0).max(1.0))?;
    let model = search.model(&search.thin_out(polygons))?;
    // An outline with few vertices of its own can be the cheapest as it is.
    (model.segment_count() <= edge.points().len()).then_some(model)
}

impl VertexSearch<'_> {
    fn model(&self, polygons: &Polygons) -> Option<Model> {
        let ring = |ring: &Vec<Point>| {
            let restored = |point: &Point| point.scaled(self.pixel) + self.origin;
            Model::polygon(&ring.iter().map(restored).collect::<Vec<_>>(), true).ok()
        };
        Model::join(polygons.rings.iter().map(ring).collect::<Option<_>>()?).ok()
    }

    fn iou(&self, polygons: &Polygons) -> f64 {
        let is_ring = |ring: &Vec<Point>| {
            polyline::edges(ring, true).all(|(a, b)| a != b) && polyline::signed_area(ring) != 0.0
        };
        match polygons.rings.iter().all(is_ring) {
            true => self
                .model(polygons)
                .map_or(0.0, |model| (self.overlap)(&model)),
            false => 0.0,
        }
    }

    fn at_price(&self, price: f64) -> Polygons {
        let ring = |ring: &EdgeRing| {
            let vertices = ring.vertices(price).into_iter();
            vertices.map(|vertex| self.mask.snapped(vertex)).collect()
        };
        let mut polygons = Polygons {
            rings: self.rings.iter().map(ring).collect(),
        };
        polygons.orient(&self.are_holes);
        polygons
    }

    /// The polygons, polished if they need it and it helps.
    fn passing(&self, mut polygons: Polygons) -> Option<Polygons> {
        let iou = self.iou(&polygons);
        if iou >= self.min_iou {
            return Some(polygons);
        }
        // An overlap of 0 stands for a fault that polishing may mend, such as a crossing.
        if iou > 0.0 && 1.0 - iou > HOPELESS * (1.0 - self.min_iou).max(0.01) {
            return None;
        }
        let all: Vec<Vertex> = polygons.vertices().collect();
        polygons.polish(&all, POLISH_ROUNDS, &self.mask);
        (self.iou(&polygons) >= self.min_iou).then_some(polygons)
    }

    fn bisect(&self, mut price: f64) -> Option<Polygons> {
        let (mut low, mut high) = (0.0, f64::INFINITY);
        let (mut best, mut failed_count): (Option<Polygons>, usize) = (None, 0);
        for _ in 0..MOST_PRICES {
            let polygons = self.at_price(price);
            let count = polygons.vertices().count();
            if best
                .as_ref()
                .is_some_and(|best| best.vertices().count() <= count)
            {
                low = price;
            } else if count > failed_count
                && let Some(passing) = self.passing(polygons)
            {
                (low, best) = (price, Some(passing));
            } else {
                (high, failed_count) = (price, count.max(failed_count));
            }
            price = match (low, high) {
                (0.0, _) => high / 2.5,
                (_, f64::INFINITY) => low * 2.5,
                _ if high < CLOSE_PRICES * low => break,
                _ => (low * high).sqrt(),
            };
        }
        best
    }

    fn thin_out(&self, mut polygons: Polygons) -> Polygons {
        let mut polished = polygons.clone();
        polished.polish(&polygons.vertices().collect::<Vec<_>>(), 1, &self.mask);
        if self.iou(&polished) >= self.min_iou {
            polygons = polished;
        }
        loop {
            let mut by_worth: Vec<(f64, Vertex)> = polygons
                .vertices()
                .map(|vertex| (polygons.worth(vertex, &self.mask), vertex))
                .filter(|(worth, _)| worth.is_finite())
                .collect();
            by_worth.sort_by_key(|(worth, _)| OrderedFloat(*worth));
            let mut tries = by_worth.iter().take(REMOVAL_TRIES);
            match tries.find_map(|&(_, vertex)| self.without(&polygons, vertex)) {
                Some(fewer) => polygons = fewer,
                None => return polygons,
            }
        }
    }

    fn without(&self, polygons: &Polygons, (ring, at): Vertex) -> Option<Polygons> {
        let mut fewer = polygons.clone();
        fewer.rings[ring].remove(at);
        let count = fewer.rings[ring].len();
        let neighbours = [count - 1, 0, count - 2, 1].map(|ahead| (ring, (at + ahead) % count));
        fewer.polish(&neighbours, POLISH_ROUNDS, &self.mask);
        (self.iou(&fewer) >= self.min_iou).then_some(fewer)
    }
}
