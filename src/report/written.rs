//! What `fit` and `export` say about the fits that they have written.

use super::digits::significant;
use super::warnings::unit_warning;
use crate::pipeline::Written;
use crate::plural::counted;

pub(crate) fn summary_line(written: &Written) -> String {
    let totals = &written.totals;
    let mut facts = Vec::new();
    if let Some(error) = totals.worst_error {
        facts.push(match totals.vertices() {
            Some(vertices) => format!("{vertices} vertices"),
            None => format!("{} numbers", totals.numbers),
        });
        facts.extend((totals.bits > 0).then(|| format!("{} bits", totals.bits)));
        let min_iou = written.promise.min_iou;
        facts.extend(min_iou.map(|iou| format!("every fit at an IoU of at least {iou}")));
        facts.push(format!("worst Hausdorff distance {}", significant(error)));
    }
    let failed = written.failures.len();
    facts.extend((failed > 0).then(|| format!("{failed} failed")));
    format!(
        "Wrote {} of {} to {} as {}: {}.",
        counted(written.shapes, "shape"),
        counted(written.sources, "file"),
        written.path.display(),
        written.format.name(),
        facts.join(", ")
    )
}

/// Those about the whole come first, since a long list is cut short.
pub(crate) fn warnings_about(written: &Written) -> Vec<String> {
    let totals = &written.totals;
    let tolerance = written
        .promise
        .tolerance
        .filter(|_| totals.largest_diagonal > 0.0);
    let units = tolerance.and_then(|tolerance| unit_warning(tolerance, totals.largest_diagonal));
    let crossing = (totals.crossing > 0).then(|| {
        format!(
            "in {}, the curve crosses itself where the contour does not; `keep_simple` looks for \
             one that does not",
            counted(totals.crossing, "fit")
        )
    });
    let partial = totals.first_partial.as_ref().map(|first| {
        format!(
            "parts or holes of {} were not read, and count in no fit, distance or overlap ({first}); \
             `whole` reads an object with all of them",
            counted(totals.partial, "shape")
        )
    });
    let of_the_whole = units.into_iter().chain(partial).chain(crossing);
    of_the_whole
        .chain(written.warnings.iter().cloned())
        .collect()
}
