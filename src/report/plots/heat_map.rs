//! A value over the dx/dy grid.

use super::plot::{Plot, data_line};
use crate::geometry::{Bounds, Point};
use crate::report::digits::significant;
use crate::report::draw::{Align, Canvas, Colour, INK, LINE_HEIGHT, Paint, RED, WHITE, text_width};

/// From light to dark at an even pace, so that the scale holds in grey too.
const SCALE: [[f64; 3]; 3] = [
    [250.0, 248.0, 222.0],
    [92.0, 172.0, 184.0],
    [22.0, 40.0, 98.0],
];
const BAR_STEPS: usize = 48;

pub(super) struct HeatMap {
    pub label: String,
    pub cells: Vec<((f64, f64), f64)>,
    pub marked: (f64, f64),
}

pub(super) fn fill(share: f64) -> Paint {
    let (step, rest) = if share < 0.5 {
        (0, 2.0 * share)
    } else {
        (1, 2.0 * share - 1.0)
    };
    let level = |channel: usize| {
        (SCALE[step][channel] * (1.0 - rest) + SCALE[step + 1][channel] * rest) as u8
    };
    Paint {
        crisp: true,
        ..Paint::fill(Colour([0, 1, 2].map(level)))
    }
}

impl HeatMap {
    fn values(&self, coordinate: fn(&(f64, f64)) -> f64) -> Vec<f64> {
        let mut values: Vec<f64> = self
            .cells
            .iter()
            .map(|(pair, _)| coordinate(pair))
            .collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }
}

impl Plot for HeatMap {
    fn draw(&self, width: f64) -> Canvas {
        let (columns, rows) = (self.values(|pair| pair.0), self.values(|pair| pair.1));
        let widest = |values: &[f64]| {
            values
                .iter()
                .map(|value| text_width(&value.to_string()))
                .fold(0.0, f64::max)
        };
        let left = 16.0 + widest(&rows);
        let room = width - 8.0 - left;
        let size = Point::new(
            room / columns.len() as f64,
            (160.0 / rows.len() as f64).min(24.0),
        );
        let bottom = 5.0 + size.y * rows.len() as f64;
        let cell = |(dx, dy): (f64, f64)| {
            let position =
                |values: &[f64], value: f64| values.partition_point(|&other| other < value) as f64;
            let min = Point::new(
                left + size.x * position(&columns, dx),
                bottom - size.y * (position(&rows, dy) + 1.0),
            );
            Bounds {
                min,
                max: min + size,
            }
        };
        let (low, high) = self
            .cells
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), &(_, value)| {
                (low.min(value), high.max(value))
            });
        let shows_values = size.y >= LINE_HEIGHT
            && self
                .cells
                .iter()
                .all(|&(_, value)| text_width(&significant(value)) + 2.0 <= size.x);

        let mut canvas = Canvas::new(width);
        for &(pair, value) in &self.cells {
            let share = if high > low {
                (value - low) / (high - low)
            } else {
                0.0
            };
            canvas.rectangle(cell(pair), fill(share));
            if shows_values {
                canvas.coloured_text(
                    cell(pair).centre(),
                    Align::Centre,
                    &significant(value),
                    if share > 0.6 { WHITE } else { INK },
                );
            }
        }
        let outline = Paint::stroke(INK, 0.5);
        canvas.rectangle(
            Bounds {
                min: Point::new(left, 5.0),
                max: Point::new(left + room, bottom),
            },
            outline,
        );
        canvas.rectangle(cell(self.marked), Paint::stroke(WHITE, 2.8));
        canvas.rectangle(cell(self.marked), Paint::stroke(RED, 1.5));
        for &dx in columns
            .iter()
            .step_by(((widest(&columns) + 4.0) / size.x).ceil() as usize)
        {
            let text = dx.to_string();
            canvas.text(
                Point::new(
                    cell((dx, rows[0]))
                        .centre()
                        .x
                        .min(width - 1.0 - text_width(&text) / 2.0),
                    bottom + 7.5,
                ),
                Align::Centre,
                &text,
            );
        }
        for &dy in rows.iter().step_by((LINE_HEIGHT / size.y).ceil() as usize) {
            canvas.text(
                Point::new(left - 3.5, cell((columns[0], dy)).centre().y),
                Align::Right,
                &dy.to_string(),
            );
        }
        canvas.text(
            Point::new(left + room / 2.0, bottom + 17.0),
            Align::Centre,
            "dx",
        );
        canvas.upright_text(Point::new(5.5, (5.0 + bottom) / 2.0), "dy");

        let bar = |from: f64, to: f64| Bounds {
            min: Point::new(left + room * from, bottom + 25.0),
            max: Point::new(left + room * to, bottom + 31.0),
        };
        for step in (0..BAR_STEPS).map(|step| step as f64 / BAR_STEPS as f64) {
            canvas.rectangle(bar(step, 1.0), fill(step));
        }
        canvas.rectangle(bar(0.0, 1.0), outline);
        for (share, align, text) in [
            (0.0, Align::Left, &significant(low)),
            (0.5, Align::Centre, &self.label),
            (1.0, Align::Right, &significant(high)),
        ] {
            let is_crowded = share == 0.5
                && text_width(text)
                    + 2.0 * text_width(&significant(low)).max(text_width(&significant(high)))
                    + 8.0
                    > room;
            canvas.text(
                Point::new(
                    left + room * share,
                    bottom + 37.0 + if is_crowded { 8.0 } else { 0.0 },
                ),
                align,
                text,
            );
        }
        canvas.height = bottom + 50.0;
        canvas
    }

    fn data(&self) -> String {
        let lines = self.cells.iter().map(|&(pair, value)| {
            data_line(
                &[],
                &[
                    pair.0,
                    pair.1,
                    value,
                    f64::from(u8::from(pair == self.marked)),
                ],
            )
        });
        lines.fold("dx,dy,value,marked\n".to_owned(), |data, line| data + &line)
    }
}
