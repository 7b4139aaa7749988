//! Lines and least-squares Bézier curves (Kotarski and Lisowska).

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::{Error, Result};
use crate::fit::{HIGHEST_DEGREE, Search, Segmentation};

pub(super) struct Bezier;

impl Kind for Bezier {
    fn name(&self) -> &str {
        "bezier"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        let mut keys = Parameter::for_segments("ipan99", &["on-contour", "free"]);
        keys.extend([
            Parameter::integer(
                "degree",
                1..=HIGHEST_DEGREE as u64,
                "The degree of the curves",
            )
            .or(2),
            Parameter::splits().or(0.5),
            Parameter::flag(
                "smooth",
                "Whether joints away from IPAN99's corners have one tangent",
            )
            .or(false),
        ]);
        keys
    }

    fn widest(&self, _: &Settings) -> Settings {
        Settings::widest_cuts()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let (cuts, smooth) = (settings.cuts()?, settings.flag("smooth"));
        let mut degrees = vec![settings.count("degree").unwrap_or(2)];
        if smooth && degrees == [1] {
            return Err(Error::invalid(
                "lines cannot join smoothly: `smooth` needs a `degree` of 2 or more",
            ));
        }
        // Quadratics and lines have finer searches than the degrees that contain them.
        if cuts.segmentation == Segmentation::Optimal && !smooth {
            degrees.extend((1..degrees[0].min(3)).rev());
        }
        let search = |degree| {
            Candidate::Search(Search::Bezier {
                cuts,
                degree,
                smooth,
                splits: settings.splits(),
            })
        };
        Ok(degrees.into_iter().map(search).collect())
    }
}
