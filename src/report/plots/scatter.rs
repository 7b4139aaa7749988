//! A mark for each shape, in the style of its class.

use super::axis::{Axes, Axis, draw_legend};
use super::plot::{Plot, data_line};
use crate::report::draw::{Canvas, Style};

/// More classes could not be told apart, so the later ones share one plain mark.
const MOST_STYLES: usize = 11;
/// More marks would only cover each other. The data have all.
const MOST_MARKS: usize = 5000;

pub(super) struct ScatterPlot {
    pub labels: [String; 2],
    pub clouds: Vec<Cloud>,
}

pub(super) struct Cloud {
    pub name: String,
    /// Each with its shape's name.
    pub points: Vec<(String, [f64; 2])>,
}

impl Plot for ScatterPlot {
    fn draw(&self, width: f64) -> Canvas {
        let points = || self.clouds.iter().flat_map(|cloud| &cloud.points);
        let axis =
            |axis: usize| Axis::signed(&points().map(|(_, at)| at[axis]).collect::<Vec<_>>(), 7);
        let mut canvas = Canvas::new(width);
        let axes = Axes::draw(&mut canvas, [axis(0), axis(1)], &self.labels, 190.0);
        let (style, stride) = (
            |class: usize| Style::numbered(class.min(MOST_STYLES)),
            points().count().div_ceil(MOST_MARKS),
        );
        // The classes that have a style of their own lie on top.
        for (class, cloud) in self.clouds.iter().enumerate().rev() {
            for (_, [x, y]) in cloud.points.iter().step_by(stride.max(1)) {
                style(class).mark(&mut canvas, axes.place(*x, *y));
            }
        }
        let mut names: Vec<String> = self.clouds.iter().map(|cloud| cloud.name.clone()).collect();
        if names.len() > MOST_STYLES + 1 {
            let others = names.split_off(MOST_STYLES).len();
            names.push(format!("The other {others} classes"));
        }
        if names.len() > 1 {
            draw_legend(&mut canvas, (0..).map(style).zip(names), false);
        }
        canvas
    }

    fn data(&self) -> String {
        let mut data = "name,label,series,x,y\n".to_owned();
        for (series, cloud) in (1..).zip(&self.clouds) {
            for (shape, [x, y]) in &cloud.points {
                data += &data_line(&[&cloud.name, shape], &[f64::from(series), *x, *y]);
            }
        }
        data
    }
}
