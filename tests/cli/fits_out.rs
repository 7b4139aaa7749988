//! `fit` of many shapes, and `export` of a report. Python's tests check the formats with their own readers.

use crate::whole::{mask, ring_and_disc};
use crate::workspace::{Workspace, files_under, number, parse, project};

const EXPERIMENT: &str = "[[dataset]]\npath = 'shapes'\n[[method]]\nkind = ['polygon', 'bezier']\n\
                          tolerance = [1, 2]\n[output]\ndir = 'out'\nplates = false";

fn distance(workspace: &Workspace, arguments: &str) -> f64 {
    number(
        &parse(&workspace.run(&format!("distance {arguments}"), 0).stdout)[0],
        "hausdorff",
    )
}

#[test]
fn the_command_in_a_summary_writes_the_saved_fits_without_their_sources() {
    let workspace = Workspace::new(EXPERIMENT);
    let said = workspace.run("run e.toml", 0);
    let said = said.stdout + &said.stderr;
    let command = said
        .lines()
        .find_map(|line| {
            line.trim()
                .strip_prefix(concat!(env!("CARGO_BIN_EXE_fractour"), " export"))
        })
        .unwrap();
    assert!(
        workspace
            .read("out/index.html")
            .contains("fractour export . --label")
    );
    std::fs::rename(workspace.path("shapes"), workspace.path("moved")).unwrap();
    workspace.run(&format!("export{command}"), 0);
    assert_eq!(files_under(&workspace.path("fits")).len(), 3);

    workspace.run(
        "export out --label bezier --tolerance 2 --to json -o models",
        0,
    );
    workspace.run(
        "export out --label bezier --tolerance 2 --to svg -o curves",
        0,
    );
    let rows = workspace.rows("out/results.csv");
    let is_wanted = |row: &&crate::workspace::Row| {
        [&row["shape"], &row["label"], &row["tolerance"]] == ["guitar", "bezier", "2"]
    };
    let error = number(rows.iter().find(is_wanted).unwrap(), "fit_hausdorff");
    assert!((distance(&workspace, "moved/guitar.png models/guitar.json") - error).abs() < 0.01);
    assert!(workspace.read("curves/guitar.svg").contains(" Q "));
}

#[test]
fn an_export_that_matches_several_settings_lists_them() {
    let workspace = Workspace::new(EXPERIMENT);
    workspace.run("run e.toml", 0);
    let said = workspace
        .run("export out --label bezier --to svg -o fits", 2)
        .stderr;
    assert!(
        said.contains("--tolerance 1") && said.contains("--tolerance 2"),
        "{said}"
    );
    workspace.run(
        "export out --label bezier --tolerance 1 -o out/results.csv",
        2,
    );
    assert!(!workspace.path("fits").exists());
}

#[test]
fn a_released_report_can_be_exported() {
    let workspace = Workspace::new("");
    workspace.copy_in(&project("tests/fixtures/format-1"));
    workspace.run("export report --label cubic --to svg -o fits", 1);
    let files = files_under(&workspace.path("fits"));
    assert!(std::fs::read_to_string(&files[0]).unwrap().contains(" C "));
}

#[test]
fn what_is_written_reads_back_as_the_same_object() {
    let workspace = Workspace::new("");
    workspace.write("a.pgm", mask(ring_and_disc));
    // Annotations count from a pixel's corner, and a mask is traced again from its pixels.
    let formats = [
        ("geojson", "geojson", 0.0),
        ("svg", "svg", 0.71),
        ("coco", "json", 0.71),
        ("labelme", "json", 0.71),
        ("png", "png", 1.0),
    ];
    for (format, extension, slack) in formats {
        workspace.run(&format!("fit a.pgm --whole --subpixel --method bezier --tolerance 1 --to {format} -o b.{extension}"), 0);
        let error = distance(
            &workspace,
            &format!("--whole --subpixel a.pgm b.{extension}"),
        );
        assert!(error <= 1.0 + slack, "{format}: {error}");
    }
    workspace.run(
        "fit a.pgm --whole --method polygon --tolerance 1 -o b.csv",
        0,
    );
    let rings: std::collections::BTreeSet<String> = parse(&workspace.run("trace b.csv", 0).stdout)
        .iter()
        .map(|row| row["shape"].clone())
        .collect();
    assert_eq!(
        Vec::from_iter(rings),
        ["a-part-1", "a-part-1-hole-1", "a-part-2"]
    );
}

#[test]
fn a_shape_that_fails_is_named_and_the_others_are_written() {
    let workspace = Workspace::new("");
    workspace.write("shapes/broken.png", "no picture");
    let said = workspace.run(
        "fit shapes --method polygon --tolerance 1 --to geojson -o all.geojson",
        1,
    );
    assert!(
        said.stderr.contains("failed: shapes/broken.png"),
        "{}",
        said.stderr
    );
    assert_eq!(
        workspace.read("all.geojson").matches("\"Feature\"").count(),
        3
    );
}

#[test]
fn no_output_replaces_an_input_or_is_left_half_written() {
    let workspace = Workspace::new("");
    let before = std::fs::read(workspace.path("shapes/guitar.png")).unwrap();
    let said = workspace.run(
        "fit shapes --method polygon --tolerance 1 --to png -o shapes",
        2,
    );
    assert!(
        said.stderr.contains("overwrite the input"),
        "{}",
        said.stderr
    );
    assert_eq!(
        std::fs::read(workspace.path("shapes/guitar.png")).unwrap(),
        before
    );

    std::fs::create_dir_all(workspace.path("fits/guitar.svg")).unwrap();
    workspace.run(
        "fit shapes --method polygon --tolerance 1 --to svg -o fits",
        2,
    );
    assert!(files_under(&workspace.path("fits")).is_empty());
}

#[test]
fn no_detour_leads_an_output_onto_an_input() {
    let workspace = Workspace::new(&format!("[[dataset]]\npath = 'b.csv'\n{EXPERIMENT}"));
    let triangle = "0,0\n9,0\n9,9\n";
    workspace.write("b.csv", triangle);
    workspace.run("run e.toml", 0);
    for command in [
        "fit b.csv --method polygon --tolerance 1 -o new/../b.csv",
        "fit shapes --method polygon --tolerance 1 --to png -o new/../shapes",
        "export out --dataset shapes --label polygon --tolerance 1 -o b.csv",
    ] {
        let said = workspace.run(command, 2).stderr;
        assert!(said.contains("overwrite the input"), "{said}");
    }
    assert_eq!(workspace.read("b.csv"), triangle);
}

#[test]
fn a_mask_replaces_an_earlier_mask_but_not_the_annotated_picture() {
    let workspace = Workspace::new("");
    workspace.write("shapes/guitar.txt", "0 0.1 0.1 0.9 0.1 0.9 0.9\n");
    let picture = || std::fs::read(workspace.path("shapes/guitar.png")).unwrap();
    let (before, fit) = (
        picture(),
        "fit shapes/guitar.txt --method polygon --tolerance 1 --to png",
    );
    let said = workspace.run(&format!("{fit} -o shapes"), 2).stderr;
    assert!(said.contains("overwrite the input"), "{said}");
    assert_eq!(picture(), before);
    for _ in 0..2 {
        workspace.run(&format!("{fit} -o masks"), 0);
    }
}

#[test]
fn names_stay_text_and_inside_the_output() {
    let workspace = Workspace::new("");
    workspace.write(
        "in.json",
        r#"{"images": [{"id": 1, "file_name": "../../up.jpg", "width": 20, "height": 20}],
            "categories": [{"id": 1, "name": "=\"<b>&"}],
            "annotations": [{"image_id": 1, "category_id": 1, "segmentation": [[1, 1, 9, 1, 9, 9]]}]}"#,
    );
    workspace.run(
        "fit in.json --method polygon --tolerance 1 --to svg -o fits",
        0,
    );
    assert!(
        workspace
            .read("fits/_./_./up.svg")
            .contains(r#"data-class="=&quot;&lt;b&gt;&amp;""#)
    );
    workspace.run("fit in.json --method polygon --tolerance 1 -o fits.csv", 0);
    assert_eq!(workspace.rows("fits.csv")[0]["class"], "'=\"<b>&");
}

#[test]
fn a_pinhole_and_a_needle_are_written_as_polygons_within_the_tolerance() {
    let workspace = Workspace::new("");
    let is_disc = |x: f64, y: f64| (x - 30.0).hypot(y - 35.0) < 20.0 && (x, y) != (30.0, 35.0);
    let is_needle = |x: f64, y: f64| x == 70.0 && (10.0..60.0).contains(&y);
    workspace.write("a.pgm", mask(|x, y| is_disc(x, y) || is_needle(x, y)));
    for method in [
        "polygon",
        "polygon --best",
        "bezier",
        "bezier --coded",
        "chaikin",
    ] {
        let fit = format!("fit a.pgm --method {method} --tolerance 2");
        workspace.run(&format!("{fit} --to coco -o a.json"), 0);
        workspace.run(&format!("{fit} -o a.geojson"), 0);
        let written: serde_json::Value = workspace.read("a.geojson").parse().unwrap();
        let parts = written["features"][0]["geometry"]["coordinates"]
            .as_array()
            .unwrap();
        let rings: Vec<usize> = parts
            .iter()
            .map(|part| part.as_array().unwrap().len())
            .collect();
        assert_eq!(rings, [1, 2], "{method}");
        let error = distance(&workspace, "a.pgm a.geojson --whole --subpixel");
        assert!(error <= 2.0, "{method}: {error}");
    }
}

#[test]
fn the_summary_names_the_overlap_only_where_it_was_the_target() {
    let workspace = Workspace::new("");
    for (target, is_named) in [("--min-iou 0.97", true), ("--tolerance 1", false)] {
        let command = format!("fit shapes --method polygon {target} --to coco -o fits.json");
        let said = workspace.run(&command, 0).stderr;
        assert_eq!(said.contains("IoU of at least 0.97"), is_named, "{said}");
    }
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let workspace = Workspace::new("");
    for jobs in [1, 3] {
        workspace.run(&format!("fit shapes --method polygon --best --min-iou 0.98 --to coco -j {jobs} -o {jobs}.json"), 0);
    }
    assert_eq!(workspace.read("1.json"), workspace.read("3.json"));
}

#[test]
fn a_hole_that_was_not_read_is_named() {
    let workspace = Workspace::new(&EXPERIMENT.replace("'shapes'", "'a.pgm'"));
    workspace.write("a.pgm", mask(ring_and_disc));
    workspace.run("run e.toml", 0);
    for (command, is_named) in [
        ("fit a.pgm --method polygon --min-iou 0.98 -o a.svg", true),
        (
            "fit a.pgm --method polygon --min-iou 0.98 --whole -o a.svg",
            false,
        ),
        (
            "export out --label polygon --tolerance 1 --to coco -o a.json",
            true,
        ),
    ] {
        let said = workspace.run(command, 0).stderr;
        assert_eq!(said.contains("1 hole of"), is_named, "{said}");
    }
}

#[test]
fn yolo_labels_are_written_under_the_name_of_their_picture() {
    let workspace = Workspace::new("");
    workspace.write("shapes/guitar.txt", "0 0.1 0.1 0.9 0.1 0.9 0.9\n");
    for format in ["coco", "labelme"] {
        let fit = "fit shapes/guitar.txt --method polygon --tolerance 1";
        workspace.run(&format!("{fit} --to {format} -o a.json"), 0);
        assert!(
            workspace.read("a.json").contains("\"guitar.png\""),
            "{format}"
        );
    }
}

#[test]
fn a_class_has_the_same_number_in_every_split_of_a_dataset() {
    let workspace = Workspace::new("");
    workspace.write(
        "val.json",
        r#"{"images": [{"id": 1, "file_name": "a.jpg", "width": 20, "height": 20}],
            "categories": [{"id": 1, "name": "bus"}, {"id": 2, "name": "car"}],
            "annotations": [{"image_id": 1, "category_id": 2, "segmentation": [[1, 1, 9, 1, 9, 9]]}]}"#,
    );
    workspace.run(
        "fit val.json --method polygon --tolerance 1 --to yolo -o val",
        0,
    );
    assert!(workspace.read("val/a.txt").starts_with("1 "));
    assert_eq!(workspace.read("val/classes.txt"), "bus\ncar\n");
}

#[test]
fn every_entry_of_a_labelme_group_comes_back() {
    let workspace = Workspace::new("");
    let entry = |kind: &str, points: &str| {
        format!(r#"{{"label": "a", "group_id": 1, "shape_type": "{kind}", "points": {points}}}"#)
    };
    let entries = [
        entry("polygon", "[[1, 1], [9, 1], [19, 1], [19, 19]]"),
        entry("polygon", "[[5, 2], [15, 2], [29, 2], [29, 29]]"),
        entry("rectangle", "[[0, 0], [30, 30]]"),
    ];
    let file = format!(
        r#"{{"shapes": [{}], "imageWidth": 40, "imageHeight": 40}}"#,
        entries.join(",")
    );
    workspace.write("a.json", file);
    workspace.run("fit a.json --method polygon --tolerance 1 -o b.json", 0);
    let written: serde_json::Value = workspace.read("b.json").parse().unwrap();
    let shapes = written["shapes"].as_array().unwrap().iter();
    let counts = shapes.map(|shape| shape["points"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(counts), [3, 3, 2]);
}
