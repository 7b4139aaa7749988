//! The deterministic algorithm: the Hutchinson operator, applied again and again.

use super::system::{SMALL, System};
use crate::geometry::Point;

/// Buffers that one rendering reuses for all its segments.
#[derive(Default)]
pub(super) struct Hutchinson {
    states: Vec<f64>,
    images: Vec<f64>,
}

impl Hutchinson {
    /// Appends the images of the `start` states after `count` iterations, in order along the curve.
    pub fn iterate(&mut self, system: &System, start: &[f64], count: u64, points: &mut Vec<Point>) {
        match system.size {
            SMALL => self.iterate_sized(SMALL, system, start, count, points),
            size => self.iterate_sized(size, system, start, count, points),
        }
    }

    #[inline(always)]
    fn iterate_sized(&mut self, size: usize, system: &System, start: &[f64], count: u64, points: &mut Vec<Point>) {
        self.states.clear();
        self.states.extend_from_slice(start);
        // The last iteration goes straight to points, which spares the largest buffer.
        for _ in 1..count {
            self.images.resize(self.states.len() * system.map_count(), 0.0);
            for (map, images) in self.images.chunks_exact_mut(self.states.len()).enumerate() {
                for (state, image) in self.states.chunks_exact(size).zip(images.chunks_exact_mut(size)) {
                    system.apply(size, map, state, image);
                }
            }
            std::mem::swap(&mut self.states, &mut self.images);
        }
        if count == 0 {
            return points.extend(self.states.chunks_exact(size).map(|state| system.project(size, state)));
        }
        self.images.resize(size, 0.0);
        let image = &mut self.images[..size];
        for map in 0..system.map_count() {
            points.extend(self.states.chunks_exact(size).map(|state| {
                system.apply(size, map, state, image);
                system.project(size, image)
            }));
        }
    }
}
