use crate::input::testing::*;
use crate::testing::{cases, points};

const SECTION: [[f64; 2]; 5] = [
    [1.0, 0.002],
    [0.4, 0.08],
    [0.0, 0.0],
    [0.4, -0.04],
    [1.0, -0.002],
];
const SELIG: &str = "1.0 0.002\n0.4 0.08\n0.0 0.0\n0.4 -0.04\n1.0 -0.002\n";
const UPPER: &str = "0.0 0.0\n0.4 0.08\n1.0 0.002\n";
const LOWER: &str = "0.0 0.0\n0.4 -0.04\n1.0 -0.002\n";
const FLAP: &str = "1.3 -0.2\n1.15 -0.06\n1.02 -0.03\n1.1 -0.1\n1.3 -0.2\n";

fn gives_the_section(text: impl AsRef<str>, warning: &str) {
    assert_eq!(
        only("a.dat", text.as_ref(), "{}").points(),
        points(&SECTION)
    );
    let said = read("a.dat", text.as_ref(), "{}")
        .remove(0)
        .warnings
        .concat();
    assert!(
        said.contains(warning) && said.is_empty() == warning.is_empty(),
        "{said}"
    );
}

cases! { gives_the_section:
    selig(format!("NACA 2412\n{SELIG}"), ""),
    title_of_numbers(format!("E 63 4.25\n{SELIG}"), ""),
    notes(format!("MG 05\n{SELIG}\n20 nov 2005\nThickness: 12.0\n1.00031 -> 1.0 by hand"), ""),
    fortran("A\n1.0D+00 .2D-02\n0.40000 8.d-2\n0. 0.\n0.40000-0.04000\n1.00000-.002", ""),
    naca_report("A\n1.0 ......\n1.0 (0.002)\n0.4 0.08\n0.0 0.0\n0.4 -0.04\n1.0 (-0.002)", "line 2"),
    lednicer(format!("A\n 3. 3.\n\n{UPPER}\n{LOWER}"), ""),
    lednicer_bare(format!("3 3\n{UPPER}{LOWER}"), ""),
    lednicer_with_one_nose(format!("A\n3 2\n{UPPER}0.4 -0.04\n1.0 -0.002"), ""),
    lednicer_from_a_spreadsheet(format!("A\n3 3\n \n{UPPER} \n{LOWER}").replace(' ', ";").replace('.', ","), ""),
    lednicer_miscounted(format!("A\n4. 3.\n\n{UPPER}\n{LOWER}"), "counts 4 and 3"),
    sides_without_counts(format!("A\nUpper\n{UPPER}Lower\n{LOWER}"), "two sides"),
    counts_above_selig(format!("A\n3. 3.\n{SELIG}"), ""),
    one_element(format!("A\n-2.0 3.0 -2.5 3.5\n{SELIG}"), ""),
}

fn has_shapes_of(text: impl AsRef<str>, keys: &str, sizes: &[usize]) {
    let size = |record: crate::contour::Record| record.contour.unwrap().points().len();
    let found: Vec<usize> = read("a.dat", text.as_ref(), keys)
        .into_iter()
        .map(size)
        .collect();
    assert_eq!(found, sizes);
}

cases! { has_shapes_of:
    elements(format!("A\n-2 3 -2.5 3.5\n{SELIG}999.0 999.0\n{FLAP}"), "{}", &[5, 4]),
    elements_without_a_domain(format!("{SELIG}999. 999.\n{FLAP}999. 999."), "{}", &[5, 4]),
    named_elements(format!("A\n# Main\n{SELIG}# Flap\n{FLAP}"), "{}", &[5, 4]),
    named_columns_read_a_table(format!("A\n{UPPER}{LOWER}"), "{'x_column': '1', 'y_column': '2'}", &[6]),
    two_series_under_a_header(format!("x y\n{UPPER}{LOWER}"), "{}", &[6]),
    a_vertex_at_999("A\n900 900\n999 900\n999 999\n900 999\n890 950", "{}", &[5]),
    a_first_point_like_counts("A\n2 3\n5 0\n9 4\n8 9\n4 9\n1 6", "{}", &[6]),
}

#[test]
fn a_header_with_y_first_is_obeyed() {
    assert_eq!(
        only("a.dat", format!("A leaf\ny x\n{SELIG}"), "{}").points()[1].y,
        0.4
    );
}

fn is_refused_at(text: String, line: &str) {
    let said = refusal("a.dat", text);
    assert!(said.contains(line), "{said}");
}

cases! { is_refused_at:
    a_last_point_cut_short(format!("A\n{SELIG}1.0"), "line 7"),
    a_mistyped_y(format!("A\n3 3\n{UPPER}{LOWER}").replace("0.08", "O.08"), "line 4"),
    a_mistyped_x(format!("A\n{SELIG}").replace("0.0 0.0", "0.1 0.03\nO.0 0.0\n0.1 -0.02"), "line 5"),
}
