//! A checked contour.

use serde::{Deserialize, Serialize};

use super::Frame;
use crate::error::{Cause, Error, Result};
use crate::geometry::{Bounds, Figure, Point, polyline, rings};
use crate::limits;
use crate::metric::flatten;
use crate::model::{Model, Segment};

/// Curves from files become polylines within this share of their diagonal.
pub(crate) const FLATNESS: f64 = 1e-5;

/// The outline of a shape: a closed or an open polyline with finite points, none repeated in a row.
///
/// Make one from [`Point`]s or with [`Contour::read`]. To fit it, prepare it as a
/// [`Shape`](crate::Shape).
///
/// ```
/// use fractour::{Contour, Point};
///
/// let points = [[0.0, 0.0], [4.0, 0.0], [4.0, 0.0], [4.0, 3.0]].map(Point::from);
/// let triangle = Contour::new(points.to_vec(), true)?;
/// assert_eq!(triangle.points().len(), 3);
/// # Ok::<(), fractour::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contour {
    /// A whole object has several rings: each outline, and then its holes. A contour that comes from
    /// a model file can have several polylines too.
    pub(crate) figure: Figure,
    /// Whether y grows upward in a picture.
    pub(crate) y_up: bool,
    pub(crate) in_pixels: bool,
    /// The model whose limit curve this is.
    pub(crate) source: Option<Model>,
    #[serde(default)]
    pub(crate) frame: Frame,
}

impl Contour {
    /// Drops repeated points. Fails if what is left has no extent or, when closed, lies on one
    /// line.
    pub fn new(mut points: Vec<Point>, closed: bool) -> Result<Self> {
        limits::POINTS.check(points.len())?;
        if let Some(index) = points
            .iter()
            .position(|p| !(p.x.abs() < 1e25 && p.y.abs() < 1e25))
        {
            return Err(Error::unreadable(format!(
                "point {} is not a finite number below 1e25",
                index + 1
            )));
        }
        points.iter_mut().for_each(|point| *point += Point::ZERO);
        points.dedup();
        if closed && points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        let (bounds, least) = (Bounds::of(&points), if closed { 3 } else { 2 });
        if points.len() < least || bounds.diagonal() < 1e-25 {
            return Err(Cause::Degenerate.because(format!(
                "an outline needs {least} distinct points, and this one has {}",
                points.len()
            )));
        }
        if closed && is_straight(&points, bounds) {
            return Err(Cause::Degenerate
                .because("all points lie on one line; for an open curve, set `open = true`"));
        }
        Ok(Self {
            figure: Figure::polyline(points, closed),
            y_up: true,
            in_pixels: false,
            source: None,
            frame: Frame::default(),
        })
    }

    pub(crate) fn of_model(model: Model, y_up: bool) -> Result<Self> {
        check_room_to_flatten(&model)?;
        let mut figure = Figure::default();
        for (points, closed) in model.flattened(FLATNESS).polylines() {
            let mut points = points.to_vec();
            points.dedup();
            if points.len() > 1 {
                figure.points.extend(points);
                figure.end_run(closed);
            }
        }
        if figure.points.is_empty() {
            return Err(Cause::Degenerate.because("the curve is a single point"));
        }
        Ok(Self {
            figure,
            y_up,
            in_pixels: false,
            source: Some(model),
            frame: Frame::default(),
        })
    }

    /// The contour as a figure, to measure renderings against.
    pub fn figure(&self) -> &Figure {
        &self.figure
    }

    /// The vertices.
    pub fn points(&self) -> &[Point] {
        &self.figure.points
    }

    /// Whether an edge joins the last vertex to the first.
    pub fn is_closed(&self) -> bool {
        self.figure.is_closed()
    }

    /// Marks coordinates that count pixels from the top left.
    pub(crate) fn on_screen(self) -> Self {
        Self {
            y_up: false,
            in_pixels: true,
            ..self
        }
    }

    /// Scales about the origin, so that the bounding box gets this diagonal.
    pub(crate) fn scaled_to(self, diagonal: f64) -> Result<Self> {
        let factor = diagonal / self.figure.bounds().diagonal();
        let frame = Frame {
            scale: self.frame.scale * factor,
            ..self.frame
        };
        if let Some(model) = &self.source {
            let scaled = Self::of_model(model.scaled(factor)?, self.y_up)?;
            return Ok(Self { frame, ..scaled });
        }
        Ok(Self {
            in_pixels: false,
            frame,
            ..self.with_figure(&self.figure.clone().mapped(&|point| point * factor))?
        })
    }

    /// The same kind of contour with other points, which are checked. They stand for no model.
    pub(crate) fn with_figure(&self, figure: &Figure) -> Result<Self> {
        let mut checked = Figure::default();
        for (points, closed) in figure.polylines() {
            checked.add_polyline(Self::new(points.to_vec(), closed)?.points(), closed);
        }
        Ok(Self {
            figure: checked,
            source: None,
            ..*self
        })
    }

    /// The shoelace area, less that of the holes; `None` if a curve is open.
    pub(crate) fn area(&self) -> Option<f64> {
        self.figure.is_rings().then(|| {
            let are_holes = rings::are_holes(&rings::parents(&self.figure));
            let signed = |((ring, _), is_hole): ((&[Point], bool), bool)| {
                polyline::signed_area(ring).abs() * if is_hole { -1.0 } else { 1.0 }
            };
            self.figure.polylines().zip(are_holes).map(signed).sum()
        })
    }

    pub(crate) fn perimeter(&self) -> f64 {
        self.figure
            .polylines()
            .map(|(points, closed)| polyline::length(points, closed))
            .sum()
    }
}

/// A few fractal segments can stand for millions of points. They are counted, one segment at a time,
/// only if the most that [`Model::flattened`] can give would not fit.
fn check_room_to_flatten(model: &Model) -> Result<()> {
    const MOST_EDGES: usize = 1 << 22;
    const MOST_EDGES_PER_SEGMENT: usize = 1 << 16;
    // Two lists of points and one of segments' numbers, which double, and a copy.
    const BYTES_PER_EDGE: u64 = 96;
    if limits::check_memory(MOST_EDGES as u64 * BYTES_PER_EDGE).is_ok() {
        return Ok(());
    }
    let limit = model.limit();
    let deviation = limit.bounds().resolution(FLATNESS);
    let most = MOST_EDGES_PER_SEGMENT.min(MOST_EDGES / limit.segments.len());
    let edges = |segment: &Segment| flatten([segment.span()], deviation, most).len() as u64;
    limits::check_memory(limit.segments.iter().map(edges).sum::<u64>() * BYTES_PER_EDGE)
}

fn is_straight(points: &[Point], bounds: Bounds) -> bool {
    let (far, _) = polyline::farthest_from(points, points[0], points[0]);
    let (along, noise) = ((points[far] - points[0]).unit(), bounds.resolution(1e-13));
    points
        .iter()
        .all(|&point| along.cross(point - points[0]).abs() <= noise)
}
