//! Every method keeps its tolerance or its budget, and counts its numbers.

use proptest::prelude::*;

use super::testing::{PAPER_KINDS, SEGMENTED_KINDS, assert_meets, fit, leaf, within};
use super::*;
use crate::contour::Contour;
use crate::fit::Shape;
use crate::geometry::{Figure, Point, polyline};
use crate::metric::hausdorff;
use crate::model::{Algorithm, Model, Render};
use crate::testing::{blob, pixel_blob, points, seeded};

fn random_contour() -> impl Strategy<Value = Vec<Point>> {
    let waves = || prop::collection::vec(0.0..5.0, 0..7);
    let scribble = prop::collection::vec((0.0..100.0, 0.0..100.0), 3..9)
        .prop_map(|pairs| pairs.into_iter().map(|(x, y)| Point::new(x, y)).collect());
    prop_oneof![
        waves().prop_map(|waves| pixel_blob(35.0, &waves)),
        (5..80usize, waves()).prop_map(|(count, waves)| blob(count, 40.0, &waves)),
        scribble
    ]
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn every_method_keeps_its_tolerance(points in random_contour(), tolerance in 0.3..4.0, closed: bool) {
        let contour = Contour::new(points, closed).unwrap();
        for kind in ["reverse-chaikin", "fourier"].into_iter().filter(|_| closed) {
            assert_meets(kind, &contour, &within(tolerance));
        }
        for kind in SEGMENTED_KINDS {
            for segmentation in ["ipan99", "douglas-peucker", "optimal"] {
                let settings = within(tolerance).with("segmentation", segmentation);
                let tied = assert_meets(kind, &contour, &settings);
                let free = assert_meets(kind, &contour, &settings.with("knots", "free"));
                prop_assert!(segmentation == "optimal" || free.numbers() <= tied.numbers());
                prop_assert_eq!(free.render(&Render::new(Algorithm::Deterministic, 0)).unwrap().is_closed(), closed);
            }
        }
    }

    #[test]
    fn a_budget_is_spent_exactly(points in random_contour(), budget in 3..40i32, closed: bool, free: bool) {
        let contour = Contour::new(points, closed).unwrap();
        let settings = Settings::new().with("budget", budget);
        for kind in ["reverse-chaikin", "fourier"].into_iter().filter(|_| closed) {
            prop_assert_eq!(fit(kind, &contour, &settings).segment_count(), budget as usize);
        }
        for kind in SEGMENTED_KINDS {
            let settings = if free { settings.clone().with("knots", "free") } else { settings.clone() };
            let models = ["ipan99", "douglas-peucker", "optimal"].map(|segmentation| fit(kind, &contour, &settings.clone().with("segmentation", segmentation)));
            prop_assert!(models.iter().all(|model| model.segment_count() == budget as usize), "{kind}");
        }
    }
}

#[test]
fn a_long_edge_beside_many_arcs_is_measured_exactly() {
    let square = Contour::new(
        points(&[[0.0, 0.0], [100.0, 0.0], [100.0, 100.0], [0.0, 100.0]]),
        true,
    )
    .unwrap();
    for (kind, budget, algorithm) in [
        ("fourier", 500, Algorithm::Deterministic),
        ("reverse-chaikin", 8000, Algorithm::Subdivision),
    ] {
        let model = fit(kind, &square, &Settings::new().with("budget", budget));
        let drawn = hausdorff(
            square.figure(),
            &model.render(&Render::new(algorithm, 6)).unwrap(),
        );
        assert!(
            (Shape::new(&square).distance_to(&model) / drawn - 1.0).abs() < 0.02,
            "{kind}"
        );
    }
}

#[test]
fn awkward_geometry_meets_its_tolerance() {
    let shapes: [&[[f64; 2]]; 5] = [
        &[[0.0, 0.0], [100.0, 0.0], [30.0, 80.0]],
        &[[0.0, 0.0], [100.0, 0.01], [100.0, -0.01]],
        &[
            [0.0, 0.0],
            [40.0, 0.0],
            [40.0, 20.0],
            [100.0, 20.5],
            [40.0, 21.0],
            [40.0, 40.0],
            [0.0, 40.0],
        ],
        &[[0.0, 0.0], [100.0, 60.0], [100.0, 0.0], [0.0, 60.0]],
        &[
            [0.0, 0.0],
            [40.0, 0.0],
            [40.0, 20.0],
            [100.0, 20.0],
            [40.0, 20.0],
            [40.0, 40.0],
            [0.0, 40.0],
        ],
    ];
    for (shape, (scale, shift)) in shapes
        .iter()
        .flat_map(|shape| [(1.0, 0.0), (1.0, 1e7), (1e-6, 1e-4)].map(|place| (shape, place)))
    {
        let contour = Contour::new(
            points(shape)
                .iter()
                .map(|&p| p * scale + Point::new(shift, shift))
                .collect(),
            true,
        )
        .unwrap();
        PAPER_KINDS
            .iter()
            .for_each(|kind| _ = assert_meets(kind, &contour, &within(0.2 * scale)));
    }
}

#[test]
fn fractal_options_keep_the_tolerance_and_count_their_numbers() {
    let (leaf, grid) = (
        leaf(),
        Value::Grid {
            dx: vec![-0.4, 0.0, 0.45],
            dy: vec![-0.4, 0.25],
        },
    );
    let per_segment = |settings: Settings, extra: usize| {
        let model = assert_meets("fractal-interpolation", &leaf, &settings);
        (model.numbers() - extra) as f64 / model.segment_count() as f64
    };
    assert_eq!(per_segment(within(1.0).with("search", grid), 0), 6.0);
    assert_eq!(
        per_segment(within(1.0).with("dx", -0.3).with("dy", 0.9), 2),
        4.0
    );
    assert_eq!(per_segment(within(1.0).with("per_map", true), 0), 8.0);
    assert_eq!(per_segment(within(1.0).with("segment_points", 5), 0), 10.0);
}

#[test]
fn higher_degrees_keep_the_tolerance() {
    let leaf = leaf();
    for degree in 3..=7 {
        assert!(
            assert_meets("bezier", &leaf, &within(1.0).with("degree", degree))
                .limit()
                .segments
                .iter()
                .any(|s| s.points.len() == degree as usize + 1)
        );
    }
}

#[test]
fn the_least_squares_filter_keeps_the_tolerance() {
    let leaf = leaf();
    assert_meets(
        "reverse-chaikin",
        &leaf,
        &within(1.0).with("filter", "least-squares"),
    );
}

#[test]
fn a_tolerance_far_below_a_pixel_is_kept() {
    let leaf = leaf();
    PAPER_KINDS
        .iter()
        .for_each(|kind| _ = assert_meets(kind, &leaf, &within(0.05)));
}

#[test]
fn smooth_joints_share_a_tangent_away_from_corners() {
    let leaf = leaf();
    for (degree, segmentation) in [(2, "ipan99"), (2, "optimal"), (3, "ipan99"), (3, "optimal")] {
        let model = assert_meets(
            "bezier",
            &leaf,
            &within(1.0)
                .with("smooth", true)
                .with("degree", degree)
                .with("segmentation", segmentation),
        );
        let (segments, corners) = (model.limit().segments.clone(), Shape::new(&leaf).corners());
        let kinked = |&index: &usize| {
            let (before, after) = (
                &segments[index].points,
                &segments[(index + 1) % segments.len()].points,
            );
            (before[before.len() - 1] - before[before.len() - 2])
                .unit()
                .dot((after[1] - after[0]).unit())
                < 1.0 - 1e-9
        };
        let kinks = (0..segments.len()).filter(kinked).count();
        assert!(
            kinks <= corners.len() && segments.len() > kinks,
            "degree {degree}, {segmentation}: {kinks} kinks, {} corners",
            corners.len()
        );
    }
}

#[test]
fn douglas_peucker_measures_to_the_segment() {
    // The overshoot lies on the chord's line, and 20 beyond its end.
    let hook = Contour::new(points(&[[0.0, 0.0], [100.0, 0.0], [80.0, 0.1]]), false).unwrap();
    assert_eq!(fit("polygon", &hook, &within(1.0)).segment_count(), 2);
    assert_eq!(polyline::simplify(hook.points(), 1.0), [0, 1, 2]);
}

#[test]
fn all_details_give_the_contour_back() {
    for settings in [
        within(2.0),
        Settings::new().with("budget", 35),
        Settings::new().with("levels", 3),
    ] {
        for contour in [leaf(), Contour::new(blob(37, 50.0, &[9.0]), true).unwrap()] {
            let whole: Figure = fit("reverse-chaikin", &contour, &settings)
                .render(&Render::new(Algorithm::Deterministic, 40))
                .unwrap();
            assert!(
                hausdorff(contour.figure(), &whole) < 1e-8 * contour.figure().bounds().diagonal()
            );
        }
    }
}

#[test]
fn reverse_chaikin_needs_a_closed_contour() {
    let open = Shape::new(&Contour::new(blob(37, 50.0, &[]), false).unwrap());
    assert_eq!(
        Registry::new()
            .fit("reverse-chaikin", &open, &within(1.0))
            .unwrap_err()
            .status(),
        "needs-closed"
    );
}

#[test]
fn the_first_point_of_an_open_curve_counts_for_every_method() {
    let vee = Contour::new(points(&[[0.0, 90.0], [30.0, 0.0], [60.0, 90.0]]), false).unwrap();
    let numbers = SEGMENTED_KINDS.map(|kind| fit(kind, &vee, &within(1.0)).numbers());
    assert_eq!(numbers, [6, 6, 14, 6]);
    assert_eq!(Model::polygon(vee.points(), false).unwrap().numbers(), 6);
}
