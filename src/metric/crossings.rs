//! Where polylines cross or touch themselves.
//!
//! The index offers the pairs of edges whose boxes meet, and an exact test decides each.

use crate::geometry::crossing::{Ends, Meeting, meeting};
use crate::geometry::{Edge, Index, successors};

/// The search ends at this many contacts: points in no order have quadratically many.
const MOST_CONTACTS: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact {
    /// A point, or the stretch along which two edges retrace each other.
    pub place: Edge,
    pub edges: [usize; 2],
    /// The edges pass through each other, away from their ends.
    pub is_crossing: bool,
}

/// No polyline may repeat a point in a row.
pub(crate) fn contacts(figure: &Index) -> Vec<Contact> {
    let ends = successors(figure.runs());
    let line = |edge: usize| [figure.edges()[edge].start, figure.edges()[ends[edge]].start];
    let mut found = Vec::new();
    figure.for_each_close_pair(&mut |first, second| {
        let are_neighbours = ends[first] == second || ends[second] == first;
        if ends[first] != first
            && ends[second] != second
            && let Some((place, is_crossing)) = contact(line(first), line(second), are_neighbours)
        {
            found.push(Contact {
                place,
                edges: [first, second],
                is_crossing,
            });
        }
        found.len() < MOST_CONTACTS
    });
    found
}

/// An edge has its start and not its end, so that a contact at a vertex counts once.
fn contact(one: Ends, other: Ends, are_neighbours: bool) -> Option<(Edge, bool)> {
    match meeting(one, other)? {
        Meeting::Overlap([from, to]) => Some((Edge::between(from, to), false)),
        Meeting::Crossing(point) => Some((Edge::between(point, point), true)),
        Meeting::Touch(point) if are_neighbours || point == one[1] || point == other[1] => None,
        Meeting::Touch(point) => Some((Edge::between(point, point), false)),
    }
}

/// The curve's contacts that the contour does not account for: those farther than `reach` from any
/// of its own, and no more than are left once each of its crossings has excused one.
pub(crate) fn new_contacts(
    mut curve: Vec<Contact>,
    contour: &[Contact],
    reach: f64,
) -> Vec<Contact> {
    let most = curve
        .len()
        .saturating_sub(contour.iter().filter(|contact| contact.is_crossing).count());
    curve.retain(|contact| {
        contour
            .iter()
            .all(|own| own.place.distance_squared(contact.place.start) > reach * reach)
    });
    curve.truncate(most);
    curve
}
