//! Paired tests between the settings of one comparison, on the same shapes with one thing held
//! equal.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::paired::{Pairs, TestResult, correct};
use super::series::{ComparisonId, GroupId, count_in_words, is_chaos};
use super::stats;
use super::target::AnyTarget;
use super::view::{Measure, Rendering, ShapeValues, View, agree, present};
use crate::experiment::FitId;

/// In a larger field, each side is compared with the first alone.
const LARGEST_ROUND_ROBIN: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Held {
    Tolerance,
    MinIou,
    MaxNumbers,
    MaxBits,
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

pub(crate) struct PairedTest {
    pub held: Held,
    pub held_value: f64,
    pub sides: [Side; 2],
    pub measure: Measure,
    /// The cost is equal and errors are compared, or the other way round.
    pub is_like_for_like: bool,
    field: Field,
    evidence: TestResult,
}

impl std::ops::Deref for PairedTest {
    type Target = TestResult;

    fn deref(&self) -> &TestResult {
        &self.evidence
    }
}

impl PairedTest {
    /// Whether it sets the limit curves of these two against each other, in either order.
    pub fn is_of_limit_curves(&self, pair: [FitId; 2]) -> bool {
        let is_theirs = |side: &Side| side.rendering.is_none() && pair.contains(&side.fit_id);
        self.sides.iter().all(is_theirs)
    }
}

impl Held {
    /// What a target holds equal, and at which value.
    fn of(target: AnyTarget) -> Option<(Self, f64)> {
        match target {
            AnyTarget::Tolerance(value) => Some((Self::Tolerance, value)),
            AnyTarget::MinIou(value) => Some((Self::MinIou, value)),
            AnyTarget::MaxNumbers(value) => Some((Self::MaxNumbers, value)),
            AnyTarget::MaxBits(value) => Some((Self::MaxBits, value)),
            AnyTarget::Budget(value) => Some((Self::Budget, value)),
            AnyTarget::Levels(_) | AnyTarget::None => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Tolerance => "tolerance",
            Self::MinIou => "min_iou",
            Self::MaxNumbers => "max_numbers",
            Self::MaxBits => "max_bits",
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
    fn sample(self, view: &View<'_>, measure: Measure) -> ShapeValues {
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
fn common_value(sample: &ShapeValues) -> Option<f64> {
    let mut values = present(sample);
    values.sort_by(f64::total_cmp);
    values
        .chunk_by(|a, b| a == b)
        .find(|same| 2 * same.len() > values.len())
        .map(|same| same[0])
}

/// What sides must share to be tested against each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Field {
    held: Held,
    /// The bits of the value that is held, which sort as it does.
    value: u64,
    comparison: ComparisonId,
    within: Within,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Within {
    LimitCurves,
    Group(GroupId),
    Render(usize),
    /// One fit's chaos games, or its other renderings.
    Fit(FitId, bool),
}

fn fields(view: &View<'_>) -> BTreeMap<Field, Vec<Side>> {
    let mut fields: BTreeMap<Field, Vec<Side>> = BTreeMap::new();
    for &fit_id in &view.compared {
        let mut enter = |held: Held, value: f64, within: Within, rendering: Option<Rendering>| {
            let field = Field {
                held,
                value: value.to_bits(),
                comparison: view.comparison_of(fit_id),
                within,
            };
            fields
                .entry(field)
                .or_default()
                .push(Side { fit_id, rendering });
        };
        if let Some((held, value)) = Held::of(view.target(fit_id)) {
            enter(held, value, Within::LimitCurves, None);
        }
        for group in view.groups(&[fit_id]) {
            let renderings = view.renderings_in(fit_id, group);
            for (held, measure) in [
                (Held::Points, Measure::Points),
                (Held::Numbers, Measure::Numbers),
            ] {
                for (count, rendering) in last_of_each_count(view, &renderings, measure) {
                    enter(held, count, Within::Group(group), Some(rendering));
                }
            }
            if let (AnyTarget::MaxNumbers(most), Some(&last)) =
                (view.target(fit_id), renderings.last())
                && present(&view.sample(last, Measure::Numbers))
                    .iter()
                    .all(|&numbers| numbers <= most)
            {
                enter(
                    Held::MaxNumbers,
                    most,
                    Within::Render(last.render.0),
                    Some(last),
                );
            }
            for &rendering in renderings.iter().filter(|_| view.shown.contains(&fit_id)) {
                if let Some(count) = view.iterations(rendering) {
                    enter(
                        Held::Model,
                        count,
                        Within::Fit(fit_id, is_chaos(&view.plan.renders[rendering.render])),
                        Some(rendering),
                    );
                }
            }
        }
    }
    fields
}

/// Where several iterations have the same count, the last one shows what that count can do.
fn last_of_each_count(
    view: &View<'_>,
    renderings: &[Rendering],
    measure: Measure,
) -> Vec<(f64, Rendering)> {
    let mut found: Vec<(f64, Rendering)> = Vec::new();
    for &rendering in renderings {
        if let Some(count) = common_value(&view.sample(rendering, measure)) {
            found.retain(|&(other, _)| other != count);
            found.push((count, rendering));
        }
    }
    found
}

/// All tests of a dataset. `answer` are the fits that its answer ranks, which can be of several comparisons.
pub(crate) fn compare(view: &View<'_>, answer: &[FitId]) -> Vec<PairedTest> {
    let mut wanted = Vec::new();
    for (field, sides) in fields(view) {
        let metrics = (0..view.plan.metrics.len()).map(Measure::Metric);
        let has_bits = sides
            .iter()
            .any(|side| view.cost(side.fit_id) == Measure::Bits);
        let measures: Vec<Measure> = match field.within {
            Within::LimitCurves => {
                let own = has_bits
                    .then_some(Measure::Bits)
                    .into_iter()
                    .chain([Measure::Numbers, Measure::FitError])
                    .chain(
                        Measure::DRIFTS
                            .into_iter()
                            .filter(|_| view.dataset.perturbation.is_some()),
                    );
                // The Hausdorff distance of the limit curve stands for that of its finest rendering.
                own.chain(metrics.filter(|&metric| view.column(metric) != "hausdorff"))
                    .collect()
            }
            _ => metrics
                .filter(|&metric| !view.is_of_the_fit(metric))
                .collect(),
        };
        let firsts = if sides.len() > LARGEST_ROUND_ROBIN {
            1
        } else {
            sides.len()
        };
        for (position, &first) in sides[..firsts].iter().enumerate() {
            for &second in &sides[position + 1..] {
                if field.held == Held::Model
                    || view.series_of(first.fit_id) != view.series_of(second.fit_id)
                {
                    wanted.extend(
                        measures
                            .iter()
                            .map(|&measure| (field, [first, second], measure)),
                    );
                }
            }
        }
    }
    let mut tests: Vec<PairedTest> = wanted
        .par_iter()
        .map(|&(field, sides, measure)| test(view, field, sides, measure))
        .flatten()
        .collect();
    adjust(view, &mut tests);
    tests.extend(missing_among(view, answer, &tests));
    adjust_within_families(view, &mut tests);
    tests
}

/// Holm's correction within one comparison, target and measure. The tests of the `focus` method against
/// each other one are a family of their own.
fn adjust_within_families(view: &View<'_>, tests: &mut [PairedTest]) {
    let mut families: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (position, test) in tests.iter().enumerate() {
        let family = (test.field, view.column(test.measure));
        families.entry(family).or_default().push(position);
    }
    for family in families.into_values() {
        let has_focus = |&position: &usize| {
            let sides = tests[position].sides.iter();
            sides.filter(|side| view.is_focus(side.fit_id)).count() == 1
        };
        let focused: Vec<usize> = family.iter().copied().filter(has_focus).collect();
        for members in [family, focused] {
            let unadjusted: Vec<f64> = members.iter().map(|&position| tests[position].p).collect();
            for (position, p) in members.into_iter().zip(stats::holm(&unadjusted)) {
                tests[position].evidence.p_family = p;
            }
        }
    }
}

/// Holm's correction, over the tests that hold one thing equal and have one measure.
fn adjust(view: &View<'_>, tests: &mut [PairedTest]) {
    let family = |test: &PairedTest| {
        (
            test.held,
            view.column(test.measure),
            test.sides[0].rendering.is_some(),
        )
    };
    let mut families: BTreeMap<_, Vec<&mut TestResult>> = BTreeMap::new();
    for test in tests {
        families
            .entry(family(test))
            .or_default()
            .push(&mut test.evidence);
    }
    families.into_values().for_each(correct);
}

fn pairs(view: &View<'_>, field: Field, sides: [Side; 2], measure: Measure) -> Pairs {
    let values = sides.map(|side| side.sample(view, measure));
    // Every side that did not fail has a count.
    let counts =
        sides.map(|side| side.sample(view, field.held.matched().unwrap_or(Measure::Numbers)));
    let is_held = |count: Option<f64>| {
        field.held.matched().is_none() || count.is_none_or(|count| count.to_bits() == field.value)
    };
    let is_length = view.is_length(measure);
    let mut pairs = Pairs::default();
    for (shape, outcome) in view.shapes.iter().enumerate() {
        let Ok(size) = &outcome.traced.size else {
            continue;
        };
        if !counts.iter().all(|counts| is_held(counts[shape])) {
            continue;
        }
        match [values[0][shape], values[1][shape]] {
            [Some(a), Some(b)] => {
                let gain = view.badness(measure, shape, b) - view.badness(measure, shape, a);
                pairs.add([a, b], gain, if is_length { size.diagonal } else { 1.0 });
            }
            [None, Some(_)] if counts[0][shape].is_none() => pairs.failed[0] += 1,
            [Some(_), None] if counts[1][shape].is_none() => pairs.failed[1] += 1,
            _ => {}
        }
    }
    pairs
}

fn test(view: &View<'_>, field: Field, sides: [Side; 2], measure: Measure) -> Option<PairedTest> {
    let evidence = pairs(view, field, sides, measure).test()?;
    let cost = if sides
        .iter()
        .any(|side| view.cost(side.fit_id) == Measure::Bits)
    {
        Measure::Bits
    } else {
        Measure::Numbers
    };
    let [first_cost, second_cost] = sides.map(|side| side.sample(view, cost));
    let is_like_for_like = match field.held {
        Held::Tolerance | Held::MinIou => measure == cost,
        // A chaos game's count is for each IFS, so the side with more segments draws more points.
        Held::MaxNumbers | Held::Numbers
            if sides[0]
                .rendering
                .is_some_and(|rendering| is_chaos(&view.plan.renders[rendering.render])) =>
        {
            false
        }
        Held::MaxNumbers | Held::MaxBits | Held::Numbers => !measure.is_cost(),
        _ => !measure.is_cost() && agree(&first_cost, &second_cost),
    };
    Some(PairedTest {
        held: field.held,
        held_value: f64::from_bits(field.value),
        sides,
        measure,
        is_like_for_like,
        field,
        evidence,
    })
}

/// The tests among ranked fits that their comparison lacks: those of a user's method from another
/// comparison, and in a large field those of the first. They join the family of the answer.
fn missing_among(view: &View<'_>, ranked: &[FitId], known: &[PairedTest]) -> Vec<PairedTest> {
    let Some(&host) = ranked.iter().min_by_key(|&&fit_id| view.is_own(fit_id)) else {
        return Vec::new();
    };
    let Some((held, value)) = Held::of(view.target(host)) else {
        return Vec::new();
    };
    let field = Field {
        held,
        value: value.to_bits(),
        comparison: view.comparison_of(host),
        within: Within::LimitCurves,
    };
    let firsts = if ranked.len() > LARGEST_ROUND_ROBIN {
        1
    } else {
        ranked.len()
    };
    let mut tests = Vec::new();
    for (position, &first) in ranked[..firsts].iter().enumerate() {
        for &second in &ranked[position + 1..] {
            let mut pair = [first, second];
            pair.sort_by_key(|&fit_id| (view.comparison_of(fit_id) != field.comparison, fit_id));
            if !known.iter().any(|test| test.is_of_limit_curves(pair)) {
                let sides = pair.map(|fit_id| Side {
                    fit_id,
                    rendering: None,
                });
                tests.extend(test(view, field, sides, view.objective(host)));
            }
        }
    }
    adjust(view, &mut tests);
    tests
}
