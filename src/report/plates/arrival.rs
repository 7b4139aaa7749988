//! One shape as its progressive streams arrive: methods down, shares across.

use super::panel::{Backdrop, FOOT, GAP};
use crate::analysis::view::View;
use crate::error::Result;
use crate::experiment::FitId;
use crate::geometry::Point;
use crate::report::draw::{Canvas, INK, Style, Widths};
use crate::report::tables::thinned;
use crate::report::words::plain;
use crate::run::ShapeResults;

pub(super) const MOST_STRIPS: usize = 6;
const MOST_COLUMNS: usize = 6;
const WIDEST_PANEL: f64 = 125.0;
/// The limit curve is drawn within this share of its diagonal.
const FLATNESS: f64 = 1e-4;

pub(super) fn draw(view: &View<'_>, shape: &ShapeResults<'_>, fit_ids: &[FitId]) -> Result<Canvas> {
    let widths = Widths::of(view.plan);
    let contour = shape.contour()?;
    let columns = fit_ids
        .iter()
        .map(|&fit_id| view.arrivals(fit_id).len())
        .max()
        .unwrap_or(1)
        .min(MOST_COLUMNS) as f64;
    let pitch = ((widths.plate - GAP) / columns).min(WIDEST_PANEL);
    let world = contour
        .figure
        .bounds()
        .grown(0.05 * contour.figure.bounds().diagonal());
    let size = Point::new(
        pitch - GAP,
        (pitch - GAP) * (world.size().y / world.size().x).clamp(0.3, 0.85),
    );
    let mut canvas = Canvas::new((pitch * columns + GAP).max(widths.plot));
    let backdrop = Backdrop::new(&mut canvas, &contour, view.unit, world, size);
    for &fit_id in fit_ids {
        let Some(fit) = shape.good_fit(fit_id) else {
            continue;
        };
        let model = shape.model(fit_id)?;
        canvas.height += 3.0;
        canvas.paragraph(GAP, &plain(&view.title(fit_id)), INK);
        for (column, rendering) in thinned(&view.arrivals(fit_id), MOST_COLUMNS)
            .into_iter()
            .enumerate()
        {
            let corner = Point::new(GAP + pitch * column as f64, canvas.height);
            let share = view.received(rendering).unwrap_or(1.0);
            let received = format!("{:.0}%", 100.0 * share);
            let (_, bits, error) = fit.as_received(&shape.fits[fit_id].rows[rendering.first_row]);
            match model.received(share) {
                Ok(part) => backdrop.draw(
                    &mut canvas,
                    corner,
                    &part.flattened(FLATNESS),
                    Style::of(view, fit_id).colour(),
                    [&received, &format!("{} bits", bits.unwrap_or(0))],
                    Some(error),
                ),
                Err(_) => {
                    backdrop.draw_caption(&mut canvas, corner, &[&received, "no shape yet"], size.x)
                }
            }
        }
        canvas.height += size.y + FOOT - 2.0;
    }
    Ok(canvas)
}
