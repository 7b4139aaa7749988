//! Mean ranks over blocks, and Friedman's test of whether they differ.

/// From 1 for the least. Equal values share their mean rank.
pub(crate) fn ranks<T: PartialOrd>(values: &[T]) -> Vec<f64> {
    let rank = |value: &T| {
        let below = values.iter().filter(|&other| other < value).count();
        let equal = values.iter().filter(|&other| other == value).count();
        below as f64 + (equal as f64 + 1.0) / 2.0
    };
    values.iter().map(rank).collect()
}

/// The p of the chi-squared approximation, corrected for ties as scipy does. Each block has the ranks of
/// the same methods. `None` if all are tied.
pub(crate) fn friedman(blocks: &[Vec<f64>]) -> Option<f64> {
    let methods = blocks.first()?.len();
    let middle = (methods as f64 + 1.0) / 2.0;
    let excess = |method: usize| {
        blocks
            .iter()
            .map(|ranks| ranks[method] - middle)
            .sum::<f64>()
    };
    let between: f64 = (0..methods).map(|method| excess(method).powi(2)).sum();
    let all: f64 = blocks
        .iter()
        .flatten()
        .map(|rank| (rank - middle).powi(2))
        .sum();
    (all > 0.0).then(|| chi_squared_tail((methods - 1) as f64 * between / all, methods - 1))
}

/// The tails for 0 and 1 degrees of freedom are known, and each two more add one term.
fn chi_squared_tail(statistic: f64, freedom: usize) -> f64 {
    let half = statistic / 2.0;
    if half == 0.0 {
        return 1.0;
    }
    let first = if freedom.is_multiple_of(2) {
        0.0
    } else {
        libm::erfc(half.sqrt())
    };
    let terms = (freedom % 2..freedom).step_by(2).map(|lower| {
        let order = lower as f64 / 2.0;
        libm::exp(order * libm::log(half) - half - libm::lgamma(order + 1.0))
    });
    (first + terms.sum::<f64>()).min(1.0)
}
