//! A mistake in an experiment stops the run before any work.

use crate::workspace::{SWEEP, Workspace};

/// Each case changes the sweep in one place. Its whole message is pinned in `snapshots/`.
macro_rules! mistakes {
    ($($name:ident($right:expr, $wrong:expr, $line:expr, $remedy:expr),)*) => {
        $(#[test]
        fn $name() {
            let said = refusal(&SWEEP.replace($right, $wrong));
            assert!(said.contains(&format!("e.toml:{}:", $line)) && said.contains($remedy), "{said}");
            insta::assert_snapshot!(stringify!($name), said, stringify!($wrong));
        })*
    };
}

fn refusal(experiment: &str) -> String {
    let workspace = Workspace::new(experiment);
    let said = workspace.run("run e.toml", 2).stderr;
    assert!(!workspace.path("out").exists());
    // A missing folder is named by its whole path.
    let before_name = said.find("nothing at ").zip(said.find("shapez"));
    match before_name {
        Some((start, end)) => format!("{}nothing at .../{}", &said[..start], &said[end..]),
        None => said.replace(env!("CARGO_PKG_VERSION"), "VERSION"),
    }
}

mistakes! {
    misspelt_key("tolerance = [2, 4]", "tolerence = 2", 8, "did you mean `tolerance`"),
    misspelt_kind("\"chaikin\",", "\"chaiken\",", 7, "did you mean `chaikin`"),
    negative_tolerance("[2, 4]", "[2,\n-4]", 9, "above 0"),
    nan_tolerance("[2, 4]", "nan", 8, "above 0"),
    empty_list("[2, 4]", "[]", 8, "at least one"),
    quoted_number("[2, 4]", "\"2\"", 8, "without quotes"),
    decimal_comma("[2, 4]", "0,5", 8, "with a point"),
    two_targets("[2, 4]", "2\nbudget = 9", 8, "exactly one"),
    zero_step("[2, 4]", "{ from = 1, to = 2, step = 0 }", 8, "`step` above 0"),
    endless_range("[2, 4]", "{ from = 1, to = 2, step = 1e-9 }", 8, "1000000001 settings"),
    too_many_iterations("to = 2 }", "to = 40 }", 11, "33554432 points"),
    misspelt_range_key("to = 2 }", "too = 2 }", 11, "did you mean `to`"),
    fractional_count("iterations = 20", "iterations = 2.5", 15, "whole number"),
    chaos_key_without_chaos("algorithm = \"chaos\"", "algorithm = \"subdivision\"", 16, "chaos game"),
    chaos_from_a_triangle("repeats = 2", "start = \"triangle\"", 13, "one point"),
    missing_folder("\"shapes\"", "\"shapez\"", 4, "shapez"),
    windows_path("\"shapes\"", "\"C:\\Users\\me\"", 4, "forward slashes"),
    mangled_path("\"shapes\"", "\"data\\new\"", 4, "forward slashes"),
    typographic_quotes("\"shapes\"", "“shapes”", 4, "straight quotes"),
    misspelt_metric("plates = false", "metrics = [\"hausdorf\"]", 20, "did you mean `hausdorff`"),
    misspelt_table("[output]", "[outptu]", 18, "did you mean `output`"),
    newer_format("seed = 1", "format_version = 2", 1, "newer fractour"),
}

#[test]
fn a_folder_is_no_experiment() {
    assert!(
        Workspace::new(SWEEP)
            .run("merge shapes", 2)
            .stderr
            .contains("name the experiment's TOML file")
    );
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
