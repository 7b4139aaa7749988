//! The rings that a fit for an overlap follows.
//!
//! A curve along the centres of a mask's outer pixels loses half of them. So the fit follows the mask's
//! edge, halfway between those pixels and the background, however the contour was traced.

use ordered_float::OrderedFloat;

use crate::fit::Shape;
use crate::geometry::{Figure, Point, polyline, rings};

/// A pixel's neighbours, in the sense in which a ring of positive area turns.
const NEIGHBOURS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [1.0, 1.0],
    [0.0, 1.0],
    [-1.0, 1.0],
    [-1.0, 0.0],
    [-1.0, -1.0],
    [0.0, -1.0],
    [1.0, -1.0],
];
/// A part or a hole of fewer pixels is a speck, as it is for the tracer.
const SPECK_PIXELS: f64 = 16.0;
/// A coordinate this near to a whole number was one before it was scaled.
const WHOLE: f64 = 1e-6;

/// The shape's rings, in their order. Of a mask, the smallest specks are left out, as long as they
/// make up no more than `spare` of its area.
pub(crate) fn edge_of(shape: &Shape, spare: f64) -> Figure {
    let frame = shape.frame;
    if !frame.is_traced {
        return shape.figure().clone();
    }
    let figure = frame.unscaled(shape.figure().clone());
    let are_holes = rings::are_holes(&rings::parents(&figure));
    let mut edges: Vec<Vec<Point>> = figure
        .polylines()
        .zip(&are_holes)
        .map(|((ring, _), &is_hole)| around_centres(ring, is_hole).unwrap_or_else(|| halfway(ring)))
        .collect();

    // The edge cuts half a pixel off a ring's corners.
    let pixels = |ring: &Vec<Point>| polyline::signed_area(ring).abs() + 0.5;
    let sizes: Vec<f64> = edges.iter().map(pixels).collect();
    let signed = |(size, &is_hole): (&f64, &bool)| if is_hole { -size } else { *size };
    let mut left = spare * sizes.iter().zip(&are_holes).map(signed).sum::<f64>();
    let mut by_size: Vec<usize> = (0..edges.len()).collect();
    by_size.sort_by_key(|&ring| OrderedFloat(sizes[ring]));
    for ring in by_size {
        left -= sizes[ring];
        if left < 0.0 || sizes[ring] >= SPECK_PIXELS {
            break;
        }
        edges[ring].clear();
    }
    let scaled = |ring: Vec<Point>| ring.iter().map(|point| point.scaled(frame.scale)).collect();
    Figure::of_rings(edges.into_iter().map(scaled))
}

/// `None` unless the ring steps from pixel to pixel.
fn around_centres(ring: &[Point], is_hole: bool) -> Option<Vec<Point>> {
    let is_whole = |value: f64| (value - value.round()).abs() < WHOLE;
    let centre = |point: &Point| {
        (is_whole(point.x) && is_whole(point.y))
            .then(|| Point::new(point.x.round(), point.y.round()))
    };
    let centres: Vec<Point> = ring.iter().map(centre).collect::<Option<_>>()?;
    let direction = |from: Point, to: Point| {
        let step = [to.x - from.x, to.y - from.y];
        NEIGHBOURS.iter().position(|&neighbour| neighbour == step)
    };
    let turns_forward = (polyline::signed_area(&centres) >= 0.0) != is_hole;
    let (turn, count) = (if turns_forward { 1 } else { 7 }, centres.len());
    let mut edge = Vec::new();
    for (index, &centre) in centres.iter().enumerate() {
        let ahead = direction(centre, centres[(index + 1) % count])?;
        // Between the way back and the way ahead lies the background.
        let mut side = (direction(centre, centres[(index + count - 1) % count])? + turn) % 8;
        while side != ahead {
            if side % 2 == 0 {
                edge.push(centre + Point::from(NEIGHBOURS[side]) * 0.5);
            }
            side = (side + turn) % 8;
        }
    }
    Some(edge).filter(|edge| edge.len() >= 3)
}

/// A grey image's level line can pass so near to a centre that rounding would lose the pixel.
fn halfway(level_line: &[Point]) -> Vec<Point> {
    let snapped = |point: &Point| {
        let [on_column, on_row] = [point.x, point.y].map(|at| (at - at.round()).abs() < WHOLE);
        match (on_column, on_row) {
            (true, false) => Point::new(point.x.round(), point.y.floor() + 0.5),
            (false, true) => Point::new(point.x.floor() + 0.5, point.y.round()),
            _ => *point,
        }
    };
    let mut edge: Vec<Point> = level_line.iter().map(snapped).collect();
    edge.dedup();
    edge
}
