//! Which plots a dataset gets, and from which numbers.

use super::grids;
use super::heat_map::HeatMap;
use super::lines::{Line, LinePlot};
use super::plot::{Plot, with_remarks};
use super::ranges::{Range, RangePlot};
use super::winners::Winners;
use crate::analysis::classes::{Class, classes, standings};
use crate::analysis::series::{AnyTarget, GroupId, is_chaos};
use crate::analysis::stats::Spread;
use crate::analysis::view::{MAIN_METRIC, Measure, Rendering, Sample, View, present};
use crate::experiment::FitId;
use crate::report::draw::Style;
use crate::report::names::slug;
use crate::report::picture::{Picture, Section};
use crate::sort::Sort;

/// More series or classes than this go on to another figure.
const SERIES_PER_PLOT: usize = 12;
const CLASSES_PER_PLOT: usize = 36;

type Abscissa<'a> = &'a dyn Fn(Rendering) -> Option<Spread>;

struct Plots<'a> {
    view: &'a View<'a>,
    /// The dataset as a part of a file name.
    dataset: String,
    /// The comparison that is being plotted, and what its file names end with.
    comparison: &'a str,
    suffix: String,
    figures: Vec<Picture<'a>>,
}

pub(crate) fn plan<'a>(view: &'a View<'a>, dataset: &str) -> Vec<Picture<'a>> {
    let mut plots = Plots {
        view,
        dataset: dataset.to_owned(),
        comparison: "",
        suffix: String::new(),
        figures: Vec::new(),
    };
    let in_one = |a: FitId, b: FitId| view.comparison_of(a) == view.comparison_of(b);
    let series: Vec<&[FitId]> = view.compared_by_series().collect();
    let comparisons = series
        .chunk_by(|a, b| in_one(a[0], b[0]))
        .zip(view.shown.chunk_by(|&a, &b| in_one(a, b)));
    for (position, (series, shown)) in comparisons.enumerate() {
        if position > 0 && series.len() == 1 && series[0].len() == 1 {
            // One setting alone compares nothing, and the tables have its numbers.
            continue;
        }
        plots.comparison = view.comparison_name(shown[0]);
        plots.suffix = if position == 0 {
            String::new()
        } else {
            format!("-{}", slug(plots.comparison))
        };
        for cost in [Measure::Bits, Measure::Numbers] {
            series
                .chunks(SERIES_PER_PLOT)
                .for_each(|series| plots.error_against_cost(series, cost));
        }
        shown
            .chunks(SERIES_PER_PLOT)
            .for_each(|shown| plots.at_one_target(shown));
        series.chunks(SERIES_PER_PLOT).for_each(|series| {
            plots.errors_at_a_cost(series);
            plots.timings(series);
        });
        plots.winners(shown);
    }
    (plots.comparison, plots.suffix) = ("", String::new());
    view.compared
        .iter()
        .for_each(|&fit_id| plots.add_all(grids::grid(view, fit_id)));
    view.shown
        .iter()
        .for_each(|&fit_id| plots.add_all(grids::picks(view, fit_id)));
    plots.figures
}

fn spread(sample: &Sample) -> Option<Spread> {
    Spread::of(present(sample))
}

impl<'a> Plots<'a> {
    fn add_all(&mut self, found: Option<(String, String, HeatMap)>) {
        found
            .into_iter()
            .for_each(|(name, caption, plot)| self.add(&name, caption, plot));
    }

    fn add(&mut self, name: &str, caption: String, plot: impl Plot + 'a) {
        let path = format!("{}-{name}{}", self.dataset, self.suffix);
        let caption = if self.comparison.is_empty() {
            caption
        } else {
            format!("{}. {caption}", self.comparison)
        };
        self.figures.push(Picture {
            path,
            caption,
            section: Section::Plots,
            data: Some(plot.data()),
            draw: Box::new(move || Ok(plot.draw())),
        });
    }

    fn style(&self, fit_id: FitId) -> Style {
        Style::of(self.view.series_of(fit_id))
    }

    /// What a legend adds where a series rests on fewer shapes than could be read.
    fn shortfall(&self, fewest: Option<usize>) -> String {
        let all = self.view.traced_count();
        fewest
            .filter(|&fewest| fewest < all)
            .map_or(String::new(), |fewest| {
                format!("only {fewest} of {all} shapes")
            })
    }

    /// What a legend adds where the renderings store more as they go.
    fn growth(&self, renderings: &[Rendering]) -> String {
        let costs = renderings
            .iter()
            .filter_map(|&rendering| spread(&self.view.sample(rendering, Measure::Numbers)));
        match Spread::of(costs.map(|cost| cost.median).collect()) {
            Some(Spread { min, max, .. }) if min < max => {
                format!("{min:.0} rising to {max:.0} numbers")
            }
            Some(Spread { min, .. }) => format!("{min:.0} numbers"),
            None => String::new(),
        }
    }

    fn at_one_target(&mut self, shown: &[FitId]) {
        self.view
            .groups(shown)
            .into_iter()
            .for_each(|group| self.convergence(shown, group));
        self.arrival(shown);
        for (name, measure) in [("bits", Measure::Bits), ("numbers", Measure::Numbers)] {
            // A cost that is held equal has no spread to show.
            let is_held = |&fit_id: &FitId| {
                matches!(
                    (self.view.target(fit_id), measure),
                    (AnyTarget::MaxBits(_), Measure::Bits)
                        | (AnyTarget::MaxNumbers(_), Measure::Numbers)
                )
            };
            if !shown.iter().all(is_held) {
                self.distribution(shown, name, measure);
                self.by_class(shown, name, measure);
            }
        }
    }

    /// Errors at a tolerance all equal it, so each series is shown at its first other target.
    fn errors_at_a_cost(&mut self, series: &[&[FitId]]) {
        let is_free = |fit_id: &FitId| self.view.objective(*fit_id) == Measure::FitError;
        let fit_ids: Vec<FitId> = series
            .iter()
            .filter_map(|fit_ids| fit_ids.iter().copied().find(is_free))
            .collect();
        self.distribution(&fit_ids, "error", Measure::FitError);
        self.by_class(&fit_ids, "error", Measure::FitError);
    }

    fn timings(&mut self, series: &[&[FitId]]) {
        let first = self.figures.len();
        for (name, measure) in [
            ("cost", self.view.cost(series[0][0])),
            ("error", Measure::FitError),
        ] {
            let plot = self.across_targets(series, [measure, Measure::FitSeconds]);
            self.add_lines(
                &format!("time-vs-{name}"),
                format!(
                    "Fitting time against {name}. It depends on the machine, and differs from run \
                     to run."
                ),
                plot,
            );
        }
        self.figures[first..]
            .iter_mut()
            .for_each(|figure| figure.section = Section::Timings);
    }

    fn winners(&mut self, shown: &[FitId]) {
        let view = self.view;
        let groups = shown.iter().map(|&one| {
            shown
                .iter()
                .copied()
                .filter(|&other| view.are_rivals(one, other))
                .take(SERIES_PER_PLOT)
                .collect::<Vec<_>>()
        });
        let (classes, rivals) = (
            classes(view),
            groups.rev().max_by_key(Vec::len).unwrap_or_default(),
        );
        if classes.len() < 2 || rivals.len() < 2 || !view.target(rivals[0]).is_like_for_like() {
            return;
        }
        let methods: Vec<String> = rivals
            .iter()
            .map(|&fit_id| view.short_title(fit_id))
            .collect();
        let names_the_best = view.share_a_search(&rivals);
        let lowest = if names_the_best {
            "the best one's"
        } else {
            "the lowest. Their searches differ, so none is named the best"
        };
        let note = format!(
            "{}, {}: each method's mean over {lowest}. The shapes of each class are in \
             brackets; with few, a lead can be chance.",
            view.heading(view.objective(rivals[0])),
            view.target(rivals[0]).in_words(view.unit)
        );
        for page in classes.chunks(CLASSES_PER_PLOT) {
            let rows = page
                .iter()
                .zip(standings(view, page, &rivals))
                .map(|(class, standings)| {
                    (class.title().to_owned(), class.members.len(), standings)
                });
            self.add(
                "classes-winners",
                "Which method wins for which class.".to_owned(),
                Winners {
                    names_the_best,
                    methods: methods.clone(),
                    rows: rows.collect(),
                    note: note.clone(),
                },
            );
        }
    }

    fn add_lines(&mut self, name: &str, caption: String, mut plot: LinePlot) {
        plot.lines.retain(|line| !line.points.is_empty());
        plot.lines.iter_mut().for_each(|line| {
            line.points
                .order_by(|a, b| a.0.median.total_cmp(&b.0.median))
        });
        if !plot.lines.is_empty() {
            self.add(name, caption, plot);
        }
    }

    /// One measure of the limit curves against another, with a point for each target.
    fn across_targets(&self, series: &[&[FitId]], [x, y]: [Measure; 2]) -> LinePlot {
        let view = self.view;
        let point = |&fit_id: &FitId| {
            spread(&view.fit_sample(fit_id, x)).zip(spread(&view.fit_sample(fit_id, y)))
        };
        let line = |fit_ids: &&[FitId]| {
            let name = if fit_ids.len() == 1 {
                view.short_title(fit_ids[0])
            } else {
                view.series.name(view.series_of(fit_ids[0])).to_owned()
            };
            // Medians at equal cost lie on another curve than medians at equal error.
            let is_cost = |fit_id: FitId| {
                matches!(
                    view.target(fit_id),
                    AnyTarget::MaxNumbers(_) | AnyTarget::MaxBits(_)
                )
            };
            let has_tolerance = fit_ids
                .iter()
                .any(|&fit_id| view.objective(fit_id).is_cost());
            let fewest = fit_ids
                .iter()
                .map(|&fit_id| view.fitted_count(fit_id))
                .min();
            Line {
                name,
                remarks: vec![self.shortfall(fewest)],
                style: self.style(fit_ids[0]),
                points: fit_ids
                    .iter()
                    .filter(|&&fit_id| !has_tolerance || !is_cost(fit_id))
                    .filter_map(point)
                    .collect(),
            }
        };
        LinePlot {
            labels: [view.heading(x), view.heading(y)],
            log_x: true,
            bands: false,
            rendering: None,
            shapes: view.traced_count(),
            comparison: self.comparison.to_owned(),
            lines: series.iter().map(line).collect(),
        }
    }

    fn error_against_cost(&mut self, series: &[&[FitId]], cost: Measure) {
        let (view, plot) = (
            self.view,
            self.across_targets(series, [cost, Measure::FitError]),
        );
        self.add_lines(
            &format!("error-vs-{}", view.column(cost)),
            format!(
                "Error against {}, with a point for each target.",
                view.heading(cost).to_lowercase()
            ),
            plot,
        );
    }

    fn arrival(&mut self, shown: &[FitId]) {
        let view = self.view;
        let line = |&fit_id: &FitId| {
            let shapes =
                |&rendering: &Rendering| present(&view.sample(rendering, Measure::Bits)).len();
            let mut arrivals = view.arrivals(fit_id);
            // An early share holds a shape only in the longest streams, whose median would mislead.
            let most = arrivals.iter().map(shapes).max();
            arrivals.retain(|rendering| Some(shapes(rendering)) == most);
            let point = |&rendering: &Rendering| {
                spread(&view.sample(rendering, Measure::Bits))
                    .zip(spread(&view.sample(rendering, Measure::FitError)))
            };
            Line {
                name: view.title(fit_id),
                remarks: vec![self.shortfall(most)],
                style: self.style(fit_id),
                points: arrivals.iter().filter_map(point).collect(),
            }
        };
        let plot = LinePlot {
            labels: ["Bits received".to_owned(), view.heading(Measure::FitError)],
            log_x: true,
            bands: false,
            rendering: None,
            shapes: view.traced_count(),
            comparison: self.comparison.to_owned(),
            lines: shown.iter().map(line).collect(),
        };
        self.add_lines(
            "error-vs-bits-received",
            "Error against bits received, with a point for each share of the stream.".to_owned(),
            plot,
        );
    }

    fn convergence(&mut self, shown: &[FitId], group: GroupId) {
        let (view, group_name) = (self.view, self.view.series.group_name(group));
        let chaos = shown
            .iter()
            .flat_map(|&fit_id| view.renderings_in(fit_id, group))
            .any(|rendering| is_chaos(&view.plan.renders[rendering.render]));
        let iterations = |rendering: Rendering| Spread::of(vec![view.iterations(rendering)?]);
        let points = |rendering: Rendering| spread(&view.sample(rendering, Measure::Points));
        let against: [(&str, String, bool, Abscissa<'_>); 2] = [
            (
                "iterations",
                if chaos {
                    "Chaos-game points per IFS"
                } else {
                    "Iterations"
                }
                .to_owned(),
                chaos,
                &iterations,
            ),
            ("points", view.heading(Measure::Points), true, &points),
        ];
        for (name, label, log_x, x) in against {
            let point = |rendering: Rendering| {
                x(rendering).zip(spread(&view.sample(rendering, MAIN_METRIC)))
            };
            let line = |&fit_id: &FitId| {
                let renderings = view.renderings_in(fit_id, group);
                let counts = renderings
                    .iter()
                    .map(|&rendering| present(&view.sample(rendering, MAIN_METRIC)).len());
                Line {
                    name: view.title(fit_id),
                    remarks: vec![self.growth(&renderings), self.shortfall(counts.min())],
                    style: self.style(fit_id),
                    points: renderings.into_iter().filter_map(point).collect(),
                }
            };
            let plot = LinePlot {
                labels: [label, view.heading(MAIN_METRIC)],
                log_x,
                bands: true,
                rendering: Some(group_name.to_owned()),
                shapes: view.traced_count(),
                comparison: self.comparison.to_owned(),
                lines: shown.iter().map(line).collect(),
            };
            self.add_lines(
                &format!("error-vs-{name}-{}", slug(group_name)),
                format!("Error against {name}: {group_name}."),
                plot,
            );
        }
    }

    fn distribution(&mut self, shown: &[FitId], name: &str, measure: Measure) {
        let view = self.view;
        let row = |&fit_id: &FitId| {
            Some((
                with_remarks(
                    &view.title(fit_id),
                    &[self.shortfall(Some(view.fitted_count(fit_id)))],
                ),
                vec![Range {
                    name: view.title(fit_id),
                    style: self.style(fit_id),
                    spread: spread(&view.fit_sample(fit_id, measure))?,
                }],
            ))
        };
        let plot = RangePlot {
            label: view.heading(measure),
            boxes: true,
            rows: shown.iter().filter_map(row).collect(),
        };
        if !plot.rows.is_empty() {
            self.add(
                &format!("distribution-{name}"),
                format!("{} over the shapes.", view.heading(measure)),
                plot,
            );
        }
    }

    fn by_class(&mut self, shown: &[FitId], name: &str, measure: Measure) {
        let view = self.view;
        let classes = classes(view);
        let samples: Vec<Sample> = shown
            .iter()
            .map(|&fit_id| view.fit_sample(fit_id, measure))
            .collect();
        for page in classes
            .chunks(CLASSES_PER_PLOT)
            .filter(|_| classes.len() > 1)
        {
            let row = |class: &Class<'_>| {
                let range = |(&fit_id, sample): (&FitId, &Sample)| {
                    let spread = Spread::of(
                        class
                            .members
                            .iter()
                            .filter_map(|&shape| sample[shape])
                            .collect(),
                    )?;
                    Some(Range {
                        name: with_remarks(
                            &view.title(fit_id),
                            &[self.shortfall(Some(view.fitted_count(fit_id)))],
                        ),
                        style: self.style(fit_id),
                        spread,
                    })
                };
                (
                    class.title().to_owned(),
                    shown
                        .iter()
                        .zip(&samples)
                        .filter_map(range)
                        .collect::<Vec<_>>(),
                )
            };
            let plot = RangePlot {
                label: view.heading(measure),
                boxes: false,
                rows: page
                    .iter()
                    .map(row)
                    .filter(|row| !row.1.is_empty())
                    .collect(),
            };
            if !plot.rows.is_empty() {
                self.add(
                    &format!("classes-{name}"),
                    format!("{} by class.", view.heading(measure)),
                    plot,
                );
            }
        }
    }
}
