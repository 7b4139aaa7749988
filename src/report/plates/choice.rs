//! Which plates a dataset gets.

use super::side_by_side::{self, PlateLayout};
use super::{arrival, plate, sheets, strips};
use crate::analysis::headline::Headline;
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::{FitId, Plates};
use crate::report::draw::Canvas;
use crate::report::names::{Paths, slug};
use crate::report::picture::{Form, Picture, Section};
use crate::report::words::capitalised;

/// The shapes on one page of a sheet.
const SHAPES_PER_SHEET: usize = 63;
const RING_NOTE: &str = "The contour is grey. The ring and the inset mark the Hausdorff distance.";

pub(crate) fn plan<'a>(
    view: &'a View<'a>,
    headline: Option<&Headline>,
    paths: &Paths,
) -> Vec<Picture<'a>> {
    let mut pictures = Vec::from_iter(headline.and_then(|headline| opening(view, headline)));
    for (position, rivals) in view.side_by_side().iter().enumerate() {
        pictures.extend(of_rivals(view, rivals, position == 0));
    }
    pictures.extend(sheets(view));
    pictures.extend(arrivals(view));
    for picture in &mut pictures {
        picture.path = format!("{}-{}", paths.dataset, picture.path);
    }
    pictures.extend(of_each_shape(
        view,
        headline.map_or(&view.shown, |headline| &headline.pictured),
        paths,
    ));
    pictures
}

fn picture<'a>(
    path: String,
    title: String,
    note: &str,
    draw: impl Fn() -> Result<Canvas> + Sync + 'a,
) -> Picture<'a> {
    Picture {
        path,
        title,
        note: note.to_owned(),
        section: Section::Sheets,
        form: Form::Plate,
        fits: Vec::new(),
        data: None,
        alias: None,
        draw: Box::new(draw),
    }
}

fn numbered(name: &str, page: usize) -> String {
    match page {
        0 => name.to_owned(),
        _ => format!("{name}-{}", page + 1),
    }
}

/// The grid of iterations if the pictured fits have any, and otherwise those fits side by side.
fn opening<'a>(view: &'a View<'a>, headline: &Headline) -> Option<Picture<'a>> {
    let pictured = &headline.pictured;
    let &shape = view.telling_shapes(pictured, 1).first()?;
    let grid = view.iterated_group(pictured).map(|group| {
        let fits = view.at_most(plate::MOST_STRIPS, pictured);
        (plate::strips_in(view, &fits, group), fits)
    });
    let opening = match grid.filter(|(strips, fits)| strips.len() == fits.len()) {
        Some((strips, fits)) => Picture {
            fits,
            data: Some(plate::data(view, shape, &strips)),
            ..picture(
                "iterations".to_owned(),
                String::new(),
                plate::NOTE,
                move || plate::draw(view, &view.outcome.results(&view.shapes[shape])?, &strips),
            )
        },
        None => {
            let fits = view.at_most(2 * PlateLayout::OPENING.columns, pictured);
            // The first screen has room for two rows.
            let rows = if fits.len() > PlateLayout::OPENING.columns {
                1
            } else {
                2
            };
            let (shapes, title) = (
                view.telling_shapes(&fits, rows),
                capitalised(&view.occasion(fits[0])),
            );
            Picture {
                fits: fits.clone(),
                data: Some(side_by_side::data(view, &shapes, &fits)),
                ..picture("answer".to_owned(), title, side_by_side::NOTE, move || {
                    side_by_side::draw(view, &shapes, fits[0], [&fits, &fits], PlateLayout::OPENING)
                })
            }
        }
    };
    Some(Picture {
        section: Section::Opening,
        ..opening
    })
}

fn of_rivals<'a>(view: &'a View<'a>, rivals: &[FitId], is_first: bool) -> Vec<Picture<'a>> {
    let shapes = view.typical_shapes(rivals, side_by_side::SHAPES);
    let Some(hardest) = shapes.last().map(|&shape| &view.shapes[shape]) else {
        return Vec::new();
    };
    let suffix = if is_first {
        String::new()
    } else {
        format!("-{}", slug(view.comparison_name(rivals[0])))
    };
    let kind = if view.objective(rivals[0]).is_cost() {
        "at-one-tolerance"
    } else {
        "side-by-side"
    };
    let (occasion, note) = (
        view.occasion(rivals[0]),
        match shapes.len() < view.traced_count() && view.named_shapes().is_none() {
            true => format!(
                "{} The shapes run from the median to the hardest.",
                side_by_side::NOTE
            ),
            false => side_by_side::NOTE.to_owned(),
        },
    );
    let per_page = rivals
        .len()
        .div_ceil(rivals.len().div_ceil(PlateLayout::PAPER.columns));
    let mut pictures = Vec::new();
    for (page, columns) in rivals.chunks(per_page).enumerate() {
        let path = |name: &str| numbered(&format!("{name}{suffix}"), page);
        let data = Some(side_by_side::data(view, &shapes, columns));
        let (shapes, rivals, own) = (shapes.clone(), rivals.to_vec(), columns.to_vec());
        let draw = move || {
            side_by_side::draw(
                view,
                &shapes,
                rivals[0],
                [&rivals, &own],
                PlateLayout::PAPER,
            )
        };
        pictures.push(Picture {
            data,
            ..picture(path(kind), format!("Side by side: {occasion}"), &note, draw)
        });
        if is_first || view.plan.plates == Plates::All {
            let title = format!(
                "The error along the contour of {}: {occasion}",
                hardest.name
            );
            let own = columns.to_vec();
            let draw = move || strips::draw(view, &view.outcome.results(hardest)?, &own);
            pictures.push(picture(
                path("error-along-the-contour"),
                title,
                strips::NOTE,
                draw,
            ));
        }
    }
    pictures
}

fn sheets<'a>(view: &'a View<'a>) -> Vec<Picture<'a>> {
    let mut pictures = Vec::new();
    for (page, shapes) in view.shapes.chunks(SHAPES_PER_SHEET).enumerate() {
        let first = page * SHAPES_PER_SHEET;
        let range = format!("shapes {} to {}", first + 1, first + shapes.len());
        let draw = move || sheets::sheet(view, shapes, false);
        pictures.push(picture(
            numbered("overview", page),
            format!("Overview, {range}"),
            "",
            draw,
        ));
        if shapes.iter().any(|shape| shape.traced.is_image) {
            let (title, note) = (
                format!("Contact sheet, {range}"),
                "Each contour lies over its image.",
            );
            let draw = move || sheets::sheet(view, shapes, true);
            pictures.push(picture(numbered("contact-sheet", page), title, note, draw));
        }
    }
    pictures
}

fn arrivals<'a>(view: &'a View<'a>) -> Vec<Picture<'a>> {
    let mut arriving = view.shown.clone();
    arriving.retain(|&fit_id| !view.arrivals(fit_id).is_empty());
    let of_page = |(page, fit_ids): (usize, &[FitId])| {
        let shape = &view.shapes[*view.typical_shapes(fit_ids, 1).first()?];
        let (title, fit_ids) = (
            format!("{} as its stream arrives", shape.name),
            fit_ids.to_vec(),
        );
        let draw = move || arrival::draw(view, &view.outcome.results(shape)?, &fit_ids);
        Some(picture(numbered("arriving", page), title, RING_NOTE, draw))
    };
    arriving
        .chunks(arrival::MOST_STRIPS)
        .enumerate()
        .filter_map(of_page)
        .collect()
}

fn of_each_shape<'a>(view: &'a View<'a>, pictured: &[FitId], paths: &Paths) -> Vec<Picture<'a>> {
    let (pages, mut pictures) = (plate::pages(view, pictured), Vec::new());
    let traced = || {
        (0..view.shapes.len())
            .filter(|&shape| view.shapes[shape].traced.size.is_ok())
            .collect()
    };
    for position in view.named_shapes().unwrap_or_else(traced) {
        let shape = &view.shapes[position];
        for (page, strips) in pages.iter().cloned().enumerate() {
            let path = match page {
                0 => paths.shapes[position].clone(),
                _ => format!("{}~page-{}", paths.shapes[position], page + 1),
            };
            let draw = move || plate::draw(view, &view.outcome.results(shape)?, &strips);
            pictures.push(Picture {
                section: Section::Plate(position),
                ..picture(path, shape.name.clone(), plate::NOTE, draw)
            });
        }
    }
    pictures
}
