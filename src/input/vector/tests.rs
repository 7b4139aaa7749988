use crate::contour::Contour;
use crate::geometry::Point;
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
island_in_a_hole("<path fill-rule='evenodd' d='M3 3h1v1H3z M0 0h9v9H0z M1 1h6v6H1z'/>", &[1.0, 81.0]),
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

const SAME_WAY: &str = "d='M0 0h9v9H0z M1 1h2v2H1z'";

/// The areas, with holes, and a word of the only kind of warning.
fn is_painted_as(body: impl AsRef<str>, areas: &[f64], warning: &str) {
    let records = read(
        "a.svg",
        format!("<svg>{}</svg>", body.as_ref()),
        "{'holes': true}",
    );
    let said: String = records
        .iter()
        .map(|record| record.warnings.concat())
        .collect();
    let area = |record: &crate::contour::Record| record.contour.as_ref().unwrap().area().unwrap();
    assert_eq!(records.iter().map(area).collect::<Vec<_>>(), areas);
    assert!(
        said.contains(warning) && said.is_empty() == warning.is_empty(),
        "{said}"
    );
}

crate::testing::cases! { is_painted_as:
nonzero_by_default(format!("<path {SAME_WAY}/>"), &[81.0], ""),
nonzero_hole("<path d='M0 0h9v9H0z M1 1v2h2V1z'/>", &[81.0, 4.0], ""),
nonzero_counts_each_ring("<path d='M0 0h9v9H0z M1 1h6v6H1z M2 2v2h2V2z'/>", &[81.0], ""),
inherited_rule(format!("<g fill-rule='evenodd'><path {SAME_WAY}/></g>"), &[81.0, 4.0], ""),
rule_from_a_sheet(format!("<style>.a{{fill-rule:evenodd}}</style><path class='a' fill-rule='nonzero' {SAME_WAY}/>"), &[81.0, 4.0], ""),
rule_with_an_unread_selector(format!("<style>g path{{fill-rule:evenodd}}</style><path {SAME_WAY}/>"), &[81.0], "selector"),
rule_for_text("<style>a text{text-transform:none}</style><path d='M0 0h4v4z'/>", &[8.0], ""),
cross("<path d='M0 4h9v1H0z M4 0h2v9H4z'/>", &[9.0, 18.0], "overlap"),
side_by_side("<path d='M0 0h2v2H0z M2 0h3v2H2z'/>", &[4.0, 6.0], "overlap"),
corner_to_corner("<path d='M0 0h2v2H0z M2 2h3v2H2z'/>", &[4.0, 6.0], ""),
out_through_vertices("<path d='M0 0h8v4H4v4H0z M2 2h4v2v2H4H2z'/>", &[48.0, 16.0], "overlap"),
buried_along_an_edge("<path d='M0 0h9v9H0z M0 0h2v2H0z'/>", &[81.0], ""),
inner_loop("<path d='M0 0h6v6H2V2h6v6H0z'/>", &[76.0], "overlap"),
figure_of_eight("<path d='M0 0L6 6V0L0 2z'/>", &[12.0], ""),
clip_that_hides_nothing("<clipPath id='c'><rect width='9' height='9'/></clipPath><path clip-path='url(#c)' d='M0 0h4v4z'/>", &[8.0], ""),
clip_that_cuts("<clipPath id='c'><rect width='3' height='9'/></clipPath><path clip-path='url(#c)' d='M0 0h4v4z'/>", &[8.0], "clip"),
}

/// The least and the greatest longitude of the last ring, and a word of the warning.
fn spans(wkt: &str, span: [f64; 2], warning: &str) {
    let records = read("a.wkt", wkt, "{'holes': true}");
    let frame = records
        .last()
        .unwrap()
        .contour
        .as_ref()
        .unwrap()
        .figure
        .bounds();
    assert_eq!([frame.min.x, frame.max.x], span);
    let said = records[0].warnings.concat();
    assert!(
        said.contains(warning) && said.is_empty() == warning.is_empty(),
        "{said}"
    );
}

crate::testing::cases! { spans:
island("POLYGON((177 -16,-178.5 -16,-179 -18,178 -19,177 -16))", [177.0, 181.5], "was added"),
island_from_the_east("POLYGON((-179 -18,178 -19,177 -16,-178.5 -16,-179 -18))", [177.0, 181.5], "was added"),
vertices_on_both_sides_of_the_seam("POLYGON((179 1,180 2,-180 2,-179 1,-180 0,180 0,179 1))", [179.0, 181.0], "was added"),
lake_beyond_the_seam("POLYGON((177 0,-175 0,-176 9,177 0),(-178 1,-177 1,-177 2,-178 1))", [182.0, 183.0], "was added"),
track("LINESTRING(170 0,179 1,-179 3)", [170.0, 181.0], "was added"),
world("POLYGON((-180 -60,180 -60,180 60,-180 60,-180 -60))", [-180.0, 180.0], ""),
box_either_way("POLYGON((-175 -60,175 -60,175 60,-175 60,-175 -60))", [-175.0, 175.0], "most of the globe"),
antarctica("POLYGON((-180 -80,-60 -70,60 -70,180 -80,180 -90,-180 -90,-180 -80))", [-180.0, 180.0], ""),
ring_round_a_pole("POLYGON((-175 80,-60 70,60 70,175 80,-175 80))", [-175.0, 175.0], "pole"),
projected("POLYGON((177 -16,-178 -16,-179 -180,177 -16))", [-179.0, 177.0], ""),
drawing("POLYGON((-100 0,100 0,0 50,-100 0))", [-100.0, 100.0], ""),
}

const TRIANGLE: &str = "'geometry': {'type': 'Polygon', 'coordinates': [[[0,0],[4,0],[0,4]]]}";

fn has_the_classes(keys: &str, classes: &[&str]) {
    let text = format!("[{{'type': 'Feature', {TRIANGLE}, {keys}}}]").replace('\'', "\"");
    let records = read("a.geojson", text, "{}");
    assert!(
        records
            .iter()
            .all(|record| !record.contour.as_ref().unwrap().y_up)
    );
    assert_eq!(
        records
            .iter()
            .map(|record| &record.class)
            .collect::<Vec<_>>(),
        classes
    );
}

crate::testing::cases! { has_the_classes:
qupath_2("'id': 'PathAnnotationObject', 'properties': {'classification': {'name': 'Tumor', 'colorRGB': -1}}", &["Tumor"]),
qupath_parent("'properties': {'object_type': 'cell', 'classification': {'name': '1+', 'parentClass': {'name': 'Tumor'}}}", &["Tumor: 1+"]),
qupath_derived("'properties': {'objectType': 'cell', 'classification': {'names': ['Tumor', 'Positive']}}", &["Tumor: Positive"]),
qupath_string("'properties': {'objectType': 'tile', 'classification': 'Stroma'}", &["Stroma"]),
qupath_children(&format!("'properties': {{'objectType': 'annotation', 'childObjects': [{{'type': 'Feature', {TRIANGLE}, 'properties': {{'objectType': 'cell', 'classification': ['A', 'B']}}}}]}}"), &["", "A: B"]),
}
