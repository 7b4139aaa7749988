//! The searches find fits as good as they should.

use proptest::prelude::*;

use super::Settings;
use super::testing::{SEGMENTED_KINDS, assert_meets, fit, leaf, within};
use crate::contour::Contour;
use crate::fit::{CurveFitter, PieceFitter, Shape};
use crate::model::{Algorithm, Render};
use crate::testing::{blob, pixel_blob, seeded};

/// The least cost of any closed chain of feasible pieces, by trying them all.
fn exhaustive(contour: &Contour, degree: usize, tolerance: f64) -> usize {
    let (shape, mut fitter) = (Shape::new(contour), CurveFitter::new(degree));
    let (samples, count) = (shape.samples(), shape.samples().count);
    let mut cost = |from: usize, length: usize| match samples.piece(from, from + length) {
        piece if piece.is_line_within(tolerance) => 2,
        piece
            if degree == 2
                && fitter
                    .fit_tightly(fitter.forms()[1], &piece, tolerance)
                    .is_some() =>
        {
            4
        }
        _ => 1000,
    };
    let costs: Vec<Vec<usize>> = (0..count)
        .map(|from| (1..=count).map(|length| cost(from, length)).collect())
        .collect();
    let from_start = |start: usize| {
        let mut least = vec![0];
        (1..=count).for_each(|to| {
            least.push(
                (0..to)
                    .map(|from| least[from] + costs[(start + from) % count][to - from - 1])
                    .min()
                    .unwrap(),
            )
        });
        least[count]
    };
    (0..count).map(from_start).min().unwrap()
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_optimal_search_agrees_with_exhaustive_search(waves in prop::collection::vec(0.0..1.2, 4), tolerance in 0.4..1.6) {
        let small = Contour::new(pixel_blob(5.5, &waves), true).unwrap();
        prop_assume!((32..=64).contains(&small.points().len()));
        let optimal = within(tolerance).with("segmentation", "optimal");
        prop_assert_eq!(fit("polygon", &small, &optimal).numbers(), exhaustive(&small, 1, tolerance));
        prop_assert_eq!(fit("bezier", &small, &optimal).numbers(), exhaustive(&small, 2, tolerance));
        // A larger contour has only some starts tried, and may have knots inside its edges.
        let larger = Contour::new(pixel_blob(16.0, &waves.iter().map(|wave| 3.0 * wave).collect::<Vec<_>>()), true).unwrap();
        prop_assert!(fit("polygon", &larger, &optimal).numbers() <= exhaustive(&larger, 1, tolerance));
    }
}

#[test]
fn a_spline_spends_no_more_on_a_large_smooth_shape_than_even_spacing_does() {
    for waves in [&[][..], &[0.0, 200.0, 60.0]] {
        let contour = Contour::new(blob(8000, 1300.0, waves), true).unwrap();
        let even = fit("reverse-chaikin", &contour, &within(1.0));
        assert!(assert_meets("chaikin", &contour, &within(1.0)).numbers() <= even.numbers());
        assert!(
            fit("bezier", &contour, &within(1.0).with("smooth", true)).segment_count()
                <= even.segment_count()
        );
        let budgeted = fit(
            "chaikin",
            &contour,
            &Settings::new().with("budget", even.segment_count() as f64),
        );
        assert!(Shape::new(&contour).distance_to(&budgeted) <= 1.0);
    }
}

#[test]
fn the_search_is_as_good_as_any_fixed_pair() {
    let arc = Contour::new(leaf().points()[20..90].to_vec(), false).unwrap();
    let error = |settings: Settings| {
        Shape::new(&arc).distance_to(&fit(
            "fractal-interpolation",
            &arc,
            &settings.with("budget", 1),
        ))
    };
    let pairs = (0..49).map(|pair| {
        error(
            Settings::new()
                .with("dx", f64::from(pair / 7) / 20.0)
                .with("dy", f64::from(pair % 7) / 20.0),
        )
    });
    assert!((error(Settings::new()) - pairs.fold(f64::MAX, f64::min)).abs() < 0.02);
}

#[test]
fn the_optimal_search_beats_the_default() {
    let leaf = leaf();
    for kind in SEGMENTED_KINDS {
        let optimal =
            |settings: Settings| fit(kind, &leaf, &settings.with("segmentation", "optimal"));
        assert!(
            optimal(within(1.0)).numbers() < fit(kind, &leaf, &within(1.0)).numbers(),
            "{kind}"
        );
        let (budget, shape) = (Settings::new().with("budget", 16), Shape::new(&leaf));
        assert!(
            shape.distance_to(&optimal(budget.clone()))
                < shape.distance_to(&fit(kind, &leaf, &budget)),
            "{kind}"
        );
    }
}

#[test]
fn free_knots_spare_numbers_and_others_stay_on_the_contour() {
    let leaf = leaf();
    let polygon = |knots: &str| {
        fit(
            "polygon",
            &leaf,
            &within(1.0)
                .with("segmentation", "optimal")
                .with("knots", knots),
        )
    };
    assert!(polygon("free").numbers() < polygon("on-contour").numbers());
    let knots = polygon("on-contour")
        .render(&Render::new(Algorithm::Deterministic, 0))
        .unwrap()
        .points;
    assert!(
        knots
            .iter()
            .all(|&knot| Shape::new(&leaf).index().nearest(knot, 0, 0.0).distance < 1e-9)
    );
}

#[test]
fn a_small_budget_does_not_fold_the_control_polygon() {
    let fish = Contour::read(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/datasets/silhouettes/fish.png"
    ))
    .unwrap()
    .remove(0);
    assert!(
        Shape::new(&fish).distance_to(&fit("chaikin", &fish, &Settings::new().with("budget", 20)))
            < 25.0
    );
}
