//! What a run ends with in the terminal: a table for each comparison, one of the iterations, and the answer.

use super::answer::result;
use super::caveats::caveats;
use super::digits::significant;
use super::tables::{Entry, Table, by_iterations, by_target};
use super::words::plain;
use crate::analysis::headline::Headline;
use crate::analysis::ranking::{Ranked, Ranking, by_comparison};
use crate::analysis::view::{MAIN_METRIC, View};
use crate::escape::printable;
use crate::plural::counted;

/// A table shows so many series, and the featured ones.
const MOST_LINES_SHOWN: usize = 12;
const LINE_WIDTH: usize = 108;
const INDENT: &str = "     ";

/// Each table is followed by an empty line.
pub(super) fn tables(view: &View<'_>, rankings: &[Ranking], headline: Option<&Headline>) -> String {
    let mut text = String::new();
    for rankings in by_comparison(view, rankings)
        .into_iter()
        .filter(|_| view.traced_count() > 0)
    {
        if let [only] = rankings
            && let Some(line) = lone_grid(view, only)
        {
            text += &line;
            continue;
        }
        let same_measure = |a: &Ranking, b: &Ranking| {
            std::mem::discriminant(&a.target) == std::mem::discriminant(&b.target)
        };
        for rankings in rankings.chunk_by(same_measure) {
            text += &match rankings {
                [only] => at_one_target(view, only),
                _ => at_several_targets(view, rankings),
            };
        }
        let caveats = caveats(view, rankings);
        if !caveats.is_empty() {
            text += &wrapped(&caveats.join(" "), INDENT);
        }
        text.push('\n');
    }
    text + &headline
        .and_then(|headline| iterations(view, headline))
        .unwrap_or_default()
}

pub(super) fn wrapped(text: &str, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in printable(text).split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_WIDTH => {
                *line += &format!(" {word}")
            }
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n") + "\n"
}

fn heading(view: &View<'_>, occasion: &str, content: &str) -> String {
    let mut parts = vec![view.dataset.name.as_str(), occasion];
    parts.retain(|part| !part.is_empty());
    format!("{}: {content}\n", printable(&parts.join(", ")))
}

/// Each row has a place, a name and figures. The first row holds the headings.
fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0).min(200)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let mut line = format!("{:>3}  {:<2$}", row[0], row[1], widths[1]);
        for (cell, width) in row.iter().zip(&widths).skip(2) {
            line += &format!("  {cell:>width$}");
        }
        line.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The first few, each with its place if the order is one of merit.
fn places<'a>(view: &View<'_>, ranking: &'a Ranking) -> Vec<(String, &'a Ranked)> {
    let place = |(position, one): (usize, &'a Ranked)| {
        let place = if ranking.is_contest() {
            (position + 1).to_string()
        } else {
            "-".to_owned()
        };
        (position < MOST_LINES_SHOWN || view.is_featured(one.fit_id)).then_some((place, one))
    };
    ranking
        .ranked
        .iter()
        .enumerate()
        .filter_map(place)
        .collect()
}

/// A dx/dy grid with no rival needs no table.
fn lone_grid(view: &View<'_>, ranking: &Ranking) -> Option<String> {
    let [best] = &ranking.ranked[..] else {
        return None;
    };
    let words = format!(
        "{} {}. {}",
        plain(&view.short_title(best.fit_id)),
        result(view, best, " on average"),
        caveats(view, std::slice::from_ref(ranking)).join(" ")
    );
    let line = heading(view, &view.occasion(best.fit_id), &words);
    (view.grid_of(best.fit_id).len() > 1).then(|| wrapped(line.trim_end(), "") + "\n")
}

fn at_one_target(view: &View<'_>, ranking: &Ranking) -> String {
    // The first has the fewest failures.
    let first = &ranking.ranked[0];
    let has_bits = ranking.ranked.iter().any(|one| one.bits.is_some());
    let segments = match view.segments_in_words(&ranking.fit_ids()) {
        "harmonics" => "harmonics",
        _ => "segments",
    };
    let error = view.error_heading(first.fit_id).replace("Error", "error");
    let headings = [
        "", "method", "bits", "numbers", segments, &error, "failed", "search", "",
    ];
    let mut rows = vec![headings.map(str::to_owned).to_vec()];
    for (place, one) in places(view, ranking) {
        let mut row = vec![place, printable(&plain(&view.short_title(one.fit_id)))];
        let means = [one.bits, one.numbers, one.segments, one.error];
        row.extend(means.map(|mean| mean.map_or("-".to_owned(), significant)));
        row.extend([one.failed.to_string(), view.search(one.fit_id).in_words()]);
        row.push(match one.failed != first.failed && one.shapes > 0 {
            true => format!("(means over {})", counted(one.shapes, "shape")),
            false => String::new(),
        });
        rows.push(row);
    }
    for row in &mut rows {
        if !ranking.ranks_searches() {
            row.remove(7);
        }
        if !has_bits {
            row.remove(2);
        }
    }
    let shapes = counted(view.traced_count(), "shape");
    let content = format!("means over {} of {shapes}", first.shapes);
    heading(view, &view.occasion(first.fit_id), &content) + &aligned(&rows)
}

/// The table's rows under its headings, each after its place.
fn rows_of(
    table: &Table,
    columns: &[usize],
    place: &dyn Fn(usize) -> Option<String>,
) -> Vec<Vec<String>> {
    let mut rows = vec![vec![String::new(), "method".to_owned()]];
    rows[0].extend(
        columns[1..]
            .iter()
            .map(|&column| table.headings[column].clone()),
    );
    for (position, row) in table.blocks.iter().flatten().enumerate() {
        let cells = columns.iter().map(|&column| row[column].plain_text());
        rows.extend(place(position).map(|place| [place].into_iter().chain(cells).collect()));
    }
    rows
}

fn at_several_targets(view: &View<'_>, rankings: &[Ranking]) -> String {
    let (table, order) = by_target(view, rankings);
    let listed = places(view, order);
    let place = |position: usize| match order.ranked.get(position) {
        Some(one) => listed
            .iter()
            .find(|(_, own)| own.fit_id == one.fit_id)
            .map(|(place, _)| place.clone()),
        None => (position < MOST_LINES_SHOWN).then(|| "-".to_owned()),
    };
    let first = order.ranked[0].fit_id;
    let mut content = format!(
        "mean {} over {}",
        view.heading(view.objective(first))
            .to_lowercase()
            .replace("ise (", "ISE ("),
        counted(view.traced_count(), "shape")
    );
    if order.is_contest() {
        content += &format!(", in order at {}", order.target_in_words(view));
    }
    let columns: Vec<usize> = (0..table.headings.len()).collect();
    heading(view, order.comparison(view), &content) + &aligned(&rows_of(&table, &columns, &place))
}

/// How the fits of the opening plate come nearer as they are iterated.
fn iterations(view: &View<'_>, headline: &Headline) -> Option<String> {
    let fit_ids = view.at_most(MOST_LINES_SHOWN, &headline.pictured);
    let table = by_iterations(view, &fit_ids, view.iterated_group(&fit_ids)?);
    let columns: Vec<usize> = [1].into_iter().chain(4..table.headings.len()).collect();
    let mut cells = table.blocks.iter().flatten().flatten();
    let brackets = match cells.any(|cell| matches!(cell, Entry::Bracketed(..))) {
        true => " (numbers, where they differ)",
        false => "",
    };
    let content = format!("mean {}{brackets}", view.heading(MAIN_METRIC));
    let rows = rows_of(&table, &columns, &|_| Some(String::new()));
    Some(heading(view, &view.occasion(fit_ids[0]), &content) + &aligned(&rows) + "\n")
}
