use proptest::prelude::*;

use super::*;
use crate::fit::{CurveFitter, PieceFitter, Shape, meets_tolerance};
use crate::geometry::{Figure, Point, polyline};
use crate::input::Contour;
use crate::metric::hausdorff;
use crate::model::{Algorithm, Model, Render};
use crate::testing::{blob, cases, pixel_blob, points, seeded};

const PAPER_KINDS: [&str; 4] = [
    "bezier",
    "chaikin",
    "fractal-interpolation",
    "reverse-chaikin",
];
const SEGMENTED_KINDS: [&str; 4] = ["bezier", "chaikin", "fractal-interpolation", "polygon"];

fn fit(kind: &str, contour: &Contour, settings: &Settings) -> Model {
    Registry::new()
        .fit(kind, &Shape::new(contour), settings)
        .unwrap()
}

fn within(tolerance: f64) -> Settings {
    Settings::new().with("tolerance", tolerance)
}

/// Measures a fine rendering, which shares no code with the fits' own checks.
fn assert_meets(kind: &str, contour: &Contour, settings: &Settings) -> Model {
    let (model, tolerance) = (
        fit(kind, contour, settings),
        settings.number("tolerance").unwrap(),
    );
    let render = match (kind, settings.get("segment_points")) {
        ("reverse-chaikin", _) => Render::new(Algorithm::Subdivision, 5),
        (_, Some(_)) => Render::new(Algorithm::Deterministic, 5),
        _ => Render::new(Algorithm::Deterministic, 8),
    };
    let error = hausdorff(contour.figure(), &model.render(&render).unwrap());
    assert!(error <= tolerance * 1.01, "{kind} {settings:?}: {error}");
    let claimed = Shape::new(contour).distance_to(&model);
    assert!(
        meets_tolerance(claimed, tolerance, contour.figure().bounds()).is_some(),
        "{kind} {settings:?}: {claimed}"
    );
    model
}

fn leaf() -> Contour {
    Contour::new(pixel_blob(60.0, &[14.0, 6.0, 0.0, 7.0, 2.0]), true).unwrap()
}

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

fn changes_no_fit(change: fn(Point) -> Point) {
    let scribble = points(&[
        [3.7, 1.1],
        [41.3, 7.9],
        [55.1, 48.3],
        [29.9, 30.7],
        [8.3, 61.9],
    ]);
    for (outline, closed) in [
        (pixel_blob(24.0, &[5.0, 2.0, 3.0]), true),
        (scribble.clone(), true),
        (scribble, false),
    ] {
        let changed = outline.iter().map(|&point| change(point)).collect();
        let contours = [outline, changed].map(|points| Contour::new(points, closed).unwrap());
        for kind in PAPER_KINDS.into_iter().chain(["polygon", "fourier"]) {
            if !closed && ["reverse-chaikin", "fourier"].contains(&kind) {
                continue;
            }
            for settings in [within(1.0), Settings::new().with("budget", 9)] {
                let [one, other] = contours.each_ref().map(|contour| {
                    let model = fit(kind, contour, &settings);
                    [
                        model.numbers() as f64,
                        Shape::new(contour).distance_to(&model),
                    ]
                });
                assert!(
                    one[0] == other[0] && (one[1] - other[1]).abs() < 1e-5,
                    "{kind}: {one:?}, {other:?}"
                );
            }
        }
    }
}

cases! { changes_no_fit:
    a_mirror_image(|p| Point::new(-p.x, p.y)),
    a_quarter_turn(|p| Point::new(p.y, -p.x)),
    a_shift(|p| p + Point::new(1000.1, -377.3)),
}

#[test]
fn dx_stays_with_x_in_any_pose() {
    let tall = Contour::new(
        blob(90, 30.0, &[4.0])
            .iter()
            .map(|p| Point::new(p.x, 3.0 * p.y))
            .collect(),
        true,
    )
    .unwrap();
    let model = fit(
        "fractal-interpolation",
        &tall,
        &within(1.0).with("dx", 0.1).with("dy", 0.3),
    );
    assert_eq!(
        model.limit().segments[0].fractal_maps()[0].scale,
        Point::new(0.1, 0.3)
    );
}

#[test]
fn a_polygon_keeps_its_very_vertices() {
    let corners = points(&[[0.1, 0.7], [9.3, 0.2], [4.4, 8.1]]);
    let model = fit(
        "polygon",
        &Contour::new(corners.clone(), true).unwrap(),
        &within(0.01),
    );
    assert!(
        model
            .limit()
            .segments
            .iter()
            .all(|segment| corners.contains(&segment.points[0]))
    );
}
