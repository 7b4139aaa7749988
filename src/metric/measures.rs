//! The metrics that a row can carry, computed together so that they share their searches.

use std::cell::{LazyCell, OnceCell, RefCell};
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::arc_length::{self, Means};
use super::frechet::frechet;
use super::hausdorff::{Worst, undefined_distance};
use super::ise::{Approximation, LeastIse};
use super::least_ise::least_ise;
use super::overlap::area_overlap;
use super::roughness::{box_dimension, length_ratio};
use crate::geometry::{Figure, Index, Near, Wanted};

/// A way to measure a rendering against a contour.
///
/// [`measure`] computes any number of them at once.
///
/// ```
/// assert_eq!(fractour::Metric::MeanDistance.name(), "mean_distance");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Metric {
    /// The symmetric Hausdorff distance, edges included.
    Hausdorff,
    /// The same between the vertices alone.
    HausdorffPoints,
    /// The mean of the two directed mean distances, by arc length. Loose points count alike.
    MeanDistance,
    /// The larger of the two directed 95th percentiles, by arc length.
    Hd95,
    /// The root of the mean of the two directed mean squares, by arc length.
    RmsDistance,
    /// Intersection over union of the enclosed regions.
    AreaOverlap,
    /// `Hausdorff` over the first figure's bounding-box diagonal.
    RelativeHausdorff,
    /// `MeanDistance` over the first figure's bounding-box diagonal.
    RelativeMeanDistance,
    /// `MeanDistance` from the vertices alone.
    MeanDistancePoints,
    /// `RmsDistance` from the vertices alone.
    RmsDistancePoints,
    /// `Hd95` from the vertices alone.
    Hd95Points,
    /// The continuous Fréchet distance; for closed curves, over all starts and both directions.
    Frechet,
    /// The second figure's dimension, by boxes from 1/256 to 1/16 of the first one's diagonal.
    BoxDimension,
    /// The second figure's length over the first's, by a divider of 1/256 of that diagonal.
    LengthRatio,
    /// Intersection over union of a mask's pixels and those whose centres a fit covers. Between two
    /// figures, which have no pixels, it is `AreaOverlap`.
    MaskIou,
    /// The integral square error: the sum of the squared distances of the first figure's points to the
    /// second. If that is a polygon on those points, each is taken to the line through its own edge.
    Ise,
    /// The first figure's points over the second's vertices.
    CompressionRatio,
    /// `CompressionRatio` over `Ise`.
    FigureOfMerit,
    /// Rosin's, from 0 to 100: the least `Ise` with as many vertices, over the second figure's.
    Fidelity,
    /// Rosin's, from 0 to 100: the fewest vertices that reach the second figure's `Ise`, over its own.
    Efficiency,
    /// The geometric mean of `Fidelity` and `Efficiency`.
    Merit,
}

impl Metric {
    pub(crate) const ALL: [Self; 21] = [
        Self::Hausdorff,
        Self::HausdorffPoints,
        Self::MeanDistance,
        Self::Hd95,
        Self::RmsDistance,
        Self::AreaOverlap,
        Self::RelativeHausdorff,
        Self::RelativeMeanDistance,
        Self::MeanDistancePoints,
        Self::RmsDistancePoints,
        Self::Hd95Points,
        Self::Frechet,
        Self::BoxDimension,
        Self::LengthRatio,
        Self::MaskIou,
        Self::Ise,
        Self::CompressionRatio,
        Self::FigureOfMerit,
        Self::Fidelity,
        Self::Efficiency,
        Self::Merit,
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
            Self::MeanDistancePoints => "mean_distance_points",
            Self::RmsDistancePoints => "rms_distance_points",
            Self::Hd95Points => "hd95_points",
            Self::Frechet => "frechet",
            Self::BoxDimension => "box_dimension",
            Self::LengthRatio => "length_ratio",
            Self::MaskIou => "mask_iou",
            Self::Ise => "ise",
            Self::CompressionRatio => "compression_ratio",
            Self::FigureOfMerit => "figure_of_merit",
            Self::Fidelity => "fidelity",
            Self::Efficiency => "efficiency",
            Self::Merit => "merit",
        }
    }

    /// These are no errors: the best value is the one that the contour itself has.
    pub(crate) fn is_roughness(self) -> bool {
        matches!(self, Self::BoxDimension | Self::LengthRatio)
    }

    pub(crate) fn is_better_if_larger(self) -> bool {
        self == Self::AreaOverlap || self.is_of_the_fit() && self != Self::Ise
    }

    /// Whether it measures a fit's limit curve, and so is the same however that is drawn.
    pub(crate) fn is_of_the_fit(self) -> bool {
        matches!(
            self,
            Self::MaskIou
                | Self::Ise
                | Self::CompressionRatio
                | Self::FigureOfMerit
                | Self::Fidelity
                | Self::Efficiency
                | Self::Merit
        )
    }

    pub(crate) fn is_distance(self) -> bool {
        self != Self::AreaOverlap && !self.is_of_the_fit() && !self.is_roughness()
    }

    /// Its value, if it is one of those that follow from the ISE.
    pub(crate) fn of_approximation(
        self,
        fit: &Approximation,
        least_ise: LeastIse<'_>,
    ) -> Option<f64> {
        match self {
            Self::Ise => Some(fit.ise),
            Self::CompressionRatio => fit.compression_ratio(),
            Self::FigureOfMerit => fit.figure_of_merit(),
            Self::Fidelity => fit.fidelity(least_ise),
            Self::Efficiency => fit.efficiency(least_ise),
            Self::Merit => fit.merit(least_ise),
            _ => None,
        }
    }

    pub(crate) fn is_by_arc_length(self) -> bool {
        matches!(
            self,
            Self::MeanDistance | Self::Hd95 | Self::RmsDistance | Self::RelativeMeanDistance
        )
    }

    fn needs_every_distance(self) -> bool {
        self.is_by_arc_length()
            || matches!(
                self,
                Self::MeanDistancePoints | Self::RmsDistancePoints | Self::Hd95Points
            )
    }
}

/// The value of each metric, or `None` where it does not apply, as for the overlap of open curves.
///
/// The values come in the order of the [`Metric`]s. All are `None` if a [`Figure`] is empty or has
/// a coordinate that is not finite.
///
/// ```
/// use fractour::{Figure, Metric, Point, measure};
///
/// let line = |y| Figure::polyline(vec![Point::new(0.0, y), Point::new(10.0, y)], false);
/// let values = measure(&line(0.0), &line(2.0), &[Metric::Hausdorff, Metric::AreaOverlap]);
/// assert_eq!(values, [Some(2.0), None]);
/// ```
pub fn measure(contour: &Figure, rendering: &Figure, metrics: &[Metric]) -> Vec<Option<f64>> {
    if undefined_distance(contour, rendering).is_some() {
        return vec![None; metrics.len()];
    }
    let indexes = [contour, rendering].map(Index::new);
    let approximation = LazyCell::new(|| Approximation::of(&indexes[0], rendering, true));
    let known = RefCell::new(BTreeMap::new());
    let least = |edges: usize, may_have_fewer: bool| {
        let find = || least_ise(&contour.points, contour.is_closed(), edges, may_have_fewer);
        *known
            .borrow_mut()
            .entry((edges, may_have_fewer))
            .or_insert_with(find)
    };
    let own = |metric: Metric| {
        metric.is_of_the_fit().then(|| match metric {
            Metric::MaskIou => area_overlap(&indexes[0], &indexes[1]),
            _ => metric.of_approximation(&approximation, &least),
        })
    };
    measure_indexed(&indexes[0], &indexes[1], metrics, &own)
}

/// `own` answers for the metrics that the caller knows better, such as those of the fit itself.
pub(crate) fn measure_indexed(
    contour: &Index,
    rendering: &Index,
    metrics: &[Metric],
    own: &dyn Fn(Metric) -> Option<Option<f64>>,
) -> Vec<Option<f64>> {
    let pair = FigurePair::new([contour, rendering], metrics);
    metrics
        .iter()
        .map(|&metric| own(metric).unwrap_or_else(|| pair.value(metric)))
        .map(|value| value.filter(|value| value.is_finite()))
        .collect()
}

/// Two figures, and what the metrics share.
struct FigurePair<'a> {
    figures: [&'a Index; 2],
    /// For each figure, an edge of the other near each of its vertices.
    found: [Vec<Near>; 2],
    farthest_vertex: Worst,
    hausdorff: OnceCell<f64>,
    means: OnceCell<Means>,
}

impl<'a> FigurePair<'a> {
    fn new(figures: [&'a Index; 2], metrics: &[Metric]) -> Self {
        let wants_every = metrics.iter().any(|metric| metric.needs_every_distance());
        let wants_any = metrics.iter().any(|metric| metric.is_distance());
        let (mut farthest_vertex, mut found) = (Worst::default(), [Vec::new(), Vec::new()]);
        for side in (0..2).filter(|_| wants_any) {
            let largest = Wanted::Largest {
                floor: farthest_vertex.distance,
                cutoff: f64::INFINITY,
            };
            found[side] = figures[1 - side].nearest_edges(
                figures[side],
                if wants_every { Wanted::Every } else { largest },
            );
            farthest_vertex.raise_to_vertices(figures[side], &found[side], side == 0);
        }
        Self {
            figures,
            found,
            farthest_vertex,
            hausdorff: OnceCell::new(),
            means: OnceCell::new(),
        }
    }

    fn value(&self, metric: Metric) -> Option<f64> {
        let [contour, rendering] = self.figures;
        let from_vertices = || both(self.found.each_ref().map(|found| vertex_means(found)));
        Some(match metric {
            Metric::Hausdorff => self.hausdorff(),
            Metric::HausdorffPoints => {
                // No vertex is nearer to the other's vertices than to its edges.
                let inward = rendering.farthest_from_vertices(
                    contour,
                    &self.found[0],
                    self.farthest_vertex.distance,
                );
                contour.farthest_from_vertices(rendering, &self.found[1], inward)
            }
            Metric::MeanDistance => self.means().distance,
            Metric::Hd95 => self.percentile_95(0).max(self.percentile_95(1)),
            Metric::RmsDistance => self.means().square.sqrt(),
            Metric::AreaOverlap => area_overlap(contour, rendering)?,
            Metric::RelativeHausdorff => self.hausdorff() / contour.bounds().diagonal(),
            Metric::RelativeMeanDistance => self.means().distance / contour.bounds().diagonal(),
            Metric::MeanDistancePoints => from_vertices().distance,
            Metric::RmsDistancePoints => from_vertices().square.sqrt(),
            Metric::Hd95Points => {
                vertex_percentile_95(&self.found[0]).max(vertex_percentile_95(&self.found[1]))
            }
            Metric::Frechet => frechet(contour, rendering, self.hausdorff())?,
            Metric::BoxDimension => box_dimension(rendering, contour)?,
            Metric::LengthRatio => length_ratio(contour, rendering)?,
            _ => return None,
        })
    }

    fn hausdorff(&self) -> f64 {
        *self.hausdorff.get_or_init(|| {
            let mut worst = self.farthest_vertex;
            worst.raise_to_edges(self.figures, [&self.found[0], &self.found[1]]);
            worst.distance
        })
    }

    fn means(&self) -> Means {
        let directed = |side: usize| {
            let found = &self.found[side];
            arc_length::means(self.figures[side], self.figures[1 - side], found)
                .unwrap_or_else(|| vertex_means(found))
        };
        *self.means.get_or_init(|| both([0, 1].map(directed)))
    }

    fn percentile_95(&self, side: usize) -> f64 {
        let found = &self.found[side];
        arc_length::percentile(self.figures[side], self.figures[1 - side], found, 0.95)
            .unwrap_or_else(|| vertex_percentile_95(found))
    }
}

fn both([one, other]: [Means; 2]) -> Means {
    Means {
        distance: (one.distance + other.distance) / 2.0,
        square: (one.square + other.square) / 2.0,
    }
}

fn vertex_means(found: &[Near]) -> Means {
    let mean = |term: fn(f64) -> f64| {
        found.iter().map(|near| term(near.distance)).sum::<f64>() / found.len() as f64
    };
    Means {
        distance: mean(|distance| distance),
        square: mean(|distance| distance * distance),
    }
}

/// Interpolates linearly between ranks, as numpy does by default.
fn vertex_percentile_95(found: &[Near]) -> f64 {
    let mut distances: Vec<f64> = found.iter().map(|near| near.distance).collect();
    let rank = 0.95 * (distances.len() - 1) as f64;
    let (_, &mut below, rest) = distances.select_nth_unstable_by(rank as usize, f64::total_cmp);
    let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
    below + (above - below) * rank.fract()
}
