//! One dataset's results, arranged for statistics and figures. The shape is the unit everywhere.

use super::series::{Aim, Series, grid_cell};
use super::stats;
use crate::experiment::{Dataset, MethodSetting, Plan};
use crate::metric::Metric;
use crate::run::{Outcome, ShapeOutcome};

pub(crate) struct View<'a> {
    pub outcome: &'a Outcome,
    pub plan: &'a Plan,
    pub series: &'a Series,
    pub dataset: &'a Dataset,
    pub shapes: &'a [ShapeOutcome],

    pub unit: &'static str,
    /// The sweeps that stand for each series at each target: of a dx/dy grid, the best cell.
    pub contenders: Vec<usize>,
    /// One of the contenders for each series, at a target that as many as possible share.
    pub leaders: Vec<usize>,
}

/// A sweep with one of its renders: a line of the summary.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub sweep: usize,
    pub render: usize,
    /// Where its repeats start among the sweep's rows.
    pub first_row: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Segments,
    Numbers,
    Points,
    FitError,
    /// A position in the plan's metrics.
    Metric(usize),
}

/// A value for each shape, or none where it failed.
pub(crate) type Sample = Vec<Option<f64>>;

pub(crate) fn present(sample: &Sample) -> Vec<f64> {
    sample.iter().flatten().copied().collect()
}

impl<'a> View<'a> {
    pub fn new(outcome: &'a Outcome, position: usize, series: &'a Series) -> Self {
        let [start, end] =
            [position, position + 1].map(|bound| outcome.shapes.partition_point(|shape| shape.dataset < bound));
        let (plan, shapes) = (outcome.plan(), &outcome.shapes[start..end]);
        let dataset = &plan.datasets[position];

        let in_pixels = shapes.iter().flat_map(|shape| &shape.traced.size).all(|size| size.in_pixels);
        let unit = if in_pixels { "px" } else { "units" };
        let mut view =
            Self { outcome, plan, series, dataset, shapes, unit, contenders: Vec::new(), leaders: Vec::new() };
        view.contenders = view.pick_contenders();
        view.leaders = view.pick_leaders();
        view
    }

    fn pick_contenders(&self) -> Vec<usize> {
        let place = |sweep: usize| (self.series_of(sweep), self.aim(sweep));
        let merit = |sweep: usize| {
            let values = present(&self.fit_sample(sweep, self.objective(sweep)));
            (std::cmp::Reverse(values.len()), stats::mean(&values).unwrap_or(0.0))
        };
        let mut scored: Vec<_> =
            (0..self.dataset.sweeps.len()).map(|sweep| (place(sweep), merit(sweep), sweep)).collect();
        scored.sort_by(|a, b| a.partial_cmp(b).unwrap_or(a.2.cmp(&b.2)));
        scored.dedup_by_key(|(place, ..)| *place);
        scored.into_iter().map(|(.., sweep)| sweep).collect()
    }

    fn pick_leaders(&self) -> Vec<usize> {
        let sharing =
            |sweep: usize| self.contenders.iter().filter(|&&other| self.aim(other) == self.aim(sweep)).count();
        let succeeded = |sweep: usize| self.shapes.iter().any(|shape| shape.good_fit(sweep).is_some());
        // Of equals the first wins, which is the tightest tolerance or the smallest budget.
        let best =
            |members: &[usize]| {
                members.iter().copied().rev().max_by_key(|&sweep| {
                    (succeeded(sweep), matches!(self.aim(sweep), Aim::Tolerance(_)), sharing(sweep))
                })
            };
        self.contenders_by_series().filter_map(best).collect()
    }

    pub fn contenders_by_series(&self) -> impl Iterator<Item = &[usize]> {
        self.contenders.chunk_by(|&a, &b| self.series_of(a) == self.series_of(b))
    }

    pub fn setting(&self, sweep: usize) -> &'a MethodSetting {
        &self.plan.methods[self.dataset.sweeps[sweep].method]
    }

    /// Why a shape failed, or else its warnings.
    pub fn remark(&self, shape: &ShapeOutcome) -> String {
        match &shape.traced.size {
            Err(error) => format!("{}: {error}", self.outcome.manifest.inputs[shape.input].file),
            Ok(_) => shape.traced.warnings.join("; "),
        }
    }

    pub fn series_of(&self, sweep: usize) -> usize {
        self.series.of_method[self.dataset.sweeps[sweep].method]
    }

    pub fn aim(&self, sweep: usize) -> Aim {
        Aim::of(&self.setting(sweep).settings)
    }

    /// What is left to minimise: the size at a tolerance, and otherwise the error.
    pub fn objective(&self, sweep: usize) -> Measure {
        if matches!(self.aim(sweep), Aim::Tolerance(_)) { Measure::Numbers } else { Measure::FitError }
    }

    /// The series, with its dx and dy if it has them.
    pub fn short_title(&self, sweep: usize) -> String {
        let cell =
            grid_cell(&self.setting(sweep).settings).map_or(String::new(), |(dx, dy)| format!(" (dx {dx}, dy {dy})"));
        format!("{}{cell}", self.series.names[self.series_of(sweep)])
    }

    /// The same with its target.
    pub fn title(&self, sweep: usize) -> String {
        match self.aim(sweep) {
            Aim::None => self.short_title(sweep),
            aim => format!("{}, {}", self.short_title(sweep), aim.in_words(self.unit)),
        }
    }

    pub fn cells(&self, sweep: usize) -> impl Iterator<Item = Cell> + use<'a> {
        let plan = self.plan;
        self.dataset.sweeps[sweep].renders.iter().scan(0, move |next, &render| {
            let first_row = std::mem::replace(next, *next + plan.renders[render].row_count());
            Some(Cell { sweep, render, first_row })
        })
    }

    pub fn group_of(&self, cell: Cell) -> usize {
        self.series.group_of_render[cell.render]
    }

    pub fn iterations(&self, cell: Cell) -> Option<f64> {
        self.plan.renders[cell.render].settings.number("iterations")
    }

    /// A sweep's cells in one group of renders, by rising iterations.
    pub fn cells_in(&self, sweep: usize, group: usize) -> Vec<Cell> {
        let mut cells: Vec<Cell> = self.cells(sweep).filter(|&cell| self.group_of(cell) == group).collect();
        cells.sort_by_key(|&cell| self.iterations(cell).map_or(u64::MAX, |count| count as u64));
        cells
    }

    /// The groups of renders that some of the sweeps have.
    pub fn groups(&self, sweeps: &[usize]) -> Vec<usize> {
        let groups = sweeps.iter().flat_map(|&sweep| self.cells(sweep)).map(|cell| self.group_of(cell));
        groups.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    }

    /// A measure of the limit curve.
    pub fn fit_sample(&self, sweep: usize, measure: Measure) -> Sample {
        let value = |shape: &ShapeOutcome| {
            shape.good_fit(sweep).map(|fit| match measure {
                Measure::Segments => fit.segments as f64,
                Measure::Numbers => fit.numbers as f64,
                _ => fit.error,
            })
        };
        self.shapes.iter().map(value).collect()
    }

    /// A measure of the rendering, averaged over its repeats. A shape with a failed repeat has none.
    pub fn sample(&self, cell: Cell, measure: Measure) -> Sample {
        let repeats = self.plan.renders[cell.render].row_count();
        let value = |shape: &ShapeOutcome| {
            let fit = shape.good_fit(cell.sweep)?;
            let rows = &shape.fits[cell.sweep].rows[cell.first_row..][..repeats];
            if rows.iter().any(|row| row.failure.is_some()) {
                return None;
            }
            match measure {
                Measure::Segments => Some(fit.segments as f64),
                Measure::FitError => Some(fit.error),
                Measure::Numbers => Some(rows[0].numbers.into()),
                Measure::Points => Some(rows[0].points.into()),
                Measure::Metric(metric) => {
                    Some(rows.iter().map(|row| row.values[metric]).sum::<f64>() / repeats as f64)
                        .filter(|mean| mean.is_finite())
                }
            }
        };
        self.shapes.iter().map(value).collect()
    }

    /// The measure's column.
    pub fn column(&self, measure: Measure) -> &'static str {
        match measure {
            Measure::Segments => "segments",
            Measure::Numbers => "numbers",
            Measure::Points => "points",
            Measure::FitError => "fit_hausdorff",
            Measure::Metric(metric) => self.plan.metrics[metric].name(),
        }
    }

    pub fn more_is_better(&self, measure: Measure) -> bool {
        matches!(measure, Measure::Metric(metric) if self.plan.metrics[metric] == Metric::AreaOverlap)
    }

    /// The measure in words, with its unit.
    pub fn heading(&self, measure: Measure) -> String {
        let length = |name: &str| format!("{name} ({})", self.unit);
        match measure {
            Measure::Segments => "Segments".to_owned(),
            Measure::Numbers => "Stored numbers".to_owned(),
            Measure::Points => "Points drawn".to_owned(),
            Measure::FitError => length("Error of the limit curve"),
            Measure::Metric(metric) => match self.plan.metrics[metric] {
                Metric::Hausdorff => length("Hausdorff distance"),
                Metric::HausdorffPoints => length("Vertex Hausdorff distance"),
                Metric::MeanDistance => length("Mean distance"),
                Metric::Hd95 => length("HD95"),
                Metric::RmsDistance => length("RMS distance"),
                Metric::AreaOverlap => "Area overlap (IoU)".to_owned(),
                Metric::RelativeHausdorff => "Hausdorff distance / diagonal".to_owned(),
                Metric::RelativeMeanDistance => "Mean distance / diagonal".to_owned(),
            },
        }
    }
}

/// The metric that plots and tables show: Hausdorff if it was asked for, since it comes first.
pub(crate) const MAIN_METRIC: Measure = Measure::Metric(0);
