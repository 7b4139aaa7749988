//! `summary.csv`, and the same for each class in `classes.csv`.

use std::io::Write;

use super::lines::Lines;
use crate::analysis::classes::classes;
use crate::analysis::summary::{Statistics, Summary, measures, summarise};
use crate::analysis::view::{Measure, View};
use crate::error::Result;
use crate::run::{Drift, Stage};

const CLASSES_AT_ONCE: usize = 64;
const STATISTICS: [&str; 8] = [
    "mean", "ci_low", "ci_high", "median", "sd", "q1", "q3", "worst",
];

pub(crate) fn write(
    views: &[&View<'_>],
    summaries: &[Vec<Summary>],
    stage: &Stage<'_>,
) -> Result<()> {
    let mut lines = header(views, None);
    for (view, summaries) in views.iter().zip(summaries) {
        summaries
            .iter()
            .for_each(|summary| write_line(view, None, summary, &mut lines));
    }
    stage.write("summary.csv", lines.into_bytes())?;

    stage.write_with("classes.csv", |out| {
        out.write_all(&header(views, Some("class")).into_bytes())?;
        views
            .iter()
            .zip(summaries)
            .try_for_each(|(view, whole)| write_classes(view, whole, out))
    })
}

fn write_classes(view: &View<'_>, whole: &[Summary], out: &mut dyn Write) -> std::io::Result<()> {
    let all = classes(view);
    for some in all.chunks(CLASSES_AT_ONCE) {
        let members: Vec<&[usize]> = some.iter().map(|class| &class.members[..]).collect();
        let (own, mut lines) = (
            (all.len() > 1).then(|| summarise(view, &members)),
            Lines::new(),
        );
        for (position, class) in some.iter().enumerate() {
            let summaries = own.as_ref().map_or(whole, |own| &own[position]);
            summaries
                .iter()
                .for_each(|summary| write_line(view, Some(class.name), summary, &mut lines));
        }
        out.write_all(&lines.into_bytes())?;
    }
    Ok(())
}

fn header(views: &[&View<'_>], class: Option<&str>) -> Lines {
    let mut lines = Lines::new();
    lines
        .text("dataset")
        .texts(class)
        .texts(["method", "label"])
        .asked_headings(views[0].plan, "repeats");
    lines.texts(["shapes", "failed", "segments_mean", "points_mean"]);
    let headings =
        |measure: Measure| STATISTICS.map(|name| format!("{}_{name}", views[0].column(measure)));
    for measure in measures(views[0].plan)
        .into_iter()
        .filter(|&measure| measure != Measure::Bits)
    {
        lines.texts(headings(measure));
    }
    lines
        .texts(["worst_shape", "shapes_with_crossings", "comparison"])
        .texts(headings(Measure::Bits))
        .texts(["bits_per_point_mean", "fit_numbers_mean"])
        .form_headings(views[0].plan, "draws")
        .texts(
            Drift::COLUMNS
                .iter()
                .filter(|_| views[0].plan.is_perturbed())
                .map(|column| format!("{column}_mean")),
        )
        .end();
    lines
}

fn write_line(view: &View<'_>, class: Option<&str>, summary: &Summary, lines: &mut Lines) {
    let (method, render) = (
        view.setting(summary.rendering.fit_id),
        &view.plan.renders[summary.rendering.render],
    );
    lines
        .text(&view.dataset.name)
        .texts(class)
        .texts([&method.kind, &method.label]);
    lines.asked(
        view.plan,
        &method.settings,
        &render.settings,
        render.repeats.map(f64::from),
    );
    lines.numbers([summary.shapes as f64, summary.failed as f64]);
    lines.numbers([summary.segments, summary.points]);
    let (others, bits) = summary.statistics.split_at(summary.statistics.len() - 1);
    others
        .iter()
        .for_each(|statistics| write_statistics(statistics, lines));
    lines.text(
        summary
            .worst_shape
            .map_or("", |shape| &view.shapes[shape].name),
    );
    lines
        .number(summary.crossing.map(|count| count as f64))
        .text(&method.comparison);
    write_statistics(&bits[0], lines);
    lines
        .numbers([summary.bits_per_point, summary.fit_numbers])
        .form(view, |form| form.draws)
        .numbers(summary.drifts.iter().copied())
        .end();
}

fn write_statistics(statistics: &Statistics, lines: &mut Lines) {
    let Statistics {
        mean,
        interval,
        deviation,
        spread,
        worst,
    } = *statistics;
    lines
        .number(mean)
        .numbers([0, 1].map(|end| interval.map(|ends| ends[end])));
    lines
        .number(spread.map(|spread| spread.median))
        .number(deviation);
    lines.numbers([
        spread.map(|spread| spread.q1),
        spread.map(|spread| spread.q3),
        worst,
    ]);
}
