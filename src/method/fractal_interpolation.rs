//! Fractal interpolation (Gdawiec), with a search for each segment's dx and dy or one pair for all.

use super::best_of::fit_contained;
use super::{Domain, Method, Parameter, Settings, least_segments};
use crate::error::{Error, Result};
use crate::fit::{FractalFitter, PairPer, PieceFitter, Shape};
use crate::model::{Algorithm, Model, Render};

pub(super) struct FractalInterpolation;

fn points_per_segment(settings: &Settings) -> usize {
    settings.count("segment_points").unwrap_or(3)
}

impl Method for FractalInterpolation {
    fn kind(&self) -> &str {
        "fractal-interpolation"
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Parameter::for_segments("ipan99", &["on-contour", "free"]);
        parameters.extend([
            Parameter::new(
                "search",
                Domain::Grid,
                "The pairs from which each segment picks its best (default: 0 to 0.3 by 0.05)",
            ),
            Parameter::between(
                "dx",
                -1.0..=1.0,
                "One free parameter for x on the whole contour, in place of the search",
            ),
            Parameter::between(
                "dy",
                -1.0..=1.0,
                "One free parameter for y on the whole contour, in place of the search",
            ),
            Parameter::integer(
                "segment_points",
                3..=17,
                "The interpolation points of each segment",
            )
            .or(3),
            Parameter::flag(
                "per_map",
                "Whether the search gives each map of a segment its own pair",
            )
            .or(false),
            Parameter::choice(
                "middle",
                &["halfway", "chosen"],
                "Where a segment's inner points lie: evenly along its piece, as in the paper, or \
                 where they fit best",
            )
            .or("halfway"),
        ]);
        parameters
    }

    fn check(&self, settings: &Settings) -> Result<()> {
        match (settings.get("dx"), settings.get("dy")) {
            (Some(_), None) | (None, Some(_)) => {
                Err(Error::invalid("give both `dx` and `dy`, or neither"))
            }
            (Some(_), _) if settings.get("search").is_some() || settings.flag("per_map") => {
                Err(Error::invalid(
                    "a fixed `dx` and `dy` leave nothing for `search` or `per_map` to do; give \
                     one or the other",
                ))
            }
            _ => Ok(()),
        }
    }

    fn supports(&self, render: &Render) -> bool {
        render.algorithm != Algorithm::Subdivision && !render.combined
    }

    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        render.least_points(least_segments(settings), points_per_segment(settings) - 1)
    }

    fn fit(&self, shape: &Shape, settings: &Settings) -> Result<Model> {
        let fixed = settings.number("dx").zip(settings.number("dy"));
        let mut grid =
            fixed.map_or_else(|| settings.search_grid(), |(dx, dy)| [vec![dx], vec![dy]]);
        if shape.posed().1.swaps_axes {
            grid.reverse();
        }
        let parameters = match fixed {
            Some(_) => PairPer::Model,
            None if settings.flag("per_map") => PairPer::Map,
            None => PairPer::Segment,
        };
        fit_contained(shape, settings.cutting()?, &|shape, cutting| {
            let mut fitter = FractalFitter::new(
                grid.clone(),
                points_per_segment(settings) - 1,
                parameters,
                settings.text("middle") == Some("chosen"),
            );
            let segments = cutting.cut(shape, &cutting.samples(shape), &mut fitter)?;
            let once = usize::from(fixed.is_some()) + usize::from(!shape.is_closed());
            let pairs = segments
                .iter()
                .map(|segment| fitter.cost(segment))
                .sum::<usize>()
                + once;
            Ok(vec![Model::new(segments, 2 * pairs)?])
        })
    }
}
