//! Rendering by subdivision of the control polygon: de Casteljau's, and Chaikin's corner cutting.

use std::ops::{Add, Mul};

use super::bezier;
use crate::geometry::{Point, polyline};
use crate::model::{Segment, SegmentKind};

/// One step of Chaikin's algorithm.
pub(in crate::model) fn cut_corners(points: &[Point], closed: bool) -> Vec<Point> {
    polyline::edges(points, closed)
        .flat_map(|(a, b)| [a * 0.75 + b * 0.25, a * 0.25 + b * 0.75])
        .collect()
}

fn de_casteljau<T: Copy + Add<Output = T> + Mul<f64, Output = T>>(
    mut points: Vec<T>,
    splits: &[f64],
    count: u64,
) -> Vec<T> {
    let degree = points.len() - 1;
    for _ in 0..count {
        let mut finer = vec![points[0]];
        for control in points.windows(degree + 1).step_by(degree) {
            bezier::intervals(splits)
                .for_each(|(from, to)| finer.extend(&bezier::part(control, from, to)[1..]));
        }
        points = finer;
    }
    points
}

/// The control polygon after `count` steps, without the two ends of the curve.
pub(in crate::model) fn inner_control_points(
    segment: &Segment,
    splits: &[f64],
    count: u64,
) -> Vec<Point> {
    if let Some((generator, flip)) = segment.as_copy() {
        let mut points = Vec::new();
        generator.substitute(flip, segment.ends(), count, &mut points);
        return points.split_off(1);
    }
    let points: Vec<Point> = match (segment.as_conic(), &segment.kind) {
        (Some(conic), _) => {
            let weighted = de_casteljau(conic.homogeneous().to_vec(), splits, count);
            weighted
                .into_iter()
                .map(|point| conic.projected(point))
                .collect()
        }
        (_, SegmentKind::Bezier) => de_casteljau(segment.points.clone(), splits, count),
        _ => (0..count).fold(segment.points.clone(), |points, _| {
            cut_corners(&points, false)
        }),
    };
    if segment.kind == SegmentKind::ChaikinLine {
        Vec::new()
    } else {
        points[1..points.len() - 1].to_vec()
    }
}

/// Whether two arcs come from one control polygon, so that their joint is no vertex of it.
pub(in crate::model) fn share_a_polygon(before: &Segment, after: &Segment) -> bool {
    before.kind == SegmentKind::Chaikin
        && after.kind == SegmentKind::Chaikin
        && before.points[1..] == after.points[..2]
}
