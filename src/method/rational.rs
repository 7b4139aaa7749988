//! Lines with circular arcs, or with any conics (John's section 7).

use super::kind::{Candidate, Kind};
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::{Search, Segmentation};
use crate::model::{Rational, Render};

impl Kind for Rational {
    fn name(&self) -> &str {
        match self {
            Self::Arcs => "arc",
            Self::Conics => "conic",
        }
    }

    fn own_keys(&self) -> Vec<Parameter> {
        Parameter::for_segments("ipan99", &["on-contour", "free"])
    }

    fn widest(&self, _: &Settings) -> Settings {
        Settings::widest_cuts()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        let cuts = settings.cuts()?;
        let mut searches = vec![Search::Rational(cuts, *self)];
        // The curves that it contains have finer searches of their own.
        if cuts.segmentation == Segmentation::Optimal {
            if *self == Self::Conics {
                let quadratics = Search::Bezier {
                    cuts,
                    degree: 2,
                    smooth: false,
                    splits: vec![0.5],
                };
                searches.extend([Search::Rational(cuts, Self::Arcs), quadratics]);
            }
            searches.push(Search::lines(cuts));
        }
        Ok(searches.into_iter().map(Candidate::Search).collect())
    }

    fn supports(&self, render: &Render) -> bool {
        !render.combined
    }
}
