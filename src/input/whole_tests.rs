//! `whole = true` in each reader, and where a record stands in its file.

use std::io::Cursor;

use image::{GrayImage, ImageFormat};

use super::testing::{GEOJSON, only, read};
use crate::contour::Record;
use crate::metric::PixelSet;

const WHOLE: &str = "{'whole': true}";

fn json(text: &str) -> String {
    text.replace('\'', "\"")
}

/// Each ring's count of points, and the area.
fn outline(record: &Record) -> (Vec<usize>, f64) {
    let contour = record.contour.as_ref().unwrap();
    let sizes = contour.figure.polylines().map(|ring| ring.0.len());
    (sizes.collect(), contour.area().unwrap())
}

fn png(level: &dyn Fn(u32, u32) -> u8) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let image = GrayImage::from_fn(40, 30, |x, y| [level(x, y)].into());
    image.write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// A block with a hole of one pixel, a lone pixel, and a line.
fn speckled(x: u32, y: u32) -> bool {
    let is_block = (3..15).contains(&x) && (3..20).contains(&y) && (x, y) != (8, 8);
    is_block || (x, y) == (30, 5) || y == 25 && (20..30).contains(&x)
}

#[test]
fn a_mask_keeps_every_pixel() {
    let contour = only("a.png", png(&|x, y| 255 * u8::from(speckled(x, y))), WHOLE);
    assert_eq!(contour.figure.runs.len(), 4);
    let pixels = PixelSet::covered_by(&contour.figure).unwrap();
    assert_eq!(pixels.count(), 12 * 17 - 1 + 1 + 10);
}

#[test]
fn min_area_drops_parts_and_fills_holes_aloud() {
    let mask = png(&|x, y| 255 * u8::from(speckled(x, y)));
    let records = read("a.png", mask, "{'whole': true, 'min_area': 5}");
    assert_eq!(outline(&records[0]).0.len(), 2);
    assert_eq!(records[0].warnings.len(), 2);
}

#[test]
fn a_label_image_gives_a_shape_for_each_label_unless_the_largest_is_asked_for() {
    let labels = png(&|x, y| match (x / 5, y / 5) {
        (1 | 5, 1) => 7,
        (2, 1) => 3,
        _ => 0,
    });
    let found = |keys: &str| -> Vec<(String, usize)> {
        let records = read("a.png", &labels, keys);
        let describe = |record: &Record| (record.label_value.clone(), outline(record).0.len());
        records.iter().map(describe).collect()
    };
    assert_eq!(found(WHOLE), [("3".into(), 1), ("7".into(), 2)]);
    assert_eq!(found("{'whole': true, 'objects': 'all'}"), found(WHOLE));
    let merged = found("{'whole': true, 'objects': 'largest'}");
    assert_eq!(merged, [(String::new(), 2)]);
}

#[test]
fn shades_of_white_are_one_mask() {
    let shades = png(&|x, y| match (x, y) {
        (3..9, 3..9) => 248,
        (9..15, 3..9) => 250,
        _ => 0,
    });
    let records = read("a.png", shades, WHOLE);
    assert_eq!((records.len(), outline(&records[0]).1), (1, 55.0));
    assert!(records[0].warnings[0].contains("shades of white"));
}

#[test]
fn coco_polygons_are_united_and_lose_their_bridges() {
    let file = json(
        "{'images': [{'id': 1, 'width': 64, 'height': 48}], 'annotations': [
        {'image_id': 1, 'segmentation': [[0,0, 9,0, 9,9, 0,9, 0,0, 2,2, 2,4, 4,4, 4,2, 2,2], [20,0, 24,0, 20,4]]},
        {'image_id': 1, 'segmentation': [[0,0, 4,0, 4,4, 0,4], [2,2, 6,2, 6,6, 2,6], [1,1, 2,1, 1,2]]},
        {'image_id': 1, 'segmentation': []}]}",
    );
    let records = read("a.json", &file, WHOLE);
    assert_eq!(outline(&records[0]), (vec![4, 4, 3], 81.0 - 4.0 + 8.0));
    assert_eq!(outline(&records[1]), (vec![8], 28.0));
    assert_eq!(records[2].entry, "/annotations/2");
    let frame = records[0].contour.as_ref().unwrap().frame;
    assert_eq!(frame.image_size, Some([64, 48]));
    assert_eq!(read("a.json", &file, "{}")[1].entry, "/annotations/0");
}

#[test]
fn a_yolo_line_with_a_bridge_between_parts_is_two_outlines() {
    let line = "\n0 0 0 0.25 0 0.25 0.25 0.5 0.5 1 0.5 1 1 0.5 0.5 0.25 0.25";
    let records = read("a.txt", line, "{'whole': true, 'image_size': '8x8'}");
    assert_eq!(outline(&records[0]), (vec![3, 3], 10.0));
    assert_eq!(records[0].entry, "2 0");
}

#[test]
fn a_labelme_group_needs_one_label_and_an_id() {
    let shape = |label: &str, group: &str, x: u32| {
        format!("{{'label': '{label}', 'group_id': {group}, 'points': [[{x},0],[{x},2],[1{x},0]]}}")
    };
    let shapes = [
        ("a", "0", 1),
        ("b", "0", 2),
        ("a", "0", 30),
        ("a", "null", 4),
        ("a", "null", 5),
    ]
    .map(|(label, group, x)| shape(label, group, x));
    let file = json(&format!("{{'shapes': [{}]}}", shapes.join(",")));
    let records = read("a.json", file, WHOLE);
    let entries: Vec<&str> = records.iter().map(|record| &record.entry[..]).collect();
    assert_eq!(
        entries,
        ["/shapes/0 /shapes/2", "/shapes/1", "/shapes/3", "/shapes/4"]
    );
    assert_eq!(outline(&records[0]), (vec![3, 3], 110.0));
}

#[test]
fn a_feature_is_one_shape_under_its_own_name() {
    let records = read("a.geojson", GEOJSON, WHOLE);
    assert_eq!(records[0].id, "lake");
    assert_eq!(outline(&records[0]), (vec![3, 3, 3], 80.5));
    assert_eq!(records[1].entry, "/features/1/geometry");
}

#[test]
fn a_polygon_inside_another_of_a_collection_is_no_hole() {
    let text =
        "GEOMETRYCOLLECTION(POLYGON((0 0,8 0,0 8,0 0)), POLYGON((1 1,2 1,1 2,1 1)), POINT(1 1))";
    let records = read("a.wkt", text, WHOLE);
    assert_eq!(outline(&records[0]), (vec![3], 32.0));
    assert!(records[0].warnings[0].contains("a Point is no outline"));
}

#[test]
fn a_path_has_its_holes_after_their_outlines_and_scales_as_one() {
    let svg = "<svg><path fill-rule='evenodd' d='M1 1h1v1z M20 0h10v40h-10z M0 0h8v8h-8z'/></svg>";
    let records = read("a.svg", svg, "{'whole': true, 'scale_to': 100}");
    assert_eq!(outline(&records[0]), (vec![4, 4, 3], 4.0 * 463.5));
}

#[test]
fn whole_refuses_keys_that_take_an_object_apart() {
    for keys in [
        "{'whole': true, 'holes': true}",
        "{'whole': true, 'open': true}",
    ] {
        assert!(read("a.geojson", GEOJSON, keys)[0].contour.is_err());
    }
}
