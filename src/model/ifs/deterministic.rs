//! The deterministic algorithm: the Hutchinson operator, applied again and again.
//!
//! Each iteration replaces a set by the union of its images under all maps, so the points grow by
//! the number of maps each time. The caller checks that count before the memory is taken.

use super::system::{SMALL, System};
use crate::geometry::Point;
use crate::geometry::lanes::vectorised;

/// A buffer that one rendering reuses for all its segments.
#[derive(Default)]
pub(super) struct Hutchinson {
    states: Vec<f64>,
}

impl Hutchinson {
    /// Appends the images of the `start` states after `count` iterations, in order along the curve.
    pub fn iterate(&mut self, system: &System, start: &[f64], count: u64, points: &mut Vec<Point>) {
        let total = start.len() * system.map_count().pow(count as u32);
        if self.states.len() < total {
            self.states.resize(total, 0.0);
        }
        self.states[..start.len()].copy_from_slice(start);
        match system.size {
            SMALL => iterate_small(system, &mut self.states[..total], start.len(), points),
            size => iterate_in_place(
                size,
                system,
                &mut self.states[..total],
                start.len(),
                &mut vec![0.0; size],
                points,
            ),
        }
    }
}

fn iterate_small(system: &System, states: &mut [f64], filled: usize, points: &mut Vec<Point>) {
    vectorised!(_ => {
        iterate_in_place(SMALL, system, states, filled, &mut [0.0; SMALL], points);
    })
}

/// Iterates until `states` is full. The first map goes last, since its images replace the set.
#[inline(always)]
fn iterate_in_place(
    size: usize,
    system: &System,
    states: &mut [f64],
    mut filled: usize,
    image: &mut [f64],
    points: &mut Vec<Point>,
) {
    let maps = system.map_count();
    while filled < states.len() {
        let (set, rest) = states.split_at_mut(filled);
        for (map, images) in (1..maps).zip(rest.chunks_exact_mut(filled)) {
            for (state, image) in set.chunks_exact(size).zip(images.chunks_exact_mut(size)) {
                system.apply(size, map, state, image);
            }
        }
        for state in set.chunks_exact_mut(size) {
            system.apply(size, 0, state, image);
            state.copy_from_slice(image);
        }
        filled *= maps;
    }
    let first = points.len();
    points.resize(first + states.len() / size, Point::ZERO);
    for (point, state) in points[first..].iter_mut().zip(states.chunks_exact(size)) {
        *point = system.project(size, state);
    }
}
