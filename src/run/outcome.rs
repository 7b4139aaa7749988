//! A finished run, read back from its store. Every report is drawn from this, however it was run.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::drift::drifts;
use super::evaluate::Traced;
use super::manifest::Input;
use super::results::{ShapeOutcome, ShapeResults, StoreKeys, incomplete};
use super::store::{Needed, Place, Store, Subject};
use super::tally::Tally;
use super::{Folder, Manifest};
use crate::contour::Contour;
use crate::error::Result;
use crate::experiment::Plan;
use crate::geometry::Index;
use crate::metric::box_dimension;

/// A run's shapes and tallies. Its rows and its geometry stay on disk.
pub(crate) struct Outcome {
    pub manifest: Manifest,
    /// By dataset, then by input.
    shapes: Vec<ShapeOutcome>,
    /// One for each dataset. The draws of a perturbed form share one, which holds their means.
    pub tallies: Vec<Arc<Tally>>,
    /// For each dataset, what its rule for classes left over.
    pub class_remarks: Vec<Vec<String>>,
    store: Store,
    keys: StoreKeys,
}

impl Outcome {
    pub fn load(manifest: Manifest, folder: &Folder) -> Result<Self> {
        let store = Store::open(&folder.store())?;
        let inputs = &manifest.inputs;
        let by_input = (0..inputs.len())
            .into_par_iter()
            .map(|number| shapes_of(&store, number, &inputs[number]))
            .collect::<Result<Vec<_>>>()?;
        let mut shapes: Vec<ShapeOutcome> = by_input.into_iter().flatten().collect();
        name_apart(&mut shapes);
        let datasets = 0..manifest.experiment.datasets.len();
        let class_remarks = datasets
            .map(|dataset| give_classes(&manifest, dataset, &mut shapes))
            .collect::<Result<_>>()?;
        let mut outcome = Self {
            keys: StoreKeys::of(&manifest.experiment),
            manifest,
            shapes,
            tallies: Vec::new(),
            class_remarks,
            store,
        };
        if outcome.plan().is_perturbed() {
            outcome.measure_drifts()?;
        }
        for position in 0..outcome.plan().datasets.len() {
            let tally = match outcome.tallies.last() {
                Some(of_form) if outcome.plan().datasets[position].is_later_draw() => {
                    of_form.clone()
                }
                _ => Arc::new(outcome.tally(position, folder)?),
            };
            outcome.tallies.push(tally);
        }
        Ok(outcome)
    }

    fn tally(&self, position: usize, folder: &Folder) -> Result<Tally> {
        let dataset = &self.plan().datasets[position];
        let count = dataset.perturbation.map_or(1, |form| form.draws);
        let draws: Vec<&[ShapeOutcome]> = (position..position + count)
            .map(|draw| self.shapes_of(draw))
            .collect();
        let scratch = folder.store().join(format!("columns-{position}"));
        Tally::of(
            self.plan(),
            dataset,
            &draws,
            &|shape| self.results(shape),
            scratch,
        )
    }

    fn measure_drifts(&mut self) -> Result<()> {
        let plan = self.plan();
        let clean_shapes = self
            .shapes
            .iter()
            .take_while(|shape| plan.datasets[shape.dataset].perturbation.is_none());
        let by_name: HashMap<(usize, &str), &ShapeOutcome> = clean_shapes
            .map(|shape| ((shape.dataset, shape.name.as_str()), shape))
            .collect();
        let of_shape = |shape: &ShapeOutcome| {
            let dataset = plan.datasets[shape.dataset]
                .perturbation
                .map_or(shape.dataset, |form| form.clean);
            match by_name.get(&(dataset, shape.name.as_str())) {
                Some(clean) => drifts(plan, &self.results(shape)?, &self.results(clean)?),
                None => Ok(Vec::new()),
            }
        };
        let all: Vec<_> = self
            .shapes
            .par_iter()
            .map(of_shape)
            .collect::<Result<_>>()?;
        for (shape, drifts) in self.shapes.iter_mut().zip(all) {
            shape.drifts = drifts;
        }
        Ok(())
    }

    pub fn plan(&self) -> &Plan {
        &self.manifest.experiment
    }

    /// `dataset` is a position in the plan.
    pub fn shapes_of(&self, dataset: usize) -> &[ShapeOutcome] {
        let [start, end] = [dataset, dataset + 1]
            .map(|bound| self.shapes.partition_point(|shape| shape.dataset < bound));
        &self.shapes[start..end]
    }

    pub fn results<'a>(&self, shape: &'a ShapeOutcome) -> Result<ShapeResults<'a>> {
        let subject = Subject::input(&self.manifest.inputs[shape.input].key).shape(shape.position);
        ShapeResults::of(shape, self.store.read(subject)?, self.plan(), &self.keys)
    }

    /// Deletes the results of inputs that are gone or have changed, and of other versions. With
    /// `sheds_settings`, also the fits and rows that the plan does not ask for.
    pub fn prune_store(self, sheds_settings: bool) -> Result<()> {
        let plan = &self.manifest.experiment;
        let needed: Vec<Needed> = plan
            .datasets
            .iter()
            .map(|dataset| self.keys.needed_by(plan, dataset))
            .collect();
        let kept = |input: &Input| {
            let needed = sheds_settings.then_some(&needed[input.dataset]);
            (Subject::input(&input.key), needed)
        };
        self.store
            .prune(&self.manifest.inputs.iter().map(kept).collect())
    }
}

fn shapes_of(store: &Store, number: usize, input: &Input) -> Result<Vec<ShapeOutcome>> {
    let records: Option<Vec<Traced>> = store.read(Subject::input(&input.key))?.get(Place::INPUT);
    let records = records.ok_or_else(|| incomplete(&input.file))?;
    let shape = |position: usize| {
        let traced = records[position].clone();
        let saved = store.read(Subject::input(&input.key).shape(position))?;
        let contour: Option<Contour> = saved.get(Place::of_shape(position));
        Ok(ShapeOutcome {
            box_dimension: contour.as_ref().and_then(dimension_of),
            rings: contour.map(|contour| contour.figure.runs.len()),
            drifts: Vec::new(),
            dataset: input.dataset,
            input: number,
            position,
            name: traced.name_in(&input.shape),
            class: if traced.class.is_empty() {
                &input.class
            } else {
                &traced.class
            }
            .clone(),
            traced,
        })
    };
    (0..records.len())
        .into_par_iter()
        .map(shape)
        .collect::<Result<Vec<_>>>()
}

/// Applies a dataset's rule for classes to its shapes, and returns the remarks on that.
fn give_classes(
    manifest: &Manifest,
    dataset: usize,
    shapes: &mut [ShapeOutcome],
) -> Result<Vec<String>> {
    let rule = &manifest.experiment.datasets[dataset].classes;
    let (classifier, mut all) = (rule.classifier()?, Vec::new());
    for shape in shapes
        .iter_mut()
        .filter(|shape| shape.dataset == dataset && !rule.is_own())
    {
        let found = classifier.find(
            &shape.name,
            &manifest.inputs[shape.input].file,
            &shape.class,
        );
        shape.class.clone_from(&found.class);
        all.push((shape.name.clone(), found));
    }
    Ok(rule.remarks(&all))
}

fn dimension_of(contour: &Contour) -> Option<f64> {
    let index = Index::new(&contour.figure);
    box_dimension(&index, &index)
}

/// A file can be called what another file's record is.
fn name_apart(shapes: &mut [ShapeOutcome]) {
    let mut taken = HashSet::new();
    for shape in shapes {
        while !taken.insert((shape.dataset, shape.name.clone())) {
            shape.name.push('+');
        }
    }
}
