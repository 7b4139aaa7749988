//! Reads an experiment file into a plan, and finds its inputs.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::expansion::Expansion;
use super::values::{Text, TomlTable};
use super::{Dataset, Format, Plan, Plates, keys};
use crate::error::{Error, Result, check_format_version};
use crate::input::{Source, decode, find_sources, read_bytes};
use crate::method::{Domain, Parameter, Registry, Settings, suggestion};
use crate::metric::Metric;

pub(super) const FORMAT_VERSION: u64 = 1;
/// The report holds about 100 bytes a row in memory.
const MOST_ROWS: usize = 100_000_000;
/// Keys that always have a column, or that have none.
const NO_FURTHER_COLUMN: [&str; 10] =
    ["tolerance", "budget", "segmentation", "dx", "dy", "levels", "algorithm", "start", "iterations", "repeats"];
const SLASH_HINT: &str =
    "write paths with forward slashes, which work on every system; in double quotes, a backslash starts an escape";

/// An experiment that is ready to run.
pub(crate) struct Experiment {
    pub path: PathBuf,
    pub text: String,
    pub plan: Plan,
    /// For each dataset, its files.
    pub sources: Vec<Vec<Source>>,
    /// For each dataset, the rows a shape that do not apply.
    pub skipped_rows: Vec<usize>,
    pub output_dir: PathBuf,
    pub warnings: Vec<String>,
}

impl Experiment {
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        if path.is_dir() {
            return Err(Error::io(
                path,
                "this is a folder; name the experiment's TOML file, and its folder with --out",
            ));
        }
        let text =
            read_bytes(path).and_then(|bytes| decode(&bytes, None)).map_err(|error| error.at(path.display()))?.text;
        let file = Text { path, text: &text };
        let document = DeTable::parse(&text).map_err(|error| syntax_error(file, &error))?;
        let root = file.table(document.get_ref(), 0);
        let version = root.unsigned("format_version")?.unwrap_or(FORMAT_VERSION);
        check_format_version("experiment", version, FORMAT_VERSION)
            .map_err(|error| root.locate_key("format_version", error))?;
        root.allow_only(&["format_version", "seed", "dataset", "method", "render", "output"])?;
        let required = |key: &str| match root.tables(key)? {
            tables if tables.is_empty() => Err(Error::invalid(format!(
                "{}: the experiment needs a [[{key}]] table; `fractour init` writes an example",
                path.display()
            ))),
            tables => Ok(tables),
        };

        let dataset_tables = required("dataset")?;
        let mut datasets: Vec<Dataset> = Vec::new();
        for table in &dataset_tables {
            let dataset = read_dataset(table)?;
            if datasets.iter().any(|other| other.name == dataset.name) {
                return Err(table.locate_key(
                    "name",
                    Error::invalid(format!("two datasets are called \"{}\"; give each its own `name`", dataset.name)),
                ));
            }
            datasets.push(dataset);
        }
        let names: Vec<&str> = datasets.iter().map(|dataset| dataset.name.as_str()).collect();
        let (mut expansion, empty) = (Expansion::default(), DeTable::default());
        required("method")?.into_iter().try_for_each(|table| expansion.add_methods(table, registry, &names))?;
        let render_tables =
            if root.get("render").is_none() { vec![file.table(&empty, 0)] } else { root.tables("render")? };
        render_tables.into_iter().try_for_each(|table| expansion.add_renders(table, &names))?;
        let output = match root.tables("output")?[..] {
            [] => file.table(&empty, 0),
            [table] => table,
            [_, second, ..] => return Err(second.locate(Error::invalid("there is one [output] table"))),
        };
        output.allow_only(&["dir", "metrics", "plates", "geometry", "formats"])?;

        let base = path.parent().unwrap_or(Path::new(""));
        let (mut sources, mut skipped_rows, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut plan = Plan {
            seed: root.unsigned("seed")?.unwrap_or(0),
            datasets: Vec::new(),
            methods: expansion.methods.clone(),
            renders: expansion.renders.clone(),
            further_columns: expansion
                .given_keys
                .iter()
                .filter(|key| !NO_FURTHER_COLUMN.contains(&key.as_str()))
                .cloned()
                .collect(),
            metrics: chosen(&output, "metrics", &Metric::ALL, Metric::name)?.unwrap_or(Metric::DEFAULT.to_vec()),
            plates: read_plates(&output)?,
            formats: chosen(&output, "formats", &Format::ALL, Format::extension)?.unwrap_or(vec![Format::Svg]),
            geometry: output.single(&Parameter::flag("geometry", ""))? == Some(true.into()),
        };
        for (mut dataset, table) in datasets.into_iter().zip(dataset_tables) {
            let (skipped, idle) = expansion.pair(&mut dataset, registry)?;
            if dataset.fits.is_empty() {
                return Err(table.locate(Error::invalid(format!(
                    "no [[render]] applies to any [[method]] of \"{}\", so it would have no rows",
                    dataset.name
                ))));
            }
            warnings.extend(idle.iter().map(|label| {
                format!("no [[render]] applies to \"{label}\" on \"{}\", so it has no rows", dataset.name)
            }));
            let (found, notes) = find_sources(base, &dataset.path).map_err(|error| table.locate_key("path", error))?;
            warnings.extend(notes.into_iter().map(|note| format!("{}: {note}", dataset.name)));
            sources.push(found);
            skipped_rows.push(skipped);
            plan.datasets.push(dataset);
        }
        let rows =
            plan.datasets.iter().zip(&sources).map(|(dataset, files)| plan.rows_per_shape(dataset) * files.len()).sum();
        check_row_count(rows).map_err(|error| error.at(path.display()))?;
        let output_dir = match output.name("dir")? {
            Some(dir) if is_mangled(&dir) || (!cfg!(windows) && dir.contains('\\')) => {
                return Err(output.locate_key("dir", Error::invalid(SLASH_HINT)));
            }
            Some(dir) => base.join(dir),
            None => Path::new("reports").join(path.file_stem().unwrap_or_default()),
        };
        Ok(Self { path: path.to_owned(), text: text.clone(), plan, sources, skipped_rows, output_dir, warnings })
    }
}

pub(crate) fn check_row_count(rows: usize) -> Result<()> {
    if rows > MOST_ROWS {
        return Err(Error::invalid(format!("the sweep has {rows} rows, and the limit is {MOST_ROWS}")));
    }
    Ok(())
}

/// In double quotes, `\new` and `\test` have become control characters.
fn is_mangled(path: &str) -> bool {
    path.contains(char::is_control)
}

fn syntax_error(file: Text<'_>, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    let line = file.line_at(offset).1;
    let has_decimal_comma =
        line.as_bytes().windows(3).any(|part| part[0].is_ascii_digit() && part[1] == b',' && part[2].is_ascii_digit());
    let hint = match () {
        () if line.contains('\\') => SLASH_HINT,
        () if line.contains(['“', '”', '„', '‘', '’']) => "use straight quotes (\"), not typographic ones",
        () if line.contains(['\u{a0}', '\u{202f}', '\u{200b}']) => {
            "the line holds a non-breaking or invisible space; retype its spaces"
        }
        () if line.contains(['−', '–']) => "write a minus sign as a plain hyphen",
        () if has_decimal_comma => "write decimals with a point, and lists in brackets: [0.5, 1]",
        () => "a line is `key = value`, with text in quotes and lists in brackets",
    };
    file.locate(offset, Error::invalid(format!("{}; {hint}", error.message())))
}

fn read_dataset(table: &TomlTable<'_>) -> Result<Dataset> {
    let parameters = keys::reading();
    let known: Vec<&str> =
        ["name", "path"].into_iter().chain(parameters.iter().map(|parameter| parameter.name)).collect();
    if table.get("closed").is_some() {
        return Err(
            table.locate_key("closed", Error::invalid("unknown key `closed`; open curves are read with `open = true`"))
        );
    }
    table.allow_only(&known)?;
    table.require("path")?;
    let path = table.texts("path", Domain::Text)?.unwrap_or_default();
    if path.iter().any(|path| is_mangled(path)) {
        return Err(table.locate_key("path", Error::invalid(SLASH_HINT)));
    }
    let mut reading = Settings::new();
    for parameter in &parameters {
        reading.0.extend(table.single(parameter)?.map(|value| (parameter.name.to_owned(), value)));
    }
    keys::read_options(&reading).map_err(|error| table.locate_key("encoding", error))?;
    let last_plain_part = Path::new(&path[0])
        .ancestors()
        .filter_map(Path::file_stem)
        .map(|stem| stem.to_string_lossy())
        .find(|stem| !stem.contains(['*', '?', '[']));
    let name = table.name("name")?.unwrap_or(last_plain_part.map_or("shapes".to_owned(), Into::into));
    Ok(Dataset { name, path, reading, fits: Vec::new() })
}

/// The choices that a list names, in their standard order.
fn chosen<T: Copy>(
    table: &TomlTable<'_>,
    key: &'static str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<Vec<T>>> {
    let Some(words) = table.texts(key, Domain::Text)? else { return Ok(None) };
    if let Some(word) = words.iter().find(|word| all.iter().all(|&choice| name(choice) != *word)) {
        let hint = suggestion(word, all.iter().map(|&choice| name(choice)));
        return Err(table.locate_key(key, Error::invalid(format!("`{key}` names the unknown \"{word}\"{hint}"))));
    }
    Ok(Some(all.iter().copied().filter(|&choice| words.iter().any(|word| word == name(choice))).collect()))
}

fn read_plates(output: &TomlTable<'_>) -> Result<Plates> {
    match output.get("plates").map(|item| (item.get_ref().as_bool(), item.get_ref().as_str())) {
        None | Some((Some(true), _)) => Ok(Plates::Chosen),
        Some((Some(false), _)) => Ok(Plates::None),
        Some((_, Some("all"))) => Ok(Plates::All),
        _ => Err(output.locate_key("plates", Error::invalid("`plates` takes true, false or \"all\""))),
    }
}
