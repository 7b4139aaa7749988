//! Resuming, sharding, and care for the folder.

use std::fs;
use std::process::Stdio;
use std::time::Instant;

use rand::{RngExt, SeedableRng};

use crate::workspace::{SWEEP, TABLES, Workspace, files_under};

#[test]
fn only_what_is_new_is_computed() {
    let workspace = Workspace::new(SWEEP);
    let step = |arguments: &str, expected: &str| {
        let said = workspace.run(arguments, 0).stderr;
        assert!(said.contains(expected), "{said}");
    };
    step("run e.toml", "Computed 108 rows and reused 0");
    step("run e.toml", "Computed 0 rows and reused 108");
    step("run e.toml --fresh", "Computed 108 rows");
    workspace.add_shape("dog", "dog.png");
    step("run e.toml", "Computed 36 rows");
    workspace.add_shape("fish", "dog.png");
    step("run e.toml", "Computed 36 rows");
    let mut experiment = SWEEP.to_owned();
    for (old, new, rows) in [
        ("[2, 4]", "[2, 3, 4]", 72),
        ("to = 2", "to = 3", 48),
        ("seed = 1", "seed = 2", 72),
        ("name = \"d\"", "name = \"d\"\nscale_to = 300", 264),
    ] {
        experiment = experiment.replace(old, new);
        workspace.write("e.toml", &experiment);
        step("run e.toml", &format!("Computed {rows} rows"));
        step("run e.toml --fresh --out clean", "reused 0");
        assert_eq!(workspace.tables("out"), workspace.tables("clean"));
    }
}

#[test]
fn kills_at_random_moments_change_nothing() {
    let workspace = Workspace::new(
        &SWEEP
            .replace("plates = false", "")
            .replace("[2, 4]", "[1, 2, 3, 4]"),
    );
    let start = Instant::now();
    workspace.run("run e.toml --out clean", 0);
    let (whole, mut random) = (start.elapsed(), rand_pcg::Pcg64Mcg::seed_from_u64(5));
    for round in 0..15 {
        let arguments = if round % 3 == 0 {
            "run e.toml --fresh"
        } else {
            "run e.toml"
        };
        let mut child = workspace
            .command(arguments)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(whole.mul_f64(random.random()));
        child.kill().and_then(|()| child.wait()).unwrap();
        for table in TABLES
            .iter()
            .filter(|table| workspace.path(&format!("out/{table}")).exists())
        {
            assert_eq!(
                workspace.read(&format!("out/{table}")),
                workspace.read(&format!("clean/{table}"))
            );
        }
    }
    workspace.run("run e.toml", 0);
    assert_eq!(workspace.tables("out"), workspace.tables("clean"));
}

#[test]
fn damaged_logs_are_mended() {
    let workspace = Workspace::new(SWEEP);
    workspace.run("run e.toml", 0);
    let clean = workspace.tables("out");
    let logs = files_under(&workspace.path("out"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|end| end == "log"));
    for (index, log) in logs.enumerate() {
        let mut bytes = fs::read(&log).unwrap();
        let at = bytes.len() * 3 / 4;
        if index == 0 {
            bytes.truncate(at)
        } else {
            bytes[at] ^= 1
        }
        fs::write(log, bytes).unwrap();
    }
    assert!(workspace.run("report out", 2).stderr.contains("damaged"));
    assert!(!workspace.run("run e.toml", 0).stderr.contains("Computed 0"));
    assert_eq!(workspace.tables("out"), clean);
}

#[cfg(unix)]
#[test]
fn a_run_that_cannot_write_leaves_the_last_report() {
    let workspace = Workspace::new(SWEEP);
    workspace.run("run e.toml", 0);
    let last = workspace.tables("out");
    workspace.write("e.toml", SWEEP.replace("[2, 4]", "[1, 2, 4]"));
    // A limit on file size fails a write part of the way through, as a full disk does.
    let mut limited = std::process::Command::new("sh");
    limited
        .args([
            "-c",
            "trap '' XFSZ; ulimit -f 60; exec \"$0\" run e.toml",
            env!("CARGO_BIN_EXE_fractour"),
        ])
        .current_dir(workspace.path(""));
    crate::workspace::finish(limited, 2);
    assert_eq!(workspace.tables("out"), last);
    workspace.run("run e.toml", 0);
    workspace.run("run e.toml --out clean", 0);
    assert_eq!(workspace.tables("out"), workspace.tables("clean"));
}

#[test]
fn other_files_and_other_runs_are_left_alone() {
    let workspace = Workspace::new(&SWEEP.replace("plates = false", ""));
    workspace.write("out/results.csv", "mine");
    assert!(
        workspace
            .run("run e.toml --fresh", 2)
            .stderr
            .contains("did not write")
    );
    fs::rename(
        workspace.path("out/results.csv"),
        workspace.path("out/notes.txt"),
    )
    .unwrap();
    workspace.write("out/plots/own.svg", "mine");
    workspace.run("run e.toml", 0);
    workspace.write("e.toml", SWEEP);
    workspace.run("run e.toml --fresh", 0);
    assert_eq!(files_under(&workspace.path("out/plots")).len(), 1);
    assert_eq!(
        [
            workspace.read("out/notes.txt"),
            workspace.read("out/plots/own.svg")
        ],
        ["mine"; 2]
    );

    let lock = fs::File::open(workspace.path("out/fractour-store/folder.lock")).unwrap();
    lock.lock().unwrap();
    for command in ["run e.toml", "run e.toml --shard 1/2", "report out"] {
        assert!(workspace.run(command, 2).stderr.contains("in use"));
    }
}

#[test]
fn shards_merge_to_the_bytes_of_one_run() {
    // With few files the shards share each one; with many, each has its own.
    for (extra_files, count) in [(0, 5), (14, 2)] {
        let workspace = Workspace::new(SWEEP);
        (0..extra_files).for_each(|index| {
            workspace.write(
                &format!("shapes/t{index}.csv"),
                format!("0,0\n90,{index}\n30,70"),
            )
        });
        workspace.run("run e.toml --out whole", 0);
        let shards: Vec<_> = (2..=count)
            .map(|index| {
                workspace
                    .command(&format!("run e.toml -q --shard {index}/{count}"))
                    .spawn()
                    .unwrap()
            })
            .collect();
        shards
            .into_iter()
            .for_each(|mut shard| assert!(shard.wait().unwrap().success()));
        assert!(
            workspace
                .run("merge e.toml", 2)
                .stderr
                .contains(&format!("missing or unfinished: shard 1/{count}"))
        );
        workspace.write("other.toml", SWEEP.replace("seed = 1", "seed = 2"));
        workspace.run(&format!("run other.toml --shard 1/{count}"), 0);
        assert!(
            workspace
                .run("merge e.toml", 2)
                .stderr
                .contains(&format!("version of fractour: shard 1/{count}"))
        );
        workspace.run(&format!("run e.toml --shard 1/{count}"), 0);
        workspace.run("merge e.toml", 0);
        assert_eq!(
            (workspace.tables("out"), workspace.read("out/manifest.json")),
            (
                workspace.tables("whole"),
                workspace.read("whole/manifest.json")
            )
        );
        workspace.add_shape("dog", "airplane.png");
        assert!(
            workspace
                .run("merge e.toml", 2)
                .stderr
                .contains("airplane.png; run shard 1/")
        );
    }
}

fn store_bytes(workspace: &Workspace, dir: &str) -> u64 {
    let files = files_under(&workspace.path(&format!("{dir}/fractour-store")));
    files
        .iter()
        .map(|file| fs::metadata(file).unwrap().len())
        .sum()
}

#[test]
fn shards_of_one_file_store_each_contour_once() {
    for (shapes, count) in [(40, 4), (3, 4)] {
        let workspace = Workspace::new(
            &SWEEP
                .replace("path = \"shapes\"", "path = 'all.csv'")
                .replace("[2, 4]", "30"),
        );
        let point = |shape: i32, step: i32| {
            format!(
                "{shape},{},{}\n",
                f64::from(90 + shape) * (f64::from(step) / 159.2).cos(),
                60.0 * (f64::from(step) / 159.2).sin()
            )
        };
        let points = (0..shapes).flat_map(|shape| (0..1000).map(move |step| point(shape, step)));
        workspace.write(
            "all.csv",
            "id,x,y\n".to_owned() + &points.collect::<String>(),
        );
        workspace.run("run e.toml --out whole", 0);
        (1..=count)
            .for_each(|index| _ = workspace.run(&format!("run e.toml --shard {index}/{count}"), 0));
        workspace.run("merge e.toml", 0);
        assert_eq!(workspace.tables("out"), workspace.tables("whole"));
        assert!(store_bytes(&workspace, "out") < store_bytes(&workspace, "whole") + 2000);
    }
}

#[test]
fn the_store_is_one_log_that_sheds_what_is_stale() {
    let workspace = Workspace::new(SWEEP);
    workspace.run("run e.toml", 0);
    // Beside the log lie the lock, the way back to the experiment, and the page's directions.
    assert_eq!(files_under(&workspace.path("out/fractour-store")).len(), 4);
    fs::remove_file(workspace.path("shapes/flower.png")).unwrap();
    workspace.run("run e.toml", 0);
    workspace.run("run e.toml --out clean", 0);
    assert!(store_bytes(&workspace, "out").abs_diff(store_bytes(&workspace, "clean")) < 2000);
    assert!(workspace.run("run e.toml", 0).stderr.contains("Computed 0"));
}

#[test]
fn fresh_shards_replace_what_a_whole_run_saved() {
    let workspace = Workspace::new(SWEEP);
    workspace.run("run e.toml", 0);
    let old = workspace.read("out/timings.csv");
    (1..=2)
        .for_each(|index| _ = workspace.run(&format!("run e.toml --fresh --shard {index}/2"), 0));
    workspace.run("merge e.toml", 0);
    assert_ne!(workspace.read("out/timings.csv"), old);
}
