//! Searches a method's own parameter for the setting that just meets a target.
//!
//! Nothing is known of the parameter but that it is positive: not its scale, not which way it
//! works, and not that the response is monotone. It is first stepped outward until both sides are
//! hopeless. Then the gap between two tries that is widest, for how near its ends come to beating
//! the best, is halved again and again, as in Jones' DIRECT. The result is the best that was tried.

use crate::error::{Cause, Error, Result};
use crate::model::Tuned;

/// Outward steps stay within this factor of the first value.
const WIDEST: f64 = 1e12;
/// A side is hopeless once its last try is this many times worse than the best.
const HOPELESS: f64 = 2.5;
/// Gaps narrower than about 0.4% are left, even beside the best.
const LEAST_PROMISE: f64 = 0.004;
/// A gap whose ends fall short by this share gets a quarter of the attention.
const NEAR: f64 = 0.12;

/// What one try gave.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Response {
    /// What is limited, over its limit. At most 1 meets the target.
    pub load: f64,
    /// What is to be least.
    pub score: f64,
}

pub(super) struct TunedParameter<'a> {
    pub name: &'a str,
    pub first: f64,
    pub range: [f64; 2],
    pub is_whole: bool,
    pub most_tries: usize,
    /// Whether to use up the tries, even where little seems left to gain.
    pub is_thorough: bool,
}

struct Tuning<'a, T> {
    parameter: TunedParameter<'a>,
    attempt: &'a mut dyn FnMut(f64) -> Result<(Response, T)>,
    /// By rising value.
    tries: Vec<(f64, Option<Response>)>,
    best: Option<(Response, (f64, T))>,
    /// Each value that failed, and why.
    failures: Vec<(f64, Error)>,
}

impl Response {
    /// One that meets the target comes before all that miss it, and those by how far they miss.
    fn rank(self) -> (f64, f64, f64) {
        (self.load.max(1.0), self.score, self.load)
    }

    /// How far it is from beating the best, as a logarithm of ratios.
    fn shortfall(self, best: Self) -> f64 {
        let excess = |own: f64, best: f64| libm::log((own + 1e-300) / (best + 1e-300)).max(0.0);
        excess(self.load, best.load.max(1.0))
            + if best.load <= 1.0 {
                excess(self.score, best.score)
            } else {
                0.0
            }
    }
}

impl TunedParameter<'_> {
    /// The best try, which need not meet the target unless some try failed: that one might have.
    pub fn tune<T>(
        self,
        attempt: &mut dyn FnMut(f64) -> Result<(Response, T)>,
    ) -> Result<(T, Tuned)> {
        let mut tuning = Tuning {
            parameter: self,
            attempt,
            tries: Vec::new(),
            best: None,
            failures: Vec::new(),
        };
        tuning.step_outward()?;
        while let Some(value) = tuning.most_promising().filter(|_| tuning.has_tries_left()) {
            tuning.try_value(value)?;
        }
        let (tries, TunedParameter { name, is_whole, .. }) = (tuning.tries.len(), tuning.parameter);
        // Refusing a fraction is how a count makes itself known.
        tuning
            .failures
            .retain(|(value, _)| !is_whole || value.fract() == 0.0);
        let failed_tries = tuning.failures.len();
        match (tuning.best, tuning.failures.into_iter().next()) {
            (Some((response, (value, model))), failure)
                if response.load <= 1.0 || failure.is_none() =>
            {
                Ok((
                    model,
                    Tuned {
                        value,
                        failed_tries,
                        calls: None,
                    },
                ))
            }
            (_, Some((value, error))) => Err(error.at(format!(
                "no try met the target, and {failed_tries} of {tries} failed, such as {name} = \
                 {value}"
            ))),
            (_, None) => Err(Error::invalid("`tune` had no whole number to try")),
        }
    }
}

impl<T> Tuning<'_, T> {
    fn has_tries_left(&self) -> bool {
        self.tries.len() < self.parameter.most_tries
    }

    /// A method may refuse a value. Only a crash or a hang ends the search.
    fn try_value(&mut self, value: f64) -> Result<Option<Response>> {
        let response = match (self.attempt)(value) {
            Ok((response, model)) => {
                if self
                    .best
                    .as_ref()
                    .is_none_or(|(best, _)| response.rank() < best.rank())
                {
                    self.best = Some((response, (value, model)));
                }
                Some(response)
            }
            Err(error) if matches!(error.cause, Cause::Crashed | Cause::Timeout) => {
                return Err(error.at(format!(
                    "at {} = {value}, which `tune_min` or `tune_max` can rule out",
                    self.parameter.name
                )));
            }
            Err(error) => {
                self.failures.push((value, error));
                None
            }
        };
        let position = self.tries.partition_point(|&(other, _)| other < value);
        self.tries.insert(position, (value, response));
        // One that takes the whole numbers on both sides and not this is a count.
        let worked = |position: usize| {
            self.tries
                .get(position)
                .is_some_and(|&(value, response)| value.fract() == 0.0 && response.is_some())
        };
        self.parameter.is_whole |= response.is_none()
            && value.fract() != 0.0
            && worked(position.wrapping_sub(1))
            && worked(position + 1);
        Ok(response)
    }

    fn step_outward(&mut self) -> Result<()> {
        let TunedParameter {
            first,
            range: [least, most],
            ..
        } = self.parameter;
        let (least, most) = (least.max(first / WIDEST), most.min(first * WIDEST));
        let response = self.try_value(first)?;
        // For each side: its last value and response, its factor, and its steps with no change.
        let mut sides = vec![(first, response, 2.0, 0), (first, response, 0.5, 0)];
        while !sides.is_empty() && 2 * self.tries.len() < self.parameter.most_tries.max(8) {
            let (from, before, factor, flat) = sides.remove(0);
            let value = (from * libm::pow(factor, f64::from(1 + flat.min(6)))).clamp(least, most);
            let value = if self.parameter.is_whole {
                value.round().max(least.ceil()).min(most.floor())
            } else {
                value
            };
            if value == from {
                continue;
            }
            let response = self.try_value(value)?;
            let flat = if response == before { flat + 1 } else { 0 };
            let has_varied = self
                .tries
                .iter()
                .any(|(_, other)| other.is_some() && *other != response);
            let is_hopeless =
                response
                    .zip(self.best.as_ref())
                    .is_some_and(|(response, (best, _))| {
                        response.shortfall(*best) > libm::log(HOPELESS)
                    });
            if !is_hopeless && (flat < 3 || !has_varied) {
                sides.push((value, response, factor, flat));
            }
        }
        Ok(())
    }

    fn most_promising(&self) -> Option<f64> {
        let best = self.best.as_ref()?.0;
        let gap = |pair: &[(f64, Option<Response>)]| {
            let ((low, a), (high, b)) = (pair[0], pair[1]);
            let middle = (low * high).sqrt();
            let middle = if self.parameter.is_whole {
                middle.round()
            } else {
                middle
            };
            let shortfall = [a, b]
                .into_iter()
                .flatten()
                .map(|end| end.shortfall(best))
                .reduce(f64::min)?;
            // Little is to be had between equals, or where neither end scores better.
            let has_better_end = [a, b]
                .into_iter()
                .flatten()
                .any(|end| end.score < best.score)
                || best.load > 1.0;
            let weight = if a == b {
                0.01
            } else if has_better_end {
                1.0
            } else {
                0.1
            };
            let promise = weight * libm::log(high / low)
                / ((1.0 + shortfall / NEAR) * (1.0 + shortfall / NEAR));
            (low < middle
                && middle < high
                && (promise > LEAST_PROMISE
                    || self.parameter.is_whole
                    || self.parameter.is_thorough))
                .then_some((promise, middle))
        };
        self.tries
            .windows(2)
            .filter_map(gap)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, middle)| middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tuned(respond: impl Fn(f64) -> Option<(f64, f64)>) -> f64 {
        let parameter = TunedParameter {
            name: "k",
            is_thorough: false,
            first: 1.0,
            range: [0.0, f64::INFINITY],
            is_whole: false,
            most_tries: 48,
        };
        let mut attempt = |value: f64| {
            respond(value)
                .map(|(load, score)| (Response { load, score }, value))
                .ok_or_else(|| Error::invalid("refused"))
        };
        parameter.tune(&mut attempt).unwrap().0
    }

    #[test]
    fn the_limit_is_found_at_any_scale_and_either_way() {
        for limit in [3e-4, 0.7, 5e3] {
            assert!(
                (0.99..=1.0).contains(&(tuned(|value| Some((value / limit, 1.0 / value))) / limit))
            );
            assert!((1.0..=1.01).contains(&(tuned(|value| Some((limit / value, value))) / limit)));
        }
    }

    #[test]
    fn a_good_stretch_beyond_a_bad_one_is_found() {
        let load = |value: f64| {
            if (2.6..3.0).contains(&value) {
                0.9
            } else {
                (value / 1.5).min(1.2 + value / 20.0)
            }
        };
        assert!((2.95..3.0).contains(&tuned(|value| Some((load(value), 1.0 / value)))));
    }

    #[test]
    fn a_parameter_that_takes_only_whole_numbers_gets_them() {
        assert_eq!(
            tuned(|value| (value.fract() == 0.0).then_some((36.5 / value, value))),
            37.0
        );
    }

    #[test]
    fn a_failed_try_is_counted_or_else_is_why_the_target_was_missed() {
        let tune = |refused: std::ops::Range<f64>| {
            let parameter = TunedParameter {
                name: "k",
                first: 1.0,
                range: [0.1, 10.0],
                is_whole: false,
                most_tries: 20,
                is_thorough: false,
            };
            let respond = |value: f64| {
                (
                    Response {
                        load: value / 0.6,
                        score: 1.0 / value,
                    },
                    (),
                )
            };
            parameter.tune(&mut |value| {
                (!refused.contains(&value))
                    .then(|| respond(value))
                    .ok_or_else(|| Error::invalid("no"))
            })
        };
        assert!(tune(0.4..0.7).unwrap().1.failed_tries > 0);
        assert!(
            tune(0.0..0.7)
                .unwrap_err()
                .to_string()
                .ends_with("such as k = 0.5: no")
        );
    }

    #[test]
    fn a_target_that_cannot_be_met_gives_the_nearest_try() {
        assert!((tuned(|value| Some((2.0 + (value - 5.0).abs(), value))) - 5.0).abs() < 0.5);
    }
}
