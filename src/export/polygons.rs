//! A fit as polygons in a file's coordinates, with no more vertices and digits than its promise needs.

use super::collapsed::{widened, without_collapsed};
use super::fitted::Promise;
use super::format::OutlineFormat;
use crate::contour::{
    BORDER_FLATNESS, Contour, Region, WRITTEN_DECIMALS, WRITTEN_FLATNESS, meets_tolerance,
};
use crate::error::{Cause, Error, Result};
use crate::geometry::{Bounds, Figure, Index, Point, decimals_for, polyline, rings};
use crate::metric::{Divisible, contacts, flatten, hausdorff};
use crate::model::{Model, Segment, rows};

/// Each try is so many times finer than the one before.
const FINER: f64 = 3.0;
const TRIES: usize = 16;
/// A curve is first flattened to this share of the distance that it may have.
const FIRST_SHARE: f64 = 0.1;
/// Without a target, writing may raise a fit's error by this factor, or to this share of its size.
const ROOM_WITHOUT_TARGET: f64 = 1.05;
const FINEST_SHARE: f64 = 1e-6;
/// A shared curve that has no tolerance is flattened to this share of its chord.
const CHORD_SHARE: f64 = 1e-4;
/// These take off the noise that a shift by half a pixel leaves.
const NOISE_DECIMALS: i32 = 9;
const MOST_EDGES_PER_SEGMENT: usize = 1 << 14;

/// One shape, ready to be written.
pub(super) struct WrittenPolygons {
    pub figure: Figure,
    /// An open polyline is a part too.
    pub parts: Vec<rings::Part>,
}

#[derive(Clone, Copy)]
struct Precision {
    /// How far a polygon may be from its curve, in the contour's units.
    flatness: f64,
    decimals: i32,
}

/// The way from a contour's plane to a file's.
pub(super) struct Placement<'a> {
    contour: &'a Contour,
    format: OutlineFormat,
    /// Annotations count from a pixel's corner, and a traced contour from its centre.
    shift: Point,
}

impl WrittenPolygons {
    /// The closed parts. Each has an outline of positive area, and then holes that run against it.
    pub fn areas(&self) -> Vec<Vec<Vec<Point>>> {
        let all: Vec<(&[Point], bool)> = self.figure.polylines().collect();
        let area = |part: &rings::Part| {
            let holes = part.holes.iter().map(|&hole| turned(all[hole].0, false));
            [turned(all[part.outline].0, true)]
                .into_iter()
                .chain(holes)
                .collect()
        };
        self.parts
            .iter()
            .filter(|part| all[part.outline].1)
            .map(area)
            .collect()
    }

    pub fn lines(&self) -> impl Iterator<Item = &[Point]> {
        self.figure
            .polylines()
            .filter(|line| !line.1)
            .map(|line| line.0)
    }
}

/// The ring, running so that its area has the given sign.
pub(super) fn turned(ring: &[Point], is_positive: bool) -> Vec<Point> {
    let mut ring = ring.to_vec();
    if (polyline::signed_area(&ring) > 0.0) != is_positive {
        ring[1..].reverse();
    }
    ring
}

impl<'a> Placement<'a> {
    pub fn new(contour: &'a Contour, format: OutlineFormat) -> Self {
        let is_shifted = contour.frame.is_traced && format.is_annotation();
        let shift = if is_shifted { 0.5 } else { 0.0 };
        Self {
            contour,
            format,
            shift: Point::new(shift, shift),
        }
    }

    /// The contour itself, which stands in for a fit that failed.
    pub fn of_contour(&self) -> WrittenPolygons {
        let frame = self.contour.frame;
        let figure = self.contour.figure.clone();
        self.with_parts(figure.mapped(&|point| frame.unscaled_point(point) + self.shift))
    }

    /// The coarsest polygons found that keep the promise.
    pub fn of_fit(&self, model: &Model, promise: Promise) -> Result<WrittenPolygons> {
        let judge = PolygonCheck::new(self, model, promise);
        let mut precision = self.first_precision(&judge);
        // Neighbours must get the same points, so each has the first try alone.
        for _ in 0..if promise.shared_borders { 1 } else { TRIES } {
            let flat = flattened(model, precision.flatness, promise.shared_borders);
            let flat = match promise.min_iou {
                // The fit of the borders leaves every ring an area.
                _ if promise.shared_borders => flat,
                Some(_) => without_collapsed(&flat),
                None => widened(flat, &self.contour.figure, judge.tolerance),
            };
            if let Some(polygons) = self.written(flat, precision.decimals)
                && judge.accepts(&polygons)
            {
                return Ok(polygons);
            }
            let finer = self.precision(precision.flatness / FINER);
            precision = Precision {
                decimals: finer.decimals.max(precision.decimals),
                ..finer
            };
        }
        Err(judge.failure())
    }

    fn pixel(&self) -> f64 {
        self.contour.frame.scale.x.min(self.contour.frame.scale.y)
    }

    fn precision(&self, flatness: f64) -> Precision {
        let scale = self.contour.frame.scale;
        Precision {
            flatness,
            decimals: decimals_for(flatness / scale.x.max(scale.y)),
        }
    }

    fn first_precision(&self, judge: &PolygonCheck<'_>) -> Precision {
        let frame = self.contour.frame;
        match judge.promise.min_iou {
            // The search has tried this one.
            Some(_) if frame.is_traced || frame.image_size.is_some() => Precision {
                flatness: WRITTEN_FLATNESS * self.pixel(),
                decimals: WRITTEN_DECIMALS,
            },
            // The fit of the borders has rounded their knots, and has checked the map after that.
            _ if judge.promise.shared_borders => Precision {
                flatness: BORDER_FLATNESS * judge.promise.tolerance.unwrap_or(0.0),
                decimals: if frame.is_traced {
                    NOISE_DECIMALS
                } else {
                    i32::MAX
                },
            },
            _ => self.precision(FIRST_SHARE * judge.tolerance),
        }
    }

    /// `None` if rounding leaves nothing of a ring.
    fn written(&self, flat: Figure, decimals: i32) -> Option<WrittenPolygons> {
        let frame = self.contour.frame;
        let placed = flat.mapped(&|point| frame.unscaled_point(point) + self.shift);
        let mut figure = Figure::default();
        for (points, closed) in placed.polylines() {
            let mut points = match self.image_to_stay_on() {
                Some(image) if closed => polyline::clipped(points, image),
                _ => points.to_vec(),
            };
            for point in &mut points {
                *point = point.rounded(decimals);
            }
            points.dedup();
            if closed && points.first() == points.last() {
                points.pop();
            }
            if points.len() < 2 + usize::from(closed) {
                return None;
            }
            figure.add_polyline(&points, closed);
        }
        Some(self.with_parts(figure))
    }

    /// YOLO's tools refuse a label that leaves its image. One that did so before may go on.
    fn image_to_stay_on(&self) -> Option<Bounds> {
        let size = self
            .size_for_shares()
            .filter(|_| self.format == OutlineFormat::Yolo)?;
        let (frame, own) = (self.contour.frame, self.contour.figure.bounds());
        let corners = [own.min, own.max].map(|corner| frame.unscaled_point(corner) + self.shift);
        Some(Bounds::of(&corners).with(Point::ZERO).with(size))
    }

    /// What YOLO's shares are shares of. Labels that were read without a size are shares already.
    pub fn size_for_shares(&self) -> Option<Point> {
        let (frame, is_on_screen) = (self.contour.frame, !self.contour.y_up);
        let own = self.contour.figure.bounds();
        let are_shares =
            is_on_screen && !self.contour.in_pixels && frame.unscaled_point(own.max).length() < 2.0;
        let size = frame.image_size.or(are_shares.then_some([1, 1]))?;
        Some(size.map(f64::from).into())
    }

    /// A fitted hole can stray out of its outline, so the contour says which rings are holes.
    fn with_parts(&self, figure: Figure) -> WrittenPolygons {
        let own = &self.contour.figure;
        let is_closed = |run: &crate::geometry::Run| run.closed;
        let is_alike = own
            .runs
            .iter()
            .map(is_closed)
            .eq(figure.runs.iter().map(is_closed));
        WrittenPolygons {
            parts: rings::parts(if is_alike { own } else { &figure }),
            figure,
        }
    }
}

/// Checks written polygons as the fit was checked.
struct PolygonCheck<'a> {
    placement: &'a Placement<'a>,
    promise: Promise,
    tolerance: f64,
    region: Option<Region>,
    most_contacts: Option<usize>,
}

impl<'a> PolygonCheck<'a> {
    fn new(placement: &'a Placement<'a>, model: &Model, promise: Promise) -> Self {
        let contour = placement.contour;
        let allowed = || {
            let error = model.limit_distance(&Index::new(&contour.figure), None);
            (ROOM_WITHOUT_TARGET * error).max(contour.figure.bounds().resolution(FINEST_SHARE))
        };
        Self {
            placement,
            promise,
            tolerance: promise.tolerance.unwrap_or_else(allowed),
            region: promise.min_iou.and_then(|_| Region::of(contour)),
            most_contacts: promise
                .keep_simple
                .then(|| contacts(&Index::new(&model.flattened(1e-5))).len()),
        }
    }

    fn accepts(&self, polygons: &WrittenPolygons) -> bool {
        let Placement {
            contour,
            format,
            shift,
        } = *self.placement;
        let figure = polygons.figure.clone();
        let figure = figure.mapped(&|point| (point - shift).scaled(contour.frame.scale));
        let is_near = match (self.promise.min_iou, &self.region) {
            (Some(min_iou), Some(region)) => {
                let drawn = format
                    .is_annotation()
                    .then(|| region.iou_in_coco(&polygons.areas()));
                drawn.flatten().or_else(|| region.iou(&figure)) >= Some(min_iou)
            }
            _ => {
                let error = hausdorff(&contour.figure, &figure);
                meets_tolerance(error, self.tolerance, contour.figure.bounds()).is_some()
            }
        };
        is_near
            && (self.most_contacts).is_none_or(|most| contacts(&Index::new(&figure)).len() <= most)
    }

    fn failure(&self) -> Error {
        let cause = match self.promise.min_iou {
            Some(_) => Cause::IouNotMet,
            None => Cause::ToleranceNotMet,
        };
        cause.because(format!(
            "the fit meets its target, but no {} polygon that follows it does; try a slightly tighter target",
            self.placement.format.name()
        ))
    }
}

/// If `is_shared`, a curve gets the same points whichever way it is walked.
fn flattened(model: &Model, flatness: f64, is_shared: bool) -> Figure {
    let limit = model.limit();
    if !is_shared {
        return limit.outline(flatness, MOST_EDGES_PER_SEGMENT).0;
    }
    let inner_points = |segment: &Segment| -> Vec<Point> {
        let fine = CHORD_SHARE * segment.ends()[0].distance(segment.ends()[1]);
        let flatness = if flatness > 0.0 { flatness } else { fine };
        let flat = flatten([segment.span()], flatness, MOST_EDGES_PER_SEGMENT);
        let decimals = decimals_for(flatness.min(10.0 * fine));
        flat.iter()
            .skip(1)
            .map(|span| span.ends()[0].rounded(decimals))
            .collect()
    };
    let mut figure = Figure::default();
    for row in rows(&limit.segments) {
        for segment in row {
            let [start, end] = segment.ends();
            figure.points.push(start);
            match start.key() <= end.key() {
                true => figure.points.extend(inner_points(segment)),
                false => figure
                    .points
                    .extend(inner_points(&segment.reversed()).iter().rev()),
            }
        }
        let end = row[row.len() - 1].ends()[1];
        let closed = end == row[0].ends()[0];
        figure.points.extend((!closed).then_some(end));
        figure.end_run(closed);
    }
    figure
}
