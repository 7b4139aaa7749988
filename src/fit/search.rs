//! Each search as a value, and the one way to run it.

use super::curves::{
    CurveFitter, FractalFitter, Fractals, MOST_HARMONICS, RationalFitter, SplineSearch,
    fit_base_polygon, fit_harmonics, fit_needed_details, fit_refined_harmonics, fit_spline,
};
use super::cuts::{Cuts, Cutting, Segmentation};
use super::lattice::Family;
use super::recurring::{Recurrence, fit_recurring};
use super::shared::SharedWork;
use super::{Crossings, PieceFitter, Shape, Target};
use crate::error::{Cause, Error, Result};
use crate::geometry::Point;
use crate::model::{Curve, Filter, Model, Multiresolution, Rational, Segment};

/// One way to look for a model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Search {
    /// Lines, and Bézier curves up to a degree. `splits` is the model's `u`.
    Bezier {
        cuts: Cuts,
        degree: usize,
        smooth: bool,
        splits: Vec<f64>,
    },
    Chaikin(Cuts, SplineSearch),
    Rational(Cuts, Rational),
    /// Chaikin's best control polygon, as a base polygon with no details.
    ChaikinAsBase(Cuts, Filter),
    Fractal(Cuts, Fractals),
    /// Fractal segments whose pattern is found in the shape. The cuts are for what lies between them.
    Recurring(Cuts, Recurrence),
    /// Reverse Chaikin's base polygon. Unless it is `alone`, it keeps the details that restore the contour.
    BasePolygon {
        filter: Filter,
        alone: bool,
    },
    NeededDetails(Filter),
    /// Kuhl and Giardina's descriptors.
    Harmonics,
    /// A Fourier series whose coefficients are fitted to the contour.
    RefinedHarmonics,
}

/// The arguments of [`Search::run`].
#[derive(PartialEq)]
struct Attempt(Search, Target, Crossings);

impl SharedWork for Attempt {
    type Outcome = Result<Option<Model>>;
}

impl Search {
    pub fn lines(cuts: Cuts) -> Self {
        Self::Bezier {
            cuts,
            degree: 1,
            smooth: false,
            splits: vec![0.5],
        }
    }

    /// Refuses a target that no shape can meet.
    pub fn check(&self, target: Target) -> Result<()> {
        match (self, target) {
            (Self::BasePolygon { .. } | Self::NeededDetails(_), Target::Budget(..3)) => Err(
                Error::invalid("reverse Chaikin needs a `budget` of at least 3"),
            ),
            (Self::Harmonics | Self::RefinedHarmonics, Target::Budget(budget))
                if budget > MOST_HARMONICS =>
            {
                Err(Error::invalid(format!(
                    "`budget` counts harmonics here, and the limit is {MOST_HARMONICS}"
                )))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn cuts(&self) -> Option<&Cuts> {
        match self {
            Self::Bezier { cuts, .. }
            | Self::Chaikin(cuts, _)
            | Self::Rational(cuts, _)
            | Self::ChaikinAsBase(cuts, _)
            | Self::Fractal(cuts, _) => Some(cuts),
            _ => None,
        }
    }

    /// Whether it looks for the fewest numbers within a tolerance, and does not just take the first fit.
    pub fn is_optimal(&self) -> bool {
        self.cuts()
            .is_some_and(|cuts| cuts.segmentation == Segmentation::Optimal)
    }

    /// Whether it is the widest search for a polygon, which can aim at an overlap directly.
    pub fn frees_vertices(&self) -> bool {
        matches!(self, Self::Bezier { degree: 1, cuts, .. } if cuts.free_knots && self.is_optimal())
    }

    /// Whether every model that the other can find is among this one's curves.
    pub fn can_draw(&self, other: &Self) -> bool {
        match (self, other) {
            (
                Self::Bezier {
                    degree,
                    smooth: false,
                    ..
                },
                Self::Bezier { degree: lower, .. },
            ) => lower <= degree,
            (Self::ChaikinAsBase(..), Self::Chaikin(..)) => true,
            (
                Self::Rational(..),
                Self::Bezier { degree: 1, .. } | Self::Rational(_, Rational::Arcs),
            ) => true,
            (
                Self::Rational(_, Rational::Conics),
                Self::Bezier { degree: 2, .. } | Self::Rational(..),
            ) => true,
            (Self::Recurring(_, Recurrence::Copies), Self::Bezier { degree: 1, .. }) => true,
            // With no dx and dy, an interpolant is its polygon.
            (Self::Fractal(_, fractals), Self::Bezier { degree: 1, .. }) => {
                fractals.grid.iter().all(|values| values.contains(&0.0))
            }
            _ => false,
        }
    }

    /// Gives a model that was found another way this search's `u`.
    pub fn with_splits(&self, model: Model) -> Result<Model> {
        match self {
            Self::Bezier { splits, .. } => model.with_splits(splits),
            _ => Ok(model),
        }
    }

    /// The curves with which it can look for the fewest bits, on the lattice.
    pub fn on_lattice(&self) -> Vec<Family> {
        match self {
            _ if !self.is_optimal() => Vec::new(),
            Self::Bezier {
                degree: 1, splits, ..
            } => vec![Family::Lines(splits.clone())],
            Self::Bezier {
                degree: 2,
                smooth: false,
                splits,
                ..
            } => vec![Family::Parabolas(splits.clone())],
            Self::Chaikin(..) | Self::ChaikinAsBase(..) => vec![Family::ControlPolygon],
            Self::Fractal(_, fractals) if fractals.maps == 2 => Family::fractals(&fractals.grid),
            _ => Vec::new(),
        }
    }

    /// As [`Search::run`], and the shape keeps the result for its other settings.
    pub fn run_once(
        &self,
        shape: &Shape,
        target: Target,
        crossings: Crossings,
    ) -> Result<Option<Model>> {
        let attempt = Attempt(self.clone(), target, crossings);
        Result::clone(
            &shape
                .shared
                .get(attempt, || self.run(shape, target, crossings)),
        )
    }

    /// The model that it finds, if it finds one. That may miss a tolerance, so the caller measures it.
    ///
    /// The work is done in the shape's standard pose.
    pub fn run(
        &self,
        shape: &Shape,
        target: Target,
        crossings: Crossings,
    ) -> Result<Option<Model>> {
        self.check(target)?;
        let target = target.with_room_for_rounding(shape.index().bounds());
        let (posed, pose) = shape.posed();
        let cutting = |cuts: &Cuts| Cutting {
            cuts: *cuts,
            target,
            crossings,
        };
        let model = match self {
            Self::Bezier {
                cuts,
                degree,
                smooth,
                splits,
            } => fit_curves(posed, &cutting(cuts), *degree, *smooth)?.with_splits(splits)?,
            Self::Chaikin(cuts, search) => {
                Model::of_segments(chaikin_arcs(posed, &cutting(cuts), *search)?)?
            }
            Self::Rational(cuts, curves) => {
                let cutting = cutting(cuts);
                Model::of_segments(cutting.cut(
                    posed,
                    &cutting.samples(posed),
                    &mut RationalFitter::new(*curves),
                )?)?
            }
            Self::ChaikinAsBase(cuts, filter) => {
                needs_closed(shape, "reverse Chaikin needs")?;
                let arcs = chaikin_arcs(posed, &cutting(cuts), SplineSearch::Exchanging)?;
                Model::of_sparse(Multiresolution {
                    filter: *filter,
                    base: arcs.iter().map(|arc| arc.points[0]).collect(),
                    levels: Vec::new(),
                })
            }
            Self::Fractal(cuts, fractals) => {
                fit_fractals(posed, &cutting(cuts), fractals.posed(pose.swaps_axes))?
            }
            &Self::Recurring(cuts, recurrence) => {
                let fill = |points, tolerance, scale| fill_gap(cuts, points, tolerance, scale);
                match fit_recurring(posed, recurrence.posed(pose.swaps_axes), target, &fill) {
                    Some(model) => model,
                    None => return Ok(None),
                }
            }
            &Self::BasePolygon { filter, alone } => {
                needs_closed(shape, "reverse Chaikin needs")?;
                let model = fit_base_polygon(posed, target, filter);
                if alone { without_details(model) } else { model }
            }
            &Self::NeededDetails(filter) => {
                needs_closed(shape, "reverse Chaikin needs")?;
                match fit_needed_details(posed, target, filter) {
                    Some(model) => model,
                    None => return Ok(None),
                }
            }
            Self::RefinedHarmonics => {
                needs_closed(shape, "Fourier descriptors need")?;
                match fit_refined_harmonics(posed, target, crossings) {
                    Some(model) => model,
                    None => return Ok(None),
                }
            }
            // The descriptors start at the contour's first point, as other tools' do.
            Self::Harmonics => {
                needs_closed(shape, "Fourier descriptors need")?;
                return Ok(Some(fit_harmonics(shape, target)));
            }
        };
        Ok(Some(pose.restore(model)))
    }
}

/// `who` ends in its verb.
pub(crate) fn needs_closed(shape: &Shape, who: &str) -> Result<()> {
    if shape.is_closed() {
        return Ok(());
    }
    Err(Cause::NeedsClosed.because(format!("{who} a closed contour, and this one is open")))
}

/// The widest search for Chaikin's arcs.
#[derive(PartialEq)]
struct WidestSpline(Cutting);

impl SharedWork for WidestSpline {
    type Outcome = Result<Vec<Segment>>;
}

/// Chaikin and reverse Chaikin have the widest search in common, so a shape keeps its result.
fn chaikin_arcs(shape: &Shape, cutting: &Cutting, search: SplineSearch) -> Result<Vec<Segment>> {
    let fit = || fit_spline(shape, cutting, search);
    match search {
        SplineSearch::Exchanging => Result::clone(&shape.shared.get(WidestSpline(*cutting), fit)),
        _ => fit(),
    }
}

fn without_details(model: Model) -> Model {
    match model.curve {
        Curve::Multiresolution(curve) => Model::of_sparse(Multiresolution {
            levels: Vec::new(),
            ..curve
        }),
        _ => model,
    }
}

/// Lines along an open polyline, or interpolants with this dx and dy.
fn fill_gap(
    cuts: Cuts,
    points: Vec<Point>,
    tolerance: f64,
    scale: Option<Point>,
) -> Option<Vec<Segment>> {
    let search = scale.map_or(Search::lines(cuts), |scale| {
        Search::Fractal(cuts, Fractals::with_pair(scale))
    });
    let gap = Shape::of_points(Some(points).filter(|points| points.len() > 1)?, false);
    let model = search
        .run(&gap, Target::Tolerance(tolerance), Crossings::Allowed)
        .ok()??;
    Some(model.limit().segments.clone())
}

fn fit_curves(shape: &Shape, cutting: &Cutting, degree: usize, smooth: bool) -> Result<Model> {
    if smooth && degree == 2 {
        // Quadratics with C1 joints are a quadratic B-spline.
        let arcs = fit_spline(shape, cutting, SplineSearch::Smooth)?;
        let curves = arcs.iter().filter_map(Segment::bezier_points);
        let curves = curves.map(Segment::bezier).collect();
        // Its joints are the midpoints of its control points, so they are not stored.
        return Model::new(curves, Model::of_segments(arcs)?.numbers());
    }
    let samples = cutting.samples(shape);
    let mut fitter = if smooth {
        CurveFitter::smooth(degree, &samples, &cutting.corners(shape, &samples)?)
    } else {
        CurveFitter::new(degree)
    };
    Model::of_segments(cutting.cut(shape, &samples, &mut fitter)?)
}

fn fit_fractals(shape: &Shape, cutting: &Cutting, fractals: Fractals) -> Result<Model> {
    let stored_once = fractals.pairs_of_model() + usize::from(!shape.is_closed());
    let samples = cutting.samples(shape);
    if fractals.are_parabolas() && cutting.searches() {
        let curves = cutting.cut(shape, &samples, &mut CurveFitter::parabolas())?;
        return Model::new(
            curves.iter().map(Fractals::parabola).collect(),
            4 * curves.len() + 2 * stored_once,
        );
    }
    let mut fitter = FractalFitter::new(fractals);
    let segments = cutting.cut(shape, &samples, &mut fitter)?;
    let pairs: usize = segments.iter().map(|segment| fitter.cost(segment)).sum();
    Model::new(segments, 2 * (pairs + stored_once))
}
