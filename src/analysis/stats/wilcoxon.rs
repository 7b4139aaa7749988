//! Wilcoxon's signed-rank test, with the choices that scipy makes by default, and Holm's
//! correction.
//!
//! The exact distribution is counted for small samples, and otherwise the normal one stands in.
//! The test assumes that the pairs are independent, which shapes of one class may not be.

use ordered_float::OrderedFloat;

/// The exact distribution is used up to this many pairs, or up to the second number if there are
/// ties or zeros.
const EXACT_UP_TO: [usize; 2] = [50, 13];

/// The smaller rank sum and the two-sided p. Zero differences are dropped, and equal ones share
/// their mean rank.
pub(crate) fn wilcoxon(differences: &[f64]) -> (f64, f64) {
    let SignedRanks {
        ranks,
        positive,
        tie_term,
    } = SignedRanks::of(differences);
    let count = ranks.len() as f64;
    let smaller = positive.min(ranks.len() * (ranks.len() + 1) - positive);
    let is_plain = tie_term == 0.0 && ranks.len() == differences.len();
    let p = if ranks.is_empty() || differences.len() <= EXACT_UP_TO[usize::from(!is_plain)] {
        let mut ways = vec![0.0; smaller + 1];
        ways[0] = 1.0;
        for rank in ranks {
            (rank..=smaller)
                .rev()
                .for_each(|sum| ways[sum] += ways[sum - rank]);
        }
        2.0 * ways.iter().sum::<f64>() / libm::exp2(count)
    } else {
        let variance = (count * (count + 1.0) * (2.0 * count + 1.0) - tie_term / 2.0) / 24.0;
        libm::erfc((count * (count + 1.0) / 4.0 - smaller as f64 / 2.0) / (2.0 * variance).sqrt())
    };
    (smaller as f64 / 2.0, p.min(1.0))
}

/// Holm's step-down adjustment of one family of p-values.
pub(crate) fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut floor) = (vec![0.0; p_values.len()], 0.0f64);
    for (position, index) in order.into_iter().enumerate() {
        floor = floor
            .max(p_values[index] * (p_values.len() - position) as f64)
            .min(1.0);
        adjusted[index] = floor;
    }
    adjusted
}

/// The effect size: the positive differences' share of the ranks, less the negative ones'.
pub(crate) fn rank_biserial(differences: &[f64]) -> f64 {
    let SignedRanks {
        ranks, positive, ..
    } = SignedRanks::of(differences);
    match ranks.iter().sum::<usize>() {
        0 => 0.0,
        total => 2.0 * positive as f64 / total as f64 - 1.0,
    }
}

/// Ranks are doubled, which keeps mean ranks whole.
#[derive(Default)]
struct SignedRanks {
    ranks: Vec<usize>,
    /// The sum of the positive differences' ranks.
    positive: usize,
    tie_term: f64,
}

impl SignedRanks {
    fn of(differences: &[f64]) -> Self {
        let (mut nonzero, mut all) = (differences.to_vec(), Self::default());
        nonzero.retain(|&difference| difference != 0.0);
        nonzero.sort_by_key(|difference| OrderedFloat(difference.abs()));
        for tied in nonzero.chunk_by(|a, b| a.abs() == b.abs()) {
            let (rank, count) = (2 * all.ranks.len() + tied.len() + 1, tied.len() as f64);
            all.ranks.extend(std::iter::repeat_n(rank, tied.len()));
            all.positive += rank * tied.iter().filter(|&&difference| difference > 0.0).count();
            all.tie_term += count * count * count - count;
        }
        all
    }
}
