//! Ranks across datasets. Here the dataset is the unit, and its mean stands for it.

use std::collections::BTreeSet;

use ordered_float::OrderedFloat;

use super::paired::SIGNIFICANT;
use super::series::SeriesId;
use super::stats;
use super::view::{Measure, ShapeValues, View, common_shapes};
use crate::experiment::FitId;

/// The methods that several datasets have, at one target of one comparison.
pub(crate) struct Field<'a> {
    /// Each dataset, with its fit of each method.
    pub datasets: Vec<(&'a View<'a>, Vec<FitId>)>,
    /// The series that only some of the datasets have.
    pub left_out: BTreeSet<SeriesId>,
}

/// One method on one dataset, over the shapes that all methods with as many failures fitted.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub failed: usize,
    pub mean: Option<f64>,
    pub deviation: Option<f64>,
    pub rank: f64,
}

/// A field by one measure.
pub(crate) struct Ranks {
    /// By dataset, then by method.
    pub cells: Vec<Vec<Cell>>,
    pub mean_ranks: Vec<f64>,
    pub friedman_p: Option<f64>,
}

/// Each has two datasets or more. The methods are those that all of them have.
pub(crate) fn fields<'a>(views: &'a [View<'a>]) -> Vec<Field<'a>> {
    let mut groups: Vec<_> = views
        .iter()
        .flat_map(|view| {
            view.rival_groups()
                .into_iter()
                .map(move |rivals| (view, rivals))
        })
        .filter(|(view, _)| view.traced_count() > 0)
        .collect();
    let terms = |(view, rivals): &(&View<'_>, Vec<FitId>)| {
        (view.comparison_of(rivals[0]), view.target(rivals[0]))
    };
    groups.sort_by_key(terms);
    let field = |groups: &[(&'a View<'a>, Vec<FitId>)]| {
        let (first, rivals) = &groups[0];
        let mut datasets: Vec<_> = groups.iter().map(|&(view, _)| (view, Vec::new())).collect();
        for &rival in rivals {
            let twins = groups.iter().map(|(view, own)| {
                own.iter()
                    .copied()
                    .find(|&own| view.series_of(own) == first.series_of(rival))
            });
            for ((_, fits), twin) in datasets
                .iter_mut()
                .zip(twins.collect::<Option<Vec<_>>>().unwrap_or_default())
            {
                fits.push(twin);
            }
        }
        let series_of = |(view, fits): &(&View<'_>, Vec<FitId>)| {
            BTreeSet::from_iter(fits.iter().map(|&fit_id| view.series_of(fit_id)))
        };
        let all: BTreeSet<SeriesId> = groups.iter().flat_map(series_of).collect();
        let left_out = &all - &series_of(&datasets[0]);
        (datasets.len() > 1 && !datasets[0].1.is_empty()).then_some(Field { datasets, left_out })
    };
    groups
        .chunk_by(|a, b| terms(a) == terms(b))
        .filter_map(field)
        .collect()
}

impl<'a> Field<'a> {
    /// The first dataset, whose fits give the methods their names.
    pub fn first(&self) -> (&'a View<'a>, &[FitId]) {
        (self.datasets[0].0, &self.datasets[0].1)
    }

    fn fits(&self) -> impl Iterator<Item = (&View<'_>, FitId)> {
        self.datasets
            .iter()
            .flat_map(|(view, fits)| fits.iter().map(move |&fit_id| (*view, fit_id)))
    }

    fn has_bits(&self) -> bool {
        self.fits()
            .all(|(view, fit_id)| view.cost(fit_id) == Measure::Bits)
    }

    /// What the target leaves free.
    pub fn objective(&self) -> Measure {
        let (view, fits) = self.first();
        match view.objective(fits[0]) {
            Measure::Bits if !self.has_bits() => Measure::Numbers,
            objective => objective,
        }
    }

    pub fn measures(&self) -> Vec<Measure> {
        let metrics = (0..self.first().0.plan.metrics.len()).map(Measure::Metric);
        let bits = self.has_bits().then_some(Measure::Bits);
        bits.into_iter()
            .chain([Measure::Numbers, Measure::FitError])
            .chain(metrics)
            .collect()
    }

    /// Whether its ranks are of merit: several methods, at equal error or cost.
    pub fn is_contest(&self) -> bool {
        let (view, fits) = self.first();
        fits.len() > 1 && view.target(fits[0]).is_like_for_like()
    }

    pub fn ranks(&self, measure: Measure) -> Ranks {
        let cells: Vec<Vec<Cell>> = self
            .datasets
            .iter()
            .map(|(view, fits)| cells(view, fits, measure))
            .collect();
        let blocks: Vec<Vec<f64>> = cells
            .iter()
            .map(|cells| cells.iter().map(|cell| cell.rank).collect())
            .collect();
        let mean_rank = |method: usize| {
            blocks.iter().map(|ranks| ranks[method]).sum::<f64>() / blocks.len() as f64
        };
        Ranks {
            mean_ranks: (0..blocks[0].len()).map(mean_rank).collect(),
            friedman_p: stats::friedman(&blocks),
            cells,
        }
    }
}

/// As in every ranking, fewer failures come before a better mean.
fn cells(view: &View<'_>, fits: &[FitId], measure: Measure) -> Vec<Cell> {
    let samples: Vec<ShapeValues> = fits
        .iter()
        .map(|&fit_id| view.fit_sample(fit_id, measure))
        .collect();

    let (mut cells, mut merits) = (Vec::new(), Vec::new());
    for (&fit_id, sample) in fits.iter().zip(&samples) {
        let equals = fits
            .iter()
            .zip(&samples)
            .filter(|&(&other, _)| view.fitted_count(other) == view.fitted_count(fit_id));
        let shapes = common_shapes(&Vec::from_iter(equals.map(|(_, sample)| sample.clone())));
        let known = || {
            shapes
                .iter()
                .filter_map(|&shape| Some((shape, sample[shape]?)))
        };
        let values: Vec<f64> = known().map(|(_, value)| value).collect();
        let badness: Vec<f64> = known()
            .map(|(shape, value)| view.badness(measure, shape, value))
            .collect();
        let failed = view.traced_count() - view.fitted_count(fit_id);
        merits.push((failed, stats::mean(&badness).unwrap_or(f64::MAX)));
        cells.push(Cell {
            failed,
            mean: stats::mean(&values),
            deviation: stats::deviation(&values),
            rank: 0.0,
        });
    }
    let ranked = cells.into_iter().zip(stats::ranks(&merits));
    ranked.map(|(cell, rank)| Cell { rank, ..cell }).collect()
}

impl Ranks {
    /// The methods, the best first.
    pub fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.mean_ranks.len()).collect();
        order.sort_by_key(|&method| OrderedFloat(self.mean_ranks[method]));
        order
    }

    fn pair_count(&self) -> usize {
        self.mean_ranks.len() * (self.mean_ranks.len() - 1) / 2
    }

    /// The fewest datasets on which a method that always wins can be told from another.
    pub fn datasets_needed(&self) -> usize {
        let least_p =
            |datasets: usize| self.pair_count() as f64 * libm::exp2(1.0 - datasets as f64);
        (1..)
            .find(|&datasets| least_p(datasets) < SIGNIFICANT)
            .unwrap_or(usize::MAX)
    }

    /// Wilcoxon's p for two methods' means. More failures are a loss that outweighs any other.
    fn unadjusted_p(&self, [one, other]: [usize; 2]) -> f64 {
        let difference = |cells: &Vec<Cell>| {
            let (one, other) = (cells[one], cells[other]);
            match one.mean.zip(other.mean) {
                _ if one.failed != other.failed => (one.rank - other.rank).signum() * f64::MAX,
                means => means.map_or(0.0, |(one, other)| one - other),
            }
        };
        stats::wilcoxon(&self.cells.iter().map(difference).collect::<Vec<_>>()).1
    }

    /// The first and last place in [`Self::order`] of each longest run of methods of which Wilcoxon's
    /// test with Holm's correction tells no two apart.
    pub fn cliques(&self) -> Vec<[usize; 2]> {
        let (order, count) = (self.order(), self.mean_ranks.len());
        let pairs: Vec<[usize; 2]> = (0..count)
            .flat_map(|last| (0..last).map(move |first| [first, last]))
            .collect();
        let unadjusted = pairs
            .iter()
            .map(|pair| self.unadjusted_p(pair.map(|place| order[place])));
        let adjusted = stats::holm(&unadjusted.collect::<Vec<_>>());
        let mut cliques: Vec<[usize; 2]> = Vec::new();
        for first in 0..count {
            let apart = pairs
                .iter()
                .zip(&adjusted)
                .filter(|(pair, p)| pair[0] >= first && **p < SIGNIFICANT);
            let last = apart.map(|(pair, _)| pair[1]).min().unwrap_or(count) - 1;
            if last > first && cliques.last().is_none_or(|known| known[1] < last) {
                cliques.push([first, last]);
            }
        }
        cliques
    }
}
