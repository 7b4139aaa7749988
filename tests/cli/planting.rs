//! Hides a model's outline from a search: in another pose, from another start, resampled or rasterised.

use std::f64::consts::TAU;

use fractour::{Algorithm, Contour, Model, Point, Render, Shape};
use image::{GrayImage, Luma};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Seeded random draws.
pub struct Dice(Pcg64Mcg);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    /// A point whose coordinates are within `reach` of 0.
    pub fn point(&mut self, reach: f64) -> Point {
        Point::new(self.between(-reach, reach), self.between(-reach, reach))
    }

    /// A polygon that does not cross itself, with uneven angles and radii of 90 to 260.
    pub fn polygon(&mut self, count: usize) -> Vec<Point> {
        let gaps: Vec<f64> = (0..count).map(|_| self.between(0.25, 1.75)).collect();
        let (whole, mut angle) = (gaps.iter().sum::<f64>(), 0.0);
        let vertex = |gap: &f64| {
            angle += TAU * gap / whole;
            direction(angle) * self.between(90.0, 260.0)
        };
        gaps.iter().map(vertex).collect()
    }
}

fn direction(angle: f64) -> Point {
    Point::new(libm::cos(angle), libm::sin(angle))
}

fn edges(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    (0..ring.len()).map(|index| (ring[index], ring[(index + 1) % ring.len()]))
}

/// A closed model's points after so many iterations.
pub fn outline(model: &Model, iterations: u64) -> Vec<Point> {
    let render = Render::new(Algorithm::Deterministic, iterations);
    model.render(&render).unwrap().points().to_vec()
}

/// The ring turned, perhaps mirrored, shifted, and from another of its points on.
pub fn posed(ring: &[Point], dice: &mut Dice) -> Vec<Point> {
    let (along, shift) = (direction(dice.between(0.0, TAU)), dice.point(500.0));
    let across = Point::new(-along.y, along.x) * dice.between(-1.0, 1.0).signum();
    let place = |point: &Point| along * point.x + across * point.y + shift;
    let mut posed: Vec<Point> = ring.iter().map(place).collect();
    posed.rotate_left(dice.between(0.0, ring.len() as f64) as usize);
    posed
}

/// Points that lie `spacing` apart along the ring.
pub fn resampled(ring: &[Point], spacing: f64) -> Vec<Point> {
    let (mut points, mut ahead) = (Vec::new(), 0.0);
    for (from, to) in edges(ring) {
        let length = from.distance(to);
        while ahead < length {
            points.push(from.lerp(to, ahead / length));
            ahead += spacing;
        }
        ahead -= length;
    }
    points
}

/// The outer chain of the pixels whose centres the ring encloses, in the frame of their image.
pub fn rasterised(ring: &[Point]) -> Vec<Point> {
    let least = |of: fn(&Point) -> f64| ring.iter().map(of).fold(f64::INFINITY, f64::min).floor();
    let corner = Point::new(least(|point| point.x) - 2.0, least(|point| point.y) - 2.0);
    let size = Point::new(2.0 - least(|point| -point.x), 2.0 - least(|point| -point.y)) - corner;
    let ring: Vec<Point> = ring.iter().map(|&point| point - corner).collect();
    let mut image = GrayImage::new(size.x as u32, size.y as u32);
    for row in 0..image.height() {
        let y = f64::from(row);
        let mut crossings: Vec<f64> = edges(&ring)
            .filter(|(from, to)| (from.y <= y) != (to.y <= y))
            .map(|(from, to)| from.lerp(to, (y - from.y) / (to.y - from.y)).x)
            .collect();
        crossings.sort_by(f64::total_cmp);
        for inside in crossings.chunks(2) {
            for column in inside[0].ceil() as u32..inside[1].ceil() as u32 {
                image.put_pixel(column, row, Luma([255]));
            }
        }
    }
    let chains = imageproc::contours::find_contours::<i32>(&image);
    let longest = chains.iter().max_by_key(|chain| chain.points.len());
    let pixels = longest.unwrap().points.iter();
    pixels
        .map(|pixel| Point::new(pixel.x.into(), pixel.y.into()))
        .collect()
}

/// Whether two edges of the ring cross. A raster would lose a part of such a ring.
pub fn crosses_itself(ring: &[Point]) -> bool {
    let side = |(from, to): (Point, Point), point: Point| {
        (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x)
    };
    let parts = |edge, (from, to)| side(edge, from) * side(edge, to) < 0.0;
    let all: Vec<_> = edges(ring).collect();
    (0..all.len()).any(|index| {
        let crosses =
            |&other: &(Point, Point)| parts(all[index], other) && parts(other, all[index]);
        all[..index].iter().any(crosses)
    })
}

pub fn shape_of(ring: Vec<Point>) -> Shape {
    Shape::new(&Contour::new(ring, true).unwrap())
}
