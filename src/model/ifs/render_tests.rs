//! What the algorithms draw.

use super::subdivision;
use crate::geometry::{Figure, Point};
use crate::metric::hausdorff;
use crate::model::file::json;
use crate::model::file::listing::Listing;
use crate::model::testing::*;
use crate::model::*;
use crate::testing::{assert_same_points, blob, points};

fn from(start: Start, count: u64) -> Render {
    Render {
        start,
        ..deterministic(count)
    }
}

#[test]
fn any_degree_gives_the_bernstein_curve() {
    for degree in 1..=9 {
        let control = blob(degree + 1, 50.0, &[9.0, 4.0]);
        let at = |t: f64| {
            let choose =
                |k: usize| (0..k).fold(1.0, |c, i| c * (degree - i) as f64 / (i + 1) as f64);
            (0..=degree).fold(Point::ZERO, |sum, k| {
                sum + control[k]
                    * (choose(k) * t.powi(k as i32) * (1.0 - t).powi((degree - k) as i32))
            })
        };
        let model = model(Segment::bezier(control.clone()));
        assert_same_points(
            &draw(&model, &deterministic(5)).points,
            &(0..=32)
                .map(|i| at(f64::from(i) / 32.0))
                .collect::<Vec<_>>(),
            1e-10,
        );
        let limit = model.flattened(1e-6);
        assert!(hausdorff(&limit, &draw(&model, &from(Start::Triangle, 13))) < 0.2);
        assert!(
            hausdorff(
                &limit,
                &draw(&model, &Render::new(Algorithm::Subdivision, 7))
            ) < 0.01
        );
    }
}

#[test]
fn chaikins_ifs_and_corner_cutting_give_the_b_spline() {
    let p = blob(5, 40.0, &[7.0]);
    let model = Model::of_segments(
        (0..5)
            .map(|i| Segment::chaikin([p[i], p[(i + 1) % 5], p[(i + 2) % 5]]))
            .collect(),
    )
    .unwrap();
    let at = |step: usize| {
        let (i, t) = (step / 8, (step % 8) as f64 / 8.0);
        p[i] * ((1.0 - t) * (1.0 - t) / 2.0)
            + p[(i + 1) % 5] * (0.5 + t * (1.0 - t))
            + p[(i + 2) % 5] * (t * t / 2.0)
    };
    assert_same_points(
        &draw(&model, &deterministic(3)).points,
        &(0..40).map(at).collect::<Vec<_>>(),
        1e-12,
    );
    let twice_cut = Figure::polyline(
        subdivision::cut_corners(&subdivision::cut_corners(&p, true), true),
        true,
    );
    let subdivided = draw(&model, &Render::new(Algorithm::Subdivision, 2));
    assert!(subdivided.points.len() == 20 && hausdorff(&subdivided, &twice_cut) < 1e-7);
    assert!(
        hausdorff(
            &draw(&model, &Render::new(Algorithm::Subdivision, 8)),
            &draw(&model, &deterministic(8))
        ) < 1e-3
    );
}

#[test]
fn control_point_space_agrees_with_the_literal_maps() {
    let control = points(&[[500.0, 300.0], [520.0, 340.0], [600.0, 310.0]]);
    let p = nalgebra::Matrix3::from_fn(|row, column| [control[row].x, control[row].y, 1.0][column]);
    let left = nalgebra::Matrix3::new(1.0, 0.0, 0.0, 0.5, 0.5, 0.0, 0.25, 0.5, 0.25);
    let right = nalgebra::Matrix3::new(0.25, 0.5, 0.25, 0.0, 0.5, 0.5, 0.0, 0.0, 1.0);
    let maps = [left, right].map(|half| p.try_inverse().unwrap() * half * p);
    for (start, point) in [
        (Start::OnCurve, control[0]),
        (
            Start::Given(vec![Point::new(3.0, 4.0)]),
            Point::new(3.0, 4.0),
        ),
    ] {
        let set = (0..4).fold(
            vec![nalgebra::RowVector3::new(point.x, point.y, 1.0)],
            |set, _| {
                maps.iter()
                    .flat_map(|map| set.iter().map(move |row| row * map))
                    .collect()
            },
        );
        let literal: Vec<Point> = set.iter().map(|row| Point::new(row[0], row[1])).collect();
        assert_same_points(
            &draw(&model(Segment::bezier(control.clone())), &from(start, 4)).points[..16],
            &literal,
            1e-7,
        );
    }
}

#[test]
fn flat_control_polygons_render() {
    for middle in [
        [520.0, 300.0001],
        [520.0, 300.0],
        [500.0, 300.0],
        [600.0, 300.0],
    ] {
        let model = model(Segment::bezier(points(&[
            [500.0, 300.0],
            middle,
            [600.0, 300.0],
        ])));
        let line = Figure::polyline(points(&[[500.0, 300.0], [600.0, 300.0]]), false);
        assert!(hausdorff(&line, &draw(&model, &deterministic(6))) < 1e-4);
        let [early, late] =
            [8, 16].map(|count| hausdorff(&line, &draw(&model, &from(Start::Triangle, count))));
        assert!(late < early / 100.0, "{middle:?}: {early}, then {late}");
    }
}

#[test]
fn a_single_point_attracts_any_start() {
    let dot = model(Segment::bezier(vec![Point::new(1.0, 2.0); 3]));
    assert_same_points(
        &draw(&dot, &from(Start::Given(vec![Point::new(5.0, 2.0)]), 2)).points,
        &[Point::new(2.0, 2.0); 4],
        1e-12,
    );
}

#[test]
fn every_start_set_converges() {
    let (heart, polygon) = (
        heart(),
        Start::Given(points(&[[5.0, 5.0], [9.0, 5.0], [7.0, 9.0], [4.0, 8.0]])),
    );
    let limit = heart.flattened(1e-6);
    for start in [
        Start::OnCurve,
        Start::Centre,
        Start::Triangle,
        Start::Rectangle,
        polygon,
    ] {
        let [early, late] =
            [2, 12].map(|count| hausdorff(&limit, &draw(&heart, &from(start.clone(), count))));
        assert!(
            late < 0.01 && late < early / 100.0,
            "{start:?}: {early}, then {late}"
        );
    }
    assert!(draw(&heart, &deterministic(3)).is_closed());
}

#[test]
fn a_quarter_is_the_parabola_and_zero_the_polyline() {
    let knots = points(&[[1.0, 2.0], [4.0, 9.0], [11.0, 3.0]]);
    let parabola = model(Segment::bezier(vec![
        knots[0],
        knots[1] * 2.0 - knots[0].midpoint(knots[2]),
        knots[2],
    ]));
    let fractal = |d: f64| {
        draw(
            &model(Segment::fractal(knots.clone(), d, d)),
            &deterministic(6),
        )
    };
    assert_same_points(
        &fractal(0.25).points,
        &draw(&parabola, &deterministic(6)).points,
        1e-12,
    );
    assert!(hausdorff(&fractal(0.0), &Figure::polyline(knots.clone(), false)) < 1e-8);
}

#[test]
fn the_chaos_game_is_seeded_and_progressive() {
    let (heart, chaos) = (heart(), |count: u64| Render::new(Algorithm::Chaos, count));
    let (short, long) = (
        draw(&heart, &chaos(20)).points,
        draw(&heart, &chaos(100)).points,
    );
    assert_eq!((short.len(), &short[20..40]), (80, &long[100..120]));
    assert_ne!(short, draw(&heart, &chaos(20).with_seed(1)).points);
    let limit = heart.flattened(1e-7);
    let error = |burn_in: u64| {
        hausdorff(
            &limit,
            &draw(
                &heart,
                &Render {
                    start: Start::Given(vec![Point::new(9.0, 9.0)]),
                    burn_in,
                    ..chaos(3000)
                },
            ),
        )
    };
    assert!(error(0) > 1.0 && error(40) < 0.01);
}

#[test]
fn each_segment_can_have_its_own_count() {
    let heart = heart();
    assert_eq!(
        draw(
            &heart,
            &Render {
                counts: Counts::Each(vec![1, 3, 0, 2]),
                ..deterministic(0)
            }
        )
        .points
        .len(),
        2 + 8 + 1 + 4
    );
}

#[test]
fn a_split_adds_points_and_keeps_the_curve() {
    let heart = heart();
    for model in [heart.clone(), json::read(CURVE).unwrap().model] {
        let split = draw(
            &model,
            &Render {
                split: vec![(0, 0.3)],
                ..deterministic(7)
            },
        );
        assert!(
            split.points.len() > draw(&model, &deterministic(7)).points.len()
                && hausdorff(&model.flattened(1e-6), &split) < 0.01
        );
    }
}

#[test]
fn max_error_is_met_without_waste() {
    let heart = heart();
    let limit = heart.flattened(1e-7);
    for (join, algorithm) in [
        (true, Algorithm::Deterministic),
        (false, Algorithm::Deterministic),
        (true, Algorithm::Subdivision),
    ] {
        let error = hausdorff(
            &limit,
            &draw(
                &heart,
                &Render {
                    counts: Counts::Within(0.003),
                    join,
                    ..Render::new(algorithm, 0)
                },
            ),
        );
        assert!(error <= 0.003 && error > 0.0003, "{error}");
    }
}

#[test]
fn a_combined_system_iterates_all_maps_together() {
    let combined = |text: &str, render: Render| {
        Listing::Bezier.read(text).unwrap().model.render(&Render {
            combined: true,
            ..render
        })
    };
    assert_eq!(
        combined("2\nB -5 5 5 0 5 -5\nB -5 -5 -5 0 5 5", deterministic(3))
            .unwrap()
            .points
            .len(),
        64
    );
}

#[test]
fn a_combined_system_says_that_it_diverges() {
    let combined = |text: &str, render: Render| {
        Listing::Bezier.read(text).unwrap().model.render(&Render {
            combined: true,
            ..render
        })
    };
    for render in [deterministic(3), Render::new(Algorithm::Chaos, 5000)] {
        assert_eq!(
            combined("2\nB 0 0 20 0.001 100 0\nB 0 0 0.001 20 0 100", render)
                .unwrap_err()
                .status(),
            "diverged"
        );
    }
}

#[test]
fn a_free_parameter_above_one_diverges() {
    assert_eq!(
        json::read(&FUNCTION.replace("0.23", "1.2"))
            .unwrap_err()
            .status(),
        "diverged"
    );
}

#[test]
fn too_many_points_are_refused_with_their_count() {
    assert!(
        heart()
            .render(&deterministic(30))
            .unwrap_err()
            .message
            .contains("4294967296 points")
    );
}

#[test]
fn a_control_triangle_goes_to_those_of_the_two_halves() {
    let arch = model(Segment::bezier(points(&[
        [0.0, 0.0],
        [4.0, 8.0],
        [8.0, 0.0],
    ])));
    let halves = [
        [0.0, 0.0],
        [2.0, 4.0],
        [4.0, 4.0],
        [4.0, 4.0],
        [6.0, 4.0],
        [8.0, 0.0],
    ];
    assert_same_points(
        &draw(&arch, &from(Start::ControlPolygon, 1)).points,
        &points(&halves),
        1e-12,
    );
}

#[test]
fn a_fractals_own_points_stay_on_its_curve() {
    let fractal = json::read(CURVE).unwrap().model;
    let (limit, drawn) = (
        crate::geometry::Index::new(&fractal.flattened(1e-6)),
        draw(&fractal, &from(Start::ControlPolygon, 2)),
    );
    assert!(
        drawn
            .points
            .iter()
            .all(|&point| limit.nearest(point, 0, 0.0).distance < 1e-3)
    );
}
