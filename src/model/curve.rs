//! What a method makes of a contour.

use std::borrow::Cow;
use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::ifs::chain::{chains, listed_apart, rows};
use super::ifs::pifs::Pifs;
use super::{
    Algorithm, Counts, Fourier, FractalMap, Multiresolution, Render, Segment, SegmentKind,
    check_point_count,
};
use crate::error::{Error, Result};
use crate::geometry::{Figure, Index, Point, polyline};
use crate::metric::{Divisible, flatten, limit_hausdorff, worst_point};

/// A curve that can be rendered, with the count of numbers that it takes to store.
///
/// [`Registry::fit`](crate::Registry::fit) finds one, and [`Model::new`] builds one from
/// [`Segment`]s. Its limit curve is the one that its renderings approach as the iterations of a
/// [`Render`] grow.
///
/// ```
/// use fractour::{Model, Point};
///
/// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 3.0]].map(Point::from);
/// let rectangle = Model::polygon(&corners, true)?;
/// assert_eq!((rectangle.segment_count(), rectangle.numbers()), (4, 8));
/// # Ok::<(), fractour::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    pub(crate) curve: Curve,
    pub(crate) numbers: usize,
    /// The bit stream that this model was read from.
    #[serde(skip)]
    pub(crate) stream: Option<Vec<u8>>,
    /// Set if the cost is what an outside method said it was.
    #[serde(skip)]
    pub(crate) reported: Option<Reported>,
    #[serde(skip)]
    pub(crate) tuned: Option<Tuned>,
    /// An outside method gave it as points along a curve, which are not what that method stores.
    #[serde(skip)]
    pub(crate) is_dense: bool,
}

/// What the search of an outside method's parameter came to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuned {
    pub value: f64,
    pub failed_tries: usize,
    /// `None` in a report that did not count them.
    pub calls: Option<Calls>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Calls {
    pub count: usize,
    /// Of the one that gave the fit.
    pub seconds: f32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reported {
    pub bits: Option<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Curve {
    Pifs(Pifs),
    Multiresolution(Multiresolution),
    Fourier(Fourier),
    /// The details that are not zero belong to the limit curve.
    Sparse(Multiresolution),
    /// Several rings, each a Fourier series or a multiresolution curve.
    Rings(Vec<Model>),
}

impl Model {
    pub(crate) fn of(curve: Curve, numbers: usize) -> Self {
        Self {
            curve,
            numbers,
            stream: None,
            reported: None,
            tuned: None,
            is_dense: false,
        }
    }

    pub(crate) fn with_stream(self, stream: Vec<u8>) -> Self {
        Self {
            stream: Some(stream),
            ..self
        }
    }

    /// A model of segments that takes `numbers` real numbers to store.
    ///
    /// It is closed if the last segment ends exactly where the first one starts.
    pub fn new(segments: Vec<Segment>, numbers: usize) -> Result<Self> {
        if segments.is_empty() {
            return Err(Error::invalid("a model needs at least one segment"));
        }
        for (index, segment) in segments.iter().enumerate() {
            segment
                .check()
                .map_err(|error| error.at(format!("segment {}", index + 1)))?;
        }
        Ok(Self::of(
            Curve::Pifs(Pifs::new(segments, vec![0.5])),
            numbers,
        ))
    }

    /// Straight lines through `vertices`, at two numbers a vertex.
    pub fn polygon(vertices: &[Point], closed: bool) -> Result<Self> {
        Self::of_segments(
            polyline::edges(vertices, closed)
                .map(|(a, b)| Segment::line(a, b))
                .collect(),
        )
    }

    /// Counts two numbers for each distinct Chaikin control point. Other segments take two for each
    /// point but the first and for each map's free parameters, and two more where an open curve
    /// starts. An arc takes three and a conic five. A generator's inner points count once.
    pub(crate) fn of_segments(segments: Vec<Segment>) -> Result<Self> {
        let mut model = Self::new(segments, 0)?;
        let segments = &model.limit().segments;
        let is_arc = |segment: &Segment| {
            matches!(
                segment.kind,
                SegmentKind::Chaikin | SegmentKind::ChaikinLine
            )
        };
        let (mut control_points, mut pairs, mut numbers) = (HashSet::new(), 0, 0);
        let mut generators = HashSet::new();
        for segment in segments {
            if let Some((generator, _)) = segment.as_copy() {
                let inner: Vec<_> = generator.inner.iter().map(|point| point.key()).collect();
                pairs += if generators.insert(inner) {
                    generator.inner.len()
                } else {
                    0
                };
            }
            if is_arc(segment) {
                control_points.extend(segment.points.iter().map(|point| point.key()));
            } else {
                numbers += segment.own_numbers();
            }
        }
        let starts = chains(segments)
            .into_iter()
            .filter(|chain| !chain.closed && !is_arc(&segments[chain.links[0].segment]))
            .count();
        model.numbers = numbers + 2 * (control_points.len() + pairs + starts);
        Ok(model)
    }

    pub(crate) fn of_multiresolution(curve: Multiresolution) -> Self {
        let numbers = 2 * curve.base.len();
        Self::of(Curve::Multiresolution(curve), numbers)
    }

    pub(crate) fn of_sparse(curve: Multiresolution) -> Self {
        let numbers = curve.sparse_numbers(usize::MAX);
        Self::of(Curve::Sparse(curve), numbers)
    }

    pub(crate) fn of_fourier(curve: Fourier) -> Self {
        let numbers = 2 + 4 * curve.harmonics.len();
        Self::of(Curve::Fourier(curve), numbers)
    }

    /// Sets the parameters at which the maps of Bézier segments cut them.
    pub(crate) fn with_splits(self, splits: &[f64]) -> Result<Self> {
        if splits.is_empty() || !super::ifs::bezier::intervals(splits).all(|(from, to)| from < to) {
            return Err(Error::invalid(
                "`u` takes numbers that rise strictly between 0 and 1",
            ));
        }
        let Curve::Pifs(pifs) = self.curve else {
            return Ok(self);
        };
        Ok(Self::of(
            Curve::Pifs(Pifs::new(pifs.segments, splits.to_vec())),
            self.numbers,
        ))
    }

    /// One model of the parts of a figure, with no bit stream. Segments are listed one ring after
    /// another. Other curves keep their form, so that they are counted, drawn and coded as one is.
    pub(crate) fn of_parts(mut parts: Vec<Self>) -> Result<Self> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let numbers = parts.iter().map(Self::numbers).sum();
        let bits = parts.iter().map(|part| part.reported?.bits).sum();
        let reported = parts
            .iter()
            .find_map(|part| part.reported)
            .map(|_| Reported { bits });
        let is_dense = parts.iter().any(|part| part.is_dense);
        let has_segments = |part: &Self| matches!(part.curve, Curve::Pifs(_));
        let joined = if parts.is_empty() || parts.iter().any(has_segments) {
            let limit = joined_limit(&parts, &|part| part.limit().segments.clone());
            Self::new(limit.segments, numbers)?.with_splits(parts[0].limit().splits())?
        } else {
            let rings = parts.iter().flat_map(Self::parts).cloned();
            Self::of(Curve::Rings(rings.collect()), numbers)
        };
        Ok(Self {
            reported,
            is_dense,
            ..joined
        })
    }

    /// The curves of a model that keeps its rings apart, or else the model itself.
    pub(crate) fn parts(&self) -> &[Self] {
        match &self.curve {
            Curve::Rings(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The same model as one for each of its polylines.
    pub(crate) fn split_into_rings(&self) -> Result<Vec<Self>> {
        let Curve::Pifs(pifs) = &self.curve else {
            return Ok(self.parts().to_vec());
        };
        let ring = |row: &[Segment]| Self::of_segments(row.to_vec())?.with_splits(pifs.splits());
        rows(&pifs.segments).map(ring).collect()
    }

    pub(crate) fn is_polygon(&self) -> bool {
        matches!(&self.curve, Curve::Pifs(pifs) if pifs.segments.iter().all(Segment::is_line))
    }

    /// Each ring's series, if the model is a Fourier series.
    pub(crate) fn fourier_series(&self) -> Option<Vec<&Fourier>> {
        let series = self.parts().iter().map(|ring| match &ring.curve {
            Curve::Fourier(series) => Some(series),
            _ => None,
        });
        series.collect()
    }

    pub(crate) fn is_self_similar(&self) -> bool {
        matches!(&self.curve, Curve::Pifs(pifs) if pifs.segments.iter().any(|segment| segment.as_copy().is_some()))
    }

    pub(crate) fn is_rational(&self) -> bool {
        matches!(&self.curve, Curve::Pifs(pifs) if pifs.segments.iter().any(|segment| segment.weight().is_some()))
    }

    /// The `segments` column: IFSs, base points with any details that the limit curve has, or
    /// harmonics.
    pub fn segment_count(&self) -> usize {
        match &self.curve {
            Curve::Pifs(pifs) => pifs.segments.len(),
            Curve::Multiresolution(curve) => curve.base.len(),
            Curve::Fourier(curve) => curve.harmonics.len(),
            Curve::Sparse(curve) => curve.kept_points(usize::MAX),
            Curve::Rings(parts) => parts.iter().map(Self::segment_count).sum(),
        }
    }

    /// The real numbers that the limit curve takes to store.
    pub fn numbers(&self) -> usize {
        self.numbers
    }

    /// The numbers by fractour's own count, whatever a file says. One dx and dy for all count once.
    pub(crate) fn counted_numbers(&self) -> usize {
        match &self.curve {
            Curve::Pifs(pifs) => {
                let all = Self::of_segments(pifs.segments.clone()).map_or(0, |model| model.numbers);
                let maps: Vec<_> = pifs
                    .segments
                    .iter()
                    .map(Segment::fractal_maps)
                    .filter(|maps| !maps.is_empty())
                    .collect();
                let is_even =
                    |maps: &&[FractalMap], first: Point| maps.iter().all(|map| map.scale == first);
                let pairs: usize = match maps.first() {
                    Some(first) if maps.iter().all(|maps| is_even(maps, first[0].scale)) => 1,
                    _ => maps
                        .iter()
                        .map(|maps| {
                            if is_even(maps, maps[0].scale) {
                                1
                            } else {
                                maps.len()
                            }
                        })
                        .sum(),
                };
                all + 2 * pairs - 2 * maps.iter().map(|maps| maps.len()).sum::<usize>()
            }
            Curve::Multiresolution(curve) => 2 * curve.base.len(),
            Curve::Sparse(curve) => curve.sparse_numbers(usize::MAX),
            Curve::Fourier(curve) => 2 + 4 * curve.harmonics.len(),
            Curve::Rings(parts) => parts.iter().map(Self::counted_numbers).sum(),
        }
    }

    pub(crate) fn numbers_for(&self, render: &Render) -> usize {
        match (&self.curve, &render.counts) {
            (Curve::Multiresolution(curve), Counts::Same(count)) => {
                curve.numbers(render.algorithm, *count)
            }
            (Curve::Sparse(curve), Counts::Same(count)) => {
                curve.sparse_numbers(curve.sparse_levels(render.algorithm, *count))
            }
            (Curve::Rings(parts), _) => parts.iter().map(|part| part.numbers_for(render)).sum(),
            _ => self.numbers,
        }
    }

    /// Iterates the model's maps. Fails if they diverge, or would give more than 2²⁴ points.
    pub fn render(&self, render: &Render) -> Result<Figure> {
        let plain = match render.counts {
            Counts::Same(count) if render.is_plain() => Some(count),
            _ => None,
        };
        let points = match (&self.curve, plain) {
            (Curve::Pifs(pifs), _) => return pifs.render(render),
            (Curve::Rings(parts), _) => return joined_rendering(parts, render),
            (Curve::Multiresolution(curve), Some(count)) => {
                curve.render(render.algorithm, count)?
            }
            (Curve::Sparse(curve), Some(count)) => curve.render_sparse(render.algorithm, count)?,
            (Curve::Fourier(curve), Some(count))
                if render.algorithm == Algorithm::Deterministic =>
            {
                let points = render.points_per_system(2, count) * curve.harmonics.len() as f64;
                check_point_count(points)?;
                curve.sample(points as usize)
            }
            _ => {
                return Err(Error::invalid(
                    "this model has no IFS: it takes one iteration count, `start = \"point\"`, \
                     and the deterministic algorithm (or, for reverse Chaikin, subdivision)",
                ));
            }
        };
        Ok(if render.join {
            Figure::polyline(points, true)
        } else {
            Figure::dots(points)
        })
    }

    /// The limit curve's segments, in a list for each ring or open curve.
    ///
    /// Reverse Chaikin gives the Chaikin arcs of its limit curve, and a Fourier series cubics that follow it.
    ///
    /// ```
    /// use fractour::{Model, Point};
    ///
    /// let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]].map(Point::from);
    /// let rings = Model::polygon(&corners, true)?.rings();
    /// assert_eq!((rings.len(), rings[0].len()), (1, 3));
    /// assert_eq!((rings[0][1].kind(), rings[0][1].points()), ("line", &corners[1..]));
    /// # Ok::<(), fractour::Error>(())
    /// ```
    pub fn rings(&self) -> Vec<Vec<Segment>> {
        rows(&self.limit().segments)
            .map(<[Segment]>::to_vec)
            .collect()
    }

    /// The limit curve as segments.
    pub(crate) fn limit(&self) -> Cow<'_, Pifs> {
        match &self.curve {
            Curve::Pifs(pifs) => Cow::Borrowed(pifs),
            Curve::Sparse(curve) => Cow::Owned(Pifs::new(curve.detailed_limit(), vec![0.5])),
            Curve::Multiresolution(curve) => Cow::Owned(Pifs::new(curve.limit(), vec![0.5])),
            Curve::Fourier(curve) => Cow::Owned(Pifs::new(curve.limit(), vec![0.5])),
            Curve::Rings(parts) => Cow::Owned(joined_limit(parts, &|part| {
                part.limit().into_owned().segments
            })),
        }
    }

    /// The Hausdorff distance from the limit curve to `contour`.
    pub(crate) fn limit_distance(&self, contour: &Index, tolerance: Option<f64>) -> f64 {
        let expected = tolerance.unwrap_or(contour.bounds().diagonal() / 300.0);
        limit_hausdorff(
            contour,
            self.limit().segments.iter().map(Segment::span),
            expected,
        )
    }

    /// The limit curve for a search: a Fourier series is drawn only to a millionth of its size.
    fn rough_limit(&self) -> Cow<'_, Pifs> {
        match &self.curve {
            Curve::Fourier(curve) => Cow::Owned(Pifs::new(curve.cubics(1e-6), vec![0.5])),
            Curve::Rings(parts) => Cow::Owned(joined_limit(parts, &|part| {
                part.rough_limit().into_owned().segments
            })),
            _ => self.limit(),
        }
    }

    /// The distance from that curve to `contour`.
    pub(crate) fn rough_distance(&self, contour: &Index) -> f64 {
        limit_hausdorff(
            contour,
            self.rough_limit().segments.iter().map(Segment::span),
            contour.bounds().diagonal() / 300.0,
        )
    }

    /// A quick test that is false only where the distance is beyond the tolerance.
    pub(crate) fn may_be_within(&self, contour: &Index, tolerance: f64) -> bool {
        let (limit, slack) = (
            self.rough_limit(),
            tolerance / 64.0 + contour.bounds().resolution(1e-5),
        );
        let flat = flatten(limit.segments.iter().map(Segment::span), slack, 256);
        let cutoff = tolerance + slack + flat.iter().map(Divisible::deviation).fold(0.0, f64::max);
        let mut lines = Figure::default();
        for row in flat.chunk_by(|a, b| a.ends()[1] == b.ends()[0]) {
            lines.points.extend(row.iter().map(|span| span.ends()[0]));
            lines.points.push(row[row.len() - 1].ends()[1]);
            lines.end_run(false);
        }
        worst_point(contour, &Index::new(&lines), cutoff).distance <= cutoff
    }

    /// The limit curve as polylines within `share` of its diagonal, or of 2¹⁶ edges a segment if it
    /// is rough.
    pub(crate) fn flattened(&self, share: f64) -> Figure {
        let limit = self.limit();
        let deviation = limit.bounds().resolution(share);
        let most = (1usize << 16).min((1 << 22) / limit.segments.len());
        limit.outline(deviation, most).0
    }
}

fn joined_limit(parts: &[Model], segments_of: &dyn Fn(&Model) -> Vec<Segment>) -> Pifs {
    let rows: Vec<Vec<Segment>> = parts.iter().map(segments_of).collect();
    Pifs::new(listed_apart(&rows), vec![0.5])
}

fn joined_rendering(parts: &[Model], render: &Render) -> Result<Figure> {
    let mut figure = Figure::default();
    for part in parts {
        figure.points.extend(part.render(render)?.points);
        check_point_count(figure.points.len() as f64)?;
        if render.join {
            figure.end_run(true);
        }
    }
    Ok(figure)
}
