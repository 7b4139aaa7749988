//! A model that is scaled, turned, or on its way to another.

use super::curve::{Curve, Model};
use super::{Pifs, Segment, SegmentKind};
use crate::error::{Error, Result};
use crate::geometry::Point;

impl Model {
    /// The same model with every coordinate multiplied by `factor`.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self> {
        let limit = self.limit();
        let mut segments = limit.segments.clone();
        segments
            .iter_mut()
            .flat_map(|segment| &mut segment.points)
            .for_each(|point| *point = *point * factor);
        Self::new(segments, self.numbers)?.with_splits(limit.splits())
    }

    /// The model under a mirroring, a quarter turn or a shift, given by its action on points and on
    /// vectors.
    pub(crate) fn mapped(
        self,
        point: &dyn Fn(Point) -> Point,
        vector: &dyn Fn(Point) -> Point,
        swaps_axes: bool,
    ) -> Self {
        let mirrors = vector(Point::new(1.0, 0.0)).cross(vector(Point::new(0.0, 1.0))) < 0.0;
        let curve = match self.curve {
            Curve::Pifs(mut pifs) => {
                pifs.segments
                    .iter_mut()
                    .for_each(|segment| segment.map_points(point, swaps_axes, mirrors));
                let splits = pifs.splits().to_vec();
                Curve::Pifs(Pifs::new(pifs.segments, splits))
            }
            Curve::Multiresolution(curve) => Curve::Multiresolution(curve.mapped(point, vector)),
            Curve::Sparse(curve) => Curve::Sparse(curve.mapped(point, vector)),
            Curve::Fourier(mut curve) => {
                curve.centre = point(curve.centre);
                for harmonic in &mut curve.harmonics {
                    (harmonic.cosine, harmonic.sine) =
                        (vector(harmonic.cosine), vector(harmonic.sine));
                }
                Curve::Fourier(curve)
            }
            Curve::Rings(parts) => Curve::Rings(
                parts
                    .into_iter()
                    .map(|part| part.mapped(point, vector, swaps_axes))
                    .collect(),
            ),
        };
        Self::of(curve, self.numbers)
    }

    /// The model that lies `share` of the way to `other`, point by point and parameter by
    /// parameter.
    pub(crate) fn blend(&self, other: &Self, share: f64) -> Result<Self> {
        let (from, to) = (self.limit(), other.limit());
        let flips = |segment: &Segment| {
            segment
                .as_copy()
                .map(|(generator, flip)| (generator.flips.clone(), flip))
        };
        let alike = |(a, b): (&Segment, &Segment)| {
            std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
                && a.points.len() == b.points.len()
                && flips(a) == flips(b)
        };
        if from.segments.len() != to.segments.len()
            || from.splits().len() != to.splits().len()
            || !from.segments.iter().zip(&to.segments).all(alike)
        {
            return Err(Error::invalid(
                "the two models need the same kinds of segments, with the same numbers of points \
                 and of `u`",
            ));
        }
        let mix = |a: f64, b: f64| a + (b - a) * share;
        let mut segments = from.segments.clone();
        for (segment, target) in segments.iter_mut().zip(&to.segments) {
            segment
                .points
                .iter_mut()
                .zip(&target.points)
                .for_each(|(point, &goal)| *point = point.lerp(goal, share));
            if let (SegmentKind::SelfSimilar { generator, .. }, Some((goal, _))) =
                (&mut segment.kind, target.as_copy())
            {
                let pairs = generator.inner.iter_mut().zip(&goal.inner);
                pairs.for_each(|(point, &goal)| *point = point.lerp(goal, share));
            }
            if let (
                SegmentKind::Conic {
                    weight,
                    is_circular,
                },
                Some(goal),
            ) = (&mut segment.kind, target.weight())
            {
                // What lies between two circular arcs need not be one.
                (*weight, *is_circular) = (mix(*weight, goal), false);
            }
            if let SegmentKind::Fractal { maps, .. } = &mut segment.kind {
                for (map, goal) in maps.iter_mut().zip(target.fractal_maps()) {
                    (map.until, map.scale) = (
                        mix(map.until, goal.until),
                        map.scale.lerp(goal.scale, share),
                    );
                }
            }
        }
        let splits: Vec<f64> = from
            .splits()
            .iter()
            .zip(to.splits())
            .map(|(&a, &b)| mix(a, b))
            .collect();
        Self::new(segments, self.numbers)?.with_splits(&splits)
    }
}
