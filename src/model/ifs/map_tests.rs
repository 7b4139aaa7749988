//! The maps, against those that the papers print.

use super::maps::Maps;
use crate::geometry::{Affine, Point};
use crate::model::file::json;
use crate::model::file::listing::Listing;
use crate::model::testing::*;
use crate::model::{Algorithm, Render, Segment};
use crate::testing::{assert_close, assert_same_points, points};

fn plane_maps(segment: &Segment, u: f64) -> Vec<Affine> {
    let Maps::Plane(maps) = segment.maps(&[u]) else {
        panic!("no plane maps")
    };
    maps
}

#[test]
fn the_heart_has_the_eight_printed_matrices() {
    let printed = [
        [0.25, 0.0, 0.5, 0.5, -0.75, 0.5],
        [0.75, 0.25, -0.5, 0.0, 0.0, 0.0],
        [0.75, -0.25, 0.5, 0.0, 0.0, 0.0],
        [0.25, 0.0, -0.5, 0.5, 0.75, 0.5],
        [0.25, 0.0, 0.0, 0.5, -0.75, 0.0],
        [0.25, -0.25, 0.0, 0.5, -0.5, -1.0],
        [0.25, 0.25, 0.0, 0.5, 0.5, -1.0],
        [0.25, 0.0, 0.0, 0.5, 0.75, 0.0],
    ];
    let found: Vec<f64> = heart()
        .limit()
        .segments
        .iter()
        .flat_map(|segment| plane_maps(segment, 0.5))
        .flat_map(|map| map.coefficients())
        .collect();
    assert_close(&found, printed.as_flattened(), 1e-12);
}

#[test]
fn a_lines_maps_halve_toward_its_ends() {
    let maps = plane_maps(
        &Segment::line(Point::new(2.0, 4.0), Point::new(-6.0, 10.0)),
        0.5,
    );
    assert_close(
        &maps[0].coefficients(),
        &[0.5, 0.0, 0.0, 0.5, 1.0, 2.0],
        1e-12,
    );
    assert_close(
        &maps[1].coefficients(),
        &[0.5, 0.0, 0.0, 0.5, -3.0, 5.0],
        1e-12,
    );
}

#[test]
fn johns_maps_draw_the_parabola_for_any_u() {
    let parabola = Segment::bezier(points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]));
    for u in [0.1, 0.5, 0.77] {
        let (maps, v) = (plane_maps(&parabola, u), 1.0 - u);
        assert_close(
            &maps[0].coefficients(),
            &[u, 0.0, 0.0, u * u, 0.0, 0.0],
            1e-12,
        );
        assert_close(
            &maps[1].coefficients(),
            &[v, 0.0, 2.0 * u * v, v * v, u, u * u],
            1e-12,
        );
    }
    for splits in [&[0.1][..], &[0.5], &[0.2, 0.3, 0.9]] {
        let model = model(parabola.clone()).with_splits(splits).unwrap();
        let ordered = draw(&model, &deterministic(4)).points;
        assert_eq!(ordered.len(), (splits.len() + 1).pow(4) + 1);
        assert!(ordered.is_sorted_by(|a, b| a.x < b.x));
        assert!(
            ordered
                .iter()
                .chain(&draw(&model, &Render::new(Algorithm::Chaos, 200)).points)
                .all(|p| (p.y - p.x * p.x).abs() < 1e-12)
        );
    }
}

#[test]
fn a_cubics_lifted_maps_take_its_ends_to_its_middle() {
    let cubic = Segment::bezier(points(&[
        [0.0, 0.0],
        [4.0, 16.0],
        [14.0, 18.0],
        [20.0, 2.0],
    ]));
    let Maps::Lifted(maps) = cubic.maps(&[0.5]) else {
        panic!("not lifted")
    };
    // The start is (0, 0, 0, 1), so its image under M is M's last row.
    assert_close(&maps[1][3][..2], &[9.25, 13.0], 1e-10);
}

#[test]
fn a_chaikin_line_runs_between_the_midpoints() {
    let model = Listing::Chaikin.read("1\nS 0 10 5 10 10 20").unwrap().model;
    assert_same_points(
        &draw(&model, &deterministic(1)).points,
        &points(&[[2.5, 10.0], [5.0, 12.5], [7.5, 15.0]]),
        1e-12,
    );
    assert!(
        plane_maps(&model.limit().segments[0], 0.5)
            .iter()
            .all(|map| map.determinant().abs() < 1e-12)
    );
}

#[test]
fn a_nearly_flat_quadratic_has_huge_maps() {
    let nearly = plane_maps(
        &Segment::bezier(points(&[[500.0, 300.0], [520.0, 300.0001], [600.0, 300.0]])),
        0.5,
    );
    assert!(
        (nearly[1].b.abs().max(nearly[0].b.abs()) / 30_000.0)
            .log10()
            .abs()
            < 1.0
    );
}

#[test]
fn the_first_figure_of_the_interpolation_paper() {
    let model = json::read(FUNCTION).unwrap().model;
    let found: Vec<f64> = plane_maps(&model.limit().segments[0], 0.5)
        .iter()
        .flat_map(Affine::coefficients)
        .collect();
    let printed = [
        [0.3, 0.0, 0.55, 0.5, 0.0, 0.0],
        [0.3, 0.0, -0.15, -0.5, 30.0, 50.0],
        [0.4, 0.0, -0.477, 0.23, 60.0, 40.0],
    ];
    assert_close(&found, printed.as_flattened(), 1e-12);
}

#[test]
fn fractal_maps_interpolate_away_from_the_origin() {
    // The misprint in the paper's formula for f shows only where the first point has y other than
    // 0.
    let model = json::read(&FUNCTION.replace("[0, 0]", "[-7, 13]"))
        .unwrap()
        .model;
    let segment = &model.limit().segments[0].clone();
    for (map, ends) in plane_maps(segment, 0.5)
        .iter()
        .zip(segment.points.windows(2))
    {
        assert_same_points(&segment.ends().map(|end| map.apply(end)), ends, 1e-11);
    }
    let curve = json::read(&CURVE.replace("[0, 0]", "[-7, 13]"))
        .unwrap()
        .model
        .limit()
        .segments[0]
        .clone();
    let Maps::Parametric(maps) = curve.maps(&[0.5]) else {
        panic!("not parametric")
    };
    assert_same_points(
        &[
            maps[1][0].apply(Point::new(0.0, -7.0)),
            maps[1][1].apply(Point::new(1.0, 20.0)),
        ],
        &points(&[[0.25, 30.0], [0.5, 35.0]]),
        1e-11,
    );
}

#[test]
fn determinant_probabilities_have_a_floor() {
    let arc = Segment::bezier(points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]));
    let determinants: Vec<f64> = plane_maps(&arc, 0.3)
        .iter()
        .map(Affine::determinant)
        .collect();
    assert_close(
        &arc.probabilities(&[0.3], true),
        &determinants
            .iter()
            .map(|d| d / (determinants[0] + determinants[1]))
            .collect::<Vec<_>>(),
        1e-12,
    );
    assert!(arc.probabilities(&[0.001], true)[0] > 0.009);
    assert_eq!(
        Segment::fractal(arc.points.clone(), 0.0, 0.0).probabilities(&[0.5], true),
        [0.5, 0.5]
    );
    let game = Render {
        by_determinant: true,
        ..Render::new(Algorithm::Chaos, 20_000)
    };
    let in_first_part = draw(&model(arc).with_splits(&[0.3]).unwrap(), &game)
        .points
        .iter()
        .filter(|p| p.x < 0.3)
        .count();
    assert!((in_first_part as f64 / 20_000.0 - 0.027 / 0.37).abs() < 0.01);
}
