//! Makes a [`Kind`] of a public [`Method`]: an added one, or one that runs outside the program.

use std::fmt;
use std::sync::Arc;

use super::kind::{Candidate, Cost, Fitter, Goal, Kind, MIN_IOU, Nature};
use super::{Method, Parameter, Settings};
use crate::error::{Cause, Result};
use crate::fit::{Shape, Target};
use crate::model::{Model, Render};
use crate::plural::counted;

pub(super) struct Adapter {
    pub method: Arc<dyn Method>,
    /// The nature of an outside method. An added one just fits.
    pub outside: Option<fn(&Settings) -> Nature>,
}

/// The method with one setting.
struct Call<'a> {
    adapter: &'a Adapter,
    settings: Settings,
}

/// The targets that fractour meets by trying a method's own.
fn searched_keys() -> [&'static str; 3] {
    [Cost::Numbers.key(), Cost::Bits.key(), MIN_IOU]
}

impl Adapter {
    fn declares(&self, key: &str) -> bool {
        self.own_keys().iter().any(|own| own.name == key)
    }

    /// The method knows no limit on cost or on overlap, unless the key is its own.
    fn with_target(&self, settings: &Settings, target: Target) -> Settings {
        let mut settings = settings.clone();
        for key in searched_keys() {
            if !self.declares(key) {
                settings.0.remove(key);
            }
        }
        match target {
            Target::Tolerance(tolerance) => settings.with("tolerance", tolerance),
            Target::Budget(budget) => settings.with("budget", budget as f64),
        }
    }

    /// The settings with some target in place of a limit, for what is asked before any fit.
    fn as_seen(&self, settings: &Settings) -> Settings {
        let is_given = |key: &&str| settings.get(key).is_some() && !self.declares(key);
        match searched_keys().iter().any(is_given) {
            true if self.declares("tolerance") => {
                self.with_target(settings, Target::Tolerance(1.0))
            }
            true => self.with_target(settings, Target::Budget(3)),
            false => settings.clone(),
        }
    }
}

impl Kind for Adapter {
    fn name(&self) -> &str {
        self.method.kind()
    }

    fn own_keys(&self) -> Vec<Parameter> {
        self.method.parameters()
    }

    fn candidates(&self, settings: &Settings) -> Result<Vec<Candidate<'_>>> {
        self.method.check(&self.as_seen(settings))?;
        let settings = settings.clone();
        Ok(vec![Candidate::Other(Box::new(Call {
            adapter: self,
            settings,
        }))])
    }

    fn nature(&self, settings: &Settings) -> Nature {
        self.outside
            .map_or(Nature::Fitting, |nature| nature(settings))
    }

    fn keeps_time(&self) -> bool {
        self.outside.is_none() && self.declares("timeout")
    }

    fn supports(&self, render: &Render) -> bool {
        self.method.supports(render)
    }

    fn least_points(&self, settings: &Settings, render: &Render) -> f64 {
        self.method.least_points(&self.as_seen(settings), render)
    }
}

impl Fitter for Call<'_> {
    fn fit(&self, shape: &Shape, goal: Goal) -> Result<Model> {
        let Self { adapter, settings } = self;
        // Results in files are what they are, and a file's name can hold the target.
        let is_fixed = adapter.nature(settings).fits_all_parts();
        let settings = match goal {
            Goal::Target(target) if !is_fixed => adapter.with_target(settings, target),
            Goal::Limit(cost, most) if !is_fixed => settings.clone().with(cost.key(), most as f64),
            _ => settings.clone(),
        };
        adapter.method.check(&adapter.as_seen(&settings))?;
        let model = adapter.method.fit(shape, &settings)?;
        // An outside method may overspend. What one with a dense curve counts as a segment is its own affair.
        let is_checked =
            adapter.outside.is_some() && (model.reported.is_none() || model.tuned.is_some());
        match self.settings.count("budget") {
            Some(budget) if is_checked && model.segment_count() > budget => Err(Cause::CostNotMet
                .because(format!(
                    "the fit has {}, and `budget` is {budget}",
                    counted(model.segment_count(), "segment")
                ))),
            _ => Ok(model),
        }
    }
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.adapter.name())
    }
}
