//! From a shape and a target to the cheapest model that is made of a recurring pattern.

use ordered_float::OrderedFloat;

use super::adjust::Freedom;
use super::copies::CopySeeds;
use super::cover::{SMALLEST_GAP, TOGETHER, filled, gaps, is_free, joined};
use super::interpolants::{self, SeedScope};
use super::outline::{Match, SampledOutline};
use crate::fit::curves::CurveFitter;
use crate::fit::shared::SharedWork;
use crate::fit::{PieceFitter, Shape, Target, ToleranceLevels};
use crate::geometry::{Point, polyline};
use crate::model::{Model, Segment, SegmentKind};

/// A stretch that Douglas and Peucker draw with fewer vertices than this gains nothing from a fractal.
const FEWEST_VERTICES: usize = 7;
/// A contour is plainly smooth if its polygon within two samples turns by less than so many full turns in all.
const SMOOTH_TURNS: f64 = 2.5;
/// So many generators are tried, and so many of them with one number of maps.
const GENERATORS_TRIED: usize = 6;
const GENERATORS_ALIKE: usize = 2;
/// A match that misses by up to this factor alone may fit once it is refined with its neighbours.
const NEAR_MISS: f64 = 1.25;
/// Interpolants must cover this share of the contour to make up for their dx and dy.
const LEAST_COVER: f64 = 0.3;
/// dx and dy are rounded to one over the first of these that keeps the tolerance. Few digits are cheap in bits.
const ROUND_STEPS: [f64; 3] = [20.0, 100.0, 1000.0];
const PARABOLA: Point = Point::new(0.25, 0.25);

/// What recurs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Recurrence {
    /// Copies of one generator's attractor, with lines between them.
    Copies,
    /// Fractal interpolants through three points, with this dx and dy or else with those that are found.
    Interpolants(Option<Point>),
}

impl Recurrence {
    /// Where x and y change places, so do dx and dy.
    pub(in crate::fit) fn posed(self, swaps_axes: bool) -> Self {
        match self {
            Self::Interpolants(Some(scale)) if swaps_axes => {
                Self::Interpolants(Some(Point::new(scale.y, scale.x)))
            }
            _ => self,
        }
    }
}

/// Fits an open polyline within a tolerance, with its ends kept: by lines, or by interpolants with this dx and dy.
pub(in crate::fit) type FillGap<'a> =
    &'a dyn Fn(Vec<Point>, f64, Option<Point>) -> Option<Vec<Segment>>;

#[derive(PartialEq)]
struct SeedsOfCopies;

impl SharedWork for SeedsOfCopies {
    type Outcome = CopySeeds;
}

/// With their dx and dy, if those are given.
#[derive(PartialEq)]
struct SeedsOfInterpolants(Option<Point>);

impl SharedWork for SeedsOfInterpolants {
    type Outcome = Vec<Match>;
}

struct RecurrenceProblem<'a> {
    shape: &'a Shape,
    outline: SampledOutline<'a>,
    recurrence: Recurrence,
    fill: FillGap<'a>,
}

/// `None` unless the pattern was found, and meets the target.
pub(in crate::fit) fn fit_recurring(
    shape: &Shape,
    recurrence: Recurrence,
    target: Target,
    fill: FillGap<'_>,
) -> Option<Model> {
    let problem = RecurrenceProblem {
        shape,
        outline: SampledOutline::of(shape),
        recurrence,
        fill,
    };
    let budget = match target {
        Target::Tolerance(tolerance) => return problem.within(tolerance),
        Target::Budget(budget) => budget,
    };
    let (levels, mut best) = (ToleranceLevels::of(shape.index().bounds(), 64), None);
    levels.descend(levels.diagonal / 16.0, &mut |tolerance| {
        best = Some(
            problem
                .within(tolerance)
                .filter(|model| model.segment_count() <= budget)?,
        );
        Some(tolerance)
    });
    problem.model(padded(best?.limit().segments.clone(), budget))
}

/// The same curve in exactly so many segments. Lines of no length make up what no split can.
fn padded(mut segments: Vec<Segment>, budget: usize) -> Vec<Segment> {
    while segments.len() < budget {
        crate::interrupt::check(segments.len());
        let length = |&index: &usize| {
            segments[index].points[0]
                .distance(segments[index].ends()[1])
                .to_bits()
        };
        let longest = (0..segments.len()).max_by_key(length).unwrap_or(0);
        let (mut parts, start) = (segments[longest].split(0.5), segments[longest].points[0]);
        if segments.len() + parts.len() > budget + 1 {
            parts = vec![Segment::line(start, start), segments[longest].clone()];
        }
        segments.splice(longest..=longest, parts);
    }
    segments
}

fn scale_of(found: &Match) -> Point {
    found.segment.fractal_maps()[0].scale
}

fn set_scale(found: &mut Match, scale: Point) {
    if let SegmentKind::Fractal { maps, .. } = &mut found.segment.kind {
        maps.iter_mut().for_each(|map| map.scale = scale);
    }
}

impl RecurrenceProblem<'_> {
    fn within(&self, tolerance: f64) -> Option<Model> {
        let lap = &self.outline.samples.points[..=self.outline.samples.count];
        if polyline::simplify(lap, tolerance).len() <= FEWEST_VERTICES {
            return None;
        }
        let mut models = match self.recurrence {
            Recurrence::Copies if self.is_plainly_smooth(lap) => Vec::new(),
            Recurrence::Copies => self.of_copies(tolerance),
            Recurrence::Interpolants(fixed) => self.of_interpolants(fixed, tolerance),
        };
        models.sort_by_key(Model::numbers);
        models
            .into_iter()
            .find(|model| self.shape.is_within(model, tolerance))
    }

    fn is_plainly_smooth(&self, lap: &[Point]) -> bool {
        let vertices = polyline::simplify(lap, 2.0 * self.outline.samples.step);
        let turn = |three: &[usize]| {
            let (before, after) = (lap[three[1]] - lap[three[0]], lap[three[2]] - lap[three[1]]);
            libm::atan2(before.cross(after), before.dot(after)).abs()
        };
        vertices.windows(3).map(turn).sum::<f64>() < SMOOTH_TURNS * std::f64::consts::TAU
    }

    /// Whether it is near, and is more than a few lines or two parabolas would draw as well.
    fn is_worth_a_fractal(&self, found: &Match, tolerance: f64) -> bool {
        let (samples, mut parabolas) = (self.outline.samples, CurveFitter::new(2));
        let cuts = [
            found.from,
            found.from + found.length / 2,
            found.from + found.length,
        ];
        found.error <= NEAR_MISS * tolerance
            && polyline::simplify(self.outline.points_of(found), tolerance).len() >= FEWEST_VERTICES
            && cuts.windows(2).any(|half| {
                parabolas
                    .fit_within(&samples.piece(half[0], half[1]), NEAR_MISS * tolerance)
                    .is_none()
            })
    }

    /// One dx and dy for all count once, and otherwise each segment's do.
    fn model(&self, segments: Vec<Segment>) -> Option<Model> {
        let mut model = Model::of_segments(segments).ok()?;
        model.numbers = model.counted_numbers();
        Some(model)
    }

    fn chain(&self, matches: &[Match], tolerance: f64, scale: Option<Point>) -> Option<Model> {
        self.model(filled(&self.outline, matches, tolerance, &|points| {
            (self.fill)(points, tolerance, scale)
        })?)
    }

    fn of_copies(&self, tolerance: f64) -> Vec<Model> {
        let seeds = self
            .shape
            .shared
            .get(SeedsOfCopies, || CopySeeds::of(&self.outline));
        let (mut models, mut tried): (Vec<Model>, _) = (Vec::new(), Vec::new());
        for seed in seeds
            .seeds
            .iter()
            .filter(|seed| self.is_worth_a_fractal(&seed.found, tolerance))
        {
            let maps = seed
                .found
                .segment
                .as_copy()
                .map_or(0, |(generator, _)| generator.flips.len());
            // Once a generator draws the whole contour, only a plainer one can do better.
            let is_settled = |(other, is_whole): &(usize, bool)| *is_whole && *other <= maps;
            let alike = tried.iter().filter(|(other, _)| *other == maps).count();
            if alike < GENERATORS_ALIKE
                && tried.len() < GENERATORS_TRIED
                && !tried.iter().any(is_settled)
            {
                let copies = seeds.copies_of(seed, &self.outline, NEAR_MISS * tolerance);
                tried.push((maps, self.cover(&copies) > 0.95));
                models.extend(self.chain(
                    &joined(&self.outline, copies, Freedom::Shared, tolerance),
                    tolerance,
                    None,
                ));
            }
        }
        models
    }

    /// The longest interpolants that were found, of which no two overlap.
    fn interpolants(&self, fixed: Option<Point>, tolerance: f64) -> Vec<Match> {
        let (scope, mut taken) = (
            SeedScope {
                gap: None,
                scale: fixed,
                is_fixed: fixed.is_some(),
            },
            Vec::new(),
        );
        let seeds = self.shape.shared.get(SeedsOfInterpolants(fixed), || {
            interpolants::seeds(&self.outline, scope)
        });
        self.take_longest(&seeds, scope, tolerance, &mut taken);
        // What was found tells the ends of the rest, and perhaps its dx and dy.
        let known = taken
            .first()
            .map(scale_of)
            .filter(|_| self.cover(&taken) >= LEAST_COVER / 2.0);
        for scale in known
            .into_iter()
            .flat_map(|known| [Some(known), fixed, Some(known)])
        {
            for gap in gaps(
                &self.outline,
                &taken,
                self.outline.samples.count / SMALLEST_GAP,
            ) {
                let scope = SeedScope {
                    gap: Some(gap),
                    scale,
                    ..scope
                };
                self.take_longest(
                    &interpolants::seeds(&self.outline, scope),
                    scope,
                    tolerance,
                    &mut taken,
                );
            }
        }
        taken
    }

    fn take_longest(
        &self,
        seeds: &[Match],
        scope: SeedScope,
        tolerance: f64,
        taken: &mut Vec<Match>,
    ) {
        let mut all: Vec<Match> = Vec::new();
        for seed in seeds
            .iter()
            .filter(|seed| seed.error <= NEAR_MISS * tolerance)
        {
            let is_part_of = |other: &Match| {
                10 * seed.overlap(other, self.outline.samples) >= 9 * seed.length
                    && other.length >= 2 * seed.length
            };
            if !all.iter().any(is_part_of) {
                all.push(interpolants::grown(
                    &self.outline,
                    seed.clone(),
                    scope.is_fixed,
                    NEAR_MISS * tolerance,
                ));
            }
        }
        all.retain(|found| scope.gap.is_some() || self.is_worth_a_fractal(found, tolerance));
        // One that is exact is likelier to end at the shape's own knots than one that is a little longer.
        all.sort_by_key(|found| {
            OrderedFloat(-(found.length as f64) * (1.0 - 0.2 * found.error / tolerance))
        });
        for found in all {
            if is_free(&found, taken, &self.outline) {
                taken.push(found);
            }
        }
    }

    /// The share of the contour that they follow.
    fn cover(&self, matches: &[Match]) -> f64 {
        matches.iter().map(|found| found.length).sum::<usize>() as f64
            / self.outline.samples.count as f64
    }

    fn of_interpolants(&self, fixed: Option<Point>, tolerance: f64) -> Vec<Model> {
        let matches = self.interpolants(fixed, tolerance);
        if self.cover(&matches) < LEAST_COVER {
            return Vec::new();
        } else if fixed.is_some() {
            return Vec::from_iter(self.chain(
                &joined(&self.outline, matches, Freedom::Fixed, tolerance),
                tolerance,
                fixed,
            ));
        }
        // Each axis takes its parameter from the segment that strays most along it.
        let telling = |axis: fn(Point) -> f64| {
            let stray = |found: &&Match| axis(found.segment.fractal_offset(0)).abs().to_bits();
            matches
                .iter()
                .max_by_key(stray)
                .map_or(0.0, |found| axis(scale_of(found)))
        };
        let (scale, mut alike) = (
            Point::new(telling(|point| point.x), telling(|point| point.y)),
            matches.clone(),
        );
        alike.retain(|found| {
            (scale_of(found) - scale)
                .scaled(found.segment.fractal_offset(0))
                .length()
                < 4.0 * tolerance
        });
        alike.iter_mut().for_each(|found| set_scale(found, scale));
        let shared = self.rounded(
            joined(&self.outline, alike, Freedom::Shared, tolerance),
            tolerance,
        );
        let mut models = Vec::from_iter(
            shared
                .first()
                .and_then(|first| self.chain(&shared, tolerance, Some(scale_of(first)))),
        );
        if models
            .iter()
            .all(|model| model.numbers() > 6 * matches.len())
        {
            let own = self.rounded(
                joined(&self.outline, matches, Freedom::Own, tolerance),
                tolerance,
            );
            models.extend(self.chain(&own, tolerance, Some(PARABOLA)));
        }
        models
    }

    fn rounded(&self, matches: Vec<Match>, tolerance: f64) -> Vec<Match> {
        for steps in ROUND_STEPS.into_iter().filter(|_| !matches.is_empty()) {
            let mut rounded = matches.clone();
            for found in &mut rounded {
                let scale = scale_of(found) * steps;
                set_scale(
                    found,
                    Point::new(scale.x.round() / steps, scale.y.round() / steps) + Point::ZERO,
                );
            }
            self.outline.adjust(&mut rounded, Freedom::Fixed, TOGETHER);
            if rounded.iter().zip(&matches).all(|(new, old)| {
                new.error <= 1.1 * old.error.max(0.2 * tolerance)
                    && (new.error <= tolerance || old.error > tolerance)
            }) {
                return rounded;
            }
        }
        matches
    }
}
