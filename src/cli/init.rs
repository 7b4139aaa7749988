//! `init`: a commented experiment that is ready to run.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Ending, console};
use crate::batch::shell_word;
use crate::error::{Error, Result};
use crate::input::find_sources;

const TEMPLATE: &str = include_str!("template.toml");
const SHAPES: [(&str, &[u8]); 5] = [
    (
        "airplane.png",
        include_bytes!("../../datasets/silhouettes/airplane.png"),
    ),
    (
        "butterfly.png",
        include_bytes!("../../datasets/silhouettes/butterfly.png"),
    ),
    (
        "flower.png",
        include_bytes!("../../datasets/silhouettes/flower.png"),
    ),
    (
        "guitar.png",
        include_bytes!("../../datasets/silhouettes/guitar.png"),
    ),
    (
        "README.md",
        include_bytes!("../../datasets/silhouettes/README.md"),
    ),
];

pub(super) fn init(dir: &Path, shapes: Option<&Path>, program: &Path) -> Result<Ending> {
    let path = match shapes {
        Some(shapes) => {
            let pattern = shapes.to_str().ok_or_else(|| {
                Error::io(
                    shapes,
                    "an experiment can only name a path that is valid Unicode",
                )
            })?;
            find_sources(Path::new(""), &[pattern.to_owned()])?;
            std::fs::create_dir_all(dir)
                .and_then(|()| seen_from(dir, shapes))
                .map_err(|error| Error::io(dir, error))?
        }
        None => "shapes".to_owned(),
    };
    let experiment = TEMPLATE.replace(
        "path = \"shapes\"",
        &format!("path = {}", toml::Value::String(path)),
    );
    let built_in = SHAPES
        .iter()
        .filter(|_| shapes.is_none())
        .map(|&(name, bytes)| (dir.join("shapes").join(name), bytes));
    let files: Vec<(PathBuf, &[u8])> = [(dir.join("experiment.toml"), experiment.as_bytes())]
        .into_iter()
        .chain(built_in)
        .collect();
    if let Some((path, _)) = files
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return Err(Error::io(
            path,
            "this file exists already, and is left as it is; choose another folder",
        ));
    }
    for (path, bytes) in &files {
        let written = path
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| File::create_new(path)?.write_all(bytes));
        written.map_err(|error| Error::io(path, error))?;
    }
    console::say(format_args!(
        "Wrote {}. Next: {} run {}",
        files[0].0.display(),
        shell_word(&program.to_string_lossy()),
        shell_word(&files[0].0.to_string_lossy())
    ));
    Ok(Ending::AllDone)
}

/// The way from `dir` to `shapes` with forward slashes, so that the two can move together.
fn seen_from(dir: &Path, shapes: &Path) -> std::io::Result<String> {
    let slashed = |path: &Path| {
        path.to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    };
    let (from, here) = (dir.canonicalize()?, Path::new(".").canonicalize()?);
    match from
        .ancestors()
        .enumerate()
        .find_map(|(steps, ancestor)| Some((steps, here.strip_prefix(ancestor).ok()?)))
    {
        Some((steps, down)) if shapes.is_relative() => {
            Ok("../".repeat(steps) + &slashed(&down.join(shapes)))
        }
        _ => std::path::absolute(shapes).map(|path| slashed(&path)),
    }
}
