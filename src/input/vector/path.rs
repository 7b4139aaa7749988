//! Paths of lines and curves, as SVG and ImageJ hold them, to contours.

use kurbo::{BezPath, PathEl, SvgArc};
use svgtypes::{PathParser, PathSegment};

use super::fill::{self, FillRule, FilledRing, RingRole};
use crate::contour::{Contour, FLATNESS};
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::input::ReadOptions;
use crate::limits;

/// Arcs become cubics within this share of their size.
pub(in crate::input) const CURVE_ACCURACY: f64 = 1e-7;

/// Reads SVG path data.
pub(in crate::input) fn parse_path(data: &str) -> Result<BezPath> {
    let mut path = BezPath::new();
    let (mut at, mut start) = (kurbo::Point::ZERO, kurbo::Point::ZERO);
    for segment in PathParser::from(data) {
        let segment = segment
            .map_err(|error| Error::unreadable(format!("the path data cannot be read: {error}")))?;
        let origin = if segment.is_abs() {
            kurbo::Point::ZERO
        } else {
            at
        };
        let point = |x: f64, y: f64| origin + (x, y);
        // A smooth curve mirrors the last control point of a curve of its own degree.
        let (cubic_handle, quadratic_handle) = match path.elements().last() {
            Some(&PathEl::CurveTo(_, control, _)) => (at + (at - control), at),
            Some(&PathEl::QuadTo(control, _)) => (at, at + (at - control)),
            _ => (at, at),
        };
        match segment {
            PathSegment::MoveTo { x, y, .. } => {
                start = point(x, y);
                path.move_to(start);
            }
            PathSegment::LineTo { x, y, .. } => path.line_to(point(x, y)),
            PathSegment::HorizontalLineTo { x, .. } => path.line_to((origin.x + x, at.y)),
            PathSegment::VerticalLineTo { y, .. } => path.line_to((at.x, origin.y + y)),
            PathSegment::CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => path.curve_to(point(x1, y1), point(x2, y2), point(x, y)),
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                path.curve_to(cubic_handle, point(x2, y2), point(x, y))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => path.quad_to(point(x1, y1), point(x, y)),
            PathSegment::SmoothQuadratic { x, y, .. } => {
                path.quad_to(quadratic_handle, point(x, y))
            }
            PathSegment::EllipticalArc {
                rx,
                ry,
                x_axis_rotation,
                large_arc,
                sweep,
                x,
                y,
                ..
            } => {
                let arc = SvgArc {
                    from: at,
                    to: point(x, y),
                    radii: (rx, ry).into(),
                    x_rotation: x_axis_rotation.to_radians(),
                    large_arc,
                    sweep,
                };
                if let Some(arc) = kurbo::Arc::from_svg_arc(&arc)
                    .filter(|arc| arc.radii.hypot() < 1e25 && arc.sweep_angle.is_finite())
                {
                    path.extend(arc.append_iter(CURVE_ACCURACY * arc.radii.hypot()));
                }
                // This lands exactly on the end, and leaves no handle to mirror.
                if let Some(PathEl::CurveTo(.., end)) = path
                    .elements_mut()
                    .last_mut()
                    .filter(|last| last.end_point() != Some(at))
                {
                    *end = point(x, y);
                }
                path.line_to(point(x, y));
            }
            PathSegment::ClosePath { .. } => path.close_path(),
        }
        at = path
            .elements()
            .last()
            .and_then(PathEl::end_point)
            .unwrap_or(start);
    }
    Ok(path)
}

/// A contour of a path.
pub(super) struct Subpath {
    pub contour: Result<Contour>,
    /// Only a part of it is an edge of what the path paints.
    pub overlaps: bool,
}

/// The contours of a path. If it is filled, one inside another is a hole, and is kept only on
/// request.
pub(in crate::input) fn subpaths(
    path: &BezPath,
    filled: bool,
    options: &ReadOptions,
) -> Result<Vec<Result<Contour>>> {
    let subpaths = painted(path, filled.then_some(FillRule::EvenOdd), options)?;
    Ok(subpaths.into_iter().map(|part| part.contour).collect())
}

/// The contours that can be seen of a path with this fill, or with none.
pub(super) fn painted(
    path: &BezPath,
    fill: Option<FillRule>,
    options: &ReadOptions,
) -> Result<Vec<Subpath>> {
    let frame = path.control_box();
    if !path.is_finite() || frame.size().max_side() > 1e25 {
        return Err(Error::unreadable(
            "a coordinate is not a finite number below 1e25",
        ));
    }
    let mut lines: Vec<(Vec<Point>, bool)> = Vec::new();
    let mut count = 0u64;
    let accuracy = (FLATNESS * frame.size().max_side())
        .max(1e-12 * frame.origin().to_vec2().hypot())
        .max(1e-30);
    // Drawing goes on from a subpath's start after it is closed.
    let mut start = kurbo::Point::ZERO;
    let explicit = path.iter().flat_map(|element| match element {
        PathEl::ClosePath => [Some(element), Some(PathEl::MoveTo(start))],
        PathEl::MoveTo(point) => {
            start = point;
            [Some(element), None]
        }
        _ => [Some(element), None],
    });
    kurbo::flatten(explicit.flatten(), accuracy, |element| {
        count += 1;
        match (element, lines.last_mut()) {
            _ if count > limits::POINTS.most => {}
            (PathEl::MoveTo(p), _) => lines.push((vec![Point::new(p.x, p.y)], fill.is_some())),
            (PathEl::LineTo(p), Some((points, _))) => points.push(Point::new(p.x, p.y)),
            (PathEl::ClosePath, Some((_, closed))) => *closed = true,
            _ => {}
        }
    });
    limits::POINTS.check(count)?;
    lines.retain(|(points, _)| points.len() > 1);
    limits::SHAPES.check(lines.len())?;
    for (points, closed) in &mut lines {
        // Relative steps can miss the start by a rounding error.
        if points.len() > 3 && points[0].distance(points[points.len() - 1]) <= 1e-4 * accuracy {
            points.pop();
            *closed = true;
        }
    }
    let outlines: Vec<&[Point]> = lines.iter().map(|(points, _)| &points[..]).collect();
    let plain = FilledRing {
        role: RingRole::Outline,
        overlaps: false,
    };
    let rings = fill.map_or(vec![plain; lines.len()], |rule| {
        fill::rings(&outlines, rule)
    });
    let is_kept = |role: RingRole| {
        role == RingRole::Outline || role == RingRole::Hole && options.reads_holes()
    };
    let kept = lines
        .into_iter()
        .zip(rings)
        .filter(|(_, ring)| is_kept(ring.role));
    Ok(kept
        .map(|((points, closed), ring)| Subpath {
            contour: Contour::new(points, options.closes(closed)),
            overlaps: ring.overlaps,
        })
        .collect())
}
