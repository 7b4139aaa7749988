use proptest::prelude::*;

use super::*;
use crate::geometry::{Edge, Figure, Index, Point, polyline};
use crate::model::{Model, Segment};
use crate::testing::{cases, points, seeded};

fn edges(figure: &Figure) -> Vec<(Point, Point)> {
    if figure.runs.is_empty() {
        return figure.points.iter().map(|&p| (p, p)).collect();
    }
    figure
        .polylines()
        .flat_map(|(points, closed)| polyline::edges(points, closed))
        .collect()
}

fn distance_to(point: Point, figure: &Figure) -> f64 {
    edges(figure)
        .iter()
        .map(|&(a, b)| Edge::between(a, b).distance_squared(point).sqrt())
        .fold(f64::MAX, f64::min)
}

/// A lower bound from 400 samples an edge, and how far the truth can lie above it.
fn brute_force(a: &Figure, b: &Figure) -> (f64, f64) {
    let mut bounds = (0.0f64, 0.0f64);
    for (source, target) in [(a, b), (b, a)] {
        for (from, to) in edges(source) {
            let farthest = (0..=400)
                .map(|i| distance_to(from.lerp(to, f64::from(i) / 400.0), target))
                .fold(0.0, f64::max);
            bounds = (
                bounds.0.max(farthest),
                bounds.1.max(farthest + from.distance(to) / 800.0),
            );
        }
    }
    bounds
}

fn winding(edges: &[(Point, Point)], point: Point) -> i32 {
    let turn = |&(a, b): &(Point, Point)| {
        let upward = i32::from(b.y > point.y) - i32::from(a.y > point.y);
        if f64::from(upward) * (b - a).cross(point - a) > 0.0 {
            upward
        } else {
            0
        }
    };
    edges.iter().map(turn).sum()
}

fn figure() -> impl Strategy<Value = Figure> {
    // Whole coordinates make ties, repeats and overlaps common.
    (prop::collection::vec((0..30i32, 0..30i32), 2..24), 0..3).prop_map(|(pairs, kind)| {
        let points = pairs
            .into_iter()
            .map(|(x, y)| Point::new(x.into(), y.into()))
            .collect();
        if kind == 0 {
            Figure::dots(points)
        } else {
            Figure::polyline(points, kind == 1)
        }
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn agrees_with_brute_force(a in figure(), b in figure()) {
        let (low, high) = brute_force(&a, &b);
        let found = hausdorff(&a, &b);
        prop_assert!(low - 1e-7 <= found && found <= high + 1e-7, "{low} <= {found} <= {high}");

        let directed = |from: &Figure, to: &Figure| from.points.iter().map(|&p| distance_to(p, to)).collect::<Vec<_>>();
        let vertices = [&a, &b].map(|figure| Figure::dots(figure.points.clone()));
        let between_vertices = [directed(&a, &vertices[1]), directed(&b, &vertices[0])].concat().into_iter().fold(0.0, f64::max);
        let mean = [directed(&a, &b), directed(&b, &a)].iter().map(|d| d.iter().sum::<f64>() / d.len() as f64).sum::<f64>() / 2.0;
        let all = [Metric::Hausdorff, Metric::HausdorffPoints, Metric::MeanDistancePoints];
        for metrics in [&all[..], &all[..2]] {
            for (value, expected) in measure(&a, &b, metrics).into_iter().zip([found, between_vertices, mean]) {
                prop_assert!((value.unwrap() - expected).abs() < 1e-7);
            }
        }
    }

    #[test]
    fn overlap_agrees_with_counted_samples(a in figure(), b in figure()) {
        let [a, b] = [a, b].map(|figure| Figure::polyline(figure.points, true));
        let (sides_a, sides_b) = (edges(&a), edges(&b));
        let (mut shared, mut union) = (0.0, 0.0);
        for i in 0..40_000 {
            let point = Point::new(f64::from(i) / 40_000.0, (f64::from(i) * 0.618_033_988_75).fract()) * 30.0;
            let (in_a, in_b) = (winding(&sides_a, point) != 0, winding(&sides_b, point) != 0);
            (shared, union) = (shared + f64::from(in_a && in_b), union + f64::from(in_a || in_b));
        }
        prop_assume!(union > 4000.0);
        let found = measure(&a, &b, &[Metric::AreaOverlap])[0].unwrap();
        prop_assert!((found - shared / union).abs() < 0.005, "{found} against {}", shared / union);
    }

    #[test]
    fn limit_distance_agrees_with_a_fine_polyline(contour in figure(), knots in prop::collection::vec((0.0..30.0, 0.0..30.0), 4), dx in -0.4..0.4, dy in -0.4..0.4, kind in 0..5) {
        prop_assume!(!contour.runs.is_empty());
        let knots: Vec<Point> = knots.into_iter().map(|(x, y)| Point::new(x, y)).collect();
        let segment = match kind {
            0 => Segment::bezier(knots),
            1 => Segment::bezier(knots[..3].to_vec()),
            2 => Segment::fractal(knots[..3].to_vec(), dx, dy),
            3 => Segment::fractal(knots[..3].to_vec(), dx, dx),
            _ => Segment::fractal(knots, dx / 2.0, dy / 2.0),
        };
        let model = Model::new(vec![segment], 0).unwrap();
        let fine = model.render(&crate::Render::new(crate::Algorithm::Deterministic, if kind == 4 { 8 } else { 14 })).unwrap();
        let (found, expected) = (model.limit_distance(&Index::new(&contour), Some(1.0)), hausdorff(&contour, &fine));
        prop_assert!((found - expected).abs() < 2e-4, "{found} against {expected}");
    }
}

#[test]
fn the_maximum_can_lie_inside_an_edge() {
    let a = Figure::polyline(points(&[[0.0, 0.0], [100.0, 0.0], [10.0, 100.0]]), false);
    let b = Figure::polyline(points(&[[0.0, 100.0], [0.0, 10.0], [80.0, 10.0]]), false);
    let values = measure(&a, &b, &Metric::DEFAULT);
    assert!((values[0].unwrap() - 910.0 / 19.0).abs() < 1e-7);
    assert_eq!(values[1], Some(500f64.sqrt()));
}

#[test]
fn a_search_that_stops_at_its_cutoff_says_so() {
    // The square root of 1 + 2⁻⁵² rounds to 1, and the far point comes after it.
    let mut line: Vec<Point> = (0..40).map(|x| Point::new(x.into(), 0.0)).collect();
    (line[0], line[30]) = (Point::new(-1.5e-8, 1.0), Point::new(30.0, 9.0));
    let target = Index::of_open(&points(&[[0.0, 0.0], [39.0, 0.0]]));
    assert!(worst_point(&Index::of_open(&line), &target, 1.0).distance > 1.0);
}

#[test]
fn optional_metrics_of_two_rectangles() {
    let rectangle = |x: f64| {
        Figure::polyline(
            points(&[[x, 0.0], [x + 4.0, 0.0], [x + 4.0, 3.0], [x, 3.0]]),
            true,
        )
    };
    // The far side is 1 away, 2 of the near side's 3 slope up to 1, and so do 2 of the long sides'
    // 8.
    let (mean, square) = (
        (3.0 + 2.0 + 1.0) / 14.0,
        (3.0 + 5.0 / 3.0 + 2.0 / 3.0) / 14.0f64,
    );
    for (metric, expected, within) in [
        (Metric::MeanDistance, mean, 1e-4),
        (Metric::RmsDistance, square.sqrt(), 1e-4),
        (Metric::Hd95, 1.0, 1e-7),
        (Metric::RelativeMeanDistance, mean / 5.0, 1e-4),
        (Metric::MeanDistancePoints, 0.5, 1e-7),
        (Metric::RmsDistancePoints, 0.5f64.sqrt(), 1e-7),
        (Metric::Hd95Points, 1.0, 1e-7),
        (Metric::AreaOverlap, 0.6, 1e-7),
        (Metric::RelativeHausdorff, 0.2, 1e-7),
        (Metric::Frechet, 1.0, 1e-7),
    ] {
        let value = one(&rectangle(0.0), &rectangle(1.0), metric);
        assert!(
            (value - expected).abs() < within,
            "{metric:?}: {value} against {expected}"
        );
    }
}

fn one(a: &Figure, b: &Figure, metric: Metric) -> f64 {
    measure(a, b, &[metric])[0].unwrap()
}

#[test]
fn loose_points_count_alike_and_have_no_area_or_order() {
    let ramp = Figure::dots((0..11).map(|y| Point::new(0.0, y.into())).collect());
    let metrics = [
        Metric::Hd95,
        Metric::MeanDistance,
        Metric::AreaOverlap,
        Metric::Frechet,
    ];
    assert_eq!(
        measure(&ramp, &Figure::dots(vec![Point::ZERO]), &metrics),
        [Some(9.5), Some(2.5), None, None]
    );
}

#[test]
fn more_vertices_on_one_square_change_no_mean() {
    let circle = Figure::polyline(crate::testing::blob(720, 100.0, &[]), true);
    let corners = points(&[[100.0, 0.0], [0.0, 100.0], [-100.0, 0.0], [0.0, -100.0]]);
    let [sparse, dense] = [polyline::densify(&corners, true, 1.4), corners]
        .map(|square| Figure::polyline(square, true));
    for metric in [Metric::MeanDistance, Metric::RmsDistance, Metric::Hd95] {
        assert!((one(&circle, &sparse, metric) / one(&circle, &dense, metric) - 1.0).abs() < 1e-4);
    }
}

#[test]
fn one_odd_pixel_has_its_exact_mean() {
    let mut row: Vec<Point> = (0..=2000).map(|x| Point::new(x.into(), 0.0)).collect();
    let line = Figure::polyline(vec![row[0], row[2000]], false);
    row[700].y = 1.0;
    let expected = (2f64.sqrt() / (1998.0 + 8f64.sqrt()) + 0.5f64.sqrt() / 2000.0) / 2.0;
    assert!(
        (one(&Figure::polyline(row, false), &line, Metric::MeanDistance) / expected - 1.0).abs()
            < 2e-3
    );
}

#[test]
fn frechet_sees_a_fold_that_hausdorff_does_not() {
    let fold = Figure::polyline(
        points(&[[0.0, 0.0], [80.0, 0.0], [20.0, 0.0], [100.0, 0.0]]),
        false,
    );
    let line = Figure::polyline(points(&[[0.0, 0.0], [100.0, 0.0]]), false);
    assert!(one(&fold, &line, Metric::Hausdorff) < 1e-7);
    assert!((one(&fold, &line, Metric::Frechet) - 30.0).abs() < 1e-5);
}

/// Points at most `step` apart, all the way round if closed.
fn walked(points: &[Point], closed: bool, step: f64) -> Vec<Point> {
    let mut dense = polyline::densify(points, closed, step);
    dense.extend(closed.then_some(points[0]));
    dense
}

/// Eiter and Mannila's distance between two sequences of points.
fn discrete_frechet(a: &[Point], b: &[Point]) -> f64 {
    let mut row = vec![f64::INFINITY; b.len() + 1];
    for (index, &point) in a.iter().enumerate() {
        let mut diagonal = if index == 0 { 0.0 } else { f64::INFINITY };
        for column in 1..row.len() {
            let before = diagonal.min(row[column]).min(row[column - 1]);
            diagonal =
                std::mem::replace(&mut row[column], before.max(point.distance(b[column - 1])));
        }
    }
    row[b.len()]
}

fn contact_count(pairs: &[[f64; 2]], closed: bool, expected: usize) {
    assert_eq!(
        contacts(&Index::new(&Figure::polyline(points(pairs), closed))).len(),
        expected
    );
}

cases! { contact_count:
    square(&[[0.0, 0.0], [2.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]], true, 0),
    bow_tie(&[[0.0, 0.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]], true, 1),
    open_bow_tie(&[[4.0, 4.0], [4.0, 0.0], [0.0, 4.0], [0.0, 0.0]], false, 0),
    through_a_vertex(&[[0.0, 0.0], [2.0, 2.0], [4.0, 4.0], [4.0, 0.0], [0.0, 4.0]], true, 1),
    there_and_back(&[[0.0, 0.0], [4.0, 1.0]], true, 1),
    pentagram(&[[0.0, 10.0], [6.0, -8.0], [-9.0, 3.0], [9.0, 3.0], [-6.0, -8.0]], true, 5),
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn means_agree_with_even_samples(a in figure(), b in figure()) {
        let sides = [(&a, &b), (&b, &a)].map(|(from, to)| {
            let step = edges(from).iter().map(|(start, end)| start.distance(*end)).sum::<f64>() / 5000.0;
            let mut samples = if step > 0.0 { Vec::new() } else { from.points.clone() };
            let mut next = step / 2.0;
            for (start, end) in edges(from).into_iter().filter(|_| step > 0.0) {
                while next < start.distance(end) {
                    samples.push(start.lerp(end, next / start.distance(end)));
                    next += step;
                }
                next -= start.distance(end);
            }
            let index = Index::new(to);
            samples.iter().map(|&point| index.nearest(point, 0, 0.0).distance).sum::<f64>() / samples.len() as f64
        });
        let (found, expected) = (one(&a, &b, Metric::MeanDistance), (sides[0] + sides[1]) / 2.0);
        prop_assert!((found - expected).abs() <= 0.003 * expected, "{found} against {expected}");
    }

    #[test]
    fn frechet_agrees_with_the_discrete_distance(a in figure(), b in figure(), closed: bool) {
        let [a, b] = [a, b].map(|figure| figure.points[..figure.points.len().min(5)].to_vec());
        let step = 0.6;
        let (first, mut second) = (walked(&a, closed, step), walked(&b, closed, step));
        let mut expected = discrete_frechet(&first, &second);
        for _ in (0..2).filter(|_| closed) {
            for _ in 1..second.len() {
                second.remove(0);
                second.push(second[0]);
                expected = expected.min(discrete_frechet(&first, &second));
            }
            second.reverse();
        }
        let found = one(&Figure::polyline(a, closed), &Figure::polyline(b, closed), Metric::Frechet);
        prop_assert!(expected - step <= found && found <= expected + 1e-6, "{found} against {expected}");
    }
}

#[test]
fn overlap_bears_retraced_edges_and_leaves_out_a_tangle() {
    let corners = points(&[[0.0, 0.0], [7.0, 1.0], [3.0, 5.0]]);
    let triangle = Figure::polyline(corners.clone(), true);
    let overlap = |ring: Vec<Point>| {
        measure(
            &triangle,
            &Figure::polyline(ring, true),
            &[Metric::AreaOverlap],
        )[0]
    };
    let scattered = |step: u32| (f64::from(step * step) * 0.618_033_988_75).fract();
    let back_and_forth = polyline::edges(&corners, true)
        .flat_map(|(a, b)| (0..300).map(move |step| a.lerp(b, scattered(step))));
    assert!((overlap(back_and_forth.collect()).unwrap() - 1.0).abs() < 1e-9);
    assert_eq!(
        overlap(
            (0..5000)
                .map(|step| Point::new(scattered(step), scattered(step + 7000)))
                .collect()
        ),
        None
    );
}

#[test]
fn empty_and_broken_figures_have_no_finite_distance() {
    let (empty, dot) = (Figure::default(), Figure::dots(vec![Point::ZERO]));
    assert_eq!(hausdorff(&empty, &dot), f64::INFINITY);
    assert!(hausdorff(&dot, &Figure::dots(vec![Point::new(f64::NAN, 0.0)])).is_nan());
}

#[test]
fn the_centre_of_a_circle_finds_its_nearest_edges() {
    let circle = Figure::polyline(crate::testing::blob(4000, 100.0, &[]), true);
    let centre = Figure::polyline(crate::testing::blob(37, 0.01, &[]), true);
    let index = crate::geometry::Index::new(&circle);
    for (point, near) in centre.points().iter().zip(index.nearest_edges(
        &crate::geometry::Index::new(&centre),
        crate::geometry::Wanted::Every,
    )) {
        let least = index
            .edges()
            .iter()
            .map(|edge| edge.distance_squared(*point))
            .fold(f64::INFINITY, f64::min);
        assert_eq!(near.distance, least.sqrt());
    }
}
