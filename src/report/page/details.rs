//! All that follows a dataset's first screen, folded.

use super::Chapter;
use super::markup::{MOST_LINES, figure, folded, links, list, listing, table};
use crate::analysis::failures::{Failure, failures};
use crate::analysis::series::count_in_words;
use crate::analysis::summary::Summary;
use crate::analysis::view::{MAIN_METRIC, Measure, View};
use crate::error::Result;
use crate::escape::xml;
use crate::report::picture::Section;
use crate::report::tables::Entry;
use crate::report::warnings::warnings;
use crate::report::words::{capitalised, plain};

pub(super) fn details(chapter: &Chapter<'_>) -> Result<String> {
    let view = chapter.view;
    let warnings = warnings(view);
    let mut tables = String::new();
    for (path, one) in &chapter.tables {
        tables += &folded(&capitalised(&one.name.replace('-', " ")), &table(path, one));
    }
    tables += &folded("Every setting", &summary_table(chapter));
    let plots = grid(chapter, Section::Plots)?;
    let times = format!(
        "<p>The table of times:{}</p>\n{}",
        links(&chapter.times, ["tex", "md", "csv"]),
        grid(chapter, Section::Timings)?
    );
    let mut plates = String::new();
    for picture in chapter.figures_of(Section::Sheets) {
        plates += &folded(&picture.title, &figure(picture, &view.plan.formats)?);
    }
    let parts = [
        folded("Failures", &failure_table(view)),
        folded(&format!("Warnings: {}", warnings.len()), &list(&warnings)),
        folded("Findings", &list(&chapter.findings)),
        folded("Tables", &tables),
        folded("Plots", &plots),
        folded("Plates", &plates),
        folded("Fitting times", &times),
        folded("Shapes", &shape_table(chapter)?),
    ];
    Ok(parts.concat())
}

fn grid(chapter: &Chapter<'_>, section: Section) -> Result<String> {
    let figures = chapter
        .figures_of(section)
        .map(|picture| figure(picture, &chapter.view.plan.formats));
    let figures: String = figures.collect::<Result<_>>()?;
    Ok(if figures.is_empty() {
        figures
    } else {
        format!("<div class=\"plots\">\n{figures}</div>\n")
    })
}

fn failure_table(view: &View<'_>) -> String {
    let failures = failures(view);
    if failures.is_empty() {
        return String::new();
    }
    let row = |failure: &Failure<'_>| {
        let method = failure.fit_id.map_or("none".to_owned(), |fit_id| {
            plain(&view.series_title(fit_id))
        });
        let texts = [
            &failure.shape.name,
            &method,
            failure.error.status(),
            &failure.error.message,
        ];
        texts
            .into_iter()
            .map(|text| Entry::Text(text.to_owned()))
            .chain([Entry::Count(failure.rows)])
            .collect()
    };
    listing(
        "results",
        "What failed, and why.",
        &["Shape", "Method", "Status", "Cause", "Rows"],
        failures.iter().map(row),
    )
}

fn summary_table(chapter: &Chapter<'_>) -> String {
    let view = chapter.view;
    let metrics = view.plan.metrics.len();
    let row = |summary: &Summary| {
        let render = format!(
            "{}, {}",
            view.series.group_name(view.group_of(summary.rendering)),
            count_in_words(&view.plan.renders[summary.rendering.render])
        );
        let main = summary.statistics[0];
        let [low, high] = [0, 1].map(|end| main.interval.map(|ends| ends[end]));
        let median = main.spread.map(|spread| spread.median);
        let numbers = [
            summary.numbers(),
            summary.points,
            main.mean,
            low,
            high,
            median,
            main.worst,
        ]
        .map(Entry::from);
        [
            Entry::Text(plain(&view.title(summary.rendering.fit_id))),
            Entry::Text(render),
            Entry::Count(summary.shapes),
        ]
        .into_iter()
        .chain(numbers)
        .chain(
            summary.statistics[1..metrics]
                .iter()
                .map(|one| one.mean.into()),
        )
        .collect()
    };
    let headings = [
        "Method", "Render", "Shapes", "Numbers", "Points", "Mean", "95% from", "95% to", "Median",
        "Worst",
    ];
    let further: Vec<String> = (1..metrics)
        .map(|metric| view.heading(Measure::Metric(metric)))
        .collect();
    let headings: Vec<&str> = headings
        .into_iter()
        .chain(further.iter().map(String::as_str))
        .collect();
    listing(
        "summary",
        &format!(
            "{} for every setting, each over the shapes that it counts and at its own cost. Further measures are means.",
            view.heading(MAIN_METRIC)
        ),
        &headings,
        chapter.summary.iter().map(row),
    )
}

fn shape_table(chapter: &Chapter<'_>) -> Result<String> {
    let view = chapter.view;
    let mut plates = vec![String::new(); view.shapes.len().min(MOST_LINES)];
    for picture in &chapter.figures {
        if let Section::Plate(shape @ ..MOST_LINES) = picture.section {
            plates[shape] += &figure(picture, &view.plan.formats)?;
        }
    }
    let row = |(index, shape): (usize, &crate::run::ShapeOutcome)| {
        let size = shape.traced.size.as_ref();
        let name = if plates[index].is_empty() {
            xml(&shape.name)
        } else {
            folded(&shape.name, &plates[index])
        };
        let status = Entry::Text(
            size.map_or_else(|error| error.status(), |_| "ok")
                .to_owned(),
        );
        let points = size.map_or(Entry::Missing, |size| Entry::Count(size.points));
        vec![
            Entry::Html(name),
            Entry::Text(shape.class.clone()),
            status,
            points,
            size.ok().map(|size| size.diagonal).into(),
            Entry::Text(view.remark(shape)),
        ]
    };
    let caption = if chapter.figures.is_empty() {
        "Every shape."
    } else {
        "Every shape. Open one to see its plate."
    };
    Ok(listing(
        "shapes",
        caption,
        &["Shape", "Class", "Status", "Points", "Diagonal", "Message"],
        view.shapes.iter().enumerate().map(row),
    ))
}
