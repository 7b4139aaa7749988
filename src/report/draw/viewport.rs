//! Places a figure's coordinates in a frame on the page, cut to the frame and thinned to what print
//! can show.

use std::collections::HashSet;

use super::canvas::{Canvas, Path};
use super::paint::{Colour, Paint};
use crate::geometry::{Affine, Bounds, Figure, Point, polyline};

/// Detail below this many points on the page is dropped.
const FINEST_DETAIL: f64 = 0.04;

#[derive(Clone, Copy)]
pub(crate) struct Viewport {
    frame: Bounds,
    centre: Point,
    to_page: Affine,
}

impl Viewport {
    /// Shows all of `world` in `frame`, with one scale for both axes.
    pub fn new(world: Bounds, frame: Bounds, y_up: bool) -> Self {
        let (size, room) = (world.size(), frame.size());
        let scale = (room.x / size.x).min(room.y / size.y).min(1e200);
        Self {
            frame,
            centre: world.centre(),
            to_page: Affine::scaling(
                Point::new(scale, if y_up { -scale } else { scale }),
                frame.centre(),
            ),
        }
    }

    pub fn place(&self, point: Point) -> Point {
        self.to_page.apply(point - self.centre)
    }

    pub fn shows(&self, point: Point) -> bool {
        self.frame.contains(self.place(point))
    }

    /// Draws lines of the given width, or dots of about twice that.
    pub fn draw(&self, canvas: &mut Canvas, figure: &Figure, colour: Colour, width: f64) {
        if figure.runs.is_empty() {
            // Few dots can be larger.
            let diameter = width * (60.0 / (figure.points.len() as f64).sqrt()).clamp(1.3, 4.6);
            canvas.path(
                self.dots(figure, diameter),
                Paint::stroke(colour, diameter).rounded(),
            );
        } else {
            let width = if figure.runs.len() > 1 && figure.runs[0].closed {
                0.6 * width
            } else {
                width
            };
            canvas.path(self.lines(figure), Paint::stroke(colour, width).rounded());
        }
    }

    /// Of dots that would hide each other, one is drawn.
    fn dots(&self, figure: &Figure, diameter: f64) -> Path {
        let per_cell = 2.5 / diameter;
        let columns = (self.frame.size().x * per_cell) as usize + 1;
        let mut taken = vec![false; columns * ((self.frame.size().y * per_cell) as usize + 1)];
        let mut path = Path::default();
        for point in figure
            .points
            .iter()
            .map(|&point| self.place(point))
            .filter(|&point| self.frame.contains(point))
        {
            let cell = (point - self.frame.min) * per_cell;
            if !std::mem::replace(
                &mut taken[cell.y as usize * columns + cell.x as usize],
                true,
            ) {
                path.add([point]);
            }
        }
        path
    }

    pub fn lines(&self, figure: &Figure) -> Path {
        let (mut path, mut stroke, mut specks) =
            (Path::default(), Vec::<Point>::new(), HashSet::new());
        let mut finish = |stroke: &mut Vec<Point>| {
            // Deep iterations make thousands of shapes too small to see, on the same few spots.
            let is_speck = Bounds::of(&*stroke).diagonal() < 5.0 * FINEST_DETAIL;
            let spot = |point: Point| {
                (
                    (point.x / (4.0 * FINEST_DETAIL)) as i64,
                    (point.y / (4.0 * FINEST_DETAIL)) as i64,
                )
            };
            if stroke.len() > 1 && (!is_speck || specks.insert(spot(stroke[0]))) {
                let kept = polyline::simplify(stroke, FINEST_DETAIL);
                path.add(kept.into_iter().map(|index| stroke[index]));
            }
            stroke.clear();
        };
        for (points, closed) in figure.polylines() {
            for [from, to] in polyline::edges(points, closed)
                .filter_map(|(a, b)| self.clip(self.place(a), self.place(b)))
            {
                match stroke[..] {
                    [.., before, last]
                        if last == from
                            && (last - before).length_squared() < FINEST_DETAIL * FINEST_DETAIL =>
                    {
                        _ = stroke.pop()
                    }
                    [.., last] if last == from => {}
                    _ => {
                        finish(&mut stroke);
                        stroke.push(from);
                    }
                }
                stroke.push(to);
            }
            finish(&mut stroke);
        }
        path
    }

    /// The part of an edge inside the frame (Liang and Barsky).
    fn clip(&self, a: Point, b: Point) -> Option<[Point; 2]> {
        let (Bounds { min, max }, step) = (self.frame, b - a);
        if self.frame.with(a).with(b) == self.frame {
            return Some([a, b]);
        }
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for (speed, room) in [
            (-step.x, a.x - min.x),
            (step.x, max.x - a.x),
            (-step.y, a.y - min.y),
            (step.y, max.y - a.y),
        ] {
            match speed {
                0.0 if room < 0.0 => return None,
                0.0 => {}
                ..0.0 => enter = enter.max(room / speed),
                _ => leave = leave.min(room / speed),
            }
        }
        (enter < leave).then(|| {
            [
                a.lerp(b, enter),
                if leave == 1.0 { b } else { a.lerp(b, leave) },
            ]
        })
    }
}
