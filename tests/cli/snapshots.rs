//! Output that people read, pinned whole. `INSTA_UPDATE=always cargo test` writes it anew.

use crate::workspace::{SWEEP, Workspace};

#[test]
fn the_closing_table() {
    let said = Workspace::new(SWEEP).run("run e.toml", 0).stdout;
    insta::assert_snapshot!(said.replace(env!("CARGO_BIN_EXE_fractour"), "fractour"));
}

#[test]
fn messages_about_bad_shapes() {
    let workspace = Workspace::new(SWEEP);
    workspace.write("shapes/empty.png", "");
    workspace.write("shapes/flat.csv", "x,y\n0,0\n1,1\n2,2\n");
    workspace.write("shapes/word.csv", "x,y\n0,0\n9,oops\n0,9\n");
    workspace.write("shapes/unclear.csv", "5,1,2\n3,4,9\n8,1,1\n");
    insta::assert_snapshot!(workspace.run("run e.toml --quiet", 1).stderr);
}

#[test]
fn a_small_plot() {
    let workspace = Workspace::new(
        "[[dataset]]\nname = 'd'\npath = 'shapes'\n[[method]]\nkind = 'polygon'\ntolerance = [2, \
         8]\n",
    );
    workspace.run("run e.toml --out out", 0);
    insta::assert_snapshot!(workspace.read("out/plots/d-error-vs-numbers.svg"));
}
