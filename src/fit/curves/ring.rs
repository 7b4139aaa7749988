//! Finds a contour's feet on a smooth closed curve that is given as a ring of points.
//!
//! The ring's size is a power of two. A place on it counts in steps, and may lie in any lap.

use crate::geometry::{Edge, Point, larger};

/// A foot on the wrong side of a thin part is seldom more steps than this from its right place.
const FARTHEST_JUMP: usize = 24;

/// Rounds down, faster than `floor` does without SSE4.
pub(super) fn below(place: f64) -> isize {
    let whole = place as isize;
    whole - isize::from(whole as f64 > place)
}

pub(super) fn around(ring: &[Point], step: isize) -> Point {
    ring[step as usize & (ring.len() - 1)]
}

/// The position and the velocity, by the cubic through the four nearest points.
fn on_ring(ring: &[Point], place: f64) -> (Point, Point) {
    let step = below(place);
    let (before, from) = (around(ring, step - 1), around(ring, step));
    let (to, after) = (around(ring, step + 1), around(ring, step + 2));
    let square = (before + to) * 0.5 - from;
    let cube = (after - before) * (1.0 / 6.0) + (from - to) * 0.5;
    let (linear, t) = (to - from - square - cube, place - step as f64);
    (
        from + (linear + (square + cube * t) * t) * t,
        linear + (square * 2.0 + cube * (3.0 * t)) * t,
    )
}

/// Walks downhill from `place` to a point's foot, and gives that with the way from it to the point.
pub(super) fn foot_of(ring: &[Point], point: Point, mut place: f64) -> (f64, Point) {
    /// A foot is found once the offset's part along the curve has this share of its square.
    const SQUARE_ENOUGH: f64 = 1e-5;
    const MOST_STEPS: usize = 8;
    let (position, mut velocity) = on_ring(ring, place);
    let (mut offset, mut share) = (point - position, 1.0);
    for _ in 0..MOST_STEPS {
        let along = offset.dot(velocity);
        let newton = along / larger(velocity.length_squared(), 1e-290);
        if along * newton <= SQUARE_ENOUGH * offset.length_squared() {
            break;
        }
        let tried = place + share * newton.clamp(-2.0, 2.0);
        let (position, new_velocity) = on_ring(ring, tried);
        if (point - position).length_squared() < offset.length_squared() {
            (place, offset, velocity) = (tried, point - position, new_velocity);
        } else {
            share *= 0.4;
        }
    }
    (place, offset)
}

/// The feet that never run backward and have the least sum of squared distances, by dynamic time warping. Each is
/// the middle of an edge within about `reach` steps of the old one.
///
/// Walking downhill can leave both sides of a thin part on one side of the curve, and no refit mends that.
pub(super) fn in_order(
    ring: &[Point],
    points: &[Point],
    old_feet: &[f64],
    reach: usize,
) -> Vec<f64> {
    let reach = reach.min(FARTHEST_JUMP);
    let width = 2 * reach + 1;
    let edges: Vec<Edge> = (0..ring.len() as isize)
        .map(|step| Edge::between(around(ring, step), around(ring, step + 1)))
        .collect();
    // For each point and each edge of its window: the least sum with its foot there or earlier, and that foot.
    let (mut sums, mut choices) = (vec![0.0; width], Vec::with_capacity(width * old_feet.len()));
    let mut firsts: Vec<isize> = Vec::with_capacity(old_feet.len());
    for (&point, &foot) in points.iter().zip(old_feet) {
        let own = below(foot) - reach as isize;
        let last = firsts.last().copied().unwrap_or(own);
        let first = own.max(last);
        let (mut least, mut choice) = (f64::INFINITY, 0);
        for slot in 0..width {
            let edge = &edges[(first + slot as isize) as usize & (ring.len() - 1)];
            let sum = sums[(slot + (first - last) as usize).min(width - 1)]
                + edge.distance_squared(point);
            if sum < least {
                (least, choice) = (sum, slot as u8);
            }
            sums[slot] = least;
            choices.push(choice);
        }
        firsts.push(first);
    }
    let (mut feet, mut latest) = (
        vec![0.0; old_feet.len()],
        firsts[firsts.len() - 1] + width as isize,
    );
    for (index, &first) in firsts.iter().enumerate().rev() {
        let slot = ((latest - first) as usize).min(width - 1);
        latest = first + isize::from(choices[index * width + slot]);
        feet[index] = latest as f64 + 0.5;
    }
    feet
}
