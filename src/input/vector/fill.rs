//! What each ring of a filled path is to the painted area, under the fill rules of SVG 1.1, 11.3.
//!
//! Rings are kept or left out whole. Where they overlap, the painted area has an edge that no ring
//! follows, and that is reported.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ordered_float::OrderedFloat;

use crate::geometry::crossing::winding;
use crate::geometry::rings::nest;
use crate::geometry::{Bounds, Figure, Index, Point, polyline};
use crate::metric::contacts;

/// A probe lies this share of a ring's diagonal from its edge.
const PROBE_DEPTH: f64 = 1e-6;
/// Each probe costs a pass over a ring, so one question gets no more than this many.
const MOST_LOOKS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FillRule {
    NonZero,
    EvenOdd,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RingRole {
    Outline,
    Hole,
    /// There is paint on both sides, so the ring cannot be seen.
    Buried,
}

#[derive(Clone, Copy)]
pub(super) struct FilledRing {
    pub role: RingRole,
    /// Only a part of the ring is an edge of the painted area.
    pub overlaps: bool,
}

/// How two rings meet.
#[derive(Default)]
struct Meeting {
    crosses: bool,
    /// A shared stretch counts for both of its ends.
    touches: usize,
}

/// By the two rings' positions, the earlier one first.
type Meetings = BTreeMap<[usize; 2], Meeting>;

impl FillRule {
    fn paints(self, winding: i32) -> bool {
        match self {
            Self::NonZero => winding != 0,
            Self::EvenOdd => winding % 2 != 0,
        }
    }
}

pub(super) fn rings(lines: &[&[Point]], rule: FillRule) -> Vec<FilledRing> {
    let (meetings, covers_itself) = meetings(lines, rule);
    let roles = roles(lines, rule, &meetings);
    let mut overlaps = covers_itself;
    for (pair, meeting) in &meetings {
        let are_seen = pair.iter().all(|&ring| roles[ring] != RingRole::Buried);
        // Rings that cross exactly at vertices touch at least twice.
        if meeting.crosses || meeting.touches > 1 && are_seen {
            pair.iter().for_each(|&ring| overlaps[ring] = true);
        }
    }
    let ring = |(role, overlaps)| FilledRing { role, overlaps };
    roles.into_iter().zip(overlaps).map(ring).collect()
}

/// Where rings meet each other, and which of them paint over a part of themselves.
fn meetings(lines: &[&[Point]], rule: FillRule) -> (Meetings, Vec<bool>) {
    let (mut meetings, mut covers_itself) = (Meetings::new(), vec![false; lines.len()]);
    let (mut figure, mut positions) = (Figure::default(), Vec::new());
    for (position, line) in lines.iter().enumerate() {
        let mut points = line.to_vec();
        points.dedup();
        if points.first() == points.last() {
            points.pop();
        }
        if points.len() > 2 {
            figure.points.extend(points);
            figure.end_run(true);
            positions.push(position);
        }
    }
    if positions.is_empty() {
        return (meetings, covers_itself);
    }
    let index = Index::new(&figure);
    let ring_of = |edge: usize| positions[index.runs().partition_point(|run| run.end <= edge)];
    let mut looks = vec![0; lines.len()];
    for contact in contacts(&index) {
        let [first, second] = contact.edges.map(ring_of);
        if first != second {
            let meeting = meetings.entry([first, second]).or_default();
            meeting.crosses |= contact.is_crossing;
            meeting.touches += 1 + usize::from(contact.place.along != Point::ZERO);
        } else if rule == FillRule::NonZero && contact.is_crossing && looks[first] < MOST_LOOKS {
            looks[first] += 1;
            let directions = contact.edges.map(|edge| index.edges()[edge].along.unit());
            covers_itself[first] |= winds_twice(lines[first], contact.place.start, directions);
        }
    }
    (meetings, covers_itself)
}

/// Beside a crossing of a pentagram it does, and beside that of a figure of eight it does not.
fn winds_twice(ring: &[Point], crossing: Point, [u, v]: [Point; 2]) -> bool {
    let depth = PROBE_DEPTH * Bounds::of(ring).diagonal();
    [u + v, u - v, v - u, (u + v) * -1.0]
        .into_iter()
        .any(|direction| winding(ring, crossing + direction * depth).abs() > 1)
}

fn roles(lines: &[&[Point]], rule: FillRule, meetings: &Meetings) -> Vec<RingRole> {
    let frames: Vec<Bounds> = lines.iter().map(|&points| Bounds::of(points)).collect();
    let areas: Vec<f64> = lines.iter().map(|p| polyline::signed_area(p)).collect();
    let probes = |ring: usize| just_inside(lines[ring], frames[ring], areas[ring]);
    let first_probe = |ring: usize| probes(ring).next().unwrap_or(lines[ring][0]);
    let first_probes: Vec<Point> = (0..lines.len()).map(first_probe).collect();
    // Of two rings in the very same box, the larger or else the earlier one is outside.
    let size = |ring: usize| (OrderedFloat(areas[ring].abs()), Reverse(ring));
    let mut roles = vec![RingRole::Outline; lines.len()];
    nest(&frames, &first_probes, |inner, around| {
        let may_surround = |&&outer: &&usize| {
            let pair = [outer.min(inner), outer.max(inner)];
            // A ring can also leave another at a vertex, with no edges that cross.
            let leaves = |meeting: &Meeting| {
                meeting.crosses || probes(inner).any(|probe| winding(lines[outer], probe) == 0)
            };
            frames[outer].union(frames[inner]) == frames[outer]
                && (frames[outer] != frames[inner] || size(outer) > size(inner))
                && !meetings.get(&pair).is_some_and(leaves)
        };
        let around = around.iter().filter(may_surround);
        let outside: i32 = around
            .map(|&outer| winding(lines[outer], first_probes[inner]))
            .sum();
        let inside = outside + areas[inner].signum() as i32;
        roles[inner] = match (rule.paints(outside), rule.paints(inside)) {
            (false, _) => RingRole::Outline,
            (true, false) => RingRole::Hole,
            (true, true) => RingRole::Buried,
        };
    });
    roles
}

/// Points beside the middles of edges. A vertex would not do, since a hole may touch its outline.
fn just_inside(points: &[Point], frame: Bounds, area: f64) -> impl Iterator<Item = Point> {
    let depth = PROBE_DEPTH * frame.diagonal() * area.signum();
    polyline::edges(points, true)
        .filter(|(a, b)| a != b)
        .step_by(points.len().div_ceil(MOST_LOOKS))
        .map(move |(a, b)| a.midpoint(b) + (b - a).unit().perpendicular() * depth)
}
