//! The table with which a run ends in the terminal.

use std::fmt::Write;

use super::escape::printable;
use super::tables::significant;
use crate::analysis::ranking::{Ranking, headline};
use crate::analysis::series::AnyTarget;
use crate::analysis::view::View;

/// The closing table shows the first target of each kind, and this many series of each.
const MOST_LINES_SHOWN: usize = 12;

pub(super) fn table(view: &View<'_>, rankings: &[Ranking]) -> String {
    let mut text = String::new();
    for ranking in headline(rankings) {
        let listed = &ranking.ranked[..ranking.ranked.len().min(MOST_LINES_SHOWN)];
        let titles: Vec<String> = listed
            .iter()
            .map(|ranked| printable(&view.short_title(ranked.fit_id)))
            .collect();
        let width = titles
            .iter()
            .map(|title| title.chars().count())
            .max()
            .unwrap_or(0)
            .clamp(6, 200);
        let target = if ranking.target == AnyTarget::None {
            String::new()
        } else {
            format!(", {}", ranking.target.in_words(view.unit))
        };
        _ = writeln!(
            text,
            "{}{target}: means over {} of {} shapes",
            printable(&view.dataset.name),
            ranking.shapes,
            view.shapes.len()
        );
        _ = writeln!(
            text,
            "     {:width$}  {:>9}  {:>9}  {:>13}  {:>6}",
            "method",
            "numbers",
            "segments",
            format!("error ({})", view.unit),
            "failed"
        );
        for (rank, (ranked, title)) in (1..).zip(listed.iter().zip(titles)) {
            let [numbers, segments, error] = [ranked.numbers, ranked.segments, ranked.error]
                .map(|mean| mean.map_or("-".to_owned(), significant));
            _ = writeln!(
                text,
                "{rank:>3}  {title:width$}  {numbers:>9}  {segments:>9}  {error:>13}  {:>6}",
                ranked.failed
            );
        }
        text.push('\n');
    }
    text
}
