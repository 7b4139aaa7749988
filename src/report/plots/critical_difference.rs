//! The critical-difference diagram: mean ranks on one axis, with bars over the methods that no test tells apart.

use super::axis::GRID;
use super::plot::{Chart, Plot, data_line};
use crate::analysis::across::{Field, Ranks};
use crate::geometry::Point;
use crate::report::draw::{Align, Canvas, INK, LINE_HEIGHT, Paint, Style, shorten, text_width};
use crate::report::words::{capitalised, plain};

const AXIS_Y: f64 = 26.0;
const ROW: f64 = 1.3 * LINE_HEIGHT;
const BAR_PITCH: f64 = 5.0;
const MOST_TICKS: usize = 10;

struct Diagram {
    /// The best first, each with its mean rank.
    methods: Vec<(String, Style, f64)>,
    cliques: Vec<[usize; 2]>,
}

pub(crate) fn chart(field: &Field<'_>, ranks: &Ranks) -> Chart {
    let (view, fits) = field.first();
    let method = |method: usize| {
        let name = plain(view.series.name(view.series_of(fits[method])));
        (
            name,
            Style::of(view, fits[method]),
            ranks.mean_ranks[method],
        )
    };
    let (count, needed) = (field.datasets.len(), ranks.datasets_needed());
    let mut caption = format!(
        "{}: mean ranks by {} over {count} datasets. A bar joins methods that Wilcoxon's test with \
         Holm's correction cannot tell apart at the 5% level.",
        capitalised(&view.occasion(fits[0])),
        view.measure_in_words(field.objective()),
    );
    if count < needed {
        caption += &format!(" It needs {needed} datasets to tell any apart.");
    }
    let diagram = Diagram {
        methods: ranks.order().into_iter().map(method).collect(),
        cliques: ranks.cliques(),
    };
    Chart::new("critical-difference", caption, diagram)
}

impl Plot for Diagram {
    fn draw(&self, width: f64) -> Canvas {
        let (mut canvas, count) = (Canvas::new(width), self.methods.len());
        let label = |(name, _, rank): &(String, Style, f64)| {
            format!("{} ({rank:.2})", shorten(name, 0.4 * width))
        };
        let labels: Vec<String> = self.methods.iter().map(label).collect();
        let left = labels
            .iter()
            .map(|label| text_width(label))
            .fold(0.0, f64::max)
            + 12.0;
        let right = width - 8.0;
        let x_of = |rank: f64| left + (right - left) * (rank - 1.0) / (count - 1) as f64;
        let first_row = AXIS_Y + BAR_PITCH * self.cliques.len() as f64 + ROW;
        canvas.height = first_row + ROW * (count as f64 - 0.3);

        canvas.text(
            Point::new((left + right) / 2.0, 7.0),
            Align::Centre,
            "Mean rank (1 is best)",
        );
        for rank in (1..=count).step_by(count.div_ceil(MOST_TICKS)) {
            let at = |y: f64| Point::new(x_of(rank as f64), y);
            canvas.line(&[at(AXIS_Y - 3.0), at(AXIS_Y)], Paint::stroke(INK, 0.6));
            canvas.text(at(AXIS_Y - 8.0), Align::Centre, &rank.to_string());
        }
        canvas.line(
            &[left, right].map(|x| Point::new(x, AXIS_Y)),
            Paint::stroke(INK, 0.6),
        );
        for (place, ((_, style, rank), label)) in self.methods.iter().zip(&labels).enumerate() {
            let end = Point::new(x_of(*rank), first_row + ROW * place as f64);
            canvas.line(&[Point::new(left - 6.0, end.y), end], GRID);
            canvas.line(
                &[Point::new(end.x, AXIS_Y), end],
                Paint::stroke(style.colour(), 0.7),
            );
            style.mark(&mut canvas, end);
            canvas.text(Point::new(left - 9.0, end.y), Align::Right, label);
        }
        for (bar, &[first, last]) in self.cliques.iter().enumerate() {
            let y = AXIS_Y + BAR_PITCH * (bar + 1) as f64;
            let ends = [
                x_of(self.methods[first].2) - 2.0,
                x_of(self.methods[last].2) + 2.0,
            ];
            canvas.line(&ends.map(|x| Point::new(x, y)), Paint::stroke(INK, 2.2));
        }
        canvas
    }

    /// `joined_to` is the last place that a bar joins a method to.
    fn data(&self) -> String {
        let lines = self
            .methods
            .iter()
            .enumerate()
            .map(|(place, (name, _, rank))| {
                let bars = self.cliques.iter().filter(|clique| clique[0] <= place);
                let last = bars.map(|clique| clique[1]).fold(place, usize::max);
                data_line(&[name], &[place as f64 + 1.0, *rank, last as f64 + 1.0])
            });
        "name,place,mean_rank,joined_to\n".to_owned() + &lines.collect::<String>()
    }
}
