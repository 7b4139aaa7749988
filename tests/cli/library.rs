//! Methods that are added through the public API.

use std::process::ExitCode;

use fractour::{Method, Model, Registry, Result, Settings, Shape};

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
