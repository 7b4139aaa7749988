//! The pieces of HTML that the page is made of. Each escapes the text that it is given.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::error::Result;
use crate::escape::{url, xml};
use crate::experiment::Format;
use crate::report::draw::svg;
use crate::report::picture::{Form, Picture, Section};
use crate::report::tables::{Entry, Table};

/// A longer table would make the page slow; the CSV files have every line.
pub(super) const MOST_LINES: usize = 3000;

/// `file` is the CSV file that has all its lines, without the extension.
pub(super) fn listing(
    file: &str,
    caption: &str,
    headings: &[&str],
    rows: impl ExactSizeIterator<Item = Vec<Entry>>,
) -> String {
    let cut = if rows.len() > MOST_LINES {
        format!(
            " The first {MOST_LINES} of {} lines; the CSV files have all.",
            rows.len()
        )
    } else {
        String::new()
    };
    let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
    Table {
        caption: format!("{caption}{cut}"),
        headings,
        blocks: vec![rows.take(MOST_LINES).collect()],
        ..Table::default()
    }
    .html()
        + &format!("<p>{}</p>\n", links(file, ["csv"]))
}

/// `content` is markup. There is no fold around nothing.
pub(super) fn folded(title: &str, content: &str) -> String {
    match content {
        "" => String::new(),
        _ => format!(
            "<details><summary>{}</summary>\n{content}</details>\n",
            xml(title)
        ),
    }
}

/// A sentence in which keys stand between backticks, as they do in the terminal.
pub(super) fn with_code(text: &str) -> String {
    let parts: Vec<String> = text.split('`').map(xml).collect();
    let part = |(position, part): (usize, &String)| match position % 2 {
        0 => part.clone(),
        _ if position + 1 == parts.len() => format!("`{part}"),
        _ => format!("<code>{part}</code>"),
    };
    parts.iter().enumerate().map(part).collect()
}

pub(super) fn list(items: &[String]) -> String {
    let items: String = items
        .iter()
        .take(MOST_LINES)
        .map(|item| format!("<li>{}</li>\n", with_code(item)))
        .collect();
    if items.is_empty() {
        items
    } else {
        format!("<ul>\n{items}</ul>\n")
    }
}

/// A link to each of the files at this path, by the name of its format.
pub(super) fn links<'a>(path: &str, extensions: impl IntoIterator<Item = &'a str>) -> String {
    let link = |extension: &str| {
        let name = match extension {
            "tex" => "LaTeX".to_owned(),
            "md" => "Markdown".to_owned(),
            _ => extension.to_uppercase(),
        };
        format!(" <a href=\"{}.{extension}\">{name}</a>", url(path))
    };
    extensions.into_iter().map(link).collect()
}

/// A table, with links to its files at `path`.
pub(super) fn table(path: &str, table: &Table) -> String {
    format!(
        "{}<p>{}</p>\n",
        table.html(),
        links(path, ["tex", "md", "csv"])
    )
}

/// The caption, with a link to each of the figure's files.
fn caption(figure: &Picture<'_>, formats: &[Format]) -> String {
    let extensions = formats.iter().map(|format| format.extension());
    let extensions = extensions
        .chain(figure.has_latex(formats).then_some("tex"))
        .chain(figure.data.as_ref().map(|_| "csv"));
    format!(
        "<figcaption>{}{}</figcaption>",
        xml(&figure.caption()),
        links(&figure.path, extensions)
    )
}

fn class_of(figure: &Picture<'_>) -> &'static str {
    match figure.form {
        Form::Plot => "plot",
        Form::WidePlot => "plot wide",
        Form::Plate => "plate wide",
    }
}

pub(super) fn figure(figure: &Picture<'_>, formats: &[Format]) -> Result<String> {
    let source = match formats.iter().find(|&&format| format != Format::Pdf) {
        Some(format) => Some(format!("{}.{}", url(&figure.path), format.extension())),
        // A browser cannot show a PDF in place, so plots are embedded and plates are linked.
        None if figure.section == Section::Plots => Some(format!(
            "data:image/svg+xml;base64,{}",
            BASE64_STANDARD.encode(svg(&(figure.draw)()?))
        )),
        None => None,
    };
    let image = |source: String| {
        format!(
            "<div class=\"scroll\"><img loading=\"lazy\" src=\"{source}\" alt=\"{}\"></div>",
            xml(&figure.caption())
        )
    };
    Ok(format!(
        "<figure class=\"{}\">{}{}</figure>\n",
        class_of(figure),
        source.map_or(String::new(), image),
        caption(figure, formats)
    ))
}

/// A figure whose marks are part of the page, so that a method can be hidden.
pub(super) fn inline_figure(
    figure: &Picture<'_>,
    formats: &[Format],
    dataset: usize,
) -> Result<String> {
    // The ids of all datasets' plates are the page's. A user's text has no bare quotes.
    let drawing = svg(&(figure.draw)()?)
        .replace("id=\"stamp", &format!("id=\"stamp-{dataset}-"))
        .replace("href=\"#stamp", &format!("href=\"#stamp-{dataset}-"));
    Ok(format!(
        "<figure class=\"{}\"><div class=\"scroll\" role=\"img\" aria-label=\"{}\">{}</div>{}</figure>\n",
        class_of(figure),
        xml(&figure.caption()),
        drawing,
        caption(figure, formats)
    ))
}
