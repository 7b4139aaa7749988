//! Groups a plan's settings into the series of plots and tables, and puts them into words.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::naming::{Traits, group, in_words, short_names};
use super::searches::{SearchKind, counts_harmonics, curve_settings};
use super::target::TARGET_KEYS;
use crate::experiment::{MethodId, MethodSetting, Plan, RenderId, RenderSetting, keys};
use crate::method::{Registry, Settings, Value};
use crate::run::Outcome;

const GRID_KEYS: [&str; 2] = ["dx", "dy"];
const COUNT_KEYS: [&str; 3] = ["iterations", "segment_iterations", "max_error"];

/// Settings that share a label and all but their target and their dx and dy.
pub(crate) struct Series {
    /// What sets each apart within its comparison.
    names: Vec<String>,
    /// What sets each apart within the experiment, for CSV files and file names.
    full_names: Vec<String>,
    /// The series of each of the plan's method settings.
    of_method: Vec<usize>,
    comparison_of_method: Vec<usize>,
    comparison_names: Vec<String>,
    search_of_method: Vec<SearchKind>,
    counts_harmonics: Vec<bool>,
    /// The comparisons in which some method minimises the ISE.
    by_ise: BTreeSet<usize>,
    pub built_in: Registry,
    /// Series that differ only in their search have one curve.
    curve_of_method: Vec<usize>,
    curve_names: Vec<String>,
    /// For each series, how many before it in its comparison have its curve.
    variants: Vec<usize>,
    /// Renders that differ only in how far they iterate form a group.
    group_names: Vec<String>,
    group_of_render: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeriesId(pub usize);

/// The series that are set against each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ComparisonId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CurveId(pub usize);

/// A group of renders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct GroupId(pub usize);

fn traits(settings: &Settings, left_out: impl Fn(&str) -> bool) -> Traits {
    settings
        .0
        .iter()
        .filter(|(key, _)| !left_out(key))
        .map(|(key, value)| (key.clone(), value.to_string()))
        .collect()
}

/// What tells one series from another.
fn series_traits(settings: &Settings) -> Traits {
    let mut traits = traits(settings, |key| {
        TARGET_KEYS.contains(&key) || GRID_KEYS.contains(&key) || key == "timeout"
    });
    traits.extend(grid_cell(settings).map(|_| (String::new(), "fixed dx/dy".to_owned())));
    traits
}

/// The names of the curves, and the curve of each method setting.
fn curves(plan: &Plan, searches: &[SearchKind], built_in: &Registry) -> (Vec<String>, Vec<usize>) {
    group(plan.methods.iter().zip(searches).map(|(method, search)| {
        let mut traits = series_traits(&curve_settings(method, built_in));
        // Numbers and bits are never set side by side.
        traits.remove("coded");
        let title = match search {
            SearchKind::Outside => &method.label,
            _ => &method.kind,
        };
        (title.clone(), traits)
    }))
}

/// Makes the comparison a trait of the series that nothing else tells apart.
fn apart_by_comparison(
    plan: &Plan,
    series: Vec<(String, Traits)>,
) -> impl Iterator<Item = (String, Traits)> {
    let mut comparisons: HashMap<(String, Traits), BTreeSet<&String>> = HashMap::new();
    for (one, method) in series.iter().zip(&plan.methods) {
        comparisons
            .entry(one.clone())
            .or_default()
            .insert(&method.comparison);
    }
    series
        .into_iter()
        .zip(&plan.methods)
        .map(move |(mut one, method)| {
            if comparisons[&one].len() > 1 && !method.comparison.is_empty() {
                one.1
                    .insert("comparison".to_owned(), method.comparison.clone());
            }
            one
        })
}

impl Series {
    pub fn of(plan: &Plan) -> Self {
        let method = |method: &MethodSetting| {
            let mut traits = series_traits(&method.settings);
            traits.insert("kind".to_owned(), method.kind.clone());
            traits.insert("coded".to_owned(), method.is_coded().to_string());
            (method.label.clone(), traits)
        };
        let built_in = Registry::new();
        let search = |method| SearchKind::of(method, &built_in);
        let search_of_method: Vec<SearchKind> = plan.methods.iter().map(search).collect();
        let (curve_names, curve_of_method) = curves(plan, &search_of_method, &built_in);
        let defaults = keys::rendering();
        let render = |render: &RenderSetting| {
            let is_default = |key: &str| {
                defaults.iter().any(|known| {
                    known.name == key && known.default.as_ref() == render.settings.get(key)
                })
            };
            let traits = traits(&render.settings, |key| {
                COUNT_KEYS.contains(&key)
                    || key == "algorithm"
                    || key == "received"
                    || is_default(key)
            });
            let algorithm = render
                .settings
                .text("algorithm")
                .unwrap_or_default()
                .replace("chaos", "chaos game");
            (in_words(&algorithm, traits.iter()), Traits::new())
        };
        let labelled: Vec<(String, Traits)> = plan.methods.iter().map(method).collect();
        let (full_names, of_method) = group(apart_by_comparison(plan, labelled.clone()));
        let (group_names, group_of_render) = group(plan.renders.iter().map(render));
        // A fit that minimises bits is no rival for one that minimises numbers.
        let is_split = |name: &String| {
            [true, false].iter().all(|&coded| {
                plan.methods
                    .iter()
                    .any(|method| method.is_coded() == coded && method.comparison == *name)
            })
        };
        let mut split: HashMap<&String, bool> = HashMap::new();
        let comparisons = plan.methods.iter().map(|method| {
            let is_apart = method.is_coded()
                && *split
                    .entry(&method.comparison)
                    .or_insert_with(|| is_split(&method.comparison));
            let name = match method.comparison.as_str() {
                "" if is_apart => "In bits".to_owned(),
                name if is_apart => format!("{name}, in bits"),
                name => name.to_owned(),
            };
            (name, Traits::new())
        });
        let (comparison_names, comparison_of_method) = group(comparisons);
        let minimises_ise =
            |(method, _): &(&MethodSetting, &usize)| method.settings.asks_for_least_ise();
        let (mut variants, mut counts, mut firsts) = (Vec::new(), BTreeMap::new(), Vec::new());
        for (method, &series) in of_method.iter().enumerate() {
            if series == variants.len() {
                let count = counts
                    .entry((comparison_of_method[method], curve_of_method[method]))
                    .or_insert(0);
                variants.push(std::mem::replace(count, *count + 1));
                firsts.push((comparison_of_method[method], &labelled[method]));
            }
        }
        Self {
            variants,
            by_ise: plan
                .methods
                .iter()
                .zip(&comparison_of_method)
                .filter(minimises_ise)
                .map(|pair| *pair.1)
                .collect(),
            counts_harmonics: plan
                .methods
                .iter()
                .map(|method| counts_harmonics(method, &built_in))
                .collect(),
            built_in,
            names: short_names(&firsts),
            full_names,
            of_method,
            comparison_of_method,
            comparison_names,
            search_of_method,
            curve_of_method,
            curve_names,
            group_names,
            group_of_render,
        }
    }

    /// Marks each series that gave its own cost for some shape.
    pub fn marking_self_reported(mut self, outcome: &Outcome) -> Self {
        let mut marked = BTreeSet::new();
        for (dataset, tally) in outcome.plan().datasets.iter().zip(&outcome.tallies) {
            let reported = dataset
                .fits
                .iter()
                .zip(&tally.fits)
                .filter(|(_, fit)| fit.is_self_reported);
            marked.extend(reported.map(|(planned, _)| self.of_method[planned.method.0]));
        }
        for series in marked {
            self.names[series] += " (self-reported cost)";
            self.full_names[series] += " (self-reported cost)";
        }
        self
    }

    pub fn of_method(&self, method: MethodId) -> SeriesId {
        SeriesId(self.of_method[method.0])
    }

    pub fn comparison_of(&self, method: MethodId) -> ComparisonId {
        ComparisonId(self.comparison_of_method[method.0])
    }

    pub fn comparison_name(&self, comparison: ComparisonId) -> &str {
        &self.comparison_names[comparison.0]
    }

    pub fn is_by_ise(&self, comparison: ComparisonId) -> bool {
        self.by_ise.contains(&comparison.0)
    }

    pub fn counts_harmonics(&self, method: MethodId) -> bool {
        self.counts_harmonics[method.0]
    }

    pub fn search_of(&self, method: MethodId) -> &SearchKind {
        &self.search_of_method[method.0]
    }

    pub fn curve_of(&self, method: MethodId) -> CurveId {
        CurveId(self.curve_of_method[method.0])
    }

    pub fn variant_of(&self, series: SeriesId) -> usize {
        self.variants[series.0]
    }

    pub fn curve_name(&self, curve: CurveId) -> &str {
        &self.curve_names[curve.0]
    }

    pub fn name(&self, series: SeriesId) -> &str {
        &self.names[series.0]
    }

    pub fn full_name(&self, series: SeriesId) -> &str {
        &self.full_names[series.0]
    }

    /// The first series with the same name. A reader takes those of several comparisons for one method.
    pub fn namesake(&self, series: SeriesId) -> SeriesId {
        let first = self.names.iter().position(|name| name == self.name(series));
        first.map_or(series, SeriesId)
    }

    pub fn group_of(&self, render: RenderId) -> GroupId {
        GroupId(self.group_of_render[render.0])
    }

    pub fn group_name(&self, group: GroupId) -> &str {
        &self.group_names[group.0]
    }
}

/// The setting's dx and dy, if it has both.
pub(crate) fn grid_cell(settings: &Settings) -> Option<(f64, f64)> {
    settings
        .number(GRID_KEYS[0])
        .zip(settings.number(GRID_KEYS[1]))
}

/// Whether a cell has the least or the largest value of a key that the grid varies.
pub(crate) fn is_on_edge(cell: (f64, f64), grid: impl Iterator<Item = (f64, f64)> + Clone) -> bool {
    let beyond = |test: &dyn Fn((f64, f64)) -> bool| grid.clone().any(test);
    beyond(&|other| other.0 < cell.0) != beyond(&|other| other.0 > cell.0)
        || beyond(&|other| other.1 < cell.1) != beyond(&|other| other.1 > cell.1)
}

pub(crate) fn is_chaos(render: &RenderSetting) -> bool {
    render.repeats.is_some()
}

/// How far a render iterates.
pub(crate) fn count_in_words(render: &RenderSetting) -> String {
    let count = match COUNT_KEYS.map(|key| render.settings.get(key)) {
        [Some(count), ..] if is_chaos(render) => format!("{count} per IFS"),
        [Some(count), ..] => format!("iteration {count}"),
        [_, Some(counts), _] => format!("iterations {counts}"),
        [.., error] => format!("within {}", error.map_or(String::new(), Value::to_string)),
    };
    match render.received() {
        Some(share) => format!("{count}, {} received", Value::Number(share)),
        None => count,
    }
}
