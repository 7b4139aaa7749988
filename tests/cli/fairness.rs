//! What a report may conclude.

use std::f64::consts::TAU;

use crate::workspace::{Workspace, number};

fn experiment(methods: &str) -> Workspace {
    Workspace::new(&format!(
        "[[dataset]]\nname = 'd'\npath = 'shapes'\n{methods}\n[output]\ndir = 'out'\n"
    ))
}

/// A slot that reaches into a shallow dip, so that a straight base cuts through it.
const SLOTTED: &str = "0,0\n40,-0.8\n90,0\n90,25\n43,25\n40,-0.4\n37,25\n0,25\n";

#[test]
fn a_method_that_fails_on_a_shape_is_ranked_last_and_loses_there() {
    let workspace = experiment("[[method]]\nkind = ['fourier', 'polygon']\ntolerance = 1");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    let circle = (0..400).map(|step| (TAU * f64::from(step) / 400.0).sin_cos());
    workspace.write(
        "shapes/circle.csv",
        circle
            .map(|(y, x)| format!("{},{}\n", 100.0 * x, 100.0 * y))
            .collect::<String>(),
    );
    workspace.write(
        "shapes/open.svg",
        "<svg xmlns='http://www.w3.org/2000/svg'><path fill='none' stroke='black' d='M0 0 L50 90 \
         L99 0'/></svg>",
    );
    workspace.run("run e.toml", 1);
    let table = workspace.read("out/tables/d-methods.md");
    assert!(
        table.find("Polygon").unwrap() < table.find("Fourier").unwrap(),
        "{table}"
    );
    assert!(
        !table
            .lines()
            .any(|line| line.contains("Fourier") && line.contains("**")),
        "{table}"
    );
    let tests = workspace.rows("out/comparisons.csv");
    let test = tests
        .iter()
        .find(|row| row["measure"] == "numbers")
        .unwrap();
    assert_eq!(
        ["wins", "losses", "failed_a", "failed_b"].map(|column| number(test, column)),
        [1.0, 1.0, 1.0, 0.0]
    );
}

#[test]
fn nothing_is_bold_where_segments_are_equal_and_costs_are_not() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\nbudget = 20\n[[render]]\niterations = [0, 2]",
    );
    workspace.run("run e.toml", 0);
    for table in ["methods", "iterations-deterministic"] {
        assert!(
            !workspace
                .read(&format!("out/tables/d-{table}.md"))
                .contains("**")
        );
    }
}

#[test]
fn methods_are_tested_at_equal_cost_within_their_own_comparison() {
    let workspace = experiment(
        "[[method]]\ncomparison = 'plain'\nkind = ['bezier', 'polygon']\nmax_numbers = \
         60\n[[method]]\ncomparison = 'other'\nkind = 'fourier'\nmax_numbers = 60",
    );
    workspace.run("run e.toml", 0);
    assert!(
        workspace
            .rows("out/results.csv")
            .iter()
            .all(|row| number(row, "numbers") <= 60.0)
    );
    let tests = workspace.rows("out/comparisons.csv");
    assert!(
        tests
            .iter()
            .any(|row| row["held_equal"] == "max_numbers" && row["measure"] == "fit_hausdorff")
    );
    assert!(tests.iter().all(|row| row["comparison"] == "plain"));
}

#[test]
fn a_series_has_its_full_name_in_csv_files_alone() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 4\n\
         [[method]]\ncomparison = 'Cubic'\nkind = 'bezier'\ndegree = 3\ntolerance = 3\n\
         [[method]]\ncomparison = 'Cubic'\nkind = 'polygon'\ntolerance = 3",
    );
    let said = workspace.run("run e.toml", 0);
    assert!(!said.stdout.contains("degree 3"), "{}", said.stdout);
    let table = workspace.read("out/comparisons.csv");
    assert!(table.contains("bezier, degree 3") && table.contains("polygon, Cubic"));
}

#[test]
fn crossings_are_counted_and_keep_simple_removes_them() {
    let workspace =
        experiment("[[method]]\nkind = 'polygon'\ntolerance = 1\nkeep_simple = [false, true]");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.write("shapes/slotted.csv", SLOTTED);
    workspace.run("run e.toml", 0);
    let rows = workspace.rows("out/results.csv");
    assert!(number(&rows[0], "crossings") > 0.0);
    assert_eq!(number(&rows[1], "crossings"), 0.0);
    assert!(number(&rows[1], "fit_hausdorff") <= 1.0);
}

/// The lines of a Markdown table that have a bold cell.
fn bold_lines(workspace: &Workspace, table: &str) -> Vec<String> {
    let table = workspace.read(&format!("out/tables/d-{table}.md"));
    let bold = table.lines().filter(|line| line.contains("**"));
    bold.map(str::to_owned).collect()
}

/// The sentences that the page opens with.
fn headline(workspace: &Workspace) -> String {
    let page = workspace.read("out/index.html");
    let answers = page
        .lines()
        .filter(|line| line.contains("class=\"answer\""));
    answers.collect()
}

#[test]
fn methods_with_unlike_searches_have_one_order_and_one_sentence_on_that() {
    let workspace = experiment(
        "[[method]]\nkind = ['chaikin', 'bezier', 'fractal-interpolation', 'polygon']\ntolerance = 2",
    );
    let closing = workspace.run("run e.toml", 0).stdout;
    for line in ["1  Chaikin", "2  Bézier", "3  Polygon", "4  Fractal"] {
        assert!(closing.contains(line), "{closing}");
    }
    let bold = bold_lines(&workspace, "methods");
    assert!(bold.len() == 1 && bold[0].contains("Chaikin"), "{bold:?}");
    assert_eq!(
        closing
            .matches("curve and search are compared together")
            .count(),
        1
    );
    let headline = headline(&workspace);
    assert!(
        headline.contains("Chaikin stores the least of the 4 methods, each with its own search"),
        "{headline}"
    );
}

#[test]
fn kinds_with_no_cuts_share_the_best_search() {
    let workspace =
        experiment("[[method]]\nkind = ['reverse-chaikin', 'polygon']\nbest = true\ntolerance = 8");
    let closing = workspace.run("run e.toml", 0).stdout;
    assert!(closing.contains("\n  2  "), "{closing}");
}

#[test]
fn an_outside_method_gets_a_verdict_among_unlike_searches() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 1\n\
         [[method]]\nkind = 'files'\nlabel = 'Mine'\npath = 'shapes/{shape}.csv'\ntolerance = 1",
    );
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    workspace.write("shapes/slotted.csv", SLOTTED);
    workspace.run("run e.toml", 0);
    let headline = headline(&workspace);
    assert!(
        headline.contains("of the 3 methods") && headline.contains("Mine, comes 3rd"),
        "{headline}"
    );
}

#[test]
fn curves_are_set_against_searches_across_comparisons() {
    let workspace = experiment(
        "[[method]]\nkind = ['bezier', 'polygon']\nsegmentation = ['ipan99', 'douglas-peucker']\n\
         tolerance = 4\n\
         [[method]]\ncomparison = 'Best'\nkind = 'polygon'\nbest = true\ntolerance = 4",
    );
    workspace.run("run e.toml", 0);
    let table = workspace.read("out/tables/d-curve-against-search.md");
    assert!(
        table.contains("| Curve | IPAN99 cuts | Douglas-Peucker cuts | The best search |"),
        "{table}"
    );
    let line = table.lines().find(|line| line.contains("| Polygon |"));
    let cells = line.unwrap().split('|').skip(4).take(3);
    let mut summary = workspace.rows("out/summary.csv");
    summary.retain(|row| row["method"] == "polygon");
    for (cell, row) in cells.zip(&summary) {
        let shown: f64 = cell.trim_matches([' ', '*']).parse().unwrap();
        assert!(
            (shown - number(row, "numbers_mean")).abs() <= 0.5,
            "{table}"
        );
    }
}

#[test]
fn a_mixed_model_says_how_much_of_it_is_lines() {
    let workspace = experiment("[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 2");
    workspace.run("run e.toml", 0);
    // A line stores 2 numbers and a quadratic 4.
    let bezier = &workspace.rows("out/summary.csv")[0];
    let lines = 2.0 - number(bezier, "numbers_mean") / number(bezier, "segments_mean") / 2.0;
    let table = workspace.read("out/tables/d-mixed-models.md");
    assert!(
        table.contains(&format!("| {:.0}% lines and", 100.0 * lines)) && !table.contains("Polygon"),
        "{table}"
    );
}

#[test]
fn the_headline_says_so_when_the_second_wins_the_paired_test() {
    let workspace = experiment(
        "[[method]]\nkind = 'polygon'\nmax_numbers = 18\n\
         [[method]]\nkind = 'fractal-interpolation'\nsegmentation = 'douglas-peucker'\n\
         dx = 0.25\ndy = 0.25\nmax_numbers = 18",
    );
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    let ring = |corners: u32, radius: &dyn Fn(u32) -> f64| -> String {
        let point = |corner: u32| {
            let (y, x) = (TAU * f64::from(corner) / f64::from(corners)).sin_cos();
            format!("{},{}\n", radius(corner) * x, radius(corner) * y)
        };
        (0..corners).map(point).collect()
    };
    // Lines are exact on each small star, and far off on the one large circle.
    for size in 20..35 {
        let radius = |corner: u32| f64::from(if corner.is_multiple_of(2) { size } else { 9 });
        workspace.write(&format!("shapes/star-{size}.csv"), ring(8, &radius));
    }
    workspace.write("shapes/circle.csv", ring(400, &|_| 9000.0));
    workspace.run("run e.toml", 0);
    let headline = headline(&workspace);
    assert!(
        headline.contains("Polygon is better: it wins on 15 shapes and loses on 1"),
        "{headline}"
    );
    assert_eq!(bold_lines(&workspace, "methods"), [""; 0]);
}

#[test]
fn fewer_segments_than_corners_still_follow_the_shape() {
    let workspace = experiment("[[method]]\nkind = 'polygon'\nsegmentation = 'ipan99'\nbudget = 6");
    std::fs::remove_dir_all(workspace.path("shapes")).unwrap();
    // A square whose sharpest corners are all small teeth on one side.
    let teeth: String = (0..10)
        .map(|tooth| {
            format!(
                "{},0\n{},-20\n{},0\n",
                100 + 20 * tooth,
                105 + 20 * tooth,
                110 + 20 * tooth
            )
        })
        .collect();
    workspace.write(
        "shapes/comb.csv",
        format!("0,0\n{teeth}400,0\n400,400\n0,400\n"),
    );
    workspace.run("run e.toml", 0);
    assert!(number(&workspace.rows("out/results.csv")[0], "fit_hausdorff") <= 21.0);
}
