//! A contour with what its fits share.

use std::sync::{Arc, OnceLock};

use super::pose::Pose;
use super::shared::{Shared, SharedWork};
use super::{Corner, Ipan99, Samples};
use crate::contour::{Contour, Frame, Region, crossings, meets_tolerance};
use crate::error::Result;
use crate::geometry::{Figure, Index, Point};
use crate::metric::{Approximation, least_ise, limit_hausdorff};
use crate::model::{Model, Pifs, Segment};

/// One polyline, prepared for fitting. Its index and its corners are computed once, when first
/// needed.
///
/// Make one from a [`Contour`], and keep it for all your calls of
/// [`Registry::fit`](crate::Registry::fit). It also measures each [`Model`] that comes back.
///
/// ```
/// use fractour::{Contour, Model, Point, Shape};
///
/// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]].map(Point::from);
/// let shape = Shape::new(&Contour::new(corners.to_vec(), true)?);
/// // The corner that the triangle leaves out is 2.4 from the diagonal.
/// let triangle = Model::polygon(&corners[..3], true)?;
/// assert!((shape.distance_to(&triangle) - 2.4).abs() < 1e-7);
/// # Ok::<(), fractour::Error>(())
/// ```
#[derive(Debug)]
pub struct Shape {
    figure: Figure,
    pub(crate) source: Option<Model>,
    /// Whether y grows upward in a picture.
    pub(crate) y_up: bool,
    pub(crate) origin: Origin,
    pub(crate) frame: Frame,
    /// The side of a pixel, where the points are too few to tell it. Otherwise 0.
    pixel: f64,
    region: OnceLock<Option<Region>>,
    samples: OnceLock<Samples>,
    index: OnceLock<Index>,
    posed: OnceLock<(Pose, Box<Shape>)>,
    pub(super) shared: Shared,
}

/// Where a shape comes from, for methods that look outside the program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// The experiment's folder.
    pub folder: std::path::PathBuf,
    pub dataset: String,
    pub name: String,
}

/// The best polygon on a shape's points.
#[derive(PartialEq)]
struct LeastIse {
    edges: usize,
    may_have_fewer: bool,
}

impl SharedWork for LeastIse {
    type Outcome = Option<f64>;
}

impl SharedWork for Ipan99 {
    type Outcome = Result<Arc<[Corner]>>;
}

impl Shape {
    /// Prepares a contour. Of one that a model file gives in separate parts, this takes the first.
    pub fn new(contour: &Contour) -> Self {
        Self::parts(contour).swap_remove(0)
    }

    pub(crate) fn parts(contour: &Contour) -> Vec<Self> {
        let part = |(points, closed): (&[Point], bool)| Self {
            source: contour.source.clone(),
            y_up: contour.y_up,
            ..Self::of_figure(Figure::polyline(points.to_vec(), closed), contour.frame)
        };
        contour.figure.polylines().map(part).collect()
    }

    /// Shapes for other rings that stand for this one's, with its origin.
    pub(crate) fn with_rings(&self, figure: &Figure) -> Vec<Self> {
        let ring = |(points, closed): (&[Point], bool)| Self {
            y_up: self.y_up,
            origin: self.origin.clone(),
            ..Self::of_points(points.to_vec(), closed)
        };
        figure.polylines().map(ring).collect()
    }

    pub(super) fn of_points(points: Vec<Point>, closed: bool) -> Self {
        Self::of_figure(Figure::polyline(points, closed), Frame::default())
    }

    pub(super) fn of_figure(figure: Figure, frame: Frame) -> Self {
        Self {
            figure,
            frame,
            pixel: 0.0,
            region: OnceLock::new(),
            source: None,
            y_up: true,
            origin: Origin::default(),
            samples: OnceLock::new(),
            index: OnceLock::new(),
            posed: OnceLock::new(),
            shared: Shared::default(),
        }
    }

    /// The same polyline as a part of a traced outline, whose stairs are no corners.
    pub(crate) fn on_pixels(&self, pixel: f64) -> Self {
        Self {
            pixel,
            ..Self::of_figure(self.figure.clone(), self.frame)
        }
    }

    /// The shape in its standard pose, and the way back from there.
    pub(crate) fn posed(&self) -> (&Self, &Pose) {
        let (pose, shape) = self.posed.get_or_init(|| {
            let (pose, points) = Pose::standard(self.points(), self.is_closed());
            let posed = Self {
                pixel: self.pixel,
                ..Self::of_points(points, self.is_closed())
            };
            (pose, Box::new(posed))
        });
        (shape, pose)
    }

    /// The vertices, as the file gives them.
    pub fn points(&self) -> &[Point] {
        &self.figure.points
    }

    /// Whether an edge joins the last vertex to the first.
    pub fn is_closed(&self) -> bool {
        self.figure.is_closed()
    }

    /// The corners that IPAN99 finds with its default settings, in order along the contour.
    pub fn corners(&self) -> Vec<Point> {
        let corners = self.ipan99(Ipan99::default()).unwrap_or_default();
        corners
            .iter()
            .map(|corner| self.samples().points[corner.index])
            .collect()
    }

    /// The Hausdorff distance between this shape and a model's limit curve: the `fit_hausdorff`
    /// column.
    pub fn distance_to(&self, model: &Model) -> f64 {
        model.limit_distance(self.index(), None)
    }

    /// Whether a model meets a tolerance, by the test that gives a row its `status`.
    ///
    /// ```
    /// use fractour::{Contour, Model, Point, Shape};
    ///
    /// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]].map(Point::from);
    /// let shape = Shape::new(&Contour::new(corners.to_vec(), true)?);
    /// let triangle = Model::polygon(&corners[..3], true)?;
    /// assert!(shape.is_within(&triangle, 2.4) && !shape.is_within(&triangle, 2.3));
    /// # Ok::<(), fractour::Error>(())
    /// ```
    pub fn is_within(&self, model: &Model, tolerance: f64) -> bool {
        meets_tolerance(
            model.limit_distance(self.index(), Some(tolerance)),
            tolerance,
            self.index().bounds(),
        )
        .is_some()
    }

    /// The same for a row of segments.
    pub(crate) fn distance_to_segments(&self, segments: &[Segment]) -> f64 {
        limit_hausdorff(
            self.index(),
            segments.iter().map(Segment::span),
            self.index().bounds().diagonal() / 300.0,
        )
    }

    /// The pairs of segments that cross, where this shape does not. They lie within `error` of it.
    pub(crate) fn crossings(&self, segments: Vec<Segment>, error: f64) -> Vec<[usize; 2]> {
        crossings(&Pifs::new(segments, vec![0.5]), self.index(), error)
    }

    pub(crate) fn is_crossed_by(&self, model: &Model, error: f64) -> bool {
        !crossings(&model.limit(), self.index(), error).is_empty()
    }

    /// The fit with its ISE. A dense curve counts as a curve, although its segments are lines.
    pub(crate) fn approximation(&self, model: &Model, is_dense_curve: bool) -> Approximation {
        /// A curve is measured as polylines within this share of its diagonal.
        const FLATNESS: f64 = 1e-6;
        Approximation::of(
            self.index(),
            &model.flattened(FLATNESS),
            model.is_polygon() && !is_dense_curve,
        )
    }

    pub(crate) fn ise_of(&self, model: &Model) -> f64 {
        self.approximation(model, model.reported.is_some()).ise
    }

    /// That of the best polygon on the shape's points, which the shape's fits share.
    pub(crate) fn least_ise(&self, edges: usize, may_have_fewer: bool) -> Option<f64> {
        let find = || least_ise(self.points(), self.is_closed(), edges, may_have_fewer);
        *self.shared.get(
            LeastIse {
                edges,
                may_have_fewer,
            },
            find,
        )
    }

    pub(crate) fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| {
            let mut samples = Samples::new(self.points(), self.is_closed());
            samples.stair = samples.stair.max(self.pixel);
            samples
        })
    }

    /// Does the work that all searches need, so that the first fit's time does not hold it.
    pub(crate) fn get_ready(&self) {
        for shape in [self, self.posed().0] {
            shape.index();
            shape.samples();
        }
    }

    pub(crate) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.figure))
    }

    pub(crate) fn figure(&self) -> &Figure {
        &self.figure
    }

    /// `None` unless the shape is closed.
    pub(crate) fn region(&self) -> Option<&Region> {
        let region = || Region::of_figure(&self.figure, self.frame);
        self.region.get_or_init(region).as_ref()
    }

    pub(crate) fn ipan99(&self, settings: Ipan99) -> Result<Arc<[Corner]>> {
        let find = || settings.corners(self.samples()).map(Into::into);
        Result::clone(&self.shared.get(settings, find))
    }
}
