//! The table of savings in bits.

use super::format::{Entry, Table};
use crate::analysis::savings::{RateCurve, Saving};
use crate::analysis::view::View;
use crate::report::digits::{percent, significant};
use crate::report::words::plain;

pub(super) fn table(view: &View<'_>, savings: &[Saving]) -> Table {
    let range = |[low, high]: [String; 2]| Entry::Figures(format!("{low} to {high}"));
    let row = |one: &Saving| {
        let [series, reference] = one.titles(view).map(|name| plain(&name));
        let suffix = if one.curve == RateCurve::Received {
            ", as it arrives"
        } else {
            ""
        };
        let search = if one.is_fair(view) {
            ""
        } else {
            ", with another search"
        };
        vec![
            Entry::Text(format!("{series}{suffix}{search}")),
            Entry::Text(reference),
            Entry::Figures(one.saving.map_or("–".to_owned(), percent)),
            one.interval
                .map_or(Entry::Missing, |ends| range(ends.map(percent))),
            one.errors[0]
                .zip(one.errors[1])
                .map_or(Entry::Missing, |ends| {
                    range(<[f64; 2]>::from(ends).map(significant))
                }),
            Entry::Count(one.shapes),
        ]
    };
    let blocks = savings.chunk_by(|a, b| (a.fit_ids[1], a.curve) == (b.fit_ids[1], b.curve));
    Table {
        name: "savings".to_owned(),
        caption: "The bits that each method saves over the reference at equal error \
                  (Bjøntegaard's rate): the geometric mean over the shapes, each over the errors \
                  that both methods cover on it. A negative saving is a cost."
            .to_owned(),
        headings: [
            "Method",
            "Reference",
            "Saving",
            "95% interval",
            &format!("Errors ({})", view.unit),
            "Shapes",
        ]
        .map(str::to_owned)
        .to_vec(),
        shared_columns: Vec::new(),
        blocks: blocks
            .map(|block| block.iter().map(row).collect())
            .collect(),
        ..Table::default()
    }
}
