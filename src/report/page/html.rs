//! `index.html`: one page that opens from disk and needs no network.

use std::fmt::Write;

use super::details::details;
use super::exhibits::exhibits;
use super::markup::folded;
use super::opening::opening;
use super::{Chapter, Explorer, directions};
use crate::batch::shell_word;
use crate::error::Result;
use crate::escape::xml;
use crate::report::exhibit::Exhibit;
use crate::run::{Manifest, Outcome};

pub(crate) fn page(
    outcome: &Outcome,
    chapters: &[Chapter<'_>],
    across: &[Exhibit],
    explorers: &[Explorer<'_>],
) -> Result<String> {
    let manifest = &outcome.manifest;
    let title = match manifest.experiment.title.as_str() {
        "" => "Which method suits these shapes?".to_owned(),
        title => xml(title),
    };
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta \
         name=\"viewport\" content=\"width=device-width\">\n<title>{title}: fractour \
         report</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n",
        include_str!("page.css")
    );
    let formats = &manifest.experiment.formats;
    page += &exhibits(across, formats, true)?;
    for (position, chapter) in chapters.iter().enumerate() {
        if chapters.len() > 1 {
            _ = writeln!(page, "<h2>{}</h2>", xml(&chapter.view.dataset.name));
        }
        page += &opening(chapter, position)?;
        page += &exhibits(&chapter.robustness, formats, false)?;
        page += &details(chapter)?;
    }
    page += &folded(
        "Files, and how to reproduce this run",
        &(files(chapters) + &averages_note(manifest) + &reproduction(manifest)),
    );
    _ = write!(page, "<script>\n{}</script>\n", include_str!("page.js"));
    if !explorers.is_empty() {
        page += &explorer(explorers);
    }
    Ok(page + &directions::script() + "</body>\n</html>\n")
}

fn files(chapters: &[Chapter<'_>]) -> String {
    let plan = chapters[0].view.plan;
    let files = [
        ("results.csv", true),
        ("summary.csv", true),
        ("classes.csv", true),
        ("comparisons.csv", true),
        ("ranks.csv", chapters.len() > 1),
        (
            "savings.csv",
            chapters.iter().any(|chapter| chapter.view.has_any_bits()),
        ),
        ("descriptors.csv", plan.descriptors.is_some()),
        ("harmonic_power.csv", plan.descriptors.is_some()),
        ("classification.csv", plan.classify),
        ("shapes.csv", true),
        ("timings.csv", true),
        ("manifest.json", true),
    ];
    let link = |(file, _): (&str, bool)| format!("<a class=\"file\" href=\"{file}\">{file}</a>");
    format!(
        "<p>{}</p>\n",
        files
            .into_iter()
            .filter(|&(_, exists)| exists)
            .map(link)
            .collect::<String>()
    )
}

fn reproduction(manifest: &Manifest) -> String {
    let flags = if manifest.runs_programs() {
        " --run-code"
    } else {
        ""
    };
    let experiment: Vec<String> = manifest.experiment_text.lines().map(xml).collect();
    format!(
        "<p>To compute it all again<span class=\"where\">, run this in the experiment's folder</span>:</p>\n\
         <pre class=\"reproduce\" data-arguments=\"{flags}\">fractour run {}{flags} --fresh</pre>\n\
         <p>This report is from fractour {}. The seed is {}, and the generator {}. \
         The manifest has the SHA-256 of each input file, and every expanded setting.</p>\n<pre>{}</pre>\n",
        xml(&shell_word(&manifest.experiment_file)),
        xml(&manifest.program_build),
        manifest.experiment.seed,
        xml(&manifest.random_generator),
        experiment.join("\n")
    )
}

fn explorer(explorers: &[Explorer<'_>]) -> String {
    let index: serde_json::Value = explorers.iter().map(Explorer::index).collect();
    // No name can end the script that holds it.
    let index = index.to_string().replace('<', "\\u003c");
    format!(
        "{}<script type=\"application/json\" \
         id=\"explorer-index\">{index}</script>\n<script>\n{}</script>\n",
        include_str!("explorer.html"),
        include_str!("explorer.js")
    )
}

/// Says what the averaged distances are averaged over, if the run has any.
fn averages_note(manifest: &Manifest) -> String {
    let averaged = manifest
        .experiment
        .metrics
        .iter()
        .filter(|metric| metric.is_by_arc_length());
    let names: Vec<String> = averaged
        .map(|metric| format!("<code>{}</code>", metric.name()))
        .collect();
    let kind = if manifest.averages_over_vertices() {
        "averaged over vertices, as the version of fractour that ran it did, which favours a curve \
         whose vertices lie on the contour. A new run measures by arc length"
    } else {
        "measured by arc length along both curves"
    };
    match names.len() {
        0 => String::new(),
        1 => format!("<p>In this report, {} is {kind}.</p>\n", names[0]),
        _ => format!("<p>In this report, {} are {kind}.</p>\n", names.join(", ")),
    }
}
