//! No command loses a user's file.

use std::fs;

use crate::workspace::{Workspace, files_under};

const P: &str = "--method polygon --tolerance 1";
const KITE: &str = "x,y\n0,0\n40,10\n50,50\n10,40\n";

/// Runs a command that must be refused, and must leave this file as it is.
#[track_caller]
fn spares(workspace: &Workspace, command: &str, file: &str) -> String {
    let before = fs::read(workspace.path(file)).unwrap();
    let said = workspace.run(command, 2).stderr;
    assert_eq!(fs::read(workspace.path(file)).unwrap(), before);
    said
}

#[test]
fn a_file_among_the_inputs_is_replaced_only_by_force() {
    for (file, format) in [("guitar.json", "labelme"), ("classes.txt", "yolo")] {
        let (workspace, file) = (Workspace::new(""), format!("shapes/{file}"));
        workspace.write(&file, "mine");
        let command = format!("fit shapes/*.png {P} --class-pattern (.+) --to {format} -o shapes");
        assert!(spares(&workspace, &command, &file).contains("--force"));
        workspace.run(&format!("{command} --force"), 0);
        assert_ne!(workspace.read(&file), "mine");
        workspace.run(&command, 0);
    }
}

#[test]
fn every_command_replaces_its_own_output_until_the_user_changes_it() {
    let workspace = Workspace::new("");
    workspace.write("kite.csv", KITE);
    workspace.run(&format!("fit kite.csv {P} -o m.json"), 0);
    for (command, file) in [
        (format!("fit kite.csv {P} -o a.json"), "a.json"),
        (format!("fit kite.csv {P} -o a.geojson"), "a.geojson"),
        ("trace kite.csv -o a.csv".to_owned(), "a.csv"),
        ("render m.json -o a.svg".to_owned(), "a.svg"),
        ("export m.json -o b.svg".to_owned(), "b.svg"),
        (
            "animate m.json --to-u 0.3 --frames 2 -o f.csv".to_owned(),
            "f-0002.csv",
        ),
    ] {
        workspace.run(&command, 0);
        workspace.run(&command, 0);
        workspace.write(file, "mine");
        assert!(spares(&workspace, &command, file).contains("has changed"));
        workspace.run(&format!("{command} --force"), 0);
    }
}

#[test]
fn away_from_the_inputs_an_output_replaces_any_file_and_leaves_no_other() {
    let workspace = Workspace::new("");
    workspace.write("out/m.json", "mine");
    workspace.run(&format!("fit shapes/guitar.png {P} -o out/m.json"), 0);
    assert!(workspace.read("out/m.json").contains("segments"));
    assert_eq!(fs::read_dir(workspace.path("out")).unwrap().count(), 1);
}

#[test]
fn a_file_in_the_place_of_an_earlier_output_is_an_input() {
    let workspace = Workspace::new("");
    workspace.write("in/kite.csv", KITE);
    workspace.run(&format!("fit in {P} -o in/b.geojson"), 0);
    let again = workspace.run(&format!("fit in {P} -o in/b.geojson"), 0);
    assert!(again.stderr.contains("Wrote 1 shape"));

    let map = r#"{"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [0, 9], [0, 0]]]}"#;
    workspace.write("in/b.geojson", map);
    let command = format!("fit in/kite.csv in/b.geojson {P} -o in/b.geojson --force");
    assert!(spares(&workspace, &command, "in/b.geojson").contains("overwrite the input"));
}

#[test]
fn what_a_run_read_is_spared_by_every_command_on_its_report() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'in'\nclass_table = 'meta/t.csv'\n[[method]]\nkind = 'polygon'\n\
         tolerance = 1\n[output]\ndir = 'a/b/c'\nplates = false",
    );
    workspace.write("in/kite.csv", KITE);
    workspace.write("meta/t.csv", "shape,class\nkite,toy\n");
    workspace.run("run e.toml", 0);
    for file in ["meta/t.csv", "in/kite.csv"] {
        for command in ["export a/b/c", "compare a/b/c a/b/c"] {
            let said = spares(&workspace, &format!("{command} --force -o {file}"), file);
            assert!(said.contains("overwrite the input"), "{said}");
        }
    }
}

#[test]
fn a_report_does_not_replace_a_table_that_its_run_reads() {
    let sweep =
        "[[method]]\nkind = 'polygon'\ntolerance = 1\n[output]\ndir = 'out'\nplates = false";
    let workspace = Workspace::new(&format!("[[dataset]]\npath = 'shapes'\n{sweep}"));
    workspace.run("run e.toml", 0);
    workspace.write("out/shapes.csv", "shape,class\nguitar,music\n");
    let dataset = "[[dataset]]\npath = 'shapes'\nclass_table = 'out/shapes.csv'";
    workspace.write("e.toml", format!("{dataset}\n{sweep}"));
    spares(&workspace, "run e.toml --force", "out/shapes.csv");
}

#[cfg(unix)]
#[test]
fn no_link_leads_an_output_onto_its_input() {
    let workspace = Workspace::new("");
    workspace.run(&format!("fit shapes/guitar.png {P} -o in/m.json"), 0);
    fs::hard_link(workspace.path("in/m.json"), workspace.path("hard.json")).unwrap();
    std::os::unix::fs::symlink("in/m.json", workspace.path("soft.json")).unwrap();
    for output in ["hard.json", "soft.json", "new/../in/m.json"] {
        for command in [&format!("fit in/m.json {P}"), "export in/m.json"] {
            spares(
                &workspace,
                &format!("{command} --force -o {output}"),
                "in/m.json",
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_old_file() {
    let workspace = Workspace::new("");
    workspace.write("out/m.json", "old");
    let script =
        format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" fit shapes/guitar.png {P} -o out/m.json");
    let mut command = std::process::Command::new("sh");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_fractour")])
        .current_dir(workspace.path(""));
    crate::workspace::finish(command, 2);
    assert_eq!(workspace.read("out/m.json"), "old");
    assert_eq!(fs::read_dir(workspace.path("out")).unwrap().count(), 1);
}

/// Sends the signal while a folder of files is being replaced. It gives how many are then still the old ones.
#[cfg(unix)]
fn old_files_after(signal: &str, workspace: &Workspace, count: usize) -> usize {
    for number in 0..count {
        workspace.write(&format!("in/{number}.csv"), KITE);
        workspace.write(&format!("out/{number}.svg"), "old");
    }
    let mut child = workspace
        .command(&format!("fit in {P} -q --to svg -o out"))
        .spawn()
        .unwrap();
    let is_writing = || {
        let mut entries = fs::read_dir(workspace.path("out")).unwrap().flatten();
        entries.any(|entry| entry.path().join("1").exists())
    };
    while child.try_wait().unwrap().is_none() {
        if is_writing() {
            let mut kill = std::process::Command::new("sh");
            kill.args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap();
            break;
        }
    }
    child.wait().unwrap();
    let texts = (0..count).map(|number| workspace.read(&format!("out/{number}.svg")));
    let is_whole = |text: &String| assert!(text == "old" || text.trim_end().ends_with("</svg>"));
    texts.inspect(is_whole).filter(|text| text == "old").count()
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_old_files_or_the_new_ones() {
    let workspace = Workspace::new("");
    assert!([0, 700].contains(&old_files_after("INT", &workspace, 700)));
    assert_eq!(files_under(&workspace.path("out")).len(), 700);
}

#[cfg(unix)]
#[test]
fn after_a_kill_nothing_is_missing_and_the_next_run_tidies_up() {
    let workspace = Workspace::new("");
    old_files_after("KILL", &workspace, 700);
    workspace.run(&format!("fit in {P} --to svg -o out"), 0);
    assert_eq!(files_under(&workspace.path("out")).len(), 700);
}

#[test]
fn the_rings_of_a_rendering_read_back_apart() {
    let workspace = Workspace::new("");
    let rings = "[[[0,0],[40,0],[40,40],[0,40],[0,0]], [[9,9],[9,30],[30,9],[9,9]]]";
    workspace.write(
        "a.geojson",
        format!(r#"{{"type": "Polygon", "coordinates": {rings}}}"#),
    );
    workspace.run(&format!("fit a.geojson --whole {P} -o m.json"), 0);
    workspace.run("render m.json --iterations 0 -o r.csv", 0);
    let rows = crate::workspace::parse(&workspace.run("trace r.csv", 0).stdout);
    let shapes: Vec<&str> = rows.iter().map(|row| row["shape"].as_str()).collect();
    assert_eq!(shapes, ["1", "1", "1", "1", "2", "2", "2"]);
}

#[test]
fn a_label_file_takes_its_size_from_its_picture_in_every_command() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'labels'\nimage_size = 'picture'\n[[method]]\nkind = 'polygon'\n\
         tolerance = 1\n[output]\ndir = 'out'\nplates = false",
    );
    workspace.write("labels/a.txt", "0 0 0 0.5 0 0.5 0.5 0 0.5\n");
    let missing = workspace.run("trace labels/a.txt --image-size picture", 2);
    assert!(missing.stderr.contains("no picture"));
    fs::create_dir(workspace.path("images")).unwrap();
    for (width, area) in [(80, "1200"), (40, "600")] {
        image::GrayImage::new(width, 60)
            .save(workspace.path("images/a.png"))
            .unwrap();
        workspace.run("run e.toml", 0);
        assert_eq!(workspace.rows("out/shapes.csv")[0]["area"], area);
    }
    assert!(
        workspace
            .run("trace labels/a.txt --image-size picture", 0)
            .stdout
            .contains("20,30")
    );
}

#[test]
fn the_inputs_of_a_moved_report_are_known_by_their_bytes() {
    let workspace = Workspace::new("");
    workspace.write("study/in/kite.csv", KITE);
    let sweep =
        "[[method]]\nkind = 'polygon'\ntolerance = 1\n[output]\ndir = 'out'\nplates = false";
    workspace.write("study/e.toml", format!("[[dataset]]\npath = 'in'\n{sweep}"));
    workspace.run("run study/e.toml", 0);
    for _ in 0..2 {
        workspace.run("export study/out --to svg -o study/in", 0);
    }
    fs::rename(workspace.path("study/out"), workspace.path("moved")).unwrap();
    spares(
        &workspace,
        "export moved --to csv -o study/in",
        "study/in/kite.csv",
    );
}

#[test]
fn the_picture_that_gives_a_label_file_its_size_is_an_input() {
    let workspace = Workspace::new("");
    workspace.write("shapes/guitar.txt", "0 0 0 0.5 0 0.5 0.5\n");
    let command = "trace shapes/guitar.txt --image-size picture --force -o shapes/guitar.png";
    spares(&workspace, command, "shapes/guitar.png");
}

#[cfg(unix)]
#[test]
fn links_and_redirected_streams_are_written_through() {
    let workspace = Workspace::new("");
    workspace.write("in/kite.csv", KITE);
    std::os::unix::fs::symlink("real.csv", workspace.path("link.csv")).unwrap();
    workspace.run("trace in/kite.csv -o link.csv", 0);
    assert_eq!(workspace.read("real.csv"), KITE);
    for (file, code) in [("real.csv", 0), ("in/kite.csv", 2)] {
        let mut command = workspace.command("trace in/kite.csv -o /dev/stdout");
        command.stdout(
            fs::File::options()
                .append(true)
                .open(workspace.path(file))
                .unwrap(),
        );
        crate::workspace::finish(command, code);
    }
}
