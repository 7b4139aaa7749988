//! How much of a model is which kind of segment. A Bézier model can be mostly lines.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::view::View;
use crate::error::Result;
use crate::experiment::FitId;
use crate::model::{Curve, Model, Segment};
use crate::run::ShapeOutcome;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SegmentForm {
    Line,
    /// A polynomial curve of this degree.
    Curve(usize),
    Arc,
    Conic,
    Fractal,
}

/// The segments of each form, over all the shapes on which a fit met its target.
#[derive(Clone, Default)]
pub(crate) struct Mix(BTreeMap<SegmentForm, usize>);

impl SegmentForm {
    fn of(segment: &Segment) -> Self {
        match segment.bezier_points().map(|points| points.len() - 1) {
            Some(1) => Self::Line,
            Some(degree) => Self::Curve(degree),
            None if segment.is_arc() => Self::Arc,
            None if segment.weight().is_some() => Self::Conic,
            None => Self::Fractal,
        }
    }

    pub fn in_words(self) -> String {
        match self {
            Self::Line => "lines".to_owned(),
            Self::Curve(2) => "quadratics".to_owned(),
            Self::Curve(3) => "cubics".to_owned(),
            Self::Curve(degree) => format!("curves of degree {degree}"),
            Self::Arc => "arcs".to_owned(),
            Self::Conic => "conics".to_owned(),
            Self::Fractal => "fractals".to_owned(),
        }
    }
}

impl Mix {
    fn of(model: &Model) -> Self {
        let mut mix = Self::default();
        if let Curve::Pifs(pifs) = &model.curve {
            for segment in &pifs.segments {
                *mix.0.entry(SegmentForm::of(segment)).or_default() += 1;
            }
        }
        mix
    }

    fn add(&mut self, other: Self) {
        for (form, count) in other.0 {
            *self.0.entry(form).or_default() += count;
        }
    }

    /// Each form's share of the segments, or nothing if all are of one form.
    pub fn shares(&self) -> Vec<(SegmentForm, f64)> {
        if self.0.len() < 2 {
            return Vec::new();
        }
        let all: usize = self.0.values().sum();
        self.0
            .iter()
            .map(|(&form, &count)| (form, count as f64 / all as f64))
            .collect()
    }
}

/// The mix of each compared fit, from its models in the store.
pub(super) fn mixes(view: &View<'_>) -> Result<BTreeMap<FitId, Mix>> {
    let of_shape = |shape: &ShapeOutcome| -> Result<BTreeMap<FitId, Mix>> {
        let results = view.outcome.results(shape)?;
        let mut mixes = BTreeMap::new();
        for &fit_id in &view.compared {
            if results.good_fit(fit_id).is_some() {
                mixes.insert(fit_id, Mix::of(&results.model(fit_id)?));
            }
        }
        Ok(mixes)
    };
    let all: Mutex<BTreeMap<FitId, Mix>> = Mutex::default();
    view.shapes.par_iter().try_for_each(|shape| {
        let more = of_shape(shape)?;
        let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
        for (fit_id, mix) in more {
            all.entry(fit_id).or_default().add(mix);
        }
        Ok(())
    })?;
    Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
}
