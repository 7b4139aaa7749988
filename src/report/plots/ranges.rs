//! Spreads along one axis, in labelled rows: a box for each method, or a marker for each method in
//! each class.

use std::collections::BTreeMap;

use super::axis::{Axis, GRID, draw_legend};
use super::plot::{Plot, data_line};
use crate::analysis::stats::Spread;
use crate::geometry::{Bounds, Point};
use crate::report::draw::{Align, Canvas, LINE_HEIGHT, Paint, Style, WHITE, text_width, wrap};

use crate::report::words::plain;

const WIDEST_LABEL: f64 = 104.0;
/// The height for each marker of a class.
const LANE: f64 = 2.2;
const BOX_ROW: f64 = 14.0;

pub(super) struct RangePlot {
    pub label: String,
    pub boxes: bool,
    pub rows: Vec<(String, Vec<Range>)>,
}

pub(super) struct Range {
    pub name: String,
    pub style: Style,
    pub spread: Spread,
}

impl Plot for RangePlot {
    fn draw(&self, width: f64) -> Canvas {
        let ranges = || self.rows.iter().flat_map(|(_, ranges)| ranges);
        let extent = |range: &Range| {
            if self.boxes {
                [range.spread.min, range.spread.max]
            } else {
                [range.spread.q1, range.spread.q3]
            }
        };
        let axis = Axis::new(&ranges().flat_map(extent).collect::<Vec<_>>(), true, 5);
        let labels: Vec<Vec<String>> = self
            .rows
            .iter()
            .map(|(label, _)| {
                if self.boxes {
                    wrap(&plain(label), WIDEST_LABEL, 4)
                } else {
                    wrap(label, WIDEST_LABEL, 1)
                }
            })
            .collect();
        let heights: Vec<f64> = labels
            .iter()
            .zip(&self.rows)
            .map(|(lines, (_, ranges))| {
                let marks = if self.boxes {
                    BOX_ROW
                } else {
                    LANE * ranges.len() as f64
                };
                (LINE_HEIGHT * lines.len() as f64).max(marks) + 4.0
            })
            .collect();
        let left = 6.0
            + labels
                .iter()
                .flatten()
                .map(|line| text_width(line))
                .fold(0.0, f64::max);
        let frame = Bounds {
            min: Point::new(left, 3.0),
            max: Point::new(width - 4.0, 3.0 + heights.iter().sum::<f64>()),
        };

        let mut canvas = Canvas::new(width);
        axis.draw_below(&mut canvas, frame, &self.label);
        let mut top = frame.min.y;
        for ((lines, (_, ranges)), height) in labels.iter().zip(&self.rows).zip(heights) {
            // A box's row is its series' own, label and all.
            let own = ranges.first().filter(|_| self.boxes);
            own.iter()
                .for_each(|range| canvas.open_group(range.style.group));
            let nth = |index: usize, count: usize, pitch: f64| {
                top + height / 2.0 + pitch * (index as f64 - (count - 1) as f64 / 2.0)
            };
            lines.iter().enumerate().for_each(|(index, line)| {
                canvas.text(
                    Point::new(left - 4.0, nth(index, lines.len(), LINE_HEIGHT)),
                    Align::Right,
                    line,
                )
            });
            if !self.boxes && top > frame.min.y {
                canvas.line(&[Point::new(left, top), Point::new(frame.max.x, top)], GRID);
            }
            for (index, range) in ranges.iter().enumerate() {
                let at = |value: f64, shift: f64| {
                    Point::new(
                        axis.place(value, frame.min.x, frame.max.x),
                        nth(index, ranges.len(), LANE) + shift,
                    )
                };
                let stroke = Paint::stroke(range.style.colour(), 0.6);
                canvas.line(&extent(range).map(|value| at(value, 0.0)), stroke);
                if self.boxes {
                    canvas.rectangle(
                        Bounds {
                            min: at(range.spread.q1, -4.0),
                            max: at(range.spread.q3, 4.0),
                        },
                        stroke.filled(WHITE),
                    );
                }
                range.style.mark(&mut canvas, at(range.spread.median, 0.0));
            }
            own.iter().for_each(|_| canvas.close_group());
            top += height;
        }
        if !self.boxes {
            let entry = |range: &Range| (range.style.series, (range.style, plain(&range.name)));
            let entries: BTreeMap<usize, (Style, String)> = ranges().map(entry).collect();
            draw_legend(&mut canvas, entries.into_values(), false);
        }
        canvas
    }

    fn data(&self) -> String {
        let rows = (1..).zip(&self.rows).flat_map(|(number, (label, ranges))| {
            ranges.iter().map(move |range| (number, label, range))
        });
        let lines = rows.map(
            |(
                number,
                label,
                Range {
                    name,
                    style,
                    spread,
                },
            )| {
                data_line(
                    &[name, label],
                    &[
                        style.series as f64 + 1.0,
                        f64::from(number),
                        spread.min,
                        spread.q1,
                        spread.median,
                        spread.q3,
                        spread.max,
                    ],
                )
            },
        );
        lines.fold(
            "name,label,series,row,min,q1,median,q3,max\n".to_owned(),
            |data, line| data + &line,
        )
    }
}
