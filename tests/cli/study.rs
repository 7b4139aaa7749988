//! What reviewers ask for: perturbations, several datasets, and a table to print.

use std::collections::BTreeSet;

use crate::workspace::{Row, Workspace, files_under, number, project};

const BOX: &str = "x,y\n0,0\n40,0\n40,20\n0,20\n0,0\n";

fn study(path: &str, more: &str) -> Workspace {
    let workspace = Workspace::new(&format!(
        "[[dataset]]\nname = 'd'\npath = '{path}'\n[[method]]\nkind = ['polygon', 'bezier']\ntolerance = 3\n\
         {more}\n[output]\ndir = 'out'\ngeometry = true"
    ));
    workspace.write("box.csv", BOX);
    workspace
}

fn having<'a>(rows: &'a [Row], cells: &[(&str, &str)]) -> Vec<&'a Row> {
    rows.iter()
        .filter(|row| cells.iter().all(|&(column, cell)| row[column] == cell))
        .collect()
}

#[test]
fn an_outline_is_moved_exactly_and_measured_with_that_undone() {
    let workspace = study("box.csv", "[[perturb]]\nrotation = [90, 30]\nscale = 2");
    workspace.run("run e.toml", 0);
    let moved = workspace.rows("out/contours/d~rotation-90-scale-2-draw-1/box.csv");
    assert_eq!(
        [number(&moved[2], "x"), number(&moved[2], "y")],
        [-40.0, 80.0]
    );
    let rows = workspace.rows("out/results.csv");
    assert_eq!(
        having(&rows, &[("rotation", ""), ("scale", ""), ("draw", "")]).len(),
        2
    );
    for row in having(&rows, &[("label", "polygon")]) {
        for column in ["clean_hausdorff", "clean_mean_distance", "knot_shift"] {
            assert!(number(row, column) < 1e-5, "{row:?}");
        }
    }
}

#[test]
fn a_mask_is_traced_again_and_a_quarter_turn_keeps_its_fit() {
    let workspace = study(
        "shapes",
        "[[perturb]]\nrotation = [30, 90]\n[[perturb]]\nscale = 0.5",
    );
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("out/results.csv");
    let [clean, turned] =
        ["", "90"].map(|angle| having(&rows, &[("rotation", angle), ("scale", "")]));
    for (clean, turned) in clean.iter().zip(turned) {
        assert_eq!(clean["numbers"], turned["numbers"]);
        assert!(number(turned, "knot_shift") < 1e-6);
    }
    for row in having(&rows, &[("scale", "0.5")]) {
        assert!(number(row, "clean_hausdorff") > 1.3 * number(row, "fit_hausdorff"));
    }
    for file in files_under(&workspace.path("out/contours/d~rotation-30-draw-1")) {
        let points = workspace.rows(file.to_str().unwrap());
        assert!(
            points
                .iter()
                .all(|point| number(point, "x").fract() == 0.0 && number(point, "x") >= 0.0)
        );
    }
}

#[test]
fn noise_has_its_deviation_along_the_normal_and_its_draws_are_averaged() {
    let workspace = study(
        "line.csv'\nopen = true\n#",
        "[[perturb]]\nnoise = 2\ndraws = 2",
    );
    workspace.write(
        "line.csv",
        (0..1000)
            .map(|x| format!("{},0\n", 10 * x))
            .collect::<String>(),
    );
    workspace.run("run e.toml", 0);
    let points = workspace.rows("out/contours/d~noise-2-draw-2/line.csv");
    assert!(points.iter().all(|point| number(point, "x") % 10.0 == 0.0));
    let variance = points
        .iter()
        .map(|point| number(point, "y").powi(2))
        .sum::<f64>()
        / 1000.0;
    assert!((variance.sqrt() - 2.0).abs() < 0.15, "{variance}");

    let noisy = [("label", "polygon"), ("noise", "2")];
    let [rows, summary] =
        ["results", "summary"].map(|name| workspace.rows(&format!("out/{name}.csv")));
    let errors: Vec<f64> = having(&rows, &noisy)
        .iter()
        .map(|row| number(row, "clean_hausdorff"))
        .collect();
    let line = having(&summary, &noisy)[0];
    assert_ne!(errors[0], errors[1]);
    assert_eq!(
        [number(line, "shapes"), number(line, "clean_hausdorff_mean")],
        [1.0, (errors[0] + errors[1]) / 2.0]
    );
}

#[test]
fn perturbed_rows_resume_and_shard_and_leave_the_clean_ones_alone() {
    let (plain, workspace) = (
        study("shapes", ""),
        study("shapes", "[[perturb]]\nnoise = [0.5, 1]\ndraws = 2"),
    );
    plain.run("run e.toml", 0);
    assert!(
        workspace
            .run("run e.toml", 0)
            .stdout
            .contains("At noise 1, ")
    );
    let [clean, rows] = [&plain, &workspace].map(|one| one.rows("out/results.csv"));
    assert!(!clean[0].contains_key("noise") && rows.len() == 5 * clean.len());
    assert!(
        clean
            .iter()
            .zip(&rows)
            .all(|(clean, row)| clean.iter().all(|(key, cell)| row[key] == *cell))
    );
    assert_eq!(
        rows.iter()
            .map(|row| &row["id"])
            .collect::<BTreeSet<_>>()
            .len(),
        rows.len()
    );
    for file in ["plots/d-clean-hausdorff-vs-noise.svg", "tables/d-noise.tex"] {
        assert!(
            workspace.read("out/index.html").contains(file)
                && workspace.path("out").join(file).is_file()
        );
    }

    assert!(
        workspace
            .run("run e.toml", 0)
            .stderr
            .contains("Computed 0 rows")
    );
    for command in [
        "run e.toml --shard 1/2",
        "run e.toml --shard 2/2",
        "merge e.toml",
    ] {
        workspace.run(&format!("{command} --out parts"), 0);
    }
    assert_eq!(workspace.tables("parts"), workspace.tables("out"));
    workspace.write("e.toml", format!("seed = 2\n{}", workspace.read("e.toml")));
    let reused = format!("reused {} ", clean.len());
    assert!(workspace.run("run e.toml", 0).stderr.contains(&reused));
    workspace.run("export out --label bezier --to svg -o fits/", 0);
}

#[test]
fn a_wrong_perturbation_is_named() {
    for (table, message) in [
        ("noise = -1", "from 0 up"),
        ("scale = 0", "between 0 and"),
        ("rotation = 5\ndraws = 2", "has no `noise`"),
        ("", "needs `noise`, `rotation` or `scale`"),
        ("noise = 1\ndatasets = 'e'", "the unknown \"e\""),
    ] {
        let said = study("shapes", &format!("[[perturb]]\n{table}"))
            .run("run e.toml", 2)
            .stderr;
        assert!(said.contains(message) && said.contains("e.toml:"), "{said}");
    }
    let said = study("shapes", "[[perturb]]\nscale = 0.001")
        .run("run e.toml", 1)
        .stderr;
    assert!(
        said.contains("d at scale 0.001") && said.contains("too few pixels"),
        "{said}"
    );
}

#[test]
fn turning_a_traced_outline_a_little_changes_its_cost_little() {
    for flags in ["", " --subpixel"] {
        let workspace = Workspace::new(
            "[[dataset]]\npath = 'traced'\n[[method]]\nkind = ['chaikin', 'bezier']\ntolerance = 2\n\
             [[perturb]]\nrotation = 0.01\n[output]\ndir = 'out'\nplates = false",
        );
        for leaf in ["elm", "lemon", "plum", "apple"] {
            workspace.write(
                "leaf.png",
                std::fs::read(project(&format!("datasets/leaves/{leaf}.png"))).unwrap(),
            );
            let traced = workspace.run(&format!("trace leaf.png{flags}"), 0).stdout;
            workspace.write(&format!("traced/{leaf}.csv"), traced);
        }
        workspace.run("run e.toml", 0);
        let summary = workspace.rows("out/summary.csv");
        for (clean, turned) in summary.iter().zip(&summary[2..]) {
            let ratio = number(turned, "numbers_mean") / number(clean, "numbers_mean");
            assert!(
                (ratio - 1.0).abs() <= 0.03,
                "{flags} {}: {ratio}",
                clean["label"]
            );
        }
    }
}

#[test]
fn several_datasets_get_ranks_and_open_the_page() {
    let run = |count: usize| {
        let leaves = files_under(&project("datasets/leaves"));
        let leaves = leaves
            .iter()
            .filter(|file| file.extension().is_some_and(|end| end == "png"));
        let datasets: String = leaves
            .take(count)
            .map(|leaf| format!("[[dataset]]\npath = '{}'\n", leaf.display()))
            .collect();
        let workspace = Workspace::new(&format!(
            "{datasets}[[method]]\nkind = ['polygon', 'fractal-interpolation']\ntolerance = 2\n[output]\ndir = 'out'\nplates = false"
        ));
        (
            workspace.run("run e.toml", 0).stdout.replace('\n', " "),
            workspace,
        )
    };
    assert!(run(5).0.contains(
        "too few datasets to tell two methods apart: with 2 methods, that takes at least 6"
    ));
    let (said, workspace) = run(6);
    assert!(
        said.contains("tells Polygon from Fractal interpolation"),
        "{said}"
    );
    let ranks = workspace.rows("out/ranks.csv");
    let polygon = having(&ranks, &[("label", "polygon"), ("measure", "numbers")])[0];
    assert_eq!(
        [
            &polygon["datasets"],
            &polygon["mean_rank"],
            &polygon["tolerance"]
        ],
        ["6", "1", "2"]
    );
    // The tail of chi-squared at 6, with one degree of freedom.
    assert!((number(polygon, "friedman_p") - 0.014_305_878_435_429_641).abs() < 1e-12);
    let page = workspace.read("out/index.html");
    assert!(page.find("Across 6 datasets").unwrap() < page.find("<h2>").unwrap());
}

#[test]
fn the_author_controls_the_main_table_and_the_figures() {
    let workspace = Workspace::new(
        "[[dataset]]\nname = 'd'\npath = 'shapes'\n\
         [[method]]\ncomparison = 'Ablation'\nkind = 'bezier'\nlabel = 'part'\ndegree = [2, 3]\nbest = true\nu = [0.4, 0.5]\ntolerance = 8\n\
         [[method]]\nkind = ['bezier', 'reverse-chaikin']\nmax_numbers = [24, 48]\n\
         [output]\ndir = 'out'\nfigure_width = 80\nplate_shapes = ['oth*', 'lost']",
    );
    workspace.add_shape("fish", "other.png");
    assert!(
        workspace
            .run("run e.toml", 0)
            .stderr
            .contains("`plate_shapes` names \"lost\"")
    );
    let table = workspace.read("out/tables/d-main.tex");
    assert!(
        table.contains("\\begin{table}") && !table.contains("part"),
        "{table}"
    );
    assert_eq!(table.matches("\\multicolumn{2}").count(), 2);
    assert_eq!(
        files_under(&workspace.path("out/plates/d")),
        [workspace.path("out/plates/d/other.svg")]
    );
    for file in ["plots", "plates"]
        .iter()
        .flat_map(|folder| files_under(&workspace.path("out").join(folder)))
    {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(
            !text.starts_with("<svg") || text.contains(" width=\"226.772pt\""),
            "{file:?}"
        );
    }
    let rows = workspace.rows("out/results.csv");
    for row in having(
        &rows,
        &[("label", "reverse-chaikin"), ("max_numbers", "24")],
    ) {
        assert!(number(row, "fit_numbers") <= 24.0 && number(row, "numbers") > 24.0);
    }
}

#[test]
fn all_levels_show_the_same_shapes_and_a_method_that_is_not_ranked_is_named() {
    let workspace = study(
        "shapes",
        "[[perturb]]\nscale = [0.1, 20]\ndatasets = 'd'\n[[dataset]]\nname = 'e'\npath = 'box.csv'\n\
        [[method]]\nkind = 'chaikin'\ntolerance = 3\ndatasets = 'e'",
    );
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.write("shapes/box.csv", BOX);
    let pixel = |at: usize| {
        if (3..9).contains(&(at % 12)) && (3..9).contains(&(at / 12)) {
            255
        } else {
            0
        }
    };
    workspace.write(
        "shapes/dot.pgm",
        [b"P5 12 12 255\n".to_vec(), (0..144).map(pixel).collect()].concat(),
    );
    let said = workspace.run("run e.toml", 1).stdout.replace('\n', " ");
    for words in [
        "At scale 0.1, ",
        "over the 1 shape that all methods fitted",
        "leave out Chaikin",
    ] {
        assert!(said.contains(words), "{said}");
    }
}
