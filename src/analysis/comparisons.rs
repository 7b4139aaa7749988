//! Paired tests between settings, on the same shapes with one thing held equal.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::series::{AnyTarget, count_in_words};
use super::stats;
use super::view::{Measure, Rendering, Sample, View, present};
use crate::experiment::FitId;
use crate::sort::sort_numbers;

/// Values this close, as a share of the larger or of the shape's diagonal, are a tie: the measure
/// is no finer.
const TIE: f64 = 1e-9;
/// In a larger field, each side is compared with the first alone.
const LARGEST_ROUND_ROBIN: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Held {
    Tolerance,
    Budget,
    Points,
    Numbers,
    /// The same model and iteration count, drawn in two ways.
    Model,
}

/// A limit curve, or one of its renderings.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub fit_id: FitId,
    pub rendering: Option<Rendering>,
}

pub(crate) struct Comparison {
    pub held: Held,
    pub held_value: f64,
    pub sides: [Side; 2],
    pub measure: Measure,
    /// The shapes on which the first side is better, equal and worse.
    pub score: [usize; 3],
    /// The median of first minus second, and of first over second, each with its interval.
    pub difference: [Option<f64>; 3],
    pub ratio: [Option<f64>; 3],
    pub statistic: f64,
    pub p: f64,
    pub p_holm: f64,
}

impl Held {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tolerance => "tolerance",
            Self::Budget => "budget",
            Self::Points => "points",
            Self::Numbers => "numbers",
            Self::Model => "model and iterations",
        }
    }

    /// The count that has to be equal shape by shape.
    fn matched(self) -> Option<Measure> {
        match self {
            Self::Points => Some(Measure::Points),
            Self::Numbers => Some(Measure::Numbers),
            _ => None,
        }
    }
}

impl Side {
    fn sample(self, view: &View<'_>, measure: Measure) -> Sample {
        self.rendering.map_or_else(
            || view.fit_sample(self.fit_id, measure),
            |rendering| view.sample(rendering, measure),
        )
    }

    pub fn render_in_words(self, view: &View<'_>) -> String {
        let words = |rendering: Rendering| {
            format!(
                "{}, {}",
                view.series.group_name(view.group_of(rendering)),
                count_in_words(&view.plan.renders[rendering.render])
            )
        };
        self.rendering.map_or("limit curve".to_owned(), words)
    }
}

/// The value that at least half of a sample has.
fn common_value(sample: &Sample) -> Option<f64> {
    let mut values = present(sample);
    sort_numbers(&mut values);
    values
        .chunk_by(|a, b| a == b)
        .find(|same| 2 * same.len() > values.len())
        .map(|same| same[0])
}

/// The sides that can be compared with each other: by what is held, its value, and what else they
/// share.
fn fields(view: &View<'_>) -> BTreeMap<(Held, u64, usize), Vec<Side>> {
    let mut fields: BTreeMap<_, Vec<Side>> = BTreeMap::new();
    for &fit_id in &view.compared {
        let held = match view.target(fit_id) {
            AnyTarget::Tolerance(tolerance) => Some((Held::Tolerance, tolerance)),
            AnyTarget::Budget(budget) => Some((Held::Budget, budget)),
            _ => None,
        };
        held.into_iter().for_each(|(held, value)| {
            fields
                .entry((held, value.to_bits(), 0))
                .or_default()
                .push(Side {
                    fit_id,
                    rendering: None,
                })
        });
        for group in view.groups(&[fit_id]) {
            let renderings = view.renderings_in(fit_id, group);
            for (held, measure) in [
                (Held::Points, Measure::Points),
                (Held::Numbers, Measure::Numbers),
            ] {
                // Where several iterations have the same count, the last one shows what that count
                // can do.
                let by_count: BTreeMap<u64, Rendering> = renderings
                    .iter()
                    .filter_map(|&rendering| {
                        Some((
                            common_value(&view.sample(rendering, measure))?.to_bits(),
                            rendering,
                        ))
                    })
                    .collect();
                by_count.into_iter().for_each(|(count, rendering)| {
                    fields
                        .entry((held, count, group.0))
                        .or_default()
                        .push(Side {
                            fit_id,
                            rendering: Some(rendering),
                        })
                });
            }
            for rendering in renderings
                .into_iter()
                .filter(|_| view.shown.contains(&fit_id))
            {
                let shared = 2 * fit_id.0
                    + usize::from(super::series::is_chaos(
                        &view.plan.renders[rendering.render],
                    ));
                view.iterations(rendering).into_iter().for_each(|count| {
                    fields
                        .entry((Held::Model, count.to_bits(), shared))
                        .or_default()
                        .push(Side {
                            fit_id,
                            rendering: Some(rendering),
                        })
                });
            }
        }
    }
    fields
}

pub(crate) fn compare(view: &View<'_>) -> Vec<Comparison> {
    let mut wanted = Vec::new();
    for ((held, value, _), sides) in fields(view) {
        let measures: Vec<Measure> = match held {
            Held::Tolerance | Held::Budget => vec![Measure::Numbers, Measure::FitError],
            _ => (0..view.plan.metrics.len()).map(Measure::Metric).collect(),
        };
        for first in 0..if sides.len() > LARGEST_ROUND_ROBIN {
            1
        } else {
            sides.len()
        } {
            let rivals = sides[first + 1..].iter().filter(|rival| {
                held == Held::Model
                    || view.series_of(rival.fit_id) != view.series_of(sides[first].fit_id)
            });
            rivals.for_each(|&rival| {
                wanted.extend(
                    measures.iter().map(|&measure| {
                        (held, f64::from_bits(value), [sides[first], rival], measure)
                    }),
                )
            });
        }
    }
    let mut comparisons: Vec<Comparison> = wanted
        .into_par_iter()
        .filter_map(|(held, value, sides, measure)| test(view, held, value, sides, measure))
        .collect();
    let mut families: BTreeMap<(Held, &str), Vec<usize>> = BTreeMap::new();
    comparisons.iter().enumerate().for_each(|(index, one)| {
        families
            .entry((one.held, view.column(one.measure)))
            .or_default()
            .push(index)
    });
    for members in families.into_values() {
        let adjusted = stats::holm(
            &members
                .iter()
                .map(|&index| comparisons[index].p)
                .collect::<Vec<_>>(),
        );
        members
            .into_iter()
            .zip(adjusted)
            .for_each(|(index, p)| comparisons[index].p_holm = p);
    }
    comparisons
}

fn test(
    view: &View<'_>,
    held: Held,
    held_value: f64,
    sides: [Side; 2],
    measure: Measure,
) -> Option<Comparison> {
    let [first, second] = sides.map(|side| side.sample(view, measure));
    let counts = held
        .matched()
        .map(|count| sides.map(|side| side.sample(view, count)));
    let is_length = view.heading(measure).ends_with(&format!("({})", view.unit));
    let pair = |shape: usize| {
        let is_like = counts.as_ref().is_none_or(|counts| {
            counts
                .iter()
                .all(|counts| counts[shape] == Some(held_value))
        });
        let (a, b) = first[shape].zip(second[shape]).filter(|_| is_like)?;
        let diagonal = view.shapes[shape]
            .traced
            .size
            .as_ref()
            .ok()
            .filter(|_| is_length)
            .map_or(1.0, |size| size.diagonal);
        Some(if (a - b).abs() <= TIE * a.max(b).max(diagonal) {
            (0.0, 1.0)
        } else {
            (a - b, a / b)
        })
    };
    let (mut differences, mut ratios): (Vec<f64>, Vec<f64>) =
        (0..view.shapes.len()).filter_map(pair).unzip();
    let (statistic, p) = (!differences.is_empty()).then(|| stats::wilcoxon(&differences))?;
    let better = if view.more_is_better(measure) {
        1.0
    } else {
        -1.0
    };
    let count = |test: fn(f64) -> bool| {
        differences
            .iter()
            .filter(|&&difference| test(difference * better))
            .count()
    };
    let score = [
        count(|gain| gain > 0.0),
        count(|gain| gain == 0.0),
        count(|gain| gain < 0.0),
    ];
    let [difference, ratio] = [&mut differences, &mut ratios].map(|values| {
        sort_numbers(values);
        let interval = stats::median_interval(values);
        [
            stats::quantile(values, 0.5),
            interval.map(|ends| ends[0]),
            interval.map(|ends| ends[1]),
        ]
        .map(|value| value.filter(|value| value.is_finite()))
    });
    Some(Comparison {
        held,
        held_value,
        sides,
        measure,
        score,
        difference,
        ratio,
        statistic,
        p,
        p_holm: p,
    })
}
