//! Annotation tools' files, and files that are not read, as the commands see them.

use crate::workspace::Workspace;

const CVAT: &str = r#"<?xml version="1.0"?><annotations><image name="a.jpg">
<polygon label="leaf" points="0,0;40,0;0,40"/><polyline label="vein" points="0,0;9,9;30,9"/></image></annotations>"#;
const FEATURE: &str = r#"{"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [[[0,0],[40,0],[0,40],[0,0]]]}}"#;

#[test]
fn a_folder_gives_cvat_and_geojson_by_lines_and_passes_other_xml_over() {
    let workspace = Workspace::new(
        "[[dataset]]\nname = \"d\"\npath = \"notes\"\n[[method]]\nkind = \"polygon\"\ntolerance = 1\n\
         [output]\ndir = \"out\"\nplates = false\n",
    );
    workspace.write("notes/cvat.xml", CVAT);
    workspace.write("notes/map.geojsonl", format!("{FEATURE}\n{FEATURE}\n"));
    workspace.write("notes/scan.tif.aux.xml", "<PAMDataset/>");
    let said = workspace.run("run e.toml", 0);
    let shapes = workspace.rows("out/shapes.csv");
    let classes: Vec<&str> = shapes.iter().map(|row| row["class"].as_str()).collect();
    assert_eq!(classes, ["leaf", "vein", "", ""]);
    assert!(said.stderr.contains("scan.tif.aux.xml"), "{}", said.stderr);
}

#[test]
fn the_key_that_a_doubtful_yolo_file_names_settles_it() {
    let workspace = Workspace::new("");
    workspace.write("a.txt", "0 0.5 0.1 0.9 0.1 0.9 0.4 0.7 0.45 0.87 1\n");
    let said = workspace.run("trace a.txt", 2);
    assert!(said.stderr.contains("`extra_columns`"), "{}", said.stderr);
    for (extras, points) in [(2, 4), (0, 5)] {
        let said = workspace.run(&format!("trace a.txt --extra-columns {extras}"), 0);
        assert_eq!(said.stdout.lines().count(), 1 + points);
    }
}
