//! Bit streams, from the command line and in a report.

use crate::workspace::{Row, Workspace, files_under, number, parse, project};

const CODED: &str = r#"[[dataset]]
name = "d"
path = "shapes"

[[method]]
kind = ["polygon", "bezier"]
tolerance = [2, 6]
coded = [false, true]

[[method]]
comparison = "arriving"
kind = ["polygon", "fourier"]
tolerance = 3
progressive = true

[[method]]
kind = "chain-code"

[[render]]
iterations = 4
received = [0.5, 0.75, 1]

[output]
dir = "out"
"#;

fn report() -> Workspace {
    let workspace = Workspace::new(CODED);
    workspace.run("run e.toml", 0);
    workspace
}

fn rows_with(rows: &[Row], wanted: &[(&str, &str)]) -> Vec<Row> {
    let matches = |row: &&Row| wanted.iter().all(|&(column, value)| row[column] == value);
    rows.iter().filter(matches).cloned().collect()
}

#[test]
fn the_bits_column_is_the_length_of_the_file() {
    let workspace = report();
    workspace.run(
        "fit shapes/guitar.png --method bezier --tolerance 2 -o guitar.ftr",
        0,
    );
    let rows = workspace.rows("out/results.csv");
    let asked = [("shape", "guitar"), ("label", "bezier"), ("tolerance", "2")];
    let [plain, coded] = &rows_with(&rows, &asked)[..] else {
        panic!("{rows:?}")
    };
    let bytes = std::fs::read(workspace.path("guitar.ftr")).unwrap().len();
    assert_eq!(
        (plain["bits"].as_str(), number(coded, "bits")),
        ("", 8.0 * (bytes - 8) as f64)
    );
    let measured = parse(
        &workspace
            .run("distance shapes/guitar.png guitar.ftr", 0)
            .stdout,
    );
    assert!((number(&measured[0], "hausdorff") - number(coded, "fit_hausdorff")).abs() < 0.01);
}

#[test]
fn a_received_row_is_the_cut_file() {
    let workspace = report();
    workspace.run(
        "fit shapes/flower.png --method polygon --tolerance 3 --progressive -o whole.ftr",
        0,
    );
    let asked = [
        ("shape", "flower"),
        ("label", "polygon"),
        ("received", "0.5"),
    ];
    let row = rows_with(&workspace.rows("out/results.csv"), &asked).remove(0);
    let file = std::fs::read(workspace.path("whole.ftr")).unwrap();
    workspace.write("cut.ftr", &file[..8 + number(&row, "bits") as usize / 8]);
    assert!(
        workspace
            .run("render cut.ftr", 2)
            .stderr
            .contains("cut.ftr: the checksum fails")
    );
    let drawn = workspace
        .run("render cut.ftr --partial --iterations 4", 0)
        .stdout;
    assert_eq!(
        drawn,
        workspace
            .run("render whole.ftr --received 0.5 --iterations 4", 0)
            .stdout
    );
    assert_eq!(parse(&drawn).len() as f64, number(&row, "points"));
    assert!(number(&row, "fit_hausdorff") > 3.0);
}

#[test]
fn coded_fits_are_set_only_against_coded_ones_and_by_bits() {
    let workspace = report();
    let tests = rows_with(
        &workspace.rows("out/comparisons.csv"),
        &[
            ("held_equal", "tolerance"),
            ("like_for_like", "true"),
            ("comparison", ""),
        ],
    );
    assert_eq!(tests.len(), 4);
    for test in tests {
        let are_plain = ["setting_a", "setting_b"].map(|side| test[side].contains("not coded"));
        assert_eq!(are_plain, [test["measure"] == "numbers"; 2], "{test:?}");
    }
}

#[test]
fn the_report_has_savings_and_figures_in_bits() {
    let workspace = report();
    let savings = workspace.rows("out/savings.csv");
    assert_eq!(
        savings
            .iter()
            .map(|row| [&row["label"], &row["curve"], &row["shapes"]])
            .collect::<Vec<_>>(),
        [["bezier", "targets", "3"], ["fourier", "received", "3"]]
    );
    assert!(
        savings
            .iter()
            .all(|row| number(row, "saving_ci_low") <= number(row, "saving")
                && number(row, "saving") <= number(row, "saving_ci_high"))
    );
    for figure in [
        "plots/d-error-vs-bits-in-bits",
        "plots/d-error-vs-bits-received-arriving",
        "plates/d-arriving",
    ] {
        assert!(
            workspace.path(&format!("out/{figure}.svg")).exists(),
            "{figure}"
        );
    }
}

#[test]
fn stored_streams_give_their_stored_models() {
    check_stored_streams("stream-1", 12);
    check_stored_streams("stream-2", 2);
    check_stored_streams("stream-3", 4);
}

fn check_stored_streams(fixture: &str, least: usize) {
    let workspace = Workspace::new("");
    let folder = project(&format!("tests/fixtures/{fixture}"));
    workspace.copy_in(&folder);
    let streams: Vec<_> = files_under(&folder)
        .into_iter()
        .filter(|file| file.extension().is_some_and(|end| end == "ftr"))
        .collect();
    assert!(streams.len() >= least);
    for stream in streams {
        let name = stream.file_stem().unwrap().to_str().unwrap();
        let flag = if name.ends_with("-cut") {
            " --partial"
        } else {
            ""
        };
        workspace.run(&format!("export {name}.ftr -o read.json{flag}"), 0);
        assert_eq!(
            model_of(&workspace.read("read.json")),
            model_of(&workspace.read(&format!("{name}.json"))),
            "{name}"
        );
    }
}

/// The maps are derived, and the fixtures leave them out.
fn model_of(text: &str) -> serde_json::Value {
    let mut model: serde_json::Value = serde_json::from_str(text).unwrap();
    for segment in model
        .get_mut("segments")
        .and_then(|all| all.as_array_mut())
        .into_iter()
        .flatten()
    {
        segment.as_object_mut().unwrap().remove("maps");
    }
    model
}

#[test]
fn a_share_that_holds_no_shape_is_left_out_of_the_plot() {
    let workspace = Workspace::new(&CODED.replace("[0.5, 0.75, 1]", "[0.01, 0.75, 1]"));
    workspace.run("run e.toml", 1);
    let plot = "out/plots/d-error-vs-bits-received-arriving";
    assert!(!workspace.read(&format!("{plot}.svg")).contains("only"));
    assert_eq!(workspace.read(&format!("{plot}.csv")).lines().count(), 5);
}
