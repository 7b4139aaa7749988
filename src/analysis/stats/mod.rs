//! Statistics over shapes.

mod bootstrap;
mod friedman;
#[cfg(test)]
mod tests;
mod wilcoxon;

pub(crate) use bootstrap::{mean_intervals, median_interval};
pub(crate) use friedman::{friedman, ranks};
pub(crate) use wilcoxon::{holm, rank_biserial, wilcoxon};

pub(crate) fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

/// The sample standard deviation.
pub(crate) fn deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() > 1)?;
    Some(
        (values
            .iter()
            .map(|value| (value - mean) * (value - mean))
            .sum::<f64>()
            / (values.len() - 1) as f64)
            .sqrt(),
    )
}

/// The five-number summary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub min: f64,
    pub q1: f64,
    pub median: f64,
    pub q3: f64,
    pub max: f64,
}

impl Spread {
    pub fn of(mut values: Vec<f64>) -> Option<Self> {
        values.sort_by(f64::total_cmp);
        let [q1, median, q3] = [0.25, 0.5, 0.75].map(|share| quantile(&values, share));
        Some(Self {
            min: *values.first()?,
            q1: q1?,
            median: median?,
            q3: q3?,
            max: *values.last()?,
        })
    }
}

/// Interpolates linearly between ranks, as numpy and R do by default.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    let rank = share * sorted.len().checked_sub(1)? as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

/// Wilson's 95% interval for a share.
pub(crate) fn wilson_interval(hits: usize, trials: usize) -> [f64; 2] {
    const Z: f64 = 1.959_963_984_540_054;
    let (hits, trials) = (hits as f64, trials as f64);
    let reach = Z * (hits * (trials - hits) / trials + Z * Z / 4.0).sqrt();
    [-reach, reach].map(|reach| ((hits + Z * Z / 2.0 + reach) / (trials + Z * Z)).clamp(0.0, 1.0))
}
