//! A finished run, read back from its store. Every report is drawn from this, however it was run.

use std::collections::HashSet;

use rayon::prelude::*;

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
    /// One for each dataset.
    pub tallies: Vec<Tally>,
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
        let tally = |(position, dataset)| {
            let scratch = folder.store().join(format!("columns-{position}"));
            Tally::of(
                outcome.plan(),
                dataset,
                outcome.shapes_of(position),
                &|shape| outcome.results(shape),
                scratch,
            )
        };
        outcome.tallies = outcome
            .plan()
            .datasets
            .iter()
            .enumerate()
            .map(tally)
            .collect::<Result<_>>()?;
        Ok(outcome)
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
