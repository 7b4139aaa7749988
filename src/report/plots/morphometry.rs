//! The plots of Fourier descriptors: their principal components, their power, and the accuracy of classes.

use super::lines::{Line, LinePlot};
use super::plot::{Chart, on_medians, spread};
use super::scatter::{Cloud, ScatterPlot};
use crate::analysis::classes::{Class, classes};
use crate::analysis::components::Components;
use crate::analysis::morphometry::{Accuracy, Morphometry};
use crate::analysis::stats::Spread;
use crate::analysis::view::{Measure, View};
use crate::experiment::FitId;
use crate::plural::counted;
use crate::report::digits::percent;
use crate::report::draw::Style;

pub(super) fn charts(view: &View<'_>, found: &Morphometry) -> Vec<Chart> {
    let accuracies =
        [Measure::Numbers, Measure::Bits].map(|cost| accuracy(view, &found.accuracies, cost));
    [components(view, found), power(view, found)]
        .into_iter()
        .chain(accuracies)
        .flatten()
        .collect()
}

fn exactly(value: f64) -> Spread {
    Spread {
        min: value,
        q1: value,
        median: value,
        q3: value,
        max: value,
    }
}

fn components(view: &View<'_>, found: &Morphometry) -> Option<Chart> {
    let components = Components::of(
        &found
            .rows
            .iter()
            .flatten()
            .map(Vec::as_slice)
            .collect::<Vec<_>>(),
    )?;
    let cloud = |class: &Class<'_>| {
        let point = |&shape: &usize| {
            Some((
                view.shapes[shape].name.clone(),
                components.scores(found.rows[shape].as_ref()?),
            ))
        };
        Cloud {
            name: class.title().to_owned(),
            points: class.members.iter().filter_map(point).collect(),
        }
    };
    let plot = ScatterPlot {
        labels: [0, 1].map(|axis| {
            format!(
                "Component {} ({} of the variance)",
                axis + 1,
                percent(components.shares[axis])
            )
        }),
        clouds: classes(view)
            .iter()
            .map(cloud)
            .filter(|cloud| !cloud.points.is_empty())
            .collect(),
    };
    let caption = format!(
        "The first two principal components of the normalised Fourier descriptors, from {}, with a \
         mark for each shape.",
        counted(found.harmonics, "harmonic")
    );
    Some(Chart::new("components", caption, plot))
}

fn power(view: &View<'_>, found: &Morphometry) -> Option<Chart> {
    let point =
        |(harmonics, &(_, shares)): (u32, &(f64, Spread))| (exactly(harmonics.into()), shares);
    let line = Line {
        name: "The contours".to_owned(),
        remarks: Vec::new(),
        style: Style::REFERENCE,
        points: (1..).zip(&found.cumulative_power).map(point).collect(),
    };
    let plot = LinePlot {
        log: [false; 2],
        bands: true,
        ..LinePlot::new(
            ["Harmonics", "Cumulative share of the power"].map(str::to_owned),
            vec![line],
        )
    };
    let caption = format!(
        "The share of the Fourier power that the first harmonics hold. {}",
        on_medians(view)
    );
    Some(Chart::new("harmonic-power", caption, plot.if_not_empty()?))
}

fn accuracy(view: &View<'_>, accuracies: &[Accuracy], cost: Measure) -> Option<Chart> {
    let with_interval = |accuracy: &Accuracy| {
        let [q1, q3] = accuracy.interval();
        Spread {
            q1,
            q3,
            ..exactly(accuracy.share())
        }
    };
    let point = |&fit_id: &FitId| {
        let accuracy = accuracies.iter().find(|one| one.fit_id == Some(fit_id))?;
        Some((
            exactly(spread(&view.fit_sample(fit_id, cost))?.median),
            with_interval(accuracy),
        ))
    };
    let line = |fit_ids: &[FitId]| Line {
        name: view.series_title(fit_ids[0]),
        remarks: Vec::new(),
        style: Style::of(view, fit_ids[0]),
        points: fit_ids.iter().filter_map(point).collect(),
    };
    let series = view
        .compared_by_series()
        .filter(|fit_ids| view.cost(fit_ids[0]) == cost);
    let labels = [view.heading(cost), "Accuracy".to_owned()];
    let plot = LinePlot {
        log: [true, false],
        level: Some((
            "The contours themselves".to_owned(),
            with_interval(accuracies.first()?),
        )),
        ..LinePlot::new(labels, series.map(line).collect())
    };
    let caption = "The share of the fits whose nearest neighbour, by Fourier descriptors, is of their \
                   own class, against the median cost. Bars and the band are 95% intervals.";
    Some(Chart::new(
        format!("accuracy-vs-{}", view.column(cost)),
        caption.to_owned(),
        plot.if_not_empty()?,
    ))
}
