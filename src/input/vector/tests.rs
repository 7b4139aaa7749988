use crate::geometry::Point;
use crate::input::Contour;
use crate::input::testing::*;
use crate::testing::{assert_same_points, points};

#[test]
fn svg_shapes_keep_their_coordinates() {
    let contours: Vec<Contour> = read("a.svg", SVG, "{}")
        .into_iter()
        .map(|record| record.contour.unwrap())
        .collect();
    assert_eq!(
        contours[0].points(),
        points(&[
            [10_000_002.25, 0.0],
            [10_000_010.25, 0.0],
            [10_000_010.25, 6.0]
        ])
    );
    assert!(
        (contours[1].area().unwrap() - 78.54).abs() < 0.01
            && (contours[2].area().unwrap() - 39.27).abs() < 0.01
    );
    assert_same_points(
        &[contours[3].figure.bounds().min],
        &[Point::new(0.0, -1.0)],
        1e-3,
    );
    assert_eq!(
        (
            contours.len(),
            contours[3].is_closed(),
            read("a.svg", SVG, "{'holes': true}").len()
        ),
        (4, false, 5)
    );
}

#[test]
fn endless_svg_nesting_is_refused() {
    assert!(refusal("a.svg", format!("<svg>{}", "<g>".repeat(100_000))).contains("nesting"));
    assert!(refusal("a.svg", "<svg><g id='a'><use href='#a'/></g></svg>").contains("nesting"));
}

#[test]
fn svg_opens_no_other_file() {
    assert!(refusal("a.svg", "<svg><use href='other.svg#a'/></svg>").contains("not in this file"));
}

#[test]
fn broken_path_data_is_refused() {
    assert!(refusal("a.svg", "<svg><path d='M0 0 L1 1 L2 oops'/></svg>").contains("path data"));
}

#[test]
fn geojson_polygons_are_named_with_their_holes() {
    let records = read("a.geojson", GEOJSON, "{'holes': true}");
    let seen: Vec<_> = records
        .iter()
        .map(|record| {
            (
                record.id.as_str(),
                record.contour.as_ref().ok().and_then(Contour::area),
            )
        })
        .collect();
    assert_eq!(
        seen,
        [
            ("lake-1", Some(40.5)),
            ("lake-1-hole-1", Some(0.5)),
            ("lake-2", Some(40.5)),
            ("7", None)
        ]
    );
}

#[test]
fn endless_json_nesting_is_refused() {
    assert!(refusal("a.json", "[".repeat(100_000)).contains("recursion"));
}
