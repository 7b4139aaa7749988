//! With `best`, each method finds a shape that it can store exactly, from the geometry alone.

use fractour::{Model, Point, Registry, Segment, Settings, Shape};
use serde_json::json;

use crate::planting::{Dice, crosses_itself, outline, posed, rasterised, resampled, shape_of};

/// Draws a model with so many segments.
type Draw = fn(&mut Dice, usize) -> Model;

fn polygon(dice: &mut Dice, count: usize) -> Model {
    Model::polygon(&dice.polygon(count), true).unwrap()
}

fn quadratics(dice: &mut Dice, count: usize) -> Model {
    let points = dice.polygon(2 * count);
    let curve = |index: usize| {
        let control = (0..3).map(|step| points[(2 * index + step) % points.len()]);
        Segment::bezier(control.collect())
    };
    Model::new((0..count).map(curve).collect(), 4 * count).unwrap()
}

fn control_polygon(dice: &mut Dice, count: usize) -> Model {
    let points = dice.polygon(count);
    let arc = |index: usize| Segment::chaikin([0, 1, 2].map(|step| points[(index + step) % count]));
    Model::new((0..count).map(arc).collect(), 2 * count).unwrap()
}

fn series(dice: &mut Dice, count: usize) -> Model {
    let mut harmonics = vec![json!({"cosine": [200, 0], "sine": [0, 150]})];
    for order in 2..=count {
        let reach = 70.0 / order as f64;
        harmonics.push(json!({"cosine": dice.point(reach), "sine": dice.point(reach)}));
    }
    let curve = json!({"Fourier": {"centre": [0, 0], "harmonics": harmonics}});
    serde_json::from_value(json!({"curve": curve, "numbers": 2 + 4 * count})).unwrap()
}

/// The numbers of a random model, and its outline in a random pose.
fn plant(draw: Draw, count: usize) -> (usize, Vec<Point>) {
    let mut dice = Dice::new(count as u64);
    loop {
        let model = draw(&mut dice, count);
        if !crosses_itself(&outline(&model, 5)) {
            return (model.numbers(), posed(&outline(&model, 8), &mut dice));
        }
    }
}

fn best() -> Settings {
    Settings::new().with("best", true)
}

fn numbers_within(kind: &str, shape: &Shape, settings: Settings, tolerance: f64) -> usize {
    let model = Registry::new()
        .fit(kind, shape, &settings.with("tolerance", tolerance))
        .unwrap();
    assert!(shape.is_within(&model, tolerance));
    model.numbers()
}

fn finds(kind: &str, draw: Draw, counts: &[usize], allowance: f64) {
    for &count in counts {
        let (planted, ring) = plant(draw, count);
        for (points, tolerance) in [(resampled(&ring, 0.7), 0.5), (rasterised(&ring), 1.0)] {
            let found = numbers_within(kind, &shape_of(points), best(), tolerance);
            assert!(
                found as f64 <= allowance * planted as f64,
                "{found} numbers for {planted}, within {tolerance}"
            );
        }
    }
}

#[test]
fn a_polygon_is_found_exactly() {
    finds("polygon", polygon, &[5, 9, 14], 1.0);
}

#[test]
fn bezier_curves_are_found_exactly() {
    finds("bezier", quadratics, &[3, 5, 8], 1.0);
}

#[test]
fn a_fourier_series_is_found() {
    finds("fourier", series, &[2, 4, 6, 9], 1.25);
}

#[test]
fn a_control_polygon_is_found() {
    finds("chaikin", control_polygon, &[6, 10, 14, 19, 24], 1.25);
}

#[test]
fn a_base_polygon_is_found() {
    finds("reverse-chaikin", control_polygon, &[7, 12], 1.25);
}

#[test]
fn reverse_chaikin_stores_no_more_than_chaikin_where_points_are_doubled() {
    let shape = shape_of(rasterised(&plant(polygon, 7).1));
    let [reverse, chaikin] =
        ["reverse-chaikin", "chaikin"].map(|kind| numbers_within(kind, &shape, best(), 1.0));
    assert!(reverse <= chaikin, "{reverse} against {chaikin}");

    let coded = best().with("tolerance", 1.0).with("coded", true);
    let [reverse, chaikin] = ["reverse-chaikin", "chaikin"].map(|kind| {
        Registry::new()
            .fit(kind, &shape, &coded)
            .unwrap()
            .bits()
            .unwrap()
    });
    // The stream also names the filter.
    assert!(reverse <= chaikin + 8, "{reverse} bits against {chaikin}");
}

#[test]
fn a_refined_series_beats_the_descriptors_and_costs_no_more_at_a_looser_tolerance() {
    let shape = shape_of(rasterised(&plant(polygon, 7).1));
    let refined = [1.5, 2.0, 3.0, 5.0, 8.0]
        .map(|tolerance| numbers_within("fourier", &shape, best(), tolerance));
    assert!(
        refined.is_sorted_by(|tight, loose| tight >= loose),
        "{refined:?}"
    );
    assert!(2 * refined[0] < numbers_within("fourier", &shape, Settings::new(), 1.5));
}

#[test]
fn the_widest_searches_keep_to_a_budget() {
    let shape = shape_of(rasterised(&plant(polygon, 7).1));
    for (kind, budget) in [("fourier", 5), ("fourier", 41), ("reverse-chaikin", 14)] {
        let model = Registry::new()
            .fit(kind, &shape, &best().with("budget", budget))
            .unwrap();
        assert_eq!(model.segment_count(), budget as usize, "{kind}");
    }
}
