//! 95% percentile-bootstrap intervals.
//!
//! The mean's interval is Efron's percentile bootstrap from 2,000 resamples, which is too narrow
//! for a handful of shapes. The median's needs no resampling.

use std::collections::BTreeMap;

use crate::geometry::lanes::vectorised;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

const RESAMPLES: usize = 2000;
const TAIL: f64 = 0.025;
/// Samples of one size are resampled together, this many at a time.
const BLOCK: usize = 32;

/// The interval of each sample's mean; none for fewer than two values. The draws depend on the
/// seed and the sample's size alone, so no interval changes when another sample is added.
pub(crate) fn mean_intervals(samples: &[Vec<f64>], seed: u64) -> Vec<Option<[f64; 2]>> {
    let mut by_size: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    (0..samples.len())
        .filter(|&index| samples[index].len() > 1)
        .for_each(|index| by_size.entry(samples[index].len()).or_default().push(index));
    let blocks: Vec<&[usize]> = by_size
        .values()
        .flat_map(|indices| indices.chunks(BLOCK))
        .collect();
    let found: Vec<Vec<[f64; 2]>> = blocks
        .par_iter()
        .map(|block| {
            resample(
                &block
                    .iter()
                    .map(|&index| &samples[index][..])
                    .collect::<Vec<_>>(),
                seed,
            )
        })
        .collect::<Vec<_>>();
    let mut intervals = vec![None; samples.len()];
    blocks
        .into_iter()
        .flatten()
        .zip(found.into_iter().flatten())
        .for_each(|(&index, interval)| intervals[index] = Some(interval));
    intervals
}

fn resample(samples: &[&[f64]], seed: u64) -> Vec<[f64; 2]> {
    vectorised!(_ => {
        let size = samples[0].len();
        let rows: Vec<[f64; BLOCK]> = (0..size)
            .map(|row| {
                std::array::from_fn(|column| samples.get(column).map_or(0.0, |sample| sample[row]))
            })
            .collect();
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut sums = vec![[0.0; BLOCK]; RESAMPLES];
        for sum in &mut sums {
            let mut total = [0.0; BLOCK];
            for _ in 0..size {
                let row = &rows[random.random_range(0..size as u32) as usize];
                total
                    .iter_mut()
                    .zip(row)
                    .for_each(|(total, value)| *total += value);
            }
            *sum = total;
        }
        let interval = |column: usize| {
            let mut sums: Vec<f64> = sums.iter().map(|sum| sum[column]).collect();
            let rank = (TAIL * RESAMPLES as f64) as usize;
            [rank - 1, RESAMPLES - rank]
                .map(|rank| *sums.select_nth_unstable_by(rank, f64::total_cmp).1 / size as f64)
        };
        (0..samples.len()).map(interval).collect()
    })
}

/// The distribution-free interval of the median between two order statistics, whose ranks come
/// from the binomial distribution. It covers at least 95%, so fewer than six values have none.
pub(crate) fn median_interval(sorted: &[f64]) -> Option<[f64; 2]> {
    let size = sorted.len() as f64;
    let probability = |count: f64| {
        libm::exp(
            libm::lgamma(size + 1.0)
                - libm::lgamma(count + 1.0)
                - libm::lgamma(size - count + 1.0)
                - size * std::f64::consts::LN_2,
        )
    };
    let mut below = 0.0;
    let outside = (0..sorted.len()).take_while(|&count| {
        below += probability(count as f64);
        below <= TAIL
    });
    outside
        .last()
        .map(|rank| [sorted[rank], sorted[sorted.len() - 1 - rank]])
}
