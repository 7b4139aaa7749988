//! An experiment, checked and expanded. The manifest stores it as it is.

use serde::{Deserialize, Serialize};

use super::outside::Provenance;
use super::{FitId, MethodId, Perturbation, RenderId, digest, indexed_by, keys};
use crate::error::Result;
use crate::fit::MOST_DESCRIPTOR_HARMONICS;
use crate::geometry::Figure;
use crate::input::ClassRule;
use crate::method::{Settings, is_coded};
use crate::metric::Metric;
use crate::model::{Model, Render};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// Heads the page.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub title: String,
    pub seed: u64,
    /// Those of the file, and after them one more for each draw of each perturbed form.
    pub datasets: Vec<Dataset>,
    pub methods: Vec<MethodSetting>,
    pub renders: Vec<RenderSetting>,
    /// The keys that were given and have no fixed column.
    pub further_columns: Vec<String>,
    pub metrics: Vec<Metric>,
    pub plates: Plates,
    pub formats: Vec<Format>,
    pub geometry: bool,
    /// The label of the method over which savings in bits are given.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reference: String,
    /// The label of the method that the paper is about.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub focus: String,
    /// The names or globs of the shapes that go on plates. Empty if the report chooses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plate_shapes: Vec<String>,
    /// In millimetres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub figure_width: Option<f64>,
    /// The harmonics of the normalised Fourier descriptors, if those are wanted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub descriptors: Option<usize>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub classify: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Dataset {
    pub name: String,
    pub path: Vec<String>,
    pub reading: Settings,
    #[serde(default, skip_serializing_if = "ClassRule::is_own")]
    pub classes: ClassRule,
    /// What is done with each shape.
    #[serde(rename = "sweeps")]
    pub fits: Vec<PlannedFit>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub perturbation: Option<Perturbation>,
}

/// One fit, and the renders that apply to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PlannedFit {
    pub method: MethodId,
    pub renders: Vec<RenderId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MethodSetting {
    pub kind: String,
    pub label: String,
    pub settings: Settings,
    /// The kind and the values that differ from the defaults, so that a new key renames nothing.
    pub identity: String,
    /// For a method that is not built in: the hash of the program that holds it, or of its files.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub code: String,
    /// Settings are ranked and tested against those with the same text here.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub comparison: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outside: Option<Provenance>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RenderSetting {
    pub settings: Settings,
    pub identity: String,
    /// `None` where nothing is random.
    pub repeats: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Plates {
    None,
    /// One setting of each series.
    Chosen,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    Svg,
    Pdf,
    Png,
}

impl Format {
    pub const ALL: [Self; 3] = [Self::Svg, Self::Pdf, Self::Png];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Png => "png",
        }
    }
}

indexed_by!(MethodId, MethodSetting);
indexed_by!(RenderId, RenderSetting);
indexed_by!(FitId, PlannedFit);

impl Dataset {
    pub fn fit_ids(&self) -> impl Iterator<Item = FitId> + use<> {
        (0..self.fits.len()).map(FitId)
    }

    pub fn fit_of(&self, method: MethodId) -> Option<FitId> {
        self.fits
            .iter()
            .position(|fit| fit.method == method)
            .map(FitId)
    }

    /// Its name, with its perturbation if it has one.
    pub fn title(&self) -> String {
        match &self.perturbation {
            Some(form) => format!("{} at {}", self.name, form.in_words()),
            None => self.name.clone(),
        }
    }

    /// Whether it is a further draw of the form before it.
    pub fn is_later_draw(&self) -> bool {
        self.perturbation.is_some_and(|form| form.draw > 1)
    }
}

impl MethodSetting {
    pub fn is_coded(&self) -> bool {
        is_coded(&self.kind, &self.settings)
    }

    pub(crate) fn runs_program(&self) -> bool {
        self.outside
            .as_ref()
            .is_some_and(|outside| !outside.command.is_empty())
    }

    /// Names the fit in the store.
    pub(crate) fn key(&self) -> u128 {
        digest(&[&self.identity, &self.code])
    }
}

impl RenderSetting {
    pub fn row_count(&self) -> usize {
        self.repeats.unwrap_or(1) as usize
    }

    /// The share of a progressive stream that is drawn, unless that is all of it.
    pub fn received(&self) -> Option<f64> {
        self.settings
            .number("received")
            .filter(|&share| share < 1.0)
    }

    /// The points of a row that did not fail.
    pub fn draw(&self, model: &Model, seed: u64, repeat: usize) -> Result<Figure> {
        let render = self.render(seed, repeat)?;
        match self.received() {
            Some(share) => model.received(share)?.render(&render),
            None => model.render(&render),
        }
    }

    /// `repeat` counts from 1.
    pub fn render(&self, seed: u64, repeat: usize) -> Result<Render> {
        Ok(Render {
            seed,
            repeat: repeat as u64,
            ..keys::render_of(&self.settings)?
        })
    }
}

impl Plan {
    /// The datasets as the file names them.
    pub fn clean_datasets(&self) -> &[Dataset] {
        &self.datasets[..self
            .datasets
            .partition_point(|dataset| dataset.perturbation.is_none())]
    }

    pub fn is_perturbed(&self) -> bool {
        self.clean_datasets().len() < self.datasets.len()
    }

    /// Whether each perturbed dataset follows the clean ones, among all the draws of its form.
    fn has_whole_forms(&self) -> bool {
        let clean = self
            .datasets
            .iter()
            .take_while(|dataset| dataset.perturbation.is_none())
            .count();
        let mut rest = &self.datasets[clean..];
        while let Some(first) = rest.first() {
            let form = first
                .perturbation
                .filter(|form| form.clean < clean && form.draws > 0);
            let Some((form, draws)) =
                form.and_then(|form| Some((form, rest.split_off(..form.draws)?)))
            else {
                return false;
            };
            let is_draw = |(dataset, draw): (&Dataset, usize)| {
                dataset.perturbation == Some(Perturbation { draw, ..form })
                    && dataset.fits == first.fits
            };
            if !draws.iter().zip(1..).all(is_draw) {
                return false;
            }
        }
        true
    }

    /// The render and the repeat of each of a fit's rows, in order.
    pub fn rows<'a>(
        &'a self,
        planned: &'a PlannedFit,
    ) -> impl Iterator<Item = (RenderId, usize)> + 'a {
        planned.renders.iter().flat_map(|&render| {
            (1..=self.renders[render].row_count()).map(move |repeat| (render, repeat))
        })
    }

    pub fn rows_per_shape(&self, dataset: &Dataset) -> usize {
        dataset
            .fits
            .iter()
            .flat_map(|planned| &planned.renders)
            .map(|&render| self.renders[render].row_count())
            .sum()
    }

    /// What names each row among those of one fit, by render and repeat.
    pub(crate) fn row_keys(&self) -> Vec<Vec<u64>> {
        let metrics = self
            .metrics
            .iter()
            .map(|metric| metric.name())
            .collect::<Vec<_>>()
            .join(" ");
        let keys = |render: &RenderSetting| {
            let seed = render
                .repeats
                .map_or(String::new(), |_| self.seed.to_string());
            (1..=render.row_count())
                .map(|repeat| {
                    digest(&[&render.identity, &repeat.to_string(), &seed, &metrics]) as u64
                })
                .collect()
        };
        self.renders.iter().map(keys).collect()
    }

    /// Whether every position in the plan points at something. A manifest can have been edited.
    pub(crate) fn is_consistent(&self) -> bool {
        let valid = |planned: &PlannedFit| {
            planned.method.0 < self.methods.len()
                && !planned.renders.is_empty()
                && planned
                    .renders
                    .iter()
                    .all(|&render| render.0 < self.renders.len())
        };
        !self.metrics.is_empty()
            && !self.formats.is_empty()
            && self.has_whole_forms()
            && self
                .descriptors
                .is_none_or(|count| (1..=MOST_DESCRIPTOR_HARMONICS).contains(&count))
            && self
                .datasets
                .iter()
                .flat_map(|dataset| &dataset.fits)
                .all(valid)
    }
}
