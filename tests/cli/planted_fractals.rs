//! The two fractal methods find shapes that were drawn from models of their own.

use fractour::{Algorithm, Model, Point, Registry, Render, Segment, Settings, Shape, hausdorff};

use crate::planting::{Dice, crosses_itself, outline, posed, rasterised, resampled, shape_of};
use crate::workspace::{Workspace, number, parse, project};

/// A generator's points from (0, 0) to (1, 0), and for each edge whether it is mirrored and whether it is reversed.
struct Generator(Vec<Point>, Vec<[bool; 2]>);

impl Generator {
    fn random(maps: usize, dice: &mut Dice) -> Self {
        let side = |index: usize| if index.is_multiple_of(2) { 1.0 } else { -0.6 };
        let mut inner = |index: usize| {
            let along = (index as f64 + dice.between(-0.2, 0.2)) / maps as f64;
            Point::new(
                along,
                side(index) * dice.between(0.25, 0.4) / (maps as f64).sqrt(),
            )
        };
        let points = (0..=maps).map(|index| match index {
            0 => Point::new(0.0, 0.0),
            _ if index == maps => Point::new(1.0, 0.0),
            _ => inner(index),
        });
        let points = points.collect();
        let mut flip = |_| [(); 2].map(|()| dice.between(0.0, 1.0) < 0.5);
        Self(points, (0..maps).map(&mut flip).collect())
    }

    fn koch() -> Self {
        let points = [
            [0.0, 0.0],
            [1.0 / 3.0, 0.0],
            [0.5, -3f64.sqrt() / 6.0],
            [2.0 / 3.0, 0.0],
            [1.0, 0.0],
        ];
        Self(points.map(Point::from).to_vec(), vec![[false; 2]; 4])
    }

    /// The attractor from `start` to `end`, down to edges of 2.
    fn draw(&self, [start, end]: [Point; 2], side: f64) -> Vec<Point> {
        if start.distance(end) < 2.0 {
            return vec![start, end];
        }
        let along = end - start;
        let place = |point: Point| {
            start + along * point.x + Point::new(-along.y, along.x) * (side * point.y)
        };
        let mut points = vec![start];
        for (edge, &[mirrored, reversed]) in self.0.windows(2).zip(&self.1) {
            let ends = if reversed {
                [edge[1], edge[0]]
            } else {
                [edge[0], edge[1]]
            };
            let mut part = self.draw(ends.map(place), if mirrored { -side } else { side });
            if reversed {
                part.reverse();
            }
            points.extend(&part[1..]);
        }
        points
    }

    /// The polygon with a copy on each of its first so many edges.
    fn ring(&self, polygon: &[Point], copies: usize) -> Vec<Point> {
        let edge = |index: usize| {
            let ends = [polygon[index], polygon[(index + 1) % polygon.len()]];
            if index < copies {
                self.draw(ends, 1.0)
            } else {
                ends.to_vec()
            }
        };
        (0..polygon.len())
            .flat_map(|index| edge(index).split_off(1))
            .collect()
    }
}

fn even_polygon(count: usize, dice: &mut Dice) -> Vec<Point> {
    let vertex = |index: usize| {
        let angle =
            std::f64::consts::TAU * (index as f64 + dice.between(-0.15, 0.15)) / count as f64;
        Point::new(angle.cos(), angle.sin()) * dice.between(300.0, 380.0)
    };
    (0..count).map(vertex).collect()
}

fn snowflake() -> Shape {
    let triangle = [[0.0, 0.0], [600.0, 0.0], [300.0, 300.0 * 3f64.sqrt()]].map(Point::from);
    shape_of(Generator::koch().ring(&triangle, 3))
}

fn fit(kind: &str, shape: &Shape, settings: Settings) -> Model {
    Registry::new()
        .fit(kind, shape, &settings.with("best", true))
        .unwrap()
}

fn within(kind: &str, shape: &Shape, tolerance: f64) -> Model {
    let model = fit(kind, shape, Settings::new().with("tolerance", tolerance));
    assert!(shape.is_within(&model, tolerance));
    model
}

/// Each ring is posed, and then left as it is, resampled or rasterised in turn.
fn finds_each(kind: &str, plant: impl Fn(usize, &mut Dice) -> (Vec<Point>, usize)) {
    let mut dice = Dice::new(21);
    for case in 0..6 {
        let mut planted = std::iter::repeat_with(|| plant(case, &mut dice));
        let (ring, numbers) = planted.find(|(ring, _)| !crosses_itself(ring)).unwrap();
        let ring = posed(&ring, &mut dice);
        let (ring, tolerance) = [
            (ring.clone(), 2.0),
            (resampled(&ring, 1.5), 2.0),
            (rasterised(&ring), 3.0),
        ][case % 3]
            .clone();
        let found = within(kind, &shape_of(ring), tolerance).numbers();
        assert!(found <= 2 * numbers, "case {case}: {found} for {numbers}");
    }
}

#[test]
fn self_similar_shapes_are_found() {
    finds_each("self-similar", |case, dice| {
        let (maps, edges) = (2 + case % 4, 3 + case % 3);
        (
            Generator::random(maps, dice).ring(&even_polygon(edges, dice), edges),
            2 * (edges + maps - 1),
        )
    });
}

#[test]
fn interpolants_are_found_with_their_dx_and_dy() {
    finds_each("fractal-interpolation", |case, dice| {
        let (polygon, shared) = (even_polygon(4, dice), dice.between(0.38, 0.5));
        let segment = |index: usize| {
            let (start, end) = (polygon[index], polygon[(index + 1) % 4]);
            let outward = Point::new(end.y - start.y, start.x - end.x) * dice.between(0.1, 0.2);
            let d = if case < 4 {
                shared
            } else {
                dice.between(0.38, 0.5) * if index == 1 { -1.0 } else { 1.0 }
            };
            Segment::fractal(
                vec![
                    start,
                    start.lerp(end, dice.between(0.45, 0.55)) + outward,
                    end,
                ],
                d,
                d,
            )
        };
        let model = Model::new(
            (0..4).map(segment).collect(),
            if case < 4 { 18 } else { 24 },
        )
        .unwrap();
        (outline(&model, 9), model.numbers())
    });
}

#[test]
fn one_open_interpolant_is_found_with_dx_apart_from_dy() {
    let points = [[0.0, 0.0], [380.0, 200.0], [600.0, 30.0]].map(Point::from);
    let curve = Model::new(vec![Segment::fractal(points.to_vec(), -0.3, 0.5)], 8).unwrap();
    let shape = Shape::new(&fractour::Contour::new(outline(&curve, 11), false).unwrap());
    assert_eq!(within("fractal-interpolation", &shape, 1.0).numbers(), 8);
}

#[test]
fn the_snowflake_takes_twelve_numbers_at_most_for_every_target() {
    let shape = snowflake();
    assert!(within("self-similar", &shape, 2.0).numbers() <= 12);
    for (key, value) in [("budget", 7), ("max_numbers", 12), ("max_bits", 200)] {
        let model = fit("self-similar", &shape, Settings::new().with(key, value));
        assert!(shape.distance_to(&model) < 3.0, "{key}");
        assert!(key != "budget" || model.segment_count() == 7);
    }
}

#[test]
fn an_edge_that_is_no_fractal_stays_straight() {
    let square = [[0.0, 0.0], [500.0, 0.0], [500.0, 500.0], [0.0, 500.0]].map(Point::from);
    let model = within(
        "self-similar",
        &shape_of(Generator::koch().ring(&square, 2)),
        2.0,
    );
    assert!(
        model.segment_count() == 4 && model.numbers() <= 14,
        "{}",
        model.numbers()
    );
}

#[test]
fn a_self_similar_fit_never_stores_more_than_a_polygon() {
    let maple =
        Shape::new(&fractour::Contour::read(project("datasets/leaves/maple.png")).unwrap()[0]);
    assert!(
        within("self-similar", &maple, 2.0).numbers() <= within("polygon", &maple, 2.0).numbers()
    );
}

#[test]
fn every_algorithm_draws_the_attractor() {
    let planted = shape_of(
        Generator::random(3, &mut Dice::new(4)).ring(&even_polygon(4, &mut Dice::new(5)), 4),
    );
    let model = within("self-similar", &planted, 2.0);
    assert!(model.numbers() <= 24);
    let contour = fractour::Figure::polyline(planted.points().to_vec(), true);
    for (algorithm, count) in [
        (Algorithm::Deterministic, 8),
        (Algorithm::Subdivision, 8),
        (Algorithm::Chaos, 30_000),
    ] {
        let error = hausdorff(
            &contour,
            &model.render(&Render::new(algorithm, count)).unwrap(),
        );
        assert!(error < 2.5, "{algorithm:?}: {error}");
    }
}

#[test]
fn a_self_similar_stream_reads_back_whole_and_in_part() {
    let shape = snowflake();
    for key in ["coded", "progressive"] {
        let model = fit(
            "self-similar",
            &shape,
            Settings::new().with("tolerance", 2).with(key, true),
        );
        let file = model.to_bytes().unwrap();
        assert!(file[3] == 2 && model.bits().unwrap() <= 200, "{file:?}");
        assert!(shape.is_within(&Model::from_bytes(&file).unwrap(), 2.0));
        assert!(key == "coded" || Model::from_partial_bytes(&file[..file.len() - 1]).is_ok());
    }
}

#[test]
fn a_self_similar_model_goes_through_a_run_and_its_files() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'flake.csv'\n[[method]]\nkind = 'self-similar'\ntolerance = 2\n[output]\ndir = 'out'",
    );
    let rows: String = snowflake()
        .points()
        .iter()
        .map(|point| format!("{},{}\n", point.x, point.y))
        .collect();
    workspace.write("flake.csv", format!("x,y\n{rows}"));
    workspace.run("run e.toml", 0);
    let results = workspace.read("out/results.csv");
    workspace.run("report out", 0);
    assert_eq!(workspace.read("out/results.csv"), results);

    workspace.run(
        "fit flake.csv --method self-similar --tolerance 2 -o flake.json",
        0,
    );
    assert!(
        workspace
            .read("flake.json")
            .contains("\"format_version\": 3")
    );
    workspace.run("export flake.json -o maps.csv", 0);
    // By Moran's equation, the maps' ratios give Koch's dimension.
    let maps = workspace.rows("maps.csv");
    let share = |map| {
        number(map, "a")
            .hypot(number(map, "c"))
            .powf(4f64.ln() / 3f64.ln())
    };
    let total: f64 = maps
        .iter()
        .filter(|map| map["segment"] == "1")
        .map(share)
        .sum();
    assert!((total - 1.0).abs() < 0.01, "{total}");
    let distance = parse(&workspace.run("distance flake.csv flake.json", 0).stdout);
    assert!(number(&distance[0], "hausdorff") <= 2.0);
}

#[test]
fn a_generator_that_does_not_contract_is_refused() {
    let workspace = Workspace::new("");
    workspace.write("m.json", r#"{"format": "fractour-model", "format_version": 3, "segments": [{"kind": "self-similar", "points": [[0, 0], [9, 0]], "generator": {"inner": [[0.5, 1]], "flips": [{}, {}]}}]}"#);
    assert!(
        workspace
            .run("render m.json", 2)
            .stderr
            .contains("shorter than 1")
    );
}
