//! Tells the page where the program and the experiment lie, so that its commands work from any folder.
//!
//! That differs between machines, so it is a script in the store, and the page keeps its bytes.

use std::path::Path;

use serde_json::json;

use crate::input::REPORT_STORE;
use crate::run::{Folder, Manifest};

const FILE: &str = "directions.js";

/// The element that loads them.
pub(super) fn script() -> String {
    format!("<script src=\"{REPORT_STORE}/{FILE}\"></script>\n")
}

/// Each is a path from the report's folder. A program that was started by its bare name has none.
pub(crate) fn leave_directions(folder: &Folder, manifest: &Manifest, program: &Path) {
    let is_a_path = program.components().count() > 1;
    let ways = [
        folder.way_to(program).filter(|_| is_a_path),
        folder.way_to_experiment(manifest),
    ];
    let [program, experiment] = ways.map(|way| {
        Some(
            way?.to_string_lossy()
                .replace(std::path::MAIN_SEPARATOR, "/"),
        )
    });
    let directions = json!({ "program": program, "experiment": experiment });
    folder.leave_note(FILE, &format!("showCommands({directions});\n"));
}
