use super::file::listing::Listing;
use super::file::{ModelFile, json, svg_path, table};
use super::ifs::maps::Maps;
use super::ifs::subdivision;
use super::*;
use crate::geometry::{Affine, Figure, Point};
use crate::metric::hausdorff;
use crate::testing::{assert_close, assert_same_points, blob, points};

const HEART: &str = include_str!("../../experiments/papers/models/heart.bez");
const LISTING_1: &str = include_str!("../../experiments/papers/models/listing-1.bez");
const LISTING_2: &str = include_str!("../../experiments/papers/models/listing-2.ch");
const FUNCTION: &str = include_str!("../../experiments/papers/models/fractal-function.json");
const CURVE: &str = include_str!("../../experiments/papers/models/fractal-curve.json");

fn model(segment: Segment) -> Model {
    Model::of_segments(vec![segment]).unwrap()
}

fn heart() -> Model {
    Listing::Bezier.read(HEART).unwrap().model
}

fn plane_maps(segment: &Segment, u: f64) -> Vec<Affine> {
    let Maps::Plane(maps) = segment.maps(&[u]) else { panic!("no plane maps") };
    maps
}

fn deterministic(count: u64) -> Render {
    Render::new(Algorithm::Deterministic, count)
}

fn from(start: Start, count: u64) -> Render {
    Render { start, ..deterministic(count) }
}

fn draw(model: &Model, render: &Render) -> Figure {
    model.render(render).unwrap()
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
    let maps = plane_maps(&Segment::line(Point::new(2.0, 4.0), Point::new(-6.0, 10.0)), 0.5);
    assert_close(&maps[0].coefficients(), &[0.5, 0.0, 0.0, 0.5, 1.0, 2.0], 1e-12);
    assert_close(&maps[1].coefficients(), &[0.5, 0.0, 0.0, 0.5, -3.0, 5.0], 1e-12);
}

#[test]
fn johns_maps_draw_the_parabola_for_any_u() {
    let parabola = Segment::bezier(points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]));
    for u in [0.1, 0.5, 0.77] {
        let (maps, v) = (plane_maps(&parabola, u), 1.0 - u);
        assert_close(&maps[0].coefficients(), &[u, 0.0, 0.0, u * u, 0.0, 0.0], 1e-12);
        assert_close(&maps[1].coefficients(), &[v, 0.0, 2.0 * u * v, v * v, u, u * u], 1e-12);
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
fn any_degree_gives_the_bernstein_curve() {
    for degree in 1..=9 {
        let control = blob(degree + 1, 50.0, &[9.0, 4.0]);
        let at = |t: f64| {
            let choose = |k: usize| (0..k).fold(1.0, |c, i| c * (degree - i) as f64 / (i + 1) as f64);
            (0..=degree).fold(Point::ZERO, |sum, k| {
                sum + control[k] * (choose(k) * t.powi(k as i32) * (1.0 - t).powi((degree - k) as i32))
            })
        };
        let model = model(Segment::bezier(control.clone()));
        assert_same_points(
            &draw(&model, &deterministic(5)).points,
            &(0..=32).map(|i| at(f64::from(i) / 32.0)).collect::<Vec<_>>(),
            1e-10,
        );
        let limit = model.flattened(1e-6);
        assert!(hausdorff(&limit, &draw(&model, &from(Start::Triangle, 13))) < 0.2);
        assert!(hausdorff(&limit, &draw(&model, &Render::new(Algorithm::Subdivision, 7))) < 0.01);
    }
}

#[test]
fn a_cubics_lifted_maps_take_its_ends_to_its_middle() {
    let cubic = Segment::bezier(points(&[[0.0, 0.0], [4.0, 16.0], [14.0, 18.0], [20.0, 2.0]]));
    let Maps::Lifted(maps) = cubic.maps(&[0.5]) else { panic!("not lifted") };
    // The start is (0, 0, 0, 1), so its image under M is M's last row.
    assert_close(&maps[1][3][..2], &[9.25, 13.0], 1e-10);
}

#[test]
fn chaikins_ifs_and_corner_cutting_give_the_b_spline() {
    let p = blob(5, 40.0, &[7.0]);
    let model =
        Model::of_segments((0..5).map(|i| Segment::chaikin([p[i], p[(i + 1) % 5], p[(i + 2) % 5]])).collect()).unwrap();
    let at = |step: usize| {
        let (i, t) = (step / 8, (step % 8) as f64 / 8.0);
        p[i] * ((1.0 - t) * (1.0 - t) / 2.0) + p[(i + 1) % 5] * (0.5 + t * (1.0 - t)) + p[(i + 2) % 5] * (t * t / 2.0)
    };
    assert_same_points(&draw(&model, &deterministic(3)).points, &(0..40).map(at).collect::<Vec<_>>(), 1e-12);
    let twice_cut = Figure::polyline(subdivision::cut_corners(&subdivision::cut_corners(&p, true), true), true);
    let subdivided = draw(&model, &Render::new(Algorithm::Subdivision, 2));
    assert!(subdivided.points.len() == 20 && hausdorff(&subdivided, &twice_cut) < 1e-7);
    assert!(hausdorff(&draw(&model, &Render::new(Algorithm::Subdivision, 8)), &draw(&model, &deterministic(8))) < 1e-3);
}

#[test]
fn a_chaikin_line_runs_between_the_midpoints() {
    let model = Listing::Chaikin.read("1\nS 0 10 5 10 10 20").unwrap().model;
    assert_same_points(
        &draw(&model, &deterministic(1)).points,
        &points(&[[2.5, 10.0], [5.0, 12.5], [7.5, 15.0]]),
        1e-12,
    );
    assert!(plane_maps(&model.limit().segments[0], 0.5).iter().all(|map| map.determinant().abs() < 1e-12));
}

#[test]
fn control_point_space_agrees_with_the_literal_maps() {
    let control = points(&[[500.0, 300.0], [520.0, 340.0], [600.0, 310.0]]);
    let p = nalgebra::Matrix3::from_fn(|row, column| [control[row].x, control[row].y, 1.0][column]);
    let left = nalgebra::Matrix3::new(1.0, 0.0, 0.0, 0.5, 0.5, 0.0, 0.25, 0.5, 0.25);
    let right = nalgebra::Matrix3::new(0.25, 0.5, 0.25, 0.0, 0.5, 0.5, 0.0, 0.0, 1.0);
    let maps = [left, right].map(|half| p.try_inverse().unwrap() * half * p);
    for (start, point) in
        [(Start::OnCurve, control[0]), (Start::Given(vec![Point::new(3.0, 4.0)]), Point::new(3.0, 4.0))]
    {
        let set = (0..4).fold(vec![nalgebra::RowVector3::new(point.x, point.y, 1.0)], |set, _| {
            maps.iter().flat_map(|map| set.iter().map(move |row| row * map)).collect()
        });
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
    for middle in [[520.0, 300.0001], [520.0, 300.0], [500.0, 300.0], [600.0, 300.0]] {
        let model = model(Segment::bezier(points(&[[500.0, 300.0], middle, [600.0, 300.0]])));
        let line = Figure::polyline(points(&[[500.0, 300.0], [600.0, 300.0]]), false);
        assert!(hausdorff(&line, &draw(&model, &deterministic(6))) < 1e-4);
        let [early, late] = [8, 16].map(|count| hausdorff(&line, &draw(&model, &from(Start::Triangle, count))));
        assert!(late < early / 100.0, "{middle:?}: {early}, then {late}");
    }
    let dot = model(Segment::bezier(vec![Point::new(1.0, 2.0); 3]));
    assert_same_points(
        &draw(&dot, &from(Start::Given(vec![Point::new(5.0, 2.0)]), 2)).points,
        &[Point::new(2.0, 2.0); 4],
        1e-12,
    );
    let nearly = plane_maps(&Segment::bezier(points(&[[500.0, 300.0], [520.0, 300.0001], [600.0, 300.0]])), 0.5);
    assert!((nearly[1].b.abs().max(nearly[0].b.abs()) / 30_000.0).log10().abs() < 1.0);
}

#[test]
fn every_start_set_converges() {
    let (heart, polygon) = (heart(), Start::Given(points(&[[5.0, 5.0], [9.0, 5.0], [7.0, 9.0], [4.0, 8.0]])));
    let limit = heart.flattened(1e-6);
    for start in [Start::OnCurve, Start::Centre, Start::Triangle, Start::Rectangle, polygon] {
        let [early, late] = [2, 12].map(|count| hausdorff(&limit, &draw(&heart, &from(start.clone(), count))));
        assert!(late < 0.01 && late < early / 100.0, "{start:?}: {early}, then {late}");
    }
    assert!(draw(&heart, &deterministic(3)).is_closed());
}

#[test]
fn the_first_figure_of_the_interpolation_paper() {
    let model = json::read(FUNCTION).unwrap().model;
    let found: Vec<f64> = plane_maps(&model.limit().segments[0], 0.5).iter().flat_map(Affine::coefficients).collect();
    let printed =
        [[0.3, 0.0, 0.55, 0.5, 0.0, 0.0], [0.3, 0.0, -0.15, -0.5, 30.0, 50.0], [0.4, 0.0, -0.477, 0.23, 60.0, 40.0]];
    assert_close(&found, printed.as_flattened(), 1e-12);
}

#[test]
fn fractal_maps_interpolate_away_from_the_origin() {
    // The misprint in the paper's formula for f shows only where the first point has y other than 0.
    let model = json::read(&FUNCTION.replace("[0, 0]", "[-7, 13]")).unwrap().model;
    let segment = &model.limit().segments[0].clone();
    for (map, ends) in plane_maps(segment, 0.5).iter().zip(segment.points.windows(2)) {
        assert_same_points(&segment.ends().map(|end| map.apply(end)), ends, 1e-11);
    }
    let curve = json::read(&CURVE.replace("[0, 0]", "[-7, 13]")).unwrap().model.limit().segments[0].clone();
    let Maps::Parametric(maps) = curve.maps(&[0.5]) else { panic!("not parametric") };
    assert_same_points(
        &[maps[1][0].apply(Point::new(0.0, -7.0)), maps[1][1].apply(Point::new(1.0, 20.0))],
        &points(&[[0.25, 30.0], [0.5, 35.0]]),
        1e-11,
    );
}

#[test]
fn a_quarter_is_the_parabola_and_zero_the_polyline() {
    let knots = points(&[[1.0, 2.0], [4.0, 9.0], [11.0, 3.0]]);
    let parabola = model(Segment::bezier(vec![knots[0], knots[1] * 2.0 - knots[0].midpoint(knots[2]), knots[2]]));
    let fractal = |d: f64| draw(&model(Segment::fractal(knots.clone(), d, d)), &deterministic(6));
    assert_same_points(&fractal(0.25).points, &draw(&parabola, &deterministic(6)).points, 1e-12);
    assert!(hausdorff(&fractal(0.0), &Figure::polyline(knots.clone(), false)) < 1e-8);
}

#[test]
fn reverse_chaikin_is_exact() {
    for filter in [Filter::Local, Filter::LeastSquares] {
        let fine = blob(1108, 100.0, &[9.0, 4.0, 0.0, 3.0]);
        let curve = Multiresolution::decompose(fine.clone(), 5, filter);
        let counts = [0, 1, 2, 9].map(|count| curve.render(Algorithm::Deterministic, count).unwrap().len());
        assert_eq!(counts, [35, 70, 139, 1108]);
        assert_same_points(&curve.render(Algorithm::Deterministic, 6).unwrap(), &fine, 1e-9);
        assert_eq!([curve.numbers(Algorithm::Deterministic, 1), curve.numbers(Algorithm::Subdivision, 1)], [140, 70]);
        let coarse = blob(7, 10.0, &[3.0]);
        assert_same_points(
            &Multiresolution::decompose(subdivision::cut_corners(&coarse, true), 1, filter).base,
            &coarse,
            1e-12,
        );
    }
}

#[test]
fn the_least_squares_filter_has_the_least_residual() {
    let fine = crate::testing::pixel_blob(9.0, &[2.0])[..60].to_vec();
    let residual = |base: &[Point]| {
        subdivision::cut_corners(base, true).iter().zip(&fine).map(|(&a, &b)| (a - b).length_squared()).sum::<f64>()
    };
    let base = Multiresolution::decompose(fine.clone(), 1, Filter::LeastSquares).base;
    for (index, step) in (0..base.len()).flat_map(|index| [(index, 1e-3), (index, -1e-3)]) {
        let mut moved = base.clone();
        moved[index].x += step;
        assert!(residual(&moved) > residual(&base));
    }
}

#[test]
fn the_chaos_game_is_seeded_and_progressive() {
    let (heart, chaos) = (heart(), |count: u64| Render::new(Algorithm::Chaos, count));
    let (short, long) = (draw(&heart, &chaos(20)).points, draw(&heart, &chaos(100)).points);
    assert_eq!((short.len(), &short[20..40]), (80, &long[100..120]));
    assert_ne!(short, draw(&heart, &chaos(20).with_seed(1)).points);
    let limit = heart.flattened(1e-7);
    let error = |burn_in: u64| {
        hausdorff(
            &limit,
            &draw(&heart, &Render { start: Start::Given(vec![Point::new(9.0, 9.0)]), burn_in, ..chaos(3000) }),
        )
    };
    assert!(error(0) > 1.0 && error(40) < 0.01);
}

#[test]
fn determinant_probabilities_have_a_floor() {
    let arc = Segment::bezier(points(&[[0.0, 0.0], [0.5, 0.0], [1.0, 1.0]]));
    let determinants: Vec<f64> = plane_maps(&arc, 0.3).iter().map(Affine::determinant).collect();
    assert_close(
        &arc.probabilities(&[0.3], true),
        &determinants.iter().map(|d| d / (determinants[0] + determinants[1])).collect::<Vec<_>>(),
        1e-12,
    );
    assert!(arc.probabilities(&[0.001], true)[0] > 0.009);
    assert_eq!(Segment::fractal(arc.points.clone(), 0.0, 0.0).probabilities(&[0.5], true), [0.5, 0.5]);
    let game = Render { by_determinant: true, ..Render::new(Algorithm::Chaos, 20_000) };
    let in_first_part =
        draw(&model(arc).with_splits(&[0.3]).unwrap(), &game).points.iter().filter(|p| p.x < 0.3).count();
    assert!((in_first_part as f64 / 20_000.0 - 0.027 / 0.37).abs() < 0.01);
}

#[test]
fn segments_can_be_refined_apart() {
    let heart = heart();
    let limit = heart.flattened(1e-7);
    assert_eq!(
        draw(&heart, &Render { counts: Counts::Each(vec![1, 3, 0, 2]), ..deterministic(0) }).points.len(),
        2 + 8 + 1 + 4
    );
    for model in [heart.clone(), json::read(CURVE).unwrap().model] {
        let split = draw(&model, &Render { split: vec![(0, 0.3)], ..deterministic(7) });
        assert!(
            split.points.len() > draw(&model, &deterministic(7)).points.len()
                && hausdorff(&model.flattened(1e-6), &split) < 0.01
        );
    }
    for (join, algorithm) in
        [(true, Algorithm::Deterministic), (false, Algorithm::Deterministic), (true, Algorithm::Subdivision)]
    {
        let error = hausdorff(
            &limit,
            &draw(&heart, &Render { counts: Counts::Within(0.003), join, ..Render::new(algorithm, 0) }),
        );
        assert!(error <= 0.003 && error > 0.0003, "{error}");
    }
}

#[test]
fn combined_systems_draw_or_say_that_they_diverge() {
    let combined = |text: &str, render: Render| {
        Listing::Bezier.read(text).unwrap().model.render(&Render { combined: true, ..render })
    };
    assert_eq!(combined("2\nB -5 5 5 0 5 -5\nB -5 -5 -5 0 5 5", deterministic(3)).unwrap().points.len(), 64);
    for render in [deterministic(3), Render::new(Algorithm::Chaos, 5000)] {
        assert_eq!(combined("2\nB 0 0 20 0.001 100 0\nB 0 0 0.001 20 0 100", render).unwrap_err().status(), "diverged");
    }
    assert_eq!(json::read(&FUNCTION.replace("0.23", "1.2")).unwrap_err().status(), "diverged");
    assert!(heart().render(&deterministic(30)).unwrap_err().message.contains("4294967296 points"));
}

#[test]
fn files_go_round() {
    let fourier = Fourier {
        centre: Point::new(1.0, 2.0),
        harmonics: vec![Harmonic { cosine: Point::new(3.0, 0.1), sine: Point::new(0.0, 2.0) }],
    };
    let mut files = vec![
        Listing::Bezier.read(LISTING_1).unwrap(),
        Listing::Chaikin.read(LISTING_2).unwrap(),
        json::read(FUNCTION).unwrap(),
        json::read(CURVE).unwrap(),
    ];
    assert_eq!(Listing::Bezier.write(&files[0].model).unwrap(), LISTING_1);
    assert_eq!(Listing::Chaikin.write(&files[1].model).unwrap(), LISTING_2);
    let others = [
        Model::of_fourier(fourier),
        Model::of_multiresolution(Multiresolution::decompose(blob(45, 9.0, &[1.0]), 2, Filter::LeastSquares)),
        model(Segment::bezier(blob(5, 9.0, &[1.0]))).with_splits(&[0.2, 0.7]).unwrap(),
    ];
    files.extend(others.map(|model| ModelFile { model, method: None, y_up: false }));
    for file in files {
        let again = json::read(&json::write(&file)).unwrap();
        assert_eq!(
            (draw(&again.model, &deterministic(3)), again.model.numbers, again.y_up),
            (draw(&file.model, &deterministic(3)), file.model.numbers, file.y_up)
        );
    }
    let as_chaikin = Listing::Chaikin
        .read(&Listing::Chaikin.write(&Listing::Bezier.read(LISTING_1).unwrap().model).unwrap())
        .unwrap();
    assert_eq!(
        draw(&as_chaikin.model, &deterministic(3)),
        draw(&Listing::Bezier.read(LISTING_1).unwrap().model, &deterministic(3))
    );
}

#[test]
fn exports_are_exact() {
    let file = Listing::Bezier.read(LISTING_1).unwrap();
    assert!(svg_path::write(&file).contains("d=\"M 0 10 Q 10 -10 20 10 L 10 20 L 0 10 Z\""));
    assert_eq!(table::write(&file.model, false).lines().nth(4), Some("2,2,xy,0.5,0,0,0.5,5,10,0.5,"));
}

#[test]
fn a_bad_listing_names_its_line() {
    for (text, line) in [
        ("3\nS 0 0 1 1\n", "line 1"),
        ("2\nS 0 0 1 1\n\nB 0 0 1 1 2", "line 4"),
        ("1\nC 0 0 1 1 2 2", "line 2"),
        ("1\nS 0 0 1 nan", "line 2"),
    ] {
        assert!(Listing::Bezier.read(text).unwrap_err().message.starts_with(line), "{text}");
    }
}
