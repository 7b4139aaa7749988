//! A measure against the levels of a perturbation.

use super::lines::{Line, LinePlot};
use super::plot::{Chart, on_medians, shortfall, spread};
use crate::analysis::robustness::Course;
use crate::analysis::stats::Spread;
use crate::analysis::view::Measure;
use crate::experiment::{Axis, FitId};
use crate::report::draw::Style;
use crate::report::words::capitalised;

/// `None` if no fit has the measure.
pub(crate) fn chart(course: &Course<'_>, measure: Measure) -> Option<Chart> {
    let (view, axis, held) = (course.clean.view, course.axis, course.held());
    let clean = held.is_empty().then_some(course.clean);
    let line = |&rival: &FitId| {
        let (mut points, mut fewest) = (Vec::new(), view.traced_count());
        for &form in clean.iter().chain(&course.forms) {
            let sample = course.sample(form, rival, measure);
            fewest = fewest.min(sample.iter().flatten().count());
            points.extend(Spread::of(vec![form.level(axis)]).zip(spread(&sample)));
        }
        Line {
            name: view.series.name(view.series_of(rival)).to_owned(),
            remarks: vec![shortfall(view, Some(fewest))],
            style: Style::of(view, rival),
            points,
        }
    };
    let across = match axis {
        Axis::Noise => format!("Noise ({})", view.unit),
        Axis::Rotation => "Rotation (degrees)".to_owned(),
        Axis::Scale => "Scale".to_owned(),
    };
    let lines = course.rivals.iter().map(line).collect();
    let plot = LinePlot {
        log: [axis == Axis::Scale, true],
        bands: true,
        ..LinePlot::new([across, view.heading(measure)], lines)
    };
    let held = if held.is_empty() {
        held
    } else {
        format!(", at {held}")
    };
    let caption = format!(
        "{}: {} against {}{held}. {}{}",
        capitalised(&view.occasion(course.rivals[0])),
        view.measure_in_words(measure),
        axis.name(),
        on_medians(view),
        plot.on_zeros()
    );
    let name = format!(
        "{}-vs-{}",
        view.column(measure).replace('_', "-"),
        axis.name()
    );
    Some(Chart::new(name, caption, plot.if_not_empty()?))
}
