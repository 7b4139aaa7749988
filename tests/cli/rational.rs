//! Arcs and conics, from the fit to each kind of file.

use fractour::{Contour, Model, Point, Registry, Settings, Shape};

use crate::workspace::{Workspace, number};

fn turn(share: f64) -> (f64, f64) {
    (std::f64::consts::TAU * share).sin_cos()
}

/// Three conics, in 15 numbers.
fn ellipse() -> Vec<Point> {
    let point = |(y, x): (f64, f64)| Point::new(120.0 * x + 30.0 * y, 50.0 * y);
    (0..1200)
        .map(|step| point(turn(f64::from(step) / 1200.0)))
        .collect()
}

/// Four lines and four arcs, in 20 numbers.
fn rounded_box() -> Vec<Point> {
    let corner = |(quarter, centre): (i32, [f64; 2])| {
        (0..=100).map(move |step| {
            let (y, x) = turn(f64::from(100 * quarter + step) / 400.0);
            Point::new(centre[0] + 30.0 * x, centre[1] + 30.0 * y)
        })
    };
    (0..)
        .zip([[80.0, 40.0], [-80.0, 40.0], [-80.0, -40.0], [80.0, -40.0]])
        .flat_map(corner)
        .collect()
}

fn fit(kind: &str, points: Vec<Point>, settings: Settings) -> (Model, Shape) {
    let shape = Shape::new(&Contour::new(points, true).unwrap());
    let model = Registry::new()
        .fit(kind, &shape, &settings.with("tolerance", 0.05))
        .unwrap();
    assert!(shape.is_within(&model, 0.05));
    (model, shape)
}

#[test]
fn the_search_finds_planted_arcs_and_conics() {
    for (kind, points, numbers) in [("arc", rounded_box(), 20), ("conic", ellipse(), 15)] {
        let found = fit(kind, points, Settings::new().with("best", true))
            .0
            .numbers();
        assert!(4 * found <= 5 * numbers, "{kind}: {found}");
    }
}

#[test]
fn their_streams_are_version_3_and_read_back() {
    for (kind, points) in [("arc", rounded_box()), ("conic", ellipse())] {
        for key in ["coded", "progressive"] {
            let (model, _) = fit(kind, points.clone(), Settings::new().with(key, true));
            let file = model.to_bytes().unwrap();
            assert_eq!(file[3], 3);
            assert_eq!(Model::from_bytes(&file).unwrap().rings(), model.rings());
            assert!(
                model.rings()[0]
                    .iter()
                    .any(|segment| segment.kind() == kind)
            );
        }
    }
}

#[test]
fn model_files_and_svg_hold_the_same_curve() {
    let workspace = Workspace::new("");
    for (kind, points) in [("arc", rounded_box()), ("conic", ellipse())] {
        let lines = points
            .iter()
            .map(|point| format!("{},{}\n", point.x, point.y));
        workspace.write("shape.csv", lines.collect::<String>());
        for end in ["json", "svg"] {
            let file = format!("out/{kind}.{end}");
            workspace.run(
                &format!("fit shape.csv --method {kind} --tolerance 0.05 -o {file}"),
                0,
            );
            let [shape, curve] = ["shape.csv", &file]
                .map(|name| Contour::read(workspace.path(name)).unwrap().remove(0));
            assert!(
                fractour::hausdorff(shape.figure(), curve.figure()) < 0.055,
                "{file}"
            );
        }
        assert!(workspace.read(&format!("out/{kind}.svg")).contains(" A "));
    }
}

#[test]
fn a_bad_weight_is_named() {
    let workspace = Workspace::new("");
    for (kind, weight, message) in [
        ("conic", ", \"weight\": -1", "must be from 0.001"),
        ("conic", "", "needs \"weight\""),
        ("bezier", ", \"weight\": 1", "other kinds take none"),
        ("arc", ", \"weight\": 0.5", "no circular arc"),
    ] {
        workspace.write("m.json", format!(
            "{{\"format\": \"fractour-model\", \"format_version\": 4, \"segments\": [{{\"kind\": \"{kind}\", \
             \"points\": [[1, 0], [1, 1], [0, 1]]{weight}}}]}}"
        ));
        let said = fractour::ModelFile::load(workspace.path("m.json"))
            .unwrap_err()
            .to_string();
        assert!(said.contains(message) && said.contains("m.json"), "{said}");
    }
}

#[test]
fn both_kinds_meet_every_target_in_a_run() {
    let targets = [
        "tolerance = 2",
        "tolerance = 2\nbest = true",
        "budget = 9",
        "max_numbers = 40",
        "max_bits = 300",
        "min_iou = 0.95",
    ];
    let methods = targets
        .map(|target| format!("[[method]]\nkind = ['arc', 'conic']\n{target}\n"))
        .concat();
    let workspace = Workspace::new(&format!(
        "[[dataset]]\npath = 'shapes'\n{methods}[[render]]\nmax_error = 0.01\n[output]\ndir = 'out'"
    ));
    workspace.run("run e.toml", 0);
    for row in workspace.rows("out/results.csv") {
        assert!(
            (number(&row, "hausdorff") - number(&row, "fit_hausdorff")).abs() <= 0.01,
            "{row:?}"
        );
    }
}
