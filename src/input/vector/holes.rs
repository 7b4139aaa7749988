//! Which closed outlines of a path lie inside an odd number of the others.
//!
//! A sweep offers each outline only those whose boxes it meets, so many small ones take little
//! time.

use crate::geometry::{Bounds, Point, polyline};
use crate::sort::Sort;

pub(super) fn among(lines: &[(Vec<Point>, bool)]) -> Vec<bool> {
    let frames: Vec<Bounds> = lines.iter().map(|(points, _)| Bounds::of(points)).collect();
    let whole = Bounds::of(lines.iter().flat_map(|(points, _)| points)).size();
    let summed = frames
        .iter()
        .fold(Point::ZERO, |sum, frame| sum + frame.size());
    // The sweep goes along the axis on which the boxes overlap less.
    let along = |point: Point| {
        if summed.x * whole.y <= summed.y * whole.x {
            point.x
        } else {
            point.y
        }
    };
    let mut order: Vec<usize> = (0..lines.len()).filter(|&index| lines[index].1).collect();
    order.order_by_key(|&index| (along(frames[index].min), -frames[index].diagonal()));
    let (mut is_hole, mut open) = (vec![false; lines.len()], Vec::<usize>::new());
    for inner in order {
        open.retain(|&outer| along(frames[outer].max) >= along(frames[inner].min));
        let probe = just_inside(&lines[inner].0, frames[inner]);
        let surrounds = |&&outer: &&usize| {
            frames[outer] != frames[inner]
                && frames[outer].union(frames[inner]) == frames[outer]
                && polyline::encloses(&lines[outer].0, probe)
        };
        is_hole[inner] = open.iter().filter(surrounds).count() % 2 == 1;
        open.push(inner);
    }
    is_hole
}

/// A vertex would not do, since a hole may touch its outline.
fn just_inside(points: &[Point], frame: Bounds) -> Point {
    let Some((a, b)) = polyline::edges(points, true).find(|(a, b)| a != b) else {
        return points[0];
    };
    let inward = (b - a).unit().perpendicular() * polyline::signed_area(points).signum();
    a.midpoint(b) + inward * (1e-6 * frame.diagonal())
}
