//! The first screen, and what the figures and tables must agree on.

use crate::workspace::{Workspace, files_under, number};

const RED: &str = "stroke=\"#c4001d\"";

fn run(methods: &str, output: &str) -> Workspace {
    let workspace = Workspace::new(&format!(
        "title = 'A <study>'\n[[dataset]]\nname = 'd'\npath = 'shapes'\n{methods}\n[output]\ndir = 'out'\n{output}"
    ));
    workspace.run("run e.toml", 0);
    workspace
}

fn first_screen(workspace: &Workspace) -> String {
    let page = workspace.read("out/index.html");
    page[page.find("<h1>").unwrap()..page.find("<details>").unwrap()].to_owned()
}

/// The colours of a series' marks in an SVG figure.
fn colours(svg: &str, series: usize) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let groups = document
        .descendants()
        .filter(|node| node.attribute("data-series") == Some(&series.to_string()));
    let strokes = groups
        .flat_map(|group| group.children())
        .filter_map(|node| node.attribute("stroke"));
    let mut colours: Vec<String> = strokes.map(str::to_owned).collect();
    colours.dedup();
    colours
}

const TWO_COMPARISONS: &str = "[[method]]\nkind = ['bezier', 'polygon', 'fractal-interpolation']\nsegmentation = 'ipan99'\ntolerance = [1, 4]\n\
    [[method]]\ncomparison = 'Best'\nkind = ['polygon', 'bezier']\nbest = true\ntolerance = 4";

#[test]
fn the_answer_is_that_of_the_widest_search_and_has_the_means_of_the_summary() {
    let workspace = run(TWO_COMPARISONS, "");
    let screen = first_screen(&workspace);
    let mut best = workspace.rows("out/summary.csv");
    best.retain(|row| row["comparison"] == "Best");
    let least = best
        .iter()
        .map(|row| number(row, "numbers_mean"))
        .fold(f64::MAX, f64::min);
    assert!(screen.starts_with("<h1>A &lt;study&gt;</h1>"));
    assert!(
        screen.contains(&format!(
            "with the best search: {least:.1} numbers on average"
        )),
        "{screen:.900}"
    );
    assert!(
        screen.contains("With so few shapes, that could be chance"),
        "{screen:.900}"
    );
    assert_eq!(
        ["<svg", "fractour export"].map(|part| screen.matches(part).count()),
        [2, 1]
    );
}

#[test]
fn a_method_keeps_its_colour_in_every_comparison() {
    let workspace = run(TWO_COMPARISONS, "");
    let [first, best] =
        ["", "-best"].map(|end| workspace.read(&format!("out/plots/d-error-vs-numbers{end}.svg")));
    assert_eq!(
        [colours(&first, 0), colours(&first, 1)],
        [colours(&best, 0), colours(&best, 1)]
    );
    assert_ne!(colours(&first, 0), colours(&first, 1));
}

#[test]
fn red_is_for_errors_above_the_scale_alone() {
    let workspace = run(
        "[[method]]\nkind = ['bezier', 'polygon', 'chaikin']\ntolerance = 1",
        "",
    );
    for plate in ["answer", "at-one-tolerance", "error-along-the-contour"] {
        let plate = workspace.read(&format!("out/plates/d-{plate}.svg"));
        assert!(!plate.contains(RED) && plate.contains("stroke=\"#e6b400\""));
    }
    let workspace = run(
        "[[method]]\nkind = ['fourier', 'polygon']\nmax_numbers = 18",
        "",
    );
    assert!(
        workspace
            .read("out/plates/d-side-by-side.svg")
            .contains(RED)
    );
}

#[test]
fn a_users_method_is_on_the_first_screen_from_any_comparison_and_its_dense_curve_is_named() {
    let workspace = Workspace::new(&format!(
        "[[dataset]]\nname = 'd'\npath = 'a.csv'\n{TWO_COMPARISONS}\n[[method]]\nkind = 'files'\nlabel = 'Mine'\n\
         path = 'mine/{{shape}}.csv'\ntolerance = 4\n[output]\ndir = 'out'"
    ));
    let ellipse = |count: u32| -> String {
        let turns = (0..count)
            .map(|step| (std::f64::consts::TAU * f64::from(step) / f64::from(count)).sin_cos());
        turns
            .map(|(y, x)| format!("{},{}\n", 200.0 * x, 90.0 * y))
            .collect()
    };
    workspace.write("a.csv", ellipse(500));
    for (points, is_dense) in [(300, true), (40, false), (250, false)] {
        workspace.write("mine/a.csv", ellipse(points));
        let said = workspace.run("run e.toml", 0).stderr;
        workspace.run("report out", 0);
        let screen = first_screen(&workspace);
        assert_eq!(
            [&said, &screen].map(|text| text.contains("counted as a polygon")),
            [is_dense; 2],
            "{said}"
        );
        assert!(
            screen.contains("Your own method, Mine, comes 3rd"),
            "{screen:.900}"
        );
        assert!(
            screen
                .split("<svg")
                .skip(1)
                .all(|figure| figure.contains(">Mine<"))
        );
    }
}

#[test]
fn each_measure_has_its_means_and_its_tests_at_the_cost_of_the_fit() {
    let workspace = run(
        "[[method]]\nkind = ['polygon', 'reverse-chaikin']\nmax_numbers = 60\n[[render]]\niterations = [0, 5]",
        "metrics = ['hausdorff', 'hd95', 'area_overlap']",
    );
    for table in ["measures", "measure-tests"] {
        let table = workspace.read(&format!("out/tables/d-{table}.md"));
        assert!(
            table.contains("| HD95 (px) | Area overlap (IoU) |"),
            "{table}"
        );
    }
    assert!(
        workspace
            .read("out/index.html")
            .contains("<button>Area overlap (IoU)</button>")
    );
    // Reverse Chaikin's later iterations restore details, which the limit of 60 numbers does not pay for.
    let summary = workspace.rows("out/summary.csv");
    let paid = summary
        .iter()
        .find(|row| row["method"] == "reverse-chaikin" && row["iterations"] == "0");
    let table = workspace.read("out/tables/d-measures.md");
    assert!(
        table.contains(&format!(
            "| {:.3} |",
            number(paid.unwrap(), "area_overlap_mean")
        )),
        "{table}"
    );
}

#[test]
fn a_best_cell_is_flagged_on_the_edge_of_its_grid_and_not_inside() {
    for (values, is_flagged) in [("[0.25, 0.9]", true), ("[-0.9, 0.25, 0.9]", false)] {
        let workspace = run(
            &format!(
                "[[method]]\nkind = 'fractal-interpolation'\nbudget = 20\ndx = {values}\ndy = 0.25"
            ),
            "",
        );
        let page = workspace.read("out/index.html");
        let flags = ["on the edge of the grid", "on the edge of its grid"];
        assert_eq!(flags.map(|flag| page.contains(flag)), [is_flagged; 2]);
    }
}

#[test]
fn notes_stand_beside_a_figure_and_no_plot_has_one_point_for_a_course() {
    let workspace = run(
        "[[method]]\nkind = ['bezier', 'polygon']\ntolerance = 2",
        "formats = ['svg', 'pdf']",
    );
    assert!(
        workspace
            .read("out/plots/d-error-vs-numbers.tex")
            .contains("medians over 3 shapes")
    );
    let plot = workspace.read("out/plots/d-error-vs-numbers.svg");
    assert!(plot.contains("Stored numbers, tolerance 2 px") && !plot.contains("edian"));
    assert_eq!(files_under(&workspace.path("out/plots")).len(), 4);
}

#[test]
fn a_line_falls_where_its_costs_tie() {
    let workspace = run(
        "[[method]]\nkind = 'bezier'\ntolerance = [20, 21, 40, 80, 160]",
        "",
    );
    let points = workspace.rows("out/plots/d-error-vs-numbers.csv");
    let steps: Vec<[f64; 2]> = points
        .windows(2)
        .map(|pair| ["x", "y"].map(|axis| number(&pair[1], axis) - number(&pair[0], axis)))
        .collect();
    assert!(steps.iter().any(|step| step[0] == 0.0), "{steps:?}");
    assert!(
        steps.iter().all(|step| step[0] >= 0.0 && step[1] <= 0.0),
        "{steps:?}"
    );
}

#[test]
fn a_better_method_of_another_comparison_is_named_beside_the_winner() {
    let greedy = "[[method]]\nkind = ['bezier', 'polygon']\nsegmentation = 'douglas-peucker'\ntolerance = 2\n";
    let best = "[[method]]\ncomparison = 'Other'\nkind = 'polygon'\nlabel = 'Wide'\nbest = true\ntolerance = 2";
    assert!(first_screen(&run(&format!("{greedy}{best}"), "")).contains("Wide does better still"));
    assert!(!first_screen(&run(greedy, "")).contains("class=\"notice\""));
}

#[test]
fn where_costs_differ_the_nearest_is_exported_and_not_the_cheapest() {
    let screen = first_screen(&run(
        "[[method]]\nkind = ['polygon', 'bezier']\nsegmentation = 'optimal'\nbudget = 12",
        "",
    ));
    assert!(
        screen.contains("none is named the best") && screen.contains("--label bezier"),
        "{screen:.900}"
    );
}

#[test]
fn a_users_method_with_no_bits_is_plotted_and_told_what_it_lacks() {
    let screen = first_screen(&run(
        "[[method]]\nkind = ['polygon', 'bezier']\nsegmentation = 'ipan99'\ncoded = true\ntolerance = 4\n\
         [[method]]\nkind = 'files'\nlabel = 'Mine'\npath = 'shapes/{shape}.png'\ntolerance = 4",
        "",
    ));
    assert!(
        screen.contains("lacks <code>coded = true</code>"),
        "{screen:.900}"
    );
    assert!(
        screen
            .split("<svg")
            .skip(1)
            .all(|figure| figure.contains(">Mine<"))
    );
}

#[test]
fn the_answer_says_when_its_mean_leaves_out_failed_shapes() {
    let workspace = Workspace::new(
        "[[dataset]]\npath = '?.csv'\n[[method]]\nkind = 'files'\npath = 'mine/{shape}.csv'\ntolerance = 1\n[output]\ndir = 'out'",
    );
    for file in ["a.csv", "b.csv", "mine/a.csv"] {
        workspace.write(file, "0,0\n90,0\n90,90\n");
    }
    workspace.write("mine/b.csv", "0,0\n90,0\n90,50\n");
    workspace.run("run e.toml", 1);
    let screen = first_screen(&workspace);
    assert!(
        screen.contains("over only 1 of the 2 shapes, since it fails on 1"),
        "{screen:.900}"
    );
}

#[test]
fn own_methods_at_another_target_leave_the_others_on_the_first_screen() {
    let own = |label: &str| {
        format!(
            "[[method]]\nkind = 'files'\nlabel = '{label}'\npath = '{{shape}}.csv'\ntolerance = 3\n"
        )
    };
    for own in [own("Mine"), own("Mine") + &own("Second")] {
        let workspace = Workspace::new(&format!(
            "[[dataset]]\npath = 'a.csv'\n[[method]]\nkind = ['polygon', 'bezier']\ntolerance = 2\n{own}[output]\ndir = 'out'"
        ));
        workspace.write("a.csv", "0,0\n90,0\n90,90\n");
        workspace.run("run e.toml", 0);
        let screen = first_screen(&workspace);
        let figures: Vec<&str> = screen.split("<svg").skip(1).collect();
        assert_eq!(figures.len(), 2);
        for name in [">Mine", ">Polygon", ">Bézier"] {
            assert!(figures.iter().all(|figure| figure.contains(name)), "{name}");
        }
    }
}

#[test]
fn a_default_that_is_written_out_changes_no_colour() {
    let grid = "{ from = 0, to = 0.3, step = 0.05 }";
    let method = "[[method]]\nkind = 'fractal-interpolation'\ntolerance = [2, 4]";
    let methods = format!(
        "{method}\nsearch = {{ dx = {grid}, dy = {grid} }}\n{method}\nsegmentation = 'douglas-peucker'"
    );
    let plot = run(&methods, "").read("out/plots/d-error-vs-numbers.svg");
    assert!(!colours(&plot, 0).is_empty());
    assert_eq!(colours(&plot, 0), colours(&plot, 1));
}
