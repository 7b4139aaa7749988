//! The box dimension and the length ratio, on curves whose values are known.

use std::f64::consts::TAU;

use fractour::{Figure, Metric, Point, measure};

use crate::workspace::{Workspace, number, parse, project};

fn bundled(name: &str) -> Vec<Point> {
    let path = project(&format!("datasets/fractals/{name}.csv"));
    let rows = parse(&std::fs::read_to_string(path).unwrap());
    rows.iter()
        .map(|row| Point::new(number(row, "x"), number(row, "y")))
        .collect()
}

fn circle(radius: f64) -> Vec<Point> {
    (0..720)
        .map(|step| turned(Point::new(radius, 0.0), TAU * f64::from(step) / 720.0))
        .collect()
}

fn turned(point: Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    Point::new(cos * point.x - sin * point.y, sin * point.x + cos * point.y)
}

#[test]
fn the_dimension_of_a_known_curve_is_right_in_any_pose_and_on_pixels() {
    let known = [
        (vec![Point::new(0.0, 0.0), Point::new(1000.0, 0.0)], 1.0),
        (circle(500.0), 1.0),
        (bundled("koch-snowflake"), 4f64.log(3.0)),
        (bundled("quadratic-koch"), 1.5),
        (bundled("gosper-island"), 9f64.log(7.0)),
        (bundled("random-coast"), 1.2),
    ];
    for (points, dimension) in known {
        for angle in [0.0, 0.3, TAU / 8.0] {
            let exact: Vec<Point> = points.iter().map(|&point| turned(point, angle)).collect();
            let on_pixels = exact.iter().map(|p| Point::new(p.x.round(), p.y.round()));
            for points in [on_pixels.collect(), exact] {
                let figure = Figure::polyline(points, true);
                let found = measure(&figure, &figure, &[Metric::BoxDimension])[0].unwrap();
                assert!(
                    (found - dimension).abs() < 0.05,
                    "{found} for {dimension} at {angle}"
                );
            }
        }
    }
}

#[test]
fn the_divider_steps_over_what_is_much_smaller_than_itself() {
    let ratio = |contour: Vec<Point>, rendering: Vec<Point>, closed: bool| {
        let [contour, rendering] = [contour, rendering].map(|line| Figure::polyline(line, closed));
        measure(&contour, &rendering, &[Metric::LengthRatio])[0]
    };
    // Teeth at 45 degrees, along a line of 1,024, whose divider is 4.
    let saw = |height: f64| -> Vec<Point> {
        (0..=(1024.0 / height) as u32)
            .map(|step| Point::new(f64::from(step), f64::from(step % 2)) * height)
            .collect()
    };
    let line = || vec![Point::new(0.0, 0.0), Point::new(1024.0, 0.0)];
    assert!((ratio(line(), saw(0.25), false).unwrap() - 1.0).abs() < 0.01);
    assert!((ratio(line(), saw(128.0), false).unwrap() - 2f64.sqrt()).abs() < 0.01);
    assert!((ratio(circle(100.0), circle(50.0), true).unwrap() - 0.5).abs() < 0.001);
    assert_eq!(ratio(circle(1.0), circle(1e12), true), None);
}

#[test]
fn a_report_takes_the_contours_own_roughness_as_the_best() {
    let workspace = Workspace::new(
        r#"[[dataset]]
path = "coasts"
[[method]]
kind = "polygon"
max_numbers = 24
[[method]]
kind = "bezier"
degree = 1
max_numbers = 24
[[render]]
iterations = 1
[[render]]
algorithm = "chaos"
[output]
dir = "out"
plates = false
metrics = ["length_ratio", "box_dimension"]
"#,
    );
    for name in [
        "fractals/koch-snowflake.csv",
        "islands/cuba.csv",
        "islands/tasmania.csv",
    ] {
        let content = std::fs::read(project(&format!("datasets/{name}"))).unwrap();
        workspace.write(&format!("coasts/{name}"), content);
    }
    workspace.run("run e.toml", 0);

    let own = number(&workspace.rows("out/shapes.csv")[0], "box_dimension");
    assert!((own - 4f64.log(3.0)).abs() < 0.05);
    let (lines, dots): (Vec<_>, Vec<_>) = workspace
        .rows("out/results.csv")
        .into_iter()
        .partition(|row| row["algorithm"] == "deterministic");
    assert!(number(&lines[0], "hausdorff") > 0.0);
    for column in ["box_dimension", "length_ratio"] {
        assert_eq!(dots[0][column], "");
        // Twelve edges lose most on the snowflake, which comes first.
        let worst = &workspace.rows("out/summary.csv")[0][&format!("{column}_worst")];
        assert_eq!(*worst, lines[0][column]);
    }

    // Every fit is too short, so the longer one wins.
    let ratios = |label: &str| -> Vec<f64> {
        let rows = lines.iter().filter(|row| row["label"] == label);
        rows.map(|row| number(row, "length_ratio")).collect()
    };
    let pairs = ratios("polygon").into_iter().zip(ratios("bezier"));
    let longer = pairs.filter(|(polygon, bezier)| polygon > bezier).count();
    let tests = workspace.rows("out/comparisons.csv");
    let test = tests.iter().find(|row| row["measure"] == "length_ratio");
    // Of three shapes, the wins cannot equal the losses.
    assert_eq!(number(test.unwrap(), "wins"), longer as f64);
}
