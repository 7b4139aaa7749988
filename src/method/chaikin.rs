//! A control polygon for Chaikin's corner cutting (Gdawiec), fitted for itself.

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::{Search, SplineSearch};

pub(super) struct Chaikin;

impl Kind for Chaikin {
    fn name(&self) -> &str {
        "chaikin"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        // A B-spline's joints are midpoints of its control polygon, and are never tied to the contour.
        Parameter::for_segments("ipan99", &["free"])
    }

    fn widest(&self, _: &Settings) -> Settings {
        Settings::widest_cuts()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let search = if settings.flag("best") {
            SplineSearch::Exchanging
        } else {
            SplineSearch::Chaikin
        };
        Ok(vec![Candidate::Search(Search::Chaikin(
            settings.cuts()?,
            search,
        ))])
    }
}
