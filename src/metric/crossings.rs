//! Where polylines cross or touch themselves.
//!
//! The index offers the pairs of edges whose boxes meet, and the signs of four cross products
//! decide each. Those signs are exact for pixels, and elsewhere can err only within rounding of a
//! touch.

use crate::geometry::{Bounds, Edge, Index, Point};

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
    let mut ends: Vec<usize> = (1..=figure.edges().len()).collect();
    for run in figure.runs() {
        ends[run.end - 1] = if run.closed { run.start } else { run.end - 1 };
    }
    let line = |edge: usize| [figure.edges()[edge].start, figure.edges()[ends[edge]].start];
    let mut found = Vec::new();
    figure.for_each_close_pair(&mut |first, second| {
        let are_neighbours = ends[first] == second || ends[second] == first;
        if ends[first] != first
            && ends[second] != second
            && let Some((place, is_crossing)) = meeting(line(first), line(second), are_neighbours)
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
fn meeting([a, b]: [Point; 2], [c, d]: [Point; 2], are_neighbours: bool) -> Option<(Edge, bool)> {
    if !Bounds::of(&[a, b]).meets(&Bounds::of(&[c, d])) {
        return None;
    }
    let [side_c, side_d] = [c, d].map(|point| (b - a).cross(point - a));
    let [side_a, side_b] = [a, b].map(|point| (d - c).cross(point - c));
    if side_c == 0.0 && side_d == 0.0 {
        let [from, to] =
            [c, d].map(|point| ((point - a).dot(b - a) / (b - a).length_squared()).clamp(0.0, 1.0));
        if from != to {
            return Some((Edge::between(a.lerp(b, from), a.lerp(b, to)), false));
        }
    }
    if are_neighbours {
        return None;
    }
    let differ = |one: f64, other: f64| one < 0.0 && other > 0.0 || one > 0.0 && other < 0.0;
    let lies_on = |point: Point, start: Point, end: Point| {
        point != end && (point - start).dot(point - end) <= 0.0
    };
    let (point, is_crossing) = if differ(side_c, side_d) && differ(side_a, side_b) {
        (a.lerp(b, side_a / (side_a - side_b)), true)
    } else if side_c == 0.0 && lies_on(c, a, b) {
        (c, false)
    } else if side_a == 0.0 && lies_on(a, c, d) {
        (a, false)
    } else {
        return None;
    };
    Some((Edge::between(point, point), is_crossing))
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
