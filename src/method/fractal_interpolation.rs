//! Fractal interpolation (Gdawiec), with a search for each segment's dx and dy or one pair for all.

use super::interface::least_segments;
use super::kind::{Candidate, Kind};
use super::{Domain, Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::{Fractals, PairPer, Recurrence, Search};
use crate::geometry::Point;
use crate::model::{Algorithm, Render};

pub(super) struct FractalInterpolation;

fn points_per_segment(settings: &Settings) -> usize {
    settings.count("segment_points").unwrap_or(3)
}

impl Kind for FractalInterpolation {
    fn name(&self) -> &str {
        "fractal-interpolation"
    }

    fn own_keys(&self) -> Vec<Parameter> {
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

    fn widest(&self, _: &Settings) -> Settings {
        Settings::widest_cuts().with("middle", "chosen")
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let maps = points_per_segment(settings) - 1;
        let is_searched = settings.get("search").is_some() || settings.flag("per_map");
        let (grid, pair_per) = match (settings.number("dx"), settings.number("dy")) {
            (Some(_), None) | (None, Some(_)) => {
                return Err(Error::invalid("give both `dx` and `dy`, or neither"));
            }
            (Some(_), _) if is_searched => {
                return Err(Error::invalid(
                    "a fixed `dx` and `dy` leave nothing for `search` or `per_map` to do; give one or the other",
                ));
            }
            (Some(dx), Some(dy)) => ([vec![dx], vec![dy]], PairPer::Model),
            _ if settings.flag("per_map") => (settings.search_grid(), PairPer::Map),
            // One pair for all costs less than a pair for each segment, and this one draws parabolas.
            _ if settings.flag("best") && !is_searched => (
                std::array::from_fn(|_| vec![1.0 / (maps * maps) as f64]),
                PairPer::Model,
            ),
            _ => (settings.search_grid(), PairPer::Segment),
        };
        let chooses_middle = settings.text("middle") == Some("chosen");
        let fractals = Fractals {
            grid,
            maps,
            pair_per,
            chooses_middle,
        };
        let cuts = settings.cuts()?;
        let mut searches = vec![Search::Fractal(cuts, fractals)];
        if settings.flag("best")
            && searches[0].is_optimal()
            && chooses_middle
            && maps == 2
            && cuts.free_knots
            && !is_searched
        {
            let fixed = settings.number("dx").zip(settings.number("dy"));
            searches.push(Search::Recurring(
                cuts,
                Recurrence::Interpolants(fixed.map(|(dx, dy)| Point::new(dx, dy))),
            ));
        }
        Ok(searches.into_iter().map(Candidate::Search).collect())
    }

    fn supports(&self, render: &Render) -> bool {
        render.algorithm != Algorithm::Subdivision && !render.combined
    }

    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        render.least_points(least_segments(settings), points_per_segment(settings) - 1)
    }
}
