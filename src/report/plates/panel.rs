//! One rendering over its grey contour, with the worst point ringed and magnified.

use crate::contour::Contour;
use crate::geometry::{Bounds, Figure, Index, Point};
use crate::metric::worst_point;
use crate::pipeline::Verdict;
use crate::plural::counted;
use crate::report::digits::significant;
use crate::report::draw::{
    Align, Canvas, Colour, INK, LINE_HEIGHT, Paint, RED, StampId, Viewport, shorten,
};

const CONTOUR_COLOUR: Colour = Colour::hex(0xc6c6c6);
const RING: Paint = Paint::stroke(RED, 0.6);
const INSET: f64 = 25.0;
/// The inset shows this many times the error to each side of the worst point.
const INSET_REACH: f64 = 3.5;
/// The height under the drawing, for the caption and the inset.
pub(super) const FOOT: f64 = INSET + 6.0;
pub(super) const GAP: f64 = 5.0;

pub(super) fn cost_in_words(fit: &Verdict) -> String {
    fit.bits
        .map_or(counted(fit.numbers, "number"), |bits| counted(bits, "bit"))
}

/// What the panels of one shape share.
pub(super) struct Backdrop<'a> {
    contour: &'a Contour,
    index: Index,
    unit: &'a str,
    /// The size of a drawing on the page.
    size: Point,
    world: Bounds,
    /// The contour is defined once, and placed in each panel.
    stamp: StampId,
}

impl<'a> Backdrop<'a> {
    pub fn new(
        canvas: &mut Canvas,
        contour: &'a Contour,
        unit: &'a str,
        world: Bounds,
        size: Point,
    ) -> Self {
        let lines = Viewport::new(
            world,
            Bounds {
                min: Point::ZERO,
                max: size,
            },
            contour.y_up,
        )
        .lines(&contour.figure);
        let stamp = canvas.new_stamp(lines, Paint::stroke(CONTOUR_COLOUR, 1.5).rounded());
        Self {
            contour,
            index: Index::new(&contour.figure),
            unit,
            size,
            world,
            stamp,
        }
    }

    fn viewport(&self, corner: Point) -> Viewport {
        Viewport::new(
            self.world,
            Bounds {
                min: corner,
                max: corner + self.size,
            },
            self.contour.y_up,
        )
    }

    /// Draws the grey contour, with lines of text under it.
    pub fn draw_caption(&self, canvas: &mut Canvas, corner: Point, lines: &[&str], width: f64) {
        canvas.stamp(self.stamp, corner);
        for (index, line) in lines.iter().enumerate() {
            canvas.text(
                corner + Point::new(0.0, self.size.y + 5.5 + (LINE_HEIGHT - 0.5) * index as f64),
                Align::Left,
                &shorten(line, width),
            );
        }
    }

    /// `lines` start the caption, and the error ends it: `error` if that is known, or else as
    /// measured here.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        corner: Point,
        rendering: &Figure,
        colour: Colour,
        lines: [&str; 2],
        error: Option<f64>,
    ) {
        let worst = worst_point(&self.index, &Index::new(rendering), f64::INFINITY);
        let error = error.unwrap_or(worst.distance);
        let diagonal = self.index.bounds().diagonal();
        let is_exact = error <= 1e-8 * diagonal;
        let caption = format!(
            "{} {}",
            significant(if is_exact { 0.0 } else { error }),
            self.unit
        );
        self.draw_caption(
            canvas,
            corner,
            &[lines[0], lines[1], &caption],
            self.size.x - INSET - 3.0,
        );
        let viewport = self.viewport(corner);
        viewport.draw(canvas, rendering, colour, 0.5);
        if is_exact {
            return;
        } else if viewport.shows(worst.point) {
            canvas.circle(viewport.place(worst.point), 2.6, RING);
        }
        let min = corner + self.size + Point::new(-INSET - 2.0, 1.5);
        let frame = Bounds {
            min,
            max: min + Point::new(INSET, INSET),
        };
        let reach = (INSET_REACH * worst.distance)
            .min(1.3 * worst.distance + 0.05 * diagonal)
            .max(1e-5 * diagonal);
        let inset = Viewport::new(
            Bounds::of(&[worst.point]).grown(reach),
            frame.grown(-0.6),
            self.contour.y_up,
        );
        inset.draw(canvas, &self.contour.figure, CONTOUR_COLOUR, 1.3);
        inset.draw(canvas, rendering, colour, 0.5);
        canvas.circle(frame.centre(), 1.6, RING);
        canvas.rectangle(frame, Paint::stroke(INK, 0.3));
    }
}
