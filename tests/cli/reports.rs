//! Statistics, figures and names.

use std::fs;

use crate::workspace::{SWEEP, Workspace, files_under, number};

#[test]
fn statistics_follow_from_the_rows() {
    let workspace = Workspace::new(&SWEEP.replace("tolerance = [2, 4]", "budget = 20"));
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("out/results.csv");
    let errors = |method: &str, iterations: &str| -> Vec<f64> {
        rows.iter()
            .filter(|row| row["method"] == method && row["iterations"] == iterations)
            .map(|row| number(row, "hausdorff"))
            .collect()
    };
    let mut by_shape: Vec<f64> = errors("bezier", "20")
        .chunks(2)
        .map(|repeats| (repeats[0] + repeats[1]) / 2.0)
        .collect();
    by_shape.sort_by(f64::total_cmp);
    let summary = workspace
        .rows("out/summary.csv")
        .into_iter()
        .find(|row| row["algorithm"] == "chaos")
        .unwrap();
    assert_eq!(
        ["shapes", "hausdorff_median", "hausdorff_worst"].map(|column| number(&summary, column)),
        [3.0, by_shape[1], by_shape[2]]
    );

    let columns = ["held_equal", "held_value", "measure", "label_a", "label_b"];
    let mut comparisons = workspace.rows("out/comparisons.csv");
    comparisons.retain(|row| {
        columns.map(|column| row[column].as_str())
            == ["points", "40", "hausdorff", "bezier", "reverse-chaikin"]
    });
    let mut differences: Vec<f64> = errors("bezier", "1")
        .iter()
        .zip(errors("reverse-chaikin", "1"))
        .map(|(a, b)| a - b)
        .collect();
    differences.sort_by(f64::total_cmp);
    let wins = differences
        .iter()
        .filter(|&&difference| difference < 0.0)
        .count() as f64;
    assert_eq!(
        ["wins", "losses", "left_out", "median_difference"]
            .map(|column| number(&comparisons[0], column)),
        [wins, 3.0 - wins, 0.0, differences[1]]
    );
}

#[test]
fn report_redraws_without_the_inputs() {
    let workspace = Workspace::new(&SWEEP.replace("plates = false", "formats = ['svg', 'pdf']"));
    workspace.run("run e.toml", 0);
    let contents = || {
        files_under(&workspace.path("out"))
            .into_iter()
            .map(|file| (fs::read(&file).unwrap(), file))
            .collect::<Vec<_>>()
    };
    let before = contents();
    ["shapes", "out/plots", "out/plates", "out/tables"]
        .iter()
        .for_each(|dir| fs::remove_dir_all(workspace.path(dir)).unwrap());
    workspace.run("report out", 0);
    assert!(contents() == before);
    let pdf = fs::read(workspace.path("out/plots/d-error-vs-numbers.pdf")).unwrap();
    assert!(pdf.windows(9).any(|bytes| bytes == b"FontFile2"));
    assert_eq!(workspace.rows("out/plots/d-error-vs-numbers.csv").len(), 8);
    assert!(
        workspace
            .run("report .", 2)
            .stderr
            .contains("manifest.json")
    );
}

#[test]
fn names_stay_text_and_inside_the_report() {
    let names = ["<img src=x>", "=1+1", "liść_50%", "a,\"b\"", "../../up"];
    let triangle = |name: &str| {
        [(0, 0), (90, 0), (30, 70)]
            .map(|(x, y)| format!("\"{}\",{x},{y}\n", name.replace('"', "\"\"")))
            .concat()
    };
    let labels = names
        .map(|name| format!("[[method]]\nkind = 'polygon'\ntolerance = 1\nlabel = '{name}'\n"))
        .concat();
    let workspace = Workspace::new(&format!(
        "[[dataset]]\nname = '../<b>'\npath = '=s.csv'\n{labels}[output]\ndir = 'out'\ngeometry = \
         true\nformats = ['svg', 'pdf']"
    ));
    workspace.write(
        "=s.csv",
        format!("id,x,y\n{}", names.map(triangle).concat()),
    );
    let outside = || {
        files_under(&workspace.path(""))
            .into_iter()
            .filter(|file| !file.starts_with(workspace.path("out")))
            .count()
    };
    let before = outside();
    workspace.run("run e.toml", 0);
    assert_eq!(outside(), before);

    let rows = workspace.rows("out/results.csv");
    assert_eq!(
        [&rows[1]["label"], &rows[3]["label"], &rows[10]["shape"]],
        ["'=1+1", "a,\"b\"", "'=s#liść_50%"]
    );
    for file in files_under(&workspace.path("out")) {
        let text = String::from_utf8_lossy(&fs::read(&file).unwrap()).into_owned();
        match file.extension().and_then(|extension| extension.to_str()) {
            Some("svg") => {
                assert!(
                    roxmltree::Document::parse(&text)
                        .unwrap()
                        .descendants()
                        .all(|node| !node.has_tag_name("img"))
                )
            }
            Some("html" | "md" | "tex") => assert!(
                !text.contains("<img src=x") && !text.contains("/<b>"),
                "{file:?}"
            ),
            Some("csv") => assert!(
                crate::workspace::parse(&text)
                    .iter()
                    .flat_map(|row| row.values())
                    .all(|cell| !cell.starts_with('='))
            ),
            _ => {}
        }
    }
    let page = workspace.read("out/index.html");
    let links = ["href=\"", "src=\""]
        .into_iter()
        .flat_map(|attribute| page.split(attribute).skip(1))
        .map(|rest| &rest[..rest.find('"').unwrap()]);
    for link in links.filter(|link| !link.starts_with('#')) {
        let mut parts = link.split('%');
        let mut bytes = parts.next().unwrap().as_bytes().to_vec();
        parts.for_each(|part| {
            bytes.extend(
                [u8::from_str_radix(&part[..2], 16).unwrap()]
                    .into_iter()
                    .chain(part[2..].bytes()),
            )
        });
        assert!(
            workspace
                .path("out")
                .join(String::from_utf8(bytes).unwrap())
                .is_file(),
            "{link}"
        );
    }
}

#[test]
fn a_pdf_maps_its_glyphs_back_to_letters() {
    let workspace = Workspace::new(
        "[[dataset]]\nname = 'd'\npath = 'shapes/guitar.png'\n[[method]]\nkind = \
         'polygon'\ntolerance = 4\nlabel = 'Ж 葉 ورق'\n[output]\ndir = 'out'\nformats = ['pdf', \
         'png']",
    );
    workspace.run("run e.toml", 0);
    let pdf = fs::read(workspace.path("out/plates/d/guitar.pdf")).unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("<0416>"));
    let png = image::open(workspace.path("out/plates/d/guitar.png")).unwrap();
    assert!(png.into_luma8().pixels().any(|pixel| pixel[0] < 64));
}

fn with_classes() -> Workspace {
    let workspace = Workspace::new(
        "[[dataset]]\nname = 'd'\npath = 'shapes/*/*'\n[[method]]\nkind = ['polygon', \
         'fourier']\ntolerance = 4\n[[method]]\nkind = ['polygon', 'fourier']\nmax_numbers = [30, \
         90]\n[[render]]\niterations = [0, 1, 2]\n[output]\ndir = 'out'\n",
    );
    for (class, shape) in [
        ("things", "guitar"),
        ("things", "airplane"),
        ("beings", "dog"),
        ("beings", "fish"),
    ] {
        workspace.add_shape(shape, &format!("{class}/{shape}.png"));
    }
    workspace.run("run e.toml", 0);
    workspace
}

#[test]
fn a_class_has_the_summary_that_it_would_have_alone() {
    let workspace = with_classes();
    let mut own = workspace.rows("out/classes.csv");
    own.retain_mut(|row| row.remove("class").unwrap() == "things");
    fs::remove_dir_all(workspace.path("shapes/beings")).unwrap();
    let winners = workspace.rows("out/plots/d-classes-winners.csv");
    workspace.run("run e.toml", 0);
    assert_eq!(own, workspace.rows("out/summary.csv"));
    let ratio = number(&own[3], "numbers_mean") / number(&own[0], "numbers_mean");
    assert_eq!(
        [number(&winners[2], "ratio"), number(&winners[3], "ratio")],
        [1.0, ratio]
    );
}

#[test]
fn the_side_by_side_plate_is_at_the_lowest_cost() {
    let plate = with_classes().read("out/plates/d-side-by-side.svg");
    assert!(plate.contains(">Polygon<"));
    assert_eq!(plate.matches(">30 numbers, ").count(), 8);
}

#[test]
fn errors_that_all_equal_the_tolerance_get_no_boxes() {
    let workspace = Workspace::new(&SWEEP.replace("plates = false", ""));
    workspace.run("run e.toml", 0);
    assert!(
        !workspace
            .path("out/plots/d-distribution-error.svg")
            .exists()
    );
    assert!(workspace.path("out/timings/d-time-vs-cost.svg").exists());
}
