//! A linear or logarithmic axis with round ticks, and the legend that plots share.

use crate::geometry::{Bounds, Point};
use crate::report::draw::{Align, Canvas, Colour, INK, LINE_HEIGHT, Paint, Style, text_width};

/// A log axis goes down to this share of its largest value. What is smaller is as good as zero.
const LOG_DEPTH: f64 = 1e-6;
pub(super) const GRID: Paint = Paint::stroke(Colour::hex(0xe2e2e2), 0.4);

pub(super) struct Axis {
    log: bool,
    /// The ends, as logarithms on a log axis.
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
    /// Some values lie below a log axis, and are drawn at its end.
    pub clips: bool,
}

/// 1, 2 or 5 times a power of ten, as the number nearest to that decimal.
fn round_number(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(0.0)
}

fn tick(value: f64) -> (f64, String) {
    let (plain, short) = (value.to_string(), format!("{value:e}"));
    (
        value,
        if plain.len() > 6 && short.len() < plain.len() {
            short
        } else {
            plain
        },
    )
}

impl Axis {
    /// Covers the values with at most `most_ticks` ticks. It is logarithmic only if that is wanted
    /// and helps.
    pub fn new(values: &[f64], prefer_log: bool, most_ticks: usize) -> Self {
        let largest = values.iter().copied().fold(0.0, f64::max);
        let least = values
            .iter()
            .copied()
            .filter(|&value| value > LOG_DEPTH * largest)
            .fold(largest, f64::min);
        if prefer_log && largest > 4.0 * least {
            let clips = values.iter().any(|&value| value < least);
            let (low, high) = (libm::log10(least), libm::log10(largest));
            let (low, high) = (
                low - (high - low) * if clips { 0.14 } else { 0.06 },
                high + 0.06 * (high - low),
            );
            let ticks_of = |(digits, stride): (&[i64], usize)| -> Vec<f64> {
                let all = (low.floor() as i32..=high as i32 + 1)
                    .step_by(stride)
                    .flat_map(|exponent| {
                        digits
                            .iter()
                            .map(move |&digit| round_number(digit, exponent))
                    });
                all.filter(|&value| (low..=high).contains(&libm::log10(value)))
                    .collect()
            };
            let choices: [(&[i64], usize); 5] = [
                (&[1, 2, 3, 5], 1),
                (&[1, 2, 5], 1),
                (&[1, 3], 1),
                (&[1], 1),
                (&[1], 2),
            ];
            let mut ticks = choices
                .into_iter()
                .map(ticks_of)
                .find(|ticks| ticks.len() <= most_ticks)
                .unwrap_or_default();
            if clips {
                ticks.retain(|&value| libm::log10(value) > low + 0.1 * (high - low));
                ticks.insert(0, 0.0);
            }
            return Self {
                log: true,
                low,
                high,
                ticks: ticks.into_iter().map(tick).collect(),
                clips,
            };
        }
        // A measure's axis covers a factor of two at least, or a trifle would look like a finding.
        let ceiling = if prefer_log { largest / 2.0 } else { largest };
        let least = values.iter().copied().fold(ceiling, f64::min);
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        let span = if largest - least > 1e-3 * largest {
            largest - least
        } else if largest > 0.0 && !is_whole {
            largest
        } else {
            largest.max(20.0)
        };
        let mut axis = Self::linear(
            least - 0.06 * span,
            largest + 0.06 * span,
            is_whole,
            most_ticks,
        );
        axis.ticks.retain(|&(value, _)| value >= 0.0);
        axis
    }

    /// A linear axis for values of either sign.
    pub fn signed(values: &[f64], most_ticks: usize) -> Self {
        let [least, largest] =
            [f64::min, f64::max].map(|pick| values.iter().copied().fold(0.0, pick));
        let margin = (0.06 * (largest - least)).max(1e-6);
        Self::linear(least - margin, largest + margin, false, most_ticks)
    }

    fn linear(low: f64, high: f64, is_whole: bool, most_ticks: usize) -> Self {
        let exponent = (libm::log10((high - low) / most_ticks as f64).floor() as i32)
            .max(if is_whole { 0 } else { i32::MIN });
        let digit = [1, 2, 5, 10]
            .into_iter()
            .find(|&digit| (high - low) / round_number(digit, exponent) < most_ticks as f64)
            .unwrap_or(10);
        let step = round_number(digit, exponent);
        let ticks = ((low / step).ceil() as i64..=(high / step).floor() as i64)
            .map(|count| tick(round_number(count * digit, exponent)));
        Self {
            log: false,
            low,
            high,
            ticks: ticks.collect(),
            clips: false,
        }
    }

    /// Where a value lies between the axis' two ends on the page.
    pub fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        let value = if self.log {
            libm::log10(value.max(1e-300))
        } else {
            value
        };
        from + (to - from) * ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Draws this as the x axis under `frame`, with grid lines, and moves the canvas' height below
    /// it.
    pub fn draw_below(&self, canvas: &mut Canvas, frame: Bounds, label: &str) {
        for (value, text) in &self.ticks {
            let x = self.place(*value, frame.min.x, frame.max.x);
            canvas.line(
                &[Point::new(x, frame.min.y), Point::new(x, frame.max.y + 2.0)],
                GRID,
            );
            canvas.text(
                Point::new(
                    x.min(canvas.width - 1.0 - text_width(text) / 2.0),
                    frame.max.y + 7.5,
                ),
                Align::Centre,
                text,
            );
        }
        canvas.rectangle(frame, Paint::stroke(INK, 0.5));
        let centre = frame
            .centre()
            .x
            .min(canvas.width - 2.0 - text_width(label) / 2.0);
        canvas.text(Point::new(centre, frame.max.y + 18.0), Align::Centre, label);
        canvas.height = frame.max.y + 26.0;
    }
}

/// Two axes, and the frame between them.
pub(super) struct Axes {
    axes: [Axis; 2],
    frame: Bounds,
}

impl Axes {
    /// Draws them at the top of the canvas, and moves its height below them.
    pub fn draw(canvas: &mut Canvas, axes: [Axis; 2], labels: &[String; 2], height: f64) -> Self {
        let left = 16.0
            + axes[1]
                .ticks
                .iter()
                .map(|(_, text)| text_width(text))
                .fold(0.0, f64::max);
        let frame = Bounds {
            min: Point::new(left, 5.0),
            max: Point::new(canvas.width - 4.0, 5.0 + height),
        };
        for (value, text) in &axes[1].ticks {
            let y = axes[1].place(*value, frame.max.y, frame.min.y);
            canvas.line(
                &[Point::new(left - 2.0, y), Point::new(frame.max.x, y)],
                GRID,
            );
            canvas.text(Point::new(left - 3.5, y), Align::Right, text);
        }
        canvas.upright_text(Point::new(5.5, frame.centre().y), &labels[1]);
        axes[0].draw_below(canvas, frame, &labels[0]);
        Self { axes, frame }
    }

    pub fn place(&self, x: f64, y: f64) -> Point {
        let Bounds { min, max } = self.frame;
        Point::new(
            self.axes[0].place(x, min.x, max.x),
            self.axes[1].place(y, max.y, min.y),
        )
    }
}

/// One series under another, below what is drawn so far.
pub(super) fn draw_legend(
    canvas: &mut Canvas,
    entries: impl Iterator<Item = (Style, String)>,
    with_lines: bool,
) {
    for (style, name) in entries {
        canvas.group(style.group, |canvas| {
            let y = canvas.height + LINE_HEIGHT / 2.0;
            if with_lines {
                canvas.line(&[Point::new(3.0, y), Point::new(27.0, y)], style.stroke());
            }
            style.mark(canvas, Point::new(15.0, y));
            canvas.paragraph(31.0, &name, INK);
        });
    }
    canvas.height += 2.0;
}
