//! Airfoils and maps, from the file to what the user sees.

use crate::workspace::{Workspace, number, parse};

fn traced_xs(name: &str, text: &str) -> (Vec<f64>, String) {
    let workspace = Workspace::new("");
    workspace.write(name, text);
    let said = workspace.run(&format!("trace {name}"), 0);
    let rows = parse(&said.stdout);
    (
        rows.iter().map(|row| number(row, "x")).collect(),
        said.stderr,
    )
}

#[test]
fn both_sides_of_an_airfoil_make_one_outline() {
    let text = "A\r\n3. 3.\r\n\r\n0 0\r\n.4 .08\r\n1 0\r\n\r\n0 0\r\n.3 -.04\r\n1 0\r\n";
    assert_eq!(traced_xs("a.dat", text).0[..4], [1.0, 0.4, 0.0, 0.3]);
}

#[test]
fn an_island_on_the_antimeridian_stays_small_and_says_so() {
    let (xs, said) = traced_xs("a.wkt", "POLYGON((177 0,-178 0,-179 3,177 0))");
    assert_eq!(xs[..3], [177.0, 182.0, 181.0]);
    assert!(said.contains("antimeridian"), "{said}");
}

#[test]
fn notes_below_an_airfoil_are_no_points() {
    let section = "1.0 0.002\n0.4 0.08\n0.0 0.0\n0.3 -0.04\n1.0 -0.002\n";
    for text in [
        format!("A\n{section}\nMomentenbeiwert: -0,0508"),
        format!("A\n{section}1.0 0.003 -> 0.002"),
        format!("{section}\nFrom a drawing"),
    ] {
        assert_eq!(traced_xs("a.dat", &text).0[..5], [1.0, 0.4, 0.0, 0.3, 1.0]);
    }
}
