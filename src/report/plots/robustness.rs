//! A measure against the levels of a perturbation.

use super::lines::{Line, LinePlot};
use super::plot::{Chart, spread};
use crate::analysis::robustness::Course;
use crate::analysis::stats::Spread;
use crate::analysis::view::Measure;
use crate::experiment::{Axis, FitId};
use crate::plural::counted;
use crate::report::draw::Style;
use crate::report::words::capitalised;

pub(crate) fn shapes_in_words(course: &Course<'_>) -> String {
    let shapes = counted(course.shapes.len(), "shape");
    match course.shapes.len() == course.clean.view.traced_count() {
        true => shapes,
        false => format!("the {shapes} that all methods fitted at all levels"),
    }
}

/// `None` if no fit has the measure.
pub(crate) fn chart(course: &Course<'_>, measure: Measure) -> Option<Chart> {
    let (view, axis, held) = (course.clean.view, course.axis, course.held());
    let clean = held.is_empty().then_some(course.clean);
    let line = |&rival: &FitId| {
        let mut points = Vec::new();
        for &form in clean.iter().chain(&course.forms) {
            let sample = course.sample(form, rival, measure);
            let sample = course.shapes.iter().map(|&shape| sample[shape]).collect();
            points.extend(Spread::of(vec![form.level(axis)]).zip(spread(&sample)));
        }
        Line {
            name: view.series.name(view.series_of(rival)).to_owned(),
            remarks: Vec::new(),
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
        "{}: {} against {}{held}. Marks are medians over {}, with their quartiles.{}",
        capitalised(&view.occasion(course.rivals[0])),
        view.measure_in_words(measure),
        axis.name(),
        shapes_in_words(course),
        plot.on_zeros()
    );
    let name = format!(
        "{}-vs-{}",
        view.column(measure).replace('_', "-"),
        axis.name()
    );
    Some(Chart::new(name, caption, plot.if_not_empty()?))
}
