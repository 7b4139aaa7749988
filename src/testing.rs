//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::geometry::Point;
use crate::model::turn;

pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn points(pairs: &[[f64; 2]]) -> Vec<Point> {
    pairs.iter().copied().map(Point::from).collect()
}

pub(crate) fn assert_close(found: &[f64], expected: &[f64], within: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(
        found
            .iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= within),
        "{found:?} against {expected:?}"
    );
}

pub(crate) fn assert_same_points(found: &[Point], expected: &[Point], within: f64) {
    let flat = |points: &[Point]| points.iter().flat_map(|p| [p.x, p.y]).collect::<Vec<_>>();
    assert_close(&flat(found), &flat(expected), within);
}

/// A closed curve whose radius has one wave of each of the given heights.
pub(crate) fn blob(count: usize, radius: f64, waves: &[f64]) -> Vec<Point> {
    let at = |share: f64| {
        turn(share)
            * (2..).zip(waves).fold(radius, |sum, (order, height)| {
                sum + height * turn(f64::from(order) * share + height).x
            })
    };
    (0..count)
        .map(|index| at(index as f64 / count as f64))
        .collect()
}

/// The same curve as a chain of pixels.
pub(crate) fn pixel_blob(radius: f64, waves: &[f64]) -> Vec<Point> {
    let mut chain: Vec<Point> = blob(200 * radius as usize, radius, waves)
        .iter()
        .map(|p| Point::new(p.x.round(), p.y.round()))
        .collect();
    chain.dedup();
    chain.truncate(chain.len() - usize::from(chain.first() == chain.last()));
    chain
}

/// One named test for each set of arguments to a checking function, so that a failure names its
/// case.
macro_rules! cases {
    ($check:ident: $($name:ident($($argument:expr),*),)*) => {
        mod $check {
            use super::*;
            $(#[test]
            fn $name() {
                $check($($argument),*);
            })*
        }
    };
}

pub(crate) use cases;
