//! The places at which a fitted curve meets itself although its contour does not. A ring that
//! has jumped across another, or has shrunk to a point beside others, counts as one.
//!
//! The curve is flattened to 1e-5 of its size, or to 256 edges a segment if it is rough, so a loop
//! smaller than that can be missed.

use crate::geometry::{Figure, Index, rings};
use crate::metric::{contacts, new_contacts};
use crate::model::Pifs;

const FLATNESS: f64 = 1e-5;
const MOST_EDGES_PER_SEGMENT: usize = 256;

/// The two segments at each such place. `error` is the distance between the curve and the contour.
pub(crate) fn crossings(curve: &Pifs, contour: &Index, error: f64) -> Vec<[usize; 2]> {
    let (outline, segment_of_edge) = curve.outline(
        contour.bounds().resolution(FLATNESS),
        MOST_EDGES_PER_SEGMENT,
    );
    let mut found = contacts(&Index::new(&outline));
    if !found.is_empty() {
        // Two strands that touch on the contour can each move by the error.
        found = new_contacts(
            found,
            &contacts(contour),
            2.0 * error + contour.bounds().resolution(FLATNESS),
        );
    }
    if found.is_empty() {
        let first_segment = |ring: usize| segment_of_edge[outline.runs[ring].start];
        let strays = strays(&outline, contour).into_iter();
        return strays.map(|rings| rings.map(first_segment)).collect();
    }
    found
        .iter()
        .map(|contact| contact.edges.map(|edge| segment_of_edge[edge]))
        .collect()
}

/// Each ring that has left the one that it lay in, or has entered one, with that one. If a ring
/// has shrunk to a point, it is that ring with itself.
fn strays(outline: &Figure, contour: &Index) -> Vec<[usize; 2]> {
    if contour.runs().len() < 2 {
        return Vec::new();
    }
    let mut runs = outline.runs.iter();
    if let Some(point) = runs.position(|run| run.end - run.start == 1) {
        return vec![[point, point]];
    }
    if outline.runs.len() != contour.runs().len() {
        return Vec::new();
    }
    let parents = rings::parents(&contour.to_figure())
        .into_iter()
        .zip(rings::parents(outline));
    parents
        .enumerate()
        .filter(|(_, (old, new))| old != new)
        .filter_map(|(ring, (old, new))| Some([ring, old.or(new)?]))
        .collect()
}
