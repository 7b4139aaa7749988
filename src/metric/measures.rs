//! The metrics that a row can carry, computed together so that they share their searches.

use serde::{Deserialize, Serialize};

use super::hausdorff::{Worst, undefined_distance};
use super::overlap::area_overlap;
use crate::geometry::{Figure, Index, Near, Wanted};

/// A way to measure a rendering against a contour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Metric {
    /// The symmetric Hausdorff distance, edges included.
    Hausdorff,
    /// The same between the vertices alone.
    HausdorffPoints,
    /// The mean of the two directed means, from vertices to the other figure.
    MeanDistance,
    /// The larger of the two directed 95th percentiles, from vertices to the other figure.
    Hd95,
    /// The root of the mean of the two directed mean squares.
    RmsDistance,
    /// Intersection over union of the enclosed regions.
    AreaOverlap,
    /// `Hausdorff` over the first figure's bounding-box diagonal.
    RelativeHausdorff,
    /// `MeanDistance` over the first figure's bounding-box diagonal.
    RelativeMeanDistance,
}

impl Metric {
    pub(crate) const ALL: [Self; 8] = [
        Self::Hausdorff,
        Self::HausdorffPoints,
        Self::MeanDistance,
        Self::Hd95,
        Self::RmsDistance,
        Self::AreaOverlap,
        Self::RelativeHausdorff,
        Self::RelativeMeanDistance,
    ];
    pub(crate) const DEFAULT: [Self; 3] =
        [Self::Hausdorff, Self::HausdorffPoints, Self::MeanDistance];

    /// The metric's column name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hausdorff => "hausdorff",
            Self::HausdorffPoints => "hausdorff_points",
            Self::MeanDistance => "mean_distance",
            Self::Hd95 => "hd95",
            Self::RmsDistance => "rms_distance",
            Self::AreaOverlap => "area_overlap",
            Self::RelativeHausdorff => "relative_hausdorff",
            Self::RelativeMeanDistance => "relative_mean_distance",
        }
    }

    fn needs_every_distance(self) -> bool {
        matches!(
            self,
            Self::MeanDistance | Self::Hd95 | Self::RmsDistance | Self::RelativeMeanDistance
        )
    }
}

/// The value of each metric, or `None` where it does not apply, as for the overlap of open curves.
pub fn measure(contour: &Figure, rendering: &Figure, metrics: &[Metric]) -> Vec<Option<f64>> {
    match undefined_distance(contour, rendering) {
        Some(_) => vec![None; metrics.len()],
        None => measure_indexed(&Index::new(contour), &Index::new(rendering), metrics),
    }
}

pub(crate) fn measure_indexed(
    contour: &Index,
    rendering: &Index,
    metrics: &[Metric],
) -> Vec<Option<f64>> {
    let wants_curve = metrics
        .iter()
        .any(|m| matches!(m, Metric::Hausdorff | Metric::RelativeHausdorff));
    let wants_every = metrics.iter().any(|metric| metric.needs_every_distance());
    let mut worst = Worst::default();
    let mut found = [Vec::new(), Vec::new()];
    if metrics != [Metric::AreaOverlap] {
        for (side, (source, target)) in [(contour, rendering), (rendering, contour)]
            .into_iter()
            .enumerate()
        {
            let largest = Wanted::Largest {
                floor: worst.distance,
                cutoff: f64::INFINITY,
            };
            found[side] =
                target.nearest_edges(source, if wants_every { Wanted::Every } else { largest });
            worst.raise_to_vertices(source, &found[side], side == 0);
        }
    }
    // No vertex is nearer to the other's vertices than to its edges.
    let vertex_floor = worst.distance;
    if wants_curve {
        worst.raise_to_edges([contour, rendering], [&found[0], &found[1]]);
    }
    let mean_of = |term: fn(f64) -> f64| -> f64 {
        found
            .iter()
            .map(|side| {
                side.iter().map(|near| term(near.distance)).sum::<f64>() / side.len() as f64
            })
            .sum::<f64>()
            / 2.0
    };
    let diagonal = contour.bounds().diagonal();
    let value = |metric: &Metric| match metric {
        Metric::Hausdorff => Some(worst.distance),
        Metric::HausdorffPoints => {
            let inward = rendering.farthest_from_vertices(contour, &found[0], vertex_floor);
            Some(contour.farthest_from_vertices(rendering, &found[1], inward))
        }
        Metric::MeanDistance => Some(mean_of(|distance| distance)),
        Metric::Hd95 => Some(percentile_95(&found[0]).max(percentile_95(&found[1]))),
        Metric::RmsDistance => Some(mean_of(|distance| distance * distance).sqrt()),
        Metric::AreaOverlap => area_overlap(contour, rendering),
        Metric::RelativeHausdorff => Some(worst.distance / diagonal),
        Metric::RelativeMeanDistance => Some(mean_of(|distance| distance) / diagonal),
    };
    metrics
        .iter()
        .map(|metric| value(metric).filter(|value| value.is_finite()))
        .collect()
}

/// Interpolates linearly between ranks, as numpy does by default.
fn percentile_95(found: &[Near]) -> f64 {
    let mut distances: Vec<f64> = found.iter().map(|near| near.distance).collect();
    let rank = 0.95 * (distances.len() - 1) as f64;
    let (_, &mut below, rest) = distances.select_nth_unstable_by(rank as usize, f64::total_cmp);
    let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
    below + (above - below) * rank.fract()
}
