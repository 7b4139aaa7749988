//! John's combined IFS: the maps of several curves, taken as one system.
//!
//! Maps that converge for each curve need not converge together. The test for that looks at short
//! products of maps only, so it can prove divergence and cannot rule it out.

use super::maps::Maps;
use crate::error::{Cause, Error, Result};
use crate::geometry::Affine;
use crate::model::Segment;

/// How many products of maps the divergence test looks at.
const MOST_PRODUCTS: usize = 20_000;

pub(super) fn plane_maps(segments: &[Segment], splits: &[f64]) -> Result<Vec<Affine>> {
    let mut all = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        let Maps::Plane(maps) = segment.maps(splits) else {
            return Err(Error::invalid(format!(
                "segment {} has no maps of the plane, so it cannot join a combined IFS: only \
                 lines, quadratics that are not straight, Chaikin arcs and fractal functions can",
                index + 1
            )));
        };
        all.extend(maps);
    }
    Ok(all)
}

/// Refuses a system in which some short sequence of maps expands: repeated, it leaves every bound.
/// A norm above one proves nothing, since a Bézier curve's own maps can have that and converge.
pub(super) fn check_bounded(maps: &[Affine]) -> Result<()> {
    let mut products = vec![Affine::IDENTITY];
    while products.len() == 1 || products.len() * maps.len() <= MOST_PRODUCTS {
        products = products
            .iter()
            .flat_map(|product| maps.iter().map(|map| map.after(product)))
            .collect();
        if let Some(radius) = products
            .iter()
            .map(Affine::spectral_radius)
            .find(|&radius| radius > 1.0 + 1e-6)
        {
            return Err(Cause::Diverged.because(format!(
                "the combined IFS diverges: a sequence of its maps expands the plane {radius:.3} \
                 times; the chaos game may still draw it"
            )));
        }
    }
    Ok(())
}
