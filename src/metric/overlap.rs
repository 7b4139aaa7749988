//! Intersection over union of two closed polylines.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::geometry::{Index, Point, polyline};

/// `None` unless each figure is one closed polyline and they enclose some area.
pub(super) fn area_overlap(first: &Index, second: &Index) -> Option<f64> {
    let bounds = first.bounds().union(second.bounds());
    let (centre, scale) = (bounds.centre(), 1.0 / bounds.diagonal().max(f64::MIN_POSITIVE));
    let ring = |figure: &Index| -> Option<Vec<[f64; 2]>> {
        let closed = matches!(figure.runs(), [run] if run.closed);
        closed.then(|| figure.edges().iter().map(|edge| ((edge.start - centre) * scale).into()).collect())
    };
    let (first, second) = (ring(first)?, ring(second)?);
    let area = |rule: OverlayRule| -> f64 {
        // Holes run against their outer ring, so signed areas add up to the region's.
        let rings = first.overlay(&second, rule, FillRule::NonZero).into_iter().flatten();
        rings
            .map(|ring| polyline::signed_area(&ring.into_iter().map(Point::from).collect::<Vec<_>>()))
            .sum::<f64>()
            .abs()
    };
    let union = area(OverlayRule::Union);
    (union > 0.0).then(|| (area(OverlayRule::Intersect) / union).min(1.0))
}
