use proptest::prelude::*;

use super::*;
use crate::contour::Contour;
use crate::geometry::Point;
use crate::testing::{blob, pixel_blob, points, seeded};

fn shape(points: Vec<Point>) -> Shape {
    Shape::new(&Contour::new(points, true).unwrap())
}

#[test]
fn ipan99_finds_a_squares_corners_in_any_unit() {
    for (size, dense) in [(40.0, true), (40.0, false), (1e-4, false)] {
        let corners = points(&[[0.0, 0.0], [0.0, size], [size, size], [size, 0.0]]);
        let outline = if dense {
            crate::geometry::polyline::densify(&corners, true, 1.0)
        } else {
            corners.clone()
        };
        assert_eq!(shape(outline).corners(), corners);
    }
}

#[test]
fn ipan99_keeps_one_of_equal_candidates_and_none_on_a_circle() {
    // A square with each corner cut by one pixel has two equally sharp points there.
    let octagon = points(&[
        [1.0, 0.0],
        [0.0, 1.0],
        [0.0, 39.0],
        [1.0, 40.0],
        [39.0, 40.0],
        [40.0, 39.0],
        [40.0, 1.0],
        [39.0, 0.0],
    ]);
    let chain = crate::geometry::polyline::edges(&octagon, true).flat_map(|(a, b)| {
        let steps = (b.x - a.x).abs().max((b.y - a.y).abs());
        (0..steps as u32)
            .map(move |step| a + (b - a) * (1.0 / steps) * f64::from(step))
            .map(|p| Point::new(p.x.round(), p.y.round()))
    });
    assert_eq!(shape(chain.collect()).corners().len(), 4);
    assert_eq!(shape(blob(2000, 300.0, &[])).corners(), []);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn neither_start_nor_direction_changes_the_samples(start in 0..60usize, wave in 0.0..4.0, dense: bool) {
        let original = if dense { pixel_blob(14.0, &[wave]) } else { blob(60, 14.0, &[wave]) };
        let mut turned = original.clone();
        turned.rotate_left(start);
        turned.reverse();
        prop_assert_eq!(Samples::new(&turned, true).points, Samples::new(&original, true).points);
    }
}

#[test]
fn thinned_samples_know_how_far_they_are_from_the_rest() {
    let circle = shape(blob(4000, 100.0, &[]));
    let (thin, distance) = circle.samples().thinned(100).unwrap();
    let sagitta = 100.0 * (1.0 - (std::f64::consts::PI / 100.0).cos());
    assert_eq!(thin.count, 100);
    assert!((distance - sagitta).abs() < 1e-9, "{distance}");
}
