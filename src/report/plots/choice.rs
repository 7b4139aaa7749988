//! Which plots a dataset gets.

use super::plot::Chart;
use super::{convergence, grids, morphometry, spreads, trade_offs};
use crate::analysis::headline::Headline;
use crate::analysis::morphometry::Morphometry;
use crate::analysis::view::{Measure, View};
use crate::experiment::{FitId, Plan, Plates};
use crate::report::draw::Widths;
use crate::report::names::slug;
use crate::report::picture::{Form, Picture, Section};
use crate::report::words::capitalised;

/// More series than this go on to another figure.
const SERIES_PER_PLOT: usize = 12;

/// `dataset` is the dataset as a part of a file name.
pub(crate) fn plan<'a>(
    view: &'a View<'a>,
    headline: Option<&Headline>,
    morphometry: Option<&Morphometry>,
    dataset: &str,
) -> Vec<Picture<'a>> {
    let mut pictures = Vec::new();
    let in_one = |a: FitId, b: FitId| view.comparison_of(a) == view.comparison_of(b);
    let series: Vec<&[FitId]> = view.compared_by_series().collect();
    let comparisons = series
        .chunk_by(|a, b| in_one(a[0], b[0]))
        .zip(view.shown.chunk_by(|&a, &b| in_one(a, b)));
    for (position, (series, shown)) in comparisons.enumerate() {
        let name = view.comparison_name(shown[0]);
        let suffix = if position == 0 {
            String::new()
        } else {
            format!("-{}", slug(name))
        };
        let headline = headline.filter(|headline| in_one(headline.setting, shown[0]));
        let is_detailed = position == 0 || view.plan.plates == Plates::All;
        for (section, chart) in of_comparison(view, series, shown, headline, is_detailed) {
            let path = format!("{dataset}-{}{suffix}", chart.name);
            pictures.push(picture(view.plan, path, name, section, chart));
        }
    }
    let grids = view
        .compared
        .iter()
        .filter_map(|&fit_id| grids::grid(view, fit_id));
    let detailed = view
        .shown
        .iter()
        .filter(|&&fit_id| in_one(fit_id, view.shown[0]) || view.plan.plates == Plates::All);
    let picks = detailed.filter_map(|&fit_id| grids::picks(view, fit_id));
    let of_descriptors = morphometry
        .into_iter()
        .flat_map(|found| morphometry::charts(view, found));
    if let Some(headline) = headline {
        let opening = pictures
            .iter_mut()
            .filter(|picture| picture.section == Section::Opening);
        opening.for_each(|picture| picture.fits.clone_from(&headline.fits));
        open_with_iterations(view, &headline.pictured, dataset, &mut pictures);
    }
    let is_first = [true].into_iter().chain(std::iter::repeat(false));
    let others = picks.chain(of_descriptors).map(|chart| (chart, false));
    for (chart, opens) in grids.zip(is_first).chain(others) {
        let section = if opens {
            Section::Opening
        } else {
            Section::Plots
        };
        let alias = chart
            .alias
            .as_ref()
            .map(|alias| format!("{dataset}-{alias}"));
        pictures.push(Picture {
            alias,
            ..picture(
                view.plan,
                format!("{dataset}-{}", chart.name),
                "",
                section,
                chart,
            )
        });
    }
    pictures
}

/// Puts the plot of these fits' error against their iterations on the first screen, if they have any.
fn open_with_iterations<'a>(
    view: &'a View<'a>,
    fit_ids: &[FitId],
    dataset: &str,
    pictures: &mut Vec<Picture<'a>>,
) {
    let fits = view.at_most(SERIES_PER_PLOT, fit_ids);
    let Some(chart) = view
        .iterated_group(&fits)
        .and_then(|group| convergence::against_iterations(view, &fits, group))
    else {
        return;
    };
    let (path, comparison) = (
        format!("{dataset}-error-vs-iterations"),
        view.comparison_name(fits[0]),
    );
    let mut opening = Picture {
        fits,
        ..picture(view.plan, path, comparison, Section::Opening, chart)
    };
    // Its comparison may have the same plot already.
    if let Some(same) = pictures.iter().position(|other| other.data == opening.data) {
        opening.path = pictures.remove(same).path;
    }
    pictures.push(opening);
}

/// `series` has each series' fits, and `shown` one of each.
fn of_comparison(
    view: &View<'_>,
    series: &[&[FitId]],
    shown: &[FitId],
    headline: Option<&Headline>,
    is_detailed: bool,
) -> Vec<(Section, Chart)> {
    let mut charts = Vec::new();
    let mut add = |section: Section, found: Vec<Chart>| {
        charts.extend(found.into_iter().map(|chart| (section, chart)))
    };
    let cost = view.cost(shown[0]);
    // A method of the user's may have no bits, and must be on the opening plot.
    let opening_cost = headline.map(|headline| {
        match headline
            .fits
            .iter()
            .all(|&fit_id| view.cost(fit_id) == cost)
        {
            true => cost,
            false => Measure::Numbers,
        }
    });
    let mut pages: Vec<&[&[FitId]]> = series.chunks(SERIES_PER_PLOT).collect();
    if let Some((headline, opening_cost)) = headline.zip(opening_cost) {
        let opening: Vec<&[FitId]> = headline.series(view);
        add(
            Section::Opening,
            Vec::from_iter(trade_offs::error_against_cost(view, &opening, opening_cost)),
        );
        pages.retain(|page| {
            opening_cost != cost || !page.iter().all(|fit_ids| opening.contains(fit_ids))
        });
    } else if !is_detailed && series.len() == 1 && series[0].len() == 1 {
        // One setting alone compares nothing, and the tables have its numbers.
        return charts;
    }
    for page in pages {
        add(
            Section::Plots,
            Vec::from_iter(trade_offs::error_against_cost(view, page, cost)),
        );
    }
    for (series, shown) in series
        .chunks(SERIES_PER_PLOT)
        .zip(shown.chunks(SERIES_PER_PLOT))
    {
        add(
            Section::Plots,
            Vec::from_iter(trade_offs::arrival(view, shown)),
        );
        if !is_detailed {
            continue;
        }
        if cost == Measure::Bits && opening_cost != Some(Measure::Numbers) {
            add(
                Section::Plots,
                Vec::from_iter(trade_offs::error_against_cost(
                    view,
                    series,
                    Measure::Numbers,
                )),
            );
        }
        add(Section::Plots, convergence::charts(view, shown));
        add(Section::Plots, spreads::charts(view, series, shown));
        add(
            Section::Timings,
            Vec::from_iter(trade_offs::time_against_cost(view, series)),
        );
    }
    if is_detailed || headline.is_some() {
        add(
            Section::Plots,
            spreads::winners(view, &shown[..shown.len().min(SERIES_PER_PLOT)]),
        );
    }
    charts
}

pub(crate) fn picture<'a>(
    plan: &Plan,
    path: String,
    comparison: &str,
    section: Section,
    chart: Chart,
) -> Picture<'a> {
    let Chart { caption, plot, .. } = chart;
    let widths = Widths::of(plan);
    let width = if plot.form() == Form::Plot {
        widths.plot
    } else {
        widths.plate
    };
    Picture {
        path,
        title: capitalised(comparison),
        note: caption,
        section,
        form: plot.form(),
        fits: Vec::new(),
        data: Some(plot.data()),
        alias: None,
        draw: Box::new(move || Ok(plot.draw(width))),
    }
}
