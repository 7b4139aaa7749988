//! The plots of dx/dy grids.

use std::collections::BTreeSet;

use super::heat_map::HeatMap;
use super::plot::Chart;
use crate::analysis::series::{grid_cell, is_on_edge};
use crate::analysis::target::AnyTarget;
use crate::analysis::view::{ShapeValues, View, common_shapes, mean_over};
use crate::experiment::FitId;
use crate::plural::counted;
use crate::report::names::slug;
use crate::report::words::plain;

/// A part of a file name, the same by the series' full name, and the same in words.
fn name_of(view: &View<'_>, fit_id: FitId) -> ([String; 2], String) {
    let (target, series) = (view.target(fit_id), view.series_of(fit_id));
    let names =
        [view.series.name(series), view.series.full_name(series)].map(|name| match target {
            AnyTarget::None => name.to_owned(),
            _ => format!("{name}, {}", target.in_words(view.unit)),
        });
    (names.each_ref().map(|name| slug(name)), plain(&names[0]))
}

/// The heat map of the grid whose best cell is `best`.
pub(super) fn grid(view: &View<'_>, best: FitId) -> Option<Chart> {
    let (measure, marked) = (
        view.objective(best),
        grid_cell(&view.setting(best).settings)?,
    );
    let grid = view.grid_of(best);
    let samples: Vec<ShapeValues> = grid
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, measure))
        .collect();
    let shapes = common_shapes(&samples);
    let cell = |(&fit_id, sample): (&FitId, &ShapeValues)| {
        grid_cell(&view.setting(fit_id).settings).zip(mean_over(sample, &shapes))
    };
    let cells: Vec<_> = grid.iter().zip(&samples).filter_map(cell).collect();
    let ([name, full_name], words) = name_of(view, best);
    let caption = format!(
        "The dx/dy grid of {words}: means over the {} that every pair fitted. The best pair is framed.{}",
        counted(shapes.len(), "shape"),
        on_edge(marked, &cells)
    );
    let label = format!("{}, mean", view.heading(measure));
    (cells.len() > 1).then(|| {
        Chart::new(
            format!("dxdy-{name}"),
            caption,
            HeatMap {
                label,
                cells,
                marked,
            },
        )
        .also_as(format!("dxdy-{full_name}"))
    })
}

/// A sentence for the caption, after a space, if the framed pair has no neighbour on some side.
fn on_edge(marked: (f64, f64), cells: &[((f64, f64), f64)]) -> &'static str {
    match is_on_edge(marked, cells.iter().map(|cell| cell.0)) {
        true => " It lies on the edge of the grid, so a better pair may lie outside.",
        false => "",
    }
}

/// How often the search picks each pair, if it picks more than one.
pub(super) fn picks(view: &View<'_>, fit_id: FitId) -> Option<Chart> {
    let counts = &view.tally.fits[fit_id.0].picks;
    let total: f64 = counts.values().sum();
    if counts.len() < 2 {
        return None;
    }
    let [mut columns, mut rows] = view.setting(fit_id).settings.search_grid().map(|values| {
        values
            .into_iter()
            .map(f64::to_bits)
            .collect::<BTreeSet<u64>>()
    });
    // An added method may pick from a grid of its own.
    columns.extend(counts.keys().map(|pair| pair.0));
    rows.extend(counts.keys().map(|pair| pair.1));
    let cell = |dx: u64, dy: u64| {
        (
            (f64::from_bits(dx), f64::from_bits(dy)),
            100.0 * counts.get(&(dx, dy)).unwrap_or(&0.0) / total,
        )
    };
    let cells: Vec<_> = columns
        .iter()
        .flat_map(|&dx| rows.iter().map(move |&dy| (dx, dy)))
        .map(|(dx, dy)| cell(dx, dy))
        .collect();
    let &(marked, _) = cells.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let ([name, full_name], words) = name_of(view, fit_id);
    let caption = format!(
        "How often the search picks each pair for {words}. Of equal pairs it takes the first. The \
         most frequent pair is framed.{}",
        on_edge(marked, &cells)
    );
    let label = "Share of the maps (%)".to_owned();
    Some(
        Chart::new(
            format!("picks-{name}"),
            caption,
            HeatMap {
                label,
                cells,
                marked,
            },
        )
        .also_as(format!("picks-{full_name}")),
    )
}
