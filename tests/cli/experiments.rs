//! What a run computes.

use crate::workspace::{SWEEP, Workspace, files_under, number, parse, project};

/// A copy of the bundled experiments and of the shapes that they name, with few of the other
/// shapes.
fn bundled() -> Workspace {
    let workspace = Workspace::new("");
    let shapes = [
        "leaves/elm.png",
        "leaves/maple.png",
        "leaves/oak.png",
        "leaves/tomato.png",
        "islands/madagascar.csv",
        "fractals/gosper-island.csv",
    ];
    let shapes = shapes.map(|name| project(&format!("datasets/{name}")));
    let folders = ["experiments", "datasets/silhouettes", "datasets/classic"]
        .map(|folder| files_under(&project(folder)));
    for file in folders.concat().iter().chain(&shapes) {
        let name = file.strip_prefix(project("")).unwrap().to_str().unwrap();
        workspace.write(name, std::fs::read(file).unwrap());
    }
    workspace
}

fn runs_with_no_failure(name: &str) {
    let workspace = bundled();
    let mut experiment = workspace.read(&format!("experiments/{name}.toml"));
    for (all, one) in [
        ("leaves\"", "leaves/oak.png\""),
        ("silhouettes\"", "silhouettes/guitar.png\""),
    ] {
        experiment = experiment.replace(&format!("datasets/{all}"), &format!("datasets/{one}"));
    }
    workspace.write(&format!("experiments/{name}.toml"), experiment);
    let said = workspace.run(&format!("run experiments/{name}.toml --quiet --out out"), 0);
    assert_eq!(said.stdout + &said.stderr, "");
    for row in workspace.rows("out/results.csv") {
        assert!(
            row["status"] == "ok" && number(&row, "hausdorff") >= 0.0,
            "{row:?}"
        );
        assert!(
            row["tolerance"].is_empty()
                || row.get("received").is_some_and(|share| share != "1")
                || number(&row, "fit_hausdorff") <= number(&row, "tolerance")
        );
    }
}

macro_rules! bundled_experiments {
    ($($test:ident($name:expr),)*) => {
        $(#[test]
        fn $test() {
            runs_with_no_failure($name);
        })*

        #[test]
        fn every_bundled_experiment_has_a_test() {
            let mut files = files_under(&project("experiments"));
            files.retain(|file| file.extension().is_some_and(|end| end == "toml"));
            // The rivals need Python, and `python/tests/` runs them.
            files.retain(|file| !file.ends_with("rivals.toml"));
            assert_eq!(files, [$(project(&format!("experiments/{}.toml", $name))),*]);
        }
    };
}

bundled_experiments! {
    the_bits_run("bits"),
    the_claims_run("claims"),
    the_classic_curves_run("classic"),
    the_fractals_run("fractals"),
    the_main_job_runs("leaves"),
    gdawiec_curves_run("papers/gdawiec-curves"),
    gdawiec_interpolation_runs("papers/gdawiec-interpolation"),
    john_runs("papers/john"),
    kotarski_gdawiec_machnik_runs("papers/kotarski-gdawiec-machnik"),
    kotarski_lisowska_runs("papers/kotarski-lisowska"),
    the_peers_run("peers"),
    the_progressive_streams_run("progressive"),
    the_perturbations_run("robustness"),
    the_searches_run("searches"),
}

#[test]
fn rows_are_the_product_less_what_does_not_apply() {
    let workspace = Workspace::new(SWEEP);
    assert!(
        workspace
            .run("run e.toml --dry-run", 0)
            .stdout
            .contains("108 rows would go to out; 12 more")
    );
    assert!(!workspace.path("out").exists());
    let said = workspace.run("run e.toml", 0);
    assert!(said.stdout.contains("4  Reverse Chaikin") && said.stderr.contains("index.html"));
    assert!(workspace.read("out/results.csv").starts_with(
        "id,dataset,shape,class,method,label,tolerance,budget,segmentation,dx,dy,levels,algorithm,\
         start,iterations,repeat,status,segments,numbers,points,fit_hausdorff,hausdorff,\
         hausdorff_points,mean_distance,message,crossings,bits,self_reported,fit_numbers\n"
    ));
    let rows = workspace.rows("out/results.csv");
    assert_eq!(
        rows.iter()
            .map(|row| &row["id"])
            .collect::<std::collections::HashSet<_>>()
            .len(),
        108
    );
    for row in rows.iter().filter(|row| row["method"] != "reverse-chaikin") {
        let each = if row["algorithm"] == "chaos" {
            20.0
        } else {
            number(row, "iterations").exp2()
        };
        assert_eq!(number(row, "points"), number(row, "segments") * each);
    }
    assert_ne!(rows[3]["hausdorff"], rows[4]["hausdorff"]);
}

#[test]
fn ranges_step_in_decimal_and_swept_keys_get_columns() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'shapes/guitar.png'\n[[method]]\nkind = \
         'fractal-interpolation'\nbudget = 9\ndx = { from = 0, to = 0.3, step = 0.05 }\ndy = \
         -0.1\nalpha_max = [150, 120]\n[output]\nplates = false\nmetrics = ['hd95']",
    );
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("reports/e/results.csv");
    assert_eq!(
        rows.iter()
            .step_by(2)
            .map(|row| row["dx"].as_str())
            .collect::<Vec<_>>(),
        ["0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"]
    );
    assert_eq!(
        ["dy", "alpha_max", "numbers", "hausdorff"].map(|column| rows[1][column].as_str()),
        ["-0.1", "120", "38", ""]
    );
    assert!(number(&rows[1], "hd95") > 0.0);
}

#[test]
fn tables_keep_their_own_repeats_and_a_report_is_no_input() {
    let extra = "[[render]]\nalgorithm = 'chaos'\niterations = 20\nrepeats = 5\nmethods = \
                 'chaikin'\n[output]";
    let workspace = Workspace::new(&SWEEP.replace("[output]", extra));
    for _ in 0..2 {
        workspace.run("run e.toml --out shapes", 0);
        assert_eq!(workspace.rows("shapes/results.csv").len(), 108 + 3 * 2 * 3);
    }
}

#[test]
fn threads_and_other_shapes_change_no_row() {
    let workspace = Workspace::new(SWEEP);
    workspace.run("run e.toml --jobs 1 --out one", 0);
    workspace.run("run e.toml --jobs 5 --out many", 0);
    assert_eq!(workspace.tables("one"), workspace.tables("many"));
    workspace.add_shape("dog", "dog.png");
    workspace.run("run e.toml", 0);
    let mut rows = workspace.rows("out/results.csv");
    rows.retain(|row| row["shape"] != "dog");
    assert_eq!(rows, workspace.rows("one/results.csv"));
}

#[test]
fn bad_shapes_fail_alone() {
    let workspace = Workspace::new(SWEEP);
    workspace.write(
        "shapes/cut.png",
        &std::fs::read(workspace.path("shapes/guitar.png")).unwrap()[..200],
    );
    workspace.write("shapes/flat.csv", "x,y\n0,0\n1,1\n2,2\n");
    workspace.write("shapes/tiny.csv", "x,y\n0,0\n0.1,0\n0,0.1\n");
    let said = workspace.run("run e.toml --quiet", 1);
    assert!(
        ["cut.png", "flat.csv", "scale_to"]
            .iter()
            .all(|word| said.stderr.contains(word)),
        "{}",
        said.stderr
    );
    let statuses: Vec<String> = workspace
        .rows("out/shapes.csv")
        .iter()
        .map(|row| row["status"].clone())
        .collect();
    assert_eq!(
        statuses,
        ["ok", "unreadable", "degenerate", "ok", "ok", "ok"]
    );
    assert!(
        workspace
            .rows("out/summary.csv")
            .iter()
            .all(|row| row["shapes"] == "4" && row["failed"] == "2")
    );
}

#[test]
fn exported_geometry_is_what_was_measured_and_what_fit_and_render_give() {
    let workspace = Workspace::new(&format!(
        "{}geometry = true",
        SWEEP
            .replace("\"shapes\"", "\"shapes/guitar.png\"")
            .replace("[2, 4]", "3")
    ));
    workspace.run("run e.toml", 0);
    for row in workspace.rows("out/results.csv") {
        let geometry = format!("out/geometry/{}.csv", row["id"]);
        workspace.run(
            &format!(
                "fit shapes/guitar.png --method {} --tolerance 3 -o m.json",
                row["method"]
            ),
            0,
        );
        let repeat = if row["repeat"].is_empty() {
            "1"
        } else {
            &row["repeat"]
        };
        let render = format!(
            "render m.json --algorithm {} --iterations {} --seed 1 --repeat {repeat}",
            row["algorithm"], row["iterations"]
        );
        assert_eq!(workspace.run(&render, 0).stdout, workspace.read(&geometry));
        let measured = parse(
            &workspace
                .run(&format!("distance out/contours/d/guitar.csv {geometry}"), 0)
                .stdout,
        )
        .remove(0);
        let column = if row["algorithm"] == "chaos" {
            "hausdorff_points"
        } else {
            "hausdorff"
        };
        assert!((number(&measured, column) - number(&row, column)).abs() < 1e-6);
    }
}

#[test]
fn open_curves_work_unless_the_method_needs_a_closed_one() {
    let workspace = Workspace::new(&SWEEP.replace(
        "path = \"shapes\"",
        "path = \"arc.csv\"\nopen = true\nscale_to = 500",
    ));
    workspace.write(
        "arc.csv",
        (0..50)
            .map(|i| format!("{i},{}\n", (f64::from(i) / 6.0).sin() * 9.0))
            .collect::<String>(),
    );
    workspace.run("run e.toml", 1);
    for row in workspace.rows("out/results.csv") {
        assert_eq!(
            row["status"],
            if row["method"] == "reverse-chaikin" {
                "needs-closed"
            } else {
                "ok"
            }
        );
    }
    assert!((number(&workspace.rows("out/shapes.csv")[0], "diagonal") - 500.0).abs() < 1e-9);
}

#[test]
fn categories_and_label_values_reach_the_table_of_shapes() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'own'\nobjects = 'all'\n[[method]]\nkind = 'polygon'\ntolerance = \
         1\n[output]\ndir = 'out'",
    );
    workspace.write(
        "own/a.json",
        r#"{"shapes": [{"label": "oak", "points": [[0,0],[9,0],[0,9]]}]}"#,
    );
    workspace.write(
        "own/b.tif",
        std::fs::read(crate::workspace::project(
            "tests/fixtures/images/signed-big.tif",
        ))
        .unwrap(),
    );
    workspace.run("run e.toml", 0);
    workspace.run("report out", 0);
    let shapes = workspace.rows("out/shapes.csv");
    assert_eq!(
        [
            &shapes[0]["class"],
            &shapes[2]["shape"],
            &shapes[2]["label_value"]
        ],
        ["oak", "b#2", "140000"]
    );
}

#[test]
fn a_file_reached_by_two_paths_is_one_shape() {
    let workspace = Workspace::new(
        "[[dataset]]\nname = 'd'\npath = ['shapes', \
         'shapes/../shapes/flower.png']\n[[method]]\nkind = 'polygon'\ntolerance = \
         9\n[output]\ndir = 'out'\nplates = false",
    );
    workspace.run("run e.toml", 0);
    assert_eq!(workspace.rows("out/shapes.csv").len(), 3);
}

#[test]
fn an_experiment_in_a_code_page_names_the_guess() {
    let workspace = Workspace::new("");
    workspace.write(
        "e.toml",
        b"[[dataset]]\nname = '\xe9'\npath = 'shapes'\n[[method]]\nkind = 'polygon'\ntolerance = 9",
    );
    assert!(
        workspace
            .run("run e.toml --dry-run", 0)
            .stderr
            .contains("Windows-1252")
    );
}

#[test]
fn the_limit_on_rows_holds_for_all_files_together() {
    // A shape that fails costs no time, and still has its 1,000,000 rows.
    let workspace = Workspace::new(
        "[[dataset]]\npath = 'own'\n[[method]]\nkind = 'polygon'\ntolerance = { from = 1, to = \
         100 }\n[[render]]\nalgorithm = 'chaos'\niterations = { from = 1, to = 100 }\nrepeats = \
         100",
    );
    for file in ["a", "b"] {
        workspace.write(&format!("own/{file}.wkt"), "POINT (1 2)\n".repeat(60));
    }
    assert!(
        workspace
            .run("run e.toml", 2)
            .stderr
            .contains("120000000 rows")
    );
}
