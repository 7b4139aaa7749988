//! A polygon whose edges are each straight, or a copy of the attractor of one generator.

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::{Recurrence, Search};

pub(super) struct SelfSimilar;

impl Kind for SelfSimilar {
    fn name(&self) -> &str {
        "self-similar"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        Parameter::targets()
    }

    /// No paper gives a plainer procedure, so the widest search is its only one.
    fn candidates(&self, _: &Settings) -> Result<Vec<Candidate<'_>>> {
        let cuts = Settings::widest_cuts().cuts()?;
        let searches = [
            Search::lines(cuts),
            Search::Recurring(cuts, Recurrence::Copies),
        ];
        Ok(searches.map(Candidate::Search).into())
    }
}
