//! The kind `files`: results that were computed elsewhere.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::answer;
use crate::error::{Error, Result};
use crate::fit::Shape;
use crate::home;
use crate::input::{
    REPORT_MARK, REPORT_STORE, ReadOptions, read_bytes, read_records, report_files,
};
use crate::method::kind::Nature;
use crate::method::{Domain, Method, OPTION, Parameter, Settings};
use crate::model::Model;

pub(crate) const FILES: &str = "files";

pub(crate) struct Files;

/// The path with each `{name}` filled in.
fn filled(settings: &Settings, shape: &str, dataset: &str) -> Result<String> {
    let template = settings.text("path").ok_or_else(|| {
        Error::invalid("this method needs `path`, such as path = \"matlab/{shape}.csv\"")
    })?;
    let mut parts = template.split('{');
    let mut path = home::expanded(parts.next().unwrap_or_default());
    for part in parts {
        let (name, rest) = part
            .split_once('}')
            .ok_or_else(|| Error::invalid("`path` has a { that is never closed"))?;
        let value = match name {
            "shape" => Some(shape.to_owned()),
            "dataset" => Some(dataset.to_owned()),
            _ => settings
                .get(&format!("{OPTION}{name}"))
                .or(settings.get(name))
                .map(ToString::to_string),
        };
        path += &value.ok_or_else(|| {
            Error::invalid(format!(
                "`path` has {{{name}}}, which is not shape, dataset, or a key or an option that \
                 this table sets"
            ))
        })?;
        path += rest;
    }
    Ok(path)
}

/// Every file that the path could name for some shape, relative to `folder`.
pub(crate) fn result_files(settings: &Settings, folder: &Path) -> Result<Vec<PathBuf>> {
    let pattern = filled(settings, "\0", "\0")?;
    let (start, end) = (
        pattern.split('\0').next().unwrap_or_default(),
        pattern.rsplit('\0').next().unwrap_or_default(),
    );
    let top = start.rsplit_once('/').map_or("", |(top, _)| top);
    let (mut found, mut pending) = (Vec::new(), vec![PathBuf::from(top)]);
    let mut of_reports = HashSet::new();
    while let Some(dir) = pending.pop() {
        for entry in std::fs::read_dir(folder.join(&dir).join("."))
            .map_err(|error| Error::io(&folder.join(&dir), error))?
            .flatten()
        {
            let path = dir.join(entry.file_name());
            let text = path.to_string_lossy().replace('\\', "/");
            if !text.starts_with(start) || of_reports.contains(&path) {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                let own = [REPORT_MARK, REPORT_STORE].map(str::to_owned);
                let names = report_files(&entry.path()).into_iter().chain(own);
                of_reports.extend(names.map(|name| path.join(name)));
                pending.push(path);
            } else if text.ends_with(end) {
                found.push(path);
            }
        }
    }
    if found.is_empty() {
        return Err(Error::invalid(format!(
            "no file matches `path`, {}",
            pattern.replace('\0', "*")
        )));
    }
    found.sort();
    Ok(found)
}

fn read_result(path: &Path, closed: bool) -> Result<Model> {
    let options = ReadOptions {
        open: Some(!closed),
        ..ReadOptions::default()
    };
    let mut records = read_records(&read_bytes(path)?, path, &options);
    if records.len() > 1 {
        return Err(Error::invalid(format!(
            "the file holds {} outlines, and a result is one",
            records.len()
        )));
    }
    let contour = records.swap_remove(0).contour?;
    let Some(mut model) = contour.source else {
        return answer::polygon(contour.figure.points, closed);
    };
    // A model file says what it stores, and fractour cannot vouch for less than it counts.
    let counted = model.counted_numbers();
    if model.bits().is_none() && model.numbers() < counted {
        model.reported = Some(crate::model::Reported { bits: None });
    }
    Ok(model)
}

impl Files {
    pub fn nature(_: &Settings) -> Nature {
        Nature::Files
    }
}

impl Method for Files {
    fn kind(&self) -> &str {
        FILES
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Parameter::outside();
        parameters.push(Parameter::new(
            "path",
            Domain::Text,
            "Each shape's result, such as matlab/{shape}.csv",
        ));
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        // The check sees a tolerance in place of a cost.
        filled(
            &settings
                .clone()
                .with("max_numbers", 1)
                .with("max_bits", 1)
                .with("min_iou", 1),
            "",
            "",
        )
        .map(drop)
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let origin = &shape.origin;
        let leaves = |name: &String| {
            Path::new(name)
                .components()
                .any(|part| !matches!(part, Component::Normal(_)))
        };
        if leaves(&origin.name) {
            return Err(Error::invalid(format!(
                "the name \"{}\" leads out of the folder of `path`",
                origin.name
            )));
        }
        let path = filled(settings, &origin.name, &origin.dataset)?;
        read_result(&origin.folder.join(&path), shape.is_closed()).map_err(|error| error.at(path))
    }
}
