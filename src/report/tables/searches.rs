//! The table of curve against search, and that of the kinds of segment in mixed models.

use super::format::{Entry, Table};
use crate::analysis::curves::{CurveResult, CurvesAtTarget, curve_against_search};
use crate::analysis::ranking::Ranking;
use crate::analysis::view::View;
use crate::report::digits::significant;
use crate::report::words::{capitalised, plain, shares_in_words};

pub(super) fn curves(view: &View<'_>, rankings: &[Ranking]) -> Table {
    let (searches, blocks) = curve_against_search(view, rankings);
    let rows = |block: &CurvesAtTarget| {
        let row = |(curve, cells): &(String, Vec<Option<CurveResult>>)| {
            let mut row = vec![
                Entry::Text(block.target.in_words(view.unit)),
                Entry::Text(view.heading(block.measure)),
                Entry::Text(plain(curve)),
            ];
            row.extend(cells.iter().map(|cell| cell.map_or(Entry::Missing, entry)));
            row
        };
        block.rows.iter().map(row).collect()
    };
    let mut headings = ["Held equal", "Mean of", "Curve"]
        .map(str::to_owned)
        .to_vec();
    headings.extend(searches.iter().map(|search| capitalised(search)));
    Table {
        name: "curve-against-search".to_owned(),
        caption: "Curve against search. Read down a column to compare curves, and along a row to \
                  see what the search is worth. The lowest mean of a column is bold. \
                  Methods with their own fit share no search. Where several \
                  series have one curve and one search, the cell has the best of them."
            .to_owned(),
        headings,
        shared_columns: vec![0, 1],
        blocks: blocks.iter().map(rows).collect(),
        ..Table::default()
    }
}

fn entry(cell: CurveResult) -> Entry {
    match cell.mean {
        Some(mean) if cell.failed > 0 => {
            Entry::Figures(format!("{} ({} failed)", significant(mean), cell.failed))
        }
        Some(mean) if cell.is_lowest => Entry::Best(mean),
        Some(mean) => Entry::Number(mean),
        None => Entry::Figures("failed".to_owned()),
    }
}

pub(super) fn mixed_models(view: &View<'_>, rankings: &[Ranking]) -> Table {
    let block = |ranking: &Ranking| -> Vec<Vec<Entry>> {
        let mixed = ranking.ranked.iter().filter_map(|one| {
            Some(vec![
                Entry::Text(view.occasion(one.fit_id)),
                Entry::Text(plain(&view.short_title(one.fit_id))),
                one.segments.into(),
                Entry::Text(shares_in_words(&one.mix)?),
            ])
        });
        mixed.collect()
    };
    Table {
        name: "mixed-models".to_owned(),
        caption: "The methods whose models have more than one kind of segment, with each kind's \
                  share of the segments of all shapes together."
            .to_owned(),
        headings: ["Target", "Method", "Segments", "Of which"]
            .map(str::to_owned)
            .to_vec(),
        shared_columns: vec![0],
        blocks: rankings
            .iter()
            .map(block)
            .filter(|rows| !rows.is_empty())
            .collect(),
        ..Table::default()
    }
}
