//! The baseline: straight lines.

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::Search;

pub(super) struct Polygon;

impl Kind for Polygon {
    fn name(&self) -> &str {
        "polygon"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        Parameter::for_segments("douglas-peucker", &["on-contour", "free"])
    }

    fn widest(&self, _: &Settings) -> Settings {
        Settings::widest_cuts()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        Ok(vec![Candidate::Search(Search::lines(settings.cuts()?))])
    }
}
