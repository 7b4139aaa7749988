//! Rivals at one target: shapes down and methods across.

use super::coloured_fit::{ColouredFit, draw_contour, status};
use super::scale::Scale;
use crate::analysis::view::{Measure, View};
use crate::error::Result;
use crate::experiment::FitId;
use crate::geometry::{Bounds, Point};
use crate::report::digits::significant;
use crate::report::draw::{
    Align, Canvas, LINE_HEIGHT, Style, Viewport, Widths, shorten, text_width, wrap,
};
use crate::report::plots::data_line;
use crate::report::words::plain;
use crate::run::ShapeResults;

pub(super) const SHAPES: usize = 4;
const WIDEST_PANEL: f64 = 165.0;
/// The margin that holds the shapes' names.
const NAMES: f64 = 11.0;
/// The room for a method's marker before its name.
const MARKER: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct PlateLayout {
    /// Further methods go on below.
    pub columns: usize,
    tallest_panel: f64,
}

impl PlateLayout {
    pub const PAPER: Self = Self {
        columns: 5,
        tallest_panel: 125.0,
    };
    pub const OPENING: Self = Self {
        columns: 6,
        tallest_panel: 86.0,
    };
}

pub(super) const NOTE: &str = "Each fit with its cost and its Hausdorff distance. White dots are knots, and grey ones control points.";

/// The figures under the panels, as CSV.
pub(super) fn data(view: &View<'_>, shapes: &[usize], fit_ids: &[FitId]) -> String {
    let mut data = "shape,name,cost,error\n".to_owned();
    for &fit_id in fit_ids {
        let samples =
            [view.cost(fit_id), Measure::FitError].map(|measure| view.fit_sample(fit_id, measure));
        for &shape in shapes {
            let values = samples
                .each_ref()
                .map(|sample| sample[shape].unwrap_or(f64::NAN));
            data += &data_line(
                &[&view.shapes[shape].name, &view.short_title(fit_id)],
                &values,
            );
        }
    }
    data
}

struct Plate<'a> {
    view: &'a View<'a>,
    canvas: Canvas,
    scale: Scale,
    /// From one column to the next.
    pitch: f64,
    tallest_panel: f64,
    /// What the fits aim at, if that is not the Hausdorff distance.
    aim: Option<Measure>,
}

/// `shapes` are positions in the dataset. The colours suit all `rivals`, of which `shown` are drawn.
/// A fit with another target than `setting` has it in its heading.
pub(super) fn draw(
    view: &View<'_>,
    shapes: &[usize],
    setting: FitId,
    [rivals, shown]: [&[FitId]; 2],
    layout: PlateLayout,
) -> Result<Canvas> {
    let widths = Widths::of(view.plan);
    let positions = shapes;
    let shapes = shapes
        .iter()
        .map(|&shape| view.outcome.results(&view.shapes[shape]));
    let shapes = shapes.collect::<Result<Vec<_>>>()?;
    let columns = shown.len().div_ceil(shown.len().div_ceil(layout.columns));
    let pitch = ((widths.plate - NAMES) / columns as f64).min(WIDEST_PANEL);
    let mut plate = Plate {
        view,
        canvas: Canvas::new((NAMES + pitch * columns as f64).max(widths.plot)),
        scale: Scale::of(view, &shapes, rivals),
        pitch,
        tallest_panel: layout.tallest_panel,
        aim: view.aim(setting),
    };
    for fit_ids in shown.chunks(columns) {
        plate.draw_headings(fit_ids, setting);
        for (shape, &position) in shapes.iter().zip(positions) {
            plate.draw_row(shape, position, fit_ids)?;
        }
    }
    plate.scale.draw_key(
        &mut plate.canvas,
        3.0,
        &format!("Local error ({})", view.unit),
    );
    plate.canvas.height += 2.0;
    Ok(plate.canvas)
}

impl Plate<'_> {
    fn middle(&self, column: usize) -> f64 {
        NAMES + self.pitch * (column as f64 + 0.5)
    }

    fn draw_headings(&mut self, fit_ids: &[FitId], setting: FitId) {
        let (view, top) = (self.view, self.canvas.height + 3.0);
        for (column, &fit_id) in fit_ids.iter().enumerate() {
            let title = match view.target(fit_id) == view.target(setting) {
                true => view.short_title(fit_id),
                false => view.title(fit_id),
            };
            let lines = wrap(&plain(&title), self.pitch - 4.0 - MARKER, 4);
            let (style, centre) = (Style::of(view, fit_id), self.middle(column) + MARKER / 2.0);
            let width = lines
                .iter()
                .map(|line| text_width(line))
                .fold(0.0, f64::max);
            self.canvas.group(style.group, |canvas| {
                style.mark(
                    canvas,
                    Point::new(centre - width / 2.0 - 5.0, top + LINE_HEIGHT / 2.0),
                );
                for (line, text) in lines.iter().enumerate() {
                    let y = top + LINE_HEIGHT * (line as f64 + 0.5);
                    canvas.text(Point::new(centre, y), Align::Centre, text);
                    canvas.height = canvas.height.max(y + LINE_HEIGHT / 2.0);
                }
            });
        }
    }

    fn draw_row(
        &mut self,
        shape: &ShapeResults<'_>,
        position: usize,
        fit_ids: &[FitId],
    ) -> Result<()> {
        let (contour, top) = (shape.contour()?, self.canvas.height + 1.0);
        let bounds = contour.figure.bounds();
        let world = bounds.grown(0.04 * bounds.diagonal());
        let height = (self.pitch * world.size().y / world.size().x).clamp(40.0, self.tallest_panel);
        let size = Point::new(self.pitch - 1.0, height);
        self.canvas.upright_text(
            Point::new(5.5, top + height / 2.0),
            &shorten(&shape.name, height),
        );
        for (column, &fit_id) in fit_ids.iter().enumerate() {
            let middle = self.middle(column);
            let min = Point::new(middle - size.x / 2.0, top);
            let viewport = Viewport::new(
                world,
                Bounds {
                    min,
                    max: min + size,
                },
                contour.y_up,
            );
            let fit = ColouredFit::of(shape, &contour, fit_id)?;
            let caption = fit
                .as_ref()
                .map_or_else(|| status(shape, fit_id), |fit| fit.caption(self.view.unit));
            let value = |aim: Measure| {
                let value = self.view.fit_sample(fit_id, aim)[position]?;
                Some(format!(
                    "{}: {}",
                    self.view.heading(aim),
                    significant(value)
                ))
            };
            let lines = [Some(caption), self.aim.and_then(value)];
            self.canvas
                .group(Style::of(self.view, fit_id).group, |canvas| {
                    draw_contour(canvas, viewport, &contour);
                    fit.iter()
                        .for_each(|fit| fit.draw(canvas, viewport, &self.scale));
                    for (line, text) in lines.iter().flatten().enumerate() {
                        let y = top + height + 4.0 + LINE_HEIGHT * line as f64;
                        canvas.text(
                            Point::new(middle, y),
                            Align::Centre,
                            &shorten(text, self.pitch),
                        );
                    }
                });
        }
        self.canvas.height =
            top + height + LINE_HEIGHT * if self.aim.is_some() { 2.0 } else { 1.0 } + 2.0;
        Ok(())
    }
}
