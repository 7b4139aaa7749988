//! A set that is drawn and measured: polylines, or points alone.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::{Bounds, Number, Point};

/// One or more polylines, or points that nothing joins.
///
/// This is what [`hausdorff`](crate::hausdorff) and [`measure`](crate::measure) compare. You get
/// one from [`Contour::figure`](crate::Contour::figure) or [`Model::render`](crate::Model::render).
///
/// ```
/// use fractour::{Figure, Point, hausdorff};
///
/// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]].map(Point::from);
/// let [closed, open] = [true, false].map(|closed| Figure::polyline(corners.to_vec(), closed));
/// // The middle of the closing edge is 1.5 from the open polyline.
/// assert!((hausdorff(&closed, &open) - 1.5).abs() < 1e-7);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub(crate) points: Vec<Point>,
    /// Empty where the points stand alone.
    pub(crate) runs: Vec<Run>,
    /// For points alone: an order in which neighbours follow each other, if theirs is not one.
    #[serde(skip)]
    pub(crate) order: Vec<u32>,
}

/// The points `start..end` of a figure, joined by edges.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Run {
    pub start: usize,
    pub end: usize,
    pub closed: bool,
}

/// See [`Figure::successors`].
pub(crate) fn successors(runs: &[Run]) -> Vec<usize> {
    let mut next = Vec::new();
    for run in runs {
        next.extend(run.start + 1..run.end);
        next.push(if run.closed { run.start } else { run.end - 1 });
    }
    next
}

impl Figure {
    /// A polyline; if `closed`, an edge joins its last point to its first.
    pub fn polyline(points: Vec<Point>, closed: bool) -> Self {
        let mut figure = Self::dots(points);
        figure.end_run(closed);
        figure
    }

    pub(crate) fn of_rings(rings: impl IntoIterator<Item = Vec<Point>>) -> Self {
        let mut figure = Self::default();
        for ring in rings {
            figure.points.extend(ring);
            figure.end_run(true);
        }
        figure
    }

    /// The same polylines, with each point moved.
    pub(crate) fn mapped(mut self, moved: &dyn Fn(Point) -> Point) -> Self {
        self.points
            .iter_mut()
            .for_each(|point| *point = moved(*point));
        self
    }

    pub(crate) fn add_polyline(&mut self, points: &[Point], closed: bool) {
        self.points.extend_from_slice(points);
        self.end_run(closed);
    }

    pub(crate) fn dots(points: Vec<Point>) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// The vertices, in the order in which they are drawn.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Whether this is a single closed polyline.
    pub fn is_closed(&self) -> bool {
        matches!(self.runs[..], [Run { closed: true, .. }])
    }

    /// Whether it has polylines, and all are closed.
    pub(crate) fn is_rings(&self) -> bool {
        !self.runs.is_empty() && self.runs.iter().all(|run| run.closed)
    }

    /// Joins the points that were added since the last run ended.
    pub(crate) fn end_run(&mut self, closed: bool) {
        let start = self.runs.last().map_or(0, |run| run.end);
        if start < self.points.len() {
            self.runs.push(Run {
                start,
                end: self.points.len(),
                closed,
            });
        }
    }

    /// Each polyline, and whether it is closed.
    pub(crate) fn polylines(&self) -> impl Iterator<Item = (&[Point], bool)> {
        self.runs
            .iter()
            .map(|run| (&self.points[run.start..run.end], run.closed))
    }

    /// For each vertex, the one that its edge leads to. The end of an open line stays there.
    pub(crate) fn successors(&self) -> Vec<usize> {
        successors(&self.runs)
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(&self.points)
    }

    /// The bounds of all but the outermost 0.2% of dots, which a chaos game can throw very far.
    pub(crate) fn bulk_bounds(&self) -> Bounds {
        let outliers = if self.runs.is_empty() {
            self.points.len() / 500
        } else {
            0
        };
        let range = |coordinate: fn(&Point) -> f64| {
            let mut values: Vec<f64> = self.points.iter().map(coordinate).collect();
            [outliers, values.len() - 1 - outliers]
                .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1)
        };
        let (x, y) = (range(|point| point.x), range(|point| point.y));
        Bounds {
            min: Point::new(x[0], y[0]),
            max: Point::new(x[1], y[1]),
        }
    }

    /// Several polylines get a third column, by which fractour reads them back apart.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.runs.len() < 2 {
            writeln!(out, "x,y")?;
            let mut points = self.points.iter();
            return points.try_for_each(|p| writeln!(out, "{},{}", Number(p.x), Number(p.y)));
        }
        writeln!(out, "x,y,shape")?;
        for (shape, (points, _)) in (1..).zip(self.polylines()) {
            for point in points {
                writeln!(out, "{},{},{shape}", Number(point.x), Number(point.y))?;
            }
        }
        Ok(())
    }
}
