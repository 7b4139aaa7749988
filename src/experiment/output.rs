//! Reads an experiment's `[output]` table.

use std::path::{Path, PathBuf};

use super::expansion::Expansion;
use super::paths::{SLASH_HINT, is_mangled};
use super::tables::OUTPUT_KEYS;
use super::values::TomlTable;
use super::{Format, MethodSetting, Plates, keys};
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::home;
use crate::method::{Domain, Value, suggestion};
use crate::metric::Metric;

/// The harmonics that `classify` takes where `descriptors` is not given.
const USUAL_HARMONICS: usize = 20;

pub(super) fn output_table<'a>(root: &TomlTable<'a>) -> Result<Option<TomlTable<'a>>> {
    match root.tables("output")?[..] {
        [] => Ok(None),
        [table] => table.allow_only(&OUTPUT_KEYS).map(|()| Some(table)),
        [_, second, ..] => Err(second.locate(Error::invalid("there is one [output] table"))),
    }
}

pub(super) fn output_dir(output: &TomlTable<'_>) -> Result<PathBuf> {
    let path = output.text.path;
    match output.name("dir")? {
        Some(dir) if is_mangled(&dir) || (!cfg!(windows) && dir.contains('\\')) => {
            Err(output.locate_key("dir", Error::invalid(SLASH_HINT)))
        }
        Some(dir) => Ok(folder_of(path).join(home::expanded(&dir))),
        None => Ok(Path::new("reports").join(path.file_stem().unwrap_or_default())),
    }
}

/// The harmonics, if descriptors are wanted, and whether to classify by them.
pub(super) fn read_descriptors(output: &TomlTable<'_>) -> Result<(Option<usize>, bool)> {
    let [descriptors, classify] = keys::descriptors().map(|parameter| output.single(&parameter));
    let classify = classify? == Some(true.into());
    match descriptors? {
        Some(Value::Number(count)) => Ok((Some(count as usize), classify)),
        _ => Ok((classify.then_some(USUAL_HARMONICS), classify)),
    }
}

pub(super) fn read_formats(output: &TomlTable<'_>) -> Result<Vec<Format>> {
    Ok(chosen(output, "formats", &Format::ALL, Format::extension)?.unwrap_or(vec![Format::Svg]))
}

pub(super) fn read_metrics(
    output: &TomlTable<'_>,
    methods: &[MethodSetting],
) -> Result<Vec<Metric>> {
    let mut metrics =
        chosen(output, "metrics", &Metric::ALL, Metric::name)?.unwrap_or(Metric::DEFAULT.to_vec());
    // Plots of the renderings show the first metric as their error.
    if metrics
        .first()
        .is_some_and(|first| first.is_roughness() || first.is_of_the_fit())
    {
        metrics.insert(0, Metric::Hausdorff);
    }
    // What a method aims at is always measured.
    for method in methods {
        let aims = [
            (method.settings.get("min_iou").is_some(), Metric::MaskIou),
            (method.settings.asks_for_least_ise(), Metric::Ise),
        ];
        for (is_aim, metric) in aims {
            metrics.extend((is_aim && !metrics.contains(&metric)).then_some(metric));
        }
    }
    Ok(metrics)
}

pub(super) fn read_plates(output: &TomlTable<'_>) -> Result<Plates> {
    match output
        .get("plates")
        .map(|item| (item.get_ref().as_bool(), item.get_ref().as_str()))
    {
        None | Some((Some(true), _)) => Ok(Plates::Chosen),
        Some((Some(false), _)) => Ok(Plates::None),
        Some((_, Some("all"))) => Ok(Plates::All),
        _ => Err(output.locate_key(
            "plates",
            Error::invalid("`plates` takes true, false or \"all\""),
        )),
    }
}

pub(super) fn read_figure_width(output: &TomlTable<'_>) -> Result<Option<f64>> {
    match output.single(&keys::figure_width())? {
        Some(Value::Number(width)) => Ok(Some(width)),
        _ => Ok(None),
    }
}

/// The label that `key` names, or nothing.
pub(super) fn read_label(
    output: &TomlTable<'_>,
    key: &'static str,
    expansion: &Expansion<'_>,
) -> Result<String> {
    let labels = || expansion.methods.iter().map(|method| method.label.as_str());
    match output.name(key)? {
        Some(name) if labels().all(|label| label != name) => {
            let message = format!(
                "`{key}` names the unknown label \"{name}\"{}",
                suggestion(&name, labels())
            );
            Err(output.locate_key(key, Error::invalid(message)))
        }
        name => Ok(name.unwrap_or_default()),
    }
}

/// The choices that a list names, in their standard order.
fn chosen<T: Copy>(
    table: &TomlTable<'_>,
    key: &'static str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<Vec<T>>> {
    let Some(words) = table.texts(key, Domain::Text)? else {
        return Ok(None);
    };
    if let Some(word) = words
        .iter()
        .find(|word| all.iter().all(|&choice| name(choice) != *word))
    {
        let hint = suggestion(word, all.iter().map(|&choice| name(choice)));
        return Err(table.locate_key(
            key,
            Error::invalid(format!("`{key}` names the unknown \"{word}\"{hint}")),
        ));
    }
    Ok(Some(
        all.iter()
            .copied()
            .filter(|&choice| words.iter().any(|word| word == name(choice)))
            .collect(),
    ))
}
