//! Each row's nearest other row, by Euclidean distance.
//!
//! The search is exact. Rows are sorted along the first principal component, and each looks outward
//! until the gap along that alone is too wide. A distance is given up as soon as its sum is too large.

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::components::Components;

/// Of equally near rows, the one that is met first wins. A row that is alone has none.
pub(super) fn nearest_others(rows: &[&[f64]]) -> Vec<Option<usize>> {
    let Some(components) = Components::of(rows) else {
        return vec![None; rows.len()];
    };
    let mut sorted: Vec<(usize, [f64; 2])> = rows
        .iter()
        .map(|row| components.scores(row))
        .enumerate()
        .collect();
    sorted.sort_by_key(|(_, scores)| OrderedFloat(scores[0]));
    let nearest = |place: usize| {
        crate::interrupt::check_cancelled();
        let (own, [x, y]) = sorted[place];
        let (mut least, mut nearest) = (f64::INFINITY, None);
        let mut is_open = [true; 2];
        for step in 1.. {
            for (side, other) in [place.checked_sub(step), Some(place + step)]
                .into_iter()
                .enumerate()
            {
                let other = other
                    .and_then(|other| sorted.get(other))
                    .filter(|_| is_open[side]);
                let Some(&(other, [across, up])) =
                    other.filter(|(_, scores)| (scores[0] - x) * (scores[0] - x) < least)
                else {
                    is_open[side] = false;
                    continue;
                };
                if (across - x) * (across - x) + (up - y) * (up - y) < least
                    && let Some(square) = square_below(rows[own], rows[other], least)
                {
                    (least, nearest) = (square, Some(other));
                }
            }
            if is_open == [false; 2] {
                break;
            }
        }
        (own, nearest)
    };
    let mut found: Vec<(usize, Option<usize>)> = (0..rows.len())
        .into_par_iter()
        .map(nearest)
        .collect::<Vec<_>>();
    found.sort_by_key(|pair| pair.0);
    found.into_iter().map(|pair| pair.1).collect()
}

/// The squared distance, if it is below the bound. The first harmonics differ most.
fn square_below(one: &[f64], other: &[f64], bound: f64) -> Option<f64> {
    let mut sum = 0.0;
    for (one, other) in one.as_chunks::<4>().0.iter().zip(other.as_chunks::<4>().0) {
        sum += (0..4)
            .map(|at| (one[at] - other[at]) * (one[at] - other[at]))
            .sum::<f64>();
        if sum >= bound {
            return None;
        }
    }
    Some(sum)
}
