//! Which methods of a comparison are not independent: one contains another, or two find the same curves.

use rayon::prelude::*;

use super::searches::SearchKind;
use super::view::{Measure, ShapeValues, View};
use crate::error::Result;
use crate::experiment::FitId;
use crate::fit::Search;
use crate::method::Candidate;
use crate::metric::hausdorff;

/// Curves are the same within this share of their diagonal, and are drawn a tenth as finely to tell.
const SAME: f64 = 1e-4;
/// A few shapes can agree by chance, as a triangle's fits do. A pair is twins from this share on.
const LEAST_SHARE: f64 = 0.25;
/// In a larger field, no twins are sought.
const MOST_RIVALS: usize = 32;

/// Two fits with the same limit curve on some shapes.
pub(crate) struct Twins {
    /// In the order of the experiment.
    pub fit_ids: [FitId; 2],
    pub shapes: usize,
}

/// Whether every model of the second method is a model of the first, which is another kind of curve.
pub(crate) fn contains(view: &View<'_>, outer: FitId, inner: FitId) -> bool {
    let searches = |fit_id: FitId| -> Vec<Search> {
        let setting = view.setting(fit_id);
        let kind = view.series.built_in.get(&setting.kind).ok();
        let kind = kind.filter(|_| *view.search(fit_id) != SearchKind::Outside);
        let candidates = kind.and_then(|kind| kind.candidates(&setting.settings).ok());
        let search = |candidate| match candidate {
            Candidate::Search(search) => Some(search),
            Candidate::Other(_) => None,
        };
        candidates
            .into_iter()
            .flatten()
            .filter_map(search)
            .collect()
    };
    let (outers, inners) = (searches(outer), searches(inner));
    let is_contained = |inner: &Search| outers.iter().any(|outer| outer.can_draw(inner));
    view.curve_of(outer) != view.curve_of(inner)
        && !inners.is_empty()
        && inners.iter().all(is_contained)
}

pub(super) fn twins(view: &View<'_>, rivals: &[FitId]) -> Result<Vec<Twins>> {
    let mut rivals = rivals.to_vec();
    rivals.sort();
    rivals.truncate(if rivals.len() > MOST_RIVALS {
        0
    } else {
        MOST_RIVALS
    });
    let sample = |&fit_id: &FitId| view.fit_sample(fit_id, Measure::FitError);
    let errors: Vec<ShapeValues> = rivals.iter().map(sample).collect();
    let least = (LEAST_SHARE * view.traced_count() as f64).ceil().max(1.0) as usize;
    let mut found = Vec::new();
    for (first, second) in
        (0..rivals.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    {
        // The same curve has the same error, which spares reading most models.
        let has_one_error = |&shape: &usize| match (errors[first][shape], errors[second][shape]) {
            (Some(a), Some(b)) => (a - b).abs() <= 1e-6 * a.max(b),
            _ => false,
        };
        let suspects: Vec<usize> = (0..view.shapes.len()).filter(has_one_error).collect();
        if suspects.len() >= least {
            let fit_ids = [rivals[first], rivals[second]];
            let same = suspects
                .par_iter()
                .map(|&shape| is_one_curve(view, shape, fit_ids).map(usize::from));
            let shapes = same.sum::<Result<usize>>()?;
            found.extend((shapes >= least).then_some(Twins { fit_ids, shapes }));
        }
    }
    Ok(found)
}

fn is_one_curve(view: &View<'_>, shape: usize, fit_ids: [FitId; 2]) -> Result<bool> {
    let results = view.outcome.results(&view.shapes[shape])?;
    let [one, other] = fit_ids.map(|fit_id| results.model(fit_id));
    let (one, other) = (one?, other?);
    if one.limit().segments.len() != other.limit().segments.len() {
        return Ok(false);
    }
    let [one, other] = [one, other].map(|model| model.flattened(SAME / 10.0));
    Ok(hausdorff(&one, &other) <= SAME * one.bounds().diagonal())
}
