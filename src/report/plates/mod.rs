//! Pictures of shapes: a plate for each, sheets of all, and galleries of the worst.

mod arrival;
mod panel;
mod plate;
mod scale;
mod sheets;
mod side_by_side;

use super::names::{Paths, slug};
use super::picture::{Draw, Picture, Section};
use super::words::plain;
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::FitId;
use crate::run::ShapeOutcome;

/// The shapes on one page of a sheet.
const SHAPES_PER_SHEET: usize = 63;

pub(super) fn plan<'a>(view: &'a View<'a>, paths: &Paths) -> Vec<Picture<'a>> {
    let mut figures = Vec::new();
    let mut add = |path: String, caption: String, section: Section, draw: Draw<'a>| {
        figures.push(Picture {
            path,
            caption,
            section,
            data: None,
            draw,
        })
    };
    let numbered = |name: String, page: usize| {
        if page == 0 {
            name
        } else {
            format!("{name}-{}", page + 1)
        }
    };
    for (position, rivals) in view.side_by_side().into_iter().enumerate() {
        let shapes: Vec<&ShapeOutcome> = view
            .typical_shapes(&rivals, side_by_side::SHAPES)
            .into_iter()
            .map(|shape| &view.shapes[shape])
            .collect();
        let Some(&hardest) = shapes.last() else {
            continue;
        };
        let suffix = if position == 0 {
            String::new()
        } else {
            format!("-{}", slug(view.comparison_name(rivals[0])))
        };
        let kind = if view.objective(rivals[0]).is_cost() {
            "at-one-tolerance"
        } else {
            "side-by-side"
        };
        let occasion = side_by_side::occasion(view, rivals[0]);
        let per_page = rivals
            .len()
            .div_ceil(rivals.len().div_ceil(side_by_side::MOST_COLUMNS));
        for (page, columns) in rivals.chunks(per_page).enumerate() {
            let path = |name: &str| numbered(format!("{}-{name}{suffix}", paths.dataset), page);
            let (shapes, rivals, columns, strips) = (
                shapes.clone(),
                rivals.clone(),
                columns.to_vec(),
                columns.to_vec(),
            );
            let section = if position == 0 && page == 0 {
                Section::SideBySide
            } else {
                Section::Sheets
            };
            add(
                path(kind),
                format!("Side by side. {occasion}"),
                section,
                Box::new(move || {
                    let shapes = shapes
                        .iter()
                        .map(|shape| view.outcome.results(shape))
                        .collect::<Result<Vec<_>>>()?;
                    side_by_side::draw(view, &shapes, &rivals, &columns)
                }),
            );
            add(
                path("error-along-the-contour"),
                format!("The error along the contour. {occasion}"),
                Section::Sheets,
                Box::new(move || {
                    side_by_side::draw_strips(view, &view.outcome.results(hardest)?, &strips)
                }),
            );
        }
    }
    let is_image = |shape: &ShapeOutcome| shape.traced.is_image;
    for (page, shapes) in view.shapes.chunks(SHAPES_PER_SHEET).enumerate() {
        let range = format!(
            "shapes {} to {}",
            page * SHAPES_PER_SHEET + 1,
            page * SHAPES_PER_SHEET + shapes.len()
        );
        let path = |name: &str| numbered(format!("{}-{name}", paths.dataset), page);
        add(
            path("overview"),
            format!("Overview, {range}"),
            Section::Sheets,
            Box::new(move || sheets::sheet(view, shapes, false)),
        );
        if shapes.iter().any(is_image) {
            add(
                path("contact-sheet"),
                format!("Contact sheet: each contour over its image, {range}"),
                Section::Sheets,
                Box::new(move || sheets::sheet(view, shapes, true)),
            );
        }
    }
    for &fit_id in view
        .shown
        .iter()
        .filter(|&&fit_id| view.fitted_count(fit_id) > 1)
    {
        let path = format!(
            "{}-worst-{}",
            paths.dataset,
            slug(view.series.name(view.series_of(fit_id)))
        );
        add(
            path,
            format!("The worst shapes for {}", plain(&view.title(fit_id))),
            Section::Sheets,
            Box::new(move || sheets::gallery(view, fit_id)),
        );
    }
    let arriving: Vec<FitId> = view
        .shown
        .iter()
        .copied()
        .filter(|&fit_id| !view.arrivals(fit_id).is_empty())
        .collect();
    for (page, fit_ids) in arriving.chunks(arrival::MOST_STRIPS).enumerate() {
        let fit_ids = fit_ids.to_vec();
        if let Some(&position) = view.typical_shapes(&fit_ids, 1).first() {
            let shape = &view.shapes[position];
            add(
                numbered(format!("{}-arriving", paths.dataset), page),
                format!("{} as its stream arrives", shape.name),
                Section::Sheets,
                Box::new(move || arrival::draw(view, &view.outcome.results(shape)?, &fit_ids)),
            );
        }
    }
    let pages = plate::pages(view);
    for (position, shape) in view
        .shapes
        .iter()
        .enumerate()
        .filter(|(_, shape)| shape.traced.size.is_ok())
    {
        for (page, strips) in pages.iter().cloned().enumerate() {
            let path = if page == 0 {
                paths.shapes[position].clone()
            } else {
                format!("{}~page-{}", paths.shapes[position], page + 1)
            };
            add(
                path,
                shape.name.clone(),
                Section::Plate(position),
                Box::new(move || plate::draw(view, &view.outcome.results(shape)?, &strips)),
            );
        }
    }
    figures
}
