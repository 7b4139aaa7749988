//! A wider search does no worse than a narrower one, and every method meets the same terms.

use super::*;
use crate::contour::Contour;
use crate::fit::Shape;
use crate::geometry::Point;
use crate::model::Model;
use crate::testing::{cases, pixel_blob};

const ALL_KINDS: [&str; 6] = [
    "bezier",
    "chaikin",
    "fractal-interpolation",
    "reverse-chaikin",
    "polygon",
    "fourier",
];

fn small_shapes() -> [Contour; 3] {
    [
        pixel_blob(14.0, &[4.0, 2.0]),
        pixel_blob(18.0, &[0.0, 5.0, 0.0, 2.0]),
        pixel_blob(22.0, &[9.0, 0.0, 3.0]),
    ]
    .map(|points| Contour::new(points, true).unwrap())
}

fn fit(kind: &str, contour: &Contour, settings: &Settings) -> Model {
    Registry::new()
        .fit(kind, &Shape::new(contour), settings)
        .unwrap()
}

fn error(kind: &str, contour: &Contour, settings: &Settings) -> f64 {
    Shape::new(contour).distance_to(&fit(kind, contour, settings))
}

fn optimal() -> Settings {
    Settings::new().with("segmentation", "optimal")
}

fn free() -> Settings {
    optimal().with("knots", "free")
}

fn stores_no_more(wide: (&str, Settings), narrow: (&str, Settings)) {
    for contour in small_shapes() {
        for tolerance in [1.0, 4.0] {
            let [wide, narrow] = [&wide, &narrow].map(|(kind, settings)| {
                fit(
                    kind,
                    &contour,
                    &settings.clone().with("tolerance", tolerance),
                )
                .numbers()
            });
            assert!(wide <= narrow, "{wide} against {narrow} at {tolerance}");
        }
    }
}

cases! { stores_no_more:
    cubics_than_quadratics(("bezier", free().with("degree", 3)), ("bezier", free())),
    beziers_than_a_polygon(("bezier", optimal()), ("polygon", optimal())),
    free_knots_than_tied(("bezier", free()), ("bezier", optimal())),
    optimal_than_greedy(("fractal-interpolation", free()), ("fractal-interpolation", free().with("segmentation", "ipan99"))),
    a_chosen_middle_than_halfway(("fractal-interpolation", optimal().with("middle", "chosen")), ("fractal-interpolation", optimal())),
}

fn a_larger_budget_lies_no_farther(kind: &str) {
    let [_, contour, _] = small_shapes();
    let errors: Vec<f64> = (4..14)
        .map(|budget| error(kind, &contour, &optimal().with("budget", budget)))
        .collect();
    assert!(
        errors.windows(2).all(|pair| pair[1] <= 1.01 * pair[0]),
        "{errors:?}"
    );
}

cases! { a_larger_budget_lies_no_farther:
    bezier("bezier"),
    chaikin("chaikin"),
    polygon("polygon"),
}

#[test]
fn every_method_stays_within_max_numbers_and_uses_most_of_them() {
    let contour = Contour::new(pixel_blob(60.0, &[14.0, 6.0, 0.0, 7.0, 2.0]), true).unwrap();
    for kind in ALL_KINDS {
        let numbers = fit(kind, &contour, &Settings::new().with("max_numbers", 40)).numbers();
        assert!((26..=40).contains(&numbers), "{kind}: {numbers}");
    }
}

#[test]
fn needed_details_serve_one_spike_without_refining_the_rest() {
    let mut points = crate::testing::blob(256, 100.0, &[]);
    points[40] = points[40] * 1.1;
    let contour = Contour::new(points, true).unwrap();
    let within = Settings::new().with("tolerance", 1.0);
    let needed = fit(
        "reverse-chaikin",
        &contour,
        &within.clone().with("details", "needed"),
    );
    assert!(Shape::new(&contour).distance_to(&needed) <= 1.0);
    assert!(2 * needed.numbers() < fit("reverse-chaikin", &contour, &within).numbers());
}

#[test]
fn a_chosen_middle_finds_an_apex_that_is_not_halfway() {
    let roof = [
        Point::new(0.0, 0.0),
        Point::new(10.0, 30.0),
        Point::new(100.0, 0.0),
    ];
    let contour = Contour::new(roof.to_vec(), false).unwrap();
    let one = Settings::new().with("budget", 1);
    assert!(error("fractal-interpolation", &contour, &one) > 5.0);
    assert!(
        error(
            "fractal-interpolation",
            &contour,
            &one.with("middle", "chosen")
        ) < 1.0
    );
}

#[test]
fn more_numbers_give_no_worse_a_fit_where_they_are_few() {
    let star = Contour::new(crate::testing::blob(60, 40.0, &[0.0, 0.0, 0.0, 12.0]), true).unwrap();
    for kind in ["fractal-interpolation", "reverse-chaikin"] {
        let errors =
            [20, 24, 30].map(|most| error(kind, &star, &Settings::new().with("max_numbers", most)));
        assert!(errors.is_sorted_by(|a, b| b <= a), "{kind}: {errors:?}");
    }
}

#[test]
fn an_exact_fit_spends_no_further_numbers() {
    let square = crate::testing::points(&[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]]);
    let plenty = Settings::new().with("max_numbers", 100_000);
    assert_eq!(
        fit("polygon", &Contour::new(square, true).unwrap(), &plenty).numbers(),
        8
    );
}

#[test]
fn a_request_lists_its_searches() {
    let degrees = |settings: Settings| {
        let registry = Registry::new();
        let settings = registry
            .complete("bezier", &settings.with("tolerance", 1))
            .unwrap();
        let degree = |candidate: &kind::Candidate<'_>| match candidate {
            kind::Candidate::Search(crate::fit::Search::Bezier { degree, .. }) => *degree,
            other => panic!("{other:?}"),
        };
        registry
            .request("bezier", &settings)
            .unwrap()
            .candidates
            .iter()
            .map(degree)
            .collect::<Vec<_>>()
    };
    assert_eq!(degrees(Settings::new().with("degree", 5)), [5]);
    assert_eq!(
        degrees(Settings::new().with("degree", 5).with("best", true)),
        [5, 2, 1]
    );
}
