//! One fit over its contour: the curve coloured by its local error, with its knots and control points.

use super::panel::cost_in_words;
use super::scale::Scale;
use crate::contour::Contour;
use crate::error::Result;
use crate::experiment::FitId;
use crate::geometry::{Figure, rings};
use crate::pipeline::Verdict;
use crate::report::anatomy::{LocalErrors, Skeleton};
use crate::report::digits::significant;
use crate::report::draw::{Canvas, Colour, INK, Paint, Path, Viewport, WHITE};
use crate::run::ShapeResults;

/// The limit curve is drawn within this share of its error, so that its colours are its own.
const FLATNESS_OF_ERROR: f64 = 0.02;
/// But within these shares of its diagonal, to keep it smooth and its file small.
const FLATNESS: [f64; 2] = [2e-5, 2e-4];
/// More points than this would hide the curve.
const MOST_MARKS: usize = 160;
const SHAPE_FILL: Colour = Colour::hex(0xe6e6e6);
const HANDLE: Colour = Colour::hex(0x8c8c8c);

pub(super) struct ColouredFit<'a> {
    fit: &'a Verdict,
    pub errors: LocalErrors,
    skeleton: Skeleton,
}

/// Why a shape has no fit to show.
pub(super) fn status(shape: &ShapeResults<'_>, fit_id: FitId) -> String {
    shape
        .failure(fit_id, 0)
        .map_or(String::new(), |error| error.status().replace('-', " "))
}

pub(super) fn draw_contour(canvas: &mut Canvas, viewport: Viewport, contour: &Contour) {
    let fill = contour.figure.is_rings().then_some(SHAPE_FILL);
    canvas.path(
        viewport.lines(&rings::oriented(&contour.figure)),
        Paint {
            fill,
            ..Paint::stroke(Colour::hex(0xa8a8a8), 0.35)
        },
    );
}

impl<'a> ColouredFit<'a> {
    /// `None` unless the fit met its target.
    pub fn of(
        shape: &'a ShapeResults<'a>,
        contour: &Contour,
        fit_id: FitId,
    ) -> Result<Option<Self>> {
        let Some(fit) = shape.good_fit(fit_id) else {
            return Ok(None);
        };
        let model = shape.model(fit_id)?;
        let flatness = FLATNESS_OF_ERROR * fit.error / contour.figure.bounds().diagonal();
        let curve = model.flattened(flatness.clamp(FLATNESS[0], FLATNESS[1]));
        Ok(Some(Self {
            fit,
            errors: LocalErrors::of(&contour.figure, &curve).with_largest(fit.error),
            // A dense curve's points are not what its method stores.
            skeleton: if fit.is_self_reported {
                Skeleton::default()
            } else {
                Skeleton::of(&model)
            },
        }))
    }

    pub fn draw(&self, canvas: &mut Canvas, viewport: Viewport, scale: &Scale) {
        let Skeleton {
            knots,
            control_points,
            handles,
        } = &self.skeleton;
        let has_marks = knots.len() + control_points.len() <= MOST_MARKS;
        if has_marks {
            canvas.path(viewport.lines(handles), Paint::stroke(HANDLE, 0.25));
        }
        for step in 0..Scale::STEPS {
            let mut figure = Figure::default();
            let edges = self
                .errors
                .on_curve
                .iter()
                .filter(|(_, error)| scale.step_of(*error) == step);
            for &([start, end], _) in edges {
                if figure
                    .points
                    .last()
                    .is_none_or(|&last| last.distance(start) > 1e-6 * start.distance(end))
                {
                    figure.end_run(false);
                    figure.points.push(start);
                }
                figure.points.push(end);
            }
            figure.end_run(false);
            canvas.path(viewport.lines(&figure), Scale::stroke(step));
        }
        // A lost tooth is blamed on one short edge, which a knot could hide.
        let worst = self
            .errors
            .on_curve
            .iter()
            .find(|(_, error)| *error == self.fit.error);
        if let Some(&([place, _], _)) =
            worst.filter(|(_, error)| scale.step_of(*error) == Scale::STEPS - 1)
        {
            canvas.circle(
                viewport.place(place),
                2.0,
                Paint::fill(Scale::colour(Scale::STEPS - 1)),
            );
        }
        for (points, colour, diameter) in [
            (control_points, HANDLE, 1.7),
            (knots, INK, 2.3),
            (knots, WHITE, 1.4),
        ] {
            let mut dots = Path::default();
            points
                .iter()
                .filter(|&&point| has_marks && viewport.shows(point))
                .for_each(|&point| dots.add([viewport.place(point)]));
            canvas.path(dots, Paint::stroke(colour, diameter).rounded());
        }
    }

    pub fn caption(&self, unit: &str) -> String {
        format!(
            "{}, {} {unit}",
            cost_in_words(self.fit),
            significant(self.fit.error)
        )
    }
}
