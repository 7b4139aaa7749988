//! The error along one contour, as a strip for each method.

use super::coloured_fit::{ColouredFit, draw_contour, status};
use super::panel::GAP;
use super::scale::Scale;
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::FitId;
use crate::geometry::{Bounds, Point};
use crate::report::anatomy::LocalErrors;
use crate::report::digits::significant;
use crate::report::draw::{Align, Canvas, Colour, INK, Paint, Path, Viewport, WHITE, Widths};
use crate::report::words::plain;
use crate::run::ShapeResults;

pub(super) const NOTE: &str = "All strips have the height that stands on their right. The letters mark eighths of the contour's length.";
const STRIP_HEIGHT: f64 = 26.0;

/// Each rival's error along the contour, beside a key to the places on it.
pub(super) fn draw(view: &View<'_>, shape: &ShapeResults<'_>, rivals: &[FitId]) -> Result<Canvas> {
    let widths = Widths::of(view.plan);
    let (contour, mut canvas) = (shape.contour()?, Canvas::new(widths.plate));
    let (scale, [left, right]) = (
        Scale::of(view, std::slice::from_ref(shape), rivals),
        [140.0, widths.plate - 45.0],
    );
    let tallest = rivals
        .iter()
        .filter_map(|&fit_id| Some(shape.good_fit(fit_id)?.error))
        .fold(1e-300, f64::max);
    let (top, mut places) = (canvas.height + 2.0, Vec::new());
    for &fit_id in rivals {
        let fit = ColouredFit::of(shape, &contour, fit_id)?;
        let caption = fit
            .as_ref()
            .map_or_else(|| status(shape, fit_id), |fit| fit.caption(view.unit));
        canvas.height += 2.0;
        canvas.paragraph(
            left,
            &format!("{}: {caption}", plain(&view.short_title(fit_id))),
            INK,
        );
        let floor = canvas.height + STRIP_HEIGHT;
        if let Some(fit) = fit {
            places = draw_strip(
                &mut canvas,
                &fit.errors,
                &scale,
                Bounds {
                    min: Point::new(left, floor - STRIP_HEIGHT),
                    max: Point::new(right, floor),
                },
                tallest,
            );
        }
        let height = format!("{} {}", significant(tallest), view.unit);
        canvas.text(
            Point::new(right + 2.0, floor - STRIP_HEIGHT + 3.0),
            Align::Left,
            &height,
        );
        canvas.height = floor;
    }
    let world = contour
        .figure
        .bounds()
        .grown(0.07 * contour.figure.bounds().diagonal());
    let side = left - 2.0 * GAP;
    let viewport = Viewport::new(
        world,
        Bounds {
            min: Point::new(GAP, top),
            max: Point::new(
                GAP + side,
                (top + 1.5 * side).min(canvas.height.max(top + 80.0)),
            ),
        },
        contour.y_up,
    );
    draw_contour(&mut canvas, viewport, &contour);
    for (letter, (x, point)) in ('A'..).zip(places) {
        canvas.circle(
            viewport.place(point),
            4.0,
            Paint::stroke(INK, 0.3).filled(WHITE),
        );
        canvas.text(viewport.place(point), Align::Centre, &letter.to_string());
        canvas.text(
            Point::new(x, canvas.height + 6.0),
            Align::Centre,
            &letter.to_string(),
        );
    }
    canvas.height = (canvas.height + 12.0).max(top + 82.0);
    scale.draw_key(&mut canvas, 3.0, &format!("Local error ({})", view.unit));
    canvas.height += 2.0;
    Ok(canvas)
}

/// Returns where each eighth of the contour lies, on the strip and in the plane.
fn draw_strip(
    canvas: &mut Canvas,
    errors: &LocalErrors,
    scale: &Scale,
    frame: Bounds,
    tallest: f64,
) -> Vec<(f64, Point)> {
    let length: f64 = errors
        .on_contour
        .iter()
        .map(|([start, end], _)| start.distance(*end))
        .sum();
    // One bar for each half point keeps the file small.
    let mut bars = vec![0.0f64; 2 * frame.size().x as usize];
    let (mut walked, mut places, last) = (0.0, Vec::new(), bars.len() - 1);
    for &([start, end], error) in &errors.on_contour {
        if places.len() < 8 && walked >= length * places.len() as f64 / 8.0 {
            places.push((frame.min.x + frame.size().x * walked / length, start));
        }
        let bar = |walked: f64| ((walked / length * last as f64) as usize).min(last);
        let covered = bar(walked)..=bar(walked + start.distance(end));
        bars[covered]
            .iter_mut()
            .for_each(|bar| *bar = bar.max(error));
        walked += start.distance(end);
    }
    for &(x, _) in &places {
        canvas.line(
            &[Point::new(x, frame.min.y), Point::new(x, frame.max.y)],
            Paint::stroke(Colour::hex(0xd8d8d8), 0.3),
        );
    }
    for step in 0..Scale::STEPS {
        let mut path = Path::default();
        for (position, &error) in bars
            .iter()
            .enumerate()
            .filter(|(_, error)| scale.step_of(**error) == step)
        {
            let x = frame.min.x + frame.size().x * position as f64 / last as f64;
            path.add([
                Point::new(x, frame.max.y),
                Point::new(x, frame.max.y - frame.size().y * (error / tallest).min(1.0)),
            ]);
        }
        canvas.path(path, Paint::stroke(Scale::colour(step), 0.6));
    }
    canvas.line(
        &[Point::new(frame.min.x, frame.max.y), frame.max],
        Paint::stroke(INK, 0.3),
    );
    places
}
