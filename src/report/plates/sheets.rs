//! Many shapes on one page: the overview and the contact sheet.

use super::panel::GAP;
use crate::analysis::view::View;
use crate::error::Result;
use crate::geometry::{Bounds, Point, rings};
use crate::report::draw::{
    Align, Canvas, Colour, INK, LINE_HEIGHT, Paint, RED, Viewport, Widths, wrap,
};
use crate::run::ShapeOutcome;

const SHEET_COLUMNS: usize = 7;

/// Each contour with its name: filled in grey, or as a line over its image.
pub(super) fn sheet(view: &View<'_>, shapes: &[ShapeOutcome], over_images: bool) -> Result<Canvas> {
    let widths = Widths::of(view.plan);
    let pitch = (widths.plate - GAP) / SHEET_COLUMNS as f64;
    let names: Vec<Vec<String>> = shapes
        .iter()
        .map(|shape| wrap(&shape.name, pitch - 4.0, 3))
        .collect();
    let foot = 3.0 + LINE_HEIGHT * names.iter().map(Vec::len).max().unwrap_or(1) as f64;
    let size = Point::new(pitch - GAP, pitch + 2.0 - foot);
    let mut canvas = Canvas::new(GAP + pitch * shapes.len().min(SHEET_COLUMNS) as f64);
    for (index, shape) in shapes.iter().enumerate() {
        let min = Point::new(
            GAP + pitch * (index % SHEET_COLUMNS) as f64,
            GAP + (size.y + foot) * (index / SHEET_COLUMNS) as f64,
        );
        let frame = Bounds {
            min,
            max: min + size,
        };
        for (line, name) in names[index].iter().enumerate() {
            canvas.text(
                Point::new(
                    frame.centre().x,
                    frame.max.y + 5.0 + LINE_HEIGHT * line as f64,
                ),
                Align::Centre,
                name,
            );
        }
        canvas.height = frame.max.y + foot;
        if let Err(error) = &shape.traced.size {
            canvas.rectangle(frame, Paint::stroke(RED, 0.4));
            canvas.coloured_text(frame.centre(), Align::Centre, error.status(), RED);
            continue;
        }
        let results = view.outcome.results(shape)?;
        let (contour, preview) = (
            results.contour()?,
            results.preview().filter(|_| over_images),
        );
        let bounds = contour.figure.bounds();
        let world = preview
            .as_ref()
            .map_or(bounds.grown(0.02 * bounds.diagonal()), |preview| {
                Bounds::of(&preview.corners)
            });
        let viewport = Viewport::new(world, frame, contour.y_up && preview.is_none());
        let outline = viewport.lines(&rings::oriented(&contour.figure));
        let Some(preview) = preview else {
            let fill = contour.figure.is_rings().then_some(Colour::hex(0xe4e4e4));
            canvas.path(
                outline,
                Paint {
                    fill,
                    ..Paint::stroke(INK, 0.4)
                },
            );
            continue;
        };
        let [corner, far] = preview.corners.map(|corner| viewport.place(corner));
        canvas.jpeg(
            Bounds {
                min: corner,
                max: far,
            },
            preview.jpeg,
        );
        canvas.path(outline, Paint::stroke(Colour::hex(0xff1f8f), 0.5));
    }
    Ok(canvas)
}
