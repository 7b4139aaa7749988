//! One dataset's results, arranged for statistics and figures. The shape is the unit everywhere.

use ordered_float::OrderedFloat;

use super::searches::SearchKind;
use super::series::{ComparisonId, CurveId, GroupId, Series, SeriesId};
use super::stats;
use super::target::AnyTarget;
use crate::experiment::{Dataset, FitId, MethodSetting, Plan, RenderId};
use crate::metric::Metric;
pub(crate) use crate::run::ShapeValues;
use crate::run::{OfCurve, OfFit, OfRendering, Outcome, ShapeOutcome, Tally};

pub(crate) struct View<'a> {
    pub outcome: &'a Outcome,
    pub plan: &'a Plan,
    pub series: &'a Series,
    pub dataset: &'a Dataset,
    pub shapes: &'a [ShapeOutcome],
    pub tally: &'a Tally,
    pub class_remarks: &'a [String],

    pub unit: &'static str,
    /// The fits that stand for each series at each target: of a dx/dy grid, the best cell.
    pub compared: Vec<FitId>,
    /// One of the compared fits for each series, at a target that as many as possible share.
    pub shown: Vec<FitId>,
    /// For each fit, whether it is coded and has bits on some shape.
    has_bits: Vec<bool>,
    finest: Vec<Option<Rendering>>,
}

/// A fit with one of its renders: a line of the summary.
#[derive(Clone, Copy)]
pub(crate) struct Rendering {
    pub fit_id: FitId,
    pub render: RenderId,
    /// Where its repeats start among the fit's rows.
    pub first_row: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Segments,
    Numbers,
    Bits,
    /// Bits for each point of the contour.
    BitsPerPoint,
    Points,
    FitSeconds,
    /// Of a tuned method: its calls, and the time of the one that gave the fit.
    Tries,
    CallSeconds,
    FitError,
    /// Only an experiment that perturbs its shapes has these three.
    CleanHausdorff,
    CleanMeanDistance,
    KnotShift,
    /// A position in the plan's metrics.
    Metric(usize),
}

impl Measure {
    pub const DRIFTS: [Self; 3] = [
        Self::CleanHausdorff,
        Self::CleanMeanDistance,
        Self::KnotShift,
    ];

    pub fn is_cost(self) -> bool {
        matches!(self, Self::Numbers | Self::Bits)
    }
}

pub(crate) fn present(sample: &ShapeValues) -> Vec<f64> {
    sample.iter().flatten().copied().collect()
}

/// Whether two samples are the same wherever both have a value.
pub(crate) fn agree(one: &ShapeValues, other: &ShapeValues) -> bool {
    one.iter()
        .zip(other)
        .all(|(a, b)| a.is_none() || b.is_none() || a == b)
}

/// The shapes that every sample has, leaving aside samples that have none.
pub(crate) fn common_shapes(samples: &[ShapeValues]) -> Vec<usize> {
    let filled: Vec<&ShapeValues> = samples
        .iter()
        .filter(|sample| sample.iter().any(Option::is_some))
        .collect();
    let count = filled.first().map_or(0, |sample| sample.len());
    (0..count)
        .filter(|&shape| filled.iter().all(|sample| sample[shape].is_some()))
        .collect()
}

pub(crate) fn mean_over(sample: &ShapeValues, shapes: &[usize]) -> Option<f64> {
    stats::mean(
        &shapes
            .iter()
            .filter_map(|&shape| sample[shape])
            .collect::<Vec<_>>(),
    )
}

impl<'a> View<'a> {
    pub fn new(outcome: &'a Outcome, position: usize, series: &'a Series) -> Self {
        let (plan, shapes) = (outcome.plan(), outcome.shapes_of(position));
        let dataset = &plan.datasets[position];

        let in_pixels = shapes
            .iter()
            .flat_map(|shape| &shape.traced.size)
            .all(|size| size.in_pixels);
        let unit = if in_pixels { "px" } else { "units" };
        let mut view = Self {
            outcome,
            plan,
            series,
            dataset,
            shapes,
            tally: &outcome.tallies[position],
            class_remarks: &outcome.class_remarks[position],
            unit,
            compared: Vec::new(),
            shown: Vec::new(),
            has_bits: Vec::new(),
            finest: Vec::new(),
        };
        let has_bits = |fit_id: FitId| {
            view.setting(fit_id).is_coded()
                && view
                    .fit_sample(fit_id, Measure::Bits)
                    .iter()
                    .any(Option::is_some)
        };
        view.has_bits = dataset.fit_ids().map(has_bits).collect();
        view.finest = dataset
            .fit_ids()
            .map(|fit_id| view.pick_finest(fit_id))
            .collect();
        view.compared = view.pick_compared();
        view.shown = view.pick_shown();
        view
    }

    fn pick_compared(&self) -> Vec<FitId> {
        let place = |fit_id: FitId| {
            (
                self.comparison_of(fit_id),
                self.series_of(fit_id),
                self.target(fit_id),
            )
        };
        let merit = |fit_id: FitId| {
            let values = present(&self.fit_sample(fit_id, self.objective(fit_id)));
            (
                std::cmp::Reverse(values.len()),
                stats::mean(&values).unwrap_or(0.0),
            )
        };
        let mut scored: Vec<_> = self
            .dataset
            .fit_ids()
            .map(|fit_id| (place(fit_id), merit(fit_id), fit_id))
            .collect();
        scored.sort_by(|a, b| a.partial_cmp(b).unwrap_or(a.2.cmp(&b.2)));
        scored.dedup_by_key(|(place, ..)| *place);
        scored.into_iter().map(|(.., fit_id)| fit_id).collect()
    }

    fn pick_shown(&self) -> Vec<FitId> {
        let sharing = |fit_id: FitId| {
            self.compared
                .iter()
                .filter(|&&other| self.are_rivals(other, fit_id))
                .count()
        };
        let succeeded = |fit_id: FitId| self.fitted_count(fit_id) > 0;
        // Of equals the first wins, which is the tightest tolerance or the smallest budget.
        let best = |members: &[FitId]| {
            members.iter().copied().rev().max_by_key(|&fit_id| {
                (
                    succeeded(fit_id),
                    self.target(fit_id).holds_error(),
                    sharing(fit_id),
                )
            })
        };
        self.compared_by_series().filter_map(best).collect()
    }

    pub fn compared_by_series(&self) -> impl Iterator<Item = &[FitId]> {
        self.compared
            .chunk_by(|&a, &b| self.series_of(a) == self.series_of(b))
    }

    pub fn setting(&self, fit_id: FitId) -> &'a MethodSetting {
        &self.plan.methods[self.dataset.fits[fit_id].method]
    }

    /// Why a shape failed, or else its warnings.
    pub fn remark(&self, shape: &ShapeOutcome) -> String {
        match &shape.traced.size {
            Err(error) => format!(
                "{}: {error}",
                self.outcome.manifest.inputs[shape.input].file
            ),
            Ok(_) => shape.traced.warnings.join("; "),
        }
    }

    pub fn series_of(&self, fit_id: FitId) -> SeriesId {
        self.series.of_method(self.dataset.fits[fit_id].method)
    }

    pub fn comparison_of(&self, fit_id: FitId) -> ComparisonId {
        self.series.comparison_of(self.dataset.fits[fit_id].method)
    }

    pub fn search(&self, fit_id: FitId) -> &'a SearchKind {
        self.series.search_of(self.dataset.fits[fit_id].method)
    }

    /// Whether it is of a user's own method.
    pub fn is_own(&self, fit_id: FitId) -> bool {
        *self.search(fit_id) == SearchKind::Outside
    }

    /// Whether it is of the method that the experiment is about.
    pub fn is_focus(&self, fit_id: FitId) -> bool {
        self.setting(fit_id).label == self.plan.focus
    }

    /// Whether a reader looks for it first, so that no figure may leave it out.
    pub fn is_featured(&self, fit_id: FitId) -> bool {
        self.is_own(fit_id) || self.is_focus(fit_id)
    }

    pub fn curve_of(&self, fit_id: FitId) -> CurveId {
        self.series.curve_of(self.dataset.fits[fit_id].method)
    }

    /// Whether all but the outside methods among these have one search.
    pub fn share_a_search(&self, fit_ids: &[FitId]) -> bool {
        let searches = || fit_ids.iter().map(|&fit_id| self.search(fit_id));
        searches()
            .min()
            .is_none_or(|least| searches().all(|search| search.is_fair_to(least)))
    }

    /// It can be empty.
    pub fn comparison_name(&self, fit_id: FitId) -> &'a str {
        self.series.comparison_name(self.comparison_of(fit_id))
    }

    /// What a fit's cost is counted in.
    pub fn cost(&self, fit_id: FitId) -> Measure {
        if self.has_bits[fit_id.0] {
            Measure::Bits
        } else {
            Measure::Numbers
        }
    }

    pub fn has_any_bits(&self) -> bool {
        self.has_bits.contains(&true)
    }

    /// Whether two fits are in one comparison, at one target.
    pub fn are_rivals(&self, one: FitId, other: FitId) -> bool {
        self.comparison_of(one) == self.comparison_of(other)
            && self.target(one) == self.target(other)
    }

    /// The compared fits in a fit's comparison and at its target, its own series among them.
    pub fn rivals_of(&self, fit_id: FitId) -> Vec<FitId> {
        let compared = self.compared.iter().copied();
        compared
            .filter(|&other| self.are_rivals(other, fit_id))
            .collect()
    }

    /// The cells of the dx/dy grid that a fit is one of, or the fit alone.
    pub fn grid_of(&self, fit_id: FitId) -> Vec<FitId> {
        self.dataset
            .fit_ids()
            .filter(|&other| {
                self.series_of(other) == self.series_of(fit_id) && self.are_rivals(other, fit_id)
            })
            .collect()
    }

    /// The shapes that could be read.
    pub fn traced_count(&self) -> usize {
        self.shapes
            .iter()
            .filter(|shape| shape.traced.size.is_ok())
            .count()
    }

    /// The shapes on which a fit met its target.
    pub fn fitted_count(&self, fit_id: FitId) -> usize {
        self.tally.fits[fit_id.0].fitted
    }

    /// The shapes on which a fit's limit curve crosses itself, if that was counted.
    pub fn crossing_count(&self, fit_id: FitId) -> Option<usize> {
        let counts = present(&self.tally.of_fit(fit_id, OfFit::Crossings));
        (counts.len() == self.fitted_count(fit_id))
            .then(|| counts.iter().filter(|&&count| count > 0.0).count())
    }

    pub fn target(&self, fit_id: FitId) -> AnyTarget {
        AnyTarget::of(&self.setting(fit_id).settings)
    }

    /// What is left to minimise: the size at a tolerance, and otherwise the error.
    pub fn objective(&self, fit_id: FitId) -> Measure {
        if self.target(fit_id).holds_error() {
            self.cost(fit_id)
        } else {
            self.error(fit_id)
        }
    }

    /// The error by which a fit is judged: the ISE if any method of its comparison minimises that.
    pub fn error(&self, fit_id: FitId) -> Measure {
        self.measure_of(Metric::Ise)
            .filter(|_| self.series.is_by_ise(self.comparison_of(fit_id)))
            .unwrap_or(Measure::FitError)
    }

    /// `None` unless the experiment takes that metric.
    pub fn measure_of(&self, metric: Metric) -> Option<Measure> {
        let position = self.plan.metrics.iter().position(|&one| one == metric);
        position.map(Measure::Metric)
    }

    /// The measure that a fit's target or comparison is about, unless that is the Hausdorff distance.
    pub fn aim(&self, fit_id: FitId) -> Option<Measure> {
        match self.target(fit_id) {
            AnyTarget::MinIou(_) => self.measure_of(Metric::MaskIou),
            _ => Some(self.error(fit_id)).filter(|&error| error != Measure::FitError),
        }
    }

    /// Whether no polygon on the shape's points has less ISE. `None` unless the setting seeks that polygon.
    pub fn proves_least_ise(&self, fit_id: FitId, shape: &ShapeOutcome) -> Option<bool> {
        let setting = Some(self.setting(fit_id))
            .filter(|setting| setting.settings.asks_for_least_ise() && setting.code.is_empty())?;
        let request = self
            .series
            .built_in
            .request(&setting.kind, &setting.settings)
            .ok()?;
        request.proves_least_ise(shape.traced.size.as_ref().ok()?.points, shape.rings?)
    }

    /// The rendering that comes nearest to the limit curve.
    pub fn finest_rendering(&self, fit_id: FitId) -> Option<Rendering> {
        self.finest[fit_id.0]
    }

    /// The last of a fit's first group that stores no more than the fit, as reverse Chaikin's later ones do.
    fn pick_finest(&self, fit_id: FitId) -> Option<Rendering> {
        let renderings = self.renderings_in(fit_id, *self.groups(&[fit_id]).first()?);
        let cost = self.fit_sample(fit_id, Measure::Numbers);
        let costs_the_same =
            |rendering: &&Rendering| agree(&self.sample(**rendering, Measure::Numbers), &cost);
        renderings
            .iter()
            .rfind(costs_the_same)
            .or(renderings.first())
            .copied()
    }

    pub fn renderings(&self, fit_id: FitId) -> impl Iterator<Item = Rendering> + use<'a> {
        let plan = self.plan;
        self.dataset.fits[fit_id]
            .renders
            .iter()
            .scan(0, move |next, &render| {
                let first_row = std::mem::replace(next, *next + plan.renders[render].row_count());
                Some(Rendering {
                    fit_id,
                    render,
                    first_row,
                })
            })
    }

    pub fn group_of(&self, rendering: Rendering) -> GroupId {
        self.series.group_of(rendering.render)
    }

    pub fn iterations(&self, rendering: Rendering) -> Option<f64> {
        self.plan.renders[rendering.render]
            .settings
            .number("iterations")
    }

    /// The share of a progressive stream that a rendering is drawn from, unless that is all of it.
    pub fn received(&self, rendering: Rendering) -> Option<f64> {
        self.plan.renders[rendering.render].received()
    }

    /// One rendering for each share that is received, by rising share, or none if all are whole.
    pub fn arrivals(&self, fit_id: FitId) -> Vec<Rendering> {
        let share = |rendering: Rendering| self.received(rendering).unwrap_or(1.0);
        let mut arrivals: Vec<Rendering> = self.renderings(fit_id).collect();
        // Of the renderings of one share, the one with the most iterations in the first group is kept.
        arrivals.sort_by_key(|&rendering| {
            (
                OrderedFloat(share(rendering)),
                self.group_of(rendering),
                OrderedFloat(-self.iterations(rendering).unwrap_or(0.0)),
            )
        });
        arrivals.dedup_by_key(|rendering| share(*rendering));
        if arrivals.len() > 1 {
            arrivals
        } else {
            Vec::new()
        }
    }

    /// A fit's renderings of its whole model in one group of renders, by rising iterations.
    pub fn renderings_in(&self, fit_id: FitId, group: GroupId) -> Vec<Rendering> {
        let mut renderings: Vec<Rendering> = self
            .renderings(fit_id)
            .filter(|&rendering| {
                self.group_of(rendering) == group && self.received(rendering).is_none()
            })
            .collect();
        renderings.sort_by_key(|&rendering| {
            self.iterations(rendering)
                .map_or(u64::MAX, |count| count as u64)
        });
        renderings
    }

    /// The groups of renders that some of the fits have.
    pub fn groups(&self, fit_ids: &[FitId]) -> Vec<GroupId> {
        let groups = fit_ids
            .iter()
            .flat_map(|&fit_id| self.renderings(fit_id))
            .filter(|&rendering| self.received(rendering).is_none())
            .map(|rendering| self.group_of(rendering));
        groups
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn per_point(&self, bits: ShapeValues) -> ShapeValues {
        bits.into_iter()
            .zip(self.shapes)
            .map(|(bits, shape)| Some(bits? / shape.traced.size.as_ref().ok()?.points as f64))
            .collect()
    }

    /// A measure of the limit curve. Of a metric for renderings, it is that of the finest.
    pub fn fit_sample(&self, fit_id: FitId, measure: Measure) -> ShapeValues {
        match measure {
            Measure::Segments => self.tally.of_curve(fit_id, OfCurve::Segments),
            Measure::Bits => self.tally.of_curve(fit_id, OfCurve::Bits),
            Measure::BitsPerPoint => self.per_point(self.fit_sample(fit_id, Measure::Bits)),
            Measure::Numbers => self.tally.of_fit(fit_id, OfFit::Numbers),
            Measure::FitSeconds => self.tally.of_fit(fit_id, OfFit::Seconds),
            Measure::Tries => self.tally.of_fit(fit_id, OfFit::Tries),
            Measure::CallSeconds => self.tally.of_fit(fit_id, OfFit::CallSeconds),
            Measure::CleanHausdorff => self.tally.of_fit(fit_id, OfFit::CleanHausdorff),
            Measure::CleanMeanDistance => self.tally.of_fit(fit_id, OfFit::CleanMeanDistance),
            Measure::KnotShift => self.tally.of_fit(fit_id, OfFit::KnotShift),
            Measure::FitError => self.tally.of_curve(fit_id, OfCurve::Error),
            Measure::Points | Measure::Metric(_) => match self.finest_rendering(fit_id) {
                Some(rendering) => self.sample(rendering, measure),
                None => vec![None; self.shapes.len()],
            },
        }
    }

    /// A measure of the rendering, averaged over its repeats. A shape with a failed repeat has none.
    pub fn sample(&self, rendering: Rendering, measure: Measure) -> ShapeValues {
        let (Rendering { fit_id, render, .. }, is_cut) =
            (rendering, self.received(rendering).is_some());
        match measure {
            Measure::Numbers => self
                .tally
                .of_rendering(fit_id, render, OfRendering::Numbers),
            Measure::Points => self.tally.of_rendering(fit_id, render, OfRendering::Points),
            Measure::Metric(metric) => {
                self.tally
                    .of_rendering(fit_id, render, OfRendering::Metric(metric))
            }
            Measure::BitsPerPoint => self.per_point(self.sample(rendering, Measure::Bits)),
            Measure::Segments if is_cut => {
                self.tally.of_received(fit_id, render, OfCurve::Segments)
            }
            Measure::Bits if is_cut => self.tally.of_received(fit_id, render, OfCurve::Bits),
            Measure::FitError if is_cut => self.tally.of_received(fit_id, render, OfCurve::Error),
            _ => self
                .sample(rendering, Measure::Points)
                .into_iter()
                .zip(self.fit_sample(fit_id, measure))
                .map(|(drawn, value)| drawn.and(value))
                .collect(),
        }
    }

    /// Whether a metric is the same for every rendering of a fit.
    pub fn is_of_the_fit(&self, measure: Measure) -> bool {
        matches!(measure, Measure::Metric(metric) if self.plan.metrics[metric].is_of_the_fit())
    }

    /// A shape's value, turned so that less is better.
    pub fn badness(&self, measure: Measure, shape: usize, value: f64) -> f64 {
        let Measure::Metric(metric) = measure else {
            return value;
        };
        match self.plan.metrics[metric] {
            metric if metric.is_better_if_larger() => -value,
            Metric::LengthRatio => (value - 1.0).abs(),
            Metric::BoxDimension => self.shapes[shape]
                .box_dimension
                .map_or(0.0, |own| (value - own).abs()),
            _ => value,
        }
    }
}

/// The metric that plots and tables show: Hausdorff if it was asked for, since it comes first.
pub(crate) const MAIN_METRIC: Measure = Measure::Metric(0);
