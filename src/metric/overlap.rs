//! Intersection over union of two figures of rings, summed over upright strips in which no edges
//! cross.
//!
//! Polygon clippers round each crossing to a grid, and take minutes over a few edges that run back
//! and forth along one line. An area needs no outline, so crossings that enclose nothing are
//! ignored.

use crate::geometry::{Index, Point, polyline, rings};

/// A crossing counts if it changes this much area, with the diagonal as the unit.
const LEAST_AREA: f64 = 1e-15;
/// Points in no order cross quadratically often. Past this many visits to edges for the sake of
/// crossings, and 100 more for each edge, a figure is a tangle.
const MOST_VISITS: usize = 50_000_000;

/// An edge that is not upright.
struct Slope {
    left: Point,
    right: Point,
    /// What it adds to each figure's winding number.
    winding: [i32; 2],
    /// Its y on both borders of the current strip.
    heights: [f64; 2],
}

impl Slope {
    fn middle(&self) -> f64 {
        (self.heights[0] + self.heights[1]) / 2.0
    }

    /// Where in the strip it crosses its neighbour.
    fn crossing(&self, next: &Self, [from, to]: [f64; 2]) -> Option<f64> {
        let [before, after] = [0, 1].map(|border| next.heights[border] - self.heights[border]);
        (before.min(after) * (to - from) < -LEAST_AREA)
            .then(|| from + (to - from) * before / (before - after))
            .filter(|&x| from < x && x < to)
    }
}

/// `None` unless each figure is made of closed polylines, is no tangle, and encloses some area. A
/// ring inside another is a hole.
pub(crate) fn area_overlap(first: &Index, second: &Index) -> Option<f64> {
    let mut waiting = sides([first, second])?;
    waiting.sort_by(|a, b| b.left.x.total_cmp(&a.left.x));
    let mut borders: Vec<f64> = waiting
        .iter()
        .flat_map(|side| [side.left.x, side.right.x])
        .collect();
    borders.sort_by(f64::total_cmp);
    borders.reverse();
    borders.dedup();
    let mut visits_left = MOST_VISITS + 100 * waiting.len();
    let (mut active, mut shared, mut union) = (Vec::<Slope>::new(), 0.0, 0.0);
    let mut from = borders.pop()?;
    while let Some(&to) = borders.last() {
        active.retain(|side| side.right.x > from);
        active.extend(std::iter::from_fn(|| {
            waiting.pop_if(|side| side.left.x <= from)
        }));
        for Slope {
            left,
            right,
            heights,
            ..
        } in &mut active
        {
            *heights = [from, to].map(|x| left.lerp(*right, (x - left.x) / (right.x - left.x)).y);
        }
        active.sort_by(|a, b| a.middle().total_cmp(&b.middle()));
        if let Some(x) = active
            .windows(2)
            .find_map(|pair| pair[0].crossing(&pair[1], [from, to]))
        {
            visits_left = visits_left.checked_sub(active.len())?;
            borders.push(x);
            continue;
        }
        let mut winding = [0, 0];
        for pair in active.windows(2) {
            winding = [0, 1].map(|figure| winding[figure] + pair[0].winding[figure]);
            let area = (pair[1].middle() - pair[0].middle()) * (to - from);
            shared += if winding.contains(&0) { 0.0 } else { area };
            union += if winding == [0, 0] { 0.0 } else { area };
        }
        from = borders.pop()?;
    }
    (union > LEAST_AREA).then(|| shared / union)
}

fn sides(figures: [&Index; 2]) -> Option<Vec<Slope>> {
    let bounds = figures[0].bounds().union(figures[1].bounds());
    let (centre, scale) = (
        bounds.centre(),
        1.0 / bounds.diagonal().max(f64::MIN_POSITIVE),
    );
    let mut sides = Vec::new();
    for (figure, winding) in figures.into_iter().zip([[1, 0], [0, 1]]) {
        let figure = figure.to_figure();
        if !figure.is_rings() {
            return None;
        }
        let are_holes = rings::are_holes(&rings::parents(&figure));
        for ((ring, _), is_hole) in figure.polylines().zip(are_holes) {
            let sense = if (polyline::signed_area(ring) < 0.0) == is_hole {
                1
            } else {
                -1
            };
            for (a, b) in polyline::edges(ring, true) {
                let [a, b] = [a, b].map(|point| (point - centre) * scale);
                let (left, right, sign) = if a.x < b.x {
                    (a, b, sense)
                } else {
                    (b, a, -sense)
                };
                sides.extend((a.x != b.x).then_some(Slope {
                    left,
                    right,
                    winding: winding.map(|turn| sign * turn),
                    heights: [0.0; 2],
                }));
            }
        }
    }
    Some(sides)
}
