//! Which method wins for which class.

use super::heat_map::fill;
use super::plot::{Plot, data_line};
use crate::analysis::classes::Standing;
use crate::geometry::{Bounds, Point};
use crate::report::draw::{
    Align, COLUMN_WIDTH, Canvas, INK, LINE_HEIGHT, Paint, WHITE, shorten, text_width, wrap,
};
use crate::report::picture::Form;
use crate::report::words::plain;

const WIDEST_CELL: f64 = 70.0;
const WIDEST_LABEL: f64 = 110.0;
const ROW: f64 = 11.0;
/// A method that is so many times worse than the best has the lightest colour.
const FAR_BEHIND: f64 = 2.0;

pub(super) struct Winners {
    pub methods: Vec<String>,
    /// Each class with its count of shapes.
    pub rows: Vec<(String, usize, Vec<Standing>)>,
    /// The methods share a search, so that the lowest mean may be called the best.
    pub names_the_best: bool,
}

impl Plot for Winners {
    fn draw(&self, width: f64) -> Canvas {
        let labels: Vec<String> = self
            .rows
            .iter()
            .map(|(name, count, _)| format!("{} ({count})", shorten(name, WIDEST_LABEL - 25.0)))
            .collect();
        let left = 7.0
            + labels
                .iter()
                .map(|label| text_width(label))
                .fold(0.0, f64::max);
        let pitch = ((width - left - 3.0) / self.methods.len() as f64).min(WIDEST_CELL);
        let mut canvas =
            Canvas::new((left + pitch * self.methods.len() as f64 + 3.0).max(COLUMN_WIDTH));
        let headings: Vec<Vec<String>> = self
            .methods
            .iter()
            .map(|name| wrap(&plain(name), pitch - 3.0, 5))
            .collect();
        let top = 5.0 + LINE_HEIGHT * headings.iter().map(Vec::len).max().unwrap_or(1) as f64;
        for (column, lines) in headings.iter().enumerate() {
            for (above, line) in lines.iter().rev().enumerate() {
                canvas.text(
                    Point::new(
                        left + pitch * (column as f64 + 0.5),
                        top - 6.0 - LINE_HEIGHT * above as f64,
                    ),
                    Align::Centre,
                    line,
                );
            }
        }
        for (row, (label, (.., standings))) in labels.iter().zip(&self.rows).enumerate() {
            let y = top + ROW * row as f64;
            canvas.text(Point::new(left - 4.0, y + ROW / 2.0), Align::Right, label);
            for (column, standing) in standings.iter().enumerate() {
                let min = Point::new(left + pitch * column as f64, y);
                draw_cell(
                    &mut canvas,
                    Bounds {
                        min,
                        max: min + Point::new(pitch, ROW),
                    }
                    .grown(-0.4),
                    *standing,
                    self.names_the_best,
                );
            }
        }
        canvas.height = top + ROW * self.rows.len() as f64 + 3.0;
        canvas
    }

    fn form(&self) -> Form {
        Form::WidePlot
    }

    fn data(&self) -> String {
        let mut data = "name,label,column,row,ratio,failed\n".to_owned();
        for (row, (class, _, standings)) in (1..).zip(&self.rows) {
            for (column, (method, standing)) in (1..).zip(self.methods.iter().zip(standings)) {
                data += &data_line(
                    &[method, class],
                    &[
                        f64::from(column),
                        f64::from(row),
                        standing.ratio.unwrap_or(f64::NAN),
                        standing.failed as f64,
                    ],
                );
            }
        }
        data
    }
}

fn draw_cell(canvas: &mut Canvas, cell: Bounds, standing: Standing, names_the_best: bool) {
    match standing.ratio {
        Some(1.0) if names_the_best => {
            canvas.rectangle(cell, fill(1.0));
            canvas.coloured_text(cell.centre(), Align::Centre, "best", WHITE);
        }
        Some(ratio) => {
            canvas.rectangle(
                cell,
                fill(0.5 * (1.0 - libm::log(ratio) / libm::log(FAR_BEHIND)).max(0.0)),
            );
            canvas.text(
                cell.centre(),
                Align::Centre,
                &if ratio < 100.0 {
                    format!("{ratio:.2}")
                } else {
                    ">100".to_owned()
                },
            );
        }
        None => {
            canvas.rectangle(cell, Paint::stroke(INK, 0.2));
            canvas.text(
                cell.centre(),
                Align::Centre,
                &format!("{} failed", standing.failed),
            );
        }
    }
}
