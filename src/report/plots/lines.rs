//! Medians joined by lines, with their quartiles.

use ordered_float::OrderedFloat;

use super::axis::{Axes, Axis, draw_legend};
use super::plot::{Plot, data_line, with_remarks};
use crate::analysis::stats::Spread;
use crate::geometry::Point;
use crate::report::draw::{Canvas, Paint, Style};
use crate::report::words::plain;

const FRAME_HEIGHT: f64 = 140.0;

pub(super) struct LinePlot {
    pub labels: [String; 2],
    /// Whether each axis is logarithmic, where its values spread widely.
    pub log: [bool; 2],
    /// Quartiles are bands along the line, or else crosses at each point.
    pub bands: bool,
    /// A named height that the lines are judged against.
    pub level: Option<(String, Spread)>,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub name: String,
    /// For the legend alone.
    pub remarks: Vec<String>,
    pub style: Style,
    pub points: Vec<(Spread, Spread)>,
}

impl LinePlot {
    pub fn new(labels: [String; 2], mut lines: Vec<Line>) -> Self {
        lines.retain(|line| !line.points.is_empty());
        // Where two costs tie, the larger error comes first, so that a falling line goes on falling.
        lines.iter_mut().for_each(|line| {
            line.points
                .sort_by_key(|(x, y)| [x.median, -y.median].map(OrderedFloat))
        });
        Self {
            labels,
            log: [true; 2],
            bands: false,
            level: None,
            lines,
        }
    }

    pub fn if_not_empty(self) -> Option<Self> {
        (!self.lines.is_empty()).then_some(self)
    }

    /// A sentence for the caption, after a space, if some value is too small for the axis.
    pub fn on_zeros(&self) -> &'static str {
        match self.y_axis().clips {
            true => " An error of zero is drawn on the lower edge.",
            false => "",
        }
    }

    fn points(&self) -> impl Iterator<Item = &(Spread, Spread)> {
        self.lines.iter().flat_map(|line| &line.points)
    }

    fn across(&self, x: Spread) -> [f64; 2] {
        if self.bands {
            [x.median; 2]
        } else {
            [x.q1, x.q3]
        }
    }

    fn x_axis(&self) -> Axis {
        let values: Vec<f64> = self.points().flat_map(|(x, _)| self.across(*x)).collect();
        Axis::new(&values, self.log[0], if self.log[0] { 6 } else { 10 })
    }

    fn y_axis(&self) -> Axis {
        let heights = self
            .points()
            .map(|(_, y)| y)
            .chain(self.level.iter().map(|(_, y)| y));
        Axis::new(
            &heights.flat_map(|y| [y.q1, y.q3]).collect::<Vec<_>>(),
            self.log[1],
            8,
        )
    }

    fn draw_quartiles(&self, canvas: &mut Canvas, axes: &Axes, Line { style, points, .. }: &Line) {
        if self.bands && points.len() > 1 {
            let upper = points.iter().map(|(x, y)| axes.place(x.median, y.q3));
            let lower = points.iter().rev().map(|(x, y)| axes.place(x.median, y.q1));
            let opacity = if self.lines.len() > 5 { 0.07 } else { 0.13 };
            canvas.polygon(
                &upper.chain(lower).collect::<Vec<_>>(),
                Paint::fill(style.colour()).faded(opacity),
            );
            return;
        }
        let whisker = Paint::stroke(style.colour(), 0.4).faded(0.6);
        for (x, y) in points {
            canvas.line(&self.across(*x).map(|x| axes.place(x, y.median)), whisker);
            canvas.line(&[y.q1, y.q3].map(|y| axes.place(x.median, y)), whisker);
        }
    }
}

impl Plot for LinePlot {
    fn draw(&self, width: f64) -> Canvas {
        let mut canvas = Canvas::new(width);
        let axes = Axes::draw(
            &mut canvas,
            [self.x_axis(), self.y_axis()],
            &self.labels,
            FRAME_HEIGHT,
        );
        if let Some((_, y)) = &self.level {
            let ends = |y: f64| [0.0, f64::MAX].map(|x| axes.place(x, y));
            let ([a, b], [d, c]) = (ends(y.q1), ends(y.q3));
            canvas.polygon(
                &[a, b, c, d],
                Paint::fill(Style::REFERENCE.colour()).faded(0.1),
            );
            canvas.line(&ends(y.median), Style::REFERENCE.stroke());
            Style::REFERENCE.mark(&mut canvas, ends(y.median)[1]);
        }
        for line in &self.lines {
            canvas.group(line.style.group, |canvas| {
                self.draw_quartiles(canvas, &axes, line)
            });
        }
        for Line { style, points, .. } in &self.lines {
            let medians: Vec<Point> = points
                .iter()
                .map(|(x, y)| axes.place(x.median, y.median))
                .collect();
            canvas.group(style.group, |canvas| {
                canvas.line(&medians, style.stroke());
                medians.iter().for_each(|&point| style.mark(canvas, point));
            });
        }
        let entry = |line: &Line| (line.style, plain(&with_remarks(&line.name, &line.remarks)));
        let level = self
            .level
            .iter()
            .map(|(name, _)| (Style::REFERENCE, name.clone()));
        draw_legend(&mut canvas, self.lines.iter().map(entry).chain(level), true);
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
                    line.style.series as f64 + 1.0,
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
