//! Results that stand by themselves: the first is open, and the others are folded.

use super::markup::{figure, folded, table, with_code};
use crate::error::Result;
use crate::experiment::Format;
use crate::report::exhibit::Exhibit;

/// `open_tables` says whether the tables of the first are shown at once.
pub(super) fn exhibits(all: &[Exhibit], formats: &[Format], open_tables: bool) -> Result<String> {
    let mut html = String::new();
    for (position, exhibit) in all.iter().enumerate() {
        let figures = exhibit
            .figures
            .iter()
            .map(|picture| figure(picture, formats));
        let figures: String = figures.collect::<Result<_>>()?;
        let tables: String = exhibit
            .tables
            .iter()
            .map(|(path, one)| table(path, one))
            .collect();
        let sentences = format!(
            "<p class=\"answer\">{}</p>\n",
            with_code(&exhibit.sentences.join(" "))
        );
        let content = match open_tables {
            true => format!(
                "{sentences}<div class=\"exhibit\">\n<div>{tables}</div>\n{figures}</div>\n"
            ),
            false => format!(
                "{sentences}<div class=\"plots\">\n{figures}</div>\n{}",
                folded("Its tables", &tables)
            ),
        };
        html += &match position {
            0 => format!("<h3>{}</h3>\n{content}", with_code(&exhibit.title)),
            _ => folded(&exhibit.title, &content),
        };
    }
    Ok(html)
}
