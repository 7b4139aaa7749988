//! The first screen: the answer, the plots of cost, iterations and dx/dy, one plate, and the command that exports the fits.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use super::Chapter;
use super::markup::{inline_figure, with_code};
use crate::analysis::failures::failures;
use crate::analysis::ranking::Ranking;
use crate::analysis::view::View;
use crate::error::Result;
use crate::escape::xml;
use crate::plural::counted;
use crate::report::answer::terms;
use crate::report::caveats::caveats;
use crate::report::draw::Style;
use crate::report::export_command::ExportCommand;
use crate::report::picture::{Form, Section};
use crate::report::warnings::dense_curves;
use crate::report::words::plain;

/// `dataset` is the chapter's position.
pub(super) fn opening(chapter: &Chapter<'_>, dataset: usize) -> Result<String> {
    let view = chapter.view;
    let mut html = format!(
        "<p class=\"answer\">{}</p>\n",
        with_code(&chapter.answer.join(" "))
    );
    for notice in [
        &chapter.notices[..],
        &dense_curves(view),
        failure_notice(view).as_slice(),
    ]
    .concat()
    {
        _ = writeln!(html, "<p class=\"notice\">{}</p>", with_code(&notice));
    }
    let Some(headline) = &chapter.headline else {
        return Ok(html);
    };
    let is_the_answers =
        |ranking: &&Ranking| view.are_rivals(ranking.ranked[0].fit_id, headline.setting);
    let ranking = chapter.rankings.iter().find(is_the_answers);
    let caveats = ranking.map_or(Vec::new(), |ranking| {
        caveats(view, std::slice::from_ref(ranking))
    });
    let hint = |text: &str| format!("<p class=\"hint\">{}</p>\n", with_code(text));
    if !caveats.is_empty() {
        html += &hint(&caveats.join(" "));
    }

    let mut figures = [String::new(), String::new()];
    for figure in chapter.figures_of(Section::Opening) {
        figures[usize::from(figure.form == Form::Plate)] +=
            &inline_figure(figure, &view.plan.formats, dataset)?;
    }
    let [plots, plate] = figures;
    _ = write!(
        html,
        "<div class=\"opening\" data-dataset=\"{dataset}\">\n<div class=\"results\">\n{plots}<div>\n{}{}</div>\n</div>\n{plate}</div>\n",
        switches(chapter),
        chapter.export.as_ref().map_or(String::new(), export)
    );
    Ok(html + &hint(&terms(view, headline)))
}

/// The page has the same bytes wherever its folder is put. A script then fills in where that is.
fn export(command: &ExportCommand) -> String {
    format!(
        "<p>{}<span class=\"where\">, run this in the report's folder</span>:</p>\n<pre class=\"export\" data-arguments=\"{}\">{}</pre>\n",
        xml(&command.reason),
        xml(&command.arguments()),
        xml(&command.line(Path::new("fractour"), Path::new(".")))
    )
}

fn failure_notice(view: &View<'_>) -> Option<String> {
    let failed: usize = failures(view)
        .iter()
        .filter(|failure| failure.fit_id.is_some())
        .map(|failure| failure.rows)
        .sum();
    let rows = counted(
        view.traced_count() * view.plan.rows_per_shape(view.dataset),
        "row",
    );
    (failed > 0).then(|| {
        format!("{failed} of {rows} failed; see Failures below. A failure is in no mean, and a fit that fails counts against its method.")
    })
}

/// A box for each method of the opening figures, which hides it when it is cleared.
fn switches(chapter: &Chapter<'_>) -> String {
    let (view, mut boxes, mut groups) = (chapter.view, String::new(), BTreeSet::new());
    for &fit_id in chapter
        .figures_of(Section::Opening)
        .flat_map(|figure| &figure.fits)
    {
        let style = Style::of(view, fit_id);
        if groups.insert(style.group) {
            _ = writeln!(
                boxes,
                "<label><input type=\"checkbox\" checked autocomplete=\"off\" value=\"{}\" style=\"accent-color: {}\"> {}</label>",
                style.group,
                style.colour(),
                xml(&plain(view.series.name(view.series_of(fit_id))))
            );
        }
    }
    match groups.len() {
        ..2 => String::new(),
        _ => format!(
            "<fieldset class=\"controls methods\"><legend>Methods to show</legend>\n{boxes}</fieldset>\n"
        ),
    }
}
