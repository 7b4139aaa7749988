//! The public API: methods that are added, and doing what the program does.

use std::process::ExitCode;

use fractour::{Contour, Method, Model, ModelFile, Registry, Result, Run, Settings, Shape, read};

use crate::workspace::Workspace;

/// Joins the corners, whatever the tolerance, and breaks on one setting.
struct Corners;

impl Method for Corners {
    fn kind(&self) -> &str {
        "corners"
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        assert!(settings.number("tolerance") != Some(13.0), "unlucky");
        Model::polygon(&shape.corners(), shape.is_closed())
    }
}

#[test]
fn an_added_method_is_measured_and_its_faults_are_contained() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'shapes/airplane.png'\n[[method]]\nkind = ['corners', \
         'bezier']\ntolerance = [1, 13, 60]\n[output]\ndir = 'out'",
    );
    let code = fractour::main(
        &Registry::new().with(Corners),
        [
            "fractour",
            "run",
            "--quiet",
            workspace.path("e.toml").to_str().unwrap(),
        ],
    );
    assert_eq!(code, ExitCode::from(1));
    let statuses: Vec<String> = workspace
        .rows("out/results.csv")
        .iter()
        .map(|row| row["status"].clone())
        .collect();
    assert_eq!(
        statuses,
        ["tolerance-not-met", "fault", "ok", "ok", "ok", "ok"]
    );
    assert_eq!(
        workspace.rows("out/comparisons.csv")[0]["label_a"],
        "corners"
    );
    assert!(
        workspace
            .read("out/plates/airplane/airplane.svg")
            .contains("corners, tolerance 1 px")
    );
}

/// Joins evenly spaced vertices, and knows nothing of `max_numbers`.
struct Even;

impl Method for Even {
    fn kind(&self) -> &str {
        "even"
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let (points, count) = (
            shape.points(),
            settings.number("budget").unwrap_or(3.0) as usize,
        );
        let kept: Vec<_> = (0..count)
            .map(|at| points[at * points.len() / count])
            .collect();
        Model::polygon(&kept, shape.is_closed())
    }
}

#[test]
fn an_added_method_gets_max_numbers() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'shapes/airplane.png'\n[[method]]\nkind = 'even'\nmax_numbers = \
         41\n[output]\ndir = 'out'",
    );
    let path = workspace.path("e.toml");
    let code = fractour::main(
        &Registry::new().with(Even),
        ["fractour", "run", "--quiet", path.to_str().unwrap()],
    );
    assert_eq!(code, ExitCode::SUCCESS);
    let numbers = crate::workspace::number(&workspace.rows("out/results.csv")[0], "numbers");
    assert!((30.0..=40.0).contains(&numbers), "{numbers}");
}

#[test]
fn a_whole_object_is_fitted_and_saved_as_the_command_does_it() {
    let workspace = Workspace::new("");
    let rings = "[[[0,0],[40,0],[40,40],[0,40],[0,0]], [[9,9],[9,30],[30,9],[9,9]]]";
    workspace.write(
        "a.geojson",
        format!(r#"{{"type": "Polygon", "coordinates": {rings}}}"#),
    );
    let objects = read(
        workspace.path("a.geojson"),
        &Settings::new().with("whole", true),
    )
    .unwrap();
    let (contour, settings) = (
        objects[0].contour.as_ref().unwrap(),
        Settings::new().with("tolerance", 1),
    );
    let fit = Registry::new()
        .fit_contour("polygon", contour, &settings)
        .unwrap();
    fit.file().save(workspace.path("m.json")).unwrap();
    let command = workspace.run("fit a.geojson --whole --method polygon --tolerance 1", 0);
    assert_eq!(workspace.read("m.json"), command.stdout);
    let rings = ModelFile::load(workspace.path("m.json"))
        .unwrap()
        .model()
        .rings();
    assert_eq!(rings.iter().map(Vec::len).collect::<Vec<_>>(), [4, 3]);
}

#[test]
fn a_fit_tells_that_it_missed_its_target() {
    let contour = Contour::read(Workspace::new("").path("shapes/airplane.png"))
        .unwrap()
        .remove(0);
    let status = |tolerance: i32| {
        let settings = Settings::new().with("tolerance", tolerance);
        let fit = Registry::new()
            .with(Corners)
            .fit_contour("corners", &contour, &settings);
        fit.unwrap().missed().map(|error| error.status())
    };
    assert_eq!([status(1), status(60)], [Some("tolerance-not-met"), None]);
}

#[test]
fn a_run_gives_the_commands_rows_with_their_types() {
    let workspace = Workspace::new(crate::workspace::SWEEP);
    workspace.add_shape("guitar", "=sum.png");
    workspace.run("run e.toml", 0);
    let run = Run::new(workspace.path("e.toml")).out(workspace.path("own"));
    let rows = run.start(&Registry::new()).unwrap().rows().unwrap();
    assert_eq!(workspace.tables("own"), workspace.tables("out"));
    assert!(rows.iter().any(|row| row.shape == "=sum"));
    for (row, text) in rows.iter().zip(workspace.rows("out/results.csv")) {
        assert_eq!(row.hausdorff, text["hausdorff"].parse().ok());
        assert_eq!(row.iterations, text["iterations"].parse().ok());
    }
}
