//! What a report may conclude.

use std::f64::consts::TAU;

use crate::workspace::{Workspace, number};

fn experiment(methods: &str) -> Workspace {
    Workspace::new(&format!(
        "[[dataset]]\nname = 'd'\npath = 'shapes'\n{methods}\n[output]\ndir = 'out'\n"
    ))
}

/// A slot that reaches into a shallow dip, so that a straight base cuts through it.
const SLOTTED: &str = "0,0\n40,-0.8\n90,0\n90,25\n43,25\n40,-0.4\n37,25\n0,25\n";

#[test]
fn a_method_that_fails_on_a_shape_is_ranked_last_and_loses_there() {
    let workspace = experiment("[[method]]\nkind = ['fourier', 'polygon']\ntolerance = 1");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    let circle = (0..400).map(|step| (TAU * f64::from(step) / 400.0).sin_cos());
    workspace.write(
        "shapes/circle.csv",
        circle
            .map(|(y, x)| format!("{},{}\n", 100.0 * x, 100.0 * y))
            .collect::<String>(),
    );
    workspace.write(
        "shapes/open.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><path fill='none' stroke='black' d='M0 0 L50 90 \
         L99 0'/></svg>",
    );
    workspace.run("run e.toml", 1);
    let table = workspace.read("out/tables/d-methods.md");
    assert!(
        table.find("Polygon").unwrap() < table.find("Fourier").unwrap(),
        "{table}"
    );
    assert!(
        !table
            .lines()
            .any(|line| line.contains("Fourier") && line.contains("**")),
        "{table}"
    );
    let tests = workspace.rows("out/comparisons.csv");
    let test = tests
        .iter()
        .find(|row| row["measure"] == "numbers")
        .unwrap();
    assert_eq!(
        ["wins", "losses", "failed_a", "failed_b"].map(|column| number(test, column)),
        [1.0, 1.0, 1.0, 0.0]
    );
}

#[test]
fn nothing_is_bold_where_segments_are_equal_and_costs_are_not() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\nbudget = 20\n[[render]]\niterations = [0, 2]",
    );
    workspace.run("run e.toml", 0);
    for table in ["methods", "iterations-deterministic"] {
        assert!(
            !workspace
                .read(&format!("out/tables/d-{table}.md"))
                .contains("**")
        );
    }
}

#[test]
fn methods_are_tested_at_equal_cost_within_their_own_comparison() {
    let workspace = experiment(
        "[[method]]\ncomparison = 'plain'\nkind = ['bezier', 'polygon']\nmax_numbers = \
         60\n[[method]]\ncomparison = 'other'\nkind = 'fourier'\nmax_numbers = 60",
    );
    workspace.run("run e.toml", 0);
    assert!(
        workspace
            .rows("out/results.csv")
            .iter()
            .all(|row| number(row, "numbers") <= 60.0)
    );
    let tests = workspace.rows("out/comparisons.csv");
    assert!(
        tests
            .iter()
            .any(|row| row["held_equal"] == "max_numbers" && row["measure"] == "fit_hausdorff")
    );
    assert!(tests.iter().all(|row| row["comparison"] == "plain"));
}

#[test]
fn a_series_is_named_by_its_comparison_only_if_nothing_else_tells_it_apart() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 4\n\
         [[method]]\ncomparison = 'Cubic'\nkind = 'bezier'\ndegree = 3\ntolerance = 3\n\
         [[method]]\ncomparison = 'Cubic'\nkind = 'polygon'\ntolerance = 3",
    );
    let said = workspace.run("run e.toml", 0);
    let table = said.stdout + &said.stderr;
    assert!(table.contains("bezier, degree 3"), "{table}");
    assert!(table.contains("polygon, Cubic"), "{table}");
}

#[test]
fn crossings_are_counted_and_keep_simple_removes_them() {
    let workspace =
        experiment("[[method]]\nkind = 'polygon'\ntolerance = 1\nkeep_simple = [false, true]");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.write("shapes/slotted.csv", SLOTTED);
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("out/results.csv");
    assert!(number(&rows[0], "crossings") > 0.0);
    assert_eq!(number(&rows[1], "crossings"), 0.0);
    assert!(number(&rows[1], "fit_hausdorff") <= 1.0);
}
