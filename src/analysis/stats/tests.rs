//! The expected values are those of scipy 1.17.

use super::*;
use crate::testing::assert_close;

#[test]
fn wilcoxon_agrees_with_scipy() {
    let scattered = |count: i32| {
        (0..count)
            .map(|i| f64::from(i * 37 % 101) - 35.25)
            .collect::<Vec<_>>()
    };
    let cases = [
        (
            vec![1.5, -0.7, 2.2, 3.1, -0.2, 0.9, 4.0, 1.1],
            [3.0, 0.0390625],
        ),
        (
            vec![1.0, 1.0, -1.0, 2.0, 2.0, 3.0, 0.0, 0.0, -4.0, 5.0],
            [9.0, 0.25],
        ),
        (vec![2.0], [0.0, 1.0]),
        (
            (0..20).map(|i| f64::from(i * 7 % 11 - 3)).collect(),
            [34.0, 0.024445369306417008],
        ),
        (scattered(50), [329.0, 0.0024399375469918994]),
        (scattered(60), [473.0, 0.0011386098516071575]),
    ];
    for (differences, expected) in cases {
        assert_close(&<[f64; 2]>::from(wilcoxon(&differences)), &expected, 1e-12);
    }
    assert_eq!(wilcoxon(&[0.0; 30]), (0.0, 1.0));
}

#[test]
fn holm_steps_down() {
    assert_close(
        &holm(&[0.01, 0.04, 0.03, 0.005, 0.9]),
        &[0.04, 0.09, 0.09, 0.025, 0.9],
        1e-15,
    );
}

#[test]
fn intervals_agree_with_scipy() {
    let sample: Vec<f64> = (0..40).map(|i| f64::from(i * 37 % 101) / 10.0).collect();
    let intervals = mean_intervals(&[vec![1.0], sample.clone(), vec![2.0; 40]], 1);
    assert_close(&intervals[1].unwrap(), &[4.0725, 5.9], 0.07);
    assert_eq!(
        [intervals[0], intervals[2], intervals[1]],
        [None, Some([2.0; 2]), mean_intervals(&[sample], 1)[0]]
    );
    let ranks = [5, 6, 20, 100]
        .map(|count| median_interval(&(0..count).map(f64::from).collect::<Vec<_>>()));
    assert_eq!(
        ranks,
        [
            None,
            Some([0.0, 5.0]),
            Some([5.0, 14.0]),
            Some([39.0, 60.0])
        ]
    );
}

#[test]
fn spread_of_a_small_sample() {
    let values = vec![4.0, 1.0, 2.0, 9.0];
    let spread = Spread::of(values.clone()).unwrap();
    assert_close(
        &[
            spread.q1,
            spread.median,
            spread.q3,
            deviation(&values).unwrap(),
        ],
        &[1.75, 3.0, 5.25, (38.0f64 / 3.0).sqrt()],
        1e-15,
    );
}

#[test]
fn the_effect_size_is_the_balance_of_the_ranks() {
    assert_close(
        &[rank_biserial(&[1.0, -2.0, 0.0, f64::INFINITY, 3.0])],
        &[0.6],
        1e-15,
    );
}

#[test]
fn friedman_with_ties_agrees_with_scipy() {
    let blocks = [
        [1.0, 2.0, 2.0, 5.0],
        [1.0, 4.0, 3.0, 9.0],
        [2.0, 1.0, 3.0, 3.0],
        [0.0, 1.0, 7.0, 8.0],
    ];
    let p = |methods: usize| {
        let ranks: Vec<Vec<f64>> = blocks
            .iter()
            .map(|block| super::ranks(&block[..methods]))
            .collect();
        super::friedman(&ranks).unwrap()
    };
    assert!(
        (p(4) - 0.026302175987225455).abs() < 1e-12 && (p(3) - 0.12660710278908355).abs() < 1e-12
    );
    assert_eq!(super::friedman(&[vec![1.5, 1.5]]), None);
}
