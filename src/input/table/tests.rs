use proptest::prelude::*;

use crate::geometry::Point;
use crate::input::testing::*;
use crate::testing::{cases, points, seeded};

const TRIANGLE: [[f64; 2]; 3] = [[1.5, -2.0], [1200.0, 0.25], [7.0, 9.0]];
const PLAIN: &str = "x,y\n1.5,-2\n1200,0.25\n7,9\n";

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn gives_the_triangle(file: impl AsRef<[u8]>) {
    assert_eq!(only("a.csv", file, "{}").points(), points(&TRIANGLE));
}

cases! { gives_the_triangle:
    plain(PLAIN),
    blanks_and_old_line_ends("1.5 -2\r  1.2e3   2.5E-1\r7\t9\r1.5 -2"),
    european_spreadsheet("\u{feff}sep=;\r\nY;X\r\n-2;1,5\r\n;\r\n0,25;1.200,00\r\n9;7\r\n9;7\r\n"),
    typographic_minus("1,5 −2\n1200 0,25\n7 9"),
    title_comment_and_quotes("A leaf, traced in 2024\n\n# it's 5\" wide\n\"\",\"X (px)\",\"Y (px)\",\"z\"\n\"1\",1.5,-2,0\n\"2\",\"1,200.0\",0.25,0\n\"3\",7,9,0"),
    r_table("\"x\" \"y\"\n\"1\" 1.5 -2\n\"2\" 1200 0.25\n\"3\" 7 9"),
    pandas_index(",0,1\n0,1.5,-2\n1,1200,0.25\n2,7,9"),
    numpy_header("# y x\n-2 1.5\n0.25 1200\n9 7"),
    numbered_points("id\tx\ty\n1\t1.5\t-2\n2\t1200\t0.25\n3\t7\t9"),
    trailing_commas("1.5, -2,\n1200, 0.25,\n7, 9,"),
    imagej_centres("YM,XM\n-2,1.5\n0.25,1200\n9,7"),
    map_axes("Northing,Easting\n-2,1.5\n0.25,1200\n9,7"),
    units_in_the_header("Y (mm) X (mm)\n-2 1.5\n0.25 1200\n9 7"),
    title_with_numbers("Leaf 12 scanned at 300 dpi\n1.5 -2\n1200 0.25\n7 9"),
    spaces_after_commas("name, x, y\noak 1, 1.5, -2\noak 1, 1200, 0.25\noak 1, 7, 9"),
    unmarked_utf16(utf16(PLAIN)),
    marked_utf16(utf16(&format!("\u{feff}{PLAIN}"))),
    code_page([b"\xe9rable\n", PLAIN.as_bytes()].concat()),
}

fn is_refused_with(text: &str, cause: &str) {
    let said = refusal("a.csv", text);
    assert!(said.contains(cause), "{said}");
}

cases! { is_refused_with:
    comma_may_group_thousands("1,234\t2,345\n3,456\t1,111\n5,000\t7,250", "decimal"),
    three_plain_columns("5,1,2\n3,4,9\n8,1,1", "x_column"),
    unknown_grouping("site,x,y\nA,0,0\nA,1,0\nA,0,1\nB,5,5\nB,6,5\nB,5,6", "id_column"),
    decimal_commas_between_commas("x,y\n1,5,2,5\n3,5,4,5\n1,0,9,0", "semicolons"),
    word_for_a_number("x,y\n1,oops\n2,3\n4,1\n0,0", "line 2"),
    missing_cell("1,\n2,3\n4,1\n0,0", "line 1"),
    infinity("x,y\n1,2\n\n2,inf\n4,1", "line 4"),
    short_row("x,y\n1,2\n2,3\n4,1\n5", "line 5"),
    point_may_group_thousands("x;y\n0;0\n1.200;10\n900;1.400", "decimal"),
    comma_beside_hundreds("x;y\n950;980\n1,200;990\n1,150;1,300\n940;1,250", "decimal"),
    point_numbers_called_id("tree,id,x,y\nA,1,0,0\nA,2,1,0\nA,3,0,1\nB,1,5,5\nB,2,6,5\nB,3,5,6", "id_column = \"tree\""),
    spreadsheet_error("x,y\n0,0\n#N/A,5\n1,0\n0,1", "line 3"),
}

#[test]
fn the_decimal_key_settles_a_comma() {
    let contour = only(
        "a.csv",
        "1,234\t2,345\n3,456\t1,111\n5,000\t7,250",
        "{'decimal': ','}",
    );
    assert_eq!(contour.points()[0], Point::new(1.234, 2.345));
}

#[test]
fn columns_can_be_named_by_position() {
    let contour = only(
        "a.csv",
        "5,1,2\n3,4,9\n8,1,1",
        "{'x_column': '3', 'y_column': '1'}",
    );
    assert_eq!(contour.points()[0], Point::new(2.0, 5.0));
}

#[test]
fn a_first_row_like_a_pandas_header_earns_a_warning() {
    assert!(
        read("a.csv", "0,1\n50,50\n60,50\n60,60\n50,60", "{}")[0].warnings[0].contains("pandas")
    );
}

#[test]
fn an_id_may_start_like_a_comment() {
    assert_eq!(
        read(
            "a.csv",
            "id,x,y\n#1,0,0\n#1,1,0\n#1,0,1\n# a note\nb,5,5\nb,6,5\nb,5,6",
            "{}"
        )
        .len(),
        2
    );
}

#[test]
fn a_table_holds_many_shapes_and_one_can_fail_alone() {
    let records = read(
        "a.csv",
        b"shape,x,y\nli\x9c\xe6,0,0\nli\x9c\xe6,1,0\nli\x9c\xe6,0,1\nb,0,0\nb,NaN,0\nb,0,1",
        "{'encoding': 'windows-1250'}",
    );
    assert_eq!(
        (records[0].id.as_str(), records[0].contour.is_ok()),
        ("liść", true)
    );
    assert!(
        records[1]
            .contour
            .as_ref()
            .unwrap_err()
            .message
            .starts_with("line 6")
    );
}

#[test]
fn numbers_that_restart_in_each_group_need_both_columns() {
    let leaf = |name: &str| format!("{name},0,0\n,,1,0\n,,0,1\n");
    let text = format!(
        "species,leaf,x,y\n{}",
        ["oak,1", ",2", "elm,1", ",2"].map(leaf).concat()
    );
    assert!(refusal("a.csv", &text).contains("id_column = \"species,leaf\""));
    let ids = read("a.csv", &text, "{'id_column': 'species, leaf'}")
        .into_iter()
        .map(|record| record.id);
    assert_eq!(
        ids.collect::<Vec<_>>(),
        ["oak-1", "oak-2", "elm-1", "elm-2"]
    );
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn written_numbers_are_read_back(pairs in prop::collection::vec((-1e7..1e7f64, -1e-3..1e-3f64), 3..9), dialect in 0..5usize, header: bool, swapped: bool) {
        let (gap, mark) = [(",", "."), (";", ","), ("\t", ","), ("\t", "."), ("  ", ".")][dialect];
        let row = |x: String, y: String| if swapped && header { [y, x] } else { [x, y] }.join(gap) + "\n";
        let rows = pairs.iter().map(|(x, y)| row(x.to_string().replace('.', mark), format!("{y:e}").replace('.', mark)));
        let text: String = header.then(|| row("X".into(), "y".into())).into_iter().chain(rows).collect();
        let expected: Vec<Point> = pairs.iter().map(|&(x, y)| Point::new(x, y)).collect();
        prop_assert_eq!(only("a.txt", text, "{}").figure.points, expected);
    }
}

fn has_shapes_of(text: &str, keys: &str, sizes: &[usize]) {
    let found: Vec<usize> = read("a.csv", text, keys)
        .into_iter()
        .map(|record| record.contour.unwrap().points().len())
        .collect();
    assert_eq!(found, sizes);
}

const BLOCKS: &str = "0 0\n4 0\n0 4\n\n9 9\n12 9\n12 12\n9 12";
const NAMELESS_PAIRS: &str =
    "x1,y1,x2,y2,x3,y3\n0,0,5,0,0,5\n9,1,7,2,3,8\n4,7,1,9,2,2\n1,8,6,6,9,0";

cases! { has_shapes_of:
wide("id,X1,Y1,X2,Y2,X3,Y3\na,0,0,5,0,0,5\nb,1,1,7,2,3,8\nc,4,7,1,9,2,2\nd,1,8,6,6,9,0", "{}", &[3; 4]),
pairs_of_columns("x_oak,y_oak,x_elm,y_elm\n0,0,5,5\n4,0,9,5\n4,4,5,9\n0,4,,", "{}", &[4, 3]),
wide_with_a_centroid("id,x1,y1,x2,y2,x3,y3,centroid_x,centroid_y\na,0,0,5,0,0,5,2,2\nb,1,1,7,2,3,8,4,4", "{}", &[3, 3]),
long_with_two_pairs("id,x1,y1,x2,y2\na,0,0,4,0\na,4,0,0,4\na,0,4,0,0\nb,5,5,9,5\nb,9,5,5,9\nb,5,9,5,5", "{}", &[3, 3]),
a_shape_called_mean("id,x,y\na,0,0\n,4,0\n,0,4\nmean,5,5\n,9,5\n,5,9", "{}", &[3, 3]),
pairs_by_key(NAMELESS_PAIRS, "{'layout': 'columns'}", &[4; 3]),
blocks_by_key(BLOCKS, "{'layout': 'blocks'}", &[3, 4]),
without_the_total("n,x,y\n1,0,0\n2,4,0\n3,0,4\nTotal,4,4", "{}", &[3]),
without_the_count("5 2\n0 0\n4 0\n5 3\n2 6\n0 3", "{}", &[5]),
}

#[test]
fn doubtful_groupings_are_refused() {
    assert!(refusal("a.csv", NAMELESS_PAIRS).contains("layout"));
    let view = |name: &str| format!("{name},0,0\n{name},1,0\n{name},0,1\n");
    let text = format!(
        "id,view,x,y\n{}",
        ["a,top", "a,side", "b,top", "b,side"].map(view).concat()
    );
    assert!(refusal("a.csv", text).contains("id,view"));
}

fn warns(text: &str, about: &str) {
    let warnings = read("a.csv", text, "{}").remove(0).warnings;
    assert!(
        warnings.iter().any(|warning| warning.contains(about)),
        "{warnings:?}"
    );
}

/// Some of 31 points around a circle.
fn on_circle(steps: impl Iterator<Item = usize>) -> String {
    let circle = crate::testing::blob(31, 50.0, &[]);
    steps
        .map(|step| format!("{},{}\n", circle[step % 31].x, circle[step % 31].y))
        .collect()
}

cases! { warns:
of_blocks(BLOCKS, "layout"),
of_a_dropped_z("x,y,z\n0,0,0\n4,0,1\n0,4,7", "a z"),
of_a_further_pair("x,y,x_mm,y_mm\n0,0,0,0\n4,0,2,0\n0,4,0,2", "further pairs"),
of_an_unnamed_total("x,y\n0,0\n4,0\n4,4\n0,4\n8,8", "sum"),
of_no_order(&on_circle((0..31).map(|step| step * 12)), "no order"),
of_a_long_jump(&on_circle(0..16), "open = true"),
}

#[test]
fn a_plain_outline_earns_no_warning() {
    assert!(read("a.csv", on_circle(0..31), "{}")[0].warnings.is_empty());
}

fn earns_no_warning(text: &str) {
    for record in read("a.csv", text, "{}") {
        assert!(
            record.contour.is_ok() && record.warnings.is_empty(),
            "{:?}",
            record.warnings
        );
    }
}

fn rows(count: u32, point: fn(f64) -> (f64, f64)) -> String {
    let row = |(x, y)| format!("{x:.3},{y:.3}\n");
    (0..count).map(f64::from).map(point).map(row).collect()
}

cases! { earns_no_warning:
a_plot_on_a_map("512300,5411200\n512304,5411200\n512305,5411202\n512304,5411204\n512300,5411204"),
a_circle_from_its_top("0,1\n0.7,0.7\n1,0\n0,-1\n-1,0\n-0.7,0.7"),
slices_of_a_stack("id,x,y,z\na,0,0,1\na,4,0,1.0\na,0,4,1\nb,0,0,2\nb,4,0,2\nb,0,4,2"),
a_square_wave(&rows(20, |i| ((i / 2.0).floor(), 9.0 * (((i + 1.0) / 2.0).floor() % 2.0)))),
a_curve_of_many_loops(&rows(200, |i| ((i * 0.07 * std::f64::consts::PI).sin(), (i * 0.09 * std::f64::consts::PI).sin()))),
}

#[test]
fn a_mean_on_a_map_earns_a_warning() {
    warns(
        "512300,5411200\n512304,5411200\n512304,5411204\n512300,5411204\n512302,5411202",
        "mean",
    );
}

#[test]
fn names_that_look_the_same_are_one_shape() {
    let text = "id,x,y\nché 1,0,0\nché\u{a0}1,4,0\nche\u{301} 1\u{200b},0,4\nb,5,5\nb,9,5\nb,5,9";
    has_shapes_of(text, "{}", &[3, 3]);
}
