//! How far the fit of a perturbed shape is from the clean contour, and from the clean fit.

use super::Drift;
use super::results::ShapeResults;
use crate::contour::FLATNESS;
use crate::error::Result;
use crate::experiment::{Axis, FitId, Plan};
use crate::geometry::{Figure, Index, Point};
use crate::metric::{Metric, measure_indexed};
use crate::model::Model;
use crate::pipeline::Motion;

/// One for each of the shape's fits that has a model. `shape` can be `clean` itself.
pub(super) fn drifts(
    plan: &Plan,
    shape: &ShapeResults<'_>,
    clean: &ShapeResults<'_>,
) -> Result<Vec<Option<Drift>>> {
    if shape.fits.is_empty() || clean.fits.is_empty() {
        return Ok(Vec::new());
    }
    let [dataset, clean_dataset] = [shape, clean].map(|one| &plan.datasets[one.dataset]);
    let (contour, form) = (clean.contour()?, dataset.perturbation.unwrap_or_default());
    // Not every model can be turned, so the clean contour is taken to the fit.
    let (motion, scale) = (Motion::of(&form, &contour), form.level(Axis::Scale));
    let moved = Index::new(&contour.figure.mapped(&|point| motion.apply(point)));
    let of_fit = |fit_id: FitId| -> Result<Option<Drift>> {
        let Ok(verdict) = &shape.fits[fit_id].fit else {
            return Ok(None);
        };
        let model = shape.model(fit_id)?;
        let curve = Index::new(&model.flattened(FLATNESS));
        let mean_distance = measure_indexed(&moved, &curve, &[Metric::MeanDistance], &|_| None)[0];
        let twin = clean_dataset.fit_of(dataset.fits[fit_id].method);
        let twin = twin.filter(|&twin| clean.good_fit(twin).is_some());
        let clean_knots = twin
            .map(|twin| clean.model(twin))
            .transpose()?
            .and_then(|model| knots(&model));
        let shift = knots(&model)
            .zip(clean_knots)
            .map(|(own, clean)| knot_shift([own, clean.mapped(&|point| motion.apply(point))]));
        Ok(Some(Drift {
            hausdorff: match dataset.perturbation {
                Some(_) => model.limit_distance(&moved, None) / scale,
                None => verdict.error,
            },
            mean_distance: mean_distance.map(|distance| distance / scale),
            knot_shift: shift.map(|shift| shift / scale),
        }))
    };
    dataset.fit_ids().map(of_fit).collect()
}

/// Where its segments meet. A Fourier series has no such places.
fn knots(model: &Model) -> Option<Figure> {
    if model.fourier_series().is_some() {
        return None;
    }
    let mut knots: Vec<Point> = model
        .limit()
        .segments
        .iter()
        .flat_map(|segment| segment.ends())
        .collect();
    knots.sort_by_key(|knot| knot.key());
    knots.dedup();
    Some(Figure::dots(knots))
}

/// The mean distance to the nearest knot of the other fit, averaged over both ways.
fn knot_shift([one, other]: [Figure; 2]) -> f64 {
    let mean = |from: &Figure, to: &Figure| {
        let index = Index::new(to);
        let distances = from
            .points
            .iter()
            .map(|&knot| index.nearest(knot, 0, 0.0).distance);
        distances.sum::<f64>() / from.points.len() as f64
    };
    (mean(&one, &other) + mean(&other, &one)) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_further_knot_counts_one_way() {
        let dots = |xs: &[f64]| Figure::dots(xs.iter().map(|&x| Point::new(x, 0.0)).collect());
        // From the first, 1 and 0. From the second, 1, 5 and 0.
        assert_eq!(
            knot_shift([dots(&[0.0, 10.0]), dots(&[1.0, 5.0, 10.0])]),
            1.25
        );
    }
}
