//! Reads an experiment file into a plan, and finds its inputs.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::datasets::read_datasets;
use super::expansion::Expansion;
use super::output::{
    output_dir, output_table, read_descriptors, read_figure_width, read_formats, read_label,
    read_metrics, read_plates,
};
use super::paths::SLASH_HINT;
use super::perturb_tables::read_perturbations;
use super::tables::TOP_LEVEL_KEYS;
use super::values::{Text, TomlTable};
use super::{Dataset, MethodSetting, Perturbation, Plan, RenderSetting};
use crate::contour::Source;
use crate::error::{Error, Result, check_format_version};
use crate::files::{Decoded, decode, folder_of};
use crate::home;
use crate::input::{find_sources, leave_out, read_bytes};
use crate::method::outside::FILES;
use crate::method::{Domain, Parameter, Registry};

pub(super) const FORMAT_VERSION: u64 = 1;
/// A mistyped range would otherwise fill the disk.
const MOST_ROWS: usize = 100_000_000;
/// Keys that always have a column, or that have none.
const NO_FURTHER_COLUMN: [&str; 10] = [
    "tolerance",
    "budget",
    "segmentation",
    "dx",
    "dy",
    "levels",
    "algorithm",
    "start",
    "iterations",
    "repeats",
];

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
        let Decoded { text, guessed } = read_text(path)?;
        let mut experiment = Self::of_text(path, text, registry)?;
        if guessed {
            let warning = format!(
                "{} is not UTF-8, and was read as Windows-1252; save it as UTF-8 if a name looks \
                 wrong",
                path.display()
            );
            experiment.warnings.insert(0, warning);
        }
        Ok(experiment)
    }

    /// `path` names the experiment, and is what its paths are relative to.
    pub fn of_text(path: &Path, text: String, registry: &Registry) -> Result<Self> {
        let file = Text { path, text: &text };
        let document = DeTable::parse(&text).map_err(|error| syntax_error(file, &error))?;
        let empty = DeTable::default();
        let (root, absent) = (file.table(document.get_ref(), 0), file.table(&empty, 0));
        check_top_level(&root)?;
        if let Some(harmonics) = descriptors_alone(&root)? {
            let method = format!("\n[[method]]\nkind = \"fourier\"\nbudget = {harmonics}\n");
            return Self::of_text(path, format!("{text}{method}"), registry);
        }

        let dataset_tables = required(&root, "dataset")?;
        let datasets = read_datasets(&dataset_tables)?;
        let expansion = expand(&root, absent, &datasets, registry)?;
        let output = output_table(&root)?.unwrap_or(absent);
        let mut experiment = Self {
            path: path.to_owned(),
            text: text.clone(),
            plan: plan_without_datasets(&root, &output, &expansion)?,
            sources: Vec::new(),
            skipped_rows: Vec::new(),
            output_dir: output_dir(&output)?,
            warnings: Vec::new(),
        };
        for (dataset, table) in datasets.into_iter().zip(&dataset_tables) {
            experiment.add_dataset(dataset, table, &expansion, registry)?;
        }
        for perturbation in read_perturbations(&root, &experiment.plan.datasets)? {
            experiment.add_perturbed(perturbation);
        }
        check_row_count(experiment.least_rows()).map_err(|error| error.at(path.display()))?;
        Ok(experiment)
    }

    /// Pairs the methods and renders that apply to a dataset, and finds its files.
    fn add_dataset(
        &mut self,
        mut dataset: Dataset,
        table: &TomlTable<'_>,
        expansion: &Expansion<'_>,
        registry: &Registry,
    ) -> Result<()> {
        let (skipped, idle) = expansion.pair(&mut dataset, registry)?;
        if dataset.reading.flag("shared_borders") {
            for setting in dataset
                .fits
                .iter()
                .map(|fit| &expansion.methods[fit.method.0])
            {
                let request = registry.request(&setting.kind, &setting.settings)?;
                let located =
                    |error: Error| table.locate_key("shared_borders", error.at(&setting.label));
                request.check_shared_borders().map_err(located)?;
            }
        }
        let name = &dataset.name;
        if dataset.fits.is_empty() {
            return Err(table.locate(Error::invalid(format!(
                "no [[render]] applies to any [[method]] of \"{name}\", so it would have no rows"
            ))));
        }
        let is_partial = |render: &RenderSetting| render.received().is_some();
        let renders = || dataset.fits.iter().flat_map(|planned| &planned.renders);
        if self.plan.renders.iter().any(is_partial)
            && !renders().any(|&render| is_partial(&self.plan.renders[render]))
        {
            self.warnings.push(format!(
                "`received` applies to no method of \"{name}\"; it needs `progressive = true`"
            ));
        }
        for label in idle {
            self.warnings.push(format!(
                "no [[render]] applies to \"{label}\" on \"{name}\", so it has no rows"
            ));
        }
        let (mut found, notes) = find_sources(folder_of(&self.path), &dataset.path)
            .map_err(|error| table.locate_key("path", error))?;
        if let Some(class_table) = table.name("class_table")? {
            leave_out(
                &mut found,
                &self.folder().join(home::expanded(&class_table)),
            );
        }
        self.warnings
            .extend(notes.into_iter().map(|note| format!("{name}: {note}")));
        self.sources.push(found);
        self.skipped_rows.push(skipped);
        self.plan.datasets.push(dataset);
        Ok(())
    }

    /// Runs a dataset again in another form, with the methods that fit what they are given.
    fn add_perturbed(&mut self, perturbation: Perturbation) {
        let mut dataset = self.plan.datasets[perturbation.clean].clone();
        dataset.perturbation = Some(perturbation);
        dataset.fits.retain(|fit| {
            let method = &self.plan.methods[fit.method];
            let is_fixed = [FILES, "given"].contains(&method.kind.as_str());
            let warning = format!(
                "\"{}\" has its curves already, so it has no perturbed rows",
                method.label
            );
            if is_fixed && !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
            !is_fixed
        });
        if !dataset.fits.is_empty() {
            self.sources.push(self.sources[perturbation.clean].clone());
            self.skipped_rows
                .push(self.skipped_rows[perturbation.clean]);
            self.plan.datasets.push(dataset);
        }
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Each command that a run would execute, after its method's label.
    pub fn commands(&self) -> Vec<String> {
        let mut commands = Vec::new();
        for method in &self.plan.methods {
            let command = method
                .outside
                .iter()
                .find(|outside| !outside.command.is_empty())
                .map(|outside| format!("{}: {}", method.label, outside.command));
            commands.extend(command.filter(|command| !commands.contains(command)));
        }
        commands
    }

    /// Starts the programs of outside methods, if the user allows them. `permission` says how to.
    pub fn prepare_outside_methods(
        &self,
        registry: &Registry,
        is_allowed: bool,
        permission: &str,
    ) -> Result<()> {
        let commands = self.commands();
        if !is_allowed && !commands.is_empty() {
            let listed: String = commands
                .iter()
                .map(|command| format!("\n  {}", command.replace(char::is_control, "\u{fffd}")))
                .collect();
            return Err(Error::invalid(format!(
                "{} would execute:{listed}\nIf you trust that code, run again with {permission}",
                self.path.display()
            )));
        }
        let prepare = |method: &MethodSetting| {
            registry
                .prepare(&method.kind, &method.settings, self.folder())
                .map_err(|error| error.at(&method.label).at(self.path.display()))
        };
        self.plan.methods.iter().try_for_each(prepare)
    }

    /// The rows if each file holds one shape.
    fn least_rows(&self) -> usize {
        let datasets = self.plan.datasets.iter().zip(&self.sources);
        datasets
            .map(|(dataset, files)| self.plan.rows_per_shape(dataset) * files.len())
            .sum()
    }
}

fn read_text(path: &Path) -> Result<Decoded> {
    if path.is_dir() {
        return Err(Error::io(
            path,
            "this is a folder; name the experiment's TOML file, and its folder with --out",
        ));
    }
    let decoded = read_bytes(path).and_then(|bytes| decode(&bytes, None));
    decoded.map_err(|error| error.at(path.display()))
}

fn check_top_level(root: &TomlTable<'_>) -> Result<()> {
    let version = root.unsigned("format_version")?.unwrap_or(FORMAT_VERSION);
    check_format_version("experiment", version, FORMAT_VERSION)
        .map_err(|error| root.locate_key("format_version", error))?;
    root.allow_only(&TOP_LEVEL_KEYS)
}

/// The harmonics of an experiment that asks for descriptors and has no method. It gets their own series as one.
fn descriptors_alone(root: &TomlTable<'_>) -> Result<Option<usize>> {
    match output_table(root)? {
        Some(output) if root.get("method").is_none() => Ok(read_descriptors(&output)?.0),
        _ => Ok(None),
    }
}

fn required<'a>(root: &TomlTable<'a>, key: &str) -> Result<Vec<TomlTable<'a>>> {
    let tables = root.tables(key)?;
    if tables.is_empty() {
        let message =
            format!("the experiment needs a [[{key}]] table; `fractour init` writes an example");
        return Err(Error::invalid(message).at(root.text.path.display()));
    }
    Ok(tables)
}

/// `absent` is an empty table, which gives the default render.
fn expand<'a>(
    root: &TomlTable<'a>,
    absent: TomlTable<'a>,
    datasets: &[Dataset],
    registry: &Registry,
) -> Result<Expansion<'a>> {
    let names: Vec<&str> = datasets
        .iter()
        .map(|dataset| dataset.name.as_str())
        .collect();
    let mut expansion = Expansion::default();
    for table in required(root, "method")? {
        expansion.add_methods(table, registry, &names)?;
    }
    let renders = if root.get("render").is_none() {
        vec![absent]
    } else {
        root.tables("render")?
    };
    for table in renders {
        expansion.add_renders(table, &names)?;
    }
    Ok(expansion)
}

fn plan_without_datasets(
    root: &TomlTable<'_>,
    output: &TomlTable<'_>,
    expansion: &Expansion<'_>,
) -> Result<Plan> {
    let mut further_columns = expansion.given_keys.clone();
    further_columns.retain(|key| !NO_FURTHER_COLUMN.contains(&key.as_str()));
    let (descriptors, classify) = read_descriptors(output)?;
    Ok(Plan {
        descriptors,
        classify,
        title: root.name("title")?.unwrap_or_default(),
        seed: root.unsigned("seed")?.unwrap_or(0),
        datasets: Vec::new(),
        methods: expansion.methods.clone(),
        renders: expansion.renders.clone(),
        further_columns,
        metrics: read_metrics(output, &expansion.methods)?,
        plates: read_plates(output)?,
        formats: read_formats(output)?,
        geometry: output.single(&Parameter::flag("geometry", ""))? == Some(true.into()),
        reference: read_label(output, "reference", expansion)?,
        focus: read_label(output, "focus", expansion)?,
        plate_shapes: output
            .texts("plate_shapes", Domain::Text)?
            .unwrap_or_default(),
        figure_width: read_figure_width(output)?,
    })
}

pub(crate) fn check_row_count(rows: usize) -> Result<()> {
    if rows > MOST_ROWS {
        return Err(Error::invalid(format!(
            "the sweep has {rows} rows, and the limit is {MOST_ROWS}"
        )));
    }
    Ok(())
}

fn syntax_error(file: Text<'_>, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    let line = file.line_at(offset).1;
    let has_decimal_comma = line
        .as_bytes()
        .windows(3)
        .any(|part| part[0].is_ascii_digit() && part[1] == b',' && part[2].is_ascii_digit());
    let hint = match () {
        () if line.contains('\\') => SLASH_HINT,
        () if line.contains(['“', '”', '„', '‘', '’']) => {
            "use straight quotes (\"), not typographic ones"
        }
        () if line.contains(['\u{a0}', '\u{202f}', '\u{200b}']) => {
            "the line holds a non-breaking or invisible space; retype its spaces"
        }
        () if line.contains(['−', '–']) => "write a minus sign as a plain hyphen",
        () if has_decimal_comma => "write decimals with a point, and lists in brackets: [0.5, 1]",
        () => "a line is `key = value`, with text in quotes and lists in brackets",
    };
    file.locate(
        offset,
        Error::invalid(format!("{}; {hint}", error.message())),
    )
}
