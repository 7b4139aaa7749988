//! The baseline of morphometrics: Kuhl and Giardina's elliptic Fourier descriptors.

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::Search;
use crate::model::{Algorithm, Render};

pub(super) struct EllipticFourier;

impl Kind for EllipticFourier {
    fn name(&self) -> &str {
        "fourier"
    }

    fn own_keys(&self) -> Vec<Parameter> {
        Parameter::targets()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let refined = settings.flag("best").then_some(Search::RefinedHarmonics);
        let searches = refined.into_iter().chain([Search::Harmonics]);
        Ok(searches.map(Candidate::Search).collect())
    }

    fn supports(&self, render: &Render) -> bool {
        render.is_plain() && render.algorithm == Algorithm::Deterministic
    }
}
