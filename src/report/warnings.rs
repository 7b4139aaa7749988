//! What a user should check before trusting a run.

use super::digits::significant;
use crate::analysis::view::{Measure, View};
use crate::experiment::FitId;
use crate::method::suggestion;
use crate::plural::counted;
use crate::run::ShapeOutcome;

/// A tolerance outside these shares of a shape's diagonal is probably in the wrong unit.
const SENSIBLE_TOLERANCE: std::ops::RangeInclusive<f64> = 2e-6..=0.15;

pub(super) fn warnings(view: &View<'_>) -> Vec<String> {
    let name = &view.dataset.name;
    let mut warnings: Vec<String> = view
        .class_remarks
        .iter()
        .map(|remark| format!("{name}: {remark}"))
        .collect();
    warnings.extend(
        dense_curves(view)
            .iter()
            .map(|notice| format!("{name}: {notice}")),
    );
    let mut tolerances: Vec<f64> = view
        .compared
        .iter()
        .filter_map(|&fit_id| view.setting(fit_id).settings.number("tolerance"))
        .collect();
    tolerances.sort_by(f64::total_cmp);
    tolerances.dedup();
    let doubt = |shape: &ShapeOutcome| {
        tolerances.iter().find_map(|&tolerance| {
            unit_warning(tolerance, shape.traced.size.as_ref().ok()?.diagonal)
        })
    };
    let mut doubts = view
        .shapes
        .iter()
        .filter_map(|shape| Some((&shape.name, doubt(shape)?)));
    if let Some((shape, warning)) = doubts.next() {
        let others = Some(doubts.count())
            .filter(|&count| count > 0)
            .map_or(String::new(), |count| format!(" and {count} more"));
        warnings.push(format!("{name}: {shape}{others}: {warning}"));
    }
    for (fit_id, tally) in view.dataset.fit_ids().zip(&view.tally.fits) {
        let title = || format!("{name}: {}", view.title(fit_id));
        if tally.with_failed_tries > 0 {
            warnings.push(format!(
                "{}: some values of the tuned parameter failed on {}, so a better one may have been \
                 missed; see `failed_tries`, and set `tune_min` and `tune_max`",
                title(),
                counted(tally.with_failed_tries, "shape")
            ));
        }
        if tally.is_self_reported
            && !view.setting(fit_id).is_coded()
            && view
                .fit_sample(fit_id, Measure::Bits)
                .iter()
                .any(Option::is_some)
        {
            warnings.push(format!(
                "{}: it reports bits, and is ranked by numbers; `coded = true` ranks it by its \
                 bits",
                title()
            ));
        }
    }
    warnings.extend(view.shapes.iter().flat_map(|shape| {
        shape
            .traced
            .warnings
            .iter()
            .map(move |warning| format!("{name}: {}: {warning}", shape.name))
    }));
    warnings
}

/// A sentence for each series whose dense curves are counted as polygons.
pub(super) fn dense_curves(view: &View<'_>) -> Vec<String> {
    let notice = |fit_ids: &[FitId]| {
        let shapes = fit_ids
            .iter()
            .map(|fit_id| view.tally.fits[fit_id.0].dense_polygons)
            .max()?;
        (shapes > 0).then(|| {
            format!(
                "{} returns a dense curve and no cost on {}, so it is counted as a polygon, at 2 numbers a \
                 point. To give its true cost, return the points as `curve` with `numbers` or `bits`.",
                view.series_title(fit_ids[0]),
                counted(shapes, "shape")
            )
        })
    };
    view.compared_by_series().filter_map(notice).collect()
}

/// A warning if a tolerance is probably meant for other units than the shape's.
pub(crate) fn unit_warning(tolerance: f64, diagonal: f64) -> Option<String> {
    (!SENSIBLE_TOLERANCE.contains(&(tolerance / diagonal))).then(|| {
        format!(
            "tolerance {tolerance} is out of proportion to a diagonal of {}; a tolerance is in \
             the shape's own units, and `scale_to = 1000` gives every shape one size",
            significant(diagonal)
        )
    })
}

/// One for each entry of `plate_shapes` that means no shape of any dataset.
pub(super) fn unknown_plate_shapes(views: &[View<'_>]) -> Vec<String> {
    let known = || {
        views
            .iter()
            .flat_map(|view| view.shapes)
            .filter(|shape| shape.traced.size.is_ok())
            .map(|shape| shape.name.as_str())
    };
    let names = views[0].plan.plate_shapes.iter();
    let unknown = names.filter(|name| views.iter().all(|view| view.shapes_called(name).is_empty()));
    unknown
        .map(|name| {
            format!(
                "`plate_shapes` names \"{name}\", which is no shape that could be read{}",
                suggestion(name, known())
            )
        })
        .collect()
}
