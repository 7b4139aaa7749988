//! Medians joined by lines, with their quartiles.

use super::axis::{Axis, GRID, NOTE_COLOUR, draw_legend};
use super::plot::{Plot, data_line, with_remarks};
use crate::analysis::stats::Spread;
use crate::geometry::{Bounds, Point};
use crate::report::draw::{Align, COLUMN_WIDTH, Canvas, Paint, Style, text_width};

const FRAME_HEIGHT: f64 = 140.0;

pub(super) struct LinePlot {
    pub labels: [String; 2],
    pub log_x: bool,
    /// Quartiles are bands along the line, or else crosses at each point.
    pub bands: bool,
    pub shapes: usize,
    pub comparison: String,
    /// How the models were drawn, where that decides the values.
    pub rendering: Option<String>,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub name: String,
    /// For the legend alone.
    pub remarks: Vec<String>,
    pub style: Style,
    pub points: Vec<(Spread, Spread)>,
}

impl Plot for LinePlot {
    fn draw(&self) -> Canvas {
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let across = |x: Spread| {
            if self.bands {
                [x.median; 2]
            } else {
                [x.q1, x.q3]
            }
        };
        let x_axis = Axis::new(
            &points().flat_map(|(x, _)| across(*x)).collect::<Vec<_>>(),
            self.log_x,
            if self.log_x { 6 } else { 10 },
        );
        let y_axis = Axis::new(
            &points().flat_map(|(_, y)| [y.q1, y.q3]).collect::<Vec<_>>(),
            true,
            8,
        );
        let left = 16.0
            + y_axis
                .ticks
                .iter()
                .map(|(_, text)| text_width(text))
                .fold(0.0, f64::max);
        let frame = Bounds {
            min: Point::new(left, 5.0),
            max: Point::new(COLUMN_WIDTH - 4.0, 5.0 + FRAME_HEIGHT),
        };
        let place = |x: f64, y: f64| {
            Point::new(
                x_axis.place(x, frame.min.x, frame.max.x),
                y_axis.place(y, frame.max.y, frame.min.y),
            )
        };

        let mut canvas = Canvas::new(COLUMN_WIDTH);
        for (value, text) in &y_axis.ticks {
            let y = place(0.0, *value).y;
            canvas.line(
                &[Point::new(left - 2.0, y), Point::new(frame.max.x, y)],
                GRID,
            );
            canvas.text(Point::new(left - 3.5, y), Align::Right, text);
        }
        canvas.upright_text(Point::new(5.5, frame.centre().y), &self.labels[1]);
        x_axis.draw_below(&mut canvas, frame, &self.labels[0]);
        for Line { style, points, .. } in &self.lines {
            if self.bands && points.len() > 1 {
                let band: Vec<Point> = points
                    .iter()
                    .map(|(x, y)| place(x.median, y.q3))
                    .chain(points.iter().rev().map(|(x, y)| place(x.median, y.q1)))
                    .collect();
                let opacity = if self.lines.len() > 5 { 0.07 } else { 0.13 };
                canvas.polygon(&band, Paint::fill(style.colour()).faded(opacity));
                continue;
            }
            let whisker = Paint::stroke(style.colour(), 0.4).faded(0.6);
            for (x, y) in points {
                canvas.line(&across(*x).map(|x| place(x, y.median)), whisker);
                canvas.line(&[y.q1, y.q3].map(|y| place(x.median, y)), whisker);
            }
        }
        for line in &self.lines {
            let medians: Vec<Point> = line
                .points
                .iter()
                .map(|(x, y)| place(x.median, y.median))
                .collect();
            canvas.line(&medians, line.style.stroke());
            medians
                .into_iter()
                .for_each(|point| line.style.mark(&mut canvas, point));
        }
        let names: Vec<String> = self
            .lines
            .iter()
            .map(|line| with_remarks(&line.name, &line.remarks))
            .collect();
        draw_legend(
            &mut canvas,
            self.lines
                .iter()
                .map(|line| line.style)
                .zip(names.iter().map(String::as_str)),
            true,
        );
        if !self.comparison.is_empty() {
            canvas.paragraph(3.0, &format!("{}.", self.comparison), NOTE_COLOUR);
        }
        if let Some(rendering) = &self.rendering {
            canvas.paragraph(3.0, &format!("Rendering: {rendering}."), NOTE_COLOUR);
        }
        let spread = if self.shapes > 1 {
            format!(
                "Medians and quartiles over {} shapes. The tables give means, which a few hard \
                 shapes raise.",
                self.shapes
            )
        } else {
            "One shape.".to_owned()
        };
        canvas.paragraph(
            3.0,
            &format!(
                "{spread}{}",
                if y_axis.clips {
                    " An error of zero is drawn on the lower edge."
                } else {
                    ""
                }
            ),
            NOTE_COLOUR,
        );
        canvas.height += 2.0;
        canvas
    }

    fn data(&self) -> String {
        let rows = self
            .lines
            .iter()
            .flat_map(|line| line.points.iter().map(move |(x, y)| (line, x, y)));
        let lines = rows.map(|(line, x, y)| {
            data_line(
                &[&line.name],
                &[
                    line.style.0 as f64 + 1.0,
                    x.median,
                    x.q1,
                    x.q3,
                    y.median,
                    y.q1,
                    y.q3,
                ],
            )
        });
        lines.fold(
            "name,series,x,xq1,xq3,y,yq1,yq3\n".to_owned(),
            |data, line| data + &line,
        )
    }
}
