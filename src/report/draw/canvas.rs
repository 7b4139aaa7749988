//! An SVG document under construction.

use std::fmt::Write;

use super::font::{FAMILY, is_covered};
use super::{INK, wrap};
use crate::geometry::{Bounds, Point};
use crate::report::escape::xml;

pub(crate) const TEXT_SIZE: f64 = 7.0;
pub(crate) const LINE_HEIGHT: f64 = 9.0;

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

pub(crate) struct Canvas {
    pub width: f64,
    /// Set by whoever draws, once the content's height is known.
    pub height: f64,
    body: String,
    /// Some text has letters that the embedded font lacks.
    pub(super) needs_other_fonts: bool,
}

/// Appends a path command to a point, in hundredths: quicker than formatting two floats.
pub(super) fn push_point(data: &mut String, command: char, point: Point) {
    for (lead, value) in [(command, point.x), (' ', point.y)] {
        let hundredths = (value * 100.0).round() as i64;
        data.push(lead);
        data.extend((hundredths < 0).then_some('-'));
        _ = write!(data, "{}.", hundredths.unsigned_abs() / 100);
        data.extend(
            [hundredths.unsigned_abs() / 10 % 10, hundredths.unsigned_abs() % 10]
                .map(|digit| char::from(b'0' + digit as u8)),
        );
    }
}

fn path_data(points: &[Point]) -> String {
    let mut data = String::new();
    points
        .iter()
        .enumerate()
        .for_each(|(index, &point)| push_point(&mut data, if index == 0 { 'M' } else { 'L' }, point));
    data
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, height: 0.0, body: String::new(), needs_other_fonts: false }
    }

    /// Markup that holds no user's text.
    pub fn raw(&mut self, markup: &str) {
        self.body.extend([markup, "\n"]);
    }

    pub fn path(&mut self, data: &str, attributes: &str) {
        if !data.is_empty() {
            _ = writeln!(self.body, "<path {attributes} d=\"{data}\"/>");
        }
    }

    pub fn line(&mut self, points: &[Point], attributes: &str) {
        self.path(&path_data(points), attributes);
    }

    pub fn polygon(&mut self, points: &[Point], attributes: &str) {
        self.path(&(path_data(points) + "Z"), attributes);
    }

    pub fn rectangle(&mut self, bounds: Bounds, attributes: &str) {
        self.polygon(&bounds.corners(), attributes);
    }

    pub fn circle(&mut self, centre: Point, radius: f64, attributes: &str) {
        _ = writeln!(self.body, "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{radius}\" {attributes}/>", centre.x, centre.y);
    }

    /// One line of text, whose middle height is at `at.y`.
    pub fn text(&mut self, at: Point, align: Align, text: &str) {
        self.styled_text(at, align, text, INK, "");
    }

    pub fn styled_text(&mut self, at: Point, align: Align, text: &str, colour: &str, attributes: &str) {
        let anchor = ["start", "middle", "end"][align as usize];
        self.needs_other_fonts |= !is_covered(text);
        let baseline = at.y + 0.36 * TEXT_SIZE;
        _ = writeln!(
            self.body,
            "<text x=\"{:.2}\" y=\"{baseline:.2}\" text-anchor=\"{anchor}\" fill=\"{colour}\"{attributes}>{}</text>",
            at.x,
            xml(text)
        );
    }

    /// Text that reads upward, centred on `at`.
    pub fn upright_text(&mut self, at: Point, text: &str) {
        self.styled_text(at, Align::Centre, text, INK, &format!(" transform=\"rotate(-90 {:.2} {:.2})\"", at.x, at.y));
    }

    /// Wraps text into the width to the right of `left`, below what is drawn so far.
    pub fn paragraph(&mut self, left: f64, text: &str, colour: &str) {
        for line in wrap(text, self.width - left - 3.0, 4) {
            self.styled_text(Point::new(left, self.height + LINE_HEIGHT / 2.0), Align::Left, &line, colour, "");
            self.height += LINE_HEIGHT;
        }
    }

    pub fn into_svg(self) -> String {
        let (width, height) = (self.width.ceil(), self.height.ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'{FAMILY}', Verdana, sans-serif\" font-size=\"{TEXT_SIZE}\" fill=\"none\" stroke-linejoin=\"bevel\">\n\
             <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}
