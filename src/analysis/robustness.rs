//! How a group of rivals fares along each axis of perturbation.

use ordered_float::OrderedFloat;

use super::comparisons::PairedTest;
use super::headline::Headline;
use super::paired::Favours;
use super::view::{Measure, ShapeValues, View, common_shapes, mean_over};
use crate::experiment::{Axis, FitId, Perturbation};

/// A dataset in one form, with its tests. The draws are averaged for each shape.
#[derive(Clone, Copy)]
pub(crate) struct Form<'a> {
    pub view: &'a View<'a>,
    pub tests: &'a [PairedTest],
}

/// Some rivals at the levels of one axis, while the other axes stay as they are.
pub(crate) struct Course<'a> {
    pub axis: Axis,
    pub clean: Form<'a>,
    /// Of the clean dataset.
    pub rivals: Vec<FitId>,
    /// By rising level. None leaves the shapes as they are.
    pub forms: Vec<Form<'a>>,
    /// Those that all rivals fitted at all levels. Every mean is over these, so that levels can be compared.
    pub shapes: Vec<usize>,
}

/// One rival in one form.
pub(crate) struct Standing {
    /// Of the clean dataset.
    pub rival: FitId,
    pub failed: usize,
    /// The means of [`Course::measures`].
    pub means: [Option<f64>; 4],
}

impl Form<'_> {
    fn perturbation(&self) -> Perturbation {
        self.view.dataset.perturbation.unwrap_or_default()
    }

    pub fn level(&self, axis: Axis) -> f64 {
        self.perturbation().level(axis)
    }

    fn other_levels(&self, axis: Axis) -> [f64; 3] {
        Axis::ALL.map(|other| {
            if other == axis {
                other.neutral()
            } else {
                self.level(other)
            }
        })
    }
}

/// `forms` are those of this dataset. Each is in at least one course.
pub(crate) fn courses<'a>(
    clean: Form<'a>,
    headline: &Headline,
    forms: &[Form<'a>],
) -> Vec<Course<'a>> {
    let view = clean.view;
    let mut groups = view.side_by_side();
    groups.retain(|rivals| view.comparison_of(rivals[0]) != view.comparison_of(headline.setting));
    groups.insert(0, headline.ranking.fit_ids());
    for &featured in view
        .shown
        .iter()
        .filter(|&&fit_id| view.is_featured(fit_id))
    {
        if !groups
            .iter()
            .flatten()
            .any(|&known| view.series_of(known) == view.series_of(featured))
        {
            groups.push(vec![featured]);
        }
    }
    let mut courses = Vec::new();
    for mut rivals in groups {
        rivals.retain(|&rival| {
            forms
                .iter()
                .all(|form| twin(view, rival, form.view).is_some())
        });
        rivals.sort();
        for (axis, forms) in along_axes(forms).into_iter().filter(|_| !rivals.is_empty()) {
            let mut course = Course {
                axis,
                clean,
                rivals: rivals.clone(),
                forms,
                shapes: Vec::new(),
            };
            let levels = course.forms.iter().chain([&clean]);
            let fitted = levels.flat_map(|&form| rivals.iter().map(move |&rival| (form, rival)));
            course.shapes = common_shapes(&Vec::from_iter(
                fitted.map(|(form, rival)| course.sample(form, rival, Measure::Numbers)),
            ));
            courses.push(course);
        }
    }
    courses
}

fn along_axes<'a>(forms: &[Form<'a>]) -> Vec<(Axis, Vec<Form<'a>>)> {
    let mut all: Vec<(Axis, Vec<Form<'a>>)> = Vec::new();
    for axis in Axis::ALL {
        let mut along = forms.to_vec();
        along.retain(|form| form.perturbation().changes(axis));
        along.sort_by_key(|form| {
            (
                form.other_levels(axis).map(OrderedFloat),
                OrderedFloat(form.level(axis)),
            )
        });
        along.dedup_by_key(|form| (form.other_levels(axis), form.level(axis)));
        let runs = along.chunk_by(|a, b| a.other_levels(axis) == b.other_levels(axis));
        all.extend(runs.map(|run| (axis, run.to_vec())));
    }
    // A form that is alone on an axis gets a course only if it has no other.
    let (mut kept, lone): (Vec<_>, Vec<_>) = all.into_iter().partition(|(_, run)| run.len() > 1);
    for (axis, run) in lone {
        let mut known = kept.iter().flat_map(|(_, forms)| forms);
        if known.all(|form| form.perturbation() != run[0].perturbation()) {
            kept.push((axis, run));
        }
    }
    kept.sort_by_key(|(axis, _)| *axis as usize);
    kept
}

/// The same setting in another form of the dataset.
fn twin(clean: &View<'_>, fit_id: FitId, other: &View<'_>) -> Option<FitId> {
    other.dataset.fit_of(clean.dataset.fits[fit_id].method)
}

impl<'a> Course<'a> {
    pub fn measures(&self) -> [Measure; 4] {
        let [error, mean_distance, knot_shift] = Measure::DRIFTS;
        [
            self.clean.view.cost(self.rivals[0]),
            error,
            mean_distance,
            knot_shift,
        ]
    }

    /// The position among those of what the target leaves free: the cost at a tolerance, and else the
    /// error to the clean contour.
    pub fn deciding(&self) -> usize {
        usize::from(!self.clean.view.target(self.rivals[0]).holds_error())
    }

    /// Whether the order of the rivals is one of merit.
    pub fn is_contest(&self) -> bool {
        self.rivals.len() > 1 && self.clean.view.target(self.rivals[0]).is_like_for_like()
    }

    /// The levels of the other axes that change the shapes, in words. It can be empty.
    pub fn held(&self) -> String {
        let form = self.forms[0].perturbation();
        let others = Axis::ALL
            .into_iter()
            .filter(|&axis| axis != self.axis && form.changes(axis));
        Vec::from_iter(others.map(|axis| axis.in_words(form.level(axis)))).join(", ")
    }

    /// The form that is farthest from the clean one. A quarter turn keeps the pixel grid, and any
    /// shrinking loses more than an enlargement.
    pub fn hardest(&self) -> Form<'a> {
        let strength = |form: &Form<'a>| {
            let level = form.level(self.axis);
            OrderedFloat(match self.axis {
                Axis::Noise => level,
                Axis::Rotation => 45.0 - (level.rem_euclid(90.0) - 45.0).abs(),
                Axis::Scale if level < 1.0 => 1.0 / level,
                Axis::Scale => -1.0 / level,
            })
        };
        self.forms
            .iter()
            .copied()
            .max_by_key(strength)
            .unwrap_or(self.clean)
    }

    pub fn sample(&self, form: Form<'_>, rival: FitId, measure: Measure) -> ShapeValues {
        twin(self.clean.view, rival, form.view).map_or(vec![None; form.view.shapes.len()], |twin| {
            form.view.fit_sample(twin, measure)
        })
    }

    /// The best first. As in every ranking, fewer failures come before a lower mean.
    pub fn standings(&self, form: Form<'_>) -> Vec<Standing> {
        let costs = self
            .rivals
            .iter()
            .map(|&rival| self.sample(form, rival, Measure::Numbers));
        let costs: Vec<ShapeValues> = costs.collect();

        let standing = |(&rival, cost): (&FitId, &ShapeValues)| Standing {
            rival,
            failed: self
                .clean
                .view
                .traced_count()
                .saturating_sub(cost.iter().flatten().count()),
            means: self
                .measures()
                .map(|measure| mean_over(&self.sample(form, rival, measure), &self.shapes)),
        };
        let mut standings: Vec<Standing> = self.rivals.iter().zip(&costs).map(standing).collect();
        standings.sort_by_key(|one| {
            (
                one.failed,
                OrderedFloat(one.means[self.deciding()].unwrap_or(f64::MAX)),
            )
        });
        standings
    }

    /// Whom the paired test of the deciding measure favours in this form, and its p.
    pub fn test(&self, form: Form<'_>, pair: [FitId; 2]) -> Option<(Favours, f64)> {
        let [first, second] = pair.map(|rival| twin(self.clean.view, rival, form.view));
        let (pair, measure) = ([first?, second?], self.measures()[self.deciding()]);
        let test = form
            .tests
            .iter()
            .find(|test| test.measure == measure && test.is_of_limit_curves(pair))?;
        let favours = match (test.favours(), test.sides[0].fit_id == pair[0]) {
            (Favours::First, false) => Favours::Second,
            (Favours::Second, false) => Favours::First,
            (favours, _) => favours,
        };
        Some((favours, test.p_family))
    }
}
