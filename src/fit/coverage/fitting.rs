//! Fits every arc of a network, and mends the fits until they form the same map.

use rayon::prelude::*;

use super::border::{FitLine, FittedBorder};
use super::faults::{NearbyArc, faults, nearby_arcs};
use super::network::{ArcPath, Network};
use crate::error::Result;
use crate::model::Segment;

/// A shape that must come nearer has its worst arcs fitted again, within this share of its error.
const TIGHTER: f64 = 0.9;

/// A network's arcs with their fits.
pub(crate) struct Coverage<'a> {
    network: &'a Network,
    borders: Vec<FittedBorder<'a>>,
    nearby_arcs: Vec<NearbyArc>,
}

impl<'a> Coverage<'a> {
    /// Each shape has a tolerance, and an arc gets the least of its shapes'. Nothing is fitted yet.
    pub fn new(network: &'a Network, tolerances: &[f64]) -> Self {
        let borders: Vec<FittedBorder<'a>> = (network.arcs.iter())
            .map(|arc| {
                let shapes = arc.paths.iter().map(|&path| network.paths[path].shape);
                let least = shapes.map(|shape| tolerances[shape]).reduce(f64::min);
                FittedBorder::new(arc, least.unwrap_or_default())
            })
            .collect();
        Self {
            network,
            nearby_arcs: nearby_arcs(network, &borders),
            borders,
        }
    }

    /// Fits what waits for it, and mends the faults. Tells for each shape whether it has changed.
    ///
    /// Each round adds a pin, so this ends with the source's own edges at the latest.
    pub fn fit(&mut self, fit_line: FitLine<'_>) -> Result<Vec<bool>> {
        let mut is_changed = vec![false; self.network.shape_count()];
        loop {
            let mut waiting: Vec<&mut FittedBorder<'a>> = self.borders.iter_mut().collect();
            waiting.retain(|border| !border.is_fitted());
            if waiting.is_empty() {
                return Ok(is_changed);
            }
            for &path in waiting.iter().flat_map(|border| &border.arc.paths) {
                is_changed[self.network.paths[path].shape] = true;
            }
            let ends = waiting.into_par_iter().map(|border| border.fit(fit_line));
            // The first failure in order is the same on any number of threads.
            ends.collect::<Vec<_>>()
                .into_iter()
                .collect::<Result<()>>()?;
            self.mend();
        }
    }

    fn mend(&mut self) {
        let mut faults = faults(self.network, &self.borders, &self.nearby_arcs);
        faults.sort_by_key(|fault| (fault.arc, fault.stretch));
        faults.dedup_by_key(|fault| (fault.arc, fault.stretch));
        // A pin renumbers the stretches after it.
        for fault in faults.iter().rev() {
            let border = &mut self.borders[fault.arc];
            let vertex = border.worst_vertex(fault.stretch, fault.place);
            border.pin(fault.stretch, vertex);
        }
    }

    /// Has the next fit bring some shapes nearer to their sources.
    pub fn tighten(&mut self, shapes: &[usize]) {
        let mut limits = vec![f64::INFINITY; self.borders.len()];
        for &shape in shapes {
            let paths = self.network.paths_of(shape).iter();
            let arcs = paths.flat_map(|path| &path.links).map(|link| link.arc);
            let errors = arcs.clone().map(|arc| self.borders[arc].error());
            let limit = TIGHTER * errors.fold(0.0, f64::max);
            arcs.for_each(|arc| limits[arc] = limits[arc].min(limit));
        }
        for (border, limit) in self.borders.iter_mut().zip(limits) {
            if border.error() > limit {
                *border = FittedBorder::new(border.arc, limit);
            }
        }
    }

    /// The segments of each of a shape's polylines, in its own direction.
    pub fn segments_of(&self, shape: usize) -> Vec<Vec<Segment>> {
        let of_path = |path: &ArcPath| {
            (path.links.iter())
                .flat_map(|link| self.borders[link.arc].segments(link.is_reversed))
                .collect()
        };
        self.network.paths_of(shape).iter().map(of_path).collect()
    }
}
