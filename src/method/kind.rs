//! What the rest of the crate knows of a method: its keys, its searches, and what it can do.

use std::fmt::Debug;

use super::interface::least_segments;
use super::{Parameter, Settings};
use crate::error::Result;
use crate::fit::{Search, Shape, Target};
use crate::model::{Model, Render};

pub(super) const MIN_IOU: &str = "min_iou";
const MOST_NUMBERS: u64 = 2_000_000;
const MOST_BITS: u64 = 100_000_000;

/// What a fit is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Target(Target),
    /// The least error within a cost.
    Limit(Cost, usize),
    /// The least cost at which `mask_iou` is at least this.
    Overlap(f64),
    /// Whatever the method's own keys say.
    Own,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cost {
    Numbers,
    Bits,
}

/// One thing to run for a request.
#[derive(Debug)]
pub(crate) enum Candidate<'a> {
    Search(Search),
    /// A fit that is no search of fractour's.
    Other(Box<dyn Fitter + 'a>),
}

pub(crate) trait Fitter: Debug + Sync {
    fn fit(&self, shape: &Shape, goal: Goal) -> Result<Model>;
}

/// The targets that can be turned to meet a limit on cost or an overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Knobs {
    Neither,
    Tolerance,
    Budget,
    Both,
}

/// How a method comes by its models, which decides what fractour has to do around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Nature {
    /// It fits one ring to a target.
    Fitting,
    /// It codes one ring without loss, so that its answer is a bit stream.
    Lossless,
    /// It takes the model that the contour was drawn from.
    Given,
    /// An outside program fits one ring, and may count its own bits.
    Program,
    /// The same, where a parameter of the program is tuned to the goal.
    TunedProgram,
    /// Its results lie in files, and are what they are.
    Files,
}

impl Knobs {
    pub fn of(tolerance: bool, budget: bool) -> Self {
        match (tolerance, budget) {
            (false, false) => Self::Neither,
            (true, false) => Self::Tolerance,
            (false, true) => Self::Budget,
            (true, true) => Self::Both,
        }
    }

    pub fn has_tolerance(self) -> bool {
        matches!(self, Self::Tolerance | Self::Both)
    }

    pub fn has_budget(self) -> bool {
        matches!(self, Self::Budget | Self::Both)
    }
}

impl Nature {
    /// Whether it sees to a limit on cost and to `keep_simple` itself.
    pub fn meets_limits(self) -> bool {
        matches!(self, Self::TunedProgram | Self::Files)
    }

    /// Whether its answer may come with a count of bits, and then stands as it is.
    pub fn may_count_bits(self) -> bool {
        matches!(self, Self::Program | Self::TunedProgram | Self::Files)
    }

    /// Whether one answer covers all the parts of a contour.
    pub fn fits_all_parts(self) -> bool {
        matches!(self, Self::Given | Self::Files)
    }
}

/// A value of `kind`. Only its methods read the keys that it declares.
pub(crate) trait Kind: Send + Sync {
    fn name(&self) -> &str;

    fn own_keys(&self) -> Vec<Parameter>;

    /// What `best = true` stands for. A key that is given keeps its value.
    fn widest(&self, _given: &Settings) -> Settings {
        Settings::new()
    }

    /// The widest search comes first. This also refuses keys that are valid alone and not together.
    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>>;

    fn nature(&self, _settings: &Settings) -> Nature {
        Nature::Fitting
    }

    /// Whether it bounds its own time, by a key of its own called `timeout`.
    fn keeps_time(&self) -> bool {
        false
    }

    /// Whether its models can be drawn this way.
    fn supports(&self, _render: &Render) -> bool {
        true
    }

    /// A lower bound on a rendering's points.
    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        render.least_points(least_segments(settings), settings.splits().len() + 1)
    }

    /// Its own keys, and those that every method gets. A key of its own keeps its meaning, whatever it is called.
    fn keys(&self) -> Vec<Parameter> {
        let mut keys = self.own_keys();
        let has_targets = keys
            .iter()
            .any(|key| key.is_target && ["tolerance", "budget"].contains(&key.name));
        let mut common = if has_targets {
            search_keys()
        } else {
            Vec::new()
        };
        common.push(Parameter::timeout());
        common.retain(|common| keys.iter().all(|own| own.name != common.name));
        keys.extend(common);
        keys
    }
}

fn search_keys() -> Vec<Parameter> {
    let limit = |name, range, help| Parameter::integer(name, range, help).into_target();
    let flag = |name, help| Parameter::flag(name, help).or(false);
    vec![
        flag(
            "best",
            "Whether to use the widest search that the method has, within the other keys",
        ),
        limit(
            "max_numbers",
            2..=MOST_NUMBERS,
            "The least error found that stores at most this many numbers",
        ),
        Parameter::number(
            MIN_IOU,
            0.01..=1.0,
            "The cheapest fit found whose intersection over union with the shape is at least this",
        )
        .into_target(),
        Parameter::choice(
            "objective",
            &["hausdorff", "ise"],
            "The error to minimise at a budget or max_numbers: the largest distance, or the sum of the squared ones",
        )
        .or("hausdorff"),
        flag(
            "keep_simple",
            "Whether the limit curve must not cross itself where the contour does not",
        ),
        limit(
            "max_bits",
            8..=MOST_BITS,
            "The least error found whose bit stream has at most this many bits",
        ),
        flag(
            "coded",
            "Whether the model is the one that is read back from its bit stream",
        ),
        flag(
            "progressive",
            "Whether it is coded so that each prefix of the stream is a whole, coarser shape",
        ),
    ]
}

impl Cost {
    pub fn key(self) -> &'static str {
        match self {
            Self::Numbers => "max_numbers",
            Self::Bits => "max_bits",
        }
    }

    /// `None` for the bits of a model that has no stream, and no count of them either.
    pub fn of(self, model: &Model) -> Option<usize> {
        match self {
            Self::Numbers => Some(model.numbers()),
            Self::Bits => model
                .bits()
                .or(model.reported.and_then(|reported| reported.bits)),
        }
    }
}
