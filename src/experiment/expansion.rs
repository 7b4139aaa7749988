//! Expands `[[method]]` and `[[render]]` tables, and pairs them up for each dataset.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::outside::Provenance;
use super::values::TomlTable;
use super::{Dataset, MethodId, MethodSetting, PlannedFit, RenderId, RenderSetting, keys};
use crate::error::{Error, Result};
use crate::files::sha256;
use crate::method::outside::Program;
use crate::method::{Domain, Parameter, Registry, Settings, suggestion};
use crate::model::{Render, check_point_count};

const MOST_ROWS_PER_SHAPE: usize = 5_000_000;

/// One expansion of a table: the setting's position, and where it applies.
struct Use<'a> {
    setting: usize,
    table: usize,
    source: TomlTable<'a>,
}

/// What a table's `datasets` and `methods` keys name. An absent key means all.
#[derive(Default)]
struct Scope {
    datasets: Option<Vec<String>>,
    methods: Option<Vec<String>>,
}

#[derive(Default)]
pub(super) struct Expansion<'a> {
    pub methods: Vec<MethodSetting>,
    pub renders: Vec<RenderSetting>,
    /// Every key that a table gave, in order of appearance.
    pub given_keys: Vec<String>,
    method_uses: Vec<Use<'a>>,
    render_uses: Vec<(Use<'a>, Render)>,
    scopes: Vec<Scope>,
    positions: HashMap<(String, String), usize>,
    provenances: HashMap<String, Provenance>,
}

fn identity(name: &str, settings: &Settings, parameters: &[Parameter]) -> String {
    let is_default = |key: &str| {
        parameters.iter().any(|parameter| {
            parameter.name == key && parameter.default.as_ref() == settings.get(key)
        })
    };
    // More time changes no fit that ended in time.
    let is_our_timeout = |key: &str| {
        key == "timeout"
            && parameters
                .iter()
                .any(|parameter| parameter.help == Parameter::timeout().help)
    };
    let changed = settings
        .0
        .iter()
        .filter(|(key, _)| !is_default(key) && !is_our_timeout(key))
        .map(|(key, value)| format!(" {key}={:?}", value.to_string()));
    changed.fold(name.to_owned(), |identity, part| identity + &part)
}

pub(super) fn names(
    table: &TomlTable<'_>,
    key: &'static str,
    known: &[&str],
) -> Result<Option<Vec<String>>> {
    let names = table.texts(key, Domain::Text)?;
    match names
        .iter()
        .flatten()
        .find(|name| !known.contains(&name.as_str()))
    {
        Some(name) => Err(table.locate_key(
            key,
            Error::invalid(format!(
                "`{key}` names the unknown \"{name}\"{}",
                suggestion(name, known.iter().copied())
            )),
        )),
        None => Ok(names),
    }
}

/// Points at the first key that the message names, since that is the line to mend.
fn blame(table: &TomlTable<'_>, given: &Settings, error: Error) -> Error {
    let named = given
        .0
        .keys()
        .filter_map(|key| Some((error.message.find(&format!("`{key}`"))?, key)))
        .min();
    table.locate_key(named.map_or("", |(_, key)| key), error)
}

impl<'a> Expansion<'a> {
    fn note_keys(&mut self, given: &Settings) {
        let new: Vec<String> = given
            .0
            .keys()
            .filter(|key| !self.given_keys.contains(key))
            .cloned()
            .collect();
        self.given_keys.extend(new);
    }

    /// The files of one command or path are hashed once, however many settings it has.
    fn provenance(
        &mut self,
        table: &TomlTable<'_>,
        kind: &str,
        settings: &Settings,
    ) -> Result<Provenance> {
        let depends = table.texts("depends", Domain::Text)?.unwrap_or_default();
        let located = |error: Error| {
            let key = ["depends", "function", "command", "path"]
                .into_iter()
                .find(|&key| {
                    table.get(key).is_some()
                        && (key != "depends" || error.message.contains("`depends`"))
                });
            table.locate_key(key.unwrap_or_default(), error)
        };
        let key = format!(
            "{depends:?} {:?}",
            Program::of(kind, settings)
                .map_err(located)?
                .ok_or(settings)
        );
        if !self.provenances.contains_key(&key) {
            let folder = table.text.path.parent().unwrap_or(Path::new(""));
            self.provenances.insert(
                key.clone(),
                Provenance::of(kind, settings, &depends, folder).map_err(located)?,
            );
        }
        Ok(self.provenances[&key].clone())
    }

    pub fn add_methods(
        &mut self,
        table: TomlTable<'a>,
        registry: &Registry,
        datasets: &[&str],
    ) -> Result<()> {
        table.require("kind")?;
        self.scopes.push(Scope {
            datasets: names(&table, "datasets", datasets)?,
            methods: None,
        });
        for kind in table.texts("kind", Domain::Text)?.unwrap_or_default() {
            let method = registry
                .get(&kind)
                .map_err(|error| table.locate_key("kind", error))?;
            let parameters = method.keys();
            let label = table.name("label")?.unwrap_or(kind.clone());
            let code = if registry.is_added(&kind) {
                own_program_hash()?
            } else {
                String::new()
            };
            // An added method may have a key of that name for itself.
            let is_ours = parameters
                .iter()
                .all(|parameter| parameter.name != "comparison");
            let comparison = if is_ours {
                table.name("comparison")?.unwrap_or_default()
            } else {
                String::new()
            };
            let is_outside = registry.is_outside(&kind);
            let mut other_keys = vec!["kind", "label", "datasets"];
            other_keys.extend(
                is_ours
                    .then_some("comparison")
                    .into_iter()
                    .chain(is_outside.then_some("depends")),
            );
            for key in table.keys().filter(|key| !other_keys.contains(key)) {
                registry
                    .check_owner(&kind, key)
                    .map_err(|error| table.locate_key(key, error))?;
            }
            for given in table.product(&parameters, &other_keys)? {
                let settings = registry
                    .complete(&kind, &given)
                    .map_err(|error| blame(&table, &given, error))?;
                let identity = identity(&kind, &settings, &parameters);
                let setting = *self
                    .positions
                    .entry((label.clone(), identity.clone()))
                    .or_insert(self.methods.len());
                if setting == self.methods.len() {
                    let outside = is_outside
                        .then(|| self.provenance(&table, &kind, &settings))
                        .transpose()?;
                    self.methods.push(MethodSetting {
                        kind: kind.clone(),
                        label: label.clone(),
                        settings,
                        identity,
                        code: outside
                            .as_ref()
                            .map_or(code.clone(), Provenance::fingerprint),
                        outside,
                        comparison: comparison.clone(),
                    });
                } else if self.methods[setting].comparison != comparison {
                    let message = format!(
                        "\"{label}\" has this setting in another `comparison` too; give each its \
                         own `label`"
                    );
                    return Err(table.locate_key("comparison", Error::invalid(message)));
                }
                self.note_keys(&given);
                self.method_uses.push(Use {
                    setting,
                    table: self.scopes.len() - 1,
                    source: table,
                });
            }
        }
        Ok(())
    }

    /// The methods must have been added.
    pub fn add_renders(&mut self, table: TomlTable<'a>, datasets: &[&str]) -> Result<()> {
        let mut methods: Vec<&str> = self
            .methods
            .iter()
            .map(|method| method.label.as_str())
            .collect();
        methods.sort();
        methods.dedup();
        self.scopes.push(Scope {
            datasets: names(&table, "datasets", datasets)?,
            methods: names(&table, "methods", &methods)?,
        });
        let parameters = keys::rendering();
        let product = table.product(&parameters, &["methods", "datasets"])?;
        if let Some(error) = keys::stray_chaos_key(&product) {
            return Err(blame(&table, &product[0], error));
        }
        let (first_use, mut conflict) = (self.render_uses.len(), None);
        for given in product {
            let mut settings =
                keys::complete_render(&given).map_err(|error| blame(&table, &given, error))?;
            let render =
                keys::render_of(&settings).map_err(|error| blame(&table, &given, error))?;
            if let Some(reason) = keys::conflict(&render) {
                conflict = Some(blame(&table, &given, Error::invalid(reason)));
                continue;
            }
            let repeats = settings.count("repeats").map(|repeats| repeats as u32);
            settings.0.remove("repeats");
            let identity = identity("render", &settings, &parameters);
            let setting = *self
                .positions
                .entry((String::new(), format!("{identity} {repeats:?}")))
                .or_insert(self.renders.len());
            if setting == self.renders.len() {
                self.renders.push(RenderSetting {
                    settings,
                    identity,
                    repeats,
                });
            }

            self.note_keys(&given);
            self.render_uses.push((
                Use {
                    setting,
                    table: self.scopes.len() - 1,
                    source: table,
                },
                render,
            ));
        }
        // A product may hold pairs that do not apply, but a table of nothing else is a mistake.
        conflict
            .filter(|_| self.render_uses.len() == first_use)
            .map_or(Ok(()), Err)
    }

    /// Fills in a dataset's fits. Returns the rows a shape that do not apply, and the labels left
    /// with none.
    pub fn pair(&self, dataset: &mut Dataset, registry: &Registry) -> Result<(usize, Vec<String>)> {
        let admits = |names: &Option<Vec<String>>, name: &String| {
            names.as_ref().is_none_or(|names| names.contains(name))
        };
        let applies = |used: &Use<'_>| admits(&self.scopes[used.table].datasets, &dataset.name);
        let (mut fits, mut seen, mut skipped, mut rows, mut idle) =
            (Vec::new(), HashSet::new(), 0, 0, Vec::new());
        for method_use in self
            .method_uses
            .iter()
            .filter(|used| applies(used) && seen.insert(used.setting))
        {
            let setting = &self.methods[method_use.setting];
            let method = registry.get(&setting.kind)?;
            let is_named = |used: &Use<'_>| {
                applies(used) && admits(&self.scopes[used.table].methods, &setting.label)
            };
            let uses = || self.render_uses.iter().filter(|(used, _)| is_named(used));
            // Of tables that ask for one render, the one with the most repeats holds the others'
            // rows.
            let mut most_repeats: HashMap<&str, Option<u32>> = HashMap::new();
            for render in uses().map(|(used, _)| &self.renders[used.setting]) {
                most_repeats
                    .entry(&render.identity)
                    .and_modify(|most| *most = render.repeats.max(*most))
                    .or_insert(render.repeats);
            }
            let mut renders = Vec::new();
            for (used, render) in uses() {
                let RenderSetting {
                    identity, repeats, ..
                } = &self.renders[used.setting];
                if most_repeats.get(identity.as_str()) != Some(repeats) {
                    continue;
                }
                most_repeats.remove(identity.as_str());
                let is_cut = self.renders[used.setting].received().is_some();
                if !method.supports(render) || is_cut && !setting.settings.flag("progressive") {
                    skipped += self.renders[used.setting].row_count();
                    continue;
                }
                let too_many = |error: Error| {
                    used.source.locate_key(
                        "iterations",
                        error.at(format!("for \"{}\", at the least", setting.label)),
                    )
                };
                check_point_count(method.least_points(&setting.settings, render))
                    .map_err(too_many)?;
                renders.push(RenderId(used.setting));
                rows += self.renders[used.setting].row_count();
            }
            if rows > MOST_ROWS_PER_SHAPE {
                let count = self.methods.len()
                    * self
                        .renders
                        .iter()
                        .map(RenderSetting::row_count)
                        .sum::<usize>();
                return Err(method_use.source.locate(Error::invalid(format!(
                    "the sweep has about {count} rows a shape, and the limit is \
                     {MOST_ROWS_PER_SHAPE}"
                ))));
            } else if !renders.is_empty() {
                fits.push(PlannedFit {
                    method: MethodId(method_use.setting),
                    renders,
                });
            } else if !idle.contains(&setting.label) {
                idle.push(setting.label.clone());
            }
        }
        dataset.fits = fits;
        Ok((skipped, idle))
    }
}

/// An added method's code is in the running program, and not in fractour's own fingerprint.
fn own_program_hash() -> Result<String> {
    let program = std::env::current_exe().and_then(std::fs::read);
    program.map(|bytes| sha256(&bytes)).map_err(|error| {
        Error::invalid(format!(
            "the running program cannot be read to fingerprint it: {error}"
        ))
    })
}
