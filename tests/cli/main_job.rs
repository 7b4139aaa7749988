//! The design card's experiment, written the plain way.

use crate::workspace::{Workspace, files_under, number, project};

const PLAIN: &str = "[[dataset]]\nname = 'd'\npath = 'shapes'\n\
    [[method]]\ncomparison = 'Equal cost'\nkind = ['bezier', 'chaikin', 'reverse-chaikin', 'polygon']\nmax_numbers = 40\n\
    [[method]]\ncomparison = 'Equal error'\nkind = ['bezier', 'chaikin', 'reverse-chaikin', 'polygon']\n\
    best = true\ncoded = true\ntolerance = [4, 8]\n\
    [[method]]\ncomparison = 'Grid'\nkind = 'fractal-interpolation'\nbudget = 12\ndx = [0, 0.2]\ndy = [0, 0.2]\n\
    [[render]]\niterations = { from = 0, to = 5 }\n[output]\ndir = 'out'\nformats = ['svg', 'pdf']";

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let labels = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    labels.map(|node| node.text().unwrap().to_owned()).collect()
}

#[test]
fn the_plain_experiment_gives_plain_names_a_full_plate_and_the_three_results() {
    let workspace = Workspace::new(PLAIN);
    let said = workspace.run("run e.toml", 0).stdout;
    let page = workspace.read("out/index.html");
    assert!(!said.contains("not best") && !page.contains("not best"));
    let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
    for sentence in [
        "Reverse Chaikin contains Chaikin",
        "found by Chaikin and Reverse Chaikin in",
    ] {
        assert!(said.contains(sentence), "{said}");
    }
    assert!(
        said.rsplit("fits/ ")
            .next()
            .unwrap()
            .starts_with("To stay within 4 px")
    );

    let screen = &page[..page.find("<details>").unwrap()];
    for figure in [
        "plots/d-error-vs-bits",
        "plots/d-error-vs-iterations",
        "plots/d-dxdy-",
        "plates/d-iterations",
    ] {
        assert!(screen.contains(&format!("href=\"{figure}")), "{figure}");
    }
    for link in page
        .split("<a href=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
    {
        assert!(workspace.path(&format!("out/{link}")).is_file(), "{link}");
    }

    // Each panel's error is its row's, and the limit curve's comes last.
    let plate = texts(&workspace.read("out/plates/d-iterations.svg"));
    let shape = plate[0].split('.').next().unwrap();
    let errors: Vec<f64> = plate
        .iter()
        .filter_map(|text| text.strip_suffix(" px")?.parse().ok())
        .collect();
    let mut rows = workspace.rows("out/results.csv");
    rows.retain(|row| row["shape"] == shape && row["max_numbers"] == "40");
    assert_eq!((errors.len(), rows.len()), (4 * 7, 4 * 6));
    for (shown, rows) in errors.chunks(7).zip(rows.chunks(6)) {
        let drawn = rows.iter().map(|row| number(row, "hausdorff"));
        for (shown, exact) in shown
            .iter()
            .zip(drawn.chain([number(&rows[0], "fit_hausdorff")]))
        {
            assert!(
                (shown - exact).abs() <= 0.006 * exact + 1e-5,
                "{shown} {exact}"
            );
        }
    }
}

#[test]
fn init_writes_the_twin_of_the_main_job() {
    let workspace = Workspace::new("");
    workspace.run("init study", 0);
    let main_job = std::fs::read_to_string(project("experiments/leaves.toml")).unwrap();
    let [main_job, twin]: [toml::Table; 2] =
        [main_job, workspace.read("study/experiment.toml")].map(|text| text.parse().unwrap());
    assert_eq!(
        [&twin["method"], &twin["render"]],
        [&main_job["method"], &main_job["render"]]
    );
}

fn with_polygons(more: &str) -> Workspace {
    Workspace::new(&format!(
        "[[dataset]]\nname = 'd'\npath = 'shapes'\n[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 4\n{more}\n[output]\ndir = 'out'"
    ))
}

#[test]
fn one_count_of_iterations_gets_no_table() {
    let workspace = with_polygons("");
    workspace.run("run e.toml", 0);
    let tables = files_under(&workspace.path("out/tables"));
    assert!(
        tables
            .iter()
            .all(|table| !table.to_string_lossy().contains("iterations"))
    );
}

#[test]
fn an_unreadable_file_counts_against_no_method() {
    let workspace = with_polygons("");
    workspace.write("shapes/broken.png", "");
    let said = workspace.run("run e.toml", 1);
    let page = workspace.read("out/index.html");
    assert!(page.contains("1 of 4 shapes could not be read") && !page.contains("rows failed"));
    assert!(!said.stderr.contains("of which"));
    assert!(
        workspace
            .rows("out/tables/d-methods.csv")
            .iter()
            .all(|row| row["Failed"] == "0")
    );

    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.write("shapes/broken.png", "");
    assert!(
        workspace
            .run("run e.toml", 1)
            .stdout
            .contains("No shape could be read")
    );
}

#[test]
fn the_test_that_the_answer_quotes_for_a_method_of_another_comparison_is_in_the_csv() {
    let workspace = with_polygons(
        "[[method]]\ncomparison = 'Mine'\nkind = 'files'\nlabel = 'Mine'\npath = 'own/{shape}.csv'\ntolerance = 4",
    );
    for shape in ["airplane", "flower", "guitar"] {
        workspace.run(&format!("trace shapes/{shape}.png -o own/{shape}.csv"), 0);
    }
    let said = workspace.run("run e.toml", 0).stdout.replace('\n', " ");
    let tests = workspace.rows("out/comparisons.csv");
    let test = tests
        .iter()
        .find(|row| row["label_a"] == "bezier" && row["label_b"] == "Mine")
        .unwrap();
    let own = said.split("Mine, comes 3rd").nth(1).unwrap();
    assert!(
        own.contains(&format!("p = {:.3}", number(test, "p_family"))),
        "{said}"
    );
}
