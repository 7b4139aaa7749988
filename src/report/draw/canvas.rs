//! A picture as a list of marks, in points from the top left. Each format is written from that
//! list.

use super::font::{TEXT_SIZE, wrap};
use super::paint::{Colour, INK, Paint};
use crate::geometry::{Bounds, Point};
use crate::model::turn;

pub(crate) const LINE_HEIGHT: f64 = 9.0;
/// A dot is a line of this length with round caps, since some viewers drop a line of none.
pub(super) const DOT_LENGTH: f64 = 0.01;
/// At the size of a ring, so many corners cannot be told from a circle.
const CIRCLE_CORNERS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

/// Polylines that are painted together. One of a single point is a dot.
#[derive(Default)]
pub(crate) struct Path {
    pub(super) points: Vec<Point>,
    /// Where in `points` each polyline ends.
    ends: Vec<usize>,
    pub(super) closed: bool,
}

pub(super) struct Label {
    /// The point of the baseline that `align` refers to.
    pub anchor: Point,
    pub align: Align,
    pub text: String,
    pub colour: Colour,
    /// It reads upward.
    pub upright: bool,
}

/// A path that is stored once and placed many times.
#[derive(Clone, Copy)]
pub(crate) struct StampId(pub(super) usize);

pub(super) enum Mark {
    Path(Path, Paint),
    Stamp(StampId, Point),
    Label(Label),
    Jpeg(Bounds, Vec<u8>),
    /// The start of the marks of a series, or their end. It draws nothing.
    Group(Option<usize>),
}

pub(crate) struct Canvas {
    pub width: f64,
    /// Set by whoever draws, once the content's height is known.
    pub height: f64,
    /// How many times larger than that it is printed.
    pub(super) zoom: f64,
    pub(super) marks: Vec<Mark>,
    pub(super) stamps: Vec<(Path, Paint)>,
}

impl Path {
    pub fn add(&mut self, polyline: impl IntoIterator<Item = Point>) {
        let start = self.points.len();
        self.points.extend(polyline);
        if self.points.len() > start {
            self.ends.push(self.points.len());
        }
    }

    pub(super) fn polylines(&self) -> impl Iterator<Item = &[Point]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.points[start..end])
    }
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self {
            width,
            height: 0.0,
            zoom: 1.0,
            marks: Vec::new(),
            stamps: Vec::new(),
        }
    }

    pub fn print_at_width(&mut self, width: f64) {
        self.zoom = width / self.size().x;
    }

    /// The page, in whole points.
    pub(super) fn size(&self) -> Point {
        Point::new(self.width.ceil(), self.height.ceil())
    }

    /// What is drawn until the group is closed belongs to one series, which the page can hide.
    pub fn open_group(&mut self, series: usize) {
        self.marks.push(Mark::Group(Some(series)));
    }

    pub fn close_group(&mut self) {
        self.marks.push(Mark::Group(None));
    }

    pub fn group(&mut self, series: usize, draw: impl FnOnce(&mut Self)) {
        self.open_group(series);
        draw(self);
        self.close_group();
    }

    pub fn path(&mut self, path: Path, paint: Paint) {
        if !path.points.is_empty() {
            self.marks.push(Mark::Path(path, paint));
        }
    }

    pub fn line(&mut self, points: &[Point], paint: Paint) {
        self.path(
            Path {
                points: points.to_vec(),
                ends: vec![points.len()],
                closed: false,
            },
            paint,
        );
    }

    pub fn polygon(&mut self, points: &[Point], paint: Paint) {
        self.path(
            Path {
                points: points.to_vec(),
                ends: vec![points.len()],
                closed: true,
            },
            paint,
        );
    }

    pub fn rectangle(&mut self, bounds: Bounds, paint: Paint) {
        self.polygon(&bounds.corners(), paint);
    }

    pub fn circle(&mut self, centre: Point, radius: f64, paint: Paint) {
        let corner = |index: usize| centre + turn(index as f64 / CIRCLE_CORNERS as f64) * radius;
        self.polygon(&std::array::from_fn::<_, CIRCLE_CORNERS, _>(corner), paint);
    }

    pub fn new_stamp(&mut self, path: Path, paint: Paint) -> StampId {
        self.stamps.push((path, paint));
        StampId(self.stamps.len() - 1)
    }

    pub fn stamp(&mut self, stamp: StampId, shift: Point) {
        self.marks.push(Mark::Stamp(stamp, shift));
    }

    /// Stretches a colour JPEG over the frame.
    pub fn jpeg(&mut self, frame: Bounds, jpeg: Vec<u8>) {
        self.marks.push(Mark::Jpeg(frame, jpeg));
    }

    /// One line of text, whose middle height is at `at.y`.
    pub fn text(&mut self, at: Point, align: Align, text: &str) {
        self.coloured_text(at, align, text, INK);
    }

    pub fn coloured_text(&mut self, at: Point, align: Align, text: &str, colour: Colour) {
        let anchor = at + Point::new(0.0, 0.36 * TEXT_SIZE);
        self.marks.push(Mark::Label(Label {
            anchor,
            align,
            text: text.to_owned(),
            colour,
            upright: false,
        }));
    }

    /// Text that reads upward, centred on `at`.
    pub fn upright_text(&mut self, at: Point, text: &str) {
        let anchor = at + Point::new(0.36 * TEXT_SIZE, 0.0);
        self.marks.push(Mark::Label(Label {
            anchor,
            align: Align::Centre,
            text: text.to_owned(),
            colour: INK,
            upright: true,
        }));
    }

    /// Wraps text into the width to the right of `left`, below what is drawn so far.
    pub fn paragraph(&mut self, left: f64, text: &str, colour: Colour) {
        for line in wrap(text, self.width - left - 3.0, 4) {
            self.coloured_text(
                Point::new(left, self.height + LINE_HEIGHT / 2.0),
                Align::Left,
                &line,
                colour,
            );
            self.height += LINE_HEIGHT;
        }
    }
}

/// Appends a coordinate to two decimals, many times quicker than formatting a float.
pub(super) fn push_coordinate(text: &mut String, value: f64) {
    let hundredths = (value * 100.0).round() as i64;
    text.extend((hundredths < 0).then_some('-'));
    let size = hundredths.unsigned_abs();
    for place in (0..=size.max(100).ilog10()).rev() {
        text.extend((place == 1).then_some('.'));
        text.push(char::from(b'0' + (size / 10u64.pow(place) % 10) as u8));
    }
}
