//! Reads an experiment's `[[dataset]]` tables.

use std::path::Path;

use super::paths::{SLASH_HINT, is_mangled};
use super::values::TomlTable;
use super::{Dataset, keys};
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::home;
use crate::method::{Domain, Settings};

pub(super) fn read_datasets(tables: &[TomlTable<'_>]) -> Result<Vec<Dataset>> {
    let mut datasets: Vec<Dataset> = Vec::new();
    for table in tables {
        let dataset = read_dataset(table)?;
        if datasets.iter().any(|other| other.name == dataset.name) {
            let message = format!(
                "two datasets are called \"{}\"; give each its own `name`",
                dataset.name
            );
            return Err(table.locate_key("name", Error::invalid(message)));
        }
        datasets.push(dataset);
    }
    Ok(datasets)
}

/// The `class_table` of each dataset that has one, in the text of an experiment that has run. A plan
/// holds their rows, and not their names.
pub(crate) fn class_tables(text: &str) -> Vec<String> {
    let document: toml::Table = text.parse().unwrap_or_default();
    let datasets = match document.get("dataset") {
        Some(toml::Value::Array(datasets)) => datasets.iter().collect(),
        single => Vec::from_iter(single),
    };
    let names = datasets
        .into_iter()
        .filter_map(|dataset| dataset.get("class_table")?.as_str());
    names.map(home::expanded).collect()
}

fn read_dataset(table: &TomlTable<'_>) -> Result<Dataset> {
    let parameters = keys::reading();
    let known: Vec<&str> = ["name", "path", "class_pattern", "class_table"]
        .into_iter()
        .chain(parameters.iter().map(|parameter| parameter.name))
        .collect();
    if table.get("closed").is_some() {
        return Err(table.locate_key(
            "closed",
            Error::invalid("unknown key `closed`; open curves are read with `open = true`"),
        ));
    }
    table.allow_only(&known)?;
    table.require("path")?;
    let path = table.texts("path", Domain::Text)?.unwrap_or_default();
    if path.iter().any(|path| is_mangled(path)) {
        return Err(table.locate_key("path", Error::invalid(SLASH_HINT)));
    }
    let mut reading = Settings::new();
    for parameter in &parameters {
        reading.0.extend(
            table
                .single(parameter)?
                .map(|value| (parameter.name.to_owned(), value)),
        );
    }
    keys::read_options(&reading).map_err(|error| table.locate_key("encoding", error))?;
    let mut class_keys = reading.clone();
    for parameter in keys::classes() {
        class_keys.0.extend(
            table
                .single(&parameter)?
                .map(|value| (parameter.name.to_owned(), value)),
        );
    }
    let class_key = if table.get("class_table").is_some() {
        "class_table"
    } else {
        "class_pattern"
    };
    let classes = keys::class_rule(&class_keys, folder_of(table.text.path))
        .map_err(|error| table.locate_key(class_key, error))?;
    let last_plain_part = Path::new(&path[0])
        .ancestors()
        .filter_map(Path::file_stem)
        .map(|stem| stem.to_string_lossy())
        .find(|stem| !stem.contains(['*', '?', '[']));
    let name = table
        .name("name")?
        .unwrap_or(last_plain_part.map_or("shapes".to_owned(), Into::into));
    Ok(Dataset {
        name,
        path,
        reading,
        classes,
        fits: Vec::new(),
        perturbation: None,
    })
}
