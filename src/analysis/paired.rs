//! One paired test: two sides' values on the same shapes.
//!
//! A shape on which one side failed is a loss for it, larger than any other.

use std::iter::repeat_n;

use super::stats;

/// Values this close, as a share of the larger or of their scale, are a tie: no measure is finer.
const TIE: f64 = 1e-8;
/// With a larger adjusted p, two sides are not told apart.
pub(crate) const SIGNIFICANT: f64 = 0.05;

/// The shapes of one test.
#[derive(Default)]
pub(super) struct Pairs {
    /// Of the shapes on which neither side failed.
    differences: Vec<f64>,
    ratios: Vec<f64>,
    /// By how much the first side is better.
    gains: Vec<f64>,
    /// The shapes on which the first side alone failed, and the second alone.
    pub failed: [usize; 2],
}

/// What a test found.
pub(crate) struct TestResult {
    /// The shapes on which the first side is better, equal and worse.
    pub score: [usize; 3],
    /// Those among them on which the first side alone failed, and the second alone.
    pub failed: [usize; 2],
    /// From -1 to 1, where the first side wins on every shape.
    pub effect: f64,
    /// The median of first minus second, and of first over second, each with its interval, where
    /// neither failed.
    pub difference: [Option<f64>; 3],
    pub ratio: [Option<f64>; 3],
    pub statistic: f64,
    pub p: f64,
    /// With Holm's correction over the report's tests of one kind, and over the test's own family. The
    /// second is the one that is quoted.
    pub p_holm: f64,
    pub p_family: f64,
}

/// Which of the two sides a test shows to be better.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Favours {
    First,
    Second,
    Neither,
}

impl Pairs {
    /// `gain` is by how much the first value is the better one.
    pub fn add(&mut self, [a, b]: [f64; 2], gain: f64, scale: f64) {
        let is_tie = (a - b).abs() <= TIE * a.max(b).max(scale);
        self.differences.push(if is_tie { 0.0 } else { a - b });
        self.ratios.push(if is_tie { 1.0 } else { a / b });
        self.gains.push(if is_tie { 0.0 } else { gain });
    }

    /// `None` if there is no shape.
    pub fn test(mut self) -> Option<TestResult> {
        self.gains
            .extend(repeat_n(f64::NEG_INFINITY, self.failed[0]));
        self.gains.extend(repeat_n(f64::INFINITY, self.failed[1]));
        let (statistic, p) = (!self.gains.is_empty()).then(|| stats::wilcoxon(&self.gains))?;
        let count = |test: fn(f64) -> bool| self.gains.iter().filter(|&&gain| test(gain)).count();
        Some(TestResult {
            score: [
                count(|gain| gain > 0.0),
                count(|gain| gain == 0.0),
                count(|gain| gain < 0.0),
            ],
            failed: self.failed,
            effect: stats::rank_biserial(&self.gains),
            difference: median_with_interval(&mut self.differences),
            ratio: median_with_interval(&mut self.ratios),
            statistic,
            p,
            p_holm: p,
            p_family: p,
        })
    }
}

impl TestResult {
    pub fn is_all_ties(&self) -> bool {
        self.score[0] + self.score[2] == 0
    }

    pub fn favours(&self) -> Favours {
        match self.p_family < SIGNIFICANT {
            true if self.effect > 0.0 => Favours::First,
            true if self.effect < 0.0 => Favours::Second,
            _ => Favours::Neither,
        }
    }
}

/// Holm's correction over one family of tests. It sets both adjusted values.
pub(super) fn correct(family: Vec<&mut TestResult>) {
    let adjusted = stats::holm(&family.iter().map(|evidence| evidence.p).collect::<Vec<_>>());
    family
        .into_iter()
        .zip(adjusted)
        .for_each(|(evidence, p)| (evidence.p_holm, evidence.p_family) = (p, p));
}

fn median_with_interval(values: &mut [f64]) -> [Option<f64>; 3] {
    values.sort_by(f64::total_cmp);
    let interval = stats::median_interval(values);
    [
        stats::quantile(values, 0.5),
        interval.map(|ends| ends[0]),
        interval.map(|ends| ends[1]),
    ]
    .map(|value| value.filter(|value| value.is_finite()))
}
