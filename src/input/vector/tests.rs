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

fn has_the_areas(body: &str, areas: &[f64]) {
    let records = read(
        "a.svg",
        format!("<svg viewBox='0 0 99 99'>{body}</svg>"),
        "{}",
    );
    let found: Vec<f64> = records
        .into_iter()
        .map(|record| record.contour.unwrap().area().unwrap_or(0.0))
        .collect();
    assert_eq!(found, areas);
}

crate::testing::cases! { has_the_areas:
unpainted("<rect width='9' height='9' fill='none'/><path d='M0 0h4v4z'/>", &[8.0]),
fill_from_use("<defs><path id='p' d='M0 0h4v4' stroke='red'/></defs><use href='#p' fill='red'/>", &[8.0]),
hidden_by_use("<defs><path id='p' d='M0 0h4v4z'/></defs><use href='#p' visibility='hidden'/><use href='#p'/>", &[8.0]),
size_from_use("<defs><svg id='s' viewBox='0 0 1 1'><rect width='1' height='1'/></svg></defs><use href='#s' width='3' height='3'/>", &[9.0]),
no_hole_without_fill("<path fill='none' stroke='red' d='M0 0h9v9H0z M1 1h2v2H1z'/>", &[81.0, 4.0]),
hole_that_touches("<path d='M0 0h9v9H0z M9 9L5 4H4z'/>", &[81.0]),
island_in_a_hole("<path d='M3 3h1v1H3z M0 0h9v9H0z M1 1h6v6H1z'/>", &[1.0, 81.0]),
stronger_selector("<style>#a{display:inline} rect{display:none}</style><rect id='a' width='2' height='2'/><rect width='3' height='3'/>", &[4.0]),
}

#[test]
fn a_clipped_outline_and_the_page_earn_warnings() {
    let records = read(
        "a.svg",
        "<svg viewBox='0 0 9 9'><rect width='9' height='9'/><g clip-path='url(#c)'><circle \
         r='3'/></g></svg>",
        "{}",
    );
    assert!(records[0].warnings[0].contains("page") && records[1].warnings[0].contains("clip"));
}
