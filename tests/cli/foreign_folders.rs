//! A report folder from someone else, and one that lies among the shapes.

use std::fs;
use std::os::unix::fs::symlink;

use crate::workspace::{Workspace, files_under};

const EXPERIMENT: &str = "[[dataset]]\npath = 'small'\n[[method]]\nkind = 'polygon'\ntolerance = \
                          1\n[output]\ndir = 'out'\nplates = false\n";

fn after_a_run() -> Workspace {
    let workspace = Workspace::new(EXPERIMENT);
    workspace.write("small/a/one.csv", "0,0\n90,0\n30,70");
    workspace.write("small/b/two.csv", "0,0\n80,0\n30,70");
    workspace.write("mine/notes.txt", "mine");
    workspace.run("run e.toml", 0);
    workspace
}

fn assert_untouched(workspace: &Workspace) {
    assert_eq!(workspace.read("mine/notes.txt"), "mine");
    assert_eq!(files_under(&workspace.path("mine")).len(), 1);
}

#[test]
fn no_listed_name_deletes_outside_the_folder() {
    let workspace = after_a_run();
    symlink(workspace.path("mine"), workspace.path("out/extra")).unwrap();
    symlink(workspace.path("mine"), workspace.path("out/tables/deep")).unwrap();
    let added = format!(
        "extra/notes.txt\ntables/deep/notes.txt\n../mine/notes.txt\n{}\n",
        workspace.path("mine/notes.txt").display()
    );
    workspace.write(
        "out/.fractour-files",
        workspace.read("out/.fractour-files") + &added,
    );
    workspace.run("report out", 0);
    assert_untouched(&workspace);
}

#[test]
fn a_link_where_fractour_writes_is_refused() {
    for (name, target) in [
        ("fractour-store", "mine"),
        ("fractour-store/staging", "mine"),
        ("fractour-store/blocks.all.log", "mine/notes.txt"),
        ("fractour-store/folder.lock", "mine/new"),
        ("fractour-store/columns-0", "mine/notes.txt"),
        (".fractour-files", "mine/new"),
        ("tables", "mine"),
    ] {
        let workspace = after_a_run();
        let link = workspace.path(&format!("out/{name}"));
        _ = fs::rename(&link, workspace.path("aside"));
        symlink(workspace.path(target), link).unwrap();
        let said = workspace.run("run e.toml", 2).stderr;
        assert!(said.contains(name) && said.contains("a link"), "{said}");
        assert_untouched(&workspace);
    }
}

#[test]
fn a_hard_link_is_not_written_through() {
    let workspace = after_a_run();
    fs::remove_file(workspace.path("out/fractour-store/blocks.all.log")).unwrap();
    for name in ["blocks.all.log", "pruned", "1-of-1.staged"] {
        let link = workspace.path(&format!("out/fractour-store/{name}"));
        fs::hard_link(workspace.path("mine/notes.txt"), link).unwrap();
    }
    workspace.run("run e.toml --prune", 0);
    workspace.run("run e.toml --shard 1/1", 0);
    assert_untouched(&workspace);
}

#[test]
fn a_report_among_the_shapes_hides_none() {
    for path in ["'small'", "'small/**/*.csv'"] {
        let workspace = after_a_run();
        workspace.write("e.toml", EXPERIMENT.replace("'small'", path));
        for _ in 0..2 {
            workspace.run("run e.toml --out small/a", 0);
            assert_eq!(workspace.tables("small/a"), workspace.tables("out"));
        }
    }
}
