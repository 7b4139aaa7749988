//! One search: the band of a contour, the prices of a context table, and the path as a code.

use ordered_float::OrderedFloat;

use super::band::Band;
use super::beam::PathNode;
use super::profile::{PARABOLA, Profile};
use super::{segments, spline};
use crate::codec::{
    Body, Cell, Chain, Code, Link, Offset, Prices, Repertoire, TrainedWeights, is_in_reach,
    steps_from,
};
use crate::fit::{Samples, Shape};
use crate::geometry::polyline;

/// The curves that the search may use.
#[derive(Clone, Debug)]
pub(crate) enum Family {
    /// Each comes with the model's `u`.
    Lines(Vec<f64>),
    /// Lines and quadratic Bézier curves.
    Parabolas(Vec<f64>),
    /// Fractals through three points, with a pair from these dx and dy.
    Fractals([Vec<f64>; 2]),
    ControlPolygon,
}

impl Family {
    /// Of a grid, only the pairs nearest to a parabola and to a corner are tried.
    fn pairs(&self) -> Vec<[f64; 2]> {
        let Self::Fractals(grid) = self else {
            return Vec::new();
        };
        let nearest = |values: &Vec<f64>, wanted: f64| {
            values
                .iter()
                .copied()
                .min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs()))
                .unwrap_or(wanted)
        };
        let mut pairs = [PARABOLA[0], 0.0]
            .map(|wanted| grid.each_ref().map(|values| nearest(values, wanted)))
            .to_vec();
        pairs.dedup();
        pairs
    }

    /// The fractals of a grid and, if they have two pairs, those with the first alone. No segment then
    /// pays to say which it has, and that is mostly shorter.
    pub fn fractals(grid: &[Vec<f64>; 2]) -> Vec<Self> {
        let all = Self::Fractals(grid.clone());
        match all.pairs()[..] {
            [first, _] => vec![all, Self::Fractals(first.map(|value| vec![value]))],
            _ => vec![all],
        }
    }

    /// The lattices to search, until one gives a code. A control point moves a curve less than a knot
    /// does, and a fine tolerance gains much from knots on the pixels themselves.
    pub fn steps(&self, shape: &Shape, tolerance: f64) -> Vec<f64> {
        let is_spline = matches!(self, Self::ControlPolygon);
        let pixel = polyline::pixel_step(shape.points(), shape.is_closed())
            .filter(|pixel| (0.7..1.5).contains(&(tolerance / pixel)));
        let tops = if is_spline {
            [2.1, 1.5, 1.0]
        } else {
            [1.5, 1.0, 0.7]
        };
        let round_steps = tops
            .iter()
            .filter_map(|top| steps_from(top * tolerance).next());
        let mut steps: Vec<f64> = pixel
            .filter(|_| !is_spline)
            .into_iter()
            .chain(round_steps)
            .collect();
        steps.dedup();
        steps.retain(|&step| is_in_reach(shape.index().bounds(), step));
        steps
    }

    fn body(&self, band: &Band, path: &[PathNode], closed: bool) -> Body {
        let start = band.origin + band.end_at(0).unwrap_or_default();
        if let Self::ControlPolygon = self {
            let mut control = vec![start, start];
            control.extend(path.iter().map(|node| band.origin + node.at));
            if closed {
                _ = control.pop()
            } else {
                control.push(control[control.len() - 1])
            }
            return Body::ControlPolygon {
                chain: Chain::through(&control, closed),
                filter: None,
            };
        }
        let repertoire = self.repertoire();
        let link = |node: &PathNode| match repertoire.straight(band.origin + node.at) {
            link if node.bend == Offset::default() => link,
            link => Link {
                inner: vec![node.bend],
                pairs: vec![node.pair.into(); link.pairs.len()],
                ..link
            },
        };
        let chain = Chain {
            start,
            links: path.iter().map(link).collect(),
            closed,
        };
        let splits = if let Self::Lines(splits) | Self::Parabolas(splits) = self {
            splits.clone()
        } else {
            vec![0.5]
        };
        Body::Segments {
            chains: vec![chain],
            repertoire,
            splits,
        }
    }

    fn repertoire(&self) -> Repertoire {
        let most_inner = usize::from(matches!(self, Self::Parabolas(_) | Self::Fractals(_)));
        Repertoire {
            most_inner,
            pairs: self.pairs(),
            ..Repertoire::default()
        }
    }

    fn path(&self, band: &Band, prices: &mut Prices<'_>) -> Option<Vec<PathNode>> {
        let profiles: Vec<Profile> = match self {
            Self::ControlPolygon => return spline::cheapest(band, prices),
            Self::Parabolas(_) => vec![Profile::of(PARABOLA)],
            _ => self.pairs().into_iter().map(Profile::of).collect(),
        };
        segments::cheapest(band, &profiles, prices)
    }
}

/// Where a closed contour's lap starts: at its sharpest corner, or as near to it as a lattice point
/// lies.
fn first_sample(shape: &Shape, samples: &Samples, step: f64, tolerance: f64) -> usize {
    let mut corners = shape
        .ipan99(Default::default())
        .unwrap_or_default()
        .to_vec();
    corners.sort_by_key(|corner| OrderedFloat(-corner.sharpness));
    let corner = corners.first().map_or(0, |corner| {
        corner.index * (samples.count / shape.samples().count)
    });
    let is_near = |&index: &usize| {
        let point = samples.points[index];
        (Cell::nearest(point * (1.0 / step)).point() * step).distance(point) <= tolerance
    };
    (corner..corner + samples.count)
        .find(is_near)
        .unwrap_or(corner)
        % samples.count
}

/// The shortest code found with knots on the lattice, like `template` in all but its body.
///
/// It is within the tolerance at the samples that the search looks at, so the caller must measure
/// the decoded model. It need not be the shortest: the beam drops paths, and the [`Prices`] are
/// those from before the coder adapts. `None` if no path reaches the end, as on too coarse a
/// lattice.
pub(crate) fn search_bits(
    shape: &Shape,
    family: &Family,
    tolerance: f64,
    template: &Code,
    trained: &TrainedWeights,
) -> Option<Code> {
    let (step, closed) = (template.step, shape.is_closed());
    // A knot stands only beside a sample, so a fine tolerance needs more of those.
    let samples = shape
        .samples()
        .refined((0.7 * shape.samples().step / tolerance).ceil().min(4.0) as usize);
    let (body, parts) = match family {
        Family::ControlPolygon => (
            Body::ControlPolygon {
                chain: Chain::default(),
                filter: None,
            },
            2.0,
        ),
        _ => (
            Body::Segments {
                chains: Vec::new(),
                repertoire: family.repertoire(),
                splits: Vec::new(),
            },
            1.0,
        ),
    };
    // A tree pays for each knot, and gains nothing from the lengths that a searched chain prefers.
    let in_a_row = Code {
        body,
        progressive: false,
        searched: !template.progressive,
        ..*template
    };
    let first = if closed {
        first_sample(shape, &samples, step, tolerance)
    } else {
        0
    };
    let band = Band::new(&samples, first, step, tolerance, parts);
    let path = family.path(&band, &mut Prices::new(trained, in_a_row.context_table()))?;
    Some(Code {
        body: family.body(&band, &path, closed),
        progressive: template.progressive,
        ..in_a_row
    })
}
