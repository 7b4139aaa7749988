//! Files of every released format version still open.

use crate::workspace::{Row, Workspace, number, parse, project};

fn version_1() -> Workspace {
    let workspace = Workspace::new("");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.copy_in(&project("tests/fixtures/format-1"));
    workspace
}

/// Later releases may add columns.
fn assert_keeps(new: &[Row], old: &[Row], columns: impl Fn(&str) -> bool) {
    assert_eq!(new.len(), old.len());
    for (new, old) in new.iter().zip(old) {
        old.iter()
            .filter(|(column, _)| columns(column))
            .for_each(|(column, value)| assert_eq!(&new[column], value));
    }
}

#[test]
fn a_stored_report_is_redrawn_whole() {
    let workspace = version_1();
    let stored = workspace.rows("report/results.csv");
    workspace.run("report report", 1);
    assert_keeps(&workspace.rows("report/results.csv"), &stored, |_| true);
    assert!(
        workspace
            .path("report/plates/shapes-contact-sheet.svg")
            .exists()
            && workspace.path("report/plates/shapes/ell.svg").exists()
    );
}

#[test]
fn a_stored_experiment_asks_for_the_same_rows() {
    let workspace = version_1();
    workspace.run("run experiment.toml --out again", 1);
    let asked = [
        "id",
        "shape",
        "label",
        "tolerance",
        "budget",
        "iterations",
        "repeat",
        "status",
    ];
    assert_keeps(
        &workspace.rows("again/results.csv"),
        &workspace.rows("report/results.csv"),
        |column| asked.contains(&column),
    );
}

#[test]
fn stored_models_give_their_stored_points() {
    let workspace = version_1();
    for (model, flags) in [
        ("segments", ""),
        ("segments", " --algorithm chaos --seed 3"),
        ("multiresolution", ""),
        ("fourier", ""),
    ] {
        let drawn = parse(
            &workspace
                .run(
                    &format!("render models/{model}.json --iterations 2{flags}"),
                    0,
                )
                .stdout,
        );
        let stored = workspace.rows(&format!(
            "models/{model}{}.csv",
            if flags.is_empty() { "" } else { "-chaos" }
        ));
        assert_eq!(drawn.len(), stored.len());
        assert!(drawn.iter().zip(&stored).all(|(a, b)| {
            ["x", "y"]
                .iter()
                .all(|axis| (number(a, axis) - number(b, axis)).abs() < 1e-9)
        }));
    }
}

#[test]
fn newer_files_get_a_clear_message() {
    let workspace = version_1();
    for (file, command) in [
        ("models/fourier.json", "render models/fourier.json"),
        ("report/manifest.json", "report report"),
    ] {
        workspace.write(
            file,
            workspace.read(file).replace(
                "\"format_version\": 1",
                "\"format_version\": 99, \"new\": []",
            ),
        );
        assert!(
            workspace
                .run(command, 2)
                .stderr
                .contains("version 99, from a newer fractour")
        );
    }
}

#[test]
fn a_stored_report_says_that_its_means_are_over_vertices() {
    let workspace = Workspace::new(crate::workspace::SWEEP);
    workspace.run("run e.toml", 0);
    assert!(
        workspace
            .read("out/index.html")
            .contains("measured by arc length along")
    );
    let older = workspace
        .read("out/manifest.json")
        .replace("\"format_version\": 3", "\"format_version\": 1");
    workspace.write("out/manifest.json", older);
    for _ in 0..2 {
        workspace.run("report out", 0);
        assert!(
            workspace
                .read("out/index.html")
                .contains("averaged over vertices")
        );
    }
}

#[test]
fn files_of_version_2_open_whole() {
    let workspace = Workspace::new("");
    workspace.copy_in(&project("tests/fixtures/format-2"));
    let tables = ["report/results.csv", "report/shapes.csv"];
    let stored = tables.map(|table| workspace.rows(table));
    workspace.run("report report", 0);
    for (table, stored) in tables.into_iter().zip(stored) {
        assert_keeps(&workspace.rows(table), &stored, |_| true);
    }
    let drawn = workspace.run("render details.json --iterations 9", 0);
    assert_eq!(drawn.stdout, workspace.read("details.csv"));
}
