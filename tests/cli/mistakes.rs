//! A mistake in an experiment stops the run before any work.

use crate::workspace::{SWEEP, Workspace};

#[test]
fn each_mistake_gets_its_line_and_a_remedy() {
    let cases = [
        ("tolerance = [2, 4]", "tolerence = 2", 8, "did you mean `tolerance`"),
        ("\"chaikin\",", "\"chaiken\",", 7, "did you mean `chaikin`"),
        ("[2, 4]", "[2,\n-4]", 9, "above 0"),
        ("[2, 4]", "nan", 8, "above 0"),
        ("[2, 4]", "[]", 8, "at least one"),
        ("[2, 4]", "\"2\"", 8, "without quotes"),
        ("[2, 4]", "0,5", 8, "with a point"),
        ("[2, 4]", "2\nbudget = 9", 8, "exactly one"),
        ("[2, 4]", "{ from = 1, to = 2, step = 0 }", 8, "`step` above 0"),
        ("[2, 4]", "{ from = 1, to = 2, step = 1e-9 }", 8, "1000000001 settings"),
        ("to = 2 }", "to = 40 }", 11, "33554432 points"),
        ("to = 2 }", "too = 2 }", 11, "did you mean `to`"),
        ("iterations = 20", "iterations = 2.5", 15, "whole number"),
        ("algorithm = \"chaos\"", "algorithm = \"subdivision\"", 16, "chaos game"),
        ("repeats = 2", "start = \"triangle\"", 13, "one point"),
        ("\"shapes\"", "\"shapez\"", 4, "shapez"),
        ("\"shapes\"", "\"C:\\Users\\me\"", 4, "forward slashes"),
        ("\"shapes\"", "\"data\\new\"", 4, "forward slashes"),
        ("\"shapes\"", "“shapes”", 4, "straight quotes"),
        ("plates = false", "metrics = [\"hausdorf\"]", 20, "did you mean `hausdorff`"),
        ("[output]", "[outptu]", 18, "did you mean `output`"),
        ("seed = 1", "format_version = 2", 1, "newer fractour"),
    ];
    let workspace = Workspace::new("");
    for (right, wrong, line, remedy) in cases {
        workspace.write("e.toml", SWEEP.replace(right, wrong));
        let said = workspace.run("run e.toml", 2).stderr;
        assert!(said.contains(&format!("e.toml:{line}:")) && said.contains(remedy), "{wrong}: {said}");
        assert!(!workspace.path("out").exists());
    }
}

#[test]
fn a_folder_is_no_experiment() {
    assert!(Workspace::new(SWEEP).run("merge shapes", 2).stderr.contains("name the experiment's TOML file"));
}

#[test]
fn experiments_load_as_windows_saves_them() {
    let workspace = Workspace::new(SWEEP);
    let plain = workspace.run("run e.toml --dry-run", 0).stdout;
    let windows = format!("\u{feff}# é\n{SWEEP}").replace('\n', "\r\n");
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"# \xe9\n", SWEEP.as_bytes()].concat(),
    ] {
        workspace.write("e.toml", bytes);
        assert_eq!(workspace.run("run e.toml --dry-run", 0).stdout, plain);
    }
}
